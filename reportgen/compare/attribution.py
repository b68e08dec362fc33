"""Why a figure moved: the old inputs become the new, one group at a time."""

import gc
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, NamedTuple

from reportgen.compare.changes import common_format, matched, signed
from reportgen.compare.sides import Side
from reportgen.exhibits.identity import Identity
from reportgen.exhibits.registry import TYPES
from reportgen.figures.arithmetic import WORKING, add_up
from reportgen.figures.figure import precedents
from reportgen.figures.formats import Format
from reportgen.filing.calculation import calculate, collector_paused
from reportgen.filing.contents import Listing
from reportgen.filing.filing import Filing
from reportgen.filing.inputs import assemble
from reportgen.problems import InputError, Problems
from reportgen.reading.columns import TableSpec
from reportgen.reading.table import Table

METHOD = "method"
UNEXPLAINED = "inputs that can no longer be calculated"
_STRUCTURE, _EARLIER = "exhibits added or dropped", "earlier filings"

# One input that can be swapped: an exhibit's id, "setting" or "table", and its name.
Piece = tuple[str, str, str]


class Part(NamedTuple):
    cause: str
    change: Decimal
    printed: str
    # The figure once this part and all before it are in.
    level: Decimal


@dataclass(frozen=True)
class Attribution:
    id: str
    label: str
    format: Format
    old: Decimal
    new: Decimal
    parts: list[Part]

    @property
    def whole(self) -> str:
        return signed(self.format, WORKING.subtract(self.new, self.old))


def attribute(old: Side, new: Side, id: str) -> Attribution:
    """Every step is taken to the digits that print, so the printed parts add up exactly."""
    before, after = matched(old, new)[id], new.records[id]
    format = common_format(before, after)
    start, end = format.as_printed(before.number), format.as_printed(after.number)
    amounts: list[tuple[str, Decimal]] = []
    if (
        old.filing
        and new.filing
        and (first := old.filing.lookup.find(id))
        and new.filing.lookup.find(id)
    ):
        level = format.as_printed(first.value)
        with collector_paused():
            for cause, value in _Swaps(old.filing, new.filing, id).steps():
                amounts.append((cause, WORKING.subtract(format.as_printed(value), level)))
                level = format.as_printed(value)
        rest = METHOD
    else:
        rest = UNEXPLAINED
    # What is left is the gap between each side as it was built and as it calculates today.
    if left := WORKING.subtract(
        WORKING.subtract(end, start), add_up(amount for _, amount in amounts)
    ):
        amounts.insert(0, (rest, left))
    parts, level = [], start
    for cause, amount in (pair for pair in amounts if pair[1]):
        level = WORKING.add(level, amount)
        parts.append(Part(cause, amount, signed(format, amount), level))
    return Attribution(id, after.label, format, start, end, parts)


def _needed(filing: Filing, exhibits: Collection[str]) -> set[str]:
    """These exhibits and all that they draw on. The rest need not be recalculated."""
    needed, pending = set(exhibits), list(exhibits)
    while pending:
        exhibit = filing.exhibits.get(pending.pop())
        for page in exhibit.pages if exhibit else ():
            for figure in (figure for line in page.lines for figure in line):
                found = {other.id.partition(".")[0] for other in precedents(figure)} - needed
                needed |= found
                pending += found
    return needed


def _same(old: Table | None, new: Table | None) -> bool:
    if old is None or new is None:
        return old is new
    return (
        old.frame.equals(new.frame)
        if old.spec.bulk
        else (
            {key: row.cells for key, row in old.rows.items()}
            == {key: row.cells for key, row in new.rows.items()}
        )
    )


class _Swaps:
    def __init__(self, old: Filing, new: Filing, id: str) -> None:
        self.old, self.new, self.id = old, new, id
        self.exhibits = {id.partition(".")[0]}
        while (more := _needed(old, self.exhibits) | _needed(new, self.exhibits)) != self.exhibits:
            self.exhibits = more
        self.causes = self._causes()

    def _listed(self, filing: Filing) -> dict[str, str]:
        return {id: e.kind.name for id, e in filing.exhibits.items() if id in self.exhibits}

    def _section(self, filing: Filing, name: str) -> Mapping[str, Any]:
        section: Mapping[str, Any] = filing.inputs.folder.document.get(name, {})
        return section

    def _causes(self) -> dict[Piece, str]:
        """The inputs that differ, in the order in which their groups are swapped."""
        old, new, causes = self.old, self.new, {}
        if self._listed(old) != self._listed(new):
            causes["", "structure", ""] = _STRUCTURE
        for id, kind in self._listed(new).items():
            if self._listed(old).get(id) != kind:
                continue
            for spec in TYPES[kind].tables:
                if not _same(
                    old.inputs.tables[id].get(spec.name), new.inputs.tables[id].get(spec.name)
                ):
                    causes[id, "table", spec.name] = spec.cause
            model = TYPES[kind].settings
            for name in model.model_fields:
                if self._section(old, id).get(name) != self._section(new, id).get(name):
                    own = (
                        new.exhibits[id].title.lower()
                        if not TYPES[kind].title
                        else "other settings"
                    )
                    causes[id, "setting", name] = model.declared(name)["cause"] or own
        if old.inputs.identity.effective_date != new.inputs.identity.effective_date:
            causes["filing", "setting", "effective_date"] = Identity.declared("effective_date")[
                "cause"
            ]
        taken = [
            {id: r.value for id, r in f.inputs.earlier.items() if id in f.figures}
            for f in (old, new)
        ]
        if taken[0] != taken[1]:
            causes["", "earlier", ""] = _EARLIER
        return causes

    def steps(self) -> list[tuple[str, Decimal]]:
        """Each group's name, and the figure's value once it has been swapped."""
        pending = list(dict.fromkeys(self.causes.values()))
        done: list[str] = []
        steps = []
        while pending:
            together = pending[:1]
            value = self._value([*done, *together]) if len(pending) > 1 else None
            if value is None:
                # It cannot move alone. Take all that are left, and release what is not needed.
                together, value = pending, self.new.figure(self.id).value
                for cause in reversed(pending[1:]):
                    fewer = [other for other in together if other != cause]
                    if len(fewer) > 1 and (found := self._value([*done, *fewer])) is not None:
                        together, value = fewer, found
            steps.append((" with ".join(together), value))
            done += together
            pending = [cause for cause in pending if cause not in together]
        return steps

    def _value(self, swapped: Collection[str]) -> Decimal | None:
        """The figure with these groups new and the rest old, if they make a filing."""

        def side(*piece: str) -> Filing:
            return (
                self.new if self.causes.get((piece[0], piece[1], piece[2])) in swapped else self.old
            )

        shape = side("", "structure", "")
        listed = self._listed(shape)
        shared = {
            id for id in listed if self._listed(self.old).get(id) == self._listed(self.new).get(id)
        }
        identity = {
            **self._section(side("filing", "setting", "effective_date"), "filing"),
            "headlines": [],
        }
        identity["industry_groups"] = self.new.inputs.identity.industry_groups
        document: dict[str, Any] = {
            "filing": identity,
            "exhibits": [{"id": id, "type": kind, "title": id} for id, kind in listed.items()],
        }
        for id, kind in listed.items():
            # An introduction is prose, and may quote exhibits that are left out here.
            names = TYPES[kind].settings.model_fields.keys() - {"introduction"}
            sections = {
                n: self._section(side(id, "setting", n) if id in shared else shape, id)
                for n in names
            }
            document[id] = {
                name: section[name] for name, section in sections.items() if name in section
            }

        def find_table(entry: Listing, spec: TableSpec) -> Table | None:
            source = side(entry.id, "table", spec.name) if entry.id in shared else shape
            return source.inputs.tables[entry.id].get(spec.name)

        earlier = side("", "earlier", "").inputs.earlier
        gc.collect(0)  # the trial before, as the collector is paused
        try:
            inputs = assemble(
                shape.inputs.folder, document, find_table, lambda paths: earlier, Problems()
            )
            return calculate(inputs).figure(self.id).value
        except InputError:
            return None
