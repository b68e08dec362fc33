"""Values that are searched for instead of calculated."""

from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from functools import cache

from reportgen.figures.arithmetic import ONE, WORKING, ZERO, decimals_of, in_full
from reportgen.figures.expression import Expr
from reportgen.figures.figure import Figure

_DECIMALS = 4
_ONE: int = 10**_DECIMALS
_LARGEST = 1_000 * _ONE
# A search triples its reach so many times, and tries so many values each way in all.
_FURTHEST, _MOST_TRIES = 14, 40


class NoRootError(ArithmeticError):
    """No value reaches the target. `best` came nearest, of those that had an outcome."""

    def __init__(self, best: Decimal) -> None:
        super().__init__(best)
        self.best = best


def nearest(
    outcome: Callable[[Decimal], Decimal | None], target: Decimal, start: Decimal, decimals: int
) -> tuple[Decimal, Decimal]:
    """The value near `start` whose outcome is nearest to the target, and that outcome.

    It has at most so many decimals, and as few as do as well. A value that is not allowed has no
    outcome. Raises NoRootError unless the outcomes reach the target or cross it.
    """
    misses: dict[int, Decimal] = {}

    @cache
    def miss(steps: int) -> Decimal | None:
        if (found := outcome(value(steps))) is not None:
            misses[steps] = WORKING.subtract(found, target)
        return misses.get(steps)

    def value(steps: int) -> Decimal:
        return Decimal(in_full(WORKING.scaleb(steps, -decimals)))

    first = int(WORKING.scaleb(start, decimals))
    ends = _bracket(miss, first, max(1, 10 ** (len(str(abs(first) or 10**decimals)) - 2)))
    while ends and misses[ends[1]] and abs(ends[1] - ends[0]) > 1:
        if (found := miss(middle := _roundest(*ends))) is None:
            ends = None
        else:
            ends = (middle, ends[1]) if found * misses[ends[0]] > 0 else (ends[0], middle)
    best = min(
        misses,
        key=lambda steps: (abs(misses[steps]), decimals_of(value(steps)), abs(steps - first)),
        default=first,
    )
    # Where it crosses by way of infinity, as 1 / x does, the ends of the search are not the best.
    if not ends or all(abs(misses[end]) > abs(misses[best]) for end in ends):
        raise NoRootError(value(best))
    return value(best), WORKING.add(misses[best], target)


def _roundest(one: int, other: int) -> int:
    """A number between two others, near their middle, that ends in as many zeros as it can."""
    low, high = sorted((one, other))
    unit: int = 10 ** len(str(high - low))
    while not low < (middle := round(Fraction(low + high, 2 * unit)) * unit) < high:
        unit //= 10
    return middle


def _bracket(
    miss: Callable[[int], Decimal | None], start: int, step: int
) -> tuple[int, int] | None:
    """Two values between which the miss comes to zero, looked for further and further out."""
    if not (first := miss(start)):
        return None if first is None else (start, start)
    # For each way: the last value that was allowed, and the nearest that was not.
    inner, outer = {1: start, -1: start}, dict[int, int]()
    for tried in range(_MOST_TRIES):
        for way in sorted(inner, key=lambda way: (miss(inner[way]) or ZERO).copy_abs()):
            if way not in outer and tried < _FURTHEST:
                further = start + way * step * 3**tried
            elif way in outer and abs(outer[way] - inner[way]) > 1:
                further = _roundest(inner[way], outer[way])
            else:
                continue
            if (found := miss(further)) is None:
                outer[way] = further
            elif found * first <= 0:
                return inner[way], further
            else:
                inner[way] = further
    return None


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
