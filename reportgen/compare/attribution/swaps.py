"""Why a figure moved: the old inputs become the new, one group at a time."""

from collections.abc import Collection
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from reportgen.compare.attribution.causes import find_causes
from reportgen.compare.attribution.mixing import Mixture
from reportgen.compare.changes.figures import common_format, matched, signed
from reportgen.compare.sides import Side
from reportgen.figures.arithmetic import WORKING
from reportgen.figures.formats import Format
from reportgen.garbage import collector_paused, free_recent
from reportgen.keys import FigureId
from reportgen.problems import InputError, listing
from reportgen.scenarios.calculating import calculate_scenario
from reportgen.scenarios.scenario import needed_for

METHOD = "method"
UNEXPLAINED = "inputs that can no longer be calculated"


class Contribution(NamedTuple):
    cause: str
    change: Decimal
    printed: str
    # The figure once this part and all before it are in.
    level: Decimal


@dataclass(frozen=True)
class Attribution:
    """One figure's change, split into parts by cause."""

    id: str
    label: str
    format: Format
    old: Decimal
    new: Decimal
    parts: list[Contribution]

    @property
    def whole(self) -> str:
        return signed(self.format, WORKING.subtract(self.new, self.old))


def attribute(old: Side, new: Side, id: str) -> Attribution:
    """Split a figure's change. Each step is to the digits that print, so the parts add up."""
    before, after = matched(old, new)[id], new.records[id]
    format = common_format(before, after)
    start, end = format.as_printed(before.number), format.as_printed(after.number)
    amounts = [(UNEXPLAINED, WORKING.subtract(end, start))]
    if (first := old.value(id)) is not None and (last := new.value(id)) is not None:
        level = format.as_printed(first)
        # The gap between each side as it was built and as it calculates today, and nothing else.
        gaps = WORKING.subtract(level, start), WORKING.subtract(end, format.as_printed(last))
        amounts = [(METHOD, WORKING.add(*gaps))]
        swaps = _Swaps(old, new, id)
        if len(set(swaps.causes.values())) > 1:  # room for the trial filings
            old.release()
            new.release()
        with collector_paused():
            for cause, value in swaps.steps(last):
                amounts.append((cause, WORKING.subtract(format.as_printed(value), level)))
                level = format.as_printed(value)
    parts, level = [], start
    for cause, amount in (pair for pair in amounts if pair[1]):
        level = WORKING.add(level, amount)
        parts.append(Contribution(cause, amount, signed(format, amount), level))
    return Attribution(id, after.label, format, start, end, parts)


class _Swaps:
    """Recalculates one figure as each group of inputs is swapped from old to new."""

    def __init__(self, old: Side, new: Side, id: str) -> None:
        self.old, self.new, self.id = old, new, id
        home = FigureId.parse(id).home
        # A figure of the cover or of an earlier filing has no exhibit, and a filing needs one.
        home = home if home in new.exhibits else next(iter(new.exhibits))
        self.exhibits = needed_for(home, lambda own: old.draws_on(own) | new.draws_on(own))
        self.causes = find_causes(old, new, self.exhibits)

    def steps(self, last: Decimal) -> list[tuple[str, Decimal]]:
        """Each group's name, and the figure's value once it has been swapped. `last` ends it."""
        pending = list(dict.fromkeys(self.causes.values())) or ["other inputs"]
        done: list[str] = []
        steps = []
        while pending:
            together = pending[:1]
            value = self._value([*done, *together]) if len(pending) > 1 else None
            if value is None:
                # It cannot move alone. Take all that are left, and release what is not needed.
                together, value = pending, last
                for cause in reversed(pending[1:]):
                    fewer = [other for other in together if other != cause]
                    if len(fewer) > 1 and (found := self._value([*done, *fewer])) is not None:
                        together, value = fewer, found
            first, *others = together
            steps.append((f"{first} with {listing(others)}" if others else first, value))
            done += together
            pending = [cause for cause in pending if cause not in together]
        return steps

    def _value(self, swapped: Collection[str]) -> Decimal | None:
        """The figure with these groups new and the rest old, if they make a filing."""
        is_new = {piece: cause in swapped for piece, cause in self.causes.items()}
        try:
            scenario = Mixture(self.old, self.new, is_new).scenario()
            return calculate_scenario(scenario, self.exhibits).figure(self.id).value
        except InputError:
            return None
        finally:
            free_recent()  # the trial, as the collector is paused
