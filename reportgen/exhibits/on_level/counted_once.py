"""Checks that a change is either in the current level or applied by the indication, not both."""

from collections.abc import Callable, Iterator
from typing import Any

from reportgen.exhibits.exhibit import Exhibit
from reportgen.exhibits.on_level.exhibit import TYPE
from reportgen.exhibits.on_level.inputs import OnLevel
from reportgen.figures.arithmetic import from_serial
from reportgen.figures.figure import Figure, Line, ancestors, behind_links, precedents


def check_benefit_change(
    exhibit: Exhibit[Any], losses: Figure, factor: Figure, day: Figure
) -> None:
    """`factor` is the change of `day`, and is applied to `losses`."""
    for level in exhibit.others.of_type(TYPE):
        if level.settings.adjusts != "losses":
            continue
        faults = list(_faults(exhibit, level, factor, day))
        if faults and any(f is level.names["current_index"] for f in ancestors(losses)):
            for certain, cause in faults:
                place = level.place("level_date")
                exhibit.problems.question(place, cause, "change_counted_twice", certain)


def _faults(
    exhibit: Exhibit[Any], level: Exhibit[OnLevel], factor: Figure, day: Figure
) -> Iterator[tuple[bool, str]]:
    """Whether each is certain, and its cause. Two different changes may share a date."""
    dates, sizes, last = level.names["date"], level.names["change"], level.settings.level_date
    assert isinstance(dates, Line) and isinstance(sizes, Line)
    # The losses rest on every change, and a factor that is weighted by them applies none.
    ends = (f"{level.id}.factor", f"{level.id}.pending_factor")
    applied = _sources(factor, lambda line: line.exhibit == exhibit.id or line.id in ends)
    setting = f"{exhibit.id}.benefit_change"
    for date, size in zip(dates, sizes, strict=True):
        linked, same_day = behind_links(size) in applied, date.value == day.value
        change = f"the change of {date.text} in {level.tables['changes'].place}"
        if not size.value:
            continue
        if last is None or from_serial(date.value) <= last:
            if factor.value != 1 and (linked or same_day):
                certain = linked and same_day
                yield (
                    certain,
                    f"{change} {'is' if certain else 'seems to be'} counted twice: in the factors "
                    f"of {level.id}, and in {setting}. Set this date before {date.text}, so that "
                    "the change is pending.",
                )
        elif date.value < day.value and not linked and level.names["pending_factor"] not in applied:
            yield (
                False,
                f"{change} seems not to be counted: it is pending, and {setting} is the change of "
                f"{day.text}. Set this date to {date.text} or later.",
            )


def _sources(figure: Figure, is_end: Callable[[Line], bool]) -> set[Figure]:
    """What a figure rests on, going no further than the lines that are ends."""
    found: set[Figure] = set()
    pending = [figure]
    while pending:
        further = set(precedents(pending.pop())) - found
        found |= further
        pending += [source for source in further if not is_end(source.line)]
    return found
