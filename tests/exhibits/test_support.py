"""The functions, solved lines and triangles that support a selection. All data is made up."""

import random
import statistics
from decimal import Decimal as D
from fractions import Fraction as F

import pytest
from schedules import by_year, caption, column, exhibit, filing, texts
from sheets import compose, text_of

import reportgen
from helpers import problems, values, warnings
from reportgen.commands.opening import open_filing
from reportgen.figures.rate_of_return import rates_of_return

PREMIUM, LOSSES = [1000, 1100, 1200], [500, 770, 900]


def flows(folder, amounts, *lines, formula="amount"):
    table = "time,amount\n" + "".join(f"{at},{amount}\n" for at, amount in enumerate(amounts))
    columns = f'{{ name = "amount", may_be_blank = true }}, {column(formula, name="flow")}'
    irr = '{ name = "irr", label = "Return", formula = "IRR(flow)", decimals = 6 }'
    settings = f'key = "time"\ncolumns = [{columns}]\nlines = [{", ".join([irr, *lines])}]'
    return filing(folder, exhibit("cash", settings), cash=table)


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("SLOPE(losses, premium)", statistics.linear_regression(PREMIUM, LOSSES).slope),
        ("INTERCEPT(losses, premium)", statistics.linear_regression(PREMIUM, LOSSES).intercept),
        ("RSQ(losses, premium)", statistics.correlation(PREMIUM, LOSSES) ** 2),
        ("STDEV(losses) + STDEV(1, 3, 8)", statistics.stdev(LOSSES) + statistics.stdev([1, 3, 8])),
        ("NPV(10%, losses)", 500 / 1.1 + 770 / 1.1**2 + 900 / 1.1**3),
        ("SUM(IF(AND(losses > 500, OR(change > 1%, premium = 0)), losses, 0))", 900),
    ],
)
def test_a_function_gives_what_a_separate_calculation_does(tmp_path, formula, expected):
    found = values(filing(tmp_path, by_year(column(formula))))["years.x[2021]"]
    assert float(found) == pytest.approx(expected, rel=1e-12)


def test_each_rate_of_return_is_found_from_flows_that_were_made_of_them():
    draw = random.Random(3)
    for _ in range(80):
        rates = sorted({F(draw.randint(-60, 300), 100) for _ in range(draw.randint(1, 3))})
        amounts = [F(draw.randint(1, 999)), F(draw.randint(0, 99))]  # which has no root above zero
        for rate in rates:
            amounts = [
                (1 + rate) * b - a for a, b in zip([*amounts, 0], [0, *amounts], strict=True)
            ]
        found = rates_of_return([D(a.numerator) / a.denominator for a in amounts])
        assert sorted(map(F, found)) == rates


def test_no_rate_is_an_error_and_several_draw_a_warning(tmp_path):
    assert "cash.irr has no rate of return" in problems(flows(tmp_path, [100, 50]))
    assert "cash.irr has no rate of return" in problems(flows(tmp_path, [-100, 150, -100]))
    assert "has a blank" in problems(
        flows(tmp_path, [-100, "", 121], formula="IFBLANK(amount, 0) + IRR(amount)")
    )
    assert "rates of return: 10.00%, which is used, and 20.00%" in warnings(
        flows(tmp_path, [-100, 230, -132])
    )
    assert not warnings(flows(tmp_path, [0, -100, 0, 121, 0])) and values(tmp_path)[
        "cash.irr"
    ] == D("0.1")
    assert "all the same" in problems(
        filing(tmp_path, by_year(column("SLOPE(losses, 0 * premium)")))
    )


def solved(folder, equation, more=", round = 2"):
    price = f'{{ name = "price", label = "Price", solve = "{equation}"{more} }}'
    return flows(folder, [0, 60, 60], price, formula="amount - IF(time = 0, price, 0)")


def test_a_solved_line_is_rounded_and_the_page_shows_what_that_gives(tmp_path):
    opened = open_filing(solved(tmp_path, "irr = 10%"))
    assert opened.figure("cash.price").text == "104.13"  # 60 / 1.1 + 60 / 1.21 is 104.1322…
    assert opened.figure("cash.irr").text == "0.100016"  # (30 + √7147.8) / 104.13 − 1
    assert caption(opened, "cash.price") == "solved so that (3) = 0.10"
    assert "cash.amount[1]" in list(reportgen.explain(tmp_path, "cash.price")["id"])
    assert values(solved(tmp_path, "irr = 10%", ""))["cash.price"] == D("104.1322314050")
    assert values(solved(tmp_path, "price * 8 = 1"))["cash.price"] == D("0.13")
    assert values(solved(tmp_path, "price ^ 2 - 5 * price = -6", ", near = 9"))["cash.price"] in (
        2,
        3,
    )
    assert values(solved(tmp_path, "(price - 9) ^ 2 = 9", ", near = 11"))["cash.price"] == 12


@pytest.mark.parametrize(
    ("equation", "said"),
    [
        ("amount[first] = 1", "neither side of its equation rests on it"),
        ("price ^ 2 = -1", "has no value at which the two sides meet"),
        ("LN(0 * price) = 1", "its equation has no value: with 0.5, it takes the logarithm"),
        ("irr > 1", "write two formulas with = between them"),
        ("ir = 1", "no line or column named ir"),
    ],
)
def test_a_line_that_cannot_be_solved_says_why(tmp_path, equation, said):
    assert (
        "cash.lines[2].solve: " in (found := problems(solved(tmp_path, equation))) and said in found
    )


def test_a_triangle_from_triangles_prints_as_one_and_is_developed(tmp_path):
    settings = 'selected = "volume all"\ntail = 1'
    listed = (exhibit(id, settings, "development") for id in ("paid", "again"))
    paid, again = (
        text.replace("\n\n[", f'\ntables = {{ triangle = "{table}" }}\n[')
        for text, table in zip(listed, ("paid", "level"), strict=True)
    )
    columns = (
        column("paid.amount[*]", name="own"),
        column("own[latest,age] + accident_year - 2021", "round = 0"),
    )
    made = 'triangle = true\nkey = ["accident_year", "age"]\nrows = "paid.amount"\n'
    made += f"columns = [{', '.join(columns)}]"
    table = "accident_year,12,24,36\n2021,100,150,165\n2022,110,170,\n2023,120,,\n"
    folder = filing(tmp_path, paid, exhibit("level", made), again, paid=table)
    text = text_of(compose(folder, "level.triangles"))
    assert "Year 12 24 36 2021 120 170 165 2022 121 171 2023 122" in text
    assert "(1) for the latest Accident Year, the row’s Age" in text.replace("\u00a0", " ")
    assert texts(folder, "again.selected") == {"12": "1.415", "24": "0.971"}  # 341 / 241, 165 / 170
