"""Lines, shapes and words as SVG, measured in pixels from the top left.

WeasyPrint's cost is by the element, and is several times as much for text that it must align.
So all that is drawn in one style is one path, and text is placed from the typeface's own widths.
"""

from collections.abc import Sequence
from html import escape
from itertools import pairwise
from typing import NamedTuple

from reportgen.render import typeface

INK, ACCENT, PALE = "#1a1a1a", "#1f3f66", "#b9c4d2"
HAIR, LINE = 0.67, 12
_TYPE, _BASELINE = 11, 9.6

Point = tuple[float, float]
# Which point of a text is placed, as shares of its width and height.
LEFT_OF, RIGHT_OF, OVER, UNDER, CENTRED = (1, 0.5), (0, 0.5), (0.5, 1), (0.5, 0), (0.5, 0.5)
_OUTLINES: dict[str, list[Point]] = {
    "square": [(-1, -1), (1, -1), (1, 1), (-1, 1)],
    "diamond": [(0, -1.4), (1.4, 0), (0, 1.4), (-1.4, 0)],
    "triangle": [(0, -1.2), (1.2, 1), (-1.2, 1)],
}


class Box(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float

    @classmethod
    def around(cls, points: Sequence[Point]) -> "Box":
        xs, ys = zip(*points, strict=True)
        return cls(min(xs), min(ys), max(xs), max(ys))

    @classmethod
    def of_text(cls, text: str, at: Point, anchor: Point, bold: bool = False) -> "Box":
        wide, high = width(text, bold), height(text)
        left, top = at[0] - anchor[0] * wide, at[1] - anchor[1] * high
        return cls(left, top, left + wide, top + high)

    @classmethod
    def on_end(cls, text: str, left: float, y: float, share: float) -> "Box":
        foot = y + share * width(text)
        return cls(left + 1, foot - width(text), left + height(text) - 1, foot)

    @property
    def corners(self) -> list[Point]:
        left, top, right, bottom = self
        return [(left, top), (right, top), (right, bottom), (left, bottom)]

    def widened(self, by: float) -> "Box":
        return self._replace(left=self.left - by, right=self.right + by)

    def overlaps(self, other: "Box") -> bool:
        across = self.left < other.right and other.left < self.right
        return across and self.top < other.bottom and other.top < self.bottom

    def is_crossed_by(self, start: Point, end: Point) -> bool:
        (x, y), (to_x, to_y) = start, end
        if not self.overlaps(Box(min(x, to_x), min(y, to_y), max(x, to_x), max(y, to_y))):
            return False
        return len({(to_x - x) * (b - y) > (to_y - y) * (a - x) for a, b in self.corners}) > 1


def width(text: str, bold: bool = False) -> float:
    return max(typeface.width(line, bold) for line in text.split("\n")) * _TYPE / typeface.EM


def height(text: str) -> float:
    return LINE * (text.count("\n") + 1)


def fitted(text: str, room: float, most_lines: int = 1) -> str:
    """The text, wrapped to a width. Of several lines, it keeps the end, which may tell it apart."""
    lines = typeface.wrap(" ".join(text.split()), room * typeface.EM / _TYPE)
    lines[most_lines - 1 :] = [" ".join(lines[most_lines - 1 :])]
    for at, line in enumerate(lines):
        while line and width(lines[at]) > room:
            line = line[1:] if at else line[:-1]
            lines[at] = f"…{line.lstrip()}" if at else f"{line.rstrip()}…"
    return "\n".join(filter(None, lines))


def spread(places: Sequence[float], sizes: Sequence[float], low: float, high: float) -> list[float]:
    """Centres for labels in a row: each near its own place, clear of the others, and in bounds."""
    centres = []
    for place, size in zip(places, sizes, strict=True):
        centres.append(max(place, low + size / 2))
        low = centres[-1] + size / 2
    for at, size in reversed(list(enumerate(sizes))):
        centres[at] = min(centres[at], high - size / 2)
        high = centres[at] - size / 2
    return centres


class Canvas:
    """A drawing that knows where it has ink. Styles lie in the order of their first use."""

    def __init__(self, size: Sequence[float]) -> None:
        self.width, self.height = size
        self._paths: dict[str, list[str]] = {}
        self._texts: list[str] = []
        self._boxes: list[Box] = []
        self._strokes: list[tuple[Point, Point]] = []

    def line(
        self, points: Sequence[Point], colour: str = INK, weight: float = HAIR, dashes: str = ""
    ) -> None:
        self._strokes += pairwise(points)
        dashed = f' stroke-dasharray="{dashes}"' if dashes else ""
        self._path(_through(points), "none", colour, weight, dashed)

    def shape(self, corners: Sequence[Point], fill: str, edge: str, weight: float = HAIR) -> None:
        self._boxes.append(Box.around(corners))
        self._path(f"{_through(corners)}Z", fill, edge, weight)

    def bar(self, start: Point, end: Point, fill: str, weight: float = HAIR) -> None:
        self.shape(Box.around([start, end]).corners, fill, ACCENT, weight)

    def marker(
        self, at: Point, form: str = "circle", fill: str = INK, edge: str = INK, radius: float = 2.4
    ) -> None:
        (x, y), r = at, radius
        if form != "circle":
            self.shape([(x + a * r, y + b * r) for a, b in _OUTLINES[form]], fill, edge, 0.9)
            return
        self._boxes.append(Box(x - r, y - r, x + r, y + r))
        arcs = "".join(f"a{r} {r} 0 0 0 {across} 0" for across in (2 * r, -2 * r))
        self._path(f"{_through([(x - r, y)])}{arcs}Z", fill, edge, 0.9)

    def text(
        self, text: str, at: Point, anchor: Point, colour: str = INK, bold: bool = False
    ) -> None:
        box = Box.of_text(text, at, anchor, bold)
        self._boxes.append(box)
        style = f' fill="{colour}"' * (colour != INK) + ' font-weight="bold"' * bold
        for row, line in enumerate(text.split("\n")):
            x, y = at[0] - anchor[0] * width(line, bold), box.top + row * LINE + _BASELINE
            self._write(line, f'x="{x:.2f}" y="{y:.2f}"{style}')

    def text_on_end(self, text: str, left: float, y: float, share: float = 0.5) -> None:
        """Text that reads upward, with that `share` of its length below `y`."""
        self._boxes.append(Box.on_end(text, left, y, share))
        for row, line in enumerate(text.split("\n")):
            x, start = left + row * LINE + _BASELINE, y + share * width(line)
            self._write(line, f'transform="translate({x:.2f} {start:.2f}) rotate(-90)"')

    def blank(self, box: Box) -> None:
        """Clears the ground for a text that must stand on a line."""
        self._path(f"{_through(box.corners)}Z", "white", "none", 0)

    def is_clear(self, box: Box) -> bool:
        return (
            min(box.left, box.top, self.width - box.right, self.height - box.bottom) >= 0
            and not any(map(box.overlaps, self._boxes))
            and not any(box.is_crossed_by(*stroke) for stroke in self._strokes)
        )

    def svg(self) -> str:
        paths = (f'<path d="{"".join(parts)}" {style}/>' for style, parts in self._paths.items())
        return (
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{self.width}" height="{self.height}" '
            f'viewBox="0 0 {self.width} {self.height}" font-family="Filing Serif" '
            f'font-size="{_TYPE}" fill="{INK}" stroke-linejoin="round">'
            f"{''.join(paths)}{''.join(self._texts)}</svg>"
        )

    def _path(self, steps: str, fill: str, edge: str, weight: float, more: str = "") -> None:
        style = f'fill="{fill}" stroke="{edge}" stroke-width="{weight}"{more}'
        self._paths.setdefault(style, []).append(steps)

    def _write(self, line: str, attributes: str) -> None:
        if line:
            self._texts.append(f"<text {attributes}>{escape(line, quote=False)}</text>")


def _through(points: Sequence[Point]) -> str:
    return "M" + "L".join(f"{x:.2f} {y:.2f}" for x, y in points)
