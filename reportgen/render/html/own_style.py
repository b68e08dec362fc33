"""How far a filing's own templates and stylesheets can change its pages.

The quick ways of setting a page rest on our own stylesheet. They survive an extra.css of colours.
"""

import re
from collections.abc import Iterable, Iterator
from enum import IntEnum
from functools import lru_cache
from typing import Any

from reportgen.reading.folder.files import Folder
from reportgen.render.html.sandbox import OVERRIDES

_EXTRA = f"{OVERRIDES}extra.css"
_COLOUR = re.compile(r"(?:[a-z-]+-)?color|background|--.+")
_PICTURE = re.compile(r"url|gradient|image|\\", re.IGNORECASE)
# Names and classes, one within another. These choose alike however a row is cut into boxes.
_BY_NAME = re.compile(r"[\w\s.,>-]*")
_OF_CELLS = re.compile(r"\.(?:number|left)\b|\bcol", re.IGNORECASE)
# A row's or a cell's place among its fellows, which does not depend on the other sheets.
_PLACE = re.compile(r"\b(tr|td|th|li)((?:\.[\w-]+)*):(?:first|last|nth)-child(?:\([\w\s+-]*\))?")


class Reach(IntEnum):
    """What a filing's own templates and stylesheets can change, from least to most."""

    NOTHING = 0
    COLOURS = 1
    # Colours that may differ from one plain cell of a row to the next.
    COLOURS_OF_CELLS = 2
    LAYOUT = 3


def reach(folder: Folder) -> Reach:
    """How far this filing's own templates and stylesheets go. In doubt, to the layout."""
    own = [n for n in folder.files if n.startswith(OVERRIDES) and n.endswith((".html", ".css"))]
    if own == [_EXTRA]:
        return reach_of_css(folder.text(_EXTRA))
    return Reach.LAYOUT if own else Reach.NOTHING


@lru_cache(maxsize=4)
def reach_of_css(css: str) -> Reach:
    """How far a stylesheet goes that is added to ours."""
    import tinycss2

    try:
        return max(_reaches(tinycss2.parse_stylesheet(css, True, True)), default=Reach.NOTHING)
    except RecursionError:  # the build reports CSS that it cannot use
        return Reach.LAYOUT


def _reaches(nodes: Iterable[Any], in_rule: bool = False) -> Iterator[Reach]:
    import tinycss2

    for node in nodes:
        if node.type == "declaration":
            plain = _COLOUR.fullmatch(node.lower_name) and not _PICTURE.search(node.serialize())
            yield Reach.COLOURS if plain else Reach.LAYOUT
        elif node.type == "qualified-rule" and not in_rule:
            yield _reach_of_selector(tinycss2.serialize(node.prelude).replace("/**/", ""))
            yield from _reaches(tinycss2.parse_blocks_contents(node.content, True, True), True)
        elif _is_of_every_page(node):
            yield from _reaches(tinycss2.parse_blocks_contents(node.content, True, True), True)
        else:
            yield Reach.LAYOUT


def _is_of_every_page(node: Any) -> bool:
    """Whether it is @page with no selector, such as :first, that tells pages apart."""
    if node.type != "at-rule" or node.lower_at_keyword != "page" or node.content is None:
        return False
    return all(token.type == "whitespace" for token in node.prelude)


def _reach_of_selector(selector: str) -> Reach:
    names = _PLACE.sub(r"\1\2", selector)
    if not _BY_NAME.fullmatch(names):
        return Reach.LAYOUT
    of_cells = any(tag in ("td", "th") for tag, _ in _PLACE.findall(selector))
    return Reach.COLOURS_OF_CELLS if of_cells or _OF_CELLS.search(names) else Reach.COLOURS
