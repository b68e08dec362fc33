"""Sheets that differ only in their lines of text are laid out once, and each is written over that.

A sheet's heading and the lines of its tables of runs are replaced by numbered blanks. WeasyPrint
lays out what is left, the form, and the lines are then written where their blanks stand. The page
that results is the one that WeasyPrint would have made. A sheet in any doubt is left to WeasyPrint,
which also reports its faults. All this holds only for our own templates and layout.
"""

import copy
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import lru_cache, partial
from html import unescape
from typing import Any, NamedTuple

from weasyprint.formatting_structure import boxes

from reportgen.render.figure_writer import BAR
from reportgen.render.typesetting import line_writer
from reportgen.render.typesetting.batch import RUNS
from reportgen.render.typesetting.inspection import RUN_SLACK, Inspection, inspect
from reportgen.render.typesetting.line_writer import MarkedText, for_style, shape

# HTML to a document of WeasyPrint's.
Render = Callable[[str], Any]

_BLANK = "¤"
_LONGEST_KEPT = 6_000  # characters of a form; a long table's boxes would fill memory
_SHEET = re.compile(r'<section data-sheet="\d+"(.*?</section>)', re.DOTALL)
_FIRST_PAGE = re.compile(r"(?<=@page :first \{ counter-reset: page )\d+")
_FOLIO = re.compile(r'^([^>]* data-folio=")([^"]*)')
_HEADING = re.compile(r'(<h1[^>]*>|<p class="subtitle">)([^<]+)(?=</h1>|</p>)')
_RUNS = re.compile(r'data-widths="([^"]*)">((?:<(div|a)\b[^>]*>.*?</\3>)*)')
_BLOCK = re.compile(r"(<(div|a)\b[^>]*>)(.*?)(?=</\2>)")
_MARKED = re.compile(r"<(del|ins)>([^<]*)</\1>|([^<]+)")


class _Line(NamedTuple):
    """A line of text that is written over a blank."""

    pieces: list[MarkedText]
    barred: bool = False
    # A run's width as its table measured it, or "any". Empty for kerned words.
    measured: str = ""


class _Blank(NamedTuple):
    """Where a line goes: its text box, and the line box and block that hold that."""

    box: Any
    line: Any
    block: Any


@dataclass
class _FormPage:
    """One laid-out page of a form, and its blanks."""

    page: Any
    found: Inspection
    blanks: list[_Blank] = field(default_factory=list)
    folio: _Blank | None = None


def _read(html: str, measured: str = "") -> _Line | None:
    """A line's HTML as pieces of text, or None if WeasyPrint must set it."""
    body = html.removeprefix(BAR)
    pieces = [MarkedText(unescape(own or bare), mark) for mark, own, bare in _MARKED.findall(body)]
    text = "".join(piece.text for piece in pieces)
    if _MARKED.sub("", body) or not text.strip() or not line_writer.LETTERS.issuperset(text):
        return None
    if not measured and "" in text.split(" "):  # outside a run, such spaces collapse
        return None
    return _Line(pieces, body != html, measured)


def _blanked(sheet: str) -> tuple[str, dict[str, _Line]]:
    """The sheet's form, and the line for each of its blanks."""
    lines: dict[str, _Line] = {}

    def blank(html: str, measured: str = "") -> str:
        if line := _read(html, measured):
            lines[html := f"{_BLANK}{len(lines)}"] = line
        return html

    def runs(table: re.Match[str]) -> str:
        widths, left = iter(table[1].split()), []

        def run(html: str) -> str:
            stays = (written := blank(html, width := next(widths))) == html
            left.append(width if stays else "any")
            return written

        body = _BLOCK.sub(lambda b: b[1] + "&#10;".join(map(run, b[3].split("&#10;"))), table[2])
        return f'data-widths="{" ".join(left)}">{body}'

    return _RUNS.sub(runs, _HEADING.sub(lambda h: h[1] + blank(h[2]), sheet)), lines


def _texts(box: Any, parent: Any = None, grandparent: Any = None) -> Iterator[_Blank]:
    if isinstance(box, boxes.TextBox):
        yield _Blank(box, parent, grandparent)
    for child in getattr(box, "children", ()):
        yield from _texts(child, box, parent)


def _lay_out_form(html: str, render: Render) -> tuple[Any, list[_FormPage]]:
    document = render(html)
    pages = [_FormPage(page, inspect(page._page_box)) for page in document.pages]
    for page in pages:
        for text in _texts(page.page._page_box):
            if text.box.text.startswith(_BLANK):
                page.blanks.append(text)
            elif getattr(text.block, "at_keyword", "") == "@bottom-right":
                page.folio = text
    return document, pages


_kept_form = lru_cache(maxsize=48)(_lay_out_form)


class _FormFiller:
    """Fills in the forms of one PDF."""

    def __init__(self) -> None:
        self._painted: dict[Any, tuple[list[bytes], dict[bytes, int]]] = {}

    def fill(
        self, form: _FormPage, lines: dict[str, _Line], model_folio: str, folio: str
    ) -> tuple[Any, Inspection] | None:
        """The page, and what inspection would find on it. None if a line does not fit its blank."""
        placed = [(blank, lines[blank.box.text.strip()]) for blank in form.blanks]
        if form.folio:
            model = form.folio.box.text
            text = model.removesuffix(model_folio) + folio
            if not model.endswith(model_folio) or not line_writer.LETTERS.issuperset(text):
                return None
            placed.append((form.folio, _Line([MarkedText(text)])))
        starts = [self._start(blank, line, blank is form.folio) for blank, line in placed]
        if form.found.faults or None in starts:
            return None
        content = list(form.found.content)
        for blank, line in placed:
            # The page number is the last text of its page, and others may read like it.
            at = -1 if blank is form.folio else content.index(blank.box.text.strip())
            content[at] = " ".join(word for piece in line.pieces for word in piece.text.split())
        page = copy.copy(form.page)
        page.paint = partial(self._paint, form.page, list(zip(placed, starts, strict=True)))
        return page, replace(form.found, content=content)

    def _start(self, blank: _Blank, line: _Line, flush_right: bool) -> float | None:
        """Where the line begins, if it fits and is as wide as it was measured."""
        text, style = "".join(piece.text for piece in line.pieces), blank.box.style
        width = for_style(style).width(text) if line.measured else shape(text, style)[1]
        left = blank.block.content_box_x()
        room = left + blank.block.width - left  # as WeasyPrint reckons it, to the last bit
        if line.measured not in ("", "any") and abs(width - float(line.measured)) > RUN_SLACK:
            return None
        if width > room + (RUN_SLACK if line.measured else -1):
            return None
        return float(left + (room - width) if flush_right else blank.box.position_x)

    def _paint(self, form: Any, placed: list[Any], stream: Any, scale: float) -> None:
        if form not in self._painted:
            form.paint(scratch := stream.clone(), scale)
            moves = {op: at for at, op in enumerate(scratch.stream) if op.endswith(b" Tm")}
            self._painted[form] = scratch.stream, moves
        painted, moves = self._painted[form]
        operators, marks = list(painted), []
        for (blank, line), x in placed:
            box = blank.box
            y = box.position_y + box.baseline
            at = moves[line_writer.move_to(box.position_x, y)]
            if x != box.position_x:
                operators[at] = line_writer.move_to(x, y)
            at += 2 if painted[at + 1].endswith(b" Tf") else 1
            if any(piece.mark for piece in line.pieces):
                operators[at], rules = for_style(box.style).marked(line.pieces, box, stream)
                marks += rules
            elif line.measured:
                operators[at] = for_style(box.style).show(line.pieces[0].text, stream)
            else:
                operators[at] = line_writer.show(line.pieces[0].text, box.style, stream)
            if line.barred:
                marks.append(line_writer.bar(form._page_box.content_box_x(), blank.line.position_y))
        operators[-1:-1] = marks  # while the page's scale still holds
        stream.stream += operators


def lay_out(html: str, plain: Render, render: Render) -> tuple[Any, list[Inspection]] | None:
    """A batch as a document, with what is found on each page. None if all is in doubt.

    `plain` lays out forms, which have no pictures and are kept for later batches. `render` lays
    out the other sheets.
    """
    head = html.partition("<section ")[0]
    if "lower-roman" in head or _BLANK in html:
        return None
    first = int(found[0]) if (found := _FIRST_PAGE.search(head)) else 1
    filler, pages, inspections = _FormFiller(), list[Any](), list[Inspection]()
    for at, sheet in enumerate(_SHEET.findall(html)):
        number, filled = first + len(pages), []
        if RUNS in sheet and "<img" not in sheet:
            own = _FOLIO.search(sheet)
            body, lines = _blanked(_FOLIO.sub(r"\g<1>1", sheet))
            form = f"{_FIRST_PAGE.sub('1', head)}<section{body}"
            lay_out_form = _kept_form if len(form) < _LONGEST_KEPT else _lay_out_form
            document, forms = lay_out_form(form, plain)
            for count, page in enumerate(forms):
                folios = ("1", unescape(own[2])) if own else (str(count + 1), str(number + count))
                filled.append(filler.fill(page, lines, *folios))
        if not filled or None in filled:
            document = render(f"{_FIRST_PAGE.sub(str(number), head)}<section{sheet}")
            filled = [(page, inspect(page._page_box)) for page in document.pages]
        for page, inspection in filter(None, filled):
            pages.append(page)
            inspections.append(replace(inspection, sheet=at))
    return document.copy(pages), inspections
