"""A measured table as HTML: with a box for each cell, or with each row as one run of text.

WeasyPrint's cost is per box, so runs are several times as fast. Both forms put a number in
its place with measured spaces, so they print alike.
"""

from html import escape
from itertools import starmap, zip_longest

from reportgen.render.columns import GUTTER, HEAD_GUTTER, Cell, Column, Grid, Row
from reportgen.render.pen import BAR, PAGE_TOKEN, Pen
from reportgen.render.typeface import EM, gap, is_measurable, width, wrap

_LINES_TO_A_BOX = 5
_MOST_RUNS = 48  # a table of runs has no head to repeat, so it must fit on a page


def _pixels(length: float, size: int) -> str:
    return f"{length * size / EM:.2f}"


def _start(column: Column) -> float:
    """Where the column's numbers begin: centred, on a quarter em."""
    return (column.width - column.block) // 500 * 250


def _place(row: Row, marker: int, pen: Pen) -> None:
    for cell in row.cells:
        if cell.figure:
            pen.placed.setdefault(cell.figure, marker)


def as_boxes(grid: Grid, size: int, pen: Pen) -> str:
    total = _pixels(sum(column.width for column in grid.columns), size)
    columns = "".join(f'<col style="width:{_pixels(c.width, size)}px">' for c in grid.columns)
    head = "".join(_row(row, grid, pen) for row in grid.rows if row.head)
    body = "".join(_row(row, grid, pen) for row in grid.rows if not row.head)
    short = " short" if len(grid.rows) <= 12 else ""
    return (
        f'<table class="figures{short}" style="width:{total}px;font-size:{size}px" '
        f'data-stub="{grid.stub}">{columns}{head and f"<thead>{head}</thead>"}'
        f"<tbody>{body}</tbody></table>"
    )


def _row(row: Row, grid: Grid, pen: Pen) -> str:
    html, at, tag = [], 0, "th" if row.head else "td"
    for cell in row.cells:
        column = grid.columns[at]
        if cell.number:
            style, content = "number", _number(cell, column, row.bold)
        else:
            style, content = "left" if column.left else "", cell.html
        if cell.span > 1 and row.head and cell.text and not column.left:
            style = "spanner"
        classes = f"{style} {cell.style}".strip()
        attributes = f' class="{classes}"' if classes else ""
        attributes += f' colspan="{cell.span}"' if cell.span > 1 else ""
        attributes += pen.tag(cell.figure) if cell.figure else ""
        if row.link and content:
            content = f'<a href="{row.link}">{content}</a>'
        html.append(f"<{tag}{attributes}>{content}</{tag}>")
        at += cell.span
    if at < len(grid.columns):
        html.append(f'<{tag} colspan="{len(grid.columns) - at}"></{tag}>')
    _place(row, marker := pen.marker(), pen)
    return f'<tr class="{row.style}" data-at="{marker}">{"".join(html)}</tr>'


def _number(cell: Cell, column: Column, bold: bool) -> str:
    end = _start(column) + column.block
    start = end - column.tail - column.before_point(cell.text, bold)
    html, x = "", 0.0
    if cell.old:
        old = f"<del>{escape(cell.old)}</del>"
        edge = end if column.stacked else _start(column) + column.old - EM // 2
        spaces, made = gap(round(edge - width(cell.old, bold)))
        html, x = (
            (f"{spaces}{old}\n", 0)
            if column.stacked
            else (spaces + old, made + width(cell.old, bold))
        )
    if cell.dollar:
        spaces, made = gap(round(end - column.tail - column.lead - column.dollar - x))
        html, x = f"{html}{spaces}$", x + made + width("$")
    html += gap(round(start - x))[0]
    return f"{html}{cell.text}" if cell.old is None else f"{BAR}{html}<ins>{cell.text}</ins>"


def can_run(grid: Grid) -> bool:
    """Runs hold plain words that need no wrapping. A page number may end a row."""
    if len(grid.rows) > _MOST_RUNS:
        return False
    for row in grid.rows:
        at = 0
        for cell in row.cells:
            if cell.old is not None:
                return False
            if not cell.number and cell.text:
                room = sum(column.width for column in grid.columns[at : at + cell.span]) - GUTTER
                if "<" in cell.html or not is_measurable(cell.text):
                    return False
                if not row.head and width(cell.text, row.bold) > room:
                    return False
                if PAGE_TOKEN.search(cell.html) and cell is not row.cells[-1]:
                    return False
            at += cell.span
    return True


def as_runs(grid: Grid, size: int, pen: Pen) -> str:
    heads = [line for row in grid.rows if row.head for line in _wrapped(row, grid)]
    marker = pen.marker()
    widths: list[str] = []
    blocks: list[tuple[str, str, list[str]]] = []
    for row in (*heads, *(row for row in grid.rows if not row.head)):
        _place(row, marker, pen)
        text, end = _run(row, grid)
        # Layout is checked against this width, which a page number would change.
        widths.append("any" if "\x01" in text or not end else _pixels(end, size))
        style = f"{row.style} last-head" if heads and row is heads[-1] else row.style
        if blocks and blocks[-1][:2] == (style, row.link) and _shares_a_box(row, blocks[-1][2]):
            blocks[-1][2].append(text or " ")
        else:
            blocks.append((style, row.link, [text or " "]))
    total = _pixels(sum(column.width for column in grid.columns), size)
    return (
        f'<div class="runs" style="width:{total}px;font-size:{size}px" data-at="{marker}" '
        f'data-widths="{" ".join(widths)}">{"".join(starmap(_block, blocks))}</div>'
    )


def _shares_a_box(row: Row, lines: list[str]) -> bool:
    """Each line of a box is shaped along with all below it, so a box is kept short."""
    return row.style in ("", "head", "top") and len(lines) < _LINES_TO_A_BOX


def _block(style: str, link: str, lines: list[str]) -> str:
    tag, target = ("a", f' href="{link}"') if link else ("div", "")
    classes = f' class="{style}"' if style else ""
    return f"<{tag}{classes}{target}>{'&#10;'.join(lines)}</{tag}>"


def _wrapped(row: Row, grid: Grid) -> list[Row]:
    """A head row as one row for each line of its words, aligned at the foot."""
    stacks, at = [], 0
    for cell in row.cells:
        room = sum(column.width for column in grid.columns[at : at + cell.span]) - HEAD_GUTTER
        stacks.append(wrap(cell.text, room, row.bold)[::-1])
        at += cell.span
    return [
        Row(
            [
                Cell(t, escape(t), span=c.span, style=c.style)
                for t, c in zip(texts, row.cells, strict=True)
            ],
            row.style,
            head=True,
        )
        for texts in reversed(list(zip_longest(*stacks, fillvalue="")))
    ]


def _run(row: Row, grid: Grid) -> tuple[str, float]:
    pieces: list[str] = []
    x = edge = 0.0
    at, bold, columns = 0, row.bold, grid.columns
    for cell in row.cells:
        column = columns[at]
        room = (
            column.width if cell.span == 1 else sum(c.width for c in columns[at : at + cell.span])
        )
        if cell.text:
            html, length = cell.text if cell.number else cell.html, width(cell.text, bold)
            if cell.number:
                point = edge + _start(column) + column.block - column.tail
                if cell.dollar:
                    spaces, made = gap(round(point - column.lead - column.dollar - x))
                    pieces += spaces, "$"
                    x += made + width("$")
                start = point - column.before_point(cell.text, bold)
            else:
                start = edge + (GUTTER // 2 if column.left else (room - length) / 2)
            spaces, made = gap(round(start - x))
            pieces += spaces, html
            x += made + length
        edge += room
        at += cell.span
    return "".join(pieces), x
