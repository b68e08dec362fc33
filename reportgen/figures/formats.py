"""How a value prints. A format never changes the value that later lines use."""

import re
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import lru_cache
from typing import Literal, get_args

from reportgen.figures.arithmetic import WORKING, decimals_of, from_serial, round_half_away

Style = Literal["number", "dollars", "percent", "points", "date", "year"]

MOST_DECIMALS = 6
# Less than this is what a division leaves over.
NO_CHANGE = Decimal("1E-12")
_DECIMAL = re.compile(r"(-?\$?[\d,]+)(?:\.0+|(\.\d*[1-9])0*)(%?)")


@dataclass(frozen=True, slots=True)
class Format:
    """How a value prints.

    `points` is a percentage without its sign. An `elastic` format adds decimals to be exact.
    """

    decimals: int
    style: Style = "number"
    elastic: bool = False
    # Where a column's other rows may have added decimals: how many it would have without them.
    least: int | None = None

    def scaled(self, value: Decimal) -> Decimal:
        return WORKING.scaleb(value, 2) if self.style in ("percent", "points") else value

    @property
    def decimals_used(self) -> int:
        """The decimals of the value that print: 4 for 5.79%."""
        return self.decimals + 2 * (self.style in ("percent", "points"))

    def decimals_for(self, value: Decimal) -> int:
        if not self.elastic:
            return self.decimals
        return self._raised_to(min(decimals_of(self.scaled(value)), MOST_DECIMALS))

    def _raised_to(self, decimals: int) -> int:
        if decimals <= self.decimals:
            return self.decimals
        return max(decimals, 2) if self.style == "dollars" else decimals

    def widened(self, decimals: int) -> "Format":
        """With at least as many decimals, for the sake of some of a column's rows."""
        least = self.decimals if self.least is None else self.least
        return replace(self, decimals=self._raised_to(decimals), least=least)

    def alone(self, value: Decimal) -> "Format":
        """For a figure among words, which takes no decimals from other rows."""
        if self.least is None:
            return self
        own = -int(self.scaled(value).as_tuple().exponent)
        return replace(self, decimals=self.least).widened(min(own, self.decimals))

    def as_money(self, value: Decimal) -> "Format":
        """$250 or $137.50, and never $250.0 or $137.5."""
        if self.decimals_for(value) != 1:
            return self
        return Format(2 if decimals_of(value) else 0, self.style)

    def shown(self, value: Decimal) -> Decimal:
        """The number that a reader sees."""
        return round_half_away(self.scaled(value), self.decimals_for(value))

    def as_printed(self, value: Decimal) -> Decimal:
        """The value cut to the digits that print."""
        shown = self.shown(value)
        return WORKING.scaleb(shown, -2) if self.style in ("percent", "points") else shown

    def write(self, value: Decimal) -> str:
        if self.style == "date":
            day = from_serial(value)
            return f"{day.month}/{day.day}/{day.year}"
        digits = f"{self.shown(value):{'f' if self.style == 'year' else ',f'}}"
        if self.style == "dollars":
            return f"-${digits[1:]}" if digits[0] == "-" else f"${digits}"
        return f"{digits}%" if self.style == "percent" else digits

    def exact(self) -> "Format":
        return replace(self, elastic=True)

    def name_for(self, value: Decimal) -> str:
        """As a built folder stores it: "percent 2"."""
        return f"{self.style} {self.decimals_for(value)}"

    @staticmethod
    @lru_cache(maxsize=256)
    def from_name(name: str) -> "Format":
        style, _, decimals = name.partition(" ")
        known: Style = next((s for s in get_args(Style) if s == style), "number")
        return Format(min(int(decimals), 12) if decimals.isdecimal() else 4, known)


def percent(decimals: int) -> Format:
    return Format(decimals, "percent")


def points(decimals: int) -> Format:
    return Format(decimals, "points")


def same_number(one: str, other: str) -> bool:
    """Whether two printed figures differ by no more than closing zeros: 250.0 and 250."""

    def bare(text: str) -> str:
        return "".join(match.groups("")) if (match := _DECIMAL.fullmatch(text)) else text

    return one == other if len(one) == len(other) else bare(one) == bare(other)


def as_change(value: Decimal, printed: str) -> str:
    """A signed figure in words: "a decrease of 4.83%"."""
    size = printed.lstrip("-")
    if not any(digit in size for digit in "123456789"):
        if abs(value) < NO_CHANGE:
            return "no change"
        size = less_than_a_unit(size)
    return f"{'a decrease' if value < 0 else 'an increase'} of {size}"


def less_than_a_unit(zero: str) -> str:
    """For what prints as 0.0%, and is not zero: "less than 0.1%"."""
    return f"less than {'1'.join(zero.rsplit('0', 1))}"


WHOLE = Format(0)
DOLLARS = Format(0, "dollars")
CENTS = Format(2, "dollars")
FOUR_PLACES = Format(4)
DATE = Format(0, "date")
YEAR = Format(0, "year")
