"""Page references as links. They give the PDF's page numbers only where there is such a PDF."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from html import escape
from urllib.parse import quote

from reportgen.render.figure_writer import PAGE_TOKEN, Target
from reportgen.render.html.compose import Composed
from reportgen.render.typesetting.chapters import Chapter, Numbering

_TOKEN = PAGE_TOKEN.pattern
_PARTS = re.compile(f'<a href="page:{_TOKEN}"|<[^>]*>|{_TOKEN}')
_FOLIO = re.compile(f'(folio[^<>]*>)(?:(<a href="[^"]*">){_TOKEN}</a>|({_TOKEN}))')


def anchor(sheet: Composed) -> str:
    """A sheet's id in the page. It begins with a slash, as no figure's id does."""
    return f"/{sheet.key}"


def link(sheet: Composed) -> str:
    return f"#{quote(anchor(sheet))}"


def _view_link(folio: re.Match[str]) -> str:
    opening = folio[2] or f'<a href="page:{folio[4]}">'
    return f"{folio[1]}{opening}View</a>"


class References:
    """Turns page tokens into links: by number if `typeset` gives the PDF's, or else by title."""

    def __init__(
        self, chapters: Sequence[Chapter], targets: Sequence[Target], typeset: Numbering | None
    ) -> None:
        # With one page to a sheet, a page's label tells its sheet. Such labels are never shown.
        plain = Numbering(chapters, {})
        self._targets, self._typeset = targets, typeset
        self._plain, self._printed = plain.of(targets), typeset and typeset.of(targets)
        self._sheets = {
            plain.sheets[sheet.key]: chapter.sheets[0] if chapter.attachment else sheet
            for chapter in chapters
            for sheet in chapter.sheets
        }
        self._chapters = {sheet: chapter for chapter in chapters for sheet in chapter.sheets}
        self._titles = Counter(sheet.title for sheet in self._chapters)

    def home(self, id: str) -> Composed | None:
        """The sheet where a figure is worked out, or else where it first shows."""
        return self._sheets.get(self._plain.figures.get(id, ""))

    def pages(self, sheet: Composed) -> list[str]:
        """The sheet's page numbers in the PDF, if there is one."""
        chapter = self._chapters.get(sheet)
        if not self._typeset or not chapter:
            return []
        sheets = chapter.sheets if chapter.attachment else [sheet]
        return [label for own in sheets for label in self._typeset.labels[own.key]]

    def fill(self, sheet: Composed, shown: Collection[Composed]) -> str:
        """The sheet's HTML. A reference to a sheet that is not `shown` is no link."""
        html, in_link = sheet.html, False
        if "\x01" not in html:
            return html
        if not self._printed:  # in a list of pages, the title is already on the line
            html = _FOLIO.sub(r"\1" if sheet.key == "contents" else _view_link, html)

        def part(match: re.Match[str]) -> str:
            nonlocal in_link
            if match[1]:
                in_link = True
                return f"<a{self._attributes(int(match[1]), shown)}"
            if match[2]:
                words = self._words(index := int(match[2]))
                return words if in_link else f"<a{self._attributes(index, shown)}>{words}</a>"
            in_link = match[0].startswith("<a ") or (in_link and match[0] != "</a>")
            return PAGE_TOKEN.sub(lambda token: self._words(int(token[1])), match[0])

        return _PARTS.sub(part, html)

    def _attributes(self, index: int, shown: Collection[Composed]) -> str:
        sheet, id = self._sheets[self._plain.label(index)], self._targets[index].figure
        if sheet not in shown:
            return ""
        figure = f' data-to="{escape(id)}"' if self.home(id) is sheet else ""
        return f' href="{link(sheet)}"{figure}'

    def _words(self, index: int) -> str:
        """What follows the word "page"."""
        if self._printed:
            return escape(self._printed.label(index))
        sheet = self._sheets[self._plain.label(index)]
        chapter = self._chapters[sheet]
        title = sheet.title or chapter.title
        repeated = self._titles[sheet.title] > 1 and chapter.head not in ("", title)
        return escape(f"“{title}”" + (f" of {chapter.head}" if repeated else ""))
