"""The trend pages: claim frequency, then indemnity and medical severity."""

from collections.abc import Sequence
from typing import NamedTuple

from reportgen.exhibits.exhibit import Exhibit
from reportgen.exhibits.indication import fitting, trend_period
from reportgen.exhibits.indication.fitting import Fits
from reportgen.exhibits.indication.inputs import Indication, Trend
from reportgen.exhibits.page import Page
from reportgen.figures.figure import Figure, Line
from reportgen.figures.formats import Format
from reportgen.figures.functions import average, round4


class Frequency(NamedTuple):
    """What the severity pages take from the frequency page."""

    normalized: Line
    period: Line
    factor: Line
    trend_date: Figure


class Trended(NamedTuple):
    actual: Line
    trended: Line


def write_frequency(exhibit: Exhibit[Indication], trend_years: Sequence[int]) -> Frequency:
    page = exhibit.page(
        "frequency", "Claim Frequency", lead="Determination of Trend", of=("frequency",)
    )
    experience, trend = exhibit.tables["experience"], exhibit.settings.frequency_trend
    years = list(experience.rows)
    claims = page.column(
        "claim_frequency", "Claim Frequency", values=experience, format=Format(2), of=()
    )
    relative = {year: claims[year] / claims[years[0]] for year in years}
    normalized = page.column("normalized_frequency", "Normalized Frequency", values=relative, of=())
    # Here x starts with the selected fit; on the severity pages, with the first year.
    starts = [
        fitting.years_fitted(trend, years, choice.series)[-choice.points]
        for choice in trend.selected
        if choice.points
    ]
    origin = min(starts, default=years[0])
    fits = fitting.write_fits(page, trend, normalized, years, origin)
    selected = fitting.select(exhibit, page, "frequency", fits)

    dates = trend_period.write_dates(exhibit, page)
    factors = dict.fromkeys(trend_years, selected.factor)
    annual = page.repeat("annual_factor", "Annual Trend Factor", number="1", values=factors)
    period = trend_period.write(exhibit, page, dates, trend_years)
    powers = {year: round4(annual[year] ** period[year]) for year in trend_years}
    factor = page.column(
        "frequency_trend_factor", "Frequency Trend Factor", number="3", values=powers, of=()
    )
    page.show(
        years=years,
        trend_years=trend_years,
        x_values={y: y - origin + 1 for y in years if y >= origin},
        dates=dates,
        selected=selected,
        **fitting.comparison(trend, fits),
    )
    return Frequency(normalized, period, factor, dates.trend_date)


def write_severity(
    exhibit: Exhibit[Indication], page: Page, part: str, frequency: Frequency, cpi: Fits | None
) -> Trended:
    experience = exhibit.tables["experience"]
    trend: Trend = getattr(exhibit.settings, f"{part}_trend")
    years, trend_years = list(experience.rows), list(frequency.period.cells)
    ratios = page.line(
        "loss_ratio", "Actual Loss Ratio", values=experience.entries(f"{part}_loss_ratio")
    )
    severities = {year: round4(ratios[year] / frequency.normalized[year]) for year in years}
    severity = page.line("severity", "Severity Loss Ratio", values=severities)
    fits = fitting.write_fits(page, trend, severity, years, years[0])
    if cpi and uses_cpi(trend):
        fits |= cpi
    selected = fitting.select(exhibit, page, part, fits)

    each = dict.fromkeys(trend_years, selected.factor)
    annual = page.repeat("annual_factor", "Annual Severity Trend Factor", number="1", values=each)
    period = page.repeat(
        "trend_period", frequency.period.label, number="2", values=frequency.period.cells
    )
    powers = {year: round4(annual[year] ** period[year]) for year in trend_years}
    severity_factor = page.column(
        "severity_trend_factor", "Severity Trend Factor", number="3", values=powers
    )
    frequency_factor = page.repeat(
        "frequency_trend_factor",
        "Frequency Trend Factor",
        number="4",
        values=frequency.factor.cells,
    )
    used = {year: ratios[year] for year in trend_years}
    actual = page.repeat("actual", "Actual Loss Ratio", number="5", values=used)
    products = {
        year: round4(severity_factor[year] * frequency_factor[year]) for year in trend_years
    }
    combined = page.column(
        "combined_trend_factor", "Combined Trend Factor", number="6", values=products
    )
    results = {year: round4(actual[year] * combined[year]) for year in trend_years}
    trended = page.column("trended_loss_ratio", "Trended Loss Ratio", number="7", values=results)
    page.add(trended, "average", average(trended))
    page.show(
        years=years,
        trend_years=trend_years,
        selected=selected,
        x_values={year: year - years[0] + 1 for year in years},
        **fitting.comparison(trend, fits),
    )
    return Trended(actual, trended)


def uses_cpi(trend: Trend) -> bool:
    return trend.compare_cpi or any(choice.series == "cpi" for choice in trend.selected)


def check_selections(exhibit: Exhibit[Indication]) -> None:
    """Every fit that is asked for must have the years that it needs."""
    experience, cpi = exhibit.tables["experience"], exhibit.tables.get("cpi")
    years, problems = list(experience.rows), exhibit.problems
    for name in ("frequency_trend", "indemnity_trend", "medical_trend"):
        trend: Trend = getattr(exhibit.settings, name)
        for year in sorted(set(trend.exclude) - set(years)):
            cause = f"{year} is not in {experience.place}."
            problems.warn(exhibit.place(name, "exclude"), cause, "fit_not_shown")
        if max(trend.fits, default=0) > len(years):
            cause = (
                f"{experience.place} has {len(years)} years, too few for {max(trend.fits)} points."
            )
            problems.error(exhibit.place(name, "fits"), cause)
        if uses_cpi(trend) and (cpi is None or name == "frequency_trend"):
            cause = "the CPI-U serves only a severity trend, and needs the table cpi.csv."
            problems.error(exhibit.place(name), cause)
            continue
        for at, choice in enumerate(trend.selected):
            place = exhibit.place(name, "selected", at)
            own = fitting.years_fitted(trend, years, choice.series)
            available = len(cpi.rows if cpi and choice.series == "cpi" else own)
            if (choice.points or 0) > available:
                problems.error(place, f"{available} years are too few for {choice.points} points.")
            if choice.series == "excluding" and not trend.exclude:
                problems.error(place, f"no year is excluded. List the years in {name}.exclude.")
            if len(trend.selected) > 1 and choice.weight is None:
                problems.error(place, "each part of a blend needs a weight.")
