"""Draws charts as SVG, in the page's typeface, labelled directly and readable in grey."""

import io
import warnings
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from reportgen.render.charts.chart_data import Chart
from reportgen.render.charts.marks import ACCENT, INK, PALE, Margins, label
from reportgen.render.charts.parallelograms import draw_parallelograms
from reportgen.render.charts.series import draw_series

_MOST_LABELLED_BARS = 36  # past this the values crowd each other; the table has them
_UNDATED = {"Date": None, "Creator": None}
_STYLE: Any = {
    "svg.fonttype": "none",  # keeps the text searchable
    "svg.hashsalt": "reportgen",
    "font.family": "STIXGeneral",
    "font.size": 8.25,
    "text.parse_math": False,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.linewidth": 0.5,
    "axes.formatter.useoffset": False,
    "xtick.major.width": 0.5,
    "ytick.major.width": 0.5,
    "xtick.major.size": 2.5,
    "ytick.major.size": 2.5,
}


def draw(chart: Chart) -> bytes:
    # The user's own matplotlibrc must not change the filing.
    with matplotlib.rc_context(), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")  # typesetting has the last word on glyphs
        matplotlib.rcdefaults()
        matplotlib.rcParams.update(_STYLE)
        width, height = chart["size"]
        figure = Figure(figsize=(width / 96, height / 96))
        left, right, bottom, top = _DRAW[chart["kind"]](figure.add_subplot(), chart)
        figure.subplots_adjust(left / width, bottom / height, 1 - right / width, 1 - top / height)
        out = io.BytesIO()
        figure.savefig(out, format="svg", transparent=True, metadata=_UNDATED)
    return out.getvalue().replace(b"'STIXGeneral'", b"'Filing Serif'")


def _trend(axes: Axes, chart: Chart) -> Margins:
    points = [tuple(point) for point in chart["points"]]
    apart = [point for point in points if point[0] in chart["apart"]]
    kept = [point for point in points if point not in apart]
    axes.plot(*zip(*points, strict=True), color=PALE, linewidth=0.7)
    for chosen, fill in ((kept, INK), (apart, "white")):
        if chosen:
            axes.plot(*zip(*chosen, strict=True), "o", ms=3.6, mfc=fill, mec=INK, mew=0.7, zorder=3)
    if chart["fit"]:
        axes.plot(*zip(*chart["fit"], strict=True), color=ACCENT, linewidth=1.4)
    axes.plot(*zip(*chart["carried"], strict=True), color=ACCENT, linewidth=1.4, dashes=(3, 1.6))
    end = chart["carried"][-1]
    axes.plot(*end, "D", ms=3.6, color=ACCENT)
    label(axes, chart["label"], end, (6, 0), va="center", color=ACCENT)

    rising = len(points) > 1 and points[1][1] > points[0][1]
    label(axes, "Actual", points[0], (-5, -6 if rising else 5), va="top" if rising else "bottom")
    if apart:  # above the plot, as these points may lie anywhere in it
        key = f"○ {chart['apart_name']}"
        label(axes, key, (1, 1), (0, 0), xycoords="axes fraction", ha="right")
    axes.margins(x=0.06, y=0.2)
    step = -(-len(points) // 8)
    axes.set_xticks([x for x, _ in points][::-step][::-1])
    axes.yaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
    axes.set_xlabel(chart["axes"][0], labelpad=2)
    axes.set_ylabel(chart["axes"][1], labelpad=4)
    return 48, 78, 34, 14


def _limits(axes: Axes, chart: Chart) -> Margins:
    names, changes, _ = zip(*chart["bars"], strict=True)
    # One collection and plain text: a patch and a tick for each class would take seconds.
    axes.hlines(range(len(names)), 0, changes, color=ACCENT, linewidth=min(8, 330 / len(names)))
    backing = {"facecolor": "white", "edgecolor": "none", "pad": 0.4}
    edge, top = axes.get_yaxis_transform(), axes.get_xaxis_transform()
    for row, (name, change, text) in enumerate(chart["bars"]):
        axes.text(-0.01, row, name, ha="right", va="center_baseline", transform=edge)
        if len(names) > _MOST_LABELLED_BARS:
            continue
        side, step = ("right", -5) if change < 0 else ("left", 5)
        box = backing if any(abs(change - at) < 5 for at, _ in chart["rules"]) else None
        label(axes, text, (change, row), (step, 0), ha=side, va="center_baseline", bbox=box)
    axes.axvline(0, color=INK, linewidth=0.5)
    for (at, text), side in zip(chart["rules"], ("right", "center", "left"), strict=True):
        dashes = (1, 2) if side == "center" else (4, 2)
        axes.axvline(at, color=INK, linewidth=0.7, dashes=dashes, zorder=1)
        label(axes, text, (at, 1), (0, 3), xycoords=top, ha=side)
    reach = [0, *changes, *(at for at, _ in chart["rules"])]
    room = max(max(reach) - min(reach), 1) * 0.17
    axes.set(xlim=(min(reach) - room, max(reach) + room), ylim=(len(names) - 0.3, -0.8), yticks=[])
    axes.spines["left"].set_visible(False)
    axes.set_xlabel(chart["axis"])
    return 16 + 7 * max(map(len, names)), 12, 38, 22


def _waterfall(axes: Axes, chart: Chart) -> Margins:
    """Each step is a name, the levels that it runs between, and its text."""
    steps = chart["steps"]
    last = len(steps) - 1
    for row, (_, start, end, text) in enumerate(steps):
        if row in (0, last):
            axes.plot(end, row, "D", ms=6, color=INK, zorder=3)
        else:
            fill = ACCENT if end >= start else "white"
            axes.barh(row, end - start, 0.55, start, color=fill, edgecolor=ACCENT, lw=0.9, zorder=2)
        if row < last:
            axes.plot([end, end], [row, row + 1], color=INK, linewidth=0.5, zorder=1)
        label(axes, text, (max(start, end), row), (7, 0), va="center_baseline")
    levels = [level for _, start, end, _ in steps for level in (start, end)]
    room = (max(levels) - min(levels)) or abs(levels[0]) / 10 or 1
    axes.set(xlim=(min(levels) - room * 0.08, max(levels) + room * 0.2), ylim=(last + 0.6, -0.6))
    axes.set_yticks(range(len(steps)), [name for name, *_ in steps])
    axes.tick_params(axis="y", length=0)
    axes.spines["left"].set_visible(False)
    axes.xaxis.set_major_locator(MaxNLocator(6))
    axes.set_xlabel(chart["axis"])
    return 20 + 5.4 * max(len(name) for name, *_ in steps), 14, 38, 6


def _tornado(axes: Axes, chart: Chart) -> Margins:
    bars = chart["bars"]
    for row, bar in enumerate(bars):
        (low, low_text), (high, high_text) = bar["ends"]
        axes.barh(row, high - low, 0.56, low, color=PALE, edgecolor=ACCENT, linewidth=0.6)
        axes.vlines(bar["ticks"], row - 0.28, row + 0.28, color=ACCENT, linewidth=0.9)
        if low:
            label(axes, low_text, (low, row), (-4, 0), ha="right", va="center_baseline")
        if high or not low:
            text = high_text if high else "No change" if bar["ticks"] else "No result"
            label(axes, text, (high, row), (4, 0), va="center_baseline")
    axes.axvline(0, color=INK, linewidth=0.8)
    edge = axes.get_xaxis_transform()
    label(axes, chart["own"], (0, 1), (0, 3), xycoords=edge, ha="center")
    left = 16 + 5.6 * max(len(line) for bar in bars for line in bar["name"].split("\n"))
    # Room, in pixels, for a value at each end, and for the words over the line.
    text = max(14 + 5.6 * max(len(text) for bar in bars for _, text in bar["ends"]), 66)
    low, high = chart["span"] if any(chart["span"]) else (-1, 1)
    room = (high - low) * text / max(chart["size"][0] - left - 16 - 2 * text, 60)
    axes.set(xlim=(low - room, high + room), ylim=(len(bars) - 0.4, -0.6), xticks=[])
    axes.set_yticks(range(len(bars)), [bar["name"] for bar in bars])
    axes.tick_params(axis="y", length=0)
    axes.spines["left"].set_visible(False)
    axes.set_xlabel(chart["axis"], labelpad=4)
    return left, 16, 24, 20


_DRAW = {
    "tornado": _tornado,
    "trend": _trend,
    "limits": _limits,
    "waterfall": _waterfall,
    "series": draw_series,
    "parallelograms": draw_parallelograms,
}
