"""Exact arithmetic on long columns, as whole numbers: 64-bit where they fit, else Python's own."""

from collections.abc import Iterable
from decimal import MAX_PREC, Context, Decimal, localcontext
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

Wholes = NDArray[Any]

_EXACT = Context(prec=MAX_PREC)
# Leaves room to double a number and add another.
_ROOM = 2**61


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
    return _holding(np.array(wholes, dtype=object), max(wholes, default=0)), scale


def times(numbers: Wholes, by: Wholes | int) -> Wholes:
    size = max(_size(numbers), 1) * max(_size(by), 1)
    return _holding(numbers, size) * (by if isinstance(by, int) else _holding(by, size))


def plus(numbers: Wholes, more: int) -> Wholes:
    return _holding(numbers, _size(numbers) + abs(more)) + more


def rounded_quotient(numbers: Wholes, divisor: int) -> Wholes:
    """To the nearest whole number, ties up. None of them is negative."""
    quotient = (2 * _holding(numbers, _size(numbers) + divisor) + divisor) // (2 * divisor)
    return _holding(quotient, _size(quotient))


def sums_by(groups: Wholes, count: int, numbers: Wholes) -> Wholes:
    numbers = _holding(numbers, _size(numbers) * len(numbers))
    sums = np.zeros(count, numbers.dtype)
    np.add.at(sums, groups, numbers)
    return sums


def sum_of(numbers: Wholes) -> int:
    return int(_holding(numbers, _size(numbers) * len(numbers)).sum())


def greatest_ratio(tops: Wholes, bottoms: Wholes) -> Fraction:
    """Floats only say where to look first. Every bottom is above zero."""
    while True:
        at = int(np.argmax(tops / bottoms))
        top, bottom = int(tops[at]), int(bottoms[at])
        greater = times(tops, bottom) > times(bottoms, top)
        if not greater.any():
            return Fraction(top, bottom)
        tops, bottoms = tops[greater], bottoms[greater]
