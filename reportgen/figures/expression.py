"""A formula as a tree, built by ordinary Python arithmetic and evaluated on demand.

Nothing is calculated while a formula is written, so exhibits may refer to each other in any
order. Operations carry their spreadsheet names, so the same tree prints as a caption, an
explanation and an Excel formula.
"""

from __future__ import annotations

import operator
from bisect import bisect_right
from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal
from functools import cached_property, lru_cache
from itertools import pairwise

from reportgen import limits
from reportgen.figures.arithmetic import ONE, SPREADSHEET, WORKING, ZERO, add, settled, whole_again
from reportgen.keys import FigureId
from reportgen.origins import Origin


class UndefinedError(ArithmeticError):
    """An operation has no value. `operand` is the part of the formula to blame."""

    def __init__(self, cause: str, operand: Expr) -> None:
        super().__init__(cause)
        self.operand = operand


class Expr:
    """A formula: an operation on other formulas. Its value is worked out once, when asked for."""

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


class Series(Expr):
    """A run of values that a spreadsheet would hold in a range."""

    def __init__(self, items: Iterable[Operand]) -> None:
        super().__init__("series", tuple(map(lift, items)))

    def evaluate(self) -> Decimal:
        raise TypeError("A column has no one value. Its rows are its `args`.")

    @cached_property
    def sides(self) -> tuple[Series, Series]:
        """Without its last value, and without its first."""
        return Series(self.args[:-1]), Series(self.args[1:])


def series(items: Iterable[Operand]) -> Expr:
    return Series(items)


class Steps(Series):
    """A series that values are looked up in. It must rise."""

    _rising: Sequence[Decimal] = ()

    def last_reached(self, value: Decimal) -> int:
        if not self._rising:
            values = [settled(node.evaluate()) for node in self.args]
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

    def __init__(self, target: FigureId, place: Origin) -> None:
        super().__init__("reference", ())
        self.target = target
        self.place = place


class BulkSum(Expr):
    """A sum over more rows than a formula could name. `settings` are the figures it uses."""

    __slots__ = ("_sum", "rows")

    def __init__(
        self, rows: Origin, add: Callable[[], Decimal], settings: tuple[Expr, ...]
    ) -> None:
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

    def __init__(
        self, value: Decimal | None, figure: Expr, changes: str, shown: Iterable[Expr]
    ) -> None:
        super().__init__("recalculated", (figure, *shown), value)
        self.changes = changes


class InScenario(Recalculated):
    """What a figure comes to in a named scenario. `find` gives the scenario's own figure."""

    __slots__ = ("find", "label")

    def __init__(self, figure: Expr, name: str, label: str, find: Callable[[], Expr]) -> None:
        super().__init__(None, figure, f"the scenario {name}", ())
        self.label, self.find = label, find

    def evaluate(self) -> Decimal:
        return self.find().evaluate()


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

# The value of each operator. The table of functions adds theirs.
OPERATIONS: dict[str, Callable[..., Decimal]] = {
    "+": lambda a, b: add(a.evaluate(), b.evaluate()),
    "-": lambda a, b: add(a.evaluate(), b.evaluate().copy_negate()),
    "*": lambda a, b: WORKING.multiply(a.evaluate(), b.evaluate()),
    "/": _divide,
    "^": _power,
    **{sign: _test(holds) for sign, holds in COMPARISONS.items()},
    "negate": lambda a: WORKING.minus(a.evaluate()),
    "reference": lambda target: target.evaluate(),
}
