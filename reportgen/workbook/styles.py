"""How the workbook's cells look."""

from typing import Any

from reportgen.figures.figure import Figure
from reportgen.workbook.formulas import number_format
from reportgen.workbook.tabs import Spot

_BASE = {"font_name": "Times New Roman", "font_size": 10, "valign": "top"}
_TITLE = {"bold": True, "font_color": "#1F3F66"}
_BY_CLASS: dict[str, dict[str, Any]] = {
    "h1": {**_TITLE, "font_size": 14},
    "h2": {**_TITLE, "font_size": 11},
    "h3": {"bold": True},
    "subtitle": {"italic": True},
    "note": {"font_size": 9},
    "head": {"bold": True, "valign": "bottom"},
    "last-head": {"bottom": 1},
    "numbers": {"bold": False},
    "section": _TITLE,
    "total": {"bold": True, "top": 1},
    "ruled": {"top": 1},
    "key": {"bold": True, "bg_color": "#E6EBF2"},
    "assumed": {"italic": True},
    "struck": {"font_strikeout": True},
    "input": {"font_color": "#0B3A9C", "bg_color": "#FFF8DC"},
    "value": {"bg_color": "#E3E3E3", "italic": True},
}


class Styles:
    """A workbook's cell formats, each made once from the classes of the page's HTML."""

    def __init__(self, book: Any) -> None:
        self._book = book
        self._formats: dict[tuple[str, str], Any] = {}

    def named(self, classes: str, number: str = "") -> Any:
        if (classes, number) not in self._formats:
            names = classes.split()
            look: dict[str, Any] = dict(_BASE)
            look |= {"num_format": number, "align": "right"} if number else {"text_wrap": True}
            if not number and not {"left", "paragraph"} & set(names):
                look["align"] = "right" if "wide" not in names else "center"
            for name, properties in _BY_CLASS.items():
                look |= properties if name in names else {}
            self._formats[classes, number] = self._book.add_format(look)
        return self._formats[classes, number]

    def of_spot(self, spot: Spot, figure: Figure | None, at_home: bool) -> Any:
        classes = f"{spot.row_style} {spot.words.style}"
        if figure is None:
            align = " left" if spot.column == 0 else " wide" * (spot.span > 1)
            return self.named(classes + align)
        role = {"input": "input", "formula": "", "link": ""}.get(figure.kind, "value")
        return self.named(f"{classes} {role if at_home else ''}", number_format(figure))
