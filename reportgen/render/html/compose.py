"""Fills the templates. The result is HTML that still lacks its page numbers."""

import json
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import Any

from markupsafe import Markup

from reportgen.exhibits.page import Page, Sheet
from reportgen.figures.figure import Figure, Line
from reportgen.filing.filing import Filing, Section
from reportgen.filing.prose.placeholders import Placeholder
from reportgen.problems import listing
from reportgen.reading.folder.files import digest
from reportgen.render.charts import chart_data
from reportgen.render.charts.chart_data import Chart
from reportgen.render.charts.parallelogram_data import parallelogram_chart
from reportgen.render.figure_writer import FigureWriter, Target
from reportgen.render.html import filters, markdown
from reportgen.render.html.among_words import quote
from reportgen.render.html.captions import key_words
from reportgen.render.html.earlier_sources import earlier_sources
from reportgen.render.html.own_style import Reach, reach
from reportgen.render.html.sandbox import Sandbox, template_error
from reportgen.render.html.sources import Sources
from reportgen.render.tables.table import PrintedTable, Styled

# The width of the text, in pixels, as the stylesheet's margins leave it.
PORTRAIT, LANDSCAPE = 672, 936
_BLANK = Markup('<span class="blank">[To be completed: {}]</span>')
_CHART = Markup('<img class="chart" src="/charts/{}.svg" style="width:{}px;height:{}px" alt="{}">')


@dataclass(eq=False)
class Composed:
    """One sheet as HTML."""

    key: str
    title: str
    html: str
    landscape: bool = False
    page: Page | None = None
    placed: dict[Figure, int] = field(default_factory=dict)
    charts: dict[str, Chart] = field(default_factory=dict)
    changed: bool = False
    # The filing's own templates that made it.
    own_templates: frozenset[str] = frozenset()
    # For each table, the marker of each row.
    row_markers: list[list[int]] = field(default_factory=list)
    # It stands under the sheet before it, on that one's page.
    shares: bool = False


class Composer:
    """Fills a filing's templates, one sheet at a time, and gives them the helpers that they call.

    The `writer` decides what the HTML is for: print, a redline, the workbook or a browser.
    """

    def __init__(self, filing: Filing, writer: FigureWriter) -> None:
        self.filing, self.writer = filing, writer
        writer.marks_cells = filing.inputs.identity.tagged
        self.sandbox = Sandbox(filing.inputs.folder, writer.write)
        self._sections = {section.id: section for section in filing.listed}
        self._names = cache(lambda exhibit: exhibit.names)
        self._sources = Sources(filing, writer)
        self._section: Section | None = None
        self._landscape = False
        self._join_cells = reach(filing.inputs.folder) <= Reach.COLOURS
        self._charts: dict[str, Chart] = {}
        self._explained: set[Figure] = set()
        dated = "filing.approved_" if filing.inputs.identity.approved else "filing."
        helpers: dict[str, Any] = {
            "filing": filing.inputs.identity,
            "effective_date": filing.in_force_from,
            "renewal_date": filing.figures.get(f"{dated}renewal_date"),
            "approved": filing.figures.get("filing.approved_date"),
            "prints": self._prints,
            "figure": filing.figure,
            "table": self._table,
            "cell": Styled,
            "formula": self._sources.formula,
            "formula_notes": self._sources.exceptions,
            "says_unrounded": self._sources.says_unrounded,
            "reason": self._reason,
            "taken": self._sources.taken,
            "first_style": filing.first_style,
            "reference": self._sources.reference,
            "page_of": self._page_of,
            "link_to": lambda thing: f"page:{self.writer.page_token(self._target(thing))}",
            "exhibit_of": self._exhibit_of,
            "as_change": lambda figure: self.writer.figure(figure, as_words=True),
            "passage": self._passage,
            "chart": self._chart,
            "trend_chart": chart_data.trend_chart,
            "series_chart": chart_data.series_chart,
            "parallelogram_chart": parallelogram_chart,
            "limits_chart": chart_data.limits_chart,
            "tornado_chart": chart_data.tornado_chart,
        }
        self.sandbox.globals.update(helpers)
        self.sandbox.filters.update(filters.FILTERS)
        self.sandbox.tests["linked"] = filters.is_linked
        self.sandbox.tests["mixed"] = filters.are_mixed
        self.sandbox.globals["m"] = self._run("macros.html", lambda template: template.module)

    def sheet(self, section: Section, sheet: Sheet) -> Composed:
        """One sheet of an exhibit."""
        exhibit, page = section.exhibit, sheet.page
        self._section = section
        title = sheet.title if page.numbered else section.title
        context = {
            "x": self._names(exhibit) | page.names,
            "lines": page.lines,
            "settings": exhibit.settings,
            "exhibit": exhibit.id,
            "title": title,
            "subtitle": sheet.subtitle,
            **sheet.context,
        }
        name = f"{title}: {sheet.subtitle}" if sheet.subtitle and sheet.in_contents else title
        composed = self.compose(sheet.key, name, page.template, context, page.landscape, page)
        self._section = None
        return composed

    def compose(
        self,
        key: str,
        title: str,
        template: str,
        context: dict[str, Any],
        landscape: bool = False,
        page: Page | None = None,
    ) -> Composed:
        """Any template as a sheet, with the notes that its figures call for."""
        self.writer.start_sheet()
        self.sandbox.meter.start_sheet()
        self._sources.start_sheet(page)
        self._landscape, self._charts, self._explained = landscape, {}, set()
        html: str = self._render(template, context)
        if self._section and (self._section.listing.manual or self.filing.inputs.identity.approved):
            html = self._render("manual.html", {}) + html
        if unrounded := self._sources.unrounded():
            html += self._render("unrounded.html", {"names": unrounded})
        noted = [f for f in self.writer.placed if f.reason or f.inferred]
        notes = self._notes(f for f in noted if page and f.line.page == page.key)
        if page and self.filing.inputs.earlier:
            own = (f for f in self.writer.placed if f.kind != "formula" or f.line.page == page.key)
            taken = earlier_sources(own, self.filing.lookup)
            notes += [("earlier", _subject(same), text) for text, same in taken.items()]
        notes += [("source", "Source", note) for note in self.filing.source_notes.get(key, ())]
        if notes:
            html += self._render("reasons.html", {"notes": notes})
        html = re.sub(r"\n[ \n]*\n", "\n", html) if "<pre" not in html else html
        return Composed(
            key,
            title,
            html,
            landscape,
            page,
            self.writer.placed,
            self._charts,
            self.writer.changed,
            frozenset(self.sandbox.meter.files),
            self.writer.row_markers,
        )

    def _render(self, template: str, context: dict[str, Any]) -> Markup:
        return Markup(self._run(template, lambda found: found.render(context)))

    def _run(self, template: str, use: Callable[[Any], Any]) -> Any:
        try:
            return use(self.sandbox.get_template(template))
        except Exception as error:
            # With only built-in templates in play, this is a fault of ours and keeps its traceback.
            if not self.sandbox.overridden:
                raise
            raise template_error(error, template, self.filing.inputs.folder.shown) from None

    def _notes(self, figures: Iterable[Figure]) -> list[tuple[str, str, str]]:
        """The reasons and inferred inputs of a sheet, each said once: kind, subject and text."""
        notes: dict[tuple[str, str], list[Figure]] = {}
        for figure in figures:
            if figure.reason and figure not in self._explained:
                notes.setdefault(("reason", figure.reason), []).append(figure)
            if figure.inferred:
                notes.setdefault(("inferred", figure.inferred), []).append(figure)
        return [(kind, _subject(same), text) for (kind, text), same in notes.items()]

    def _table(
        self,
        *,
        caller: Callable[[PrintedTable], str],
        stub: int = 1,
        size: int = 12,
        full: bool = False,
        runs: bool = False,
        width: int = 0,
    ) -> Markup:
        table = PrintedTable(self.writer, self._sources.formula, self._join_cells)
        caller(table)
        room = width or (LANDSCAPE if self._landscape else PORTRAIT)
        return table._html(room, stub, size, full, runs)

    def _reason(self, figure: Figure) -> str:
        """The reason, for a template that prints it in a place of its own."""
        self._explained.add(figure)
        return figure.reason

    def _target(self, thing: object) -> Target:
        if isinstance(thing, Line):
            first = next(iter(thing))  # which a filing's own template may leave out
            return Target(first.id, first.line.page)
        if isinstance(thing, Figure):
            return Target(thing.id)
        if isinstance(thing, Sheet):
            return Target(sheet=thing.key)
        return Target(sheet=self._sections[str(thing)].id)

    def _prints(self, thing: object) -> bool:
        if isinstance(thing, Figure | Line):
            return (thing.line if isinstance(thing, Figure) else thing).prints
        if isinstance(thing, Sheet):
            return self.filing.homes[thing.page.key][0].prints
        return self._sections[str(thing)].prints

    def _page_of(self, thing: object) -> Markup:
        """The page number of a figure, a line, a sheet or an exhibit's id."""
        return self.writer.page_token(self._target(thing))

    def _exhibit_of(self, thing: Line | Figure | str) -> str:
        if isinstance(thing, str):
            section = self._sections[thing]
        else:
            line = thing.line if isinstance(thing, Figure) else thing
            section = self.filing.homes[line.page][0]
        number = section.listing.number if section.prints else ""
        return f"Exhibit\u00a0{number}" if number else section.title

    def _passage(self, name: str, inline: bool = False) -> Markup | None:
        """The filing's own text of this name for the current exhibit, if it has one."""
        prose = self._section and self.filing.prose.get(f"{self._section.exhibit.id}.{name}")
        return markdown.to_html(prose, self._fill, inline) if prose else None

    def _fill(self, placeholder: Placeholder) -> Markup:
        kind, figure = placeholder.kind, placeholder.figure
        if kind == "selections":
            return self._render("selections.html", {"selections": self.filing.selections})
        if kind == "blank":
            return _BLANK.format(placeholder.text)
        if kind in ("page", "exhibit"):
            token = self._page_of(figure or placeholder.text)
            text = token if kind == "page" else self._exhibit_of(placeholder.text)
            return Markup('<a href="page:{}">{}</a>').format(token, text)
        if figure is None:
            return self.writer.write(placeholder.text)
        if kind == "line":
            return self.writer.write(f"({figure.line.number})")
        return quote(self.writer, figure, money=placeholder.money, as_words=kind == "change")

    def _chart(self, chart: Chart) -> Markup:
        drawn = {key: value for key, value in chart.items() if key not in ("sentence", "figures")}
        name = digest(json.dumps(drawn).encode())[:24]
        self._charts[name] = drawn
        return _CHART.format(name, *chart["size"], chart["sentence"])


def _subject(figures: Sequence[Figure]) -> str:
    lines = list(dict.fromkeys(figure.line for figure in figures))
    if len(figures) == 1:
        return figures[0].label
    if len(lines) == 1 and len(figures) < len(lines[0].cells) - ("total" in lines[0]):
        return f"{lines[0].title}, {listing(key_words(figure.key) for figure in figures)}"
    return listing(line.title for line in lines)
