"""Strikes out, in a redline, the figure that stood where a table now has a blank or a word."""

from collections.abc import Iterator, Sequence

from markupsafe import escape

from reportgen.figures.figure import Line
from reportgen.keys import written
from reportgen.render.figure_writer import BAR, FigureWriter, with_minus_sign
from reportgen.render.tables.columns import PrintedCell, PrintedRow


def strike_blanked(body: Sequence[PrintedRow], writer: FigureWriter) -> None:
    """Puts old values in blank cells, whose ids come from their column's line and row's key."""
    assert writer.old is not None
    lines: dict[int, set[Line]] = {}
    for row in body:
        for at, cell in _placed(row):
            if cell.figure:
                lines.setdefault(at, set()).add(cell.figure.line)
    columns = {at: line for at, (line, *others) in lines.items() if not others}
    for row in body:
        blanks = [(columns[at], c) for at, c in _placed(row) if at in columns and not c.figure]
        keys = {cell.figure.key for cell in row.cells if cell.figure} if blanks else set()
        for line, cell in blanks if len(keys) == 1 else ():
            id = written(line.id, next(iter(keys)))
            if id in writer.old and "<" not in cell.html and all(f.id != id for f in line):
                old = with_minus_sign(writer.old[id][1])
                word = cell.html and f" <ins>{cell.html}</ins>"
                cell.text = f"{old} {cell.text}".strip()
                cell.html = f"{BAR}<del>{escape(old)}</del>{word}"
                writer.changed = True


def _placed(row: PrintedRow) -> Iterator[tuple[int, PrintedCell]]:
    at = 0
    for cell in row.cells:
        if cell.span == 1:
            yield at, cell
        at += cell.span
