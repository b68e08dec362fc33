"""A table's cells, and the widths of its columns. Lengths are in thousandths of an em."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache

from reportgen.figures.figure import Figure
from reportgen.render.typeface import EM, width

GUTTER = 700
HEAD_GUTTER = 1_100
_ROOMY = 2_200
_LEAST_LABEL = 17 * EM
_MOST_HEAD = 9 * EM
_DOLLAR = 750
# The style of a number among others of several kinds, with no decimal point in common.
FLUSH = "flush"
BOLD_ROWS = ("head", "total", "key", "section")


@dataclass(slots=True)
class PrintedCell:
    """Either a figure, or HTML whose visible words are `text`."""

    text: str = ""
    html: str = ""
    figure: Figure | None = None
    span: int = 1
    style: str = ""
    dollar: bool = False
    # In a redline, what the figure was: empty if it is new.
    old: str | None = None
    number: bool = False


@dataclass(slots=True)
class PrintedRow:
    """A row of a table's head or body."""

    cells: list[PrintedCell]
    style: str = ""
    head: bool = False
    link: str = ""
    # Once it is written: what tells which page it fell on.
    marker: int = 0
    # Its place in the table, from 1, if a run of it is to mark its cells.
    place: int = 0

    @property
    def bold(self) -> bool:
        return self.style.partition(" ")[0] in BOLD_ROWS


@lru_cache(maxsize=2**15)
def either_side(number: str, bold: bool) -> tuple[int, int]:
    """A number's width before its decimal point, and from there on."""
    point = number.find(".")
    tail = width(number[point:] if point >= 0 else "%" * number.endswith("%"), bold)
    return width(number, bold) - tail, tail


@dataclass(slots=True)
class PrintedColumn:
    """The room that a column's cells need, and the `width` that it is given."""

    left: bool
    lead: int = 0
    tail: int = 0
    # The widest whole number, and whether any is an amount.
    whole: int = 0
    amounts: bool = False
    dollar: int = 0
    old: int = 0
    text: int = 0
    word: int = 0
    head: int = 0
    width: float = 0
    # Old values stand over the new where there is no room beside them.
    stacked: bool = False
    flush: bool = False

    def either_side(self, number: str, bold: bool) -> tuple[int, int]:
        return (width(number, bold), 0) if self.flush else either_side(number, bold)

    def before_point(self, number: str, bold: bool) -> int:
        """How far left of the point a number starts. Amounts end flush with ratios."""
        lead, tail = self.either_side(number, bold)
        return lead - self.tail if self.amounts and not tail else lead

    @property
    def block(self) -> int:
        """The width that its numbers share."""
        new = self.dollar + self.lead + self.tail
        return max(new, self.old) if self.stacked else new + self.old

    @property
    def least(self) -> int:
        return GUTTER + max(self.block + self.dollar // 2, self.word, min(self.text, _LEAST_LABEL))

    @property
    def wanted(self) -> int:
        roomy = self.block + _ROOMY if self.lead else 0
        words = GUTTER + max(self.text, min(self.head, _MOST_HEAD)) + EM // 2
        return max(self.least, roomy, words)


@dataclass
class TableLayout:
    """A table's rows, with its columns measured."""

    rows: list[PrintedRow]
    # Leading columns that name a row, and repeat if the table must be cut into bands.
    stub: int
    columns: list[PrintedColumn] = field(default_factory=list)

    def __post_init__(self) -> None:
        count = max(sum(cell.span for cell in row.cells) for row in self.rows)
        self.columns = [PrintedColumn(at < self.stub) for at in range(count)]
        for row in self.rows:
            at, bold = 0, row.bold
            for cell in row.cells:
                if cell.span == 1 and cell.text:
                    _measure(self.columns[at], cell, bold, row.head)
                elif row.head and cell.text:
                    for column in self.columns[at : at + cell.span]:
                        column.head = max(column.head, width(cell.text, bold) // cell.span)
                at += cell.span
        for column in self.columns:
            column.lead = max(column.lead, column.whole - column.tail * column.amounts)

    def fits(self, room: float) -> bool:
        return sum(column.least for column in self.columns) <= room

    def set_widths(self, room: float, full: bool) -> None:
        columns = self.columns
        numbers = [column for column in columns if column.lead or not column.left]
        wanted = {id(column): float(column.wanted) for column in columns}
        even = max((column.wanted for column in numbers), default=0)
        if sum(wanted.values()) + sum(even - column.wanted for column in numbers) <= room:
            wanted |= {id(column): even for column in numbers}
        unwrapped = {id(c): max(wanted[id(c)], c.head + GUTTER + EM // 2) for c in columns}
        if full and sum(unwrapped.values()) <= room:
            wanted = unwrapped
        least, total = sum(column.least for column in columns), sum(wanted.values())
        share = min(1, (room - least) / (total - least)) if total > least else 1
        for column in columns:
            column.width = column.least + max(0, share) * (wanted[id(column)] - column.least)
        if full and total < room:
            label = max(columns, key=lambda column: column.text)
            growing = [label] if label.text > 12 * EM or not numbers else numbers
            for column in growing:
                column.width += (room - total) / len(growing)
        for column in columns:  # in quarter ems, a run of figures needs few spaces
            column.width = max(column.width // 250 * 250, min(column.width, column.least))
        if full:
            quarters, rest = divmod(max(0, room - sum(column.width for column in columns)), 250)
            for at in range(int(quarters)):
                columns[at % len(columns)].width += 250
            columns[-1].width += rest

    def bands(self, room: float) -> list["TableLayout"]:
        """The table cut into as few tables as fit, each with the stub."""
        stub, rest = list(range(self.stub)), list(range(self.stub, len(self.columns)))
        for count in range(1, len(rest) + 1):
            size = -(-len(rest) // count)
            picks = [stub + rest[start : start + size] for start in range(0, len(rest), size)]
            if all(sum(self.columns[at].least for at in pick) <= room for pick in picks):
                return [TableLayout([_pick(r, p) for r in self.rows], self.stub) for p in picks]
        return [self]


@lru_cache(maxsize=4096)
def _longest_word(text: str, bold: bool) -> int:
    return max(width(word, bold) for word in re.split("[ \n]", text))


def _is_amount(cell: PrintedCell) -> bool:
    """Whether it is an amount, as a small class's 640 is beside the next one's 12,800."""
    return "," in cell.text or bool(cell.figure and cell.figure.line.is_of_amounts)


def _measure(column: PrintedColumn, cell: PrintedCell, bold: bool, head: bool) -> None:
    if cell.number:
        column.flush |= cell.style == FLUSH
        lead, tail = column.either_side(cell.text, bold)
        if not tail:
            column.whole = max(column.whole, lead)
            column.amounts = column.amounts or _is_amount(cell)
        elif lead > column.lead:
            column.lead = lead
        if tail > column.tail:
            column.tail = tail
        if cell.dollar:
            column.dollar = _DOLLAR
        if cell.old:
            column.old = max(column.old, width(cell.old, bold) + EM // 2)
        return
    longest = _longest_word(cell.text, bold) + (HEAD_GUTTER - GUTTER) * head
    column.word = max(column.word, min(longest, _LEAST_LABEL))
    if head:
        column.head = max(column.head, width(cell.text, bold))
    else:
        column.text = max(column.text, width(cell.text, bold))
        column.left |= cell.style == "left"


def _pick(row: PrintedRow, columns: Sequence[int]) -> PrintedRow:
    cells, at = [], 0
    for cell in row.cells:
        if span := sum(at <= column < at + cell.span for column in columns):
            cells.append(replace(cell, span=span))
        at += cell.span
    return PrintedRow(cells, row.style, row.head, row.link)
