"""Draws columns of a table as lines, points or bars."""

from collections.abc import Sequence
from itertools import cycle
from textwrap import fill, shorten
from typing import Any

from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.ticker import MaxNLocator

from reportgen.render.charts.chart_data import Chart
from reportgen.render.charts.marks import ACCENT, INK, PALE, Margins, label

# In pixels.
_LETTER, _LINE, _NEXT_LINE = 5.6, 13, 22
_NAME_LETTERS, _TICK_LETTERS = 22, 16
_MOST_MARKERS = 60


def draw_series(axes: Axes, chart: Chart) -> Margins:
    bars = [series for series in chart["series"] if series["as"] == "bars"]
    others = [series for series in chart["series"] if series["as"] != "bars"]
    _draw_bars(axes, bars)
    dashes = cycle([(), (4, 1.6), (1, 1.4), (5, 1.5, 1, 1.5)])
    markers = cycle([("o", INK), ("o", "white"), ("s", INK), ("^", "white")])
    for series in others:
        x, y = zip(*series["points"], strict=True)
        if series["as"] == "line" and len(x) > 1:
            axes.plot(x, y, color=INK if bars else ACCENT, linewidth=1.4, dashes=next(dashes))
        else:
            marker, face = next(markers)
            size = 3.6 if len(x) <= _MOST_MARKERS else 1.5
            axes.plot(x, y, marker, ms=size, mfc=face, mec=INK, mew=0.7, zorder=3)
    axes.margins(x=0.03, y=0.1)
    axes.autoscale_view()
    left = _mark_values(axes, chart)
    named = len(chart["series"]) > 1
    right = _name_ends(axes, others, chart["size"][1]) if named and others else 14
    rows = -(-len(bars) // 3) if named else 0
    if rows:
        axes.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=3, frameon=False, borderpad=0)
    bottom = _mark_keys(axes, chart["ticks"], chart["size"][0] - left - right)
    axes.set_xlabel(chart["axes"][0], labelpad=2)
    return left, right, bottom + _LINE + 8, 8 + rows * (_LINE + 4)


def _draw_bars(axes: Axes, bars: Sequence[Any]) -> None:
    width = 0.8 / max(len(bars), 1)
    for at, (series, face) in enumerate(zip(bars, cycle([ACCENT, PALE, "white", "#6f87a6"]))):
        edges = [(x - 0.4 + at * width, y) for x, y in series["points"]]
        boxes = [[(x, 0), (x, y), (x + width, y), (x + width, 0)] for x, y in edges]
        name = shorten(series["name"], 34, placeholder="…").lstrip("_")
        drawn = PolyCollection(
            boxes, facecolors=face, edgecolors=ACCENT, linewidths=0.5, label=name
        )
        drawn.sticky_edges.y.append(0)
        axes.add_collection(drawn)
    if bars:
        axes.axhline(0, color=INK, linewidth=0.5)


def _mark_values(axes: Axes, chart: Chart) -> float:
    """The vertical axis, in the columns' own format. Gives the room that it needs."""
    low, high = axes.get_ylim()
    whole = all(y == int(y) for series in chart["series"] for _, y in series["points"])
    locator = MaxNLocator(5, steps=[1, 2, 5, 10], integer=whole and chart["style"] != "percent")
    ticks = [tick for tick in locator.tick_values(low, high) if low <= tick <= high]
    scale, form = {"percent": (100, "{}%"), "dollars": (1, "${}")}.get(chart["style"], (1, "{}"))
    shown = [float(tick) * scale for tick in ticks]
    decimals = next((n for n in range(9) if all(abs(round(v, n) - v) < 1e-9 for v in shown)), 9)
    texts = ["−" * (v < -1e-12) + form.format(f"{abs(v):,.{decimals}f}") for v in shown]
    axes.set_yticks(ticks, texts)
    title = fill(chart["axes"][1], int(chart["size"][1] / 7), max_lines=2, placeholder="…")
    axes.set_ylabel(title, labelpad=4)
    return 16 + _LETTER * max(map(len, texts), default=0) + _LINE * len(title.splitlines())


def _mark_keys(axes: Axes, ticks: Sequence[Any], room: float) -> float:
    """As many keys as can be read, counting back from the last."""
    low, high = axes.get_xlim()
    marked: list[tuple[float, str]] = []
    letters = int(max(room / len(ticks) / _LETTER - 1, _TICK_LETTERS))
    edge = float("inf")
    for x, name in sorted(ticks, reverse=True):
        text = name if "\n" in name else fill(name, letters, max_lines=2, placeholder="…")
        centre = (x - low) / (high - low) * room
        half = _LETTER * max(map(len, text.split("\n"))) / 2 + 2
        if centre + half <= edge:
            marked.append((x, text))
            edge = centre - half
    axes.set_xticks(*zip(*reversed(marked), strict=True))
    return _LINE + _NEXT_LINE * max(text.count("\n") for _, text in marked)


def _name_ends(axes: Axes, drawn: Sequence[Any], height: int) -> float:
    """Each name stands level with its series' end, or just above another that is in the way."""
    low, high = axes.get_ylim()
    line = (high - low) * _LINE / (height - 50)
    floor, longest = low, 0
    for series in sorted(drawn, key=lambda series: max(series["points"])[1]):
        end = max(series["points"])
        text = fill(series["name"], _NAME_LETTERS, max_lines=3, placeholder="…")
        half = line * (text.count("\n") + 1) / 2
        level = max(end[1], floor + half)
        floor, longest = level + half, max(longest, *map(len, text.split("\n")))
        axes.set_ylim(low, max(high, floor))
        right = axes.get_xlim()[1]
        axes.plot([end[0], right], [end[1], level], color=PALE, linewidth=0.5, scalex=False)
        colour = ACCENT if series["as"] == "line" else INK
        label(axes, text, (right, level), (3, 0), va="center", color=colour)
    return 12 + _LETTER * longest
