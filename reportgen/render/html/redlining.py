"""Composes a redline's sheets with their changed wording marked, and their changed charts named.

Both filings are composed by today's templates, so what only the release words otherwise is alike.
"""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from difflib import SequenceMatcher
from typing import Any, NamedTuple

from markupsafe import Markup

from reportgen.exhibits.page import Page
from reportgen.filing.filing import Filing
from reportgen.render.charts.chart_data import Chart
from reportgen.render.figure_writer import BAR, FigureWriter
from reportgen.render.html.changed_words import CLOSE, OPEN, likeness, marked, reading
from reportgen.render.html.compose import Composed, Composer
from reportgen.render.tables.columns import PrintedRow
from reportgen.render.tables.table import PrintedTable, visible

_APART = re.compile(f"{OPEN}.*?{CLOSE}", re.DOTALL)
_NOTICE = f'<p class="note" style="break-after:avoid">{BAR}<ins>{{}}</ins></p>'


class _Row(NamedTuple):
    """A table's row: its figures' ids, and the HTML of each cell that is no number."""

    table: int
    head: bool
    figures: tuple[str, ...]
    cells: tuple[str | None, ...]

    @classmethod
    def of(cls, row: PrintedRow, table: int) -> "_Row":
        figures = tuple(cell.figure.id for cell in row.cells if cell.figure)
        return cls(table, row.head, figures, tuple(None if c.number else c.html for c in row.cells))

    @property
    def words(self) -> tuple[str, ...]:
        return reading(" ".join(filter(None, self.cells)))


@dataclass
class SheetWording:
    """What a sheet says, kept after its filing is let go."""

    page: str = ""
    title: str = ""
    # Without its tables and charts.
    html: str = ""
    rows: list[_Row] = field(default_factory=list)
    charts: list[str] = field(default_factory=list)


class WordingComposer(Composer):
    """Keeps each sheet's `wording`, by key. Given the `old` filing's, it marks what differs.

    Without that, a chart has changed if any of its figures has.
    """

    def __init__(
        self, filing: Filing, writer: FigureWriter, old: Mapping[str, SheetWording] | None = None
    ) -> None:
        self.wording: dict[str, SheetWording] = {}
        self._old, self._own = old, SheetWording()
        self._titled = {(sheet.page, sheet.title): sheet for sheet in (old or {}).values()}
        self._before: SheetWording | None = None
        super().__init__(filing, writer)

    def compose(
        self,
        key: str,
        title: str,
        template: str,
        context: dict[str, Any],
        landscape: bool = False,
        page: Page | None = None,
    ) -> Composed:
        self._own = own = SheetWording(page.key if page else key, title)
        self._before = before = self._counterpart(key, own) if key else None
        sheet = super().compose(key, title, template, context, landscape, page)
        html = str(sheet.html)
        if before:
            html = marked(before.html, html)
            if len(before.charts) > len(own.charts):
                html += _NOTICE.format("A chart has been removed.")
            sheet.changed |= html != sheet.html
        elif self.writer.old is None:
            own.html, self.wording[key] = _APART.sub(OPEN + CLOSE, html), own
        sheet.html = html.replace(OPEN, "").replace(CLOSE, "")
        return sheet

    def _counterpart(self, key: str, own: SheetWording) -> SheetWording | None:
        """A sheet's key may count the rows before it, so its title is the surer guide."""
        if self._old is None:
            return None
        keyed = self._old.get(key, SheetWording())
        return keyed if keyed.title == own.title else self._titled.get((own.page, own.title), keyed)

    def _table(self, *, caller: Callable[[PrintedTable], str], **how: Any) -> Markup:
        def filled(table: PrintedTable) -> str:
            caller(table)
            # Words are marked before the columns are measured.
            if self._before and self._before.rows:
                at = len(self.writer.row_markers)
                self.writer.changed |= _mark_rows(table._rows, at, self._before.rows)
            elif self.writer.old is None:
                self._own.rows += (_Row.of(r, len(self.writer.row_markers)) for r in table._rows)
            return ""

        return Markup(f"{OPEN}{super()._table(caller=filled, **how)}{CLOSE}")

    def _chart(self, chart: Chart) -> Markup:
        image = super()._chart(chart)
        self._own.charts.append(name := image.partition(" alt=")[0])
        notice = ""
        if self._before is None:
            if any(self.writer.struck(figure) is not None for figure in chart.get("figures", ())):
                notice = "This chart has changed."
        elif name not in self._before.charts:
            is_new = len(self._own.charts) > len(self._before.charts)
            notice = "This chart is new." if is_new else "This chart has changed."
        self.writer.changed |= bool(notice)
        return Markup(f"{OPEN}{notice and _NOTICE.format(notice)}{image}{CLOSE}")


def _mark_rows(rows: Sequence[PrintedRow], table: int, old: Sequence[_Row]) -> bool:
    """Marks the words of a table's cells. Gives whether any have changed."""
    own, changed = [_Row.of(row, table) for row in rows], False
    for row, now, was in zip(rows, own, _former_rows(own, table, old), strict=True):
        for cell, html in zip(row.cells, _former_cells(was, now.cells), strict=True):
            if html is None or cell.number or (html := marked(html, cell.html)) == cell.html:
                continue
            cell.html, cell.text, changed = html, visible(html), True
    return changed


def _former_rows(
    rows: Sequence[_Row], table: int, old: Sequence[_Row]
) -> Iterator[Sequence[str | None]]:
    """The cells that each row had. A row is known by its figures, or else by its words."""
    holding: dict[str, list[_Row]] = {}
    for row in old:
        for id in set(row.figures):
            holding.setdefault(id, []).append(row)
    standing = {row.words for row in rows if not row.figures}
    worded = [(row, row.words) for row in old if not row.figures]
    known = {words for _, words in worded}
    gone = [(row, words) for row, words in worded if row.table == table and words not in standing]
    for row in rows:
        if row.figures:  # a row that is new has its figures marked, which says enough
            held = [holding.get(id, []) for id in row.figures]
            # A figure that stood in several rows, as a constant does, tells none of them apart.
            same = [was.cells for was in held[0] if was.figures == row.figures]
            same = same or [own[0].cells for own in held if len(own) == 1]
            yield row.cells if not same or row.cells in same else same[0]
        elif (words := row.words) in known:
            yield row.cells
        else:
            alike = [(likeness(own, words), was) for was, own in gone if was.head == row.head]
            share, was = max(alike, key=lambda pair: pair[0], default=(0, None))
            # A head is reworded, where another row may well be new.
            if was and (share or row.head or len(alike) == 1):
                gone.remove((was, was.words))
                yield was.cells
            else:
                yield ()


def _former_cells(was: Sequence[str | None], now: Sequence[str | None]) -> list[str | None]:
    """What stood in each cell's place, where columns may have come and gone."""
    if was == now:
        return list(was)
    former: list[str | None] = [""] * len(now)
    old, new = ([None if c is None else reading(c) for c in cells] for cells in (was, now))
    blocks = SequenceMatcher(None, old, new, autojunk=False).get_opcodes()
    if len(was) == len(now) and (None in old or all(j - i == m - k for _, i, j, k, m in blocks)):
        return list(was)
    for _, i, j, k, m in blocks:
        count = min(j - i, m - k)
        former[k : k + count] = was[i : i + count]
    return former
