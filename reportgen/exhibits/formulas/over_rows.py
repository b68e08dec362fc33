"""Makes columns of figures into the arguments of a function that runs down them."""

from collections.abc import Sequence
from decimal import Decimal

from reportgen.exhibits.formulas.periods import as_days
from reportgen.exhibits.formulas.scope import NUMBER, RowKey
from reportgen.figures.arithmetic import to_serial
from reportgen.figures.expression import Expr, Operand, series
from reportgen.figures.function_table import FUNCTIONS
from reportgen.figures.parser import FormulaError


def gathered(name: str, keys: Sequence[RowKey], columns: Sequence[Sequence[Operand]]) -> Expr:
    """Holds the arguments that a function makes of its columns, which every row shares."""
    function = FUNCTIONS[name]
    if function.needs_two_rows and len(keys) < 2:
        raise FormulaError(f"{name} needs two rows or more.")
    if function.keyed and not columns[1:]:
        columns = [_as_numbers(name, keys), *columns]
    parts = function.gather(*columns) if function.gather else map(series, columns)
    return Expr("gathered", tuple(parts))


def _as_numbers(function: str, keys: Sequence[RowKey]) -> list[Decimal]:
    searches = FUNCTIONS[function].searches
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
