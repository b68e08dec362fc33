"""Draws a trend: the actual points, the fit, and the selection carried on."""

from reportgen.render.charts import axes
from reportgen.render.charts.axes import Scale
from reportgen.render.charts.canvas import (
    ACCENT,
    INK,
    LEFT_OF,
    PALE,
    RIGHT_OF,
    Canvas,
    fitted,
    width,
)
from reportgen.render.charts.chart_data import Chart
from reportgen.render.charts.values import label_points


def draw_trend(canvas: Canvas, chart: Chart) -> None:
    drawn = [chart[name] for name in ("points", "fit", "carried")]
    years, values = zip(*(point for points in drawn for point in points), strict=True)
    low, high = axes.span(values, 0.2, 0.2)
    ticks, title = axes.round_ticks(low, high), fitted(chart["axes"][1], canvas.height - 30, 2)
    marked = [(year, str(year)) for year, _ in chart["points"]]
    marked = marked[:: (-len(marked) // 8)][::-1]
    right = canvas.width - width(chart["label"]) - 2
    x = Scale(*axes.span(years, 0.08, 0.06), axes.room_beside(ticks, title), right)
    y = Scale(low, high, canvas.height - axes.room_under(marked), 14)
    axes.horizontal_axis(canvas, x, y.start, marked, chart["axes"][0])
    axes.vertical_axis(canvas, x.start, y, ticks, title)

    actual, fit, carried = ([(x(a), y(b)) for a, b in points] for points in drawn)
    canvas.line(actual, PALE, 0.9)
    if fit:
        canvas.line(fit, ACCENT, 1.9)
    canvas.line(carried, ACCENT, 1.9, "5.6 3")
    canvas.marker(carried[-1], "diamond", ACCENT, ACCENT)
    canvas.text(chart["label"], (carried[-1][0] + 8, carried[-1][1]), RIGHT_OF, ACCENT)
    for (year, _), at in zip(chart["points"], actual, strict=True):
        canvas.marker(at, fill="white" if year in chart["apart"] else INK)
    if chart["apart"]:  # above the plot, as these points may lie anywhere in it
        canvas.text(chart["apart_name"], (x.end, 7), LEFT_OF)
        canvas.marker((x.end - width(chart["apart_name"]) - 7, 7), fill="white")
    first, *rest = chart["texts"]
    label_points(canvas, actual, [f"Actual\n{first}", *rest])
