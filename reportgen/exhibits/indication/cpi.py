"""The CPI-U page."""

from reportgen.dates import MONTH_NAMES
from reportgen.exhibits.exhibit import Exhibit
from reportgen.exhibits.indication import cpi_checks, fitting, trend
from reportgen.exhibits.indication.inputs import MONTHS, Indication
from reportgen.figures.formats import Format
from reportgen.figures.functions import average


def write(exhibit: Exhibit[Indication]) -> fitting.Fits:
    page = exhibit.page("cpi", "CPI for All Urban Consumers (CPI-U)", of=("cpi",))
    table, given = exhibit.tables["cpi"], exhibit.settings.cpi
    exhibit.warn_if_stale(table, "year")
    cpi_checks.require_months(exhibit)
    years = list(table.rows)
    if len(years) < 2:
        exhibit.problems.error(table.place, "a fit needs two years or more. Add the earlier years.")
    exhibit.stop_if_wrong()
    every = [(year, month) for year in years for month in MONTHS]
    published = [(year, month) for year, month in every if table.rows[year][month] is not None]
    monthly = page.line(
        "cpi_change",
        "CPI-U 12-Month Percent Change",
        values={(year, month): table.rows[year].entry(month) for year, month in published},
        format=Format(1),
        of=(),
    )
    monthly.shown_rounded = True  # cpi_checks warns, of the months that print
    rolling = page.column("cpi_rolling_change", "12-Month Rolling CPI-U", format=Format(1), of=())
    index = page.column("cpi_index", "CPI-U Index", format=Format(3), of=())
    # December to November; the first year has no December before it.
    averaged = {y: [(max(y - 1, years[0]), "dec"), *((y, m) for m in MONTHS[:-1])] for y in years}
    for year in years:
        changes = (monthly[month] for month in averaged[year] if month in monthly)
        growth = 1 + page.add(rolling, year, average(changes)) / 100
        page.add(index, year, index[year - 1] * growth if year > years[0] else growth)

    trends = [exhibit.settings.indemnity_trend, exhibit.settings.medical_trend]
    trends = list(filter(trend.uses_cpi, trends))
    compared = {n for t in trends for n in fitting.points_shown(t) if n <= len(years)}
    listed = [(years[-1] - n + 1, years[-1]) for n in given.fits]
    listed += [(first, last) for first, last in given.periods]
    for first, last in listed:
        if not years[0] <= first < last <= years[-1]:
            cause = (
                f"{table.place} runs from {years[0]} to {years[-1]}, so {first}–{last} has no fit."
            )
            exhibit.problems.error(exhibit.place("cpi"), cause)
    exhibit.stop_if_wrong()
    periods = sorted({*listed, *((years[-n], years[-1]) for n in compared)}) or [
        (years[0], years[-1])
    ]

    fits: fitting.Fits = {}
    shown = []
    for first, last in periods:
        span = range(first, last + 1)
        key = f"{len(span)}_points" if last == years[-1] else f"{first}_to_{last}"
        name = f"CPI-U {len(span)} Point Exponential Regression"
        shown.append(fitting.write_fit(page, (key,), name, index, span, years[0]))
        if last == years[-1]:
            fits["cpi", len(span)] = shown[-1]
    chosen = [
        fits["cpi", c.points] for t in trends for c in t.selected if c.series == "cpi" and c.points
    ]
    since = given.assumed_from
    # How many of each year's last months are assumed.
    assumed = {
        y: 13 - since.month if y == since.year else 12 for y in years if since and y >= since.year
    }
    assumed_months = [(y, m) for y, m in published if y in assumed and m in MONTHS[-assumed[y] :]]
    for year, month in assumed_months:  # next year they will have been observed
        exhibit.lapsing.setdefault(("cpi", month), []).append(year)
    month_years = [year for year in years if year >= (given.months_from or 0)]
    if not cpi_checks.refuse_index_levels(exhibit):
        exhibit.checks.append(
            lambda: cpi_checks.check(exhibit, monthly, assumed_months, month_years)
        )
    page.show(
        years=years,
        months=MONTHS,
        fits=shown,
        chosen=chosen,
        assumed=assumed,
        note=given.note,
        month_years=month_years,
        first_assumed=_in_words(*assumed_months[0]) if assumed_months else "",
        years_on_assumed=[year for year in years if set(averaged[year]) & set(assumed_months)],
        unpublished=[_in_words(*month) for month in every if month not in monthly],
    )
    return fits


def _in_words(year: int, month: str) -> str:
    return f"{MONTH_NAMES[MONTHS.index(month)].capitalize()} {year}"
