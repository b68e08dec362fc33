"""A reader who follows the note on a total gets the printed total."""

import re
from fractions import Fraction

import pytest
from schedules import by_year, column, filing
from sheets import compose, text_of

from helpers import INPUTS
from reportgen.commands.opening import open_filing
from reportgen.render.figure_writer import FigureWriter
from reportgen.render.html.compose import Composer

NOTE = re.compile(
    r"\((\d+)\) ?The total is the sum of \((\d+)\) × \((\d+)\) over the sum of \(\2\) × \((\d+)\), "
    r"less 1. That of \((\d+)\) is found in the same way from \((\d+)\) and \((\d+)\)."
)


def number(cell):
    return Fraction(cell.strip().replace(",", "").replace("−", "-"))


@pytest.mark.parametrize("example", ["example-f-class", "de-2022-f-class"])
def test_the_total_changes_in_rates_and_loss_costs(example):
    opened = open_filing(INPUTS / example)
    section, page = next(h for h in opened.homes.values() if "derivation" in h[1].template)
    # Tagged, a table has a box for each cell.
    sheet = Composer(opened, FigureWriter(tagged=True)).sheet(section, page.sheets[0])
    found = [re.findall("<td.*?>(.*?)</td>", row) for row in sheet.html.split("<tr")]
    *classes, total = (row for row in found if row)
    note = NOTE.search(text_of(sheet))
    if "The sums leave out new classes." in text_of(sheet):
        classes = [row for row in classes if "†" not in row[0]]
    rates, weight, *others = map(int, note.groups())
    for change, *sides in ((rates, *others[:2]), others[2:]):
        new, old = (sum(number(r[weight]) * number(r[at]) for r in classes) for at in sides)
        assert abs(100 * (new / old - 1) - number(total[change])) <= Fraction(1, 20)


def test_a_sum_of_digits_that_do_not_print_says_so(tmp_path):
    thirds = column("premium / 3", "decimals = 0, total = 'sum'")
    sheet = compose(filing(tmp_path, by_year(thirds)), "years.schedule")
    assert text_of(sheet).endswith("Used unrounded: (4).")
