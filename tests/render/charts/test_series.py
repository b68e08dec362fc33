import re
from decimal import Decimal

from reportgen.figures.figure import Figure, Line
from reportgen.figures.formats import percent
from reportgen.render.charts.chart_data import series_chart
from reportgen.render.charts.drawing import draw


def column(name, values):
    line = Line(name, name, percent(1), "")
    line.cells = {k: Figure(name, line, (k,), Decimal(v)) for k, v in values.items()}
    return line


def test_numbers_stand_at_their_distances_and_names_in_order():
    line = column("Paid", {12: "0.2", 24: "0.5", 60: "0.9"})
    chart = series_chart(lines=[line], keys=[12, 24, 36, 60], axes=["Age", ""])
    assert chart["series"][0]["points"] == [(12, 0.2), (24, 0.5), (60, 0.9)]
    chart = series_chart(bars=[line], keys=[60, 12], axes=["Age", ""])
    assert chart["series"][0]["points"] == [(0, 0.9), (1, 0.2)]


def test_each_series_is_named_and_the_axis_is_in_its_format():
    paid, case = column("Paid $1", {"a": "-0.2", "b": "0.4"}), column("Case", {"a": "0.1"})
    svg = draw(series_chart(bars=[paid], points=[case], keys=["a", "b"], axes=["Group", ""]))
    texts = set(re.findall(r">([^<>]+)</text>", svg.decode()))
    assert texts >= {"Paid $1", "Case", "Group", "a", "b", "−20%", "0%", "40%"}
