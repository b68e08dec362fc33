"""Writes each value beside its point or bar, where nothing else is drawn."""

from collections.abc import Sequence
from itertools import pairwise

from reportgen.render.charts.canvas import (
    LEFT_OF,
    LINE,
    OVER,
    RIGHT_OF,
    UNDER,
    Box,
    Canvas,
    Point,
    width,
)

# Places to try in turn: a step from the point, and the part of the text that stands there.
Places = Sequence[tuple[Point, Point]]

_ABOVE: Places = [((0, -4), OVER), ((0, -7), OVER), ((1, -4), (1, 1)), ((-1, -4), (0, 1))]
_BELOW: Places = [((x, -y), (a, 0)) for (x, y), (a, _) in _ABOVE]
_BESIDE: Places = [((7, 0), RIGHT_OF), ((-7, 0), LEFT_OF), ((0, -12), OVER), ((0, 12), UNDER)]
# A value steps over a line that passes just beyond its bar.
_STEPS = range(3, 29, 2)


def label_points(
    canvas: Canvas, points: Sequence[Point], texts: Sequence[str], others: Sequence[Point] = ()
) -> None:
    """A value keeps to the side of its point that is away from the nearest of the `others`."""
    for at in _chosen(points, texts):
        x, y = points[at]
        near = [other for across, other in others if across == x and abs(other - y) < 34]
        beside = [other for _, other in (*points[:at][-1:], *points[at + 1 : at + 2])]
        below = min(near, key=lambda other: abs(other - y)) < y if near else False
        below |= not near and len(beside) == 2 and y > max(beside)
        first, second = (_BELOW, _ABOVE) if below else (_ABOVE, _BELOW)
        _place(canvas, texts[at], (x, y), [*first, *second, *_BESIDE])


def label_bars(
    canvas: Canvas, ends: Sequence[Point], texts: Sequence[str], zero: float, on_end: bool
) -> None:
    for at in range(len(ends)) if on_end else _chosen(ends, texts):
        (x, y), text = ends[at], texts[at]
        down = y > zero
        steps = [step if down else -step for step in _STEPS]
        if not on_end:
            _place(canvas, text, (x, y), [((0, step), UNDER if down else OVER) for step in steps])
            continue
        for step in steps:
            if canvas.is_clear(Box.on_end(text, x - LINE / 2, y + step, down)):
                canvas.text_on_end(text, x - LINE / 2, y + step, down)
                break


def _place(canvas: Canvas, text: str, at: Point, places: Places) -> None:
    """Writes a text at the first place that is clear. With none it is left to the table."""
    for (right, down), anchor in places:
        to = at[0] + right, at[1] + down
        if canvas.is_clear(Box.of_text(text, to, anchor).widened(1.5)):
            canvas.text(text, to, anchor)
            return


def _chosen(points: Sequence[Point], texts: Sequence[str]) -> Sequence[int]:
    """All, if they have room side by side; or else the last, first, highest and lowest."""
    every = range(len(points))
    row = sorted((x, width(text)) for (x, _), text in zip(points, texts, strict=True))
    if all(to - x >= (wide + other) / 2 + 3 for (x, wide), (to, other) in pairwise(row)):
        return every
    ranked = sorted(every, key=lambda at: points[at][1])
    ends = {texts[-1], texts[0]}
    return [every[-1], 0, *(at for at in (ranked[0], ranked[-1]) if texts[at] not in ends)]
