"""A chart's scales, and the axes that show them."""

from collections.abc import Iterable, Sequence
from math import ceil, floor, log10
from typing import NamedTuple

from reportgen.render.charts.canvas import LEFT_OF, LINE, UNDER, Canvas, fitted, height, width

_TICK, _GAP = 3.3, 7
_FORMS = {"percent": (100, "{}%"), "points": (100, "{}"), "dollars": (1, "${}")}

# Values, each with its text.
Ticks = list[tuple[float, str]]


class Scale(NamedTuple):
    """Turns the values from `low` to `high` into the pixels from `start` to `end`."""

    low: float
    high: float
    start: float
    end: float

    def __call__(self, value: float) -> float:
        return self.start + (value - self.low) / (self.high - self.low) * (self.end - self.start)


def span(values: Iterable[float], before: float, after: float) -> tuple[float, float]:
    """The range of the values, with shares of it to spare at each end."""
    low, *_, high = sorted([*values] * 2) or (0, 0)
    if low == high:
        low, high = low - (abs(low) / 20 or 1), high + (abs(high) / 20 or 1)
    return low - (high - low) * before, high + (high - low) * after


def round_ticks(
    low: float, high: float, most: int = 5, style: str = "number", whole: bool = False
) -> Ticks:
    """Multiples of 1, 2 or 5 that cut a range into no more than `most` steps."""
    scale, form = _FORMS.get(style, (1, "{}"))
    low, high = low * scale, high * scale
    least = max((high - low) / most, whole and scale == 1)
    power = floor(log10(least))
    step = next(step for n in (1, 2, 5, 10) if (step := n * 10.0**power) >= least)
    digits = f"{',' * (style != 'year')}.{max(0, -floor(log10(step)))}f"
    return [
        (n * step / scale, "−" * (n < 0) + form.format(format(abs(n * step), digits)))
        for n in range(ceil(low / step), floor(high / step) + 1)
    ]


def room_under(ticks: Ticks) -> float:
    """What the horizontal axis needs for its ticks and its title."""
    return _GAP + max((height(text) for _, text in ticks), default=0) + LINE + 3


def horizontal_axis(canvas: Canvas, x: Scale, y: float, ticks: Ticks, title: str) -> None:
    canvas.line([(x.start, y), (x.end, y)])
    for value, text in ticks:
        canvas.line([(x(value), y), (x(value), y + _TICK)])
        canvas.text(text, (x(value), y + _GAP - 1), UNDER)
    middle = (x.start + x.end) / 2
    title = fitted(title, 2 * min(middle, canvas.width - middle))
    canvas.text(title, (middle, y + room_under(ticks) - LINE - 1), UNDER)


def room_beside(ticks: Ticks, title: str) -> float:
    """What the vertical axis needs for its ticks and its title."""
    return _GAP + max((width(text) for _, text in ticks), default=0) + 7 + height(title)


def vertical_axis(canvas: Canvas, x: float, y: Scale, ticks: Ticks, title: str) -> None:
    canvas.line([(x, y.start), (x, y.end)])
    for value, text in ticks:
        canvas.line([(x - _TICK, y(value)), (x, y(value))])
        canvas.text(text, (x - _GAP, y(value)), LEFT_OF)
    canvas.text_on_end(title, x - room_beside(ticks, title) + 1, (y.start + y.end) / 2)


def name_rows(canvas: Canvas, names: Sequence[str], x: float, y: Scale) -> None:
    for row, name in enumerate(names):
        canvas.text(name, (x - 5, y(row)), LEFT_OF)
