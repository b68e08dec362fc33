"""A factor that is solved for instead of calculated."""

from collections.abc import Callable
from decimal import Decimal

from reportgen.figures.arithmetic import ONE, WORKING
from reportgen.figures.expression import Expr
from reportgen.figures.figure import Figure

_DECIMALS = 4
_ONE: int = 10**_DECIMALS
_LARGEST = 1_000 * _ONE


class Solved(Expr):
    """The four-decimal factor whose outcome is closest to a target; the smallest on a tie.

    Where no smaller factor would change the outcome, it is the tied one nearest to 1.
    `outcome` writes the formula for any factor, and must never fall as the factor rises.
    """

    __slots__ = ("_moving", "_outcome", "_outcomes", "_target", "_trial")

    def __init__(self, outcome: Callable[[Expr], Expr], target: Expr) -> None:
        self._trial = Expr("constant", (), ONE)
        self._outcome = outcome(self._trial)
        self._outcomes: dict[int, Decimal] = {}
        self._target = target
        self._moving: list[Expr] = []
        figures: dict[Expr, None] = {}
        self._trace(self._outcome, figures, {self._trial: True})
        super().__init__("solved", (target, *figures))

    def _trace(self, node: Expr, figures: dict[Expr, None], moves: dict[Expr, bool]) -> bool:
        """Note the figures under `node`, and which of its parts change with the factor."""
        if isinstance(node, Figure):
            figures[node] = None
            return False
        if node not in moves:
            moves[node] = sum(self._trace(arg, figures, moves) for arg in node.args) > 0
            if moves[node]:
                self._moving.append(node)
        return moves[node]

    def evaluate(self) -> Decimal:
        if self._value is None:
            self._value = _factor(self._search())
        return self._value

    def either_side(self) -> tuple[Decimal, Decimal]:
        """The last factor short of the target and the first to reach it.

        If the target lies beyond every outcome, both are the extreme factor on that side.
        """
        target = self._target.evaluate()
        above = self._first(lambda outcome: outcome >= target)
        below = above if self._outcome_at(above) < target else max(above - 1, 1)
        return _factor(below), _factor(above)

    def _search(self) -> int:
        target = self._target.evaluate()

        def miss(outcome: Decimal) -> Decimal:
            return WORKING.subtract(outcome, target).copy_abs()

        above = self._first(lambda outcome: outcome >= target)
        best = min(self._outcome_at(max(above - 1, 1)), self._outcome_at(above), key=miss)
        smallest = self._first(lambda outcome: outcome >= best)
        if smallest > 1:
            return smallest
        return min(self._first(lambda outcome: miss(outcome) > miss(best)) - 1, _ONE)

    def _first(self, passes: Callable[[Decimal], bool]) -> int:
        """The smallest factor, in steps of the last decimal, from which on outcomes pass."""
        low, high = 0, 2 * _ONE
        while high < _LARGEST and not passes(self._outcome_at(high)):
            low, high = high, min(2 * high, _LARGEST)
        while high - low > 1:
            half = (low + high) // 2
            low, high = (low, half) if passes(self._outcome_at(half)) else (half, high)
        return high

    def _outcome_at(self, steps: int) -> Decimal:
        if steps not in self._outcomes:
            self._trial._value = _factor(steps)
            for node in self._moving:
                node._value = None
            self._outcomes[steps] = self._outcome.evaluate()
        return self._outcomes[steps]


def _factor(steps: int) -> Decimal:
    return WORKING.scaleb(steps, -_DECIMALS)
