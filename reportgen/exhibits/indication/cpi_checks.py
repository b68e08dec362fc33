"""Whether the table of the CPI-U holds what its page says: changes over twelve months."""

import re
from collections.abc import Collection
from decimal import Decimal
from statistics import fmean, median

from reportgen.exhibits.exhibit import Exhibit
from reportgen.exhibits.indication.inputs import MONTHS, Indication
from reportgen.exhibits.outliers import place_of
from reportgen.figures.arithmetic import in_full
from reportgen.figures.figure import Line
from reportgen.problems import listing, ranges
from reportgen.reading.tables.table import Table

Month = tuple[int, str]

_CURE = "Use the CPI-U's 12-month percent change."
_OTHER_SERIES = re.compile(
    r"\b(?!12\b)\d+[- ]month (percent|%) change|month net change|over[- ]the[- ]month"
    r"|month[- ](over|to|on)[- ]month|wage earners|\bCPI-W\b|\bC-CPI-U\b|\bchained\b",
    re.IGNORECASE,
)
# All in percent.
_LEAST_INDEX_LEVEL = 50
_LARGEST_FRACTION = 0.2
_LARGEST_MONTHLY_MEAN = 0.8
_USUAL = -10, 25
_LARGEST_JUMP = 4


def require_months(exhibit: Exhibit[Indication]) -> None:
    table = exhibit.tables["cpi"]
    missing = {year: [m for m in MONTHS if row[m] is None] for year, row in table.rows.items()}
    cells = [(table.rows[y], m) for y, months in missing.items() if months[1:] for m in months]
    if cells:
        cause = "only one month of a year may be marked as not published. Fill in the others."
        exhibit.problems.error(place_of(table, cells), cause)


def refuse_index_levels(exhibit: Exhibit[Indication]) -> bool:
    table = exhibit.tables["cpi"]
    levels = [
        str(year)
        for year, row in table.rows.items()
        if sum(isinstance(row[m], Decimal) and row[m] > _LEAST_INDEX_LEVEL for m in MONTHS) > 2
    ]
    if levels:
        years = listing(ranges(levels, list(map(str, table.rows))))
        cause = f"these are index levels, and not percent changes, for {years}. {_CURE}"
        exhibit.problems.untrue(table.place, cause)
    return bool(levels)


def check(
    exhibit: Exhibit[Indication], monthly: Line, assumed: Collection[Month], shown: Collection[int]
) -> None:
    """A wrong series makes every month odd, so only the first fault found is reported."""
    table, problems = exhibit.tables["cpi"], exhibit.problems
    months = [(year, month) for year in table.rows for month in MONTHS if (year, month) in monthly]
    changes = {month: float(monthly[month].value) for month in months}
    by_year = {year: [changes[m] for m in months if m[0] == year] for year in table.rows}
    if cause := _wrong_series(table, by_year):
        problems.warn(table.place, cause, "other_series")
        return

    def warn(found: list[Month], cause: str, kind: str) -> None:
        problems.warn(place_of(table, ((table.rows[y], month) for y, month in found)), cause, kind)

    if odd := _odd_months(changes):
        values = listing((in_full(monthly[month].value) for month in odd), most=4)
        warn(
            odd,
            f"unusual for a change over twelve months: {values}. Check the decimal point.",
            "unusual_value",
        )
    # The months that do not print can have any number of decimals.
    for month in months:
        figure = monthly[month]
        if month[0] in shown and figure.format.as_printed(figure.value) != figure.value:
            warn(
                [month],
                f"{in_full(figure.value)} is used in full but prints as {figure.text}.",
                "hidden_digits",
            )
            break
    effective = exhibit.filing.effective_date
    ahead = [
        (year, month)
        for year, month in months
        if (year, MONTHS.index(month) + 1) >= (effective.year, effective.month)
        and (year, month) not in assumed
    ]
    if ahead:
        problems.warn(
            exhibit.place("cpi", "assumed_from"),
            f"{table.place} gives {ahead[0][1].capitalize()} {ahead[0][0]} as observed, though the "
            "rates take effect before it is over. Set the first month that is assumed.",
            "month_not_over",
        )


def _wrong_series(table: Table, by_year: dict[int, list[float]]) -> str:
    if title := next(filter(_OTHER_SERIES.search, table.titles), ""):
        return f'the title "{title}" names another series. {_CURE}'
    sizes = [abs(change) for own in by_year.values() for change in own]
    if 0 < max(sizes) < _LARGEST_FRACTION:
        return "every change is tiny. The unit is percent: write 2.6 or 2.6%, and not 0.026."
    if all(abs(size - 1) < _LARGEST_FRACTION for size in sizes) and len(set(sizes)) > 1:
        return "every change is near 1. The unit is percent: write 2.6 or 2.6%, and not 1.026."
    if max(sizes) and max(abs(fmean(own)) for own in by_year.values()) < _LARGEST_MONTHLY_MEAN:
        return (
            f"no year averages as much as {_LARGEST_MONTHLY_MEAN}%, "
            f"so these look like changes over one month. {_CURE}"
        )
    return ""


def _odd_months(changes: dict[Month, float]) -> list[Month]:
    values = list(changes.values())
    return [
        month
        for at, (month, change) in enumerate(changes.items())
        if not _USUAL[0] <= change <= _USUAL[1]
        or abs(change - median(values[max(at - 2, 0) : at + 3])) > _LARGEST_JUMP
    ]
