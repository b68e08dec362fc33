"""A factor that is solved for instead of calculated."""

from collections.abc import Callable
from decimal import Decimal
from functools import cache

from reportgen.figures.arithmetic import ONE, WORKING
from reportgen.figures.expression import Expr
from reportgen.figures.figure import Figure

_DECIMALS = 4
_ONE: int = 10**_DECIMALS
_LARGEST = 1_000 * _ONE


class Solved(Expr):
    """The four-decimal factor whose outcome is closest to a target; the smallest on a tie.

    `outcome` writes the formula for any factor, and must never fall as the factor rises.
    """

    __slots__ = ("_moving", "_outcome", "_target", "_trial")

    def __init__(self, outcome: Callable[[Expr], Expr], target: Expr) -> None:
        self._trial = Expr("constant", (), ONE)
        self._outcome = outcome(self._trial)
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
            self._value = WORKING.scaleb(self._search(), -_DECIMALS)
        return self._value

    def _search(self) -> int:
        @cache
        def outcome(steps: int) -> Decimal:
            self._trial._value = WORKING.scaleb(steps, -_DECIMALS)
            for node in self._moving:
                node._value = None
            return self._outcome.evaluate()

        def first_to_reach(level: Decimal) -> int:
            low, high = 0, 2 * _ONE
            while high < _LARGEST and outcome(high) < level:
                low, high = high, min(2 * high, _LARGEST)
            while high - low > 1:
                half = (low + high) // 2
                low, high = (low, half) if outcome(half) >= level else (half, high)
            return high

        target = self._target.evaluate()
        above = first_to_reach(target)
        best = min(
            (max(above - 1, 1), above),
            key=lambda steps: WORKING.subtract(outcome(steps), target).copy_abs(),
        )
        return first_to_reach(outcome(best))
