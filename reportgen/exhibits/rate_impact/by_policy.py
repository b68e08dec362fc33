"""Works a formula out for every policy at once, in exact fractions."""

from collections.abc import Callable, Iterable
from decimal import Decimal, DecimalException
from functools import reduce

import numpy as np
import pandas as pd

from reportgen.exhibits.rate_impact.exact import Fractions, Wholes, as_wholes, plus, times
from reportgen.figures.arithmetic import WORKING
from reportgen.figures.expression import COMPARISONS, Expr, UndefinedError, lift
from reportgen.figures.figure import Figure
from reportgen.figures.function_table import function_of


class OfPolicy(Expr):
    """A name that has a value for each policy: one of its columns, or a step."""

    __slots__ = ("name",)

    def __init__(self, name: str) -> None:
        super().__init__("policy", ())
        self.name = name


class PolicyError(ArithmeticError):
    """A formula has no value for some `policies`. Its text says why."""

    def __init__(self, cause: str, policies: Wholes) -> None:
        super().__init__(cause)
        self.policies = policies


def _varies(node: Expr) -> bool:
    if isinstance(node, OfPolicy | Figure):
        return isinstance(node, OfPolicy)
    return any(map(_varies, node.args))


def _sum(a: Fractions, b: Fractions) -> Fractions:
    ours, theirs, bottoms = a.beside(b)
    return Fractions(plus(ours, theirs), bottoms)


def _product(a: Fractions, b: Fractions) -> Fractions:
    return Fractions(times(a.tops, b.tops), times(a.bottoms, b.bottoms))


def _picking(pick: Callable[[Wholes, Wholes], Wholes]) -> Callable[..., Fractions]:
    def of_two(a: Fractions, b: Fractions) -> Fractions:
        ours, theirs, bottoms = a.beside(b)
        return Fractions(pick(ours, theirs), bottoms)

    return lambda *columns: reduce(of_two, columns)


def _negated(a: Fractions) -> Fractions:
    return Fractions(-a.tops, a.bottoms)


# What is quick on whole columns. Any other function is worked out once for each distinct value.
_ON_COLUMNS: dict[str, Callable[..., Fractions]] = {
    "+": _sum,
    "-": lambda a, b: _sum(a, _negated(b)),
    "*": _product,
    "negate": _negated,
    "reference": lambda a: a,
    "ABS": lambda a: Fractions(abs(a.tops), a.bottoms),
    "INT": lambda a: Fractions.over(a.tops // a.bottoms, 1),
    "MAX": _picking(np.maximum),
    "MIN": _picking(np.minimum),
    "SUM": lambda *columns: reduce(_sum, columns),
}


def in_parts(count: int, parts: Iterable[tuple[Wholes, Fractions]]) -> Fractions:
    """One column from the parts of it, each with the positions of its rows."""
    found = list(parts)
    shared = all(len(part.bottoms) == 1 for _, part in found)
    if shared:
        widest = reduce(
            lambda a, b: Fractions(a.tops, a.beside(b)[2]), (_nought(p) for _, p in found)
        )
        found = [(rows, Fractions(part.beside(widest)[0], widest.bottoms)) for rows, part in found]

    def joined(at: int) -> Wholes:
        whole = np.empty(count, np.result_type(*{part[at].dtype for _, part in found}))
        for rows, part in found:
            whole[rows] = part[at]
        return whole

    return Fractions(joined(0), found[0][1].bottoms if shared else joined(1))


def _nought(column: Fractions) -> Fractions:
    return Fractions(np.zeros(1, np.int64), column.bottoms)


class ForPolicies:
    """Works formulas out for some `policies`. `column` gives a name's values for all policies."""

    def __init__(self, column: Callable[[str], Fractions], policies: Wholes) -> None:
        self._column, self._policies = column, policies

    def value(self, node: Expr) -> Fractions:
        """Raises PolicyError."""
        if isinstance(node, OfPolicy):
            return self._column(node.name).at(self._policies)
        op, args = node.op, node.args
        if not _varies(node):
            return Fractions.of(self._evaluated(node, self._policies))
        if op == "IF":
            return self._chosen(*args)
        if op == "ROUND":
            return self.value(args[0]).rounded(int(args[1].evaluate()))
        if op == "/":
            return self._quotient(*map(self.value, args))
        if op in COMPARISONS:
            ours, theirs, _ = self.value(args[0]).beside(self.value(args[1]))
            return Fractions.over(np.asarray(COMPARISONS[op](ours, theirs), np.int64), 1)
        if op in _ON_COLUMNS:
            return _ON_COLUMNS[op](*map(self.value, args))
        if op == "GRADED" and (layers := function_of(node).excel):
            self._evaluated(Expr(op, (lift(0), *args[1:])), self._policies)  # for its checks
            return self.value(layers(*args) or node)
        return self._one_by_one(node)

    def _spread(self, column: Wholes) -> Wholes:
        return np.broadcast_to(column, len(self._policies))

    def _evaluated(self, node: Expr, policies: Wholes) -> Decimal:
        try:
            return node.evaluate()
        except UndefinedError as error:
            raise PolicyError(str(error), policies) from None
        except DecimalException:
            raise PolicyError("is too large", policies) from None

    def _chosen(self, test: Expr, then: Expr, otherwise: Expr) -> Fractions:
        """Each branch is worked out only for the policies that take it."""
        holds = self._spread(self.value(test).tops != 0)
        branches = (np.flatnonzero(holds), then), (np.flatnonzero(~holds), otherwise)
        return in_parts(
            len(holds),
            (
                (rows, ForPolicies(self._column, self._policies[rows]).value(branch))
                for rows, branch in branches
                if len(rows)
            ),
        )

    def _quotient(self, top: Fractions, by: Fractions) -> Fractions:
        if (zero := self._spread(by.tops == 0)).any():
            raise PolicyError("divides by zero", self._policies[zero])
        signs = np.where(by.tops < 0, -1, 1)
        return _product(top, Fractions(times(by.bottoms, signs), abs(by.tops)))

    def _one_by_one(self, node: Expr) -> Fractions:
        varying = {at: self.value(arg) for at, arg in enumerate(node.args) if _varies(arg)}
        columns = [self._spread(part) for column in varying.values() for part in column]
        codes, distinct = pd.MultiIndex.from_arrays(columns).factorize()
        args, values = list(node.args), []
        for code, parts in enumerate(distinct):
            for at, top, bottom in zip(varying, parts[::2], parts[1::2], strict=True):
                args[at] = lift(WORKING.divide(int(top), int(bottom)))
            try:
                values.append(self._evaluated(Expr(node.op, tuple(args)), self._policies))
            except PolicyError as error:
                raise PolicyError(str(error), self._policies[codes == code]) from None
        tops, scale = as_wholes(values)
        return Fractions.over(tops[codes], scale)
