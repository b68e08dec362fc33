"""The table and settings of an on-level exhibit."""

from typing import Annotated, Literal, Self

from pydantic import field_validator, model_validator

from reportgen.exhibits.identity import whole_number
from reportgen.reading.headers.columns import Column, TableSpec
from reportgen.reading.settings.sections import Date, Settings, Words, Year, setting
from reportgen.reading.values import units

KINDS = ("new and renewal", "in force")
_MOST_YEARS = 60
_METHOD = "on-level method"

CHANGES = TableSpec(
    "changes",
    "One row for each change of rates or benefits, in any order.",
    (
        Column("effective_date", "date", "When the change took effect."),
        Column("change", units.CHANGE, "Its size."),
        Column(
            "applies_to",
            KINDS,
            "Policies written from that date on, or every policy from that date on.",
        ),
    ),
    key=("effective_date", "applies_to"),
    cause="rate and benefit history",
    is_history=True,
)


class OnLevel(Settings):
    """The settings of an on-level exhibit."""

    basis: Literal["calendar year", "accident year", "policy year"] = setting(
        "What a year holds. A policy year begins in `filing.policy_year_start_month`.",
        cause=_METHOD,
        roll="keep",
    )
    years: list[Year] = setting(
        "The first year and the last.", [], cause="on-level years", roll="advance"
    )
    rows: Words = setting(
        "In place of `years`: a column of another exhibit, whose years it takes.", "", roll="keep"
    )
    year_end_month: Annotated[int | None, whole_number(12, "the month")] = setting(
        "The month that ends each year: with 6, the year 2025 ends with June 2025.",
        None,
        cause=_METHOD,
        roll="keep",
    )
    term_months: Annotated[int, whole_number(120, "the months")] = setting(
        "How long a policy runs.", 12, cause=_METHOD, roll="keep"
    )
    adjusts: Literal["premium", "losses"] = setting(
        "Whether the pages speak of rates or of benefits.", "premium", roll="keep"
    )
    own_change: Words = setting(
        "The id of this filing's own change. `roll` of an approved filing adds it to the history.",
        "",
        roll="keep",
    )
    level_date: Date | None = setting(
        "Changes after this date are pending, and not in the current level. Without it, none is.",
        None,
        cause=CHANGES.cause,
        roll="advance",
    )

    @field_validator("years")
    @classmethod
    def _first_and_last(cls, years: list[int]) -> list[int]:
        if len(years) != 2:
            raise ValueError("give the first year and the last, such as [2021, 2025].")
        first, last = years
        if first > last:
            raise ValueError(f"the first year comes after the last. Write [{last}, {first}].")
        if last - first >= _MOST_YEARS:
            raise ValueError(f"{first} to {last} is over {_MOST_YEARS} years. Check both years.")
        return years

    @model_validator(mode="after")
    def _years_once(self) -> Self:
        if bool(self.years) == bool(self.rows):
            raise ValueError('give either years, such as [2021, 2025], or rows = "premium.earned".')
        return self
