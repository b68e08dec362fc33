"""A formula as a tree, built by ordinary Python arithmetic and evaluated on demand.

Nothing is calculated while a formula is written, so exhibits may refer to each other in any
order. Operations carry their spreadsheet names, so the same tree prints as a caption, an
explanation and an Excel formula.
"""

from __future__ import annotations

import operator
from bisect import bisect_right
from calendar import monthrange
from collections.abc import Callable, Iterable
from datetime import date
from decimal import ROUND_FLOOR, Decimal
from functools import lru_cache, reduce
from itertools import pairwise

from reportgen import limits
from reportgen.figures.arithmetic import (
    ONE,
    SPREADSHEET,
    WORKING,
    ZERO,
    add,
    add_up,
    from_serial,
    is_a_date,
    round_half_away,
    settled,
    to_serial,
    whole_again,
)


class UndefinedError(ArithmeticError):
    """An operation has no value. `operand` is the part of the formula to blame."""

    def __init__(self, cause: str, operand: Expr) -> None:
        super().__init__(cause)
        self.operand = operand


class Expr:
    __slots__ = ("_value", "args", "op")

    def __init__(self, op: str, args: tuple[Expr, ...], value: Decimal | None = None) -> None:
        self.op = op
        self.args = args
        self._value = value

    def evaluate(self) -> Decimal:
        value = self._value
        if value is None:
            value = self._value = whole_again(OPERATIONS[self.op](*self.args))
        return value

    def __add__(self, other: Operand) -> Expr:
        return Expr("+", (self, lift(other)))

    def __radd__(self, other: Operand) -> Expr:
        return Expr("+", (lift(other), self))

    def __sub__(self, other: Operand) -> Expr:
        return Expr("-", (self, lift(other)))

    def __rsub__(self, other: Operand) -> Expr:
        return Expr("-", (lift(other), self))

    def __mul__(self, other: Operand) -> Expr:
        return Expr("*", (self, lift(other)))

    def __rmul__(self, other: Operand) -> Expr:
        return Expr("*", (lift(other), self))

    def __truediv__(self, other: Operand) -> Expr:
        return Expr("/", (self, lift(other)))

    def __rtruediv__(self, other: Operand) -> Expr:
        return Expr("/", (lift(other), self))

    def __pow__(self, other: Operand) -> Expr:
        return Expr("^", (self, lift(other)))

    def __neg__(self) -> Expr:
        return Expr("negate", (self,))


Operand = Expr | Decimal | int


def lift(operand: Operand) -> Expr:
    if isinstance(operand, Expr):
        return operand
    if isinstance(operand, int):
        return _whole(operand)
    if isinstance(operand, Decimal):
        return Expr("constant", (), operand)
    raise TypeError(f"{operand!r} cannot stand in a formula; floats round ties wrongly")


@lru_cache(maxsize=256)
def _whole(number: int) -> Expr:
    return Expr("constant", (), Decimal(number))


def series(items: Iterable[Operand]) -> Expr:
    """A run of values that a spreadsheet would hold in a range."""
    return Expr("series", tuple(map(lift, items)), ZERO)


class Steps(Expr):
    """A series that values are looked up in. It must rise."""

    __slots__ = ("_rising",)

    def __init__(self, items: Iterable[Operand]) -> None:
        super().__init__("series", tuple(map(lift, items)), ZERO)
        self._rising: list[Decimal] = []

    def last_reached(self, value: Decimal) -> int:
        if not self._rising:
            values = list(map(settled, _values(self.args)))
            for (before, after), node in zip(pairwise(values), self.args[1:], strict=True):
                if after <= before:
                    cause = f"looks up in a column that must rise, but {after:f} follows {before:f}"
                    raise UndefinedError(cause, node)
            self._rising = values
        return bisect_right(self._rising, value) - 1


class Blank(Expr):
    """A blank cell in a branch of IF. As with Excel's NA(), only taking that branch is a fault."""

    __slots__ = ("name",)

    def __init__(self, name: str) -> None:
        super().__init__("NA", ())
        self.name = name

    def evaluate(self) -> Decimal:
        raise UndefinedError(f"needs {self.name}, which has no value. Put it in IFBLANK", self)


class ReportedError(Exception):
    """The figure rests on a fault that already has its message."""


class Unresolved(Expr):
    """Stands where a name has not been found yet, or could not be."""

    __slots__ = ()

    def evaluate(self) -> Decimal:
        raise ReportedError


class Reference(Expr):
    """A figure named by id, to be found once every exhibit has been written."""

    __slots__ = ("place", "target")

    def __init__(self, target: str, place: str) -> None:
        super().__init__("reference", ())
        self.target = target
        self.place = place


class BulkSum(Expr):
    """A sum over more rows than a formula could name. `settings` are the figures it uses."""

    __slots__ = ("_sum", "rows")

    def __init__(self, rows: str, add: Callable[[], Decimal], settings: tuple[Expr, ...]) -> None:
        super().__init__("bulk", settings)
        self.rows = rows
        self._sum = add

    def evaluate(self) -> Decimal:
        if self._value is None:
            self._value = self._sum()
        return self._value


class Recalculated(Expr):
    """What a figure comes to when the filing is calculated again with `changes`.

    `shown` are the figures that those changes select.
    """

    __slots__ = ("changes",)

    def __init__(self, value: Decimal, figure: Expr, changes: str, shown: Iterable[Expr]) -> None:
        super().__init__("recalculated", (figure, *shown), value)
        self.changes = changes


def _values(nodes: Iterable[Expr]) -> list[Decimal]:
    return [node.evaluate() for node in nodes]


def _divide(top: Expr, bottom: Expr) -> Decimal:
    if not bottom.evaluate():
        raise UndefinedError("divides by zero", bottom)
    return WORKING.divide(top.evaluate(), bottom.evaluate())


def _power(base: Expr, exponent: Expr) -> Decimal:
    x, n = base.evaluate(), exponent.evaluate()
    if n.copy_abs() > limits.EXPONENT:
        raise UndefinedError(f"has an exponent beyond the limit of {limits.EXPONENT:,}", exponent)
    whole = n == n.to_integral_value()
    if (x < 0 and not whole) or (x == 0 and n <= 0):
        raise UndefinedError(f"raises {x:f} to the power {n:f}", base)
    result = WORKING.power(x, n)
    return result if whole else SPREADSHEET.plus(result)


def _logarithm(node: Expr) -> Decimal:
    if node.evaluate() <= 0:
        raise UndefinedError("takes the logarithm of zero or less", node)
    return WORKING.ln(node.evaluate())


def _root(node: Expr) -> Decimal:
    if node.evaluate() < 0:
        raise UndefinedError("takes the square root of a negative number", node)
    return WORKING.sqrt(node.evaluate())


def _mean(values: list[Decimal]) -> Decimal:
    return WORKING.divide(add_up(values), len(values))


def _median(*nodes: Expr) -> Decimal:
    values = sorted(_values(nodes))
    return _mean([values[(len(values) - 1) // 2], values[len(values) // 2]])


def _sum_product(left: Expr, right: Expr) -> Decimal:
    return add_up(map(WORKING.multiply, _values(left.args), _values(right.args)))


def _slope(y: Expr, x: Expr) -> Decimal:
    middle = _mean(_values(x.args))
    offsets = [WORKING.subtract(value, middle) for value in _values(x.args)]
    covariance = add_up(map(WORKING.multiply, offsets, _values(y.args)))
    return WORKING.divide(covariance, add_up(map(WORKING.multiply, offsets, offsets)))


def _intercept(y: Expr, x: Expr) -> Decimal:
    rise = WORKING.multiply(_slope(y, x), _mean(_values(x.args)))
    return WORKING.subtract(_mean(_values(y.args)), rise)


def _look_up(key: Expr, thresholds: Expr, results: Expr) -> Decimal:
    return results.args[_row_reached(key, thresholds)].evaluate()


def _row_reached(key: Expr, thresholds: Expr) -> int:
    value, rows = settled(key.evaluate()), thresholds.args
    if isinstance(thresholds, Steps):
        at = thresholds.last_reached(value)
    else:
        reached = (at for at in reversed(range(len(rows))) if settled(rows[at].evaluate()) <= value)
        at = next(reached, -1)
    if at < 0:
        raise UndefinedError("looks up a value below the first row of its table", key)
    return at


def _interpolate(key: Expr, steps: Expr, results: Expr) -> Decimal:
    if settled(key.evaluate()) > settled(steps.args[-1].evaluate()):
        _row_reached(key, steps)
        raise UndefinedError("interpolates at a value past the last row of its table", key)
    at = min(_row_reached(key, steps), len(steps.args) - 2)
    (start, end), (low, high) = steps.args[at : at + 2], results.args[at : at + 2]
    return (low + (high - low) * (key - start) / (end - start)).evaluate()


def _day(node: Expr) -> date:
    if not is_a_date(node.evaluate()):
        raise UndefinedError(f"takes {node.evaluate():f} for a date", node)
    return from_serial(node.evaluate())


def _in_month(year: int, month: int, day: int, blamed: Expr) -> date:
    """As in Excel, a month past 12 or before 1 falls in another year. A day stays in its month."""
    year, month = divmod(year * 12 + month - 1, 12)
    if not 1900 <= year <= 9998:
        raise UndefinedError(f"makes a date in the year {year}", blamed)
    return date(year, month + 1, min(day, monthrange(year, month + 1)[1]))


def _date(year: Expr, month: Expr, day: Expr) -> Decimal:
    first = _in_month(int(year.evaluate()), int(month.evaluate()), 1, year)
    return WORKING.add(to_serial(first), int(day.evaluate()) - 1)


def _months_later(start: Expr, months: Expr, day_of_month: int = 0) -> Decimal:
    day = _day(start)
    month = day.month + int(months.evaluate())
    return to_serial(_in_month(day.year, month, day_of_month or day.day, months))


def _test(holds: Callable[[Decimal, Decimal], bool]) -> Callable[[Expr, Expr], Decimal]:
    return lambda a, b: ONE if holds(settled(a.evaluate()), settled(b.evaluate())) else ZERO


COMPARISONS = {
    "=": operator.eq,
    "<>": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}

OPERATIONS: dict[str, Callable[..., Decimal]] = {
    "+": lambda a, b: add(a.evaluate(), b.evaluate()),
    "-": lambda a, b: add(a.evaluate(), b.evaluate().copy_negate()),
    "*": lambda a, b: WORKING.multiply(a.evaluate(), b.evaluate()),
    "/": _divide,
    "^": _power,
    **{sign: _test(holds) for sign, holds in COMPARISONS.items()},
    "negate": lambda a: WORKING.minus(a.evaluate()),
    "reference": lambda target: target.evaluate(),
    "ABS": lambda a: a.evaluate().copy_abs(),
    "AVERAGE": lambda *nodes: _mean(_values(nodes)),
    "DATE": _date,
    "DAY": lambda a: Decimal(_day(a).day),
    "EDATE": _months_later,
    "EOMONTH": lambda start, months: _months_later(start, months, 31),
    "EXP": lambda a: SPREADSHEET.plus(WORKING.exp(a.evaluate())),
    "IF": lambda test, then, otherwise: (then if test.evaluate() else otherwise).evaluate(),
    "INT": lambda a: a.evaluate().to_integral_value(ROUND_FLOOR),
    "INTERCEPT": _intercept,
    "INTERPOLATE": _interpolate,
    "LN": _logarithm,
    "LOOKUP": _look_up,
    "MAX": lambda *nodes: max(_values(nodes)),
    "MEDIAN": _median,
    "MIN": lambda *nodes: min(_values(nodes)),
    "MONTH": lambda a: Decimal(_day(a).month),
    "PRODUCT": lambda *nodes: reduce(WORKING.multiply, _values(nodes)),
    "ROUND": lambda a, decimals: round_half_away(a.evaluate(), int(decimals.evaluate())),
    "SLOPE": _slope,
    "SQRT": _root,
    "SUM": lambda *nodes: add_up(_values(nodes)),
    "SUMPRODUCT": _sum_product,
    "YEAR": lambda a: Decimal(_day(a).year),
}
