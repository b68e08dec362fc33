"""The tables and selections behind the indication."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from reportgen.dates import MONTH_NAMES
from reportgen.reading.headers.columns import Column, TableSpec
from reportgen.reading.settings.sections import (
    Date,
    DateOrLink,
    Factor,
    LossLimit,
    Number,
    ProperShare,
    Ratio,
    RelativeChange,
    Settings,
    Share,
    SmallChange,
    Words,
    Year,
    setting,
)
from reportgen.reading.values import units
from reportgen.reading.values.entry import Entry

MONTHS = tuple(name[:3] for name in MONTH_NAMES)
_UNPUBLISHED = ("not published", "-", "-(x)")

TABLES = (
    TableSpec(
        "experience",
        "One row a policy year.",
        (
            Column("policy_year", "year", "The policy year."),
            Column("indemnity_loss_ratio", units.RATIO, "Indemnity loss and LAE ratio, limited."),
            Column("medical_loss_ratio", units.RATIO, "Medical loss and LAE ratio, limited."),
            Column("claim_frequency", units.FREQUENCY, "Claims per $1 million of expected losses."),
        ),
        key=("policy_year",),
        cause="experience",
        window="policy_year",
    ),
    TableSpec(
        "cpi",
        "One row a calendar year. Without this table the exhibit has no CPI-U page. "
        "One month a year may hold `not published`, or a dash, if it never was.",
        (
            Column("year", "year", "The calendar year."),
            *(
                Column(month, units.PERCENT_CHANGE, "Change over twelve months.", none=_UNPUBLISHED)
                for month in MONTHS
            ),
        ),
        key=("year",),
        cause="CPI-U",
        optional=True,
        window="year",
        keeps_history=True,
    ),
    TableSpec(
        "industry_groups",
        "One row an industry group.",
        (
            Column("industry_group", "industry group", "The group's name."),
            Column("current_collectible_premium_ratio", units.FACTOR, "Line (10)."),
            Column("proposed_collectible_premium_ratio", units.FACTOR, "Line (11).", renewed=True),
            Column(
                "premium_weight",
                units.WEIGHT,
                "Weight in the total of (17).",
                renewed=True,
                cause="premium weights",
            ),
        ),
        key=("industry_group",),
        cause="collectible premium",
    ),
)

Points = Annotated[int, Field(ge=2)]


class Choice(Settings):
    """One part of a trend's selection: a fit, or a judgmental value."""

    points: Points | None = setting("Select the fit to this many latest years.", None)
    series: Literal["all years", "excluding", "cpi"] = setting(
        'Which fit: to "all years", "excluding" the years in `exclude`, or to the "cpi".',
        "all years",
    )
    trend: RelativeChange | None = setting("In place of a fit, a judgmental annual change.", None)
    weight: Share | None = setting("Its weight, in a blend of several.", None)

    @model_validator(mode="after")
    def _fit_or_judgment(self) -> Self:
        if (self.points is None) == (self.trend is None):
            raise ValueError("give either points, for a fit, or trend, for a judgmental value.")
        if self.trend and "series" in self.model_fields_set:
            raise ValueError("a judgmental trend has no series. Remove one of the two.")
        return self


def _as_list(raw: Any) -> Any:
    if not isinstance(raw, dict | list):
        raise ValueError("write { points = 6 } for a fit, or { trend = 0.04 } for a judgment.")
    return [raw] if isinstance(raw, dict) else raw


class Trend(Settings):
    """The settings of one trend page: the fits that it shows, and its selection."""

    fits: list[Points] = setting("The number of points in each fit that is shown.", [])
    exclude: list[Year] = setting("Years left out of a second set of fits.", [])
    compare_cpi: bool = setting("Show the CPI-U fits beside a severity's own.", False)
    selected: Annotated[list[Choice], BeforeValidator(_as_list), Field(min_length=1)] = setting(
        "One choice, or a list of them with weights."
    )
    reason: Words = setting("Why. It prints under the selection.", "")


class Cpi(Settings):
    """The settings of the CPI-U page."""

    fits: list[Points] = setting("Fits to this many latest years.", [], roll="keep")
    periods: list[Annotated[list[Year], Field(min_length=2, max_length=2)]] = setting(
        "Further fits, each as [first year, last year].", [], roll="keep"
    )
    months_from: Year | None = setting("The first year whose months print.", None, roll="keep")
    assumed_from: Date | None = setting(
        "The first month that is assumed and not observed.", None, roll="advance"
    )
    note: Words = setting("A further footnote.", "")


class Indication(Settings):
    """The settings of the indication."""

    weights: Annotated[list[Entry] | dict[str, Entry], Number(units.SHARE, "list or table")] = (
        setting(
            "Weights of the latest policy years, oldest first; or a table by year.",
            cause="policy year weights",
        )
    )
    weights_reason: Words = setting("Why these weights.", "", cause="policy year weights")
    frequency_trend: Trend = setting("The claim frequency trend.", cause="trend selections")
    indemnity_trend: Trend = setting("The indemnity severity trend.", cause="trend selections")
    medical_trend: Trend = setting("The medical severity trend.", cause="trend selections")
    cpi: Cpi = setting("The CPI-U page.", Cpi.model_construct(), cause="CPI-U")
    r_squared: bool = setting("Give the R² of each fit that is selected.", False, roll="keep")
    excess_loss_factor: ProperShare = setting(
        "Line (3a).", cause="excess losses", roll="blank", selection=True
    )
    excess_loss_limit: LossLimit = setting(
        "The limit named in line (3a).", cause="excess losses", roll="blank"
    )
    excess_loss_basis: Words = setting("Words after that limit.", "", cause="excess losses")
    indemnity_share_of_excess: Share = setting(
        "Indemnity's share of line (3b).", cause="excess losses", selection=True
    )
    permissible_loss_and_lae_ratio: Ratio = setting(
        "Line (5): loss and LAE.", cause="expenses", roll="blank"
    )
    benefit_change: SmallChange = setting(
        "Line (7).", cause="benefit change", roll="blank", selection=True
    )
    benefit_change_date: DateOrLink = setting(
        "The date named in line (7).", cause="benefit change", roll="advance"
    )
    current_loss_cost_multiplier: Factor = setting("In line (9).", cause="loss cost multipliers")
    proposed_loss_cost_multiplier: Factor = setting(
        "In line (9).", cause="loss cost multipliers", roll="blank"
    )
    current_surcharge_offset: SmallChange = setting("Line (15).", cause="surcharge offset")
    proposed_surcharge_offset: SmallChange = setting(
        "Line (16).", cause="surcharge offset", roll="blank", selection=True
    )
