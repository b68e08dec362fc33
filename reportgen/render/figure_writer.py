"""Writes figures and words into HTML, and records which figure went where."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from jinja2 import Undefined
from markupsafe import Markup, escape

from reportgen.figures.arithmetic import to_serial
from reportgen.figures.figure import Figure
from reportgen.figures.formats import DATE, Format, as_change, same_number

# Stands for a page number until the pages have been counted.
PAGE_TOKEN = re.compile("\x01(\\d+)\x02")
# In a redline: the rows of a table that the filing has on one page, and which of the sheet's it is.
ROWS_OF_PAGE = re.compile(r"<!--page (\d+)-->(.*?)<!--/page-->", re.DOTALL)


class Target(NamedTuple):
    """What a page number is wanted of: a figure's page if it prints, or else a sheet's."""

    figure: str = ""
    # A sheet's key, or an exhibit's id.
    sheet: str = ""
    # If only prose prints the figure: the sheet on which it is worked out, which comes first.
    home: str = ""


Form = Callable[[Format, Decimal], Format]

BAR = '<span class="bar"></span>'


def with_minus_sign(number: str) -> str:
    return number.replace("-", "−")


def with_drawn_minus(number: str) -> str:
    """A number as HTML, with a hyphen that Excel reads as a sign and a style draws as a minus."""
    return number.replace("−", "-").replace("-", '<span class="minus">-</span>')


@dataclass
class FigureWriter:
    """Writes each figure and page reference into a sheet's HTML, and notes where it went.

    With `old`, the value and text of each figure in an earlier filing, it writes a redline.

    A `tagged` writer names each figure in the HTML, for the workbook. One that is also
    `on_screen` writes for a browser.
    """

    old: Mapping[str, tuple[Decimal, str]] | None = None
    tagged: bool = False
    on_screen: bool = False
    # For a tagged PDF: a row that is one run of text says where its cells are.
    marks_cells: bool = False
    targets: dict[Target, int] = field(default_factory=dict)
    # On the current sheet: each figure, with the marker of the row or span that holds it.
    placed: dict[Figure, int] = field(default_factory=dict)
    markers: int = 0
    changed: bool = False
    # For each table so far, the marker of each row.
    row_markers: list[list[int]] = field(default_factory=list)
    # For each table of a redline's next sheet, the page of each row in the filing.
    row_pages: Sequence[Sequence[int]] = ()

    def start_sheet(self) -> None:
        self.placed, self.markers, self.changed = {}, 0, False
        self.row_markers = []

    def marker(self) -> int:
        self.markers += 1
        return self.markers

    def page_token(self, target: Target) -> Markup:
        return Markup(f"\x01{self.targets.setdefault(target, len(self.targets))}\x02")

    def struck(self, figure: Figure) -> str | None:
        """What the figure printed as before: None if the same, and empty if it is new."""
        if self.old is None:
            return None
        _, text = self.old.get(figure.id, (None, ""))
        if same_number(text, figure.text):
            return None
        self.changed = True
        return text

    def tag(self, figure: Figure, as_words: bool = False) -> str:
        if not self.tagged:
            return ""
        name = "change" if as_words and not self.on_screen else "figure"
        return f' data-{name}="{escape(figure.id)}"'

    def figure(self, figure: Figure, as_words: bool = False, form: Form | None = None) -> Markup:
        """A figure among words. `form` gives it another format than its column's."""

        def worded(value: Decimal, text: str) -> str:
            if form:  # an old value had the decimals of its own column
                decimals = len(text.rstrip("%").partition(".")[2])
                text = form(replace(figure.format, decimals=decimals), value).write(value)
            return in_words(figure, value, text) if as_words else text

        marker = self.marker()
        self.placed.setdefault(figure, marker)
        signed = with_drawn_minus if self.on_screen else with_minus_sign
        html = signed(worded(figure.value, figure.text))
        if self.old is not None and (old := self.struck(figure)) is not None:
            old = old and worded(*self.old[figure.id])
            struck = f"<del>{escape(with_minus_sign(old))}</del> " if old else ""
            html = f"{BAR}{struck}<ins>{html}</ins>"
        return Markup(f'<span data-at="{marker}"{self.tag(figure, as_words)}>{html}</span>')

    def write(self, value: object) -> Markup:
        """Whatever a template prints. Text stays text."""
        if isinstance(value, Figure):
            return self.figure(value)
        if isinstance(value, tuple):
            return Markup().join(map(self.write, value))
        if isinstance(value, date):
            return Markup(DATE.write(to_serial(value)))
        if value is None:
            return Markup()
        if isinstance(value, str | int | Decimal | Undefined):
            return escape(value)
        raise TypeError(f"a {type(value).__name__} cannot be printed; name one of its figures")


def in_words(figure: Figure, value: Decimal, text: str) -> str:
    return as_change(value, text + ("%" if figure.format.style == "points" else ""))
