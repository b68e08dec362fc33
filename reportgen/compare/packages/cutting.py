"""Cuts a marked sheet where the filing breaks its tables, so that each part bears its own page."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from markupsafe import escape

from reportgen.render.figure_writer import BAR, ROWS_OF_PAGE
from reportgen.render.html.compose import Composed

# Between two tables: notes stay with the one above, and headings go with the one below.
_BETWEEN = re.compile(
    r'(?P<above>(?:\s|</div>|<p class="note[^>]*>(?:(?!</p>).)*</p>)*)'
    r"(?:\s|<div[^>]*>|<h[2-4][^>]*>(?:(?!</h).)*</h[2-4]>)*",
    re.DOTALL,
)
_DIV = re.compile(r"<div[^>]*>|</div>")


class Part(NamedTuple):
    """A marked sheet, or the piece of one that a page of the filing has."""

    sheet: Composed
    # The pages of the filing that it shows: one, unless they break within prose.
    pages: Sequence[str]

    @property
    def folio(self) -> str:
        first, last = self.pages[0], self.pages[-1]
        return first if first == last else f"{first}–{last.rpartition('-')[2]}"


def pages_of_rows(plain: Composed, later_pages: Sequence[Sequence[int]]) -> list[list[int]]:
    """For each table of a sheet, which of the sheet's pages each row is on, counting from 0."""
    pages = {marker: at for at, markers in enumerate(later_pages, 1) for marker in markers}
    # A table that is cut into bands has each row on several pages, and no markers.
    return [[pages.get(m, 0) for m in rows] if all(rows) else [] for rows in plain.row_markers]


def marked_parts(sheet: Composed, pages: Sequence[str]) -> Iterator[Part]:
    """Of a sheet that was composed with the pages of its rows. Parts with no mark are left out."""
    html = sheet.html
    for at, (start, end, first, last) in enumerate(_spans(html, len(pages))):
        if BAR in (own := html[start:end]):
            if start:
                title = f"<h3>{escape(sheet.title)} (continued)</h3>"
                own = title + "".join(_open_divs(html[:start])) + own
            # Closed up, a full page has room for some old values over the new.
            own = f'<div class="close">{ROWS_OF_PAGE.sub(lambda rows: rows[2], own)}</div>'
            charts = {name: chart for name, chart in sheet.charts.items() if name in own}
            part = replace(sheet, key=f"{sheet.key}#{at}", html=own, charts=charts)
            yield Part(part, pages[first : last + 1])


def _spans(html: str, count: int) -> Iterator[tuple[int, int, int, int]]:
    """Where each part begins and ends in the HTML, and its first and last page."""
    start = first = last = end = 0
    for rows in ROWS_OF_PAGE.finditer(html):
        page = int(rows[1])
        if page > last and (between := _BETWEEN.fullmatch(html, end, rows.start())):
            yield start, between.end("above"), first, last
            start, first = between.end("above"), page
        last, end = max(last, page), rows.end()
    yield start, len(html), first, count - 1


def _open_divs(html: str) -> list[str]:
    opened: list[str] = []
    for tag in _DIV.findall(html):
        opened = opened[:-1] if tag == "</div>" else [*opened, tag]
    return opened
