"""Walks a laid-out page, as WeasyPrint cuts off what does not fit without a word."""

import re
from dataclasses import dataclass, field
from typing import Any

from weasyprint.formatting_structure import boxes

_SLACK = 0.6  # pixels
RUN_SLACK = 0.25


@dataclass
class Inspection:
    """What one laid-out page holds, and what is wrong with it."""

    sheet: int | None = None
    markers: list[int] = field(default_factory=list)
    content: list[str] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)
    # Top, bottom, left, right and words of each piece of text.
    texts: list[tuple[float, float, float, float, str]] = field(default_factory=list)


def inspect(page: Any) -> Inspection:
    found = Inspection()
    left, right = page.content_box_x(), page.content_box_x() + page.width
    for child in page.children:
        if isinstance(child, boxes.MarginBox):
            _walk(child, found, 0, page.margin_width(), page.margin_height())
        else:
            _walk(child, found, left, right, page.content_box_y() + page.height)
    _find_collisions(found)
    return found


def _words(text: str) -> str:
    words = " ".join(text.split())
    return words if len(words) <= 50 else f"{words[:22]} … {words[-22:]}"


def _walk(box: Any, found: Inspection, left: float, right: float, bottom: float) -> None:
    box = getattr(box, "_box", box)  # an absolutely placed box hides behind a placeholder
    if isinstance(box, boxes.TextBox):
        if box.text.strip():
            x, y = box.position_x, box.position_y
            found.content.append(" ".join(box.text.split()))
            middle, reach = y + box.height / 2, box.style["font_size"] * 0.3
            found.texts.append((middle - reach, middle + reach, x, x + box.width, box.text))
            too_wide = x < left - _SLACK or x + box.width > right + _SLACK
            if too_wide or middle + reach > bottom + _SLACK:
                fault = f'"{_words(box.text)}" would be cut off, or run into its neighbour'
                found.faults.append(fault)
        return
    attributes = box.element.attrib if box.element is not None else {}
    if isinstance(box, boxes.ReplacedBox):
        found.content.append(attributes.get("src", ""))
        too_wide = box.position_x + box.margin_width() > right + _SLACK
        if too_wide or box.position_y + box.height > bottom + _SLACK:
            found.faults.append("a picture is too large for the page")
    if attributes.get("data-at", "").isdecimal():
        found.markers.append(int(attributes["data-at"]))
    if found.sheet is None and attributes.get("data-sheet", "").isdecimal():
        found.sheet = int(attributes["data-sheet"])
    if "data-widths" in attributes:
        _check_runs(box, attributes["data-widths"].split(), found)
    if box.element_tag and box.element_tag.endswith("::marker"):
        left = 0  # a list's bullets hang outside it
    elif isinstance(box, boxes.BlockContainerBox):
        left = max(left, box.border_box_x())
        right = min(right, box.border_box_x() + box.border_width())
        if box.style["overflow"] != "visible":
            bottom = min(bottom, box.border_box_y() + box.border_height())
    for child in getattr(box, "children", ()):
        _walk(child, found, left, right, bottom)


def _check_runs(table: Any, widths: list[str], found: Inspection) -> None:
    """A row that is one run of text must be as wide as it was measured, or its columns are off."""
    # A block that begins with a redline's bar has its lines in a further block.
    lines = [box for box in table.descendants() if isinstance(box, boxes.LineBox)]
    if len(lines) != len(widths):
        found.faults.append("a table that cannot break is too long for the page")
        return
    for line, width in zip(lines, widths, strict=True):
        if re.fullmatch(r"\d+\.\d+", width) and abs(line.width - float(width)) > RUN_SLACK:
            text = _words("".join(getattr(part, "text", "") for part in line.descendants()))
            cause = f'the columns of "{text}" would not line up; keep the table\'s typeface'
            found.faults.append(cause)


def _find_collisions(found: Inspection) -> None:
    texts = sorted(found.texts)
    for at, (_, bottom, left, right, text) in enumerate(texts):
        for top, _, other_left, other_right, other in texts[at + 1 :]:
            if top >= bottom:
                break
            if min(right, other_right) - max(left, other_left) > _SLACK:
                found.faults.append(f'"{_words(text)}" would run into "{_words(other)}"')
