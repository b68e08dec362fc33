"""Which neighbouring cells of a row can be one box, with one line of text, and print alike."""

from collections.abc import Iterator
from itertools import groupby

from reportgen.render.tables.columns import (
    BOLD_ROWS,
    GUTTER,
    HEAD_GUTTER,
    PrintedCell,
    PrintedColumn,
    PrintedRow,
    TableLayout,
)
from reportgen.render.typeface import is_measurable, width

# The classes of rows that the stylesheet sets upright, and no wider than they are measured.
_UPRIGHT = {*BOLD_ROWS, "apart", "group", "numbers", "ruled", "tight", "top"}


def stretches(row: PrintedRow, layout: TableLayout) -> Iterator[list[PrintedCell]]:
    """The row's cells in order, with those that can share a box together."""
    styles = set(row.style.split())
    if row.link or not styles <= _UPRIGHT or row.bold == styles.isdisjoint(BOLD_ROWS):
        yield from ([cell] for cell in row.cells)
        return
    plain, hanging, at = [], [], 0
    for cell in row.cells:
        columns = layout.columns[at : at + cell.span]
        plain.append(_is_one_plain_line(cell, columns, row))
        hanging.append(bool(cell.text) and columns[0].left and not (cell.number or row.head))
        at += cell.span
    # A label hangs from the top and the rest stand at the foot, which differ once a cell wraps.
    level = "top" in styles or all(plain)
    joins = (
        is_plain and (level or not hangs) for is_plain, hangs in zip(plain, hanging, strict=True)
    )
    for joined, own in groupby(zip(joins, row.cells, strict=True), lambda pair: pair[0]):
        cells = [cell for _, cell in own]
        yield from [cells] if joined else ([cell] for cell in cells)


def _is_one_plain_line(cell: PrintedCell, columns: list[PrintedColumn], row: PrintedRow) -> bool:
    if cell.old is not None or not is_measurable(cell.text):
        return False
    if cell.number:
        return not cell.style and cell.span == 1
    if cell.style not in ("", "left" * columns[0].left) or "<" in cell.html or "\x01" in cell.html:
        return False
    if not cell.text:
        return not cell.html
    spanner = row.head and cell.span > 1 and not columns[0].left
    room = sum(column.width for column in columns) - (HEAD_GUTTER if row.head else GUTTER)
    # Outside a run, spaces at an end or side by side collapse.
    return not spanner and "" not in cell.text.split(" ") and width(cell.text, row.bold) <= room
