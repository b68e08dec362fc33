"""Solving for an input. All data is made up, and each answer is from algebra."""

import random
from decimal import Decimal as D

import pytest

import reportgen
from helpers import contents, line, refusal, run, small_filing
from reportgen.figures.solving import nearest


def filing(folder, formula, rounding=""):
    return small_filing(folder, line("result", f'formula = "{formula}"\n{rounding}'))


@pytest.mark.parametrize(
    ("formula", "target", "expected"),
    [
        ("permissible", "60%", "0.4"),
        ("1 / permissible", 1.6, "0.375"),
        ("expenses ^ 2", 2, "1.414214"),
        ("expenses * 3", "-1,000", "-333.333333"),
        ("SQRT(expenses)", D("0.01"), "0.0001"),
        ("ROUND(expenses * 7, 1)", 3, "0.43"),
        ("permissible", 0.75, "0.25"),
    ],
)
def test_it_gives_the_shortest_value_that_comes_nearest(tmp_path, formula, target, expected):
    found = reportgen.solve(filing(tmp_path, formula), "loading.expenses", "loading.result", target)
    assert (type(found), str(found)) == (D, expected)


def test_no_value_on_the_grid_is_nearer_for_a_figure_that_rises_in_steps():
    draw = random.Random(5)
    for _ in range(60):
        slope, target = D(draw.randint(1, 900)), D(draw.randint(100, 9000)) / 10

        def outcome(x, slope=slope):
            return (x * slope / 7).quantize(D(1)) * 7

        value, reached = nearest(outcome, target, D("1.43"), 2)
        near = (value + D(n) / 100 for n in range(-800, 800))
        assert abs(reached - target) == min(abs(outcome(x) - target) for x in near)


def test_the_command_says_how_near_it_came_and_then_reports_as_set_does(tmp_path):
    before = contents(folder := filing(tmp_path, "expenses * 3"))
    flags = "--solve", "loading.expenses", "--target", "loading.result=1", "--decimals", 2
    solved = run("what-if", folder, *flags)
    said, _, rest = solved.out.partition("\n\n")
    assert said.startswith("loading.expenses=0.33 gives loading.result = 0.9900, 0.01 below the")
    assert (solved.status, rest) == run("what-if", folder, "--set", "loading.expenses=0.33")[:2]
    assert contents(folder) == before
    assert "needs both" in run("what-if", folder, *flags[:2]).err


@pytest.mark.parametrize(
    ("formula", "name", "said"),
    [
        ("7", "loading.expenses", "loading.result is 7.0000 at every value tried"),
        ("expenses ^ 2", "loading.expenses", "brings loading.result to -1.0000. The nearest is"),
        ("SQRT(expenses)", "loading.expenses", "Past that the filing is refused"),
        (
            "0.001 / (expenses - 0.3333333) + ABS(expenses) + 9999",
            "loading.expenses",
            "no value from",
        ),
        ("permissible", "loading.permissible", "is calculated, so it cannot be set"),
        ("permissible", "filing.title", "this holds no number"),
    ],
)
def test_with_no_answer_it_says_why(tmp_path, formula, name, said):
    assert said in refusal(reportgen.solve, filing(tmp_path, formula), name, "loading.result", -1)


def test_a_whole_setting_is_given_a_whole_number(tmp_path):
    folder = small_filing(tmp_path, line("months", 'value = "filing.months_in_force"'))
    assert reportgen.solve(folder, "filing.months_in_force", "loading.months", 17.3) == 17
