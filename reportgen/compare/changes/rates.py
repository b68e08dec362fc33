"""Class rates and loss costs, old beside new."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from reportgen.built_folder.records import Record
from reportgen.compare.changes.figures import signed
from reportgen.compare.sides import ExhibitSnapshot, Side
from reportgen.exhibits.registry import TYPES
from reportgen.figures.arithmetic import WORKING
from reportgen.figures.formats import percent
from reportgen.keys import Key, line_of
from reportgen.problems import counted

# A column of a schedule that is not what the filing proposes.
_OTHER = re.compile(r"\b(current|present|prior|previous|old|expiring|change|expected|loss rate)\b")


class _Class(NamedTuple):
    code: str
    # Its "rate" and its "loss_cost".
    figures: dict[str, Record]


class Move(NamedTuple):
    """One class's rate or loss cost. A new class has no `old`, and a withdrawn one no `new`."""

    old: Record | None
    new: Record | None

    @property
    def changed(self) -> bool:
        return bool(self.old and self.new and self.old.number != self.new.number)

    @property
    def relative(self) -> Decimal | None:
        if not (self.old and self.new and self.changed and self.old.number > 0):
            return None
        return WORKING.subtract(WORKING.divide(self.new.number, self.old.number), 1)

    @property
    def printed(self) -> tuple[str, str, str]:
        """The old, the new, and the change as a percentage."""
        old, new = (record.printed if record else "" for record in (self.old, self.new))
        return old, new, "" if self.relative is None else signed(percent(1), self.relative)


class ClassChange(NamedTuple):
    code: str
    rate: Move
    loss_cost: Move


@dataclass(frozen=True)
class RateChanges:
    """The classes of one exhibit and tier, in the order of their codes."""

    exhibit: str
    # How many classes both filings rate.
    in_both: int
    changed: list[ClassChange]
    added: list[ClassChange]
    withdrawn: list[ClassChange]
    # The rest of their key, where a class has several rates.
    tier: str
    with_rates: bool
    with_loss_costs: bool

    def heading(self, exhibit: str) -> str:
        return f"{exhibit}, {self.tier}" if self.tier else exhibit

    @property
    def summary(self) -> str:
        counts = {}
        if self.with_rates:
            counts["class rate"] = sum(change.rate.changed for change in self.changed)
        if self.with_loss_costs:
            counts["loss cost"] = sum(change.loss_cost.changed for change in self.changed)
        said = []
        if self.changed:
            moved = " and ".join(counted(count, noun) for noun, count in counts.items())
            said.append(f"{moved} changed, among {counted(self.in_both, 'class', 'classes')}.")
        elif self.in_both:
            said.append(f"No {' or '.join(counts)} changed.")
        for what, classes in (("new", self.added), ("withdrawn", self.withdrawn)):
            if classes:
                said.append(f"{counted(len(classes), 'class is', 'classes are')} {what}.")
        return " ".join(said)


class _RateLines(NamedTuple):
    """The names of the lines of rates and loss costs, and which part of a key is the class."""

    rate: str
    loss_cost: str = ""
    class_at: int = -1


def _column_of(exhibit: ExhibitSnapshot, what: str) -> str:
    """The last column whose name or label ends in `what`, and is not the one now in force."""
    for name, label in reversed(exhibit.labels.items()):
        said = name.replace("_", " "), label.lower()
        ends_so = any(re.search(rf"\b{what}s?$", text) for text in said)
        if ends_so and not _OTHER.search(" ".join(said)):
            return name
    return ""


def _rate_lines(side: Side) -> dict[str, _RateLines]:
    """The exhibits that work rates out; or else the schedules by class; or else a rate impact."""
    kinds = {id: entry.get("type") or id for id, entry in side.listed.items()}
    lines = set(map(line_of, side.records))
    # A worksheet may use the same names, but has no classes.
    if rating := {
        id: _RateLines("manual_rate", "loss_cost")
        for id, name in kinds.items()
        if f"{id}.manual_rate" in lines
        and (kind := TYPES.get(name))
        and any(column.holds == "class" for spec in kind.tables for column in spec.columns)
    }:
        return rating
    schedules = {
        id: _RateLines(_column_of(e, "rate"), _column_of(e, "loss cost"), e.keys.index("class"))
        for id, e in side.exhibits.items()
        if "class" in e.keys
    }
    rating = {id: source for id, source in schedules.items() if source.rate} or {
        id: _RateLines("proposed_rate") for id, name in kinds.items() if name == "rate_impact"
    }
    if any(source.loss_cost for source in rating.values()):
        return rating
    return {id: source for id, source in schedules.items() if source.loss_cost} | rating


def _rates(side: Side, wanted: Callable[[Record], bool]) -> dict[tuple[str, str, str], _Class]:
    """By exhibit, tier and class."""
    lines = {
        f"{id}.{name}": (id, source.class_at, field)
        for id, source in _rate_lines(side).items()
        for field, name in (("rate", source.rate), ("loss_cost", source.loss_cost))
    }
    found: dict[tuple[str, str, str], _Class] = {}
    for id, record in side.records.items() if lines else ():
        key = record.figure_id.key if (line := line_of(id)) in lines else ()
        if key not in ((), ("total",)) and wanted(record):
            exhibit, at, field = lines[line]
            parts = list(key)
            code = parts.pop(at)
            place = exhibit, ", ".join(parts), Key.of_code(code)
            found.setdefault(place, _Class(code, {})).figures[field] = record
    return found


def rate_changes(old: Side, new: Side, wanted: Callable[[Record], bool]) -> list[RateChanges]:
    before, after = _rates(old, wanted), _rates(new, wanted)
    tables: dict[tuple[str, str], list[ClassChange]] = {}
    for place, (code, _) in (before | after).items():
        was, now = (own[place].figures if place in own else {} for own in (before, after))
        rate, cost = (Move(was.get(name), now.get(name)) for name in ("rate", "loss_cost"))
        tables.setdefault(place[:2], []).append(ClassChange(code, rate, cost))
    found = []
    for (exhibit, tier), classes in tables.items():
        classes.sort(key=lambda change: change.code)
        with_rates = any(any(c.rate) for c in classes)
        main = [(c, c.rate if with_rates else c.loss_cost) for c in classes]
        shared = [c for c, move in main if all(move)]
        changed = [c for c in shared if c.rate.changed or c.loss_cost.changed]
        added = [c for c, move in main if move.new and not move.old]
        withdrawn = [c for c, move in main if move.old and not move.new]
        shown = with_rates, any(any(c.loss_cost) for c in classes)
        found.append(RateChanges(exhibit, len(shared), changed, added, withdrawn, tier, *shown))
    return found
