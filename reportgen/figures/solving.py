"""Values that are searched for instead of calculated."""

from collections.abc import Callable
from decimal import Decimal, DecimalException
from fractions import Fraction
from functools import cache

from reportgen.figures.arithmetic import (
    ONE,
    WORKING,
    ZERO,
    decimals_of,
    in_full,
    round_half_away,
    settled,
)
from reportgen.figures.expression import OPERATIONS, Expr, UndefinedError, series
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
    outcome: Callable[[Decimal], Decimal | None],
    target: Decimal,
    start: Decimal,
    decimals: int,
    rounding: bool = False,
) -> tuple[Decimal, Decimal]:
    """The value near `start` whose outcome is nearest to the target, and that outcome.

    It has at most so many decimals, and as few as do as well. A value that is not allowed has no
    outcome. Raises NoRootError unless the outcomes reach the target or cross it. With `rounding`,
    it is the value to which the exact answer rounds.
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
    if rounding and misses[best]:
        half = outcome(WORKING.divide(WORKING.add(value(ends[0]), value(ends[1])), 2))
        side = WORKING.subtract(half or ZERO, target) * misses[ends[0]]
        best = ends[side > 0] if side else max(ends, key=abs)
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
    sizes = {start: first.copy_abs()}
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
                inner[way], sizes[further] = further, found.copy_abs()
    # A stride may have passed over a dip, so look around the value that came nearest.
    for _ in range(_MOST_TRIES if len(set(sizes.values())) > 1 else 0):
        best, tried_at = min(sizes, key=sizes.__getitem__), sorted(sizes)
        at = tried_at.index(best)
        beside = max(tried_at[max(at - 1, 0) : at + 2], key=lambda other: abs(other - best))
        if at in (0, len(sizes) - 1) or abs(beside - best) < 2:
            break
        if (found := miss(middle := _roundest(best, beside))) is None:
            break
        if found * first <= 0:
            return min(best, beside, key=lambda end: abs(end - start)), middle
        sizes[middle] = found.copy_abs()
    return None


class SolvedLine(Expr):
    """The value of a figure, `unknown`, at which the two sides of an equation meet.

    The equation rests on the figure. Each trial works out a copy of what lies between the two.
    """

    __slots__ = ("_copies", "_decimals", "_fault", "_start", "_unknown")

    def __init__(self, equation: Expr, unknown: Figure, start: Decimal, decimals: int) -> None:
        super().__init__("solved", (equation,))
        self._unknown, self._start, self._decimals = unknown, start, decimals
        # Every figure that rests on it asks again after a fault, so neither is found twice.
        self._copies: list[Expr] = []
        self._fault: UndefinedError | None = None

    def evaluate(self) -> Decimal:
        try:
            if not self._fault:
                return self._search()
        except UndefinedError as error:
            self._fault = error
        raise UndefinedError(str(self._fault), self._fault.operand)

    def _search(self) -> Decimal:
        if not self._copies:
            copies: dict[Expr, Expr] = {self._unknown: Expr("constant", (), ONE)}
            _copied(self.args[0].args[0] - self.args[0].args[1], copies)
            self._copies = [copy for node, copy in copies.items() if copy is not node]
        trial, *moving = self._copies
        if not moving:
            raise UndefinedError(
                "is solved for, but neither side of its equation rests on it", self
            )
        faults: list[UndefinedError] = []

        def outcome(value: Decimal) -> Decimal | None:
            trial._value = value
            for node in moving:
                node._value = None
            try:
                return settled(moving[-1].evaluate())
            except (UndefinedError, DecimalException) as error:
                faults.extend([error] if isinstance(error, UndefinedError) else [])
                return None

        starts = (self._start * 10**power for power in range(10))
        start = next((own for own in starts if outcome(own) is not None), None)
        if start is None:
            cause = f": with {self._start:f}, it {faults[0]}" if faults else ""
            raise UndefinedError(f"cannot be solved, as its equation has no value{cause}", self)
        try:
            return round_half_away(
                nearest(outcome, ZERO, start, self._decimals, True)[0], self._decimals
            )
        except NoRootError as error:
            cause = (
                f"has no value at which the two sides meet. They come nearest at {error.best:,f}"
            )
            raise UndefinedError(cause, self) from None


def _copied(root: Expr, copies: dict[Expr, Expr]) -> None:
    """Add a copy of each part of a formula that rests on the first of `copies`, the whole last."""
    pending = [root]
    opened: set[Expr] = set()
    while pending:
        node = pending[-1]
        # Another solved line is left to find its own value, or to find that it needs this one.
        args = () if isinstance(node, SolvedLine) else node.args
        if node not in copies and node not in opened:
            opened.add(node)
            pending += (arg for arg in args if arg not in opened)
            continue
        pending.pop()
        own = tuple(copies.get(arg, arg) for arg in args)
        if node in copies or own == args:
            copies.setdefault(node, node)
        elif node.op == "series":
            copies[node] = series(own)
        elif node.op in OPERATIONS or isinstance(node, Figure):
            copies[node] = Expr("reference" if isinstance(node, Figure) else node.op, own)
        else:
            cause = "cannot be solved through a book, a balance or a scenario. Use what-if --solve"
            raise UndefinedError(cause, node)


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
