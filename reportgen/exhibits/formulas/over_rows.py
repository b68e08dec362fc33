"""The functions that run down columns, as formulas over those columns' figures."""

from collections.abc import Sequence
from decimal import Decimal

from reportgen.exhibits.formulas.periods import as_days
from reportgen.exhibits.formulas.rule import OF_SEVERAL
from reportgen.exhibits.formulas.scope import NUMBER, RowKey
from reportgen.figures.arithmetic import to_serial
from reportgen.figures.expression import Expr, Steps, lift, series
from reportgen.figures.functions import call, total, weighted_sum
from reportgen.figures.parser import FormulaError


def summary(function: str, keys: Sequence[RowKey], columns: Sequence[Sequence[Expr]]) -> Expr:
    """For a look-up or GROWTH, this only holds the parts that every row shares."""
    first = columns[0]
    if function in OF_SEVERAL:
        return Expr(function, tuple(first))
    if function == "COUNT":
        return lift(len(first))
    if function == "SUMPRODUCT":
        return weighted_sum(*columns)
    if function == "WEIGHTED_AVERAGE":
        return weighted_sum(*columns) / total(columns[1])
    if function != "LOOKUP" and len(first) < 2:
        raise FormulaError(f"{function} needs two rows or more.")
    if function in ("LOOKUP", "INTERPOLATE"):
        steps = first if columns[1:] else _as_numbers(function, keys)
        return call("table", Steps(steps), series(columns[-1]))
    along = series(_as_numbers(function, keys))
    logarithms = series(call("LN", cell) for cell in first)
    slope = call("SLOPE", logarithms, along)
    if function == "LOGEST":
        return call("EXP", slope)
    return call("fit", call("INTERCEPT", logarithms, along), slope)


def fitted(fit: Expr, at: Expr) -> Expr:
    intercept, slope = fit.args
    return call("EXP", intercept + slope * at)


def _as_numbers(function: str, keys: Sequence[RowKey]) -> list[Decimal]:
    searches = function in ("LOOKUP", "INTERPOLATE")
    if searches and (days := as_days([",".join(key) for key in keys])):
        return list(map(to_serial, days))
    for key in keys:
        if len(key) > 1 or not NUMBER.fullmatch(key[0]):
            cause = (
                f'{function} needs rows that are named by a number, and one is "{", ".join(key)}".'
            )
            cure = (
                " If it is an amount, give the key a unit. "
                f"Or name the column to search: {function}(value, from, result)."
            )
            raise FormulaError(cause + cure * searches)
    return [Decimal(key[0]) for key in keys]
