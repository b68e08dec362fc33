"""Exact arithmetic on long columns, as whole numbers: 64-bit where they fit, else Python's own."""

from collections.abc import Iterable
from decimal import MAX_PREC, Context, Decimal, localcontext
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Wholes = NDArray[Any]

_EXACT = Context(prec=MAX_PREC)
# Leaves room to double a number and add another.
_ROOM = 2**61
_MOST_DECIMALS = 18


def _size(numbers: Wholes | int) -> int:
    return abs(numbers) if isinstance(numbers, int) else int(abs(numbers).max(initial=0))


def _holding(numbers: Wholes, size: int) -> Wholes:
    return numbers.astype(np.int64 if size < _ROOM else object, copy=False)


def as_wholes(values: Iterable[Decimal]) -> tuple[Wholes, int]:
    """Numerators, and the power of ten that is the denominator of them all."""
    column = values if isinstance(values, np.ndarray) else np.array(list(values), dtype=object)
    with localcontext(_EXACT):
        # An exact sum has as many decimals as its longest term.
        scale = 10 ** -int(sum(column, Decimal(0)).as_tuple().exponent)
        scaled = column if scale == 1 else column * Decimal(scale)
    wholes = list(map(int, scaled))
    size = max(max(wholes, default=0), -min(wholes, default=0))
    return _holding(np.array(wholes, dtype=object), size), scale


def in_dollars(whole: Any, scale: int) -> Decimal:
    return Decimal(f"{int(whole)}E-{len(str(scale)) - 1}")


def times(numbers: Wholes, by: Wholes | int) -> Wholes:
    size = max(_size(numbers), 1) * max(_size(by), 1)
    return _holding(numbers, size) * (by if isinstance(by, int) else _holding(by, size))


def plus(numbers: Wholes, more: Wholes) -> Wholes:
    size = _size(numbers) + _size(more)
    return _holding(numbers, size) + _holding(more, size)


def rounded_quotient(numbers: Wholes, divisor: Wholes | int) -> Wholes:
    """To the nearest whole number, with ties away from zero. The divisor is above zero."""
    size = _size(numbers) + _size(divisor)
    by = divisor if isinstance(divisor, int) else _holding(divisor, size)
    quotient = (2 * abs(_holding(numbers, size)) + by) // (2 * by)
    return _holding(np.where(numbers < 0, -quotient, quotient), _size(quotient))


def sums_by(groups: Wholes, count: int, numbers: Wholes) -> Wholes:
    numbers = _holding(numbers, _size(numbers) * len(numbers))
    sums = np.zeros(count, numbers.dtype)
    np.add.at(sums, groups, numbers)
    return sums


def sum_of(numbers: Wholes) -> int:
    return int(_holding(numbers, _size(numbers) * len(numbers)).sum())


class Fractions(NamedTuple):
    """A column of fractions. Where all rows share a top or a bottom, it is held once."""

    tops: Wholes
    # Above zero.
    bottoms: Wholes

    @classmethod
    def over(cls, tops: Wholes, bottom: int) -> "Fractions":
        return cls(tops, _holding(np.array([bottom], dtype=object), bottom))

    @classmethod
    def of(cls, value: Decimal) -> "Fractions":
        """One for every row. 0.333… is a third, so that a tie is found as in any other formula."""
        exact = Fraction(value)
        if abs((near := exact.limit_denominator(10**9)) - exact) < abs(exact) / 10**28:
            exact = near
        top = np.array([exact.numerator], dtype=object)
        return cls.over(_holding(top, abs(exact.numerator)), exact.denominator)

    def at(self, rows: Wholes) -> "Fractions":
        return Fractions(*(part[rows] if len(part) > 1 else part for part in self))

    def beside(self, other: "Fractions") -> tuple[Wholes, Wholes, Wholes]:
        """The tops of both, over the same bottoms, and those."""
        common = np.gcd(self.bottoms, other.bottoms)
        ours, theirs = other.bottoms // common, self.bottoms // common
        return times(self.tops, ours), times(other.tops, theirs), times(self.bottoms, ours)

    def rounded(self, decimals: int) -> "Fractions":
        up, down = 10 ** max(decimals, 0), 10 ** max(-decimals, 0)
        tops = rounded_quotient(times(self.tops, up), times(self.bottoms, down))
        return Fractions.over(times(tops, down), up)

    def as_decimals(self, count: int) -> tuple[Wholes, int]:
        """So many rows as whole numbers over a power of ten. What runs on is cut far past cents."""
        ending = (n for n in range(_MOST_DECIMALS) if not (10**n % self.bottoms).any())
        decimals = next(ending, _MOST_DECIMALS)
        return np.broadcast_to(self.rounded(decimals).tops, count), 10**decimals


def greatest_ratio(tops: Wholes, bottoms: Wholes) -> Fraction:
    """Floats only say where to look first. Every bottom is above zero."""
    while True:
        at = int(np.argmax(tops / bottoms))
        top, bottom = int(tops[at]), int(bottoms[at])
        greater = times(tops, bottom) > times(bottoms, top)
        if not greater.any():
            return Fraction(top, bottom)
        tops, bottoms = tops[greater], bottoms[greater]
