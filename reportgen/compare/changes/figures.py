"""Figures matched by id, and sorted into the parts of a report."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from reportgen.built_folder.records import Record
from reportgen.compare.sides import Side
from reportgen.figures.arithmetic import WORKING, in_full
from reportgen.figures.formats import Format, same_number
from reportgen.keys import FigureId
from reportgen.origins import NOWHERE, Origin
from reportgen.problems import CellError, InputError
from reportgen.reading.values import units
from reportgen.reading.values.cells import parse_number

SECTIONS = ("headline", "input", "text", "figure", "added", "dropped")


class Change(NamedTuple):
    """One row of a comparison: a figure, an input or a text, old beside new."""

    section: str
    exhibit: str
    id: str
    label: str
    old: str
    new: str
    change: str = ""
    place: Origin = NOWHERE
    old_value: Decimal | None = None
    new_value: Decimal | None = None

    @property
    def is_of_a_number(self) -> bool:
        """Not words, a count of rows, or a cell of a table of claims."""
        return self.old_value is not None or self.new_value is not None

    def reversed(self) -> "Change":
        """With the old and the new exchanged."""
        was, now = self.new_value, self.old_value
        return self._replace(old=self.new, new=self.old, old_value=was, new_value=now)

    def as_row(self) -> dict[str, object]:
        """As every output has it, with its place as text."""
        return self._asdict() | {"place": str(self.place)}


@dataclass(frozen=True)
class Threshold:
    """The least move that is reported: an amount, or a share of the old value."""

    size: Decimal = Decimal(0)
    relative: bool = False

    @classmethod
    def parse(cls, text: str | None) -> "Threshold":
        try:
            size = parse_number(text.strip(), units.NUMBER) if text else Decimal(0)
        except CellError as error:
            raise InputError.at("--threshold", f"{error} Give a size such as 0.01 or 2%.") from None
        return cls(size.copy_abs(), "%" in (text or ""))

    def passes(self, old: Decimal, new: Decimal) -> bool:
        least = WORKING.multiply(self.size, old.copy_abs()) if self.relative else self.size
        return WORKING.subtract(new, old).copy_abs() >= least


def signed(format: Format, amount: Decimal) -> str:
    if format.style == "date":
        return f"{amount:+,f} days"
    return f"{'+' if format.shown(amount) > 0 else ''}{format.write(amount)}"


def common_format(old: Record, new: Record) -> Format:
    before, after = Format.from_name(old.format), Format.from_name(new.format)
    decimals = max(own.decimals for own in (before, after) if own.style == after.style)
    return Format(decimals, after.style)


def matched(old: Side, new: Side) -> dict[str, Record]:
    """The old figures under the new filing's ids, which may spell a name in another case."""
    spelt = {FigureId.parse(id).matched: id for id in new.records.keys() - old.records.keys()}
    return {
        id if id in new.records else spelt.get(FigureId.parse(id).matched, id): r
        for id, r in old.records.items()
    }


def _place(record: Record) -> Origin:
    if record.kind == "input":
        return Origin.parse(record.source)
    if not record.line:
        return Origin(record.page and f"page {record.page}")
    return Origin(f"page {record.page}" if record.page else record.exhibit, which=record.line)


def _moved(section: str, old: Record, new: Record) -> Change:
    format = common_format(old, new)
    before, after = old.printed, new.printed
    shown = WORKING.subtract(format.as_printed(new.number), format.as_printed(old.number))
    amount = signed(format, shown)
    if same_number(before, after):  # an input that changed beyond the digits that print
        before, after = old.value, new.value
        amount = in_full(WORKING.subtract(new.number, old.number))
    named = section, new.exhibit, new.id, new.label
    return Change(*named, before, after, amount, _place(new), old.number, new.number)


def added(record: Record, section: str = "added") -> Change:
    named = section, record.exhibit, record.id, record.label
    return Change(*named, "", record.printed, place=_place(record), new_value=record.number)


def figure_changes(
    old: Side, new: Side, threshold: Threshold, wanted: Callable[[Record], bool]
) -> Iterator[Change]:
    """The figures that differ: inputs however little they moved, and others if their print did."""
    before = matched(old, new)

    def followed(was: Record, now: Record) -> bool:
        moved = not same_number(was.printed, now.printed)
        return moved and threshold.passes(was.number, now.number)

    for id in new.headlines:
        if id in before and wanted(record := new.records[id]) and followed(before[id], record):
            yield _moved("headline", before[id], record)
    for id, record in new.records.items():
        earlier = before.get(id)
        if earlier is record or not wanted(record):
            continue
        if earlier is None:
            yield added(record)
        elif record.kind == "input" and earlier.value != record.value:
            yield _moved("input", earlier, record)
        elif followed(earlier, record):
            yield _moved("figure", earlier, record)
    for id, record in before.items():
        if id not in new.records and wanted(record):
            yield added(record, "dropped").reversed()
