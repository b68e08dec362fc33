"""What rate pages need of a schedule: a table for each tier, marks, words for blanks, reasons."""

import pytest
from schedules import by_year, exhibit, filing, texts

from helpers import edit, problems
from reportgen.commands.opening import open_filing

TIERS = 'key = "tier"\ncolumns = [{ name = "multiplier", reasons = "why" }]'
COSTS = """key = "class_code"
columns = [
  { name = "old", may_be_blank = true, if_blank = "New" },
  { name = "new", may_be_blank = true, if_blank = "Gone" },
]"""
RATES = """key = ["tier", "class_code"]
table = "costs"
for_each = "tiers.multiplier"

[[rates.columns]]
name = "basis"
choices = ["payroll", "head"]
marks = [{ text = "head", mark = "P", note = "Per person." }]

[[rates.columns]]
name = "rate"
formula = "costs.new[class_code] * tiers.multiplier[tier]"
round = 2
may_be_blank = true"""


@pytest.fixture
def folder(tmp_path):
    return filing(
        tmp_path,
        exhibit("tiers", TIERS),
        exhibit("costs", COSTS),
        exhibit("rates", RATES),
        tiers="tier,multiplier,why\n2,1.5,Worse risks.\n1,1.1,Better risks.\n",
        costs="class_code,basis,old,new\n0005,payroll,,2.05\n0900,head,90,100\n7,payroll,3,\n",
    )


def test_a_table_repeats_for_each_key_of_another_exhibit(folder):
    assert texts(folder, "rates.rate") == {
        "1,0005": "2.26",
        "1,0900": "110.00",
        "2,0005": "3.08",
        "2,0900": "150.00",
    }


def test_each_row_is_a_selection_with_its_own_reason(folder):
    assert [(s.figure.text, s.reason) for s in open_filing(folder).selections] == [
        ("1.1", "Better risks."),
        ("1.5", "Worse risks."),
    ]


@pytest.mark.parametrize(
    ("file", "old", "new", "said"),
    [
        ("tiers.csv", "Worse risks.", "", "tiers.csv, row 2, column why: the cell is blank"),
        ("costs.csv", "3,", ",", "row 4, column new: old and new are blank in the same row"),
        ("costs.csv", "2.05\n0900,head,90,100", "\n0900,head,90,", "column new: every row is"),
        ("filing.toml", 'text = "head"', 'text = "heed"', 'it cannot be "heed"'),
        ("filing.toml", '= "tiers.multiplier"', '= "tiers.nothing"', "rates.for_each: "),
        ("filing.toml", '["tier", "class_code"]', '"class_code"', "a key for each of them"),
        ("filing.toml", "round = 2", 'round = 2\ntotal = "sum"', "in another schedule"),
        ("filing.toml", "round = 2", '[[rates.columns]]\nname = "old"', "many times over"),
        ("filing.toml", 'may_be_blank = true, if_blank = "New"', 'if_blank = "New"', "may_be_"),
    ],
)
def test_what_is_refused(folder, file, old, new, said):
    edit(folder / file, old, new)
    assert said in problems(folder)


def test_on_level_factors_take_their_years_from_a_schedule(tmp_path):
    level = exhibit("level", 'basis = "calendar year"\nrows = "years.premium"', "on_level")
    changes = "effective_date,change,applies_to\n2022-01-01,10%,new and renewal\n"
    folder = filing(tmp_path, level, by_year(), changes=changes)
    assert texts(folder, "level.factor") == {"2021": "1.1000", "2022": "1.0476", "2023": "1.0000"}
    edit(folder / "filing.toml", 'rows = "years.premium"', "")
    assert "give either years" in problems(folder)
