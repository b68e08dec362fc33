"""Each year's average index, and the factor that brings the year to the current level."""

import re
from calendar import month_name
from collections.abc import Sequence
from decimal import Decimal
from itertools import pairwise

from reportgen.exhibits import rate_impact
from reportgen.exhibits.exhibit import Condition, Exhibit, ExhibitType, RateHistory, in_batches
from reportgen.exhibits.on_level.areas import ORIGIN, Area, areas_of, share_of_year
from reportgen.exhibits.on_level.changes import (
    Change,
    History,
    product,
    write_history,
    write_latest,
)
from reportgen.exhibits.on_level.inputs import CHANGES, KINDS, OnLevel
from reportgen.figures.expression import Expr, lift
from reportgen.figures.figure import Figure, Line
from reportgen.figures.formats import WHOLE, percent
from reportgen.figures.functions import call, least, round4, total, weighted_sum
from reportgen.keys import FigureId
from reportgen.problems import InputError

_YEARS_ACROSS = 5


def _years(exhibit: Exhibit[OnLevel]) -> range:
    settings = exhibit.settings
    if settings.years:
        return range(settings.years[0], settings.years[1] + 1)
    keys = exhibit.keys_of(settings.rows, "rows")
    if not all(re.fullmatch(r"(19|20)\d\d", key) for key in keys):
        cause = f"the rows of {settings.rows} are not years. Name a column by year."
        raise InputError.at(exhibit.place("rows"), cause)
    return range(int(min(keys)), int(max(keys)) + 1)


def _own_change(exhibit: Exhibit[OnLevel]) -> Figure | None:
    """The figure that the settings name, or else the impact on the filing's one book."""
    books = [f"{book.id}.rate_impact" for book in exhibit.others.of_type(rate_impact.TYPE)]
    id = exhibit.settings.own_change or (books[0] if len(books) == 1 else "")
    return exhibit.others.find(FigureId.parse(id)) if id else None


def _require_own_change(exhibit: Exhibit[OnLevel]) -> None:
    id, place = exhibit.settings.own_change, exhibit.place("own_change")
    if not (figure := _own_change(exhibit)):
        exhibit.problems.error(place, exhibit.others.not_found(id))
    elif figure.format.style not in ("percent", "points"):
        exhibit.problems.error(place, f"{id} is not a percentage change. Name one.")


def write(exhibit: Exhibit[OnLevel]) -> None:
    if exhibit.settings.adjusts == "premium":
        row, own = {"applies_to": KINDS[0]}, lambda: _own_change(exhibit)
        exhibit.history = RateHistory("changes", "effective_date", "change", row, own)
    if exhibit.settings.own_change:
        exhibit.checks.append(lambda: _require_own_change(exhibit))
    settings = exhibit.settings
    years = _years(exhibit)
    page = exhibit.page("factors", exhibit.title)
    history = write_history(exhibit, page)
    in_effect = [[c for c in changes if not c.pending] for changes in history.values()]
    index = product(changes[-1].cumulative for changes in in_effect if changes)
    current = page.figure("current_index", "Current Index", value=index)
    date_tests = write_latest(exhibit, page, history)
    average, shares = _exposure(exhibit, history, years)
    page.repeat("year_index", "Average Index", number="6", values=average)
    page.repeat("current", "Current Index", number="7", values=dict.fromkeys(years, current))
    label = "On-Level Factor" if settings.adjusts == "premium" else "Benefit Level Factor"
    factors = {year: round4(current / average[year]) for year in years}
    page.column("factor", label, number="8", values=factors)
    page.show(history=history, years=years)

    # A workbook has rows only for the areas that there were when it was built.
    tests = [
        *date_tests,
        *(call("<", a.date, b.date) for own in history.values() for a, b in pairwise(own)),
        *(call("<", call("ABS", shares[year, "total"] - 1), Decimal("1e-9")) for year in years),
    ]
    label, holds = f"Dates of {exhibit.title}", call("=", least(test * 1 for test in tests), 1)
    stale = "MOVED TOO FAR: the factors do not follow. Build again"
    exhibit.conditions.append(Condition(page.key, label, holds, "The factors follow them", stale))


def _exposure(
    exhibit: Exhibit[OnLevel], history: History, years: Sequence[int]
) -> tuple[dict[int, Figure], Line]:
    """The page of areas. Gives each year's average index, and the shares."""
    settings = exhibit.settings
    by_policy = settings.basis == "policy year"
    page = exhibit.page("exposure", "Exposure at Each Level")

    def count(section: str, name: str, label: str) -> Figure:
        return page.figure(name, label, value=exhibit.count(section, name), format=WHOLE)

    term = count(exhibit.id, "term_months", "Policy Term in Months")
    month: Expr | int = 1
    if settings.year_end_month:
        month = count(exhibit.id, "year_end_month", "Last Month of a Year") - 11
    elif by_policy and exhibit.filing.policy_year_start_month:
        month = count("filing", "policy_year_start_month", "First Month of a Policy Year")
    starts = page.column(
        "year_start",
        f"Start of the Year, in Months from 1/1/{ORIGIN}",
        values={year: (lift(year) - ORIGIN) * 12 + month - 1 for year in years},
        format=WHOLE,
    )
    times = [[change.months for change in history[kind]] for kind in KINDS]
    areas = {year: list(areas_of(starts[year], term, by_policy, *times)) for year in years}

    shares = page.column("share", "Share of Exposure", number="9", format=percent(2))
    indexes = page.column("index", "Index", number="10")
    averages = page.column("average_index", "Average Index")
    numbers: dict[tuple[int, int], int] = {}
    rows: dict[int, list[tuple[int, list[Change | None], Figure, Figure]]] = {}
    for year in years:
        for area in areas[year]:
            latest = _latest_changes(area, history)
            key = tuple(change.date.key[0] if change else "none" for change in latest)
            if key not in indexes:
                page.add(indexes, key, product(c.cumulative for c in latest if c))
            share = page.add(shares, (year, *key), share_of_year(area, term))
            number = numbers.setdefault(area.level, len(numbers) + 1)
            rows.setdefault(year, []).append((number, latest, share, indexes[key]))
        _, _, own_shares, own_indexes = zip(*rows[year], strict=True)
        page.add(shares, (year, "total"), total(own_shares))
        page.add(averages, year, weighted_sum(own_shares, own_indexes))
    page.show(
        history=history,
        year_end=month_name[settings.year_end_month or 0],
        rows=rows,
        areas=areas,
        numbers=numbers,
        strips=in_batches(years, _YEARS_ACROSS),
    )
    return {year: averages[year] for year in years}, shares


def _latest_changes(area: Area, history: History) -> list[Change | None]:
    """The last change of each kind that reaches an area."""
    return [history[kind][n - 1] if n else None for kind, n in zip(KINDS, area.level, strict=True)]


TYPE = ExhibitType("on_level", "On-Level Factors", OnLevel, (CHANGES,), write, shares_pages=True)
