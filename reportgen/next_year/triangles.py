"""Next year's triangle: all of its history, and a blank new diagonal."""

import re
from datetime import timedelta
from typing import Any

from reportgen.exhibits.exhibit import Exhibit
from reportgen.next_year.links import Links
from reportgen.next_year.plan import Edit, Plan, PlannedRow, make_plan, rows_to_keep
from reportgen.reading.grids import Grid
from reportgen.reading.tables.layout import Layout
from reportgen.reading.tables.table import Table
from reportgen.reading.triangles.triangle import Triangle, month_end, valued
from reportgen.reading.values.cells import Link, tidy


def triangle_in(exhibit: Exhibit[Any], table: Table) -> Triangle:
    return Triangle(table, exhibit.settings.calendar(exhibit.filing))


def plan_triangle(triangle: Triangle, grid: Grid, links: Links) -> Plan:
    table, layout = triangle.table, triangle.table.layout
    rows = rows_to_keep(table, grid)
    for old, place, row, column in triangle.cells.values():
        if row and isinstance(old, Link) and (value := links.value_to_keep(old, place)) is not None:
            rows[row.number - 1].edits[layout.columns[column]] = value
    listed = table.frame[triangle.year_column].tolist()
    newest_first = not triangle.is_long and listed[0] == max(listed) != listed[-1]
    model = int(layout.rows[0 if newest_first else -1])
    if triangle.is_long:
        added = _long_rows(triangle, layout)
    else:
        at = layout.columns[triangle.year_column]
        added = [{at: _as_year(triangle, year)} for year in _new_years(triangle)]
        _head_new_ages(triangle, grid, layout, rows)
    fresh = [PlannedRow(model, edits, True) for edits in (added[::-1] if newest_first else added)]
    return make_plan(table, grid, rows.values(), fresh, newest_first)


def triangle_note(triangle: Triangle) -> str:
    note = "Earlier diagonals are as last filed. Bring them up to date."
    if ages := _new_ages(triangle):
        last = triangle.ages[-1]
        note += f" It now runs to {ages[-1]} months and not {last}, so review the tail."
    if triangle.of_links:
        note += f" {_new_years(triangle).stop - 1} has no link ratio yet."
    return note


def _new_years(triangle: Triangle) -> range:
    """The years to add, even one with no link ratio yet, as the last row dates the diagonal."""
    return range(triangle.years[-1] + 1, (triangle.diagonal - triangle.ages[0]) // 12 + 2)


def _new_ages(triangle: Triangle) -> range:
    """The ages to add: none if the oldest year has passed the last age without being followed."""
    oldest, last = triangle.diagonal - 12 * triangle.years[0], triangle.ages[-1]
    return range(last + triangle.step, oldest + 13 if oldest <= last else 0, triangle.step)


def _head_new_ages(
    triangle: Triangle, grid: Grid, layout: Layout, rows: dict[int, PlannedRow]
) -> None:
    """Each is headed as the last age is, and follows any other columns that stand beside it."""
    table, name = triangle.table, triangle.table.spec.columns[-1].name
    last, at = table.head(name), layout.columns[name]
    header = next(row for row in layout.heading.rows if last in tidy(grid.cells[row, at]))
    used = (grid.cells[layout.heading.rows[0] : layout.rows[-1] + 1] != "").any(axis=0)
    heads: list[Edit] = [_months_on(last, age - triangle.ages[-1]) for age in _new_ages(triangle)]
    if triangle.counts_in == "lag":
        heads = [_months_on(last, (age - triangle.ages[-1]) // 12) for age in _new_ages(triangle)]
    elif triangle.counts_in != "age":
        later = range(triangle.diagonal + triangle.step, triangle.diagonal + 13, triangle.step)
        heads = [_as_age(triangle, 0, months) for months in later]
    for column, head in enumerate(heads, int(used.nonzero()[0][-1]) + 1):
        rows[header].edits[column] = head


def _months_on(header: str, months: int) -> str:
    return re.sub(r"(\d+)(?:[.,]0+)?", lambda age: str(int(age[1]) + months), header)


def _long_rows(triangle: Triangle, layout: Layout) -> list[dict[int, Edit]]:
    year_at, when_at = (layout.columns[name] for name in triangle.table.spec.key)
    return [
        {year_at: _as_year(triangle, year), when_at: _as_age(triangle, year, age)}
        for year in (*triangle.years, *_new_years(triangle))
        for age in (*triangle.ages, *_new_ages(triangle))
        if 0 < valued(year, age) - triangle.diagonal <= 12 and (year, age) not in triangle.slots
    ]


def _as_year(triangle: Triangle, year: int) -> Edit:
    """As the table writes its years."""
    if triangle.table.spec.columns[0].holds == "year":
        return year
    return (month_end(12 * year + triangle.months_late) + timedelta(days=1)).isoformat()


def _as_age(triangle: Triangle, year: int, age: int) -> Edit:
    """As the table writes its ages."""
    if triangle.counts_in == "valuation_date":
        return month_end(valued(year, age) + triangle.months_late).isoformat()
    return {"lag": age // 12, "valuation_year": year + age // 12 - 1}.get(triangle.counts_in, age)
