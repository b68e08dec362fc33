"""A function is added by one entry of the table. All numbers here are made up."""

import re
from decimal import Decimal
from pathlib import Path
from unittest.mock import patch

import pytest

from exhibits.schedules import by_year, caption, column, filing
from helpers import problems
from reportgen.commands.opening import open_filing
from reportgen.figures.expression import OPERATIONS
from reportgen.figures.formats import YEAR
from reportgen.figures.function_table import COLUMN, FUNCTIONS, TEST, VALUE, Function, call, define
from reportgen.workbook.formulas import Formulas
from reportgen.workbook.tabs import Address


def present_value(rate, flows):
    return sum(flow / (1 + rate) ** year for year, flow in enumerate(flows.args, 1)).evaluate()


ADDED = {
    "SIGN": Function((VALUE,), lambda x: x.evaluate().compare(0)),
    "NPV": Function((VALUE, COLUMN), present_value, "present value of {1} at {0}"),
    "SLOPE": Function(
        (COLUMN, COLUMN), FUNCTIONS["SLOPE"].value, "slope of {} against {}", needs_two_rows=True
    ),
    "SPREAD": Function(
        (COLUMN,),
        lambda x: (call("MAX", *x.args) - call("MIN", *x.args)).evaluate(),
        "spread of {}",
        excel=lambda x: call("MAX", x) - call("MIN", x),
    ),
    "NEXT_YEAR": Function((VALUE,), formula=lambda x: x + 1, words="year after {}", format=YEAR),
    "AND": Function(
        (TEST,),
        lambda *tests: Decimal(all(test.evaluate() for test in tests)),
        "{} and {}",
        repeats=True,
        is_test=True,
    ),
}


@pytest.fixture
def added():
    with patch.dict(FUNCTIONS), patch.dict(OPERATIONS):
        for name, function in ADDED.items():
            define(name, function)
        yield


def in_excel(opened, id):
    """With the years in rows 1 to 3, and premium, losses and change in columns A to C."""
    addresses = {
        opened.figures[f"years.{name}[{2021 + row}]"]: Address("Years", row, at)
        for at, name in enumerate(("premium", "losses", "change"))
        for row in range(3)
    }
    return Formulas(addresses, opened.figures).formula(opened.figures[id].args[0], "Years")


@pytest.mark.usefixtures("added")
@pytest.mark.parametrize(
    ("typed", "value", "words", "excel"),
    [
        ("SIGN(change)", "-1", "sign((3))", "=SIGN(C2)"),
        # 500 / 2 + 770 / 4 + 900 / 8
        ("NPV(100%, losses)", "555", "present value of (2) at 1.00", "=NPV(1.00,B1:B3)"),
        # Each row at a rate of its own: 500 / 0.5 + 770 / 0.25 + 900 / 0.125
        (
            "NPV(change - 0.47, losses)",
            "11280",
            "present value of (2) at ((3) − 0.47)",
            "=NPV(C2-0.47,B1:B3)",
        ),
        ("SLOPE(losses, premium)", "2", "slope of (2) against (1)", "=SLOPE(B1:B3,A1:A3)"),
        ("SPREAD(losses)", "400", "spread of (2)", "=(MAX(B1:B3)-MIN(B1:B3))"),
        ("NEXT_YEAR(premium)", "1101", "year after (1)", "=A2+1"),
        (
            "IF(AND(change < 0, losses > 1, premium > 2), 7, 0)",
            "7",
            "7 if ((3) < 0) and ((2) > 1) and ((1) > 2), otherwise 0",
            "=IF(AND(C2<0,B2>1,A2>2),7,0)",
        ),
    ],
)
def test_one_entry_gives_the_value_the_caption_and_the_excel_formula(
    tmp_path, typed, value, words, excel
):
    opened, id = open_filing(filing(tmp_path, by_year(column(typed)))), "years.x[2022]"
    assert opened.figures[id].value == Decimal(value)
    assert words in caption(opened, id)
    assert in_excel(opened, id) == excel
    assert (opened.figures[id].format == YEAR) == typed.startswith("NEXT_YEAR")


@pytest.mark.usefixtures("added")
def test_a_new_function_of_tests_may_compare_text(tmp_path):
    columns = '{ name = "kind", unit = "text" }', column('IF(AND(kind = "a", losses > 1), 7, 0)')
    years = "year,premium,losses,change,kind\n2021,1000,500,5%,a\n2022,1100,770,-3%,b\n"
    figures = open_filing(filing(tmp_path, by_year(*columns), years=years)).figures
    assert [figures[f"years.x[{year}]"].value for year in (2021, 2022)] == [7, 0]


@pytest.mark.usefixtures("added")
@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        ("NPV(losses)", "NPV takes 2 in its parentheses, not 1."),
        ("NPV(5%, 100)", "NPV needs a column"),
        ("SLOPE(LATEST(losses, 1), premium)", "SLOPE needs two rows or more."),
        ("SING(1)", "Did you mean SIGN?"),
        ("EOMONTH(1, 0)", "EOMONTH is not a function."),
    ],
)
def test_the_entry_says_what_may_be_typed(tmp_path, typed, cause):
    assert cause in "".join(problems(filing(tmp_path, by_year(column(typed)))))


def test_the_manual_lists_every_function_that_can_be_typed():
    manual = (Path(__file__).parents[2] / "docs" / "linking.md").read_text(encoding="utf-8")
    section = manual.partition("\n## Functions\n")[2].partition("\n## ")[0]
    first_cells = " ".join(re.findall(r"^\| (`.*?) \|", section, re.MULTILINE))
    typed = {name for name, function in FUNCTIONS.items() if function.takes}
    assert set(re.findall(r"\b[A-Z_]{2,}\b", first_cells)) == typed
