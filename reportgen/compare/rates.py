"""Class rates and loss costs, old beside new."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from reportgen.compare.changes import signed
from reportgen.compare.sides import Side
from reportgen.exhibits.registry import TYPES
from reportgen.figures.arithmetic import WORKING
from reportgen.figures.formats import percent
from reportgen.problems import counted
from reportgen.reading.built_folder import Record
from reportgen.reading.names import unpadded

# Every exhibit that rates classes gives them these ids, in every release.
_ID = re.compile(r"(\w+)\.(manual_rate|loss_cost)\[(.+)\]")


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
    """The classes of one exhibit, in the order of their codes."""

    exhibit: str
    # How many classes both filings rate.
    in_both: int
    changed: list[ClassChange]
    added: list[ClassChange]
    withdrawn: list[ClassChange]

    @property
    def summary(self) -> str:
        rates = sum(change.rate.changed for change in self.changed)
        costs = sum(change.loss_cost.changed for change in self.changed)
        said = []
        if self.changed:
            said.append(
                f"{counted(rates, 'class rate')} and {counted(costs, 'loss cost')} changed, "
                f"among {counted(self.in_both, 'class', 'classes')}."
            )
        elif self.in_both:
            said.append("No class rate or loss cost changed.")
        for what, classes in (("new", self.added), ("withdrawn", self.withdrawn)):
            if classes:
                said.append(f"{counted(len(classes), 'class is', 'classes are')} {what}.")
        return " ".join(said)


def _rates(side: Side, wanted: Callable[[Record], bool]) -> dict[tuple[str, str, str], Record]:
    """By exhibit, class and line. A worksheet may use the same names, but has no classes."""
    rating = {
        id
        for id, entry in side.exhibits.items()
        if (kind := TYPES.get(entry.get("type") or id))
        and any(column.holds == "class" for spec in kind.tables for column in spec.columns)
    }
    return {
        (match[1], unpadded(match[3]), match[2]): record
        for id, record in side.records.items()
        if (match := _ID.fullmatch(id)) and match[1] in rating and wanted(record)
    }


def rate_changes(old: Side, new: Side, wanted: Callable[[Record], bool]) -> list[RateChanges]:
    before, after = _rates(old, wanted), _rates(new, wanted)
    exhibits: dict[str, list[ClassChange]] = {}
    for (exhibit, code, line), record in (before | after).items():
        if line == "manual_rate":
            rate, cost = (
                Move(before.get((exhibit, code, name)), after.get((exhibit, code, name)))
                for name in ("manual_rate", "loss_cost")
            )
            printed = record.id.partition("[")[2].removesuffix("]")
            exhibits.setdefault(exhibit, []).append(ClassChange(printed, rate, cost))
    found = []
    for exhibit, classes in exhibits.items():
        classes.sort(key=lambda change: change.code)
        found.append(
            RateChanges(
                exhibit,
                sum(bool(c.rate.old and c.rate.new) for c in classes),
                [c for c in classes if c.rate.changed or c.loss_cost.changed],
                [c for c in classes if not c.rate.old],
                [c for c in classes if not c.rate.new],
            )
        )
    return found
