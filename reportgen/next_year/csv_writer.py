"""Writes a plan as delimited text."""

import csv
import io
from dataclasses import replace
from datetime import date
from decimal import Decimal

from reportgen.next_year.plan import Edit, Plan, PlannedRow
from reportgen.reading.folder.encodings import as_utf8, encoded_like
from reportgen.reading.tables.table import Table
from reportgen.scenarios.what_if import in_style_of


def write_csv(plan: Plan) -> bytes:
    text = _table(plan)
    return text.encode("utf-8" if text.isascii() else "utf-8-sig")


def write_like(plan: Plan, old: bytes) -> bytes:
    """In the old file's encoding and line ends, by which Excel knows its kinds of text file."""
    was = as_utf8(old, plan.grid.file).decode()
    text = _table(plan).replace("\n", "\r\n" if "\r\n" in was else "\n")
    return encoded_like(text, old, plan.grid.file) or write_csv(plan)


def without_workbook(plan: Plan, table: Table) -> Plan:
    """Spells out what only a workbook can say: merged cells, and dates that count from 1904."""
    cells = plan.grid.cells.copy()
    data = set(plan.layout.rows.tolist())
    for rows, across in plan.grid.merged:
        if rows[0] in data and across[0] < cells.shape[1]:
            covered = sorted(data.intersection(rows))
            cells[covered, across.start : across.stop] = cells[rows[0], across[0]]
    for name in table.columns_of("date") if plan.grid.from_1904 else ():
        for number, day in zip(table.frame.index, table.frame[name], strict=True):
            if isinstance(day, date):
                cells[number - 1, plan.layout.columns[name]] = day.isoformat()
    delimiter = "," if plan.decimal_mark == "." else ";"
    return replace(plan, grid=replace(plan.grid, cells=cells, delimiter=delimiter))


def _table(plan: Plan) -> str:
    grid, layout = plan.grid, plan.layout
    lines = [_cells(plan, row) for row in plan.rows]
    in_table = [layout.header <= row.source <= layout.rows[-1] for row in plan.rows]
    width = max(len(line) for line, inside in zip(lines, in_table, strict=True) if inside)
    if grid.sheet:  # a sheet may have cells under no header, which a CSV file may not
        header = lines[layout.heading.rows[-1]]
        headed = max(at for at, title in enumerate(layout.heading.titles) if title) + 1
        header += [f"unnamed {at + 1}" if at >= headed else "" for at in range(len(header), width)]
    for line, inside in zip(lines, in_table, strict=True):
        if inside:
            line += [""] * (width - len(line))
    out = io.StringIO()
    csv.writer(out, delimiter=grid.delimiter, lineterminator="\n").writerows(lines)
    return out.getvalue()


def _cells(plan: Plan, row: PlannedRow) -> list[str]:
    """Up to the last that is filled."""
    old = plan.grid.cells[row.source]
    cells = [cell if not row.fresh or at in row.kept else "" for at, cell in enumerate(old)]
    for at, value in row.edits.items():
        cells += [""] * (at + 1 - len(cells))
        cells[at] = _text(value, "".join(old[at : at + 1]), plan.decimal_mark)
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _text(value: Edit, old: str, decimal_mark: str) -> str:
    """A percentage stays one."""
    if value is None or isinstance(value, str):
        return value or ""
    text = f"{Decimal(value):f}"
    return (in_style_of(old, text) if "%" in old else text).replace(".", decimal_mark)
