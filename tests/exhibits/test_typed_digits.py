"""Typed numbers keep their digits, and take none from other rows. All data is made up."""

from decimal import Decimal

import pytest
from schedules import caption, column, exhibit, figures, filing, texts
from sheets import compose, text_of

from helpers import document, edit, line, warnings, write
from reportgen.commands.opening import open_filing
from reportgen.render.figure_writer import FigureWriter
from reportgen.render.html.among_words import quote


def test_expenses_foot_and_lead_to_the_multiplier(example):
    folder = example("example-carrier")
    edit(folder / "expenses.csv", "10.5%", "12.35%")
    opened = open_filing(folder)
    overall = [figure.text for figure in opened.figures["expenses.overall[total]"].line]
    assert overall == ["12.35%", "3.90%", "5.90%", "3.40%", "5.00%", "-2.00%", "28.55%"]
    quoted = caption(opened, "tiers.without_constant[Standard]")
    assert quoted == "(1) / 71.45% (Expected Loss and LAE Ratio, page N)"
    assert opened.figures["tiers.without_constant[Standard]"].text == f"{1.080 / 0.7145:.3f}"


def test_decimals_do_not_hide_what_was_typed(tmp_path):
    read = '{ name = "a", unit = "share", decimals = 1 }, { name = "b", decimals = 2 }'
    own = exhibit("own", f'key = "item"\ncolumns = [{read}]')
    folder = filing(tmp_path, own, own="item,a,b\nx,12.35%,0.333333333333\ny,3%,1\n")
    assert texts(folder, "own.a") == {"x": "12.35%", "y": "3.00%"}
    assert "0.333333333333 is used in full but prints as 0.33." in warnings(folder)


def test_a_worksheet_widens_only_sums_of_typed_numbers_that_are_used_again(tmp_path):
    formulas = {"used": "1 - a", "third": "a / 4", "last": "1 + a", "result": "third / used"}
    sheet = exhibit("w", "", "worksheet") + line("a", "value = 0.1235", "w")
    for name, formula in formulas.items():
        sheet += line(name, f'formula = "{formula}"\nformat = "percent"\ndecimals = 1', "w")
    found = figures(filing(tmp_path, sheet))
    assert [found[f"w.{name}"].text for name in formulas] == ["87.65%", "3.1%", "112.4%", "3.5%"]


RULES = exhibit(
    "rules",
    'key = "rule"\ncolumns = [{ name = "plain", total = "sum" }, '
    '{ name = "fee", unit = "dollars" }, '
    f'{{ name = "rate", unit = "rate" }}, {column("plain", name="again")}]',
)
TABLE = "rule,plain,fee,rate\na,250,250,2\nb,137.5,137.5,2.345\nc,112.5,0.25,1\n"


@pytest.mark.parametrize(
    ("typed", "printed"),
    [
        ("${{ rules.plain[a] }}, ${{ rules.plain[b] }}", "$250, $137.50"),
        ("**${{ rules.plain[total] }}**, ${{ rules.again[a] }}", "$500, $250"),
        ("{{ rules.fee[a] }}, {{ rules.fee[b] }}", "$250, $137.50"),
        ("${{ rules.rate[a] }}, ${{ rules.rate[b] }}", "$2.00, $2.345"),
        ("{{ rules.plain[a] }} or {{ rules.plain[b] }} times", "250 or 137.5 times"),
        ("${{ rules.plain[b] }} million", "$137.5 million"),
    ],
)
def test_a_figure_in_prose_has_its_own_decimals(tmp_path, typed, printed):
    folder = filing(tmp_path, RULES, document("letter", "prose", "l.md"), rules=TABLE)
    write(folder, {"l.md": typed})
    key = next(key for key in open_filing(folder).homes if key.startswith("letter"))
    assert text_of(compose(folder, key)) == printed


def test_a_redline_quotes_the_old_figure_in_the_same_way(tmp_path):
    figure = figures(filing(tmp_path, RULES, rules=TABLE))["rules.plain[b]"]
    writer = FigureWriter(old={figure.id: (Decimal(110), "110.0")})
    assert "<del>110</del> <ins>137.50</ins>" in quote(writer, figure, money=True)
    assert list(writer.placed) == [figure]
