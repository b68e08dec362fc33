"""Gives each paragraph and table cell of the printed pages a place on a tab."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from textwrap import shorten
from typing import NamedTuple

from reportgen.figures.figure import Figure
from reportgen.workbook.blocks import Block, Shown, TableRow, Wording

# Column A holds line numbers, column B labels, and the rest figures.
NUMBER_WIDTH, LEAST_LABEL_WIDTH, MOST_LABEL_WIDTH, LEAST_FIGURE_WIDTH = 6, 8, 52, 7
_PAGE_WIDTH = 86
_LOOSE_END = re.compile(r"([,;]| (a|and|at|by|for|from|in|of|on|the|to|with))+$")
_NARROW = 0.85  # the width of a letter, as a share of Excel's unit


class Address(NamedTuple):
    tab: str
    row: int
    column: int


@dataclass
class Spot:
    """A paragraph or a table's cell, at its place on a tab."""

    row: int
    column: int
    words: Wording
    # The classes of its row, or "paragraph".
    row_style: str
    span: int = 1

    @property
    def figure(self) -> str:
        """The id of the figure that it holds alone, if it does."""
        match self.words.pieces:
            case [Shown(id, in_words=False)] if self.row_style != "paragraph":
                return id
        return ""


@dataclass
class Tab:
    """One tab of the workbook: the sheets of one page, one under another."""

    name: str
    # The key of the page that it lays out.
    page: str = ""
    landscape: bool = False
    head: str = ""
    spots: list[Spot] = field(default_factory=list)
    rows: int = 0
    columns: int = 3
    breaks: list[int] = field(default_factory=list)

    def add_sheet(self, blocks: Iterable[Block], figures: Mapping[str, Figure]) -> None:
        if self.rows:
            self.breaks.append(self.rows)
        start = len(self.spots)
        for block in blocks:
            if isinstance(block, Wording):
                self.add_paragraph(block)
            else:
                self.add_table(block)
        shown = [figures[spot.figure] for spot in self.spots[start:] if spot.figure]
        for note in dict.fromkeys(filter(None, map(why_a_value, shown))):
            self.add_paragraph(Wording("p note", [f"Grey cells: {note}"]))

    def add_paragraph(self, words: Wording) -> None:
        self.spots.append(Spot(self.rows, 0, words, "paragraph"))
        self.rows += 1

    def add_table(self, rows: list[TableRow]) -> None:
        # Without line numbers, a table's first column takes both A and B.
        numbered = any(_is_number(row.cells[0]) for row in rows if row.cells and not row.head)
        numbered |= all(not row.cells[0].pieces for row in rows if row.cells)
        heads = [row for row in rows if row.head]
        for row in rows:
            style = row.style + " head" * row.head + " last-head" * (row.head and row is heads[-1])
            column = 0
            for at, words in enumerate(row.cells):
                span = words.span + (at == 0 and not numbered)
                self.spots.append(Spot(self.rows, column, words, style, span))
                column += span
            self.columns = max(self.columns, column)
            self.rows += 1
        self.rows += 1

    def widths(self, figures: Mapping[str, Figure]) -> list[int]:
        """Each column's width. A figure has room to gain a digit, a head for its longest word."""
        widths = [NUMBER_WIDTH, LEAST_LABEL_WIDTH, *[LEAST_FIGURE_WIDTH] * (self.columns - 2)]
        for spot in self.spots:
            last = spot.column + spot.span - 1
            if not last or (spot.span > 1 and last > 1):
                continue
            if spot.figure:
                wanted = len(figures[spot.figure].text) + 2
            elif "head" not in spot.row_style and (last == 1 or "left" in spot.words.style):
                wanted = int(length(spot.words) * _NARROW) - NUMBER_WIDTH * (spot.column == 0)
            else:
                pieces = spot.words.pieces
                text = " ".join(p if isinstance(p, str) else "00/00/0000" for p in pieces)
                wanted = max([len(text) // 3, *map(len, text.split())]) + 1
            widths[last] = max(widths[last], min(wanted, MOST_LABEL_WIDTH))
        widths[widths.index(max(widths))] += max(0, _PAGE_WIDTH - sum(widths))
        return widths


def why_a_value(figure: Figure) -> str:
    """The note on a calculated figure that a workbook cannot hold as a formula, or nothing."""
    if figure.kind == "solved":
        return "a value, not a formula. It was solved for when the filing was built."
    if figure.kind == "recalculated":
        return "a value, not a formula. The filing was calculated again for it when it was built."
    if figure.kind == "sum of rows":
        table = figure.origin.sum_of("")
        return f"values, not formulas. They come from the rows of {table}."
    return ""


def length(words: Wording) -> int:
    return sum(len(p) if isinstance(p, str) else 20 if p.in_words else 8 for p in words.pieces)


def _is_number(words: Wording) -> bool:
    first = words.pieces[0] if len(words.pieces) == 1 else None
    return isinstance(first, str) and re.fullmatch(r"\(.{1,8}\)", first) is not None


def tab_name(wanted: str, taken: Iterable[str]) -> str:
    """A name that Excel allows, near to `wanted` and unlike those that are `taken`."""
    name = " ".join(re.sub(r"""[\[\]:*?/\\'"!]""", " ", wanted).split())
    used = {other.casefold() for other in taken}
    short = shorten(name, 31, placeholder="") or name[:31]
    candidates = (
        name if short == name else _LOOSE_END.sub("", short),
        *(f"{name[:26]} {count}" for count in range(2, len(used) + 3)),
    )
    return next(candidate for candidate in candidates if candidate.casefold() not in used)
