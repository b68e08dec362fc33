"""Draws years of exposure, and the changes that cut them into levels."""

from reportgen.render.charts.axes import Scale, vertical_axis
from reportgen.render.charts.canvas import (
    ACCENT,
    CENTRED,
    INK,
    LINE,
    OVER,
    UNDER,
    Canvas,
    spread,
    width,
)
from reportgen.render.charts.chart_data import Chart
from reportgen.render.charts.parallelogram_data import MOST_LEVEL_LABELS

# In pixels.
_LEFT, _RIGHT, _TOP, _PLOT = 52, 26, 20, 84
_DATE, _LEADER = 54, 10
_SHADES = ("#dfe5ed", "#f1f4f8")


def draw_parallelograms(canvas: Canvas, chart: Chart) -> None:
    (low, high), lean = chart["span"], chart["lean"]
    x, y = Scale(low, high, _LEFT, canvas.width - _RIGHT), Scale(0, 1, _TOP + _PLOT, _TOP)
    month = x(1) - x(0)
    for start, name in chart["years"]:
        corners = [(start, 0), (start + 12, 0), (start + 12 + lean, 1), (start + lean, 1)]
        canvas.shape([(x(a), y(b)) for a, b in corners], _SHADES[int(name) % 2], INK)
        canvas.text(name, (x(start + 6 + lean), _TOP - 3), OVER, bold=True)
    canvas.line([(x.start, y.start), (x.end, y.start)])
    vertical_axis(canvas, _LEFT, y, [(0, "0%"), (0.5, "50%"), (1, "100%")], "Term Expired")
    for time, run, *_ in chart["changes"]:
        end = min(time + run, high)
        top = (end - time) / run if run else 1
        canvas.line([(x(time), y(0)), (x(end), y(top))], ACCENT, 1.6, "4.8 2.2")
    # A slanting line comes nearer to a number's corners than to its middle.
    slant = chart["term"] * month * LINE / _PLOT / 2
    for name, across, up, wide, tall in chart["areas"]:
        if wide * month > width(name) + 6 + slant and tall * _PLOT > LINE + 5:
            canvas.text(name, (x(across), y(up)), CENTRED)
    _name_changes(canvas, chart, x, y.start)


def _name_changes(canvas: Canvas, chart: Chart, x: Scale, foot: float) -> None:
    changes = chart["changes"]
    level = len(changes) <= MOST_LEVEL_LABELS
    gap = _DATE if level else LINE - 1
    if gap * (len(changes) - 1) > x.end - x.start:  # too many to name; the table has them
        return
    places = spread([x(time) for time, *_ in changes], [gap] * len(changes), 0, canvas.width)
    for (time, _, date, size), at in zip(changes, places, strict=True):
        canvas.line([(x(time), foot), (at, foot + _LEADER)], ACCENT, 0.8)
        if level:
            canvas.text(f"{date}\n{size}", (at, foot + _LEADER + 1), UNDER)
        else:
            canvas.text_on_end(f"{date} {size}", at - LINE / 2, foot + _LEADER + 2, share=1)
