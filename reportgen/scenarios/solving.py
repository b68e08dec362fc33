"""Finds the value of one input at which a figure meets a target."""

from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from reportgen.figures.arithmetic import WORKING, decimals_of, in_full, settled
from reportgen.figures.figure import Figure
from reportgen.figures.formats import MOST_DECIMALS
from reportgen.figures.solving import NoRootError, nearest
from reportgen.filing.filing import Filing
from reportgen.garbage import free_recent
from reportgen.origins import Origin
from reportgen.problems import CellError, InputError
from reportgen.reading.toml.typed_values import write_value
from reportgen.reading.values import cells, units
from reportgen.reading.values.entry import Entry
from reportgen.scenarios.calculating import calculate_scenario
from reportgen.scenarios.places import Places, Setting
from reportgen.scenarios.scenario import needed_for
from reportgen.scenarios.what_if import WhatIf


class Solution(NamedTuple):
    """The input's value, and a sentence on how near the figure then comes."""

    value: Decimal
    said: str


def solve(
    filing: Filing,
    name: str,
    id: str,
    typed: object,
    decimals: int | None,
    others: Sequence[tuple[str, object]] = (),
) -> Solution:
    """`others` are changes that hold throughout. Raises InputError if there is no answer."""
    figure, target = _target(filing, id, typed)
    start, whole = _start(filing, name)
    exhibits = filing.exhibits
    only = None
    if figure.line.exhibit in exhibits:
        only = needed_for(figure.line.exhibit, lambda e: exhibits[e].draws_on() & exhibits.keys())
    refusals: dict[Decimal, InputError] = {}
    said: dict[Decimal, str] = {}
    seen: set[Decimal] = set()

    def outcome(value: Decimal) -> Decimal | None:
        try:
            trial = WhatIf(filing, [*others, (name, value)])
            found = trial.calculate(lambda scenario: calculate_scenario(scenario, only)).figure(id)
        except InputError as error:
            refusals[value] = error
            return None
        finally:
            free_recent()
        said[value] = found.text
        seen.add(found.value)
        return settled(found.value)

    most = 0 if whole else MOST_DECIMALS if decimals is None else decimals
    wanted, place = figure.format.exact().write(target), Origin(f"--solve {name}")
    try:
        value, reached = nearest(outcome, target, start, most)
    except NoRootError as error:
        if not said:
            raise next(iter(refusals.values())) from None
        best = error.best
        low, high = (f"{end:,f}" for end in (min(said), max(said)))
        if len(seen) == 1:
            cause = f"{figure.id} is {said[best]} at every value tried, from {low} to {high}."
            raise InputError.at(place, f"{cause} Name an input that it rests on.") from None
        cause = (
            f"no value from {low} to {high} brings {figure.id} to {wanted}. "
            f"The nearest is {said[best]}, at {best:,f}."
        )
        beyond = min(refusals, key=lambda value: abs(value - best), default=None)
        if beyond is not None and best in (min(said), max(said)):
            cause += f" Past that the filing is refused: {refusals[beyond].problems[0]}"
        raise InputError.at(place, cause) from None
    gives = f"{name}={in_full(value)} gives {figure.id} = {said[value]}"
    if reached == target:
        return Solution(value, f"{gives}, which is the target.")
    miss = WORKING.subtract(reached, target)
    size = f"{figure.format.scaled(abs(miss)).normalize():.2g}"
    size = in_full(Decimal(size)) + " points" * (figure.format.style in ("percent", "points"))
    way, places = "above" if miss > 0 else "below", f"{most} decimals" if most else "no decimals"
    return Solution(
        value,
        f"{gives}, {size} {way} the target of {wanted}. With {places}, none came nearer.",
    )


def _target(filing: Filing, id: str, typed: object) -> tuple[Figure, Decimal]:
    if not (figure := filing.lookup.find(id)):
        raise InputError.at("--target", filing.lookup.not_found(id))
    try:
        return figure, cells.parse_number(cells.tidy(write_value(typed)), units.NUMBER)
    except (CellError, ValueError) as error:
        raise InputError.at("--target", str(error)) from None


def _start(filing: Filing, name: str) -> tuple[Decimal, bool]:
    """The input's value now, as it is typed, and whether it must be whole."""
    try:
        place = Places(filing).find(name)
    except ValueError as error:
        raise InputError.at(f"--solve {name}", str(error)) from None
    now = place.now if isinstance(place, Setting) else None
    if type(now) is int:
        return Decimal(now), True
    at = place.place
    typed = (f for f in filing.figures.values() if f.source == at and f.kind in ("input", "link"))
    figure = filing.lookup.find(name) or next(typed, None)
    if figure and figure.format.style != "date":
        entry = next(iter(filing.exhibits.values())).register.entries.get(figure)
        value = figure.value.quantize(Decimal(1).scaleb(-min(decimals_of(figure.value), 4)))
        return value, bool(entry and entry.unit.whole)
    if isinstance(now, Entry) and isinstance(now.value, Decimal):
        return now.value, now.unit.whole
    raise InputError.at(f"--solve {name}", "this holds no number now, so type one there first.")
