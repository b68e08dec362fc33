"""Scenarios that prose and formulas quote. All data is made up, and results are worked by hand."""

from decimal import Decimal as D

import pytest

import reportgen
from helpers import HEAD, build, document, edit, line, problems, values, warnings, words, write

SETTINGS = """headlines = ["sheet.cost"]
checks = [{ name = "sane", that = "given.trend < 0.5" }]

[filing.scenarios.low]
label = "Trend of 1%"
set = { "given.trend" = 0.01 }

[filing.scenarios.lean]
label = "Lean"
set = { "sheet.lines.load.value" = "10%", "years.losses[2024]" = 300 }

[[exhibits]]
id = "given"
type = "worksheet"
number = "1"
title = "Given"

[given]
table = "given"

[[exhibits]]
id = "years"
type = "schedule"
number = "2"
title = "Years"

[years]
key = "year"
columns = [{ name = "losses" }, { name = "trended", formula = "losses * (1 + given.trend)" }]

[[exhibits]]
id = "sheet"
type = "worksheet"
number = "3"
title = "Sheet"
"""
LINES = line("load", "value = 0.2", "sheet") + line(
    "cost", 'formula = "SUM(years.trended) * given.level / (1 - load)"\nround = 2', "sheet"
)


def filing(folder, formula="low:sheet.cost - cost", prose="{{ low:sheet.cost }}", more=""):
    settings = HEAD + SETTINGS + LINES + line("quoted", f'formula = "{formula}"', "sheet")
    files = {
        "filing.toml": settings + document("memo", "prose", "memo.md") + more,
        "given.csv": "name,value\ntrend,5.0%\nlevel,1\n",
        "years.csv": "year,losses\n2024,100\n2025,300\n",
        "memo.md": prose,
    }
    return write(folder, files)


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("low:sheet.cost - cost", -20),  # 404 / 0.8 less 420 / 0.8
        ("lean:sheet.cost", 700),
        ("SUM(low:years.trended) + lean:years.trended[first]", 404 + 315),
    ],
)
def test_a_formula_quotes_a_scenario_and_the_filing_is_unmoved(tmp_path, formula, expected):
    found = values(filing(tmp_path, formula))
    assert (found["sheet.quoted"], found["sheet.cost"]) == (expected, 525)
    assert not warnings(tmp_path)


def test_prose_the_pages_and_the_alternatives_quote_it(tmp_path, typeset_once):
    prose = "At {{ low:given.trend }} it is {{ low:sheet.cost }}."
    more = '[[exhibits]]\nid = "alternatives"\nnumber = "4"\n'
    built = build(filing(tmp_path / "own", prose=prose, more=more), workbook=True, html=True).folder
    text = words(built / "filing.pdf").replace("\u00a0", " ")
    assert "At 1% it is 505.00." in text
    assert "Scenarios 195.00 Trend of 1% 505.00 -20.00 Lean 700.00 175.00" in text
    assert reportgen.read_figures(built).loc["low:sheet.cost", "value"] == 505
    listed = reportgen.alternatives(tmp_path / "own")
    assert list(listed["alternative"]) == ["Trend of 1%", "Lean"]


def test_explain_follows_it_to_what_it_sets(tmp_path):
    steps = (
        reportgen.explain(filing(tmp_path), "sheet.quoted").drop_duplicates("id").set_index("id")
    )
    assert steps.loc["low:years.trended[2025]", "printed"] == "303.0000"
    assert steps.loc["low:given.trend", "source"] == "filing.toml, filing.scenarios.low"
    assert steps.loc["given.trend", "source"] == "given.csv, row 2, column value"


def test_a_scenario_follows_a_what_if_of_the_same_table(tmp_path):
    moved = reportgen.what_if(filing(tmp_path), {"given.level": 2}).to_csv()
    assert 'low:sheet.cost,Cost (Trend of 1%),505.00,"1,010.00"' in moved


def test_one_scenario_may_rest_on_another(tmp_path):
    edit(filing(tmp_path, "lean:sheet.load") / "filing.toml", '"10%"', '"low:given.trend"')
    assert values(tmp_path)["sheet.quoted"] == D("0.01")


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        (
            '"given.trend" =',
            '"given.trnd" =',
            "scenarios.low (given.trnd=0.01): there is no figure",
        ),
        (
            '"given.trend" =',
            "given.trend =",
            "scenarios.low: given is no input: put the whole name",
        ),
        ('"10%"', "1", "scenarios.lean (sheet.lines.load.value=1; years.losses[2024]=300): "),
        ('"10%"', "1", "sheet.cost divides by zero"),
        (
            '"10%"',
            '"lean:given.trend"',
            "scenarios.lean: the scenario rests on itself (lean → lean)",
        ),
        ("low:sheet.cost -", "low:sheet.quoted -", "scenarios.low: the scenario rests on itself"),
        ("(1 - load)", "(1 - low:sheet.load)", "scenarios.low: the scenario rests on itself"),
        ("low:sheet.cost -", "low:sheet.cots -", "no figure sheet.cots. Did you mean sheet.cost?"),
        ("low:sheet.cost -", "lean2:sheet.cost -", "no scenario or earlier filing lean2."),
        ("scenarios.lean]", "scenarios.page]", "scenarios.page: page: already means something"),
    ],
)
def test_a_faulty_scenario_is_refused_at_its_place(tmp_path, old, new, said):
    edit(filing(tmp_path) / "filing.toml", old, new)
    assert said in problems(tmp_path)


def test_a_column_with_other_rows_is_not_summed_over_the_filings(tmp_path):
    filing(tmp_path, "SUM(low:years.trended)")
    edit(tmp_path / "filing.toml", 'key = "year"', 'key = "year"\nlatest = 1')
    edit(tmp_path / "filing.toml", '"given.trend" = 0.01', '"years.latest" = 2')
    assert "years.trended then has other rows" in problems(tmp_path)


def test_a_scenario_has_no_pages_and_is_held_to_the_filings_checks(tmp_path):
    assert "a scenario has no pages" in problems(
        filing(tmp_path, prose="{{ page: low:sheet.cost }}")
    )
    edit(filing(tmp_path) / "filing.toml", "= 0.01", "= 1")
    assert "scenarios.low (given.trend=1): filing.toml, filing.checks[1] (sane)" in warnings(
        tmp_path
    )
