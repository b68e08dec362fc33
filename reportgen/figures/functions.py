"""Functions of the table, by the names that exhibits write their formulas with."""

from collections.abc import Iterable

from reportgen.figures.expression import Expr, Operand, lift, series
from reportgen.figures.function_table import call as call


def rounded(value: Expr, decimals: int) -> Expr:
    """Rounded, and used rounded from here on."""
    return Expr("ROUND", (value, lift(decimals)))


def round0(value: Expr) -> Expr:
    return rounded(value, 0)


def round2(value: Expr) -> Expr:
    return rounded(value, 2)


def round3(value: Expr) -> Expr:
    return rounded(value, 3)


def round4(value: Expr) -> Expr:
    return rounded(value, 4)


def total(values: Iterable[Expr]) -> Expr:
    terms = tuple(values)
    return Expr("SUM", terms) if terms else lift(0)


def average(values: Iterable[Expr]) -> Expr:
    return call("AVERAGE", *values)


def least(values: Iterable[Operand]) -> Expr:
    return call("MIN", *values)


def greatest(values: Iterable[Operand]) -> Expr:
    return call("MAX", *values)


def middle(*values: Expr) -> Expr:
    return call("MEDIAN", *values)


def weighted_sum(weights: Iterable[Expr], values: Iterable[Expr]) -> Expr:
    return call("SUMPRODUCT", series(weights), series(values))


def unless_zero(test: Expr, value: Expr, instead: Operand = 0) -> Expr:
    """`value`, or `instead` when `test` is zero."""
    return call("IF", call("=", test, 0), instead, value)


def look_up(key: Expr, thresholds: Expr, results: Expr) -> Expr:
    """The result beside the last threshold that the key reaches. Both are series."""
    return call("LOOKUP", key, thresholds, results)


def first_of_month(year: Operand, month: Operand) -> Expr:
    return call("DATE", year, month, 1)


def months_after(day: Expr, months: Operand) -> Expr:
    """The same day of a later month, or that month's last day if it is too short."""
    return call("EDATE", day, months)


def years_after(day: Expr, years: int) -> Expr:
    return months_after(day, 12 * years)
