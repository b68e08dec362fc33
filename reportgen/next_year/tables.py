"""Next year's tables, with their titles, notes and extra columns left as they were."""

import csv
import io
from copy import copy
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from reportgen.exhibits.exhibit import Exhibit
from reportgen.filing.filing import Filing
from reportgen.filing.inputs import table_name
from reportgen.next_year.links import Links
from reportgen.next_year.settings import CARRIED, PROPOSED
from reportgen.problems import Problems, listing
from reportgen.reading.cells import Link
from reportgen.reading.grids import Grid
from reportgen.reading.layout import Layout, find_layout
from reportgen.reading.shelf import Shelf
from reportgen.reading.table import Row, Table
from reportgen.reading.units import Unit

Edit = Decimal | int | None


@dataclass
class _Row:
    """A row of the old grid with some cells changed. A `fresh` one keeps only those in `kept`."""

    source: int
    edits: dict[int, Edit] = field(default_factory=dict)
    fresh: bool = False
    kept: tuple[int, ...] = ()


def roll_tables(filing: Filing, links: Links) -> tuple[dict[str, bytes], dict[str, str]]:
    """The files that change, and what in them is to be reviewed."""
    folder = filing.inputs.folder
    shelf = Shelf(folder, Problems())
    files: dict[str, bytes] = {}
    workbooks: dict[str, list[tuple[Grid, Layout, list[_Row]]]] = {}
    review: dict[str, str] = {}
    for entry in filing.inputs.listings:
        for table in filing.inputs.tables.get(entry.id, {}).values():
            grid = shelf.grid(table_name(entry, table.spec), table.spec)
            if grid is None or grid.place in review:
                continue
            exhibit, layout = filing.exhibits[entry.id], find_layout(grid, table.spec)
            rows = _plan(exhibit, table, grid, layout, links)
            review[grid.place] = _note(exhibit, table)
            review |= _not_positive(exhibit, table)
            if grid.sheet:
                workbooks.setdefault(grid.file, []).append((grid, layout, rows))
            else:
                files[grid.file] = _as_csv(grid, layout, rows, table.decimal_mark)
    files |= {file: _as_workbook(folder.files[file], sheets) for file, sheets in workbooks.items()}
    return files, {place: note for place, note in review.items() if note}


def _note(exhibit: Exhibit[Any], table: Table) -> str:
    spec = table.spec
    if proposed := [column for name, column in exhibit.carried_columns if name == spec.name]:
        return f"{listing(proposed)}: {PROPOSED[0].lower()}{PROPOSED[1:]}"
    if (
        all(column.renewed for column in spec.columns if isinstance(column.holds, Unit))
        and not spec.by_class
    ):
        return ""
    return "Earlier years are as last filed. Bring them up to date." if spec.window else CARRIED


def _not_positive(exhibit: Exhibit[Any], table: Table) -> dict[str, str]:
    """A note for each column that is handed a rate or pure premium of zero or less."""
    notes = {}
    for (name, column), values in exhibit.carried_columns.items():
        if name == table.spec.name and (
            keys := sorted(key for key, value in values.items() if value.evaluate() <= 0)
        ):
            notes[f"{table.place}, column {column}"] = (
                f"The last filing gives zero or less for {listing(keys, most=len(keys))}. "
                "Enter the right value."
            )
    return notes


def _live_columns(old: Row, years: list[Row], links: Links) -> list[str]:
    """Where a row's links will give the new year's own value. One that differs by year will not."""
    return [
        name
        for name, cell in old.cells.items()
        if isinstance(cell, Link)
        and all(other[name] == cell for other in years)
        and links.renews(cell, old.place(name))
    ]


def _plan(
    exhibit: Exhibit[Any], table: Table, grid: Grid, layout: Layout, links: Links
) -> list[_Row]:
    spec, at = table.spec, layout.columns
    # A total would no longer be true.
    rows = {row: _Row(row) for row in range(len(grid.cells)) if row not in layout.totals}
    added: dict[int, _Row] = {}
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
                added[old.number - 1] = _Row(
                    old.number - 1, {at[spec.window]: old[spec.window] + 1}, True, kept
                )
    if years:
        if spec.bulk:  # one blank row, so that the new year cannot be forgotten
            row = int(layout.rows[-1])
            added[row] = _Row(row, {at[spec.window]: years[-1] + 1}, True)
        if not spec.keeps_history:
            for number in table.frame.index[table.frame[spec.window] == years[0]]:
                del rows[number - 1]
    planned = (row for at in range(len(grid.cells)) for row in (rows.get(at), added.get(at)))
    return [row for row in planned if row]


def _years(table: Table, exhibit: Exhibit[Any]) -> list[int]:
    """Some year may have no claims, so their years are those of the table they are within."""
    column = next(column for column in table.spec.columns if column.name == table.spec.window)
    home = exhibit.tables[column.within] if column.within else table
    return home.distinct(column.name)


def _as_csv(grid: Grid, layout: Layout, rows: list[_Row], mark: str) -> bytes:
    out = io.StringIO()
    writer = csv.writer(out, delimiter=grid.delimiter, lineterminator="\n")
    width = max(at for at, title in enumerate(grid.cells[layout.header]) if title) + 1
    lines = []
    for row in rows:
        cells = [
            c if not row.fresh or at in row.kept else ""
            for at, c in enumerate(grid.cells[row.source])
        ]
        for at, value in row.edits.items():
            cells[at] = "" if value is None else f"{Decimal(value):f}".replace(".", mark)
        in_table = layout.header <= row.source <= layout.rows[-1]
        while len(cells) > (width if in_table else 0) and not cells[-1]:
            cells.pop()
        lines.append(cells)
    writer.writerows(lines)
    text = out.getvalue()
    return text.encode("utf-8" if text.isascii() else "utf-8-sig")


def _as_workbook(data: bytes, sheets: list[tuple[Grid, Layout, list[_Row]]]) -> bytes:
    """Formulas become their values, as the rows that they point to have moved."""
    import openpyxl

    macros = sheets[0][0].file.lower().endswith(".xlsm")
    book = openpyxl.load_workbook(io.BytesIO(data), data_only=True, keep_vba=macros)
    for grid, layout, rows in sheets:
        sheet = book[grid.sheet]
        for merged in list(sheet.merged_cells.ranges):
            if merged.max_row > layout.header:
                sheet.unmerge_cells(str(merged))
        old = [
            [(c.value, copy(c._style), copy(c.comment)) for c in row]
            for row in sheet.iter_rows(min_row=1, min_col=1)
        ]
        sheet.delete_rows(layout.header + 2, len(old))
        for number, row in enumerate(rows, 1):
            if row.source <= layout.header or row.source >= len(old):
                continue
            for at, (value, style, comment) in enumerate(old[row.source]):
                cell = sheet.cell(number, at + 1)
                cell._style, cell.comment = copy(style), None if row.fresh else comment
                cell.value = row.edits.get(at, value if not row.fresh or at in row.kept else None)
                if isinstance(cell.value, str):
                    cell.data_type = "s"  # text that begins with = stays text
    out = io.BytesIO()
    book.save(out)
    return out.getvalue()
