"""The CPI-U page."""

from reportgen.exhibits.exhibit import Exhibit
from reportgen.exhibits.indication import fitting, trend
from reportgen.exhibits.indication.inputs import MONTHS, Indication
from reportgen.figures.formats import Format
from reportgen.figures.functions import average

_LEAST_USUAL = 0.2


def write(exhibit: Exhibit[Indication]) -> fitting.Fits:
    page = exhibit.page("cpi", "CPI for All Urban Consumers (CPI-U)", of=("cpi",))
    table, given = exhibit.tables["cpi"], exhibit.settings.cpi
    exhibit.warn_if_stale(table, "year")
    years = list(table.rows)
    monthly = page.line(
        "",
        "cpi_change",
        "CPI-U 12-Month Percent Change",
        {(year, month): row.entry(month) for year, row in table.rows.items() for month in MONTHS},
        Format(1),
        of=(),
    )
    rolling = page.column("", "cpi_rolling_change", "12-Month Rolling CPI-U", {}, Format(1), of=())
    index = page.column("", "cpi_index", "CPI-U Index", {}, Format(3), of=())
    for year in years:
        # December to November; the first year has no December before it.
        months = [monthly[max(year - 1, years[0]), "dec"], *(monthly[year, m] for m in MONTHS[:-1])]
        growth = 1 + page.add(rolling, year, average(months)) / 100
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
    for year, count in assumed.items():  # next year they will have been observed
        for month in MONTHS[-count:]:
            exhibit.lapsing.setdefault(("cpi", month), []).append(year)

    def check_unit() -> None:
        if 0 < max(abs(change.value) for change in monthly) < _LEAST_USUAL:
            cause = "every change is tiny. The unit is percent: write 2.6 or 2.6%, and not 0.026."
            exhibit.problems.warn(table.place, cause)

    exhibit.checks.append(check_unit)
    page.show(
        years=years,
        months=MONTHS,
        fits=shown,
        chosen=chosen,
        assumed=assumed,
        note=given.note,
        month_years=[year for year in years if year >= (given.months_from or 0)],
    )
    return fits
