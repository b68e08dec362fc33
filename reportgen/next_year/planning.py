"""Decides which rows of a table are dropped, kept and added next year, and which cells change."""

from typing import Any

from reportgen.exhibits.exhibit import Exhibit
from reportgen.next_year.links import Links
from reportgen.next_year.plan import Edit, Plan, PlannedRow, make_plan, rows_to_keep
from reportgen.next_year.triangles import plan_triangle, triangle_in
from reportgen.reading.grids import Grid
from reportgen.reading.tables.table import Row, Table
from reportgen.reading.triangles.columns import is_triangle
from reportgen.reading.values.cells import Link


def _live_columns(old: Row, years: list[Row], links: Links) -> list[str]:
    """Where a row's links will give the new year's own value. One that differs by year will not."""
    return [
        name
        for name, cell in old.cells.items()
        if isinstance(cell, Link)
        and all(other[name] == cell for other in years)
        and links.renews(cell, old.place(name))
    ]


def plan_table(exhibit: Exhibit[Any], table: Table, grid: Grid, links: Links) -> Plan:
    if is_triangle(table.spec):
        return plan_triangle(triangle_in(exhibit, table), grid, links)
    spec, layout, at = table.spec, table.layout, table.layout.columns
    rows = rows_to_keep(table, grid)
    added: dict[int, PlannedRow] = {}
    years = _years(table, exhibit) if spec.window else []
    if not spec.bulk:
        subject = [name for name in spec.key if name != spec.window]
        alike: dict[tuple[Any, ...], list[Row]] = {}
        for old in table.rows.values():
            alike.setdefault(tuple(old[name] for name in subject), []).append(old)
        for key, old in table.rows.items():
            live = _live_columns(old, alike[tuple(old[name] for name in subject)], links)
            edits = rows[old.number - 1].edits
            for name in (c.name for c in spec.columns if c.renewed and c.name not in live):
                if name in at:
                    edits[at[name]] = None
            for name, cell in old.cells.items() if years else ():
                own = isinstance(cell, Link) and name not in live and at[name] not in edits
                if own and (value := links.value_to_keep(cell, old.place(name))) is not None:
                    edits[at[name]] = value
            for (name, column), values in exhibit.carried_columns.items():
                if name == spec.name and key in values:
                    edits[at[column]] = values[key].evaluate()
            for (name, column), keys in exhibit.lapsing.items():
                if name == spec.name and key in keys:
                    edits[at[column]] = None
            if years and old[spec.window] == years[-1]:
                kept = tuple(at[name] for name in (*spec.key, *live))
                year: dict[int, Edit] = {at[spec.window]: years[-1] + 1}
                added[old.number - 1] = PlannedRow(old.number - 1, year, True, kept)
    if years:
        if spec.bulk:  # one blank row, so that the new year cannot be forgotten
            row = int(layout.rows[-1])
            added[row] = PlannedRow(row, {at[spec.window]: years[-1] + 1}, True)
        if not spec.keeps_history:
            for number in table.frame.index[table.frame[spec.window] == years[0]]:
                del rows[number - 1]
    listed = table.frame[spec.window].tolist() if years else []
    newest_first = len(set(listed)) > 1 and listed[0] == years[-1] and listed[-1] != years[-1]
    return make_plan(table, grid, rows.values(), [added[n] for n in sorted(added)], newest_first)


def _years(table: Table, exhibit: Exhibit[Any]) -> list[int]:
    """Some year may have no claims, so their years are those of the table they are within."""
    column = next(column for column in table.spec.columns if column.name == table.spec.window)
    home = exhibit.tables[column.within] if column.within else table
    return home.distinct(column.name)
