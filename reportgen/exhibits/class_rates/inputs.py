"""The tables and settings of the nineteen-step procedure."""

from functools import partial
from typing import Annotated

from pydantic import Field

from reportgen.exhibits import other_states
from reportgen.exhibits.manual_rates.rules import CLASS_CODE, CURRENT_COLUMNS, RateSettings
from reportgen.reading.headers.columns import PER_CAPITA, Column, TableSpec
from reportgen.reading.settings.sections import (
    Date,
    DateOrLink,
    Factor,
    LossLimit,
    Number,
    Ratio,
    Settings,
    SmallChange,
    setting,
)
from reportgen.reading.values import units
from reportgen.reading.values.entry import Entry
from reportgen.reading.values.units import Unit

INJURY_TYPES = {
    "serious": ("death", "permanent_total", "major"),
    "non_serious": ("minor", "temporary"),
    "medical_only": ("medical_only",),
}
CATEGORIES = tuple(INJURY_TYPES)
INJURIES = tuple(injury for injuries in INJURY_TYPES.values() for injury in injuries)

POLICY_YEAR = Column("policy_year", "year", "The policy year.")
LOSS_COLUMNS = (
    CLASS_CODE,
    Column("policy_year", "year", "The policy year.", within="payroll"),
    Column("injury_type", INJURIES, "The type of injury."),
    Column("indemnity", units.AMOUNT, "Incurred indemnity."),
    Column("medical", units.AMOUNT, "Incurred medical."),
    Column("disease", "yes or no", "Occupational disease. A blank is no.", True, may_be_blank=True),
)


def _by_category(unit: Unit, about: str, renewed: bool = False, cause: str = "") -> list[Column]:
    return [Column(category, unit, about, renewed=renewed, cause=cause) for category in CATEGORIES]


TABLES = (
    TableSpec(
        "classes",
        "One row a class. A new class needs the pure premiums of a like class.",
        (
            CLASS_CODE,
            Column(
                "description",
                "text",
                "The class's name.",
                optional=True,
                may_be_blank=True,
                cause="class names",
            ),
            Column(
                "industry_group",
                "industry group",
                "Each group is rated alone.",
                optional=True,
                cause="industry groups",
            ),
            Column(
                "basis",
                ("payroll", PER_CAPITA),
                "A blank is payroll. Per capita, the class's payroll counts persons.",
                optional=True,
                may_be_blank=True,
            ),
            *_by_category(
                units.PURE_PREMIUM,
                "Pure premium underlying the present rate.",
                cause="present pure premiums",
            ),
            *CURRENT_COLUMNS,
        ),
        key=("class_code",),
        cause="classes added or dropped",
    ),
    TableSpec(
        "payroll",
        "One row for each class and policy year.",
        (CLASS_CODE, POLICY_YEAR, Column("payroll", units.AMOUNT, "Payroll in dollars.")),
        key=("class_code", "policy_year"),
        cause="class experience",
        window="policy_year",
    ),
    TableSpec(
        "claims",
        "One row a claim. Give this table or losses.",
        (
            Column("claim_id", "code", "Different on every row."),
            Column(
                "accident_id",
                "code",
                "Shared by one accident's claims. A blank, dash or n/a shares with none.",
                may_be_blank=True,
                none=("-", "n/a", "na", "none", "null"),
            ),
            *LOSS_COLUMNS,
        ),
        key=("claim_id",),
        cause="class experience",
        optional=True,
        bulk=True,
        window="policy_year",
    ),
    TableSpec(
        "losses",
        "Losses already limited, and summed by class, year and injury type.",
        (*LOSS_COLUMNS, Column("claims", units.COUNT, "The number of claims.")),
        key=("class_code", "policy_year", "disease", "injury_type"),
        cause="class experience",
        optional=True,
        bulk=True,
        window="policy_year",
    ),
    TableSpec(
        "loss_factors",
        "One row a policy year. Without this table every factor is 1.",
        (POLICY_YEAR, *_by_category(units.FACTOR, "Development, trend and benefit level.", True)),
        key=("policy_year",),
        cause="loss factors",
        optional=True,
        window="policy_year",
    ),
    TableSpec(
        "credibility",
        "One row for each step of credibility.",
        (
            Column("credibility", units.SHARE, "The credibility."),
            *_by_category(units.AMOUNT, "The payroll that earns it."),
        ),
        key=("credibility",),
        cause="credibility",
    ),
    other_states.TABLE,
)

ByGroup = Annotated[Entry | dict[str, Entry], Number(units.FACTOR, "table")]
Years = Annotated[int, Field(ge=1, le=15)]
_limit = partial(setting, default=None, cause="loss limits", selection=True)


class OnLevel(Settings):
    """The factors of step 2, by category of loss."""

    serious: Factor = setting("For serious losses.")
    non_serious: Factor = setting("For non-serious losses.")
    medical_only: Factor = setting("For medical-only losses.")


class ClassRates(RateSettings):
    """The settings of the nineteen-step procedure."""

    experience_years: Years = setting(
        "Latest years of payroll and losses.", 5, cause="experience period", roll="keep"
    )
    balance_years: Years = setting(
        "Latest years of payroll in steps 11 to 17.", 3, cause="years in the balance", roll="keep"
    )
    valued: Date | None = setting(
        "When the claims were valued, for the page to say.",
        None,
        cause="class experience",
        roll="advance",
    )
    claim_limit: LossLimit | None = _limit("Most that one claim counts for. Needed with claims.")
    accident_limit: LossLimit | None = _limit(
        "Most that one accident counts for. Needed with claims."
    )
    on_level_factors: OnLevel | None = setting(
        "Factors for step 2, in place of the overall change.",
        None,
        cause="on-level factors",
        roll="blank",
        selection=True,
    )
    target_change: ByGroup | None = setting(
        "What rates balance to, by industry group. By default the overall change; with industry "
        "groups and an indication, its line (13).",
        None,
        cause="target change",
        roll="blank",
    )
    off_balance: ByGroup = setting(
        "The collectible premium ratio: one value, or a table by industry group.",
        cause="collectible premium",
        roll="blank",
    )
    permissible_loss_and_lae_ratio: Ratio = setting(
        "For loss and LAE.", cause="expenses", roll="blank"
    )
    benefit_change: SmallChange = setting("Step 13(e).", cause="benefit change", roll="blank")
    benefit_change_date: DateOrLink | None = setting(
        "When benefits change.", None, cause="benefit change", roll="advance"
    )
