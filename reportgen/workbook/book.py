"""workbook.xlsx: the printed pages as tabs, with every calculated figure a live formula."""

import io
from collections.abc import Iterable
from decimal import Decimal
from typing import Any

from xlsxwriter.utility import xl_rowcol_to_cell

from reportgen.exhibits.exhibit import Condition
from reportgen.exhibits.page import Page
from reportgen.figures.expression import Expr, lift
from reportgen.figures.figure import Figure, Line, precedents
from reportgen.figures.functions import call, total
from reportgen.filing.filing import Filing
from reportgen.problems import InputError
from reportgen.render.figure_writer import FigureWriter, in_words
from reportgen.render.html.compose import Composer
from reportgen.render.typesetting.chapters import Numbering, compose_chapters
from reportgen.workbook.blocks import Shown, TableRow, Wording, read_blocks
from reportgen.workbook.formulas import LONGEST_FORMULA, WORKINGS, WORKINGS_START, Formulas
from reportgen.workbook.margins import set_header_and_footer
from reportgen.workbook.saving import new_workbook
from reportgen.workbook.styles import Styles
from reportgen.workbook.tabs import Address, Spot, Tab, length, tab_name, why_a_value

OTHERS, INDEX, SOURCES = "Other figures", "Figure ids", "Sources"
_MOST_WARNINGS = 8
# Below what a changed digit would add, and above what Excel's binary arithmetic does.
_NOISE = Decimal("0.0000001")
_GUIDE = (
    ("h2", "How to read this workbook"),
    ("p input", "Inputs are blue on yellow. Change one, and all that follows from it moves."),
    (
        "p value",
        "Grey cells are values: sums of many rows, solved factors and results of alternatives.",
    ),
    ("p", f"Every other figure is a formula. Those in no table are on the tab {OTHERS}."),
    ("p", "A change made here does not reach the filing. Make it in the inputs and build again."),
)


def write_workbook(filing: Filing, numbering: Numbering, live: bool = True) -> bytes:
    """The filing as an xlsx file. Without `live`, it has just the printed pages, as values."""
    tabs = _lay_out(filing, numbering)
    out = io.BytesIO()
    with new_workbook(out) as book:
        book.set_properties({**book.doc_properties, "title": filing.inputs.identity.title})
        _Writer(book, filing, tabs, live).write()
    return out.getvalue()


def _lay_out(filing: Filing, numbering: Numbering) -> list[Tab]:
    """One tab for each page; a page that prints many times, such as a class sheet, runs down it."""
    composer = Composer(filing, FigureWriter(tagged=True))
    chapters = compose_chapters(composer)
    numbers = numbering.of(composer.writer.targets)
    pages = [page for _, page in filing.homes.values() if page.sheets]
    tabs: list[Tab] = []
    for chapter in chapters:
        for sheet in chapter.sheets if not chapter.attachment else ():
            key = sheet.page.key if sheet.page else sheet.key
            if not tabs or tabs[-1].page != key:
                title = _title(sheet.page, pages) if sheet.page else ""
                wanted = f"{numbering.sheets[sheet.key]} {title}" if sheet.page else sheet.title
                taken = [OTHERS, INDEX, SOURCES, WORKINGS, *(tab.name for tab in tabs)]
                tabs.append(Tab(tab_name(wanted, taken), key, sheet.landscape, chapter.head))
            tabs[-1].add_sheet(read_blocks(numbers.fill(sheet.html)), filing.figures)
    return tabs


def _title(page: Page, pages: list[Page]) -> str:
    """A tab's title. A subtitle leads only if it tells pages of one title apart."""
    subtitles = {other.sheets[0].subtitle for other in pages if other.title == page.title}
    title = page.short_title
    return f"{page.sheets[0].subtitle} {title}" if len(subtitles) > 1 else title


class _Writer:
    """Gives every figure a cell, and writes each tab to a worksheet of XlsxWriter's."""

    def __init__(self, book: Any, filing: Filing, tabs: list[Tab], live: bool) -> None:
        self.book, self.filing, self.tabs, self.live = book, filing, tabs, live
        self.styles = Styles(book)
        self.addresses: dict[Figure, Address] = {}
        for tab in tabs:
            self._claim(tab)
        if live:
            for style, text in _GUIDE:
                tabs[0].add_paragraph(Wording(style, [text]))
            tabs.append(self._other_figures())
            self._claim(tabs[-1])
        self.formulas = Formulas(self.addresses, filing.figures)

    def _claim(self, tab: Tab) -> None:
        """A figure lives in one cell: on its own page if it can. Others refer to that cell."""
        own: set[Figure] = set()
        for spot in tab.spots:
            if figure := self.filing.figures.get(spot.figure):
                at_home = figure.line.page == tab.page and figure not in own
                if at_home or figure not in self.addresses:
                    self.addresses[figure] = Address(tab.name, spot.row, spot.column)
                if at_home:
                    own.add(figure)

    def _other_figures(self) -> Tab:
        tab = Tab(OTHERS, landscape=True)
        tab.add_paragraph(Wording("h1", ["Figures that stand in no table"]))

        def row(label: str, value: str | Shown, *more: str, head: bool = False) -> TableRow:
            first, *rest = (Wording("left", [text]) for text in (label, *more))
            return TableRow("", head, [first, Wording("", [value]), *rest])

        rows = [row("Figure", "Value", "Id", "Note", head=True)]
        for figure in self.filing.figures.values():
            if figure not in self.addresses:
                note = why_a_value(figure).capitalize() or str(figure.source)
                rows.append(row(figure.label, Shown(figure.id), figure.id, note))
        tab.add_table(rows)
        return tab

    def write(self) -> None:
        conditions = self._conditions() if self.live else []
        for tab in self.tabs:
            worksheet = self.book.add_worksheet(tab.name)
            widths = tab.widths(self.filing.figures)
            heights: dict[int, float] = {}
            for spot in tab.spots:
                span = tab.columns if spot.row_style == "paragraph" else spot.span
                self._write_spot(worksheet, tab, spot, span)
                size = 1.5 if "h1" in spot.words.style else 1
                room = sum(widths[spot.column : spot.column + span]) * 1.15 / size
                lines = -(-length(spot.words) // int(room))
                heights[spot.row] = max(heights.get(spot.row, 0), size * (13 * max(lines, 1) + 1))
            for row, height in heights.items():
                worksheet.set_row(row, min(height, 409))
            own = [c for c in conditions if tab is self.tabs[0] or c.page == tab.page]
            for row, condition in enumerate(own, tab.rows + 1):
                self._write_condition(worksheet, tab, row, condition)
            self._set_up_printing(worksheet, tab, widths)
        if self.live:
            self._write_workings()
            self._write_list(INDEX, self.filing.figures.values())
        if self.live and self.filing.source_notes:
            read = (f for f in self.filing.figures.values() if f.kind in ("input", "sum of rows"))
            self._write_list(SOURCES, read, with_origins=True)

    def _write_spot(self, worksheet: Any, tab: Tab, spot: Spot, span: int) -> None:
        figure = self.filing.figures.get(spot.figure)
        where = spot.row, spot.column
        at_home = figure is not None and self.addresses[figure] == (tab.name, *where)
        style = self.styles.of_spot(spot, figure, at_home and self.live)
        if span > 1:
            worksheet.merge_range(*where, spot.row, spot.column + span - 1, "", style)
        if figure is None:
            text = "".join(map(self._printed, spot.words.pieces))
            live = self.live and any(isinstance(piece, Shown) for piece in spot.words.pieces)
            formula = self.formulas.text(spot.words.pieces, tab.name) if live else ""
            if 0 < len(formula) <= LONGEST_FORMULA:
                worksheet.write_formula(*where, formula, style, text)
            elif text:
                worksheet.write_string(*where, text, style)
            else:
                worksheet.write_blank(*where, None, style)
        elif not self.live or (at_home and figure.kind not in ("formula", "link")):
            worksheet.write_number(*where, float(figure.value), style)
            if self.live and figure.kind in ("solved", "recalculated"):
                why = why_a_value(figure).capitalize()
                worksheet.write_comment(*where, why, {"author": "reportgen"})
        else:
            node = figure.args[0] if at_home else figure
            formula = self.formulas.formula(node, tab.name, figure.id)
            if len(formula) > LONGEST_FORMULA:
                cause = "the formula is too long for Excel. Split it over lines."
                raise InputError.at(figure.source, cause)
            worksheet.write_formula(*where, formula, style, float(figure.value))

    def _printed(self, piece: str | Shown) -> str:
        if isinstance(piece, str):
            return piece
        figure = self.filing.figures[piece.id]
        return in_words(figure, figure.value, figure.text) if piece.in_words else figure.text

    def _conditions(self) -> list[Condition]:
        conditions = [c for exhibit in self.filing.exhibits.values() for c in exhibit.conditions]
        sums = (f for f in self.filing.figures.values() if f.kind == "sum of rows")
        by_line: dict[Line, list[Figure]] = {}
        for setting in precedents(Expr("sums", tuple(figure.args[0] for figure in sums))):
            by_line.setdefault(setting.line, []).append(setting)
        stale = "CHANGED: the grey sums do not follow. Build again"
        for line, settings in by_line.items():
            tests = {each.label: call("=", each, lift(each.value)) for each in settings}
            if len(settings) > _MOST_WARNINGS:  # such as a column of rates
                moved = total(call("ABS", each - each.value) for each in settings)
                tests = {line.title: call("<", moved, _NOISE)}
            conditions += [Condition("", name, tests[name], "As built", stale) for name in tests]
        return conditions

    def _write_condition(self, worksheet: Any, tab: Tab, row: int, condition: Condition) -> None:
        test = self.formulas.formula(condition.holds, tab.name)[1:]
        style = self.styles.named("paragraph key")
        worksheet.merge_range(row, 0, row, tab.columns - 1, "", style)
        label = self.formulas.text([f"{condition.label}: "], tab.name)
        formula = f'{label}&IF({test},"{condition.good}","{condition.bad}")'
        worksheet.write_formula(row, 0, formula, style, f"{condition.label}: {condition.good}")
        alarm = self.book.add_format({"font_color": "#FFFFFF", "bg_color": "#9C1C1C"})
        rule = {"type": "text", "criteria": "containing", "value": condition.bad, "format": alarm}
        worksheet.conditional_format(row, 0, row, 0, rule)

    def _set_up_printing(self, worksheet: Any, tab: Tab, widths: list[int]) -> None:
        identity = self.filing.inputs.identity
        for column, width in enumerate(widths):
            worksheet.set_column(column, column, width)
        worksheet.hide_gridlines(2)
        worksheet.set_paper(1)  # US Letter
        worksheet.set_margins(0.5, 0.5)
        if tab.landscape:
            worksheet.set_landscape()
        worksheet.fit_to_pages(1, 0)
        worksheet.set_h_pagebreaks(tab.breaks)
        header = identity.organization, identity.watermark, tab.head
        set_header_and_footer(worksheet, *header, identity.title)

    def _write_workings(self) -> None:
        worksheet = self.book.add_worksheet(WORKINGS)
        title = "Ranges for the fits, look-ups and long sums on other tabs"
        worksheet.write_string(0, 0, title, self.styles.named("h2 left"))
        worksheet.write_row(1, 0, ["Used by", "Value"], self.styles.named("head left"))
        worksheet.set_column(0, 0, 70)
        worksheet.set_column(1, 1, 20)
        # Writing one row may add more.
        for row, (purpose, node) in enumerate(self.formulas.workings, WORKINGS_START):
            worksheet.write_string(row, 0, purpose)
            formula = self.formulas.formula(node, WORKINGS, purpose)
            worksheet.write_formula(row, 1, formula, None, float(node.evaluate()))

    def _write_list(self, name: str, figures: Iterable[Figure], with_origins: bool = False) -> None:
        """A tab that gives each figure's cell, and perhaps the file's that it was read from."""
        worksheet = self.book.add_worksheet(name)
        heads = ["Id", "Tab", "Cell", "From"][: 3 + with_origins]
        worksheet.write_row(0, 0, heads, self.styles.named("head left"))
        for column, width in enumerate([70, 34, 9, 70][: len(heads)]):
            worksheet.set_column(column, column, width)
        worksheet.freeze_panes(1, 0)
        for row, figure in enumerate(figures, 1):
            tab, *cell = self.addresses[figure]
            texts = figure.id, tab, xl_rowcol_to_cell(*cell), str(figure.origin)
            for column, text in enumerate(texts[: len(heads)]):
                worksheet.write_string(row, column, text)
