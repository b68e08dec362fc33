"""A measured table for a browser: one table, with heads for its rows and columns.

A cell holds its own text and nothing else, so that it copies into Excel. A number is put in its
place by padding, which classes name: "pad30" is thirty `STEP`s that centre it, and "tail10" is ten
more that line up its decimal point. To keep the page small, a cell has no end tag, as HTML allows.
"""

import re
from functools import lru_cache
from html import escape

from reportgen.render.figure_writer import BAR, PAGE_TOKEN, FigureWriter, with_drawn_minus
from reportgen.render.tables.columns import (
    PrintedCell,
    PrintedColumn,
    PrintedRow,
    TableLayout,
)
from reportgen.render.typeface import EM, width

STEP = EM // 20
# With more rows, a table's head stays in view.
_LONG = 25
# A wider column of words may be narrowed on a small screen, but not to less.
_WORDS = 11 * EM
_PAGE_ALONE = re.compile(f'(?:<a href="[^"]*">)?{PAGE_TOKEN.pattern}(?:</a>)?')


def as_html(layout: TableLayout, room: float, size: int, full: bool, writer: FigureWriter) -> str:
    long = layout.fits(room) and len(layout.rows) > _LONG
    if not layout.fits(room):  # it scrolls, so it need not be tight
        room = sum(column.wanted for column in layout.columns)
    layout.set_widths(room, full)
    widths = [column.width * size / EM for column in layout.columns]
    least = [f";min-width:{min(c.width, _WORDS) / EM:.3g}em" * c.left for c in layout.columns]
    columns = "".join(map('<col style="width:{:.4g}px{}">'.format, widths, least))
    pads = [round((column.width - column.block) / 2 / STEP) for column in layout.columns]
    head = "".join(_row(row, layout, pads, writer) for row in layout.rows if row.head)
    body = "".join(_row(row, layout, pads, writer) for row in layout.rows if not row.head)
    return (
        f'<div class="scrolls{" long" * long}">'
        f'<table class="figures" style="width:{sum(widths):.0f}px;font-size:{size}px">'
        f"{columns}<thead>{head or _unseen_head(layout)}</thead>"
        f"<tbody>{body}</tbody></table></div>"
    )


def _unseen_head(layout: TableLayout) -> str:
    """A head for a screen reader, where the printed table needs none."""
    names = ["Line", "Item"] if layout.stub == 2 else ["Item"] * layout.stub
    names += ["Value"] * (len(layout.columns) - layout.stub)
    cells = "".join(f'<th scope="col">{name}</th>' for name in names)
    return f'<tr class="unseen">{cells}</tr>'


def _row(row: PrintedRow, layout: TableLayout, pads: list[int], writer: FigureWriter) -> str:
    html, at, bold = [], 0, row.bold
    for cell in row.cells:
        column = layout.columns[at]
        if cell.number:
            tail = column.either_side(cell.text, bold)[1]
            short = column.tail - tail if tail or not column.amounts else 0
            style, content = f"pad{pads[at]}", _number(cell, column, bold)
            if steps := round(short / STEP):
                style += f" tail{steps}"
        elif cell.span > 1 and row.head and cell.text and not column.left:
            style, content = "spanner", cell.html
        else:
            style, content = "left" if column.left else "", cell.html
        if not cell.number and _PAGE_ALONE.fullmatch(content):
            style += " folio"
        if row.link and content:
            content = f'<a href="{row.link}">{content}</a>'
        tag, attributes = "td", ""
        if cell.text and (row.head or at < layout.stub or not (at or cell.number)):
            tag, attributes = "th", ' scope="col"' if row.head else ' scope="row"'
        elif row.head:
            style += " corner"
        if cell.style:
            style = f"{style} {escape(cell.style)}"
        if style and (content or row.head):
            attributes += f' class="{style.strip()}"'
        if cell.span > 1:
            attributes += f' colspan="{cell.span}"'
        if cell.figure:
            attributes += f' data-figure="{escape(cell.figure.id)}"'
            writer.placed.setdefault(cell.figure, 0)
        html.append(f"<{tag}{attributes}>{content}")
        at += cell.span
    if at < len(layout.columns):
        corner = ' class="corner"' * row.head
        html.append(f'<td{corner} colspan="{len(layout.columns) - at}"></td>')
    style = f' class="{escape(row.style)}"' if row.style else ""
    return f"<tr{style}>{''.join(html)}</tr>"


def _number(cell: PrintedCell, column: PrintedColumn, bold: bool) -> str:
    text = cell.text
    if cell.dollar:
        room = column.lead + column.dollar - column.before_point(text, bold) - width("$")
        # Excel reads -$5, so a negative amount keeps its dollar sign close.
        text = text.replace("−", "−$") if text.startswith("−") else _dollar(room) + text
    if "−" in text:
        text = with_drawn_minus(text)
    if cell.style == "struck":
        text = f"<s>{text}</s>"
    if cell.old is None:
        return text
    stacked = ' class="over"' * column.stacked
    old = f"<del{stacked}>{escape(cell.old)}</del> " if cell.old else ""
    return f"{BAR}{old}<ins>{text}</ins>"


@lru_cache(maxsize=1024)
def _dollar(room: int) -> str:
    return f'<span class="pad{max(0, round(room / STEP))}">$</span>'
