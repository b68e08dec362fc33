"""Decimal arithmetic that rounds as a spreadsheet does, whatever the caller's decimal context."""

from collections.abc import Iterable
from datetime import date, timedelta
from decimal import ROUND_HALF_UP, Context, Decimal
from functools import cache, reduce

ZERO = Decimal(0)
ONE = Decimal(1)

WORKING = Context(prec=34, Emax=99, Emin=-99)
# The digits that can be trusted. Cut quotients spoil the rest, and more so in a difference.
_TRUSTED = 22
settled = Context(prec=_TRUSTED, rounding=ROUND_HALF_UP).plus
# Powers and logarithms keep the digits that a spreadsheet keeps.
SPREADSHEET = Context(prec=15, rounding=ROUND_HALF_UP)

_DAY_ZERO = date(1899, 12, 30)


@cache
def _step(decimals: int) -> Decimal:
    return Decimal((0, (1,), -decimals))


def round_half_away(value: Decimal, decimals: int) -> Decimal:
    """Round with ties away from zero. Never gives negative zero."""
    rounded = settled(value).quantize(_step(decimals), ROUND_HALF_UP, WORKING)
    return rounded or rounded.copy_abs()


def whole_again(value: Decimal) -> Decimal:
    """1/3 × 3 is 1, and not 0.999…"""
    short = SPREADSHEET.plus(value)
    return short if short != value and short == settled(value) else value


def add(one: Decimal, other: Decimal) -> Decimal:
    """Zero, if the two cancel in every digit that can be trusted."""
    result = WORKING.add(one, other)
    return ZERO if result and result.adjusted() <= one.adjusted() - _TRUSTED else result


def add_up(values: Iterable[Decimal]) -> Decimal:
    return reduce(add, values, ZERO)


def decimals_of(value: Decimal) -> int:
    """How many decimals a value needs to be written in full."""
    return max(0, -int(WORKING.normalize(value).as_tuple().exponent))


def in_full(value: Decimal) -> str:
    """Plain digits with no exponent and no trailing zeros."""
    return f"{WORKING.normalize(value) or ZERO:f}"


def to_serial(day: date) -> Decimal:
    """A date as the day number that spreadsheets use."""
    return Decimal((day - _DAY_ZERO).days)


def is_a_date(serial: Decimal) -> bool:
    """From 1910 to 2199, so that a year or a ratio is not taken for a day."""
    return 3_654 <= serial < 109_575


def from_serial(serial: Decimal) -> date:
    return _DAY_ZERO + timedelta(days=int(serial))
