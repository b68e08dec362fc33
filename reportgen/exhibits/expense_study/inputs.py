"""The tables and settings of the expense study."""

from functools import partial
from typing import Annotated

from pydantic import Field

from reportgen.reading.headers.columns import Column, TableSpec
from reportgen.reading.settings.sections import (
    Amount,
    Count,
    DateOrLink,
    Factor,
    ProperShare,
    Settings,
    Share,
    Words,
    Year,
    setting,
)
from reportgen.reading.values import units

EXPENSES = {
    "commission": "Commission and Brokerage",
    "other_acquisition": "Other Acquisition",
    "general": "General Expense",
}


def _by_year(name: str, about: str, year: str, *columns: Column) -> TableSpec:
    first = Column(year, "year", f"The {year.replace('_', ' ')}.")
    return TableSpec(name, about, (first, *columns), (year,), "expenses", window=year)


TABLES = (
    _by_year(
        "premium",
        "For part I-A.",
        "calendar_year",
        Column("net_premium", units.POSITIVE_AMOUNT, "Line (1)."),
        Column("rate_level_multiplier", units.FACTOR, "Line (2)."),
        Column("deductible_adjustment", units.AMOUNT, "Line (4)."),
        Column("deductible_multiplier", units.FACTOR, "Line (5)."),
        Column("expense_constant_removal", units.SHARE, "Line (8)."),
    ),
    _by_year(
        "expenses",
        "For part I, in the years of premium.",
        "calendar_year",
        *(Column(name, units.AMOUNT, f"{label}.") for name, label in EXPENSES.items()),
    ),
    _by_year(
        "loss_adjustment",
        "For part III.",
        "calendar_year",
        Column("alae", units.AMOUNT, "Line (1a)."),
        Column("ulae", units.AMOUNT, "Line (1b)."),
        Column("alae_deductible_adjustment", units.SIGNED_AMOUNT, "Line (1d)."),
        Column("ulae_deductible_adjustment", units.SIGNED_AMOUNT, "Line (1e)."),
        Column("net_losses", units.POSITIVE_AMOUNT, "Line (2)."),
        Column("loss_deductible_adjustment", units.SIGNED_AMOUNT, "Line (3)."),
    ),
    TableSpec(
        "size_of_risk",
        "For parts IV-A and IV-B. One row a discount block.",
        (
            Column("premium_from", units.AMOUNT, "Where the block begins. The first begins at 0."),
            Column("risks", units.COUNT, "Risks whose premium ends in it.", renewed=True),
            Column("premium", units.AMOUNT, "The whole premium of those risks.", renewed=True),
            Column("discount", units.PROPER_SHARE, "The reduction on premium in the block."),
        ),
        key=("premium_from",),
        cause="expenses",
    ),
    _by_year(
        "uncollectible",
        "For part V.",
        "policy_year",
        Column("written_premium", units.POSITIVE_AMOUNT, "Gross written premium."),
        Column("uncollectible_premium", units.SIGNED_AMOUNT, "Premium not collected."),
    ),
)


_expense = partial(setting, cause="expenses")


class ConstantShares(Settings):
    """How the expense constant is shared among expenses."""

    general: Share = setting("General expense.")
    commission: Share = setting("Commission.")
    other_acquisition: Share = setting("Other acquisition.")


class ExpenseStudy(Settings):
    """The settings of the expense study."""

    companies: Words = setting("Whose expenses these are, in titles.", "", roll="keep")
    expense_source: Words = setting(
        "Where the data of parts I and III comes from.", "", roll="keep"
    )
    size_of_risk_source: Words = setting("Where part IV-A's data comes from.", "", roll="keep")
    manual_year: Year = _expense("The year of parts II and IV-A.", roll="advance")
    policies: Count = _expense("Part II, line (1).", roll="blank")
    expense_constant: Amount = _expense("Dollars a policy.")
    interstate_factor: Factor = _expense("Part II, line (3).", selection=True)
    net_premium: Amount = _expense("Part II, line (5).", roll="blank")
    net_current_level_factor: Factor = _expense("Part II, line (5a).", roll="blank")
    gross_premium: Amount = _expense("Part II, line (6).", roll="blank")
    gross_current_level_factor: Factor = _expense("Part II, line (6a).", roll="blank")
    constant_shares: ConstantShares = _expense(
        "How the expense constant is shared. The shares add to 1.", selection=True
    )
    discount_schedule: Words = setting("The discount table's name, in titles.", "", roll="keep")
    interstate_discount: ProperShare = _expense("In part IV-B.", selection=True)
    uncollectible_as_of: DateOrLink = _expense("The date of part V's data.", roll="advance")
    uncollectible_averages: list[Annotated[int, Field(ge=1)]] = _expense(
        "Latest years to average, beside all years.", [], roll="keep"
    )
    uncollectible_selected: ProperShare = _expense("In part V.", selection=True)
    uncollectible_market: Words = setting(
        "Whose premium part V shows, in its title.", "", roll="keep"
    )
    uncollectible_source: Words = setting("Whose data part V shows, in its footnote.", "")
