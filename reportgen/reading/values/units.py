"""What a number is a number of: how it may be written and which values make sense."""

from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Literal


@dataclass(frozen=True)
class Unit:
    """What a number measures, with the values that are possible and those that are usual."""

    name: str
    # What 2.6% means: 0.026 as a fraction, 2.6 as points.
    percent: Literal["fraction", "points", "refused"] = "refused"
    money: bool = False
    # Amounts add up, so a Total row is checked and the accounting dash is zero.
    amount: bool = False
    # An amount of money, and no rate: a source's scale multiplies it.
    scales: bool = False
    whole: bool = False
    above: int | None = None
    least: int | None = None
    below: int | None = None
    most: int | None = None
    usual: tuple[float, float] | None = None

    def impossible(self, value: Decimal) -> str:
        """Why the value cannot be right, or nothing."""
        if self.whole and value != value.to_integral_value():
            return f"{value:f} must be a whole number."
        if self.above is not None and value <= self.above:
            return f"{value:f} must be more than {self.above}."
        if self.least is not None and value < self.least:
            return f"{value:f} must be {self.least} or more."
        hint = f' For a percentage, write "{value:f}%".' if self.percent == "fraction" else ""
        if self.above == -1:  # 1.03 may be meant as a factor or as a percentage
            hint = ' A rise of 3% is 0.03 or "3%".'
        if self.below is not None and value >= self.below:
            return f"{value:f} must be less than {self.below}.{hint}"
        if self.most is not None and value > self.most:
            return f"{value:f} must be {self.most} or less.{hint}"
        return ""

    def implausible(self, value: Decimal) -> str:
        if self.usual and not self.usual[0] <= value <= self.usual[1]:
            low, high = self.usual
            return f"{value:f} is unusual here, where {low:,} to {high:,} is expected."
        return ""


NUMBER = Unit("number", percent="fraction", money=True)
SIGNED_AMOUNT = Unit("dollars", money=True, amount=True, scales=True)
AMOUNT = replace(SIGNED_AMOUNT, name="dollars, 0 or more", least=0)
POSITIVE_AMOUNT = replace(SIGNED_AMOUNT, name="dollars, above 0", above=0)
COUNT = Unit("whole number", amount=True, whole=True, least=0)
WEIGHT = replace(AMOUNT, name="weight or premium", percent="fraction")
RATIO = Unit("ratio, above 0", percent="fraction", above=0, usual=(0.02, 3))
FACTOR = Unit("factor, above 0", percent="fraction", above=0, usual=(0.3, 10))
LEVEL_CHANGE = replace(FACTOR, usual=(0.5, 2))
SMALL_CHANGE = replace(FACTOR, usual=(0.8, 1.25))
LOSS_LIMIT = replace(POSITIVE_AMOUNT, usual=(10_000, 1_000_000_000))
SHARE = Unit("share, 0 to 1", percent="fraction", least=0, most=1)
TOLERANCE = replace(SHARE, usual=(0, 0.05))
PROPER_SHARE = Unit("share, 0 to below 1", percent="fraction", least=0, below=1)
CHANGE = Unit("change: 0.02 is +2%", percent="fraction", above=-1, below=1, usual=(-0.25, 0.25))
PERCENT_CHANGE = Unit("percent: 2.6 is +2.6%", percent="points", above=-100)
FREQUENCY = Unit("claims per unit, above 0", above=0)
PURE_PREMIUM = Unit("per $100 of payroll, 0 or more", money=True, least=0, usual=(0, 300))
RATE = Unit("per $100 of payroll, above 0", money=True, above=0, usual=(0.001, 300))
