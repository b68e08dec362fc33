"""Charts of columns, read back from their SVG."""

import re
from decimal import Decimal
from itertools import combinations

import pytest
from lxml import etree

from reportgen.figures.figure import Figure, Line
from reportgen.figures.formats import Format, percent
from reportgen.render import typeface
from reportgen.render.charts.axes import round_ticks
from reportgen.render.charts.chart_data import series_chart
from reportgen.render.charts.drawing import draw

LONG = "Ratio of Allocated and Unallocated Loss Adjustment Expense to Ultimate Limited Losses"


def column(name, values, format=None):
    line = Line(name, name, format or percent(1), "")
    line.cells = {k: Figure(name, line, (k,) * (k != ()), Decimal(v)) for k, v in values.items()}
    return line


def drawn(**series):
    return etree.fromstring(draw(series_chart(axes=["Age", "Share"], **series)))


def texts(svg):
    """Each text, with the left, top, right and bottom of its digits."""
    found = []
    for text in svg.iterfind("{*}text"):
        length = typeface.width(text.text) * 11 / 1000
        if turn := text.get("transform"):
            x, y = map(float, re.findall(r"[-\d.]+", turn)[:2])
            found.append((text.text, (x - 8, y - length, x, y)))
        else:
            x, y = float(text.get("x")), float(text.get("y"))
            found.append((text.text, (x, y - 8, x + length, y)))
    return found


def words(svg):
    return [text for text, _ in texts(svg)]


def heights(svg, **style):
    """How far down each corner is, of each shape or line in a style."""
    (path,) = (p for p in svg.iterfind("{*}path") if style.items() <= dict(p.attrib).items())
    return [[float(y) for y in re.findall(r" ([\d.]+)", d)] for d in path.get("d").split("M")[1:]]


def test_numbers_stand_at_their_distances_and_names_in_order():
    line = column("Paid", {12: "0.2", 24: "0.5", 60: "0.9"})
    chart = series_chart(lines=[line], keys=[12, 24, 36, 60], axes=["Age", ""])
    assert chart["series"][0]["points"] == [(12, 0.2), (24, 0.5), (60, 0.9)]
    chart = series_chart(bars=[line], keys=[60, 12], axes=["Age", ""])
    assert chart["series"][0]["points"] == [(0, 0.9), (1, 0.2)]


def test_each_series_is_named_and_its_values_and_axis_are_in_its_format():
    paid, case = column("Paid <$1", {"a": "-0.2", "b": "0.4"}), column("Case", {"a": "0.1"})
    found = set(words(drawn(bars=[paid], points=[case], keys=["a", "b"])))
    assert found >= {"Paid <$1", "Case", "Age", "a", "b", "−20%", "0%", "40%"}
    assert found >= {"−20.0%", "40.0%", "10.0%"}


@pytest.mark.parametrize("last", [240, 480, 600, 1200])
def test_the_ticks_of_a_long_axis_are_even(last):
    ages = range(12, last + 1, 12)
    svg = drawn(lines=[column("Fitted", dict.fromkeys(ages, 1))], keys=ages)
    ticks = [int(text) for text in words(svg) if text.isdecimal()]
    assert len(ticks) > 10
    assert ticks == list(range(ticks[0], last + 1, ticks[0]))


@pytest.mark.parametrize(
    ("low", "high", "style", "shown"),
    [
        (0.605, 0.652, "percent", "61% 62% 63% 64% 65%"),
        (-0.03, 0.03, "points", "−2 0 2"),
        (-1500, 2500, "dollars", "−$1,000 $0 $1,000 $2,000"),
        (0.99, 1.21, "number", "1.00 1.05 1.10 1.15 1.20"),
    ],
)
def test_ticks_are_round(low, high, style, shown):
    assert [text for _, text in round_ticks(low, high, style=style)] == shown.split()


def test_bars_and_a_reference_are_in_proportion_from_zero():
    bars, level = column("Ratio", {1: "0.60", 2: "0.66"}), column("Selected", {(): "0.63"})
    svg = drawn(bars=[bars], references=[level], keys=[1, 2])
    (first, zero), (second, _) = ((min(ys), max(ys)) for ys in heights(svg, fill="#1f3f66"))
    ((line, *_),) = heights(svg, **{"stroke-dasharray": "5 2.5"})
    assert (zero - second) / (zero - first) == pytest.approx(1.1, abs=0.001)
    assert (zero - line) / (zero - first) == pytest.approx(1.05, abs=0.001)
    assert set(words(svg)) >= {"60.0%", "66.0%", "Selected", "63.0%"}


@pytest.mark.parametrize("form", ["bars", "lines", "points"])
@pytest.mark.parametrize("count", [1, 5, 30])
@pytest.mark.parametrize("step", [0, 1_234_567, -1_234_567])
def test_no_words_collide_or_leave_the_chart(form, count, step):
    keys = [f"{LONG} {at}" for at in range(count)]
    values = {key: step * (at * 7 % 11 - 3) for at, key in enumerate(keys)}
    money = Format(0, "dollars")
    columns = [column(f"{name} {LONG}", values, money) for name in "AB"]
    levels = [column(f"{name} {LONG}", {(): step}, money) for name in "CD"]
    found = texts(drawn(**{form: columns}, references=levels, keys=keys))
    for text, (left, top, right, bottom) in found:
        assert min(left, top) >= 0 and right <= 660 and bottom <= 250, text
    for (text, a), (other, b) in combinations(found, 2):
        assert a[2] <= b[0] or b[2] <= a[0] or a[3] <= b[1] or b[3] <= a[1], (text, other)


def test_of_many_points_the_ends_and_extremes_have_their_values():
    values = dict.fromkeys(range(1, 31), "0.5") | {1: "0.41", 9: "0.93", 20: "0.12", 30: "0.64"}
    found = words(drawn(lines=[column("Ratio", values)], keys=list(values)))
    assert {text for text in found if "." in text} == {"41.0%", "93.0%", "12.0%", "64.0%"}


def test_bars_that_are_narrow_have_every_value_on_end():
    values = {at: f"0.{at + 510}" for at in range(30)}
    found = words(drawn(bars=[column("Ratio", values)], keys=list(values)))
    assert {text for text in found if "." in text} == {f"{n / 10}%" for n in range(510, 540)}
