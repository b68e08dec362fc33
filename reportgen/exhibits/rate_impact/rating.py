"""Every policy's premium at one set of rates, and the change between two sets.

Nothing is worked out until a figure asks, since a rate may be a link.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property

import numpy as np

from reportgen.exhibits.rate_impact import exact
from reportgen.exhibits.rate_impact.book import Book
from reportgen.exhibits.rate_impact.by_policy import ForPolicies, PolicyError, in_parts
from reportgen.exhibits.rate_impact.exact import Fractions, Wholes, in_dollars
from reportgen.figures.arithmetic import WORKING, ZERO
from reportgen.figures.expression import Expr, ReportedError
from reportgen.figures.figure import Figure

BANDS_EACH_WAY = 5


def _values(figures: list[Figure]) -> list[Decimal]:
    values = [figure.value for figure in figures]
    if any(value < 0 for value in values):  # a link's, which is refused where it was typed
        raise ReportedError
    return values


@dataclass
class Formulas:
    """One step at one side's rules: a formula for each group of policies. It is bound late."""

    # Each group's policies, with its formula.
    groups: list[tuple[Wholes, Expr]] = field(default_factory=list)
    # Told of the policies for which it has no value.
    fail: Callable[[PolicyError], None] = lambda error: None


@dataclass
class Rating:
    """A book's premium at one set of rates. Its lists are in the order of the book's rates."""

    book: Book
    rates: list[Figure]
    minimums: list[Figure]
    # By name. The last is the premium.
    steps: dict[str, Formulas]
    # Holds the figures that the steps name.
    named: Expr
    _columns: dict[str, Fractions] = field(default_factory=dict, init=False)

    @property
    def figures(self) -> tuple[Expr, ...]:
        """All that a policy's premium rests on."""
        return (self.named, *self.rates, *self.minimums)

    @cached_property
    def _rows(self) -> Wholes:
        book, (payroll, payroll_scale) = self.book, self.book.payroll
        rates, scale = exact.as_wholes(_values(self.rates))
        rates = exact.times(rates, np.where(book.per_capita, 100, 1))
        product = exact.times(payroll, rates[book.rate_of_row])
        return exact.rounded_quotient(product, 100 * scale * payroll_scale)

    @cached_property
    def by_rate(self) -> Wholes:
        """Manual premium, in dollars."""
        return exact.sums_by(self.book.rate_of_row, len(self.rates), self._rows)

    def column(self, name: str) -> Fractions:
        """What a name in a step is for each policy."""
        if name not in self._columns:
            self._columns[name] = self._step(name) if name in self.steps else self._given(name)
        return self._columns[name]

    def _given(self, name: str) -> Fractions:
        book = self.book
        if name in book.columns:
            return book.columns[name].as_numbers()
        if name == "minimum":
            charges, scale = exact.as_wholes(_values(self.minimums) or [ZERO] * len(self.rates))
            highest = np.zeros(book.policies, charges.dtype)
            np.maximum.at(highest, book.policy_of_row, charges[book.rate_of_row])
            return Fractions.over(highest, scale)
        rows, scale = (self._rows, 1) if name == "manual" else book.payroll
        if name == "payroll":
            rows = np.where(np.array(book.per_capita)[book.rate_of_row], 0, rows)
        return Fractions.over(exact.sums_by(book.policy_of_row, book.policies, rows), scale)

    def _step(self, name: str) -> Fractions:
        step = self.steps[name]
        if not step.groups:  # its formula has a fault
            raise ReportedError
        try:
            parts = ((own, ForPolicies(self.column, own).value(f)) for own, f in step.groups)
            column = in_parts(self.book.policies, parts)
            if name == next(reversed(self.steps)) and (below := column.tops < 0).any():
                raise PolicyError("gives a premium below zero", np.flatnonzero(below))
        except PolicyError as error:
            step.fail(error)
            raise ReportedError from None
        return column

    def amounts(self, name: str) -> tuple[Wholes, int]:
        return self.column(name).as_decimals(self.book.policies)

    def total(self, name: str) -> Decimal:
        amounts, scale = self.amounts(name)
        return in_dollars(exact.sum_of(amounts), scale)

    @cached_property
    def written(self) -> tuple[Wholes, int]:
        """Each policy's premium, over a power of ten: a constant or a minimum may have cents."""
        return self.amounts(next(reversed(self.steps)))

    def main_rate(self, policy: int) -> int:
        """The rate at which a policy has most of its manual premium."""
        own = self.book.policy_of_row == policy
        premiums = exact.sums_by(self.book.rate_of_row[own], len(self.rates), self._rows[own] + 1)
        return int(np.argmax(premiums))

    def premium(self, policies: Wholes | slice = slice(None)) -> Decimal:
        premium, scale = self.written
        return in_dollars(exact.sum_of(premium[policies]), scale)


@dataclass
class Changes:
    """Each policy's change. One with no current premium has an amount, but no ratio."""

    current: Rating
    proposed: Rating
    band_percent: int

    @cached_property
    def _pair(self) -> tuple[Wholes, Wholes]:
        """Current premium and its change, on one scale."""
        (was, was_scale), (now, now_scale) = self.current.written, self.proposed.written
        was = exact.times(was, now_scale)
        return was, exact.times(now, was_scale) - was

    @property
    def without_premium(self) -> Wholes:
        return np.asarray(self.current.written[0] == 0)

    def affected(self) -> Decimal:
        return Decimal(int(np.count_nonzero(self._pair[1])))

    def extreme(self, sign: int) -> Decimal:
        """The greatest ratio for a sign of 1, and the least for -1."""
        was, change = (column[~self.without_premium] for column in self._pair)
        if not len(was):  # the whole book's ratio is refused for the same reason
            raise ReportedError
        ratio = sign * exact.greatest_ratio(sign * change, was)
        return WORKING.divide(ratio.numerator, ratio.denominator)

    @cached_property
    def _ranked(self) -> Wholes:
        """The policies that have a ratio, from the least. Equal ones go by their amounts."""
        rated = np.flatnonzero(~self.without_premium)
        was, change = (column[rated] for column in self._pair)
        return rated[np.lexsort((change.astype(float), (change / was).astype(float)))]

    def largest(self, sign: int, count: int) -> list[int]:
        """The policies that rise most for a sign of 1, and that fall most for -1."""
        ranked = self._ranked[::-sign][:count].tolist()
        return [policy for policy in ranked if sign * self._pair[1][policy] > 0]

    @cached_property
    def _bands(self) -> Wholes:
        was, change = self._pair
        size = exact.times(abs(change), 100)
        edges = (exact.times(was, n * self.band_percent) for n in range(BANDS_EACH_WAY))
        passed = np.sum([size > edge for edge in edges], axis=0)
        return np.asarray(np.where(change < 0, -passed, passed))

    def in_band(self, band: int | None) -> Wholes:
        """0 is no change, 1 the least increases and -1 the least decreases. None has no ratio."""
        if band is None:
            return self.without_premium
        return np.asarray((self._bands == band) & ~self.without_premium)
