"""A reader who follows a schedule's caption must arrive at the printed figure."""

import random
import re
from fractions import Fraction

import pytest
from schedules import by_year, caption, column, exhibit, filing
from sheets import compose

from helpers import INPUTS, build, line
from reportgen.commands.opening import open_filing

ROWS = [{"a": "7", "b": "-2.5"}, {"a": "1.25", "b": "11"}, {"a": "-3", "b": "0.4"}]
GIVEN = exhibit("given", 'table = "given"', "worksheet")
LEAVES = ("a", "b", "a[total]", "b[latest]", "SUM(b)", "given.down", "given.share", "3.5", "5%")


def any_formula(draw, depth):
    if not depth:
        return draw.choice(LEAVES)
    left, right = (any_formula(draw, draw.randrange(depth)) for _ in range(2))
    shapes = (
        "{} + {}",
        "{} - ({})",
        "({}) * ({})",
        "{} / (({})^2 + 1)",
        "-({}) * {}",
        "MAX({}, {})",
    )
    return draw.choice(shapes).format(left, right)


def followed(text, row):
    """By the rules of school algebra, from the numbers on the page."""
    columns = {"1": [r["a"] for r in ROWS], "2": [r["b"] for r in ROWS]}
    text, *steps = re.split(r"(?:, where)? ([a-z]) = ", text)
    for letter, step in zip(steps[::2], steps[1::2], strict=True):
        text = re.sub(rf"\b{letter}\b", f"( {step} )", text)
    for pattern, meaning in (
        (r" \((Down|Share), page N\)", lambda m: ""),
        (r"(.*), but at least (.*)", lambda m: f"max({m[1]}, {m[2]})"),
        (r"sum of \((\d)\)", lambda m: f"[{' + '.join(columns[m[1]])}]"),
        (r"\((\d)\) Total", lambda m: f"[{' + '.join(columns[m[1]])}]"),
        (r"\((\d)\) for 2023", lambda m: f"[{columns[m[1]][-1]}]"),
        (r"\(([12])\)", lambda m: f"[{columns[m[1]][row]}]"),
        (r"([\d.]+)(%?)", lambda m: f"(F('{m[1]}') / {100 if m[2] else 1})"),
    ):
        text = re.sub(pattern, meaning, text)
    signs = str.maketrans({"×": "*", "−": "-", "^": "**", "[": "(", "]": ")"})
    return eval(text.translate(signs), {"F": Fraction})


@pytest.mark.parametrize("seed", range(3))
def test_captions_work_out_to_their_figures(tmp_path, seed):
    draw = random.Random(seed)
    made = [column(any_formula(draw, 3 + at // 10), "round = 4", f"x{at}") for at in range(40)]
    read = '{ name = "a", total = "sum" }, { name = "b" }'
    table = "year,a,b\n" + "".join(f"{y},{r['a']},{r['b']}\n" for y, r in enumerate(ROWS, 2021))
    own = exhibit("own", f'key = "year"\ncolumns = [{read}, {", ".join(made)}]')
    given = "name,value\ndown,-0.75\nshare,12.5%\n"
    opened = open_filing(filing(tmp_path, own, GIVEN, own=table, given=given))
    for at in range(40):
        text = caption(opened, f"own.x{at}[2021]")
        for row in range(3):
            printed = Fraction(opened.figures[f"own.x{at}[{2021 + row}]"].text.replace(",", ""))
            assert abs(followed(text, row) - printed) <= Fraction(1, 20_000), text


PAID = exhibit(
    "paid",
    'key = ["region", "year"]\ncolumns = [{ name = "a", total = "sum" }, '
    '{ name = "b", may_be_blank = true }, '
    + ", ".join(
        [
            column("PREVIOUS(a, 0)", name="before"),
            column("AVERAGE(b)", name="mean"),
            column("MAX(IFBLANK(b, 2), 1)", name="most"),
            column("a / 7", "round = 2, decimals = 1, format = 'percent'", "share"),
        ]
    )
    + "]",
) + line("less", 'formula = "a[total] - 1"', "paid")
REGIONS = exhibit(
    "regions", f'key = "region"\nrows = "paid.a"\ncolumns = [{column("SUM(paid.a[*,all])")}]'
)


def test_the_latest_key_is_named_as_such(tmp_path):
    opened = open_filing(filing(tmp_path, by_year(column("year[latest] - year"))))
    assert caption(opened, "years.x[2021]") == "latest Year − Year"


def test_a_caption_says_which_rows_are_meant(tmp_path):
    table = "region,year,a,b\nEast,2021,1,\nEast,2022,2,5\nWest,2021,4,7\nWest,2022,6,7\n"
    opened = open_filing(filing(tmp_path, PAID, REGIONS, paid=table))
    assert [opened.figures[f"regions.x[{key}]"].value for key in ("East", "West")] == [3, 10]
    expected = {
        "regions.x[East]": "sum of the region’s A (page N)",
        "paid.before[East,2021]": "(1) of the row before, or 0 in the first row, "
        "among the rows of its Region",
        "paid.mean[East,2021]": "average of (2), leaving out rows with a blank",
        "paid.most[East,2021]": "((2), or 2 where there is none), but at least 1",
        "paid.share[East,2021]": "(1) / 7, rounded to the nearest 1%",
        "paid.less": "(1) Total − 1",
    }
    assert {id: caption(opened, id) for id in expected} == expected


def test_a_quoted_value_has_the_decimals_that_the_column_depends_on(tmp_path):
    third = exhibit("third", "", "worksheet") + line(
        "x", 'formula = "1 / 3"\ndecimals = 2', "third"
    )
    folder = filing(tmp_path, by_year(column("premium * third.x", "round = 0")), third)
    # 1,200 × 0.333 is 399.6 and rounds to 400, but 1,100 × 0.333 is 366.3 where 367 prints.
    assert caption(open_filing(folder), "years.x[2021]") == "(1) × 0.3333 (X, page N)"
    assert "unrounded" not in compose(folder, "years.schedule").html


def test_a_minimum_premium_reads_as_its_rule():
    opened = open_filing(INPUTS / "example-carrier")
    assert caption(opened, "rates.proposed_minimum_premium[Standard,0116]") == (
        "(3) × (1 if marked P, otherwise 110) + 200, but at most 1,000. From page N, column (2): "
        "110 (Minimum Premium Multiplier), 200 (Expense Constant) and "
        "1,000 (Highest Minimum Premium)"
    )


def test_a_line_of_an_earlier_filing_is_named_by_its_title_without_any_key(tmp_path):
    paid = 'key = ["state", "year"]\ncolumns = [{ name = "paid", label = "Paid, Net" }]'
    table = "state,year,paid\nNorth,2021,5\nNorth,2022,6\nSouth,2021,7\nSouth,2022,8\n"
    built = build(filing(tmp_path / "old", exhibit("past", paid), past=table)).folder
    earlier = f"\n[earlier_filings]\nprior = '{built.as_posix()}'\n"
    own = by_year(column("SUM(prior:past.paid) + prior:past.paid[North,2022]"))
    assert caption(open_filing(filing(tmp_path / "new", own, earlier)), "years.x[2021]") == (
        "(sum of Paid, Net (an earlier filing)) + 6 (Paid, Net, North, 2022, an earlier filing)"
    )


def test_notes_name_what_comes_from_other_pages():
    opened = open_filing(INPUTS / "example-carrier")
    assert caption(opened, "rates.current_rate[Standard,0116]") == (
        "Current Loss Cost (page N) × the tier’s Current Multiplier (page N)"
    )
    assert caption(opened, "ultimate.paid_bf[2024]") == (
        "Latest Amount + Expected Losses × (1 − 1 / Factor to Ultimate), from pages N and N"
    )


def test_a_line_that_prints_on_many_sheets_is_cited_by_its_exhibit():
    opened = open_filing(INPUTS / "example-2026")
    assert caption(opened, "reconciliation.claims[2019]").endswith("Total (Exhibit 9)")
    assert "(pages N, N and N) times its (Current Rate (Exhibit 8)" in caption(
        opened, "reconciliation.by_class"
    )


def test_two_names_that_are_alike_each_keep_their_page(tmp_path):
    one, two = (exhibit(id, 'key = "year"\ncolumns = [{ name = "a" }]') for id in ("one", "two"))
    own = by_year(column("one.a[*] / (one.a[*] + two.a[*])"))
    table = "year,a\n2021,1\n2022,2\n2023,3\n"
    opened = open_filing(filing(tmp_path, own, one, two, one=table, two=table))
    assert caption(opened, "years.x[2021]") == "A (page N) / (A (page N) + A (page N))"


def test_columns_that_are_only_taken_share_a_note_under_a_long_table(tmp_path):
    one = exhibit("one", 'key = "year"\ncolumns = [{ name = "a" }, { name = "b" }]')
    taken = column("one.a[*]", name="x"), column("one.b[*]", "round = 0", "y")
    own = exhibit("own", f'key = "year"\nrows = "one.a"\ncolumns = [{", ".join(taken)}]')
    table = "year,a,b\n" + "".join(f"{year},1,2\n" for year in range(1991, 2021))
    html = compose(filing(tmp_path, own, one, one=table), "own.schedule").html
    under = re.sub("\x01\\d+\x02", "N", re.sub("<[^>]*>", "", html.rpartition("</table>")[2]))
    assert " ".join(under.split()) == "(1) = A (page N); (2) = B (page N)"
