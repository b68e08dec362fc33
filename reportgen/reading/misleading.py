"""Cells that can be read, but may not mean what they are read as."""

import re
from collections.abc import Iterable, Iterator, Mapping

from reportgen.problems import Problems, listing
from reportgen.reading.cells import tidy
from reportgen.reading.column_reader import DATES
from reportgen.reading.columns import Column
from reportgen.reading.faults import cells_named
from reportgen.reading.grids import Grid, Mark
from reportgen.reading.header import find_column
from reportgen.reading.layout import Layout
from reportgen.reading.sources.source import Source
from reportgen.reading.units import Unit

_MONTH_FIRST = re.compile(r"(?P<month>\d\d?)[-/](?P<day>\d\d?)[-/](?P<year>\d{4}|\d\d)\b")
_STORED = re.compile(r"(?P<year>\d{4})-(?P<month>\d\d)-(?P<day>\d\d)")
_ROWS_LOOKED_AT = 2_000
_RECALCULATE = "Open the workbook in Excel, recalculate with F9, and save it."
_CAUSES: dict[Mark, str] = {
    "percent sign": "the format adds a % sign to a number that is no percentage, so what shows as "
    "5% is held as 5. Give it Excel's Percentage format and type it again, or remove the format.",
    "scaled": "the format shows the number in thousands or millions, but it is held, and read, in "
    "full. Remove the format, and then see whether the number or a source's scale is right.",
    "unfinished": f"the workbook was saved before its formulas were calculated. {_RECALCULATE}",
    "manual": "the workbook is calculated only on request, so the results of its formulas may be "
    "old. Set its calculation to automatic, and save it.",
}


def check_cells(
    grid: Grid, layout: Layout, source: Source, columns: Mapping[int, Column], problems: Problems
) -> None:
    """`columns` are those that are read, by their place in the grid."""
    choosing = {find_column(grid, layout.heading, head, "") for head in source.settings.where}
    if grid.marks:
        _check_marks(grid, layout, source, columns, choosing, problems)
    if grid.delimiter != ";":  # there, a date that could be either is refused
        dated = {at for at, column in columns.items() if column.holds in DATES}
        _check_dates(grid, layout, dated | choosing, problems)


def _check_marks(
    grid: Grid,
    layout: Layout,
    source: Source,
    columns: Mapping[int, Column],
    choosing: set[int],
    problems: Problems,
) -> None:
    left_out = set(layout.body.tolist()).difference(layout.rows.tolist(), layout.totals)
    scaled = source.settings.scale not in (None, 1)
    found: dict[Mark, dict[str, list[int]]] = {}
    for row, at, mark in grid.marks:
        column = None if row in left_out else columns.get(at)
        if mark in ("unfinished", "manual"):
            counts = row >= layout.heading.rows[0] and (bool(column) or at in choosing)
        else:
            counts = row > layout.header and bool(column and _misleads(mark, column, scaled))
        if counts:
            found.setdefault(mark, {}).setdefault(layout.heading.titles[at], []).append(row + 1)
    for mark, rows in found.items():
        place = f"{grid.place}, {cells_named(rows)}"
        if mark == "manual":
            problems.warn(place, _CAUSES[mark], "manual_calculation")
        else:
            problems.untrue(place, _CAUSES[mark])


def _misleads(mark: Mark, column: Column, scaled: bool) -> bool:
    """2.6 shown as 2.6% is right among points, as is an amount in full that shows in thousands."""
    if not isinstance(unit := column.holds, Unit):
        return mark == "percent sign"
    if mark == "percent sign":
        return unit.percent != "points"
    return scaled if unit.scales else unit.usual is not None and not unit.amount


def _check_dates(grid: Grid, layout: Layout, columns: set[int], problems: Problems) -> None:
    """Name a column of early days in January that would be firsts of months with the day first."""
    rows = layout.body[:: len(layout.body) // _ROWS_LOOKED_AT + 1]
    dates = {at: list(_dates(grid, dict.fromkeys(grid.cells[rows, at]))) for at in sorted(columns)}
    if any(int(date["day"]) > 12 for own in dates.values() for date in own):
        return  # the file has shown that its month comes first
    for at, own in dates.items():
        odd = [date for date in own if int(date["month"]) == 1 < int(date["day"])]
        firsts = [date for date in own if int(date["day"]) == 1 < int(date["month"])]
        typed = [date for date in odd if date.re is _MONTH_FIRST]
        in_several_years = len({date["year"] for date in odd}) > 1
        if len(odd) <= len(firsts) or 2 * sum(int(date["month"]) == 1 for date in own) < len(own):
            continue
        place = f"{grid.place}, column {layout.heading.titles[at]}"
        cause = (
            f"it has {listing((date[0] for date in odd), most=4)}, in the first days of January."
        )
        cause += " They may be firsts of months, with the day first."
        cure = "Write each date as YYYY-MM-DD."
        if typed and in_several_years:
            problems.untrue(place, f"{cause} {cure}")
        elif typed and (own[1:] or len(typed[0]["day"]) == 2):  # one 1/5/2024 shows nothing
            problems.warn(place, f"{cause} {cure}", "day_first")
        elif in_several_years:
            cure = "Excel swaps the two when it opens such a file. Check them at their source."
            problems.warn(place, f"{cause} {cure}", "day_first")


def _dates(grid: Grid, texts: Iterable[str]) -> Iterator[re.Match[str]]:
    """Those whose day and month may have changed places."""
    for text in map(tidy, texts):
        if date := _MONTH_FIRST.match(text) or (grid.sheet and _STORED.match(text)):
            yield date
