"""Cells that can be read, but may not mean what they are read as."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

import pandas as pd

from reportgen.problems import Problems, in_rows, listing
from reportgen.reading.grids import Grid, Mark
from reportgen.reading.headers.columns import Column
from reportgen.reading.headers.header import find_column
from reportgen.reading.settings.source import Source
from reportgen.reading.sources.where import chosen_rows
from reportgen.reading.tables.column_reader import DATES
from reportgen.reading.tables.layout import Layout
from reportgen.reading.values.cells import squashed, tidy
from reportgen.reading.values.faults import cells_of
from reportgen.reading.values.units import Unit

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
    """Question the formats, dates and spellings in the `columns` that are read, by position."""
    choosing = {find_column(grid, layout.heading, head) for head in source.settings.where}
    _check_left_out(grid, layout, source, problems)
    for mark, rows in _marked_cells(grid, layout, source, columns, choosing).items():
        certain = mark != "manual"
        problems.question(cells_of(grid.place, rows), _CAUSES[mark], "manual_calculation", certain)
    if grid.delimiter != ";":  # there, a date that could be either is refused
        dated = {at for at, column in columns.items() if column.holds in DATES}
        _check_dates(grid, layout, dated | choosing, problems)


def _check_left_out(grid: Grid, layout: Layout, source: Source, problems: Problems) -> None:
    """Name the rows that `where` leaves out only for a stop, a space or the width of a letter."""
    for head, values in source.settings.where.items():
        words = [v for v in values if isinstance(v, str) and any(map(str.isalpha, v))]
        if not isinstance(values, list) or not words:
            continue
        texts = pd.unique(grid.cells[layout.body, find_column(grid, layout.heading, head)])
        loose = {squashed(word) for word in words}
        near = [tidy(t) for t in texts if squashed(unicodedata.normalize("NFKC", t)) in loose]
        if {text.casefold() for text in near} <= {word.casefold() for word in words}:
            continue
        where = {**source.settings.where, head: [*values, *near]}
        wider = replace(source, settings=source.settings.model_copy(update={"where": where}))
        rows = chosen_rows(grid, layout.heading, layout.body, wider).tolist()
        if lost := set(rows).difference(layout.rows.tolist(), layout.totals):
            problems.warn(
                in_rows(grid.place, [row + 1 for row in lost], head),
                f"this is left out, as it is not spelt quite as in [{source.place('where')}]. "
                "Correct it, or list both spellings there.",
                "nearly_chosen",
            )


def _marked_cells(
    grid: Grid, layout: Layout, source: Source, columns: Mapping[int, Column], choosing: set[int]
) -> dict[Mark, dict[str, list[int]]]:
    """The rows of the cells that a mark makes doubtful, by the mark and the column's head."""
    if not grid.marks:
        return {}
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
    return found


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
        place = grid.place.cell(column=layout.heading.titles[at])
        some = listing((date[0] for date in odd), most=4)
        cause = f"it has {some}, in the first days of January."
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
    """The dates whose day and month may have changed places."""
    for text in map(tidy, texts):
        if date := _MONTH_FIRST.match(text) or (grid.sheet and _STORED.match(text)):
            yield date
