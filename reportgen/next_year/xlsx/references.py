"""Finds and rewrites the references in a formula. Rows and columns count from 1."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

from openpyxl.utils import column_index_from_string, get_column_letter

LAST_ROW, LAST_COLUMN = 1_048_576, 16_384
BROKEN = "#REF!"

_COLUMN, _ROW = r"\$?[A-Z]{1,3}", r"\$?[0-9]{1,7}"
_AREA = rf"{_COLUMN}{_ROW}(?::{_COLUMN}{_ROW})?|{_COLUMN}:{_COLUMN}|{_ROW}:{_ROW}"
_BRACKETS = r"\[(?:'.|[^\[\]']|\[(?:'.|[^\[\]'])*\])*\]"
_TOKEN = re.compile(
    r'"(?:[^"]|"")*"|#[A-Z/0]+[!?]?'
    r"|(?:(?P<sheet>'(?:[^']|'')+'|(?:\[\d+\])?[\w.]+(?::[\w.]+)?|\[\d+\])!)?"
    rf"(?:(?P<area>{_AREA})(?![\w.(\[!])|(?P<name>[\w.\\]+)(?P<columns>{_BRACKETS})?(?P<call>\()?)"
    rf"|{_BRACKETS}"
)
_TOKEN_OR_BRACKET = re.compile(rf"{_TOKEN.pattern}|[()]")
_CORNER = re.compile(r"(?:(\$?)([A-Z]+))?(?:(\$?)([0-9]+))?")


@dataclass(frozen=True)
class Area:
    """A cell or a range. Whole columns have 0 for their rows, and whole rows for their columns."""

    top: int
    left: int
    bottom: int
    right: int
    # The $ or nothing before each of those four.
    fixed: tuple[str, ...] = ("", "", "", "")
    is_range: bool = True

    @staticmethod
    def parse(text: str) -> "Area":
        corners = [found.groups("") for c in text.split(":") if (found := _CORNER.match(c))]
        ends = corners[0], corners[-1]
        top, bottom = (int(end[3] or 0) for end in ends)
        left, right = (column_index_from_string(end[1]) if end[1] else 0 for end in ends)
        fixed = tuple(end[at] for end in ends for at in (2, 0))
        return Area(top, left, bottom, right, fixed, len(corners) > 1)

    def __str__(self) -> str:
        first = _corner(self.top, self.left, *self.fixed[:2])
        last = _corner(self.bottom, self.right, *self.fixed[2:])
        return f"{first}:{last}" if self.is_range else first

    @property
    def rows(self) -> range:
        return range(self.top or 1, (self.bottom or LAST_ROW) + 1)

    @property
    def columns(self) -> range:
        return range(self.left or 1, (self.right or LAST_COLUMN) + 1)

    @property
    def is_anchored(self) -> bool:
        """Whether its rows stay the same when it is copied."""
        return not self.top or bool(self.fixed[0] and self.fixed[2])

    def copied(self, down: int, across: int = 0) -> "Area":
        """As it reads in a formula that is copied to another cell."""
        steps = (down, LAST_ROW), (across, LAST_COLUMN)
        edges = self.top, self.left, self.bottom, self.right
        top, left, bottom, right = (
            edge if fixed or not edge else (edge + step - 1) % last + 1
            for edge, fixed, (step, last) in zip(edges, self.fixed, steps * 2, strict=True)
        )
        return replace(self, top=top, left=left, bottom=bottom, right=right)


def _corner(row: int, column: int, row_sign: str, column_sign: str) -> str:
    letters = f"{column_sign}{get_column_letter(column)}" if column else ""
    return f"{letters}{row_sign}{row}" if row else letters


def address(row: int, column: int) -> str:
    return _corner(row, column, "", "")


def _sheet(token: re.Match[str], home: str) -> str:
    return (token["sheet"] or "").strip("'").replace("''", "'").casefold() or home


def areas_in(formula: str, home: str) -> Iterator[tuple[str, Area]]:
    """Each with its sheet's name in lower case. `home` is the sheet that holds the formula."""
    for token in _TOKEN.finditer(formula):
        if token["area"]:
            yield _sheet(token, home), Area.parse(token["area"])


def names_in(formula: str, home: str) -> Iterator[tuple[str, str, str]]:
    """The sheet, the name and any [columns] of each name and table. A function ends with (."""
    for token in _TOKEN.finditer(formula):
        if token["name"]:
            name = token["name"].casefold() + (token["call"] or "")
            yield _sheet(token, home), name, (token["columns"] or "").casefold()


def joins_ranges(formula: str) -> bool:
    """Whether it makes a range of two others, as A2:INDEX(A:A,5) does."""
    return ":" in _TOKEN.sub("", formula)


def outside(formula: str, functions: re.Pattern[str]) -> str:
    """The references and names that stand in no call of these functions."""
    kept, depth = [], 0
    for token in _TOKEN_OR_BRACKET.finditer(formula):
        if depth or (token["call"] and functions.fullmatch(token["name"])):
            depth += bool(token["call"] or token[0] == "(") - (token[0] == ")")
        else:
            kept.append(token[0])
    return " ".join(kept)


def rewrite(formula: str, home: str, change: Callable[[str, Area], Area | None]) -> str:
    def changed(token: re.Match[str]) -> str:
        if not token["area"]:
            return token[0]
        area = change(_sheet(token, home), Area.parse(token["area"]))
        return token[0].removesuffix(token["area"]) + str(area or BROKEN)

    return _TOKEN.sub(changed, formula)


def copied(formula: str, down: int, across: int = 0) -> str:
    return rewrite(formula, "", lambda _, area: area.copied(down, across))
