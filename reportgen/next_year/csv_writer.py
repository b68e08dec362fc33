"""Writes a plan as delimited text."""

import csv
import io
from decimal import Decimal

from reportgen.next_year.plan import Edit, Plan, PlannedRow


def write_csv(plan: Plan) -> bytes:
    grid, layout = plan.grid, plan.layout
    lines = [_cells(plan, row) for row in plan.rows]
    in_table = [layout.header <= row.source <= layout.rows[-1] for row in plan.rows]
    header = lines[in_table.index(True)]
    width = max(len(line) for line, inside in zip(lines, in_table, strict=True) if inside)
    if grid.sheet:  # a sheet may have cells under no header, which a CSV file may not
        header += [f"unnamed {at + 1}" for at in range(len(header), width)]
    for line, inside in zip(lines, in_table, strict=True):
        if inside:
            line += [""] * (width - len(line))
    out = io.StringIO()
    csv.writer(out, delimiter=grid.delimiter, lineterminator="\n").writerows(lines)
    text = out.getvalue()
    return text.encode("utf-8" if text.isascii() else "utf-8-sig")


def _cells(plan: Plan, row: PlannedRow) -> list[str]:
    """Up to the last that is filled."""
    old = plan.grid.cells[row.source]
    cells = [cell if not row.fresh or at in row.kept else "" for at, cell in enumerate(old)]
    for at, value in row.edits.items():
        cells += [""] * (at + 1 - len(cells))
        cells[at] = _text(value, plan.decimal_mark)
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _text(value: Edit, decimal_mark: str) -> str:
    if value is None or isinstance(value, str):
        return value or ""
    return f"{Decimal(value):f}".replace(".", decimal_mark)
