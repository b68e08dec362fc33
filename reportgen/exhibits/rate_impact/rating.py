"""Every policy's premium at one set of rates, and the change between two sets.

Nothing is worked out until a figure asks, since a rate may be a link.
"""

from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

import numpy as np

from reportgen.exhibits.rate_impact import exact
from reportgen.exhibits.rate_impact.book import Book, in_dollars
from reportgen.exhibits.rate_impact.exact import Wholes
from reportgen.figures.arithmetic import WORKING, ZERO
from reportgen.figures.expression import ReportedError
from reportgen.figures.figure import Figure

BANDS_EACH_WAY = 5


def _values(figures: list[Figure]) -> list[Decimal]:
    values = [figure.value for figure in figures]
    if any(value < 0 for value in values):  # a link's, which is refused where it was typed
        raise ReportedError
    return values


@dataclass
class Rating:
    """A book's premium at one set of rates. Its lists are in the order of the book's rates."""

    book: Book
    rates: list[Figure]
    minimums: list[Figure]
    constant: Figure | None

    @property
    def figures(self) -> tuple[Figure, ...]:
        """All that a policy's premium rests on."""
        return (*filter(None, [self.constant]), *self.rates, *self.minimums)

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

    @cached_property
    def modified(self) -> Wholes:
        """Each policy's modified premium, in dollars."""
        book = self.book
        manual = exact.sums_by(book.policy_of_row, book.policies, self._rows)
        product = exact.times(manual, book.modification)
        return exact.rounded_quotient(product, book.modification_scale)

    @cached_property
    def written(self) -> tuple[Wholes, int]:
        """Each policy's premium, over a power of ten: a constant or a minimum may have cents."""
        constant = _values([self.constant]) if self.constant else [ZERO]
        charges, scale = exact.as_wholes([*_values(self.minimums), *constant])
        premium = exact.plus(exact.times(self.modified, scale), int(charges[-1]))
        if self.minimums:
            highest = np.zeros(self.book.policies, charges.dtype)
            np.maximum.at(highest, self.book.policy_of_row, charges[self.book.rate_of_row])
            premium = np.maximum(premium, highest)
        return premium, scale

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
