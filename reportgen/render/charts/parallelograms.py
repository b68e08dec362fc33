"""Draws years of exposure, and the changes that cut them into levels."""

from collections.abc import Sequence

from matplotlib.axes import Axes

from reportgen.render.charts.chart_data import Chart
from reportgen.render.charts.marks import ACCENT, INK, Margins, label
from reportgen.render.charts.parallelogram_data import MOST_LEVEL_LABELS

# In pixels.
_LEFT, _RIGHT, _TOP, _PLOT = 48, 26, 20, 84
_DIGIT, _LINE, _DATE = 5.6, 11, 54
_SHADES = ("#dfe5ed", "#f1f4f8")


def draw_parallelograms(axes: Axes, chart: Chart) -> Margins:
    (low, high), lean = chart["span"], chart["lean"]
    month = (chart["size"][0] - _LEFT - _RIGHT) / (high - low)
    for start, name in chart["years"]:
        corners = [start, start + 12, start + 12 + lean, start + lean]
        axes.fill(corners, [0, 0, 1, 1], fc=_SHADES[int(name) % 2], ec=INK, lw=0.5, clip_on=False)
        label(axes, name, (start + 6 + lean, 1), (0, 3), ha="center", weight="bold")
    for time, run, *_ in chart["changes"]:
        axes.plot([time, time + run], [0, 1], color=ACCENT, lw=1.2, dashes=(3, 1.4))
    # A slanting line comes nearer to a number's corners than to its middle.
    slant = chart["term"] * month * _LINE / _PLOT / 2
    for name, x, y, width, height in chart["areas"]:
        if width * month > _DIGIT * len(name) + 6 + slant and height * _PLOT > _LINE + 6:
            axes.text(x, y, name, ha="center", va="center_baseline", color=INK)
    _name_changes(axes, chart, month)
    axes.set(xlim=(low, high), ylim=(0, 1), xticks=[])
    axes.set_yticks([0, 0.5, 1], ["0%", "50%", "100%"])
    axes.set_ylabel("Term Expired", labelpad=1)
    return _LEFT, _RIGHT, chart["size"][1] - _TOP - _PLOT, _TOP


def _name_changes(axes: Axes, chart: Chart, month: float) -> None:
    changes, (low, high) = chart["changes"], chart["span"]
    level = len(changes) <= MOST_LEVEL_LABELS
    gap = (_DATE if level else _LINE) / month
    if gap * (len(changes) - 1) > high - low:  # too many to name; the table has them
        return
    places = _spread([time for time, *_ in changes], gap, high)
    for (time, _, date, size), x in zip(changes, places, strict=True):
        axes.plot([time, x], [0, -0.12], color=ACCENT, lw=0.6, clip_on=False)
        text = f"{date}\n{size}" if level else f"{date} {size}"
        label(axes, text, (x, -0.12), (0, -1), ha="center", va="top", rotation=0 if level else 90)


def _spread(places: Sequence[float], gap: float, end: float) -> list[float]:
    """Each as near its own place as it can be, a gap from the others, and not past the end."""
    spread = list(places)
    for at in range(1, len(spread)):
        spread[at] = max(spread[at], spread[at - 1] + gap)
    for at in reversed(range(len(spread))):
        spread[at] = min(spread[at], end - gap * (len(spread) - 1 - at))
    return spread
