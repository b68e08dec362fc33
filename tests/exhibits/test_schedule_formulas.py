"""What a schedule's formulas give. Each expected value was worked out apart from the program."""

import random
import time
from fractions import Fraction

import pytest
from schedules import by_year, column, exhibit, figures, filing, texts

from helpers import line, problems, warnings

BANDS = "from,credit\n1000,0.10\n0,0\n1200,0.30\n"
LOOKED_UP = exhibit("bands", 'key = "from"\ncolumns = [{ name = "credit" }]')
GIVEN = exhibit("given", 'table = "given"', "worksheet")
VALUES = 'name,value\nload,10%\nstart,7/1/2021\nsize,"$1,500"\nsame,given.load\nnone,0.0%\n'


def whole(folder, *columns, more=""):
    exhibits = by_year(*columns, more=more), LOOKED_UP, GIVEN
    return filing(folder, *exhibits, bands=BANDS, given=VALUES)


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("losses / premium", "0.500 0.700 0.750"),
        ("premium / SUM(premium)", "0.303 0.333 0.364"),
        ("premium / premium[total] + premium[first] / premium[latest]", "1.136 1.167 1.197"),
        ("year[latest] - year", "2.000 1.000 0.000"),
        ("NEXT(x * (1 + change), 1)", "0.989 1.020 1.000"),
        ("PREVIOUS(x, 0) + change", "0.050 0.020 0.040"),
        ("PRODUCT(1 + change)", "1.039 1.039 1.039"),
        ("AVERAGE(LATEST(losses / premium, 2))", "0.725 0.725 0.725"),
        ("WEIGHTED_AVERAGE(LATEST(change, 2), premium) * 100", "-0.391 -0.391 -0.391"),
        ("SUMPRODUCT(change, premium) + COUNT(change)", "44.000 44.000 44.000"),
        ("MAX(change, 0) + MIN(change)", "0.020 -0.030 -0.010"),
        ("LOGEST(losses)", "1.342 1.342 1.342"),  # the square root of 900 / 500
        ("GROWTH(losses, year) / 1000", "0.524 0.702 0.942"),  # about the cube root of the product
        ("SUM(GROWTH(losses, year)) / 1000", "2.168 2.168 2.168"),
        ("LOOKUP(premium, bands.credit)", "0.100 0.100 0.300"),
        ("GRADED(premium + 150, bands.credit)", "15.000 35.000 65.000"),
        ("GRADED(losses - 600, bands.from - 100, 1)", "0.000 270.000 400.000"),
        ("SUM(IF(bands.from < premium, bands.credit + 1, 0))", "1.000 2.100 2.100"),
        ("SUM(bands.from * change)", "110.000 -66.000 44.000"),
        ("LOOKUP(losses, bands.from, bands.credit + 1)", "1.000 1.000 1.000"),
        ("INTERPOLATE(premium, bands.credit)", "0.100 0.200 0.300"),
        ("SUM(LOOKUP(premium, bands.credit))", "0.500 0.500 0.500"),
        ("SUM(bands.credit) + given.load", "0.500 0.500 0.500"),
        ("IFBLANK(bands.credit[*], 7)", "7.000 7.000 7.000"),
        ("YEARS(given.start, DATE(year, 16, 1))", "0.750 1.750 2.750"),
        ("YEAR(EDATE(given.start, 6)) - year + INT(1.9)", "2.000 1.000 0.000"),
    ],
)
def test_a_formula_in_each_row(tmp_path, formula, expected):
    found = texts(whole(tmp_path, column(formula, "round = 3")), "years.x")
    assert found == dict(zip(["2021", "2022", "2023"], expected.split(), strict=True))


@pytest.mark.parametrize(
    ("total", "expected"),
    [("sum", "1.950"), ("average", "0.650"), ("formula", "0.658"), ("SUM(losses) / 1000", "2.170")],
)
def test_a_total_has_its_own_rule(tmp_path, total, expected):
    folder = whole(tmp_path, column("losses / premium", f"round = 3, total = '{total}'"))
    assert texts(folder, "years.x")["total"] == expected


@pytest.mark.parametrize(
    ("formula", "cause"),
    [
        ("premum", "no column or line named premum. Did you mean premium?"),
        ("(1) + 2", "(1) would mean another column"),
        ("bands.credit", "For this row's, write bands.credit[*]."),
        ("bands.credit[*]", "there is no figure bands.credit[2021]"),
        ("IFBLANK(bands.credt[*], 0)", "there is no figure bands.credt[2021]"),
        (
            "SUMPRODUCT(premium, bands.credit)",
            "cannot run down both premium and all of bands.credit",
        ),
        ("PREVIOUS(premium)", "no value for 2021. If that is right, use IFBLANK or may_be_blank"),
        ("AVERAGE(LATEST(premium, 4))", "LATEST asks for 4 rows, and there are 3."),
        ("LATEST(premium, 2)", "LATEST stands within another function"),
        ("LOOKUP(-1, bands.credit)", "below the first row"),
        ("INTERPOLATE(premium + 1, bands.credit)", "years.x[2023] interpolates at a value past"),
        ("LOOKUP(1, change, premium)", "must rise, but -0.03 follows 0.05"),
        ("YEARS(year, given.start)", "takes 2021 for a date"),
        ('IF(premium = "a", 1, 0)', "only a schedule's own column of text"),
        ("x + 1", "years.x[2021] → years.x[2021]"),
        ("premium / (year - 2022)", "years.x[2022] divides by zero"),
    ],
)
def test_a_wrong_formula_is_named_once(tmp_path, formula, cause):
    first, *others = problems(whole(tmp_path, column(formula))).splitlines()
    assert first.startswith("filing.toml, years.columns[4].formula: ") and cause in first
    assert not others


def test_a_total_cannot_use_a_column_that_has_none(tmp_path):
    folder = whole(tmp_path, column("change * premium", "total = 'formula'"))
    assert "columns[4].total: change has no total" in problems(folder)


def test_a_blank_stays_blank_and_is_left_out_of_sums(tmp_path):
    first = column("later * 2", "may_be_blank = true, total = 'average', decimals = 0")
    later = column("premium - PREVIOUS(losses)", "may_be_blank = true", "later")
    assert texts(whole(tmp_path, first, later), "years.x") == {
        "2022": "1,200",
        "2023": "860",
        "total": "1,030",
    }


CLASSES = "class_code,kind,basis,payroll\n0908,Home,per capita,3\n8810,Shop,,2000\n0005,Shop,,500\n"


def by_class(formula, choices=""):
    columns = f"""{{ name = "kind", unit = "text" }}, {{ name = "payroll", unit = "dollars" }},
        {{ name = "basis", unit = "text", may_be_blank = true{choices} }},
        {column(formula, "round = 1")}"""
    kinds = exhibit("kinds", 'key = "kind"\ncolumns = [{ name = "factor" }]')
    return exhibit("classes", f'key = "class_code"\ncolumns = [{columns}]'), kinds


def test_text_chooses_a_formula_and_a_row_of_another_exhibit(tmp_path):
    formula = 'payroll / IF(basis = "Per Capita", 1, 100) * kinds.factor[kind]'
    folder = filing(
        tmp_path, *by_class(formula), classes=CLASSES, kinds="kind,factor\nshop,2\nhome,5"
    )
    assert texts(folder, "classes.x") == {"0005": "10.0", "0908": "15.0", "8810": "40.0"}


def test_text_that_no_row_has_is_questioned(tmp_path):
    formula, tables = (
        'IF(basis = "per capta", 1, 100)',
        {"classes": CLASSES, "kinds": "kind,factor\na,1"},
    )
    assert "Did you mean per capita?" in warnings(filing(tmp_path, *by_class(formula), **tables))
    strict = by_class(formula, ', choices = ["per capita"]')
    assert 'basis cannot be "per capta"' in problems(filing(tmp_path, *strict, **tables))


def test_two_keys_keep_each_groups_rows_apart(tmp_path):
    table = "tier,year,paid\nB,2021,1\nB,2022,2\nA,2022,20\nA,2021,10\n"
    running = column("paid + PREVIOUS(x, 0)", "round = 0")
    detail = exhibit(
        "detail", f'key = ["tier", "year"]\ncolumns = [{{ name = "paid" }}, {running}]'
    )
    summed = column("SUM(detail.paid[*,all])", "round = 0")
    tiers = exhibit("tiers", f'key = "tier"\nrows = "detail.paid[all,2021]"\ncolumns = [{summed}]')
    folder = filing(tmp_path, tiers, detail, detail=table)
    running = {"B,2021": "1", "B,2022": "3", "A,2021": "10", "A,2022": "30"}
    assert list(texts(folder, "detail.x").items()) == list(running.items())
    assert list(texts(folder, "tiers.x").items()) == [("B", "3"), ("A", "30")]


def test_latest_keeps_the_last_years_and_a_link_prints_as_its_source(tmp_path):
    again = exhibit(
        "again", f'key = "year"\nrows = "years.premium"\ncolumns = [{column("years.change[*]")}]'
    )
    folder = filing(tmp_path, again, by_year(more="latest = 2"))
    assert texts(folder, "again.x") == {"2022": "-3.0%", "2023": "2.0%"}
    assert texts(folder, "years.premium")["total"] == "$2,300"


def test_named_values_print_as_typed(tmp_path):
    found = figures(whole(tmp_path))
    names = ("load", "start", "size", "same", "none")
    assert [found[f"given.{n}"].text for n in names] == ["10%", "7/1/2021", "$1,500", "10%", "0.0%"]


def test_a_worksheet_has_the_same_functions(tmp_path):
    lines = line("mean", 'formula = "AVERAGE(LATEST(years.losses, 2))"', "sheet")
    lines += line("last", 'value = "years.year[latest]"\nformat = "year"', "sheet")
    found = figures(filing(tmp_path, exhibit("sheet", lines, "worksheet"), by_year()))
    assert (found["sheet.mean"].value, found["sheet.last"].text) == (835, "2023")


def test_schedules_may_use_each_others_figures_but_not_each_others_rows(tmp_path):
    def rows_of(id, other):
        return exhibit(id, f'key = "year"\nrows = "{other}.x"\ncolumns = [{column("year")}]')

    folder = filing(tmp_path, by_year(column("two.x[*] - 2020")), rows_of("two", "years"))
    assert [f.value for i, f in figures(folder).items() if "years.x" in i] == [1, 2, 3]
    circle = filing(tmp_path, rows_of("one", "two"), rows_of("two", "one"))
    assert "need each other's rows: one → two → one" in problems(circle)


@pytest.mark.parametrize("seed", range(3))
def test_a_long_chain_agrees_with_fractions_in_any_row_order(tmp_path, seed):
    chance = random.Random(seed)
    rows = [(n, chance.randint(-50, 900)) for n in range(1, 801)]
    expected, left = {}, Fraction(0)
    for n, amount in reversed(rows):
        left += amount
        expected[n] = int(left / sum(a for _, a in rows) * 10**4 + Fraction(1, 2) + 10**4) - 10**4
    chance.shuffle(rows)
    columns = (
        column("amount + NEXT(left, 0)", name="left"),
        column("left / SUM(amount)", "round = 4"),
    )
    settings = f'key = "row"\ncolumns = [{{ name = "amount" }}, {", ".join(columns)}]'
    table = "row,amount\n" + "".join(f"{n},{amount}\n" for n, amount in rows)
    found = figures(filing(tmp_path, exhibit("long", settings), long=table))
    assert {n: found[f"long.x[{n}]"].value * 10**4 for n in expected} == expected


@pytest.mark.parametrize(
    ("formula", "questioned"),
    [
        ("1.03 ^ YEARS(DATE(year, 7, 1), DATE(2022, 1, 1))", True),
        ("YEARS(DATE(year, 7, 1), DATE(2023, 7, 1))", False),
        ("MAX(0, YEARS(DATE(year, 7, 1), DATE(2022, 1, 1)))", False),
    ],
)
def test_a_negative_period_is_questioned(tmp_path, formula, questioned):
    said = "columns[4].formula: the period is negative for 2022 and 2023: 1/1/2022 comes before 7/1"
    found = warnings(filing(tmp_path, by_year(column(formula))))
    assert said in found if questioned else found == ""


def test_a_total_that_runs_up_a_long_table_takes_no_longer_than_one_that_runs_down(tmp_path):
    rows = "n,premium\n" + "".join(f"{n},2\n" for n in range(4000))
    seconds = {}
    for way, end in ("PREVIOUS", "3999"), ("NEXT", "0"):
        run = column(f"premium + {way}(x, 0)")
        listed = exhibit("long", f'key = "n"\ncolumns = [{{ name = "premium" }}, {run}]')
        start = time.process_time()
        assert figures(filing(tmp_path / way, listed, long=rows))[f"long.x[{end}]"].value == 8000
        seconds[way] = time.process_time() - start
    assert seconds["NEXT"] < 4 * seconds["PREVIOUS"]
