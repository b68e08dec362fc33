"""The years from each policy year's average accident date to that of the new rates.

Policies run for a year and are written evenly, so the average accident comes six months after the
middle of the time in which they are written.
"""

from collections.abc import Sequence
from typing import NamedTuple

from reportgen.exhibits.exhibit import Exhibit
from reportgen.exhibits.indication.inputs import Indication
from reportgen.exhibits.page import Page
from reportgen.figures.expression import Expr
from reportgen.figures.figure import Figure, Line
from reportgen.figures.formats import DATE, WHOLE
from reportgen.figures.function_table import years_between
from reportgen.figures.functions import call, first_of_month, months_after
from reportgen.problems import listing


class Dates(NamedTuple):
    """What a trend period is measured from and to."""

    start_month: Figure | int
    months_in_force: Figure | int
    trend_date: Figure


def write_dates(exhibit: Exhibit[Indication], page: Page) -> Dates:
    def given(name: str, label: str, value: int) -> Figure | int:
        """A setting that the filing leaves out is no input of it, and so no figure."""
        if name not in exhibit.filing.model_fields_set:
            return value
        entry = exhibit.count("filing", name)
        return page.figure(name, label, value=entry, format=WHOLE, of=())

    filing = exhibit.filing
    month = given("policy_year_start_month", "First Month of a Policy Year", filing.first_month)
    in_force = given(
        "months_in_force", "Months That the Rates Are in Force", filing.months_in_force
    )
    trend_date = page.figure(
        "trend_date",
        "Average Accident Date of the New Rates",
        value=_average_accident_date(exhibit.effective_date, in_force),
        format=DATE,
        of=(),
    )
    return Dates(month, in_force, trend_date)


def _average_accident_date(effective: Figure, in_force: Figure | int) -> Expr:
    if isinstance(in_force, int):
        return months_after(effective, 6 + in_force // 2)
    # Half of an odd number of months ends midway between two dates a month apart.
    early = months_after(effective, 6 + call("INT", in_force / 2))
    late = months_after(effective, 6 + call("INT", (in_force + 1) / 2))
    return call("INT", (early + late) / 2)


def write(exhibit: Exhibit[Indication], page: Page, dates: Dates, years: Sequence[int]) -> Line:
    end = dates.trend_date
    spans = {
        year: years_between(first_of_month(year + 1, dates.start_month), end) for year in years
    }
    period = page.column(
        "trend_period", ("Trend Period in Years to ", end), number="2", values=spans, of=()
    )

    def check_sign() -> None:
        if late := [year for year in years if period[year].value < 0]:
            home = exhibit.tables["experience"].home_of("policy_year")
            exhibit.problems.untrue(
                exhibit.effective_date.source,
                f"the trend period is negative for {listing(late)}: the average accident date of "
                f"the new rates, {end.text}, comes before that of the experience. Correct this "
                f"date, or the policy years in {home}.",
            )

    exhibit.checks.append(check_sign)
    return period
