"""The parallelogram method: how changes cut a year's exposure into areas.

A piece of exposure has two times: when its policy was written, and when it is earned, which is
at most a term later. A `new and renewal` change cuts by the first, and an `in force` change by
the second. All times are in months from `ORIGIN`.
"""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import NamedTuple

from reportgen.figures.expression import Expr
from reportgen.figures.functions import greatest, middle

ORIGIN = 2000
# Parts of a month are repeating decimals, so times that are equal may differ in their last digits.
_NO_TIME = Decimal("1e-12")


class Span(NamedTuple):
    start: Expr
    end: Expr


class Area(NamedTuple):
    """The part of a year's exposure that stands at one level."""

    # How many changes of each kind reach it: new and renewal, then in force.
    level: tuple[int, int]
    written: Span
    earned: Span


def areas_of(
    start: Expr,
    term: Expr,
    by_policy: bool,
    new_and_renewal: Sequence[Expr],
    in_force: Sequence[Expr],
) -> Iterator[Area]:
    """The areas of the year that begins at `start`. Each kind's times are in order."""
    end = start + 12
    written = Span(start, end) if by_policy else Span(start - term, end)
    earned = Span(start, end + term) if by_policy else Span(start, end)
    earned_parts = list(_cut(earned, in_force))
    for i, writing in _cut(written, new_and_renewal):
        for j, earning in earned_parts:
            if _before(writing.start, earning.end) and _before(earning.start, writing.end + term):
                yield Area((i, j), writing, earning)


def share_of_year(area: Area, term: Expr) -> Expr:
    """With one policy written a month, a year has 12 policies' worth of exposure."""

    def earned_after(months: Expr) -> Expr:
        """Twice the policy-months earned by that long after writing began."""
        return greatest([months, 0]) ** 2 - greatest([months - term, 0]) ** 2

    def earned_by(time: Expr) -> Expr:
        return earned_after(time - area.written.start) - earned_after(time - area.written.end)

    return (earned_by(area.earned.end) - earned_by(area.earned.start)) / (24 * term)


def _cut(span: Span, times: Sequence[Expr]) -> Iterator[tuple[int, Span]]:
    """The parts of a span between changes, each with the number of changes before it."""
    edges = [span.start, *(middle(span.start, time, span.end) for time in times), span.end]
    for count in range(len(times) + 1):
        if _before(edges[count], edges[count + 1]):
            yield count, Span(edges[count], edges[count + 1])


def _before(early: Expr, late: Expr) -> bool:
    return (late - early).evaluate() > _NO_TIME
