"""Where figures print, in words and with a link: page 3.2, line (10)."""

from collections.abc import Iterable, Sequence

from markupsafe import Markup

from reportgen.exhibits.page import Sheet
from reportgen.figures.expression import InScenario
from reportgen.figures.figure import Figure, Line, precedents
from reportgen.filing.filing import Filing
from reportgen.problems import listing
from reportgen.render.figure_writer import FigureWriter, Target

_MOST_PLACES = 4
_NOT_SHOWN = "figures that are not shown"
_LINK = Markup('<a href="page:{0}">{1}{0}{2}</a>')


def joined(phrases: Iterable[str]) -> Markup:
    """A list in words of phrases that are HTML already, each said once."""
    unique = list(dict.fromkeys(phrases))
    return Markup(listing(unique, most=len(unique)))


class Places:
    """Writes the places of a filing's figures."""

    def __init__(self, filing: Filing, writer: FigureWriter) -> None:
        self._homes, self._writer = filing.homes, writer

    def of(self, figures: Sequence[Figure], numbered: bool = True) -> Markup:
        """The page of their line, and its number; or the pages of their several lines."""
        if self._are_scattered(figures):
            return self._exhibits(figures)
        one_line = len({figure.line for figure in figures}) == 1
        return self._place(figures[0], numbered) if one_line else self.pages(figures)

    def _are_scattered(self, figures: Sequence[Figure]) -> bool:
        """Whether a line's figures print on several sheets, so that no one page has them all."""
        lines = {figure.line for figure in figures}
        if len(set(figures)) == 1 or not all(n.prints and n.page in self._homes for n in lines):
            return False
        return any(len(sheets) > 1 for sheets in map(self._sheets, lines))

    def _sheets(self, line: Line) -> list[Sheet]:
        """Its own page's; or if it has no number there, those of any that print it with one."""
        section, own = self._homes[line.page]
        others = () if line.number else section.exhibit.pages
        pages = [page for page in others if not page.numbered_lines.keys().isdisjoint(line)]
        return [sheet for page in pages or [own] for sheet in page.sheets]

    def after_name(self, figures: Sequence[Figure]) -> Markup:
        """The page alone, unless it has another line of that name."""
        line = figures[0].line
        return self.of(figures, self.titles(line.page).count(line.title) > 1)

    def titles(self, page: str) -> list[str]:
        home = self._homes.get(page)
        return [line.title for line in home[1].lines if line.prints] if home else []

    def is_plain(self, figures: Sequence[Figure]) -> bool:
        """Whether they are one line, that prints on one sheet of this filing."""
        line = figures[0].line
        one_line = line.prints and line.page in self._homes and all(f.line is line for f in figures)
        return one_line and not self._are_scattered(figures)

    def pages_in_a_list(self, figures: Sequence[Figure]) -> Markup:
        """Such as: pages 7.2 and 4.1. Each figure is on a page of its own."""
        if len(figures) == 1:
            return self._place(figures[0], numbered=False)
        return "pages\u00a0" + joined(_LINK.format(self._token(f), "", "") for f in figures)

    def pages(self, figures: Sequence[Figure]) -> Markup:
        firsts = list({(f.line.page, f.line.prints): f for f in reversed(figures)}.values())[::-1]
        if not all(self.is_plain([figure]) for figure in firsts):
            return joined(self._place(figure, numbered=False) for figure in firsts)
        if len(firsts) > _MOST_PLACES:
            return self._exhibits(firsts)
        return self.pages_in_a_list(firsts)

    def _exhibits(self, figures: Sequence[Figure]) -> Markup:
        lines = dict.fromkeys(figure.line for figure in figures)
        pages = (sheet.page.key for line in lines for sheet in self._sheets(line))
        return joined(self._writer.write(self._homes[page][0].name) for page in pages)

    def _token(self, figure: Figure) -> Markup:
        return self._writer.page_token(Target(figure.id, figure.line.page))

    def _place(self, figure: Figure, numbered: bool) -> Markup:
        line = figure.line
        if figure.args and isinstance(quote := figure.args[0], InScenario):
            own = self._place(precedents(figure)[0], numbered)
            return Markup("{}, as it would be under “{}”").format(own, quote.label)
        if not line.prints:
            return Markup(_NOT_SHOWN)
        if line.page not in self._homes:
            return Markup("an earlier filing" if figure.figure_id.filing else "the cover")
        number = f", {line.axis}\u00a0({line.number})" if line.number and numbered else ""
        return _LINK.format(self._token(figure), "page\u00a0", number)
