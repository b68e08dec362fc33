"""Payroll that cannot be right: none where there are claims, or a year out of line."""

from collections.abc import Sequence
from statistics import geometric_mean, median_low

from reportgen.exhibits.class_rates.inputs import ClassRates
from reportgen.exhibits.exhibit import Exhibit
from reportgen.exhibits.outliers import times_apart
from reportgen.figures.figure import Figure, Line
from reportgen.problems import listing

# A slipped digit is a factor of ten, of which growth and chance may hide a part.
_APART, _JUMP, _CLEAR_JUMP = 3, 5, 8
# Payroll below the first may swing by any amount; below the second, unless it is otherwise steady.
_SMALL, _LARGE = 250_000, 1_000_000
_STEADY = 2


def check_payroll(
    exhibit: Exhibit[ClassRates], years: list[int], groups: Sequence[tuple[Line, Line]]
) -> None:
    """`groups` hold each industry group's payroll and numbers of claims."""
    unpaid: dict[str, Figure] = {}
    odd: dict[str, tuple[Figure, float]] = {}
    for payroll, counts in groups:
        for code in dict.fromkeys(figure.key[0] for figure in payroll):
            figures = [payroll[code, year] for year in years]
            amounts = [float(figure.value) for figure in figures]
            out = out_of_line(amounts)
            for at, year in enumerate(years):
                if not amounts[at] and counts[code, year, "total"].value:
                    unpaid[f"{code} in {year}"] = figures[at]
                elif at in out:
                    others = (a for i, a in enumerate(amounts) if a and i not in out)
                    odd[f"{code} in {year}"] = figures[at], median_low(others)
    table = exhibit.tables["payroll"].place
    if unpaid:
        exhibit.problems.warn(
            next(iter(unpaid.values())).source or table,
            f"there are claims but no payroll for {listing(unpaid)}. "
            "Give the payroll, or correct the claims' class or year.",
            "claims_without_payroll",
        )
    if odd:
        (first, (figure, usual)), *rest = odd.items()
        also = f" Also out of line: {listing(name for name, _ in rest)}." if rest else ""
        exhibit.problems.warn(
            figure.source or table,
            f"{figure.text} for {first} stands among years near {usual:,.0f}.{also} "
            "Check the digits and the unit.",
            "out_of_line",
        )


def out_of_line(amounts: Sequence[float]) -> set[int]:
    """The positions of the years that do not fit the rest of one class's payroll."""
    paid = [at for at, amount in enumerate(amounts) if amount]
    # A class may begin in any year, but a large one does not stop.
    stopped = {at + 1 for at in paid if amounts[at] >= _LARGE} - {*paid, len(amounts)}
    if len(paid) > 2 and paid[0]:
        del paid[0]  # It may be only part of a year.
    return stopped | {paid[at] for at in _jumps([amounts[at] for at in paid])}


def _jumps(amounts: list[float]) -> set[int]:
    def is_odd(at: int, expected: Sequence[float]) -> bool:
        amount, others = amounts[at], amounts[:at] + amounts[at + 1 :]
        usual = geometric_mean(expected)
        if not (amount >= _APART * max(expected) or amount * _APART <= min(expected)):
            return False
        if max(amount, median_low(others)) >= _LARGE:
            return times_apart(amount, usual) >= _JUMP
        steady = len(others) > 2 and max(others) <= _STEADY * min(others)
        return steady and max(amount, usual) >= _SMALL and times_apart(amount, usual) >= _CLEAR_JUMP

    last = len(amounts) - 1
    if last < 2:
        return {1} if last == 1 and is_odd(1, amounts[:1]) else set()
    odd = {at for at in range(1, last) if is_odd(at, (amounts[at - 1], amounts[at + 1]))}
    # Neighbours that share a fault hide each other, but not from the class's middle year.
    typical = median_low(amounts)
    distant = {
        at
        for at, amount in enumerate(amounts)
        if times_apart(amount, typical) >= _CLEAR_JUMP and max(amount, typical) >= _LARGE
    }
    for end, near, far in ((0, 1, 2), (last, last - 1, last - 2)):
        # An end has one neighbour. The trend of the next two years stands in for the other.
        trend = amounts[near] if far in odd else amounts[near] ** 2 / amounts[far]
        if near not in odd | distant and is_odd(end, (amounts[near], trend)):
            odd.add(end)
    gradual = max(map(times_apart, amounts, amounts[1:])) < _JUMP
    return odd if odd or gradual else distant
