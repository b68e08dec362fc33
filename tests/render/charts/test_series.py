import re
from decimal import Decimal

import pytest
from matplotlib.figure import Figure as Plot

from reportgen.figures.figure import Figure, Line
from reportgen.figures.formats import percent
from reportgen.render.charts.chart_data import series_chart
from reportgen.render.charts.drawing import draw
from reportgen.render.charts.series import draw_series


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


def drawn(**series):
    axes = Plot().add_subplot()
    draw_series(axes, series_chart(axes=["Age", ""], **series))
    return axes


@pytest.mark.parametrize("last", [240, 480, 600, 1200])
def test_the_ticks_of_a_long_axis_are_even(last):
    ages = range(12, last + 1, 12)
    ticks = list(drawn(lines=[column("Fitted", dict.fromkeys(ages, 1))], keys=ages).get_xticks())
    assert len(ticks) > 10
    assert ticks == list(range(int(ticks[0]), last + 1, int(ticks[0])))


def test_nothing_is_drawn_but_the_data():
    fitted = column("Fitted", {12: "1.5", 24: "1.2", 36: "1.1", 48: "1.05"})
    short = drawn(lines=[fitted], points=[column("Selected", {12: "1.6"})], keys=[12, 24, 36, 48])
    assert len(short.lines) == 2
    assert [text.get_text() for text in short.get_legend().get_texts()] == ["Fitted", "Selected"]
    apart = drawn(lines=[fitted, column("Other", {12: "1", 48: "2"})], keys=[12, 24, 36, 48])
    assert len(apart.lines) == 2
    assert {text.get_text(): text.xy for text in apart.texts} == {
        "Fitted": (48, 1.05),
        "Other": (48, 2),
    }
