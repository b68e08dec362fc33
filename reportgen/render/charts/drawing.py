"""Draws charts as SVG, in the page's typeface, labelled directly and readable in grey."""

from reportgen.render.charts.canvas import Canvas
from reportgen.render.charts.chart_data import Chart
from reportgen.render.charts.parallelograms import draw_parallelograms
from reportgen.render.charts.rows import draw_limits, draw_tornado, draw_waterfall
from reportgen.render.charts.series import draw_series
from reportgen.render.charts.trend import draw_trend

_DRAW = {
    "tornado": draw_tornado,
    "trend": draw_trend,
    "limits": draw_limits,
    "waterfall": draw_waterfall,
    "series": draw_series,
    "parallelograms": draw_parallelograms,
}


def draw(chart: Chart) -> bytes:
    canvas = Canvas(chart["size"])
    _DRAW[chart["kind"]](canvas, chart)
    return canvas.svg().encode()
