"""Draws the charts that have a level bar in each row."""

from reportgen.render.charts import axes
from reportgen.render.charts.axes import Scale
from reportgen.render.charts.canvas import (
    ACCENT,
    INK,
    LEFT_OF,
    OVER,
    PALE,
    RIGHT_OF,
    Box,
    Canvas,
    spread,
    width,
)
from reportgen.render.charts.chart_data import Chart

_MOST_LABELLED_BARS = 36  # past this the values crowd each other; the table has them


def draw_limits(canvas: Canvas, chart: Chart) -> None:
    names, changes, texts = zip(*chart["bars"], strict=True)
    reach = [0, *changes, *(at for at, _ in chart["rules"])]
    x = Scale(*axes.span(reach, 0.17, 0.17), 16 + max(map(width, names)), canvas.width - 12)
    y = Scale(len(names) - 0.3, -0.8, canvas.height - 38, 22)
    axes.horizontal_axis(canvas, x, y.start, axes.round_ticks(x.low, x.high, 9), chart["axis"])
    axes.name_rows(canvas, names, x.start, y)
    canvas.line([(x(0), y.start), (x(0), y.end)])
    rules = [x(at) for at, _ in chart["rules"]]
    sizes = [width(text) + 10 for _, text in chart["rules"]]
    centres = spread(rules, sizes, 0, canvas.width)
    for at, (_, text) in enumerate(chart["rules"]):
        dashes = "1 1.9" if at == 1 else "3.7 1.9"
        canvas.line([(rules[at], y.start), (rules[at], y.end)], INK, 0.9, dashes)
        canvas.text(text, (centres[at], y.end - 3), OVER)
    half = min(5, 220 / len(names))
    for row, (change, text) in enumerate(zip(changes, texts, strict=True)):
        canvas.bar((x(0), y(row) - half), (x(change), y(row) + half), ACCENT, 0.1)
        if len(names) <= _MOST_LABELLED_BARS:
            anchor, step = (LEFT_OF, -6) if change < 0 else (RIGHT_OF, 6)
            box = Box.of_text(text, (x(change) + step, y(row)), anchor).widened(1)
            if any(box.left < rule < box.right for rule in rules):
                canvas.blank(box)
            canvas.text(text, (x(change) + step, y(row)), anchor)


def draw_waterfall(canvas: Canvas, chart: Chart) -> None:
    """Each step is a name, the levels that it runs between, and its text."""
    names, starts, ends, texts = zip(*chart["steps"], strict=True)
    last, room = len(names) - 1, max(map(width, texts))
    left, right = 12 + max(map(width, names)), canvas.width - room
    x = Scale(*axes.span([*starts, *ends], 0.08, 0.08), left, right)
    y = Scale(last + 0.6, -0.6, canvas.height - 38, 6)
    most = min(6, int((right - left) / (room + 20)))
    axes.horizontal_axis(canvas, x, y.start, axes.round_ticks(x.low, x.high, most), chart["axis"])
    axes.name_rows(canvas, names, left, y)
    for row, (_, start, end, text) in enumerate(chart["steps"]):
        if row in (0, last):
            canvas.marker((x(end), y(row)), "diamond", radius=4)
        else:
            fill = ACCENT if end >= start else "white"
            canvas.bar((x(start), y(row - 0.275)), (x(end), y(row + 0.275)), fill, 1.2)
        if row < last:
            canvas.line([(x(end), y(row)), (x(end), y(row + 1))])
        canvas.text(text, (x(max(start, end)) + 9, y(row)), RIGHT_OF)


def draw_tornado(canvas: Canvas, chart: Chart) -> None:
    bars, names = chart["bars"], [bar["name"] for bar in chart["bars"]]
    left, right = 12 + max(map(width, names)), canvas.width - 16
    # Room for a value at each end, and for the words over the line.
    room = max(66, *(14 + width(text) for bar in bars for _, text in bar["ends"]))
    x = Scale(*axes.span(chart["span"], 0, 0), left + room, right - room)
    y = Scale(len(bars) - 0.4, -0.6, canvas.height - 24, 20)
    axes.horizontal_axis(canvas, x._replace(start=left, end=right), y.start, [], chart["axis"])
    axes.name_rows(canvas, names, left, y)
    for row, bar in enumerate(bars):
        (low, low_text), (high, high_text) = bar["ends"]
        top, bottom = y(row - 0.28), y(row + 0.28)
        canvas.bar((x(low), top), (x(high), bottom), PALE, 0.8)
        for tick in bar["ticks"]:
            canvas.line([(x(tick), top), (x(tick), bottom)], ACCENT, 1.2)
        if low:
            canvas.text(low_text, (x(low) - 5, y(row)), LEFT_OF)
        if high or not low:
            text = high_text if high else "No change" if bar["ticks"] else "No result"
            canvas.text(text, (x(high) + 5, y(row)), RIGHT_OF)
    canvas.line([(x(0), y.start), (x(0), y.end)], INK, 1.1)
    canvas.text(chart["own"], (x(0), y.end - 3), OVER)
