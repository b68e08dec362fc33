"""Cells that can be read, but may not mean what they are read as."""

from collections.abc import Mapping

from reportgen.problems import Problems
from reportgen.reading.columns import Column
from reportgen.reading.faults import cells_named
from reportgen.reading.grids import Grid, Mark
from reportgen.reading.header import find_column
from reportgen.reading.layout import Layout
from reportgen.reading.sources.source import Source
from reportgen.reading.units import Unit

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


def check_marks(
    grid: Grid, layout: Layout, source: Source, columns: Mapping[int, Column], problems: Problems
) -> None:
    """Name the marked cells that bear on the table. `columns` are by their place in the grid."""
    if not grid.marks:
        return
    choosing = {find_column(grid, layout.heading, head, "") for head in source.settings.where}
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
