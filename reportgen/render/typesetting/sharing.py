"""Which short sheets to try on one page. One that proves not to fit is given its own."""

import re
from collections.abc import Iterator, Sequence

from reportgen.filing.filing import Filing, Section
from reportgen.render.html.compose import Composed

# In pixels: what a portrait and a landscape page hold once it is closed up, and about what each
# thing takes before that.
_PAGE = {False: 1060, True: 790}
_HEIGHTS = {"<h1": 40, "<h2": 34, "<tr": 20, "<table": 12, 'class="runs"': 12}
_LINE, _LETTERS_TO_A_LINE = 18, 130
_RUNS = re.compile(r'data-widths="([^"]*)"')
_PARAGRAPH = re.compile(r'<p(?! class="manual").*?</p>', re.DOTALL)
# A redline's old values, and the markup.
_UNSEEN = re.compile(r"<del>.*?</del> ?|<[^>]*>")


def may_share(filing: Filing, section: Section) -> bool:
    """Not the pages of a manual, which are issued one by one."""
    allowed = filing.inputs.identity.share_pages and not filing.first_style
    return allowed and section.exhibit.kind.shares_pages and not section.listing.manual


def on_each_page(sheets: Sequence[Composed]) -> list[list[Composed]]:
    """The sheets, each with those that stand under it."""
    pages: list[list[Composed]] = []
    for sheet in sheets:
        if sheet.shares and pages:
            pages[-1].append(sheet)
        else:
            pages.append([sheet])
    return pages


def fits_under(sheet: Composed, before: Sequence[Composed]) -> bool:
    """Whether to try it on the page of the last of these."""
    together = [*on_each_page(before)[-1], sheet] if before else []
    if not together or not all(s.page and s.page.numbered for s in together):
        return False
    # "Page 5.1, column (3)" must lead to one column.
    numbered = set(_numbered(together))
    if len({number for number, _ in numbered}) < len(numbered):
        return False
    same_way = all(other.landscape == sheet.landscape for other in together)
    return same_way and sum(map(_height, together)) <= _PAGE[sheet.landscape]


def _numbered(sheets: Sequence[Composed]) -> Iterator[tuple[tuple[str, str], str]]:
    for line in (line for s in sheets if s.page for line in s.page.lines if line.number):
        yield (line.axis, line.number), line.title


def _height(sheet: Composed) -> int:
    html = sheet.html
    lines = sum(len(widths.split()) for widths in _RUNS.findall(html))
    lines += sum(
        len(_UNSEEN.sub("", p)) // _LETTERS_TO_A_LINE + 1 for p in _PARAGRAPH.findall(html)
    )
    charts: int = sum(chart["size"][1] for chart in sheet.charts.values())
    return charts + lines * _LINE + sum(html.count(tag) * own for tag, own in _HEIGHTS.items())
