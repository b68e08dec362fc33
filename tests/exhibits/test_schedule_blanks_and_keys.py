"""Blanks and look-alike keys must never pass for a number."""

import pytest
from schedules import column, exhibit, filing, texts

from helpers import line, problems, warnings

READ = '{ name = "a", total = "sum" }, { name = "b", may_be_blank = true, total = "sum" }'
YEARS = "year,a,b\n2021,10,1\n2022,20,3\n2023,0,\n"
SIZES = exhibit(
    "sizes",
    'columns = [{ name = "A" }, { name = "B" }, { name = "Both", formula = "A + B" }]\n'
    'lines = [{ name = "premium", label = "Premium", value = { A = 1, B = 2 } }]',
    "worksheet",
)


def whole(folder, formula, more=""):
    own = exhibit("own", f'key = "year"\ncolumns = [{READ}, {column(formula, more)}]')
    other = exhibit("other", f'key = "year"\ntable = "own"\ncolumns = [{READ}]')
    return filing(folder, own, other, SIZES, own=YEARS)


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("IF(a > 0, b, 7)", "1 3 7"),
        ("IF(a = 0, 7, other.b[*])", "1 3 7"),
        ("SUM(other.b * other.a)", "70 70 70"),
        ("SUM(other.b[*])", "4 4 4"),
        ("LOOKUP(year, IFBLANK(other.b, 9))", "1 3 9"),
    ],
)
def test_a_blank_that_is_not_needed(tmp_path, formula, expected):
    found = texts(whole(tmp_path, formula, "round = 0, may_be_blank = true"), "own.x")
    assert list(found.values()) == expected.split()


@pytest.mark.parametrize(
    ("formula", "cause"),
    [
        ("IF(a < 5, b, 7)", "own.x[2023] needs b, which has no value"),
        ("LOOKUP(year, other.b)", "row 2023 of LOOKUP's table has a blank (other.b[2023])"),
        ("LOOKUP(year, year, b)", "row 2023 of LOOKUP's table has a blank (b)"),
        ("other.b[latest]", "other.b[latest] is blank"),
        ("IFBLANK(other.a[totl], 0)", "Did you mean other.a[total]?"),
        ("SUM(sizes.premium)", "would take in sizes.premium[Both]"),
        ("IFERROR(1 / a, 0)", "Test for the cause"),
    ],
)
def test_what_would_be_a_wrong_number_is_refused(tmp_path, formula, cause):
    assert cause in problems(whole(tmp_path, formula))


def test_a_ratio_of_totals_over_different_rows_is_questioned(tmp_path):
    folder = whole(tmp_path, "b / a", "may_be_blank = true, total = 'Formula'")
    assert "only some of the totals that it uses take in 2023" in warnings(folder)


def test_dates_have_no_sum(tmp_path):
    folder = whole(tmp_path, "DATE(year, 1, 1)", "format = 'date', total = 'sum'")
    assert "dates and years have no sum" in problems(folder)


@pytest.mark.parametrize(
    ("key", "own", "other", "expected"),
    [("class_code", "0005", "5", "3"), ("step", "-5", "5", "0"), ("grade", "A-", "A", "0")],
)
def test_a_key_finds_only_its_own_row(tmp_path, key, own, other, expected):
    reader = column("IFBLANK(other.a[*], 0)", "round = 0")
    exhibits = (
        exhibit("own", f'key = "{key}"\ncolumns = [{reader}]'),
        exhibit("other", f'key = "{key}"\ncolumns = [{{ name = "a" }}]'),
    )
    folder = filing(tmp_path, *exhibits, own=f"{key}\n{own}\n", other=f"{key},a\n{other},3\n")
    assert texts(folder, "own.x") == {own: expected}


def test_rows_named_by_dates_are_looked_up_and_handed_on(tmp_path):
    later = column("EDATE(start_date, 6)", name="later")
    found = column("LOOKUP(later, fees.fee)", "round = 0")
    exhibits = (
        exhibit("fees", 'key = "start_date"\ncolumns = [{ name = "fee" }]'),
        exhibit("own", f'key = "start_date"\nrows = "fees.fee"\ncolumns = [{later}, {found}]'),
    )
    folder = filing(tmp_path, *exhibits, fees="start_date,fee\n2021-04-01,8\n2021-01-01,5\n")
    assert texts(folder, "own.later") == {"2021-01-01": "7/1/2021", "2021-04-01": "10/1/2021"}
    assert list(texts(folder, "own.x").values()) == ["8", "8"]


def test_a_line_that_tests_text_is_told_how(tmp_path):
    own = exhibit("own", 'key = "grade"\ncolumns = [{ name = "a" }]')
    under = line("best", """formula = 'SUM(IF(grade = "A", a, 0))'""", "own")
    assert "grade is text, which only" in problems(
        filing(tmp_path, own + under, own="grade,a\nA,1\n")
    )


def test_classes_ascend_by_their_numbers(tmp_path):
    codes = ["005", "0006", "0771", "0771N", "951", "4771"]
    table = "class_code,rate\n" + "".join(f"{code},1\n" for code in reversed(codes))
    own = exhibit("own", 'key = "class_code"\ncolumns = [{ name = "rate" }]')
    assert list(texts(filing(tmp_path, own, own=table), "own.rate")) == codes
