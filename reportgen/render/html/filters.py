"""The filters and tests that templates have besides Jinja's own."""

import re
from collections.abc import Callable, Container, Iterable
from functools import cache
from typing import Any

from markupsafe import Markup

from reportgen.figures.figure import CellKey, Figure, Line, precedents
from reportgen.problems import listing
from reportgen.render.tables.table import Styled


@cache
def _words(name: str) -> str:
    return name.replace("non_", "non-").replace("_", " ").title()


def _at(lines: Iterable[Line], key: CellKey) -> list[Figure | None]:
    """Each column's figure on one row."""
    return [line.cells.get(key) for line in lines]


def _paired(first: Iterable[object], second: Iterable[object]) -> list[object]:
    """Two rows of figures as one, taking from each in turn."""
    return [cell for pair in zip(first, second, strict=True) for cell in pair]


def _struck(figures: Iterable[Figure | None], left_out: Container[Figure]) -> list[object]:
    """The figures as cells, with a line through those that are left out."""
    return [Styled(f, style="struck") if f and f in left_out else f for f in figures]


def _unrounded(figures: Iterable[Figure]) -> bool:
    """Whether any has more digits than print."""
    return any(figure.hides_digits for figure in figures)


def _css(text: str) -> Markup:
    """The text, escaped for a CSS string."""
    return Markup(re.sub(r"[^\w ,.-]", lambda sign: f"\\{ord(sign[0]):06x} ", text))


def are_mixed(figures: Iterable[Figure]) -> bool:
    """Whether they are of several kinds, such as dollars and dates."""
    return len({figure.format.style for figure in figures}) > 1


def is_linked(thing: Line | Figure) -> bool:
    """Whether a figure is a link, or all of a line's figures are links to one other line."""
    figures = list(thing) if isinstance(thing, Line) else [thing]
    if any(figure.kind != "link" for figure in figures):
        return False
    return len({target.line for figure in figures for target in precedents(figure)}) == 1


FILTERS: dict[str, Callable[..., Any]] = {
    "at": _at,
    "css": _css,
    "listing": listing,
    "paired": _paired,
    "spanning": Styled,
    "struck": _struck,
    "unrounded": _unrounded,
    "words": _words,
}
