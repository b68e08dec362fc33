"""Draws columns of a table as lines, points or bars."""

from collections.abc import Sequence
from itertools import cycle, pairwise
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

Ticks = list[tuple[float, str]]


def draw_series(axes: Axes, chart: Chart) -> Margins:
    bars = [series for series in chart["series"] if series["as"] == "bars"]
    others = [series for series in chart["series"] if series["as"] != "bars"]
    _draw_bars(axes, bars)
    dashes = cycle([(), (4, 1.6), (1, 1.4), (5, 1.5, 1, 1.5)])
    markers = cycle([("o", INK), ("o", "white"), ("s", INK), ("^", "white")])
    for series in others:
        x, y = zip(*series["points"], strict=True)
        key = _key(series)
        if series["as"] == "line" and len(x) > 1:
            colour = INK if bars else ACCENT
            axes.plot(x, y, color=colour, linewidth=1.4, dashes=next(dashes), label=key)
        else:
            marker, face = next(markers)
            size = 3.6 if len(x) <= _MOST_MARKERS else 1.5
            axes.plot(x, y, marker, ms=size, mfc=face, mec=INK, mew=0.7, zorder=3, label=key)
    axes.margins(x=0.03, y=0.1)
    axes.autoscale_view()
    left = _mark_values(axes, chart)
    right, keyed = 14.0, len(chart["series"]) if chart["series"][1:] else 0
    if keyed and not bars and _have_room_at_ends(axes, others, chart["size"][1]):
        right, keyed = _name_ends(axes, others), 0
    rows = -(-keyed // 3)
    if rows:
        axes.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=3, frameon=False, borderpad=0)
    bottom = _mark_keys(axes, chart["ticks"], chart["size"][0] - left - right)
    axes.set_xlabel(chart["axes"][0], labelpad=2)
    return left, right, bottom + _LINE + 8, 8 + rows * (_LINE + 4)


def _key(series: Any) -> str:
    return shorten(series["name"], 34, placeholder="…").lstrip("_")


def _draw_bars(axes: Axes, bars: Sequence[Any]) -> None:
    width = 0.8 / max(len(bars), 1)
    for at, (series, face) in enumerate(zip(bars, cycle([ACCENT, PALE, "white", "#6f87a6"]))):
        edges = [(x - 0.4 + at * width, y) for x, y in series["points"]]
        boxes = [[(x, 0), (x, y), (x + width, y), (x + width, 0)] for x, y in edges]
        drawn = PolyCollection(
            boxes, facecolors=face, edgecolors=ACCENT, linewidths=0.5, label=_key(series)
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
    """As many keys as can be read. If the keys are evenly spaced, so are those that are marked."""
    low, high = axes.get_xlim()
    letters = int(max(room / len(ticks) / _LETTER - 1, _TICK_LETTERS))
    keys = [
        (x, name if "\n" in name else fill(name, letters, max_lines=2, placeholder="…"))
        for x, name in sorted(ticks, reverse=True)
    ]
    pixels = room / (high - low)
    marked = _legible(keys, pixels)
    steps = {round(x - before, 9) for (x, _), (before, _) in pairwise(keys)}
    if len(marked) < len(keys) and len(steps) == 1:
        choices = (_every(n, keys, *steps) for n in range(2, len(keys) + 1))
        marked = next(chosen for chosen in choices if _legible(chosen, pixels) == chosen)
    axes.set_xticks(*zip(*reversed(marked), strict=True))
    return _LINE + _NEXT_LINE * max(text.count("\n") for _, text in marked)


def _every(count: int, keys: Ticks, step: float) -> Ticks:
    """Ages fall on round multiples, as 36, 72 and 108 do. Years and names end with the last."""
    on_multiples = [(x, text) for x, text in keys if not x % (count * step)]
    return on_multiples if step > 1 and on_multiples else keys[::count]


def _legible(keys: Ticks, pixels: float) -> Ticks:
    """From right to left, each that stands clear of the one before."""
    marked, edge = [], float("inf")
    for x, text in keys:
        half = _LETTER * max(map(len, text.split("\n"))) / 2 + 2
        if x * pixels + half <= edge:
            marked.append((x, text))
            edge = x * pixels - half
    return marked


def _name(series: Any) -> str:
    return fill(series["name"], _NAME_LETTERS, max_lines=3, placeholder="…")


def _have_room_at_ends(axes: Axes, drawn: Sequence[Any], height: int) -> bool:
    """Whether all end together, and far enough apart. A line led to a name would look like data."""
    low, high = axes.get_ylim()
    line = (high - low) * _LINE / (height - 50)
    ends = sorted((*max(s["points"]), line * (_name(s).count("\n") + 1) / 2) for s in drawn)
    return all(
        x == next_x and y + half <= next_y - next_half
        for (x, y, half), (next_x, next_y, next_half) in pairwise(ends)
    )


def _name_ends(axes: Axes, drawn: Sequence[Any]) -> float:
    """Each name stands beside its series' end. Gives the room that they need."""
    for series in drawn:
        colour = ACCENT if series["as"] == "line" else INK
        label(axes, _name(series), max(series["points"]), (6, 0), va="center", color=colour)
    return 12 + _LETTER * max(len(part) for s in drawn for part in _name(s).split("\n"))
