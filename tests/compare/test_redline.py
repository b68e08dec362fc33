"""What a redline marks, and which pages it has. All data is made up."""

import pytest

import reportgen
from helpers import edit, small_filing
from reportgen.figures.formats import same_number

CLASSES = """
[[exhibits]]
id = "pages"
type = "schedule"
number = "2"
title = "Rate Pages"

[pages]
key = "class_code"
columns = [
  { name = "current_rate", may_be_blank = true },
  { name = "proposed_rate", may_be_blank = true, if_blank = "Withdrawn" },
]
"""


def rate_pages(folder, rows, more=""):
    table = "\n".join(["class_code,current_rate,proposed_rate", *rows])
    return small_filing(folder, CLASSES + more, {"pages.csv": table})


@pytest.mark.parametrize(
    ("one", "other", "same"),
    [
        ("250.0", "250", True),
        ("$1,250.50", "$1,250.5", True),
        ("-2.50%", "-2.5%", True),
        ("250", "25", False),
        ("2.05", "2.5", False),
        ("2.0%", "2.0", False),
        ("0.9517", "0.95", False),
    ],
)
def test_closing_zeros_make_no_other_number(one, other, same):
    assert same_number(one, other) == same


def test_a_column_that_gains_a_decimal_changes_only_where_it_was_changed(tmp_path):
    old, new = (rate_pages(tmp_path / name, ["0005,2,250", "0006,3,260"]) for name in "ab")
    edit(new / "pages.csv", "260", "260.5")
    assert list(reportgen.diff(old, new).changes["id"]) == ["pages.proposed_rate[0006]"]
