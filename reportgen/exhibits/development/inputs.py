"""The settings of a development exhibit."""

import re
from collections.abc import Callable
from datetime import date, timedelta
from typing import Annotated, Any, Literal, NamedTuple

from pydantic import AfterValidator, PlainValidator, WrapValidator

from reportgen.exhibits.identity import Identity, whole_number
from reportgen.problems import listing
from reportgen.reading.settings.sections import (
    Date,
    LossLimit,
    Number,
    Settings,
    Words,
    Year,
    setting,
)
from reportgen.reading.triangles.columns import TRIANGLE
from reportgen.reading.triangles.triangle import Calendar
from reportgen.reading.values.entry import Entry
from reportgen.reading.values.units import Unit

METHODS = ("simple", "volume", "medial", "geometric")
_SELECTIONS = "development selections"
_FACTOR = Unit("factor, above 0", above=0, usual=(0.5, 20))
_TAIL = Unit("factor, above 0", above=0, usual=(0.8, 3))


class Average(NamedTuple):
    """A kind of average of link ratios, such as "volume 3"."""

    method: str
    # How many of the latest years it takes. None is all.
    years: int | None

    @property
    def name(self) -> str:
        return f"{self.method} {self.years or 'all'}"

    @property
    def label(self) -> str:
        return f"{self.method.title()}, {f'Latest {self.years}' if self.years else 'All Years'}"

    @property
    def words(self) -> str:
        method = "volume-weighted" if self.method == "volume" else self.method
        span = {None: "all years", 1: "the latest year"}.get(self.years)
        return f"the {method} average of {span or f'the latest {self.years} years'}"


def as_average(name: str) -> Average:
    method, years = name.split()
    return Average(method, None if years == "all" else int(years))


def _average(raw: object) -> str:
    name = " ".join(str(raw).lower().split())
    if not re.fullmatch(rf"({'|'.join(METHODS)}) (all|[1-9][0-9]{{0,2}})", name):
        raise ValueError(
            f'"{raw}" is not an average. Write {listing(METHODS, "or")}, and then a number of '
            'years or all: "volume 3".'
        )
    return name


def _whole(least: int, most: int, meaning: str) -> PlainValidator:
    def read(raw: object) -> int:
        if type(raw) is not int or not least <= raw <= most:
            raise ValueError(f"give {meaning} as a whole number from {least} to {most:,}.")
        return raw

    return PlainValidator(read)


def _month_end(day: date) -> date:
    if (day + timedelta(days=1)).day != 1:
        raise ValueError(f"{day} is not the last day of a month. Ages are in whole months.")
    return day


AverageName = Annotated[str, PlainValidator(_average)]
Age = Annotated[int, _whole(1, 2400, "the age in months")]


class Curve(Settings):
    """The settings of a fitted tail."""

    curve: Literal["exponential decay", "inverse power"] = setting(
        "ln(factor − 1) is fitted against the link's first age in years, or its logarithm."
    )
    ages: list[Age] = setting("The first ages of the first and last links to fit: [48, 108].")
    last_age: Age = setting("The age in months at which development ends.")
    reason: Words = setting("Why. It prints with the tail and among the selections.", "")


class Exclusion(Settings):
    """A link ratio that is left out of every average."""

    year: Year = setting("The link's year.")
    age: Age = setting("The link's first age in months.")
    reason: Words = setting("Why. It prints under the table and among the selections.")


def _tail(raw: object, read_number: Callable[[object], Any]) -> Any:
    is_curve = isinstance(raw, dict) and raw.keys() - {"reason"} and "value" not in raw
    return Curve.model_validate(raw) if is_curve else read_number(raw)


class Development(Settings):
    """The settings of a development exhibit."""

    averages: list[AverageName] = setting(
        "The averages to print: simple, volume, medial or geometric, of the latest n years or "
        'all, as in "volume 3" or "medial all".',
        [],
        roll="keep",
        cause=_SELECTIONS,
    )
    selected: AverageName = setting(
        "The average that is selected at each age without a selection.", "", cause=_SELECTIONS
    )
    reason: Words = setting("Why that average is selected.", "", cause=_SELECTIONS)
    selections: dict[str, Annotated[Entry, Number(_FACTOR)]] = setting(
        "Factors in place of that average, by the link's first age.", {}, cause=_SELECTIONS
    )
    excluded: list[Exclusion] = setting(
        "Link ratios to leave out of every average. They print struck through.",
        [],
        cause=_SELECTIONS,
    )
    tail: Annotated[Entry | Curve | None, Number(_TAIL), WrapValidator(_tail)] = setting(
        "The factor from the last age to ultimate, or a curve to fit. Without it there is no "
        "development after the last age, and a warning.",
        None,
        cause=_SELECTIONS,
    )
    decimals: Annotated[int, _whole(1, 6, "the decimals")] = setting(
        "Of every factor.", 3, roll="keep", cause=_SELECTIONS
    )
    incremental: bool = setting(
        "Each amount is that of its period alone.", False, roll="keep", cause=TRIANGLE.cause
    )
    amounts: Literal["dollars", "claims"] = setting(
        "What the triangle counts. In a loss run, claims are those whose amount is above zero.",
        "dollars",
        roll="keep",
        cause=TRIANGLE.cause,
    )
    limit: LossLimit | None = setting(
        "Limits each claim of a loss run. Of any other triangle, it only states the limit.",
        None,
        cause="excess loss limit",
    )
    valued: Annotated[Date, AfterValidator(_month_end)] | None = setting(
        "The last valuation, a month's end. What is later is left out. Transactions need it.",
        None,
        cause="new diagonal",
        roll="advance",
    )
    year_end_month: Annotated[int | None, whole_number(12, "the month")] = setting(
        "The month that ends each year: with 6, the year 2025 ends with June 2025.",
        None,
        cause="when the years end",
        roll="keep",
    )

    def calendar(self, filing: Identity) -> Calendar:
        return Calendar(filing.first_month, self.year_end_month, self.valued, self.incremental)
