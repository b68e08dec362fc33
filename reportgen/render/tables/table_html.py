"""A measured table as HTML: with a box for each cell, or with each row as one run of text.

WeasyPrint's cost is per box, so runs are several times as fast. Both forms put a number in
its place with measured spaces, so they print alike. Between the two, a row's plain cells may be
`joined` in one box.
"""

import re
from collections.abc import Iterator, Sequence
from copy import copy
from dataclasses import replace
from html import escape
from itertools import starmap
from typing import NamedTuple

from reportgen.render.figure_writer import BAR, PAGE_TOKEN, FigureWriter
from reportgen.render.tables.breaks import SHORT, kept_with_previous
from reportgen.render.tables.columns import (
    GUTTER,
    HEAD_GUTTER,
    PrintedCell,
    PrintedColumn,
    PrintedRow,
    TableLayout,
)
from reportgen.render.tables.joined import stretches
from reportgen.render.typeface import EM, gap, is_measurable, width, wrap

_LINES_TO_A_BOX = 5
_LINES_BETWEEN_BREAKS = 3  # a place to break after every row would double the cost
_LEADING = 1.5
_PADDING = 330  # left of a cell's words, as style.css has it
_KEEP = ' style="break-before:avoid"'
_MARKER = re.compile(r' data-at="(\d+)"')
_HEIGHT = re.compile(r' data-height="(\d+)"')


class _Run(NamedTuple):
    """A row's lines of text, and the width that layout must give each."""

    row: PrintedRow
    style: str
    lines: list[str]
    widths: list[str]


def height_of_tables(html: str) -> int:
    """The rough height, in pixels, of a sheet's tables that may break."""
    return sum(map(int, _HEIGHT.findall(html)))


def _height(lines: int, size: int) -> str:
    return f' data-height="{round(lines * size * _LEADING)}"'


def _pixels(length: float, size: int) -> str:
    return f"{length * size / EM:.2f}"


def _start(column: PrintedColumn) -> float:
    """Where the column's numbers begin: centred, on a quarter em."""
    return (column.width - column.block) // 500 * 250


def _old_end(column: PrintedColumn) -> float:
    """Where a redline's struck numbers end."""
    return _start(column) + (column.block if column.stacked else column.old - EM // 2)


def _place(row: PrintedRow, marker: int, writer: FigureWriter) -> None:
    row.marker = marker
    for cell in row.cells:
        if cell.figure:
            writer.placed.setdefault(cell.figure, marker)


def _words(row: PrintedRow, layout: TableLayout) -> Iterator[tuple[PrintedCell, float]]:
    """Each cell that holds words, with the width that they may fill."""
    at, gutter = 0, HEAD_GUTTER if row.head else GUTTER
    for cell in row.cells:
        if cell.text and not cell.number:
            yield cell, sum([c.width for c in layout.columns[at : at + cell.span]]) - gutter
        at += cell.span


def _line_count(row: PrintedRow, layout: TableLayout) -> int:
    return max((len(wrap(c.text, room, row.bold)) for c, room in _words(row, layout)), default=1)


def as_boxes(layout: TableLayout, size: int, writer: FigureWriter, join: bool = False) -> str:
    total = _pixels(sum(column.width for column in layout.columns), size)
    columns = "".join(f'<col style="width:{_pixels(c.width, size)}px">' for c in layout.columns)
    rows = [row for row in layout.rows if not row.head]
    lines = [_line_count(row, layout) for row in rows]
    short = sum(lines) <= SHORT
    first = writer.marker()
    head = "".join(_row(row, layout, writer, join, first) for row in layout.rows if row.head)
    if rows and not short:
        head = _unmarked(head, first, writer)
    body = "".join(
        _row(row, layout, writer, join, writer.marker() if at else first, keep and not short)
        for at, (row, keep) in enumerate(zip(rows, kept_with_previous(rows, lines), strict=True))
    )
    return (
        f'<table class="figures{" short" * short}" style="width:{total}px;font-size:{size}px" '
        f'data-stub="{layout.stub}"{"" if short else _height(sum(lines), size)}>'
        f"{columns}{head and f'<thead>{head}</thead>'}<tbody>{body}</tbody></table>"
    )


def _unmarked(head: str, first: int, writer: FigureWriter) -> str:
    """A head without markers. It may repeat, so its figures count as on the first row."""
    if markers := set(map(int, _MARKER.findall(head))) - {first}:
        writer.placed.update({f: first for f, marker in writer.placed.items() if marker in markers})
    return _MARKER.sub("", head)


def _row(
    row: PrintedRow,
    layout: TableLayout,
    writer: FigureWriter,
    join: bool,
    marker: int,
    keep: bool = False,
) -> str:
    html, at, tag = [], 0, "th" if row.head else "td"
    for cell, *others in stretches(row, layout) if join else ([cell] for cell in row.cells):
        column = layout.columns[at]
        if others:
            span = cell.span + sum(other.span for other in others)
            line = _joined(replace(row, cells=[cell, *others]), layout, at)
            html.append(f'<{tag} class="number" colspan="{span}">{line}</{tag}>')
            at += span
            continue
        if cell.number:
            style, content = "number", _number(cell, column, row.bold)
        else:
            style, content = "left" if column.left else "", cell.html
        if cell.span > 1 and row.head and cell.text and not column.left:
            style = "spanner"
        classes = f"{style} {cell.style}".strip()
        attributes = f' class="{classes}"' if classes else ""
        attributes += f' colspan="{cell.span}"' if cell.span > 1 else ""
        attributes += writer.tag(cell.figure) if cell.figure else ""
        if row.link and content:
            content = f'<a href="{row.link}">{content}</a>'
        html.append(f"<{tag}{attributes}>{content}</{tag}>")
        at += cell.span
    if at < len(layout.columns):
        html.append(f'<{tag} colspan="{len(layout.columns) - at}"></{tag}>')
    _place(row, marker, writer)
    return f'<tr class="{row.style}" data-at="{marker}"{_KEEP * keep}>{"".join(html)}</tr>'


def _joined(cells: PrintedRow, layout: TableLayout, at: int) -> str:
    """Some of a row's cells as one line of text, from the column `at`."""
    rest = copy(layout)
    rest.columns = layout.columns[at:]
    return _run(cells, rest, _PADDING)[0]


def _number(cell: PrintedCell, column: PrintedColumn, bold: bool) -> str:
    end = _start(column) + column.block
    start = end - column.tail - column.before_point(cell.text, bold)
    html, x = "", 0.0
    if cell.old:
        old = f"<del>{escape(cell.old)}</del>"
        spaces, made = gap(round(_old_end(column) - width(cell.old, bold)))
        html = spaces + old + "\n" * column.stacked
        x = 0 if column.stacked else made + width(cell.old, bold)
    if cell.dollar:
        spaces, made = gap(round(end - column.tail - column.lead - column.dollar - x))
        html, x = f"{html}{spaces}$", x + made + width("$")
    html += gap(round(start - x))[0]
    text = f"<s>{cell.text}</s>" if cell.style == "struck" else cell.text
    return f"{html}{text}" if cell.old is None else f"{BAR}{html}<ins>{text}</ins>"


def can_run(layout: TableLayout) -> bool:
    """Whether it holds only plain words that wrap at spaces, and perhaps a closing page number."""
    for row in layout.rows:
        for cell, room in _words(row, layout):
            if "<" in cell.html or not is_measurable(cell.text):
                return False
            fits = width(cell.text, row.bold) <= room
            if PAGE_TOKEN.search(cell.html) and (cell is not row.cells[-1] or not fits):
                return False
            words = () if fits or row.head else cell.text.split(" ")
            if words and any(width(word, row.bold) > room for word in words):
                return False
    return True


def as_runs(layout: TableLayout, size: int, writer: FigureWriter) -> str:
    for at, row in enumerate(layout.rows if writer.marks_cells else (), 1):
        row.place = at
    head_lines = (line for row in layout.rows if row.head for line in _wrapped(row, layout))
    heads = [_set(line, [line], layout, size) for line in head_lines]
    if heads:
        heads[-1] = heads[-1]._replace(style=f"{heads[-1].style} last-head")
    rows = [row for row in layout.rows if not row.head]
    body = [_set(row, _wrapped(row, layout), layout, size) for row in rows]
    lines = [len(run.lines) for run in body]
    total = _pixels(sum(column.width for column in layout.columns), size)
    style = f"width:{total}px;font-size:{size}px"
    first = writer.marker()
    short = sum(lines) <= SHORT
    for row in layout.rows:
        if short or row.head:
            _place(row, first, writer)
    if short:
        return _box("div", f' style="{style}" data-at="{first}"', [*heads, *body])

    # A table of one column, whose head repeats and whose cells each hold a few rows.
    cell = ' style="padding:0;text-align:left"'  # here, as a filing may bring its own stylesheet
    html = [f"<thead><tr>{_box('td', cell, heads)}</tr></thead>"] if heads else []
    for at, runs in enumerate(_between_breaks(body, kept_with_previous(rows, lines))):
        marker = writer.marker() if at else first
        for run in runs:
            _place(run.row, marker, writer)
        html.append(f'<tr data-at="{marker}">{_box("td", cell, runs)}</tr>')
    height = _height(sum(lines), size)
    return f'<table class="figures" style="{style}"{height}>{"".join(html)}</table>'


def _between_breaks(body: Sequence[_Run], kept: Sequence[bool]) -> list[list[_Run]]:
    groups: list[list[_Run]] = []
    lines = 0
    for at, (run, keep) in enumerate(zip(body, kept, strict=True)):
        leads = not keep and any(kept[at + 1 : at + 2])
        if not groups or leads or (not keep and lines + len(run.lines) > _LINES_BETWEEN_BREAKS):
            groups.append([])
            lines = 0
        groups[-1].append(run)
        lines += len(run.lines)
    return groups


def _set(row: PrintedRow, lines: Sequence[PrintedRow], layout: TableLayout, size: int) -> _Run:
    runs = [_run(line, layout) for line in lines]
    return _Run(
        row,
        f"{row.style} wrapped".lstrip() if len(lines) > 1 else row.style,
        [text or " " for text, _ in runs],
        # Layout is checked against these widths, which a page number would change.
        ["any" if "\x01" in text or not end else _pixels(end, size) for text, end in runs],
    )


def _box(tag: str, attributes: str, runs: Sequence[_Run]) -> str:
    blocks: list[tuple[str, str, list[str]]] = []
    for row, style, lines, _ in runs:
        if blocks and blocks[-1][:2] == (style, row.link) and _shares_a_box(style, blocks[-1][2]):
            blocks[-1][2].extend(lines)
        else:
            blocks.append((style, row.link, [*lines]))
    widths = " ".join(width for run in runs for width in run.widths)
    html = "".join(starmap(_block, blocks))
    return f'<{tag} class="runs"{attributes} data-widths="{widths}">{html}</{tag}>'


def _shares_a_box(style: str, lines: list[str]) -> bool:
    """Whether a line may join these. A box is kept short, as its lines are shaped together."""
    return style in ("", "head", "top", "tight") and len(lines) < _LINES_TO_A_BOX


def _block(style: str, link: str, lines: list[str]) -> str:
    tag, target = ("a", f' href="{link}"') if link else ("div", "")
    classes = f' class="{style}"' if style else ""
    return f"<{tag}{classes}{target}>{'&#10;'.join(lines)}</{tag}>"


def _wrapped(row: PrintedRow, layout: TableLayout) -> list[PrintedRow]:
    """One row for each line of its words. Labels hang from the top; the rest stand at the foot."""
    stacks, bold = [], row.bold
    fits = all(width(cell.text, bold) <= room for cell, room in _words(row, layout))
    if fits and not any(cell.old for cell in row.cells):
        return [row]
    at, gutter = 0, HEAD_GUTTER if row.head else GUTTER
    for cell in row.cells:
        column, stack = layout.columns[at], [cell]
        room = sum([c.width for c in layout.columns[at : at + cell.span]]) - gutter
        at += cell.span
        if cell.old and column.stacked:
            stack = [replace(cell, text=""), replace(cell, old="")]
        elif not cell.number and width(cell.text, bold) > room:
            stack = [PrintedCell(t, escape(t), span=cell.span) for t in wrap(cell.text, room, bold)]
        stacks.append((stack, "top" in row.style.split() or (column.left and not cell.number)))
    count = max((len(stack) for stack, _ in stacks), default=1)
    if count == 1:
        return [row]
    for stack, hangs in stacks:
        at = len(stack) if hangs and not row.head else 0
        stack[at:at] = [PrintedCell(span=stack[0].span)] * (count - len(stack))
    lines = ([stack[at] for stack, _ in stacks] for at in range(count))
    return [PrintedRow(cells, row.style, row.head, place=row.place) for cells in lines]


def _run(row: PrintedRow, layout: TableLayout, indent: int = GUTTER // 2) -> tuple[str, float]:
    pieces: list[str] = []
    x = edge = 0.0
    at, bold, columns = 0, row.bold, layout.columns
    for cell in row.cells:
        column = columns[at]
        span, begun = cell.span, len(pieces)
        room = column.width if span == 1 else sum(c.width for c in columns[at : at + span])
        if cell.old:
            length = width(cell.old, bold)
            spaces, made = gap(round(edge + _old_end(column) - length - x))
            pieces += spaces, f"<del>{escape(cell.old)}</del>"
            x += made + length
        if cell.text:
            html, length = cell.text if cell.number else cell.html, width(cell.text, bold)
            if cell.old is not None:
                html = f"<ins>{html}</ins>"
            if cell.number:
                point = edge + _start(column) + column.block - column.tail
                if cell.dollar:
                    spaces, made = gap(round(point - column.lead - column.dollar - x))
                    pieces += spaces, "$"
                    x += made + width("$")
                start = point - column.before_point(cell.text, bold)
            else:
                start = edge + (indent if column.left else (room - length) / 2)
            spaces, made = gap(round(start - x))
            pieces += spaces, html
            x += made + length
        if row.place and pieces[begun:]:
            where = f"{row.place} {at} {span} {row.head:d} {layout.stub}"
            pieces[begun:] = f'<span data-cell="{where}">', *pieces[begun:], "</span>"
        edge += room
        at += cell.span
    changed = any(cell.old is not None for cell in row.cells)
    return BAR * changed + "".join(pieces), x
