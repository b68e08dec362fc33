"""The table that templates fill, row by row."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache, partial
from html import unescape
from itertools import groupby
from operator import itemgetter

from markupsafe import Markup, escape

from reportgen.figures.figure import CellKey, Figure, Line
from reportgen.render.figure_writer import PAGE_TOKEN, FigureWriter, with_minus_sign
from reportgen.render.tables import screen_table, table_html
from reportgen.render.tables.blanked import strike_blanked
from reportgen.render.tables.columns import FLUSH, PrintedCell, PrintedRow, TableLayout
from reportgen.render.typeface import EM

# Whole pixels, at which every space and digit has an exact width.
SIZES = (13, 12, 11, 10)
_NUMBERED = re.compile(r"\(\w{1,3}\)")


@dataclass(frozen=True)
class Styled:
    """A cell that spans columns or has a class of its own."""

    value: object
    span: int = 1
    style: str = ""


@lru_cache(maxsize=4096)
def visible(html: str) -> str:
    return unescape(re.sub("<[^>]*>", "", PAGE_TOKEN.sub("00.000", html)))


@lru_cache(maxsize=4096)
def _escaped(text: str) -> str:
    return str(escape(text))


class PrintedTable:
    """A table that a template fills by calling these methods, which print nothing themselves.

    A list among the cells is spread out over the columns. With `join`, plain cells that stand
    side by side share a box, which only our own layout allows.
    """

    def __init__(
        self, writer: FigureWriter, caption: Callable[[Line | Figure], Markup], join: bool = False
    ) -> None:
        self._writer, self._caption = writer, caption
        # A writer that names each cell needs a box for each.
        self._join = join and not (writer.tagged or writer.marks_cells)
        self._rows: list[PrintedRow] = []

    def head(self, *cells: object, style: str = "head") -> str:
        self._rows.append(PrintedRow(list(self._cells(cells)), style, head=True))
        for cell in self._rows[-1].cells:
            if cell.html.startswith("% "):  # the sign would stand on a line alone
                cell.text, cell.html = (f"%\u00a0{words[2:]}" for words in (cell.text, cell.html))
        return ""

    def row(self, *cells: object, style: str = "", link: str = "") -> str:
        self._rows.append(PrintedRow(list(self._cells(cells)), style, link=link))
        return ""

    def rows(
        self, rows: Iterable[Sequence[object]], left: Sequence[int] = (), style: str = ""
    ) -> str:
        """Many plain rows. `left` are the positions of the columns of text."""
        for cells in rows:
            self.row(*cells, style=style)
            for at in left:
                self._rows[-1].cells[at].style = "left"
        return ""

    def section(self, title: object) -> str:
        """A heading across the table. Its span is set once the table's width is known."""
        return self.row(title, style="section")

    def line(
        self,
        line: Line | Figure,
        keys: Sequence[CellKey] = (),
        *,
        note: object = None,
        style: str = "",
        flush: bool = False,
        beside: str | None = None,
    ) -> str:
        """Number, label, formula and figures. A lone figure stands in the last column.

        `note` follows the label, in place of the formula. `flush` aligns the figures by their ends,
        and `beside` is a last cell of words.
        """
        if isinstance(line, Figure):
            figures, heading = [*[None] * (len(keys) - 1), line], line.line
        else:
            figures, heading = line.across(keys or [()]), line
        label = self._writer.write(heading.label)
        if after := self._caption(line) if note is None else self._writer.write(note):
            label += Markup(' <span class="formula">{}</span>').format(after)
        values = Styled(figures, style=FLUSH * flush)
        words = [] if beside is None else [Styled(beside, style="left")]
        return self.row(heading.number and f"({heading.number})", label, values, words, style=style)

    def column_heads(
        self,
        stub: object,
        lines: Sequence[Line],
        *,
        stub_number: str = "",
        formulas: bool = True,
        marks: Mapping[Line, str] | None = None,
    ) -> str:
        """Each column's label; under it, its number, and its formula or a footnote's mark."""
        marks = marks or {}
        self.head(stub, [(n.label, f"\u00a0{marks[n]}") if n in marks else n.label for n in lines])
        self.head(stub_number, [n.number and f"({n.number})" for n in lines], style="numbers")
        captions = [self._caption(n) if formulas and n not in marks else "" for n in lines]
        # A head has room only for a formula of numbered columns.
        if any(captions := [c if _NUMBERED.search(c) else "" for c in captions]):
            self.head("", captions, style="numbers top")
        return ""

    def _cells(
        self, values: Iterable[object], span: int = 1, style: str = ""
    ) -> Iterator[PrintedCell]:
        writer = self._writer
        for value in values:
            flush = style == FLUSH and not writer.tagged
            if isinstance(value, Figure) and (flush or value.format.style not in ("date", "year")):
                text = with_minus_sign(value.text)
                dollar = value.format.style == "dollars" and not flush
                old = writer.struck(value)
                old = old and with_minus_sign(old)
                text = text.replace("$", "") if dollar else text
                yield PrintedCell(text, "", value, span, style, dollar, old, number=True)
            elif isinstance(value, Figure) and writer.struck(value) is None and not writer.tagged:
                yield PrintedCell(value.text, _escaped(value.text), value, span, style)  # as text
            elif value is None or type(value) in (str, int):
                text = "" if value is None else str(value)
                yield PrintedCell(text, _escaped(text), None, span, style)
            elif isinstance(value, Styled) and value.style == "number":
                # Digits that are no figure of this filing, such as a count or a former value.
                yield PrintedCell(str(escape(with_minus_sign(str(value.value)))), number=True)
            elif isinstance(value, list):
                yield from self._cells(value, span, style)
            elif isinstance(value, Styled):
                yield from self._cells([value.value], value.span, value.style)
            else:
                html = str(writer.write(value))
                yield PrintedCell(visible(html), html, None, span, style)

    def _html(self, room: int, stub: int, size: int, full: bool, runs: bool) -> Markup:
        """The table as HTML. In a redline, each page's rows may be a table of their own."""
        writer = self._writer
        heads, body = ([row for row in self._rows if row.head == head] for head in (True, False))
        if writer.old:
            strike_blanked(body, writer)
        at = len(writer.row_markers)
        pages = writer.row_pages[at] if at < len(writer.row_pages) else ()
        if pages:
            html = Markup().join(
                Markup("<!--page {}-->{}<!--/page-->").format(
                    page, self._set([*heads, *(r for _, r in own)], room, stub, size, full, runs)
                )
                for page, own in groupby(zip(pages, body, strict=True), itemgetter(0))
            )
        else:
            html = self._set(self._rows, room, stub, size, full, runs)
        writer.row_markers.append([row.marker for row in body])
        return html

    def _set(
        self, rows: list[PrintedRow], room: int, stub: int, size: int, full: bool, runs: bool
    ) -> Markup:
        """These rows as HTML: in smaller type if need be, and then in bands or scrolling."""
        count = max(sum(cell.span for cell in row.cells) for row in rows)
        for row in rows:
            if row.style == "section":
                row.cells[0].span = count
        layout = TableLayout(rows, stub)
        sizes = [size, *(smaller for smaller in SIZES if smaller < size)]
        if not layout.fits(room * EM / sizes[-1]):
            for column in layout.columns:
                column.stacked = True
        size = next((s for s in sizes if layout.fits(room * EM / s)), max(size - 1, sizes[-1]))
        ems = room * EM / size
        if self._writer.on_screen:
            return Markup(screen_table.as_html(layout, ems, size, full, self._writer))
        html = []
        for band in [layout] if layout.fits(ems) else layout.bands(ems):
            band.set_widths(ems, full)
            quick = runs and not self._writer.tagged and table_html.can_run(band)
            write = table_html.as_runs if quick else partial(table_html.as_boxes, join=self._join)
            html.append(write(band, size, self._writer))
        return Markup("".join(html))
