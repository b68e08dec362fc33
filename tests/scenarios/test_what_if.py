"""`what-if --set` gives what `diff` gives against a copy of the folder that was edited by hand."""

import json
import shutil
from datetime import date
from decimal import Decimal

import openpyxl
import pytest

import reportgen
from helpers import (
    INDICATION,
    INPUTS,
    build,
    contents,
    edit,
    line,
    pages,
    refusal,
    run,
    small_filing,
    words,
    write,
)

TOML = "filing.toml"
MORE = """
[[exhibits]]
id = "tiers"
type = "schedule"
title = "Tiers"

[tiers]
key = "tier"
columns = [
  { name = "premium", unit = "dollars", total = "sum" },
  { name = "load", value = 1.1 },
  { name = "loaded", formula = "premium * load * loading.permissible", total = "sum" },
]

[[exhibits]]
id = "again"
type = "schedule"
title = "Again"

[again]
table = "tiers"
key = "tier"
columns = [{ name = "premium", unit = "dollars" }]

[[exhibits]]
id = "given"
type = "worksheet"
title = "Given"

[given]
table = "values"
lines = [
  { name = "landscape", label = "Landscaping", value = { value = 2, reason = "Judged." } },
  { name = "linked", label = "Linked", value = "loading.expenses" },
]

[[exhibits]]
id = "parts"
type = "worksheet"
title = "Parts"

[parts]
columns = [{ name = "St. Paul" }, { name = "b" }]
lines = [
  { name = "each", label = "Each", value = { "St. Paul" = 1, b = 2 } },
  { name = "both", label = "Both", value = 3 },
]

[[exhibits]]
id = "paid"
type = "development"
title = "Paid"

[paid]
selected = "volume all"
tail = { value = 1.05, reason = "Judged." }
"""
FILES = {
    "tiers.csv": 'tier,premium\n"A=1, low",1000\nB,2000\n',
    "values.csv": "name;value\nshare;2,5%\nfrom;2026-01-01\n",
    "triangle.csv": "accident_year,12,24,36\n2023,100,150,165\n2024,200,260,\n2025,300,,\n",
}


@pytest.fixture
def mixed(tmp_path):
    return small_filing(tmp_path / "mixed", MORE, FILES)


def assert_as_by_hand(folder, tmp_path, changes, *edits):
    copy = shutil.copytree(folder, tmp_path / "by-hand")
    for file, old, new in edits:
        edit(copy / file, old, new)
    files, expected = contents(folder), reportgen.diff(folder, copy)
    assert expected.differs
    assert reportgen.what_if(folder, changes).to_csv() == expected.to_csv()
    assert contents(folder) == files


@pytest.mark.parametrize(
    "name, value, file, old, new",
    [
        ("loading.expenses", "30%", TOML, "0.25", '"30%"'),
        ("loading.lines[1].value", 0.3, TOML, "0.25", "0.3"),
        ("loading.lines.expenses", "given.share", TOML, "0.25", '"given.share"'),
        ("loading.lines[permissible].formula", "2 - expenses", TOML, "1 - exp", "2 - exp"),
        ("loading.lines[2].round", "1", TOML, '- expenses"', '- expenses"\nround = 1'),
        ("filing.title", "2026.10", TOML, "Made-Up Filing", "2026.10"),
        ("filing.effective_date", "1/1/2027", TOML, "2026-12-01", "2027-01-01"),
        ("filing.effective_date", date(2027, 1, 1), TOML, "2026-12-01", "2027-01-01"),
        ("tiers.premium[A=1, low]", "$1,234", "tiers.csv", "1000", "1234"),
        ("tiers.csv, row 3, column tier", "C", "tiers.csv", "B,", "C,"),
        ("given.share", "3,5%", "values.csv", "2,5%", "3,5%"),
        ("given.share", Decimal("0.035"), "values.csv", "2,5%", "0,035"),
        ("given.from", "2026-07-01", "values.csv", "01-01", "07-01"),
        ("given.linked", "0.5", TOML, '"loading.expenses"', "0.5"),
        ("given.lines[1].value", "4", TOML, "value = 2,", "value = 4,"),
        ("filing.toml, given.landscape", "true", TOML, "[given]", "[given]\nlandscape = true"),
        ("parts.each[St. Paul]", "5", TOML, '" = 1', '" = 5'),
        ("parts.both[b]", "5", TOML, "value = 3", 'value = { "St. Paul" = 3, b = 5 }'),
        ("paid.amount[2024,24]", "270", "triangle.csv", "260", "270"),
        ("paid.selected", "simple 2", TOML, "volume all", "simple 2"),
        ("paid.selections.12", "1.4", TOML, "[paid]", "[paid]\nselections = { 12 = 1.4 }"),
        ("paid.tail", "1.1", TOML, "1.05", "1.1"),
        ("paid.tail", None, TOML, 'tail = { value = 1.05, reason = "Judged." }', ""),
        ("paid.averages", '["simple 2"]', TOML, "[paid]", '[paid]\naverages = ["simple 2"]'),
        (
            "paid.excluded[1]",
            {"year": 2023, "age": 12, "reason": "Odd."},
            TOML,
            "[paid]",
            '[paid]\nexcluded = [{ year = 2023, age = 12, reason = "Odd." }]',
        ),
    ],
)
def test_a_value_is_read_as_if_typed_in_its_place(mixed, tmp_path, name, value, file, old, new):
    assert_as_by_hand(mixed, tmp_path, {name: value}, (file, old, new))


def test_several_changes_are_split_as_diff_splits_them(example, tmp_path):
    folder = example(INDICATION)
    changes = {
        "indication.loss_ratio[2022,medical]": "0.3458",
        "indication.frequency_trend.selected[1].points": "5",
        "filing.months_in_force": "6",
    }
    assert_as_by_hand(
        folder,
        tmp_path,
        changes,
        ("experience.csv", "0.3358", "0.3458"),
        (TOML, "{ points = 7 }", "{ points = 5 }"),
        (TOML, "[filing]", "[filing]\nmonths_in_force = 6"),
    )
    assert len(reportgen.what_if(folder, changes).why) == 3
    as_typed = {"indication.frequency_trend.selected.points": 5}
    assert "sets the same input" in refusal(reportgen.what_if, folder, changes | as_typed)


def test_a_cell_of_a_workbook_and_a_built_folder(built, tmp_path):
    changes = {"indication.loss_ratio[2022,medical]": "0.3458"}
    in_csv = reportgen.what_if(INPUTS / INDICATION, changes).changes
    for folder in (built(INDICATION), reportgen.init(tmp_path / "new", INDICATION, xlsx=True)):
        found = reportgen.what_if(folder, changes).changes
        assert found.drop(columns="place").equals(in_csv.drop(columns="place"))


def test_a_total_row_follows_the_cell(mixed):
    write(mixed, {"tiers.csv": FILES["tiers.csv"] + "Total,3000\n"})
    found = reportgen.what_if(mixed, {"tiers.premium[B]": 2500}).changes.set_index("id")
    assert found.loc["tiers.premium[total]", "new_value"] == 3500


def test_a_table_is_read_again_when_its_declaration_is_set(mixed):
    said = refusal(reportgen.what_if, mixed, {"again.columns[1].unit": "share"})
    assert said.startswith("--set again.columns[1].unit=share: tiers.csv, ")


def test_a_figure_of_an_earlier_filing(small, tmp_path):
    more = line("last", 'value = "prior:loading.expenses"')
    later = small_filing(
        tmp_path / "later", f"{more}\n[earlier_filings]\nprior = '{build(small).folder}'\n"
    )
    found = reportgen.what_if(later, {"prior:loading.expenses": "40%"}).changes.set_index("id")
    assert found["new_value"].to_dict() == dict.fromkeys(
        ["prior:loading.expenses", "loading.last"], Decimal("0.4")
    )


@pytest.mark.parametrize(
    "changes, said",
    [
        (["loading.permissible=1"], "is calculated, so it cannot be set. Set an input that it "),
        (["tiers.loaded[B]=1"], "such as tiers.premium[B], tiers.load[B] or loading.expenses"),
        (["loading.expences=1"], "Did you mean loading.expenses?"),
        (["paid.selcted=simple 2"], "Did you mean"),
        (["filing.month_in_force=6"], "Did you mean months_in_force?"),
        (["loading.lines[9].value=1"], "no figure or setting of this name"),
        (["paid.amount[2099,12]=1"], "To fill a blank, name its cell"),
        (["tiers.csv, row 2, column premum=1"], "Did you mean premium?"),
        (["tiers.csv, row 1, column premium=1"], "It has rows 2 "),
        (["values.csv row 2=1"], 'is named as in "values.csv, row 2, column '),
        (["tiers.premium[B]=1", "tiers.csv, row 3, column Premium=1"], "sets the same input"),
        (["given.landscape=3"], 'For the figure, write "filing.toml, given.lines[1].value"'),
        (["loading.expenses=1", "loading.lines[1].value=2"], "loading.expenses=1 sets the same"),
        (["tiers.premium[B]=1", "again.premium[B]=1"], "tiers.premium[B]=1 sets the same"),
        (["paid.tail={value=1}", "paid.tail.reason=x"], "sets the same input"),
        (["paid.tail=1.1", "tiers.premium[B]=5%"], "--set tiers.premium[B]=5%: tiers.csv, row 3"),
        (["paid.tail=-1"], "--set paid.tail=-1: filing.toml, paid.tail: -1 must be more than 0."),
        (["paid.averages=[simple 2"], "this is not valid TOML"),
        (["loading.lines[1]="], "To take it out, set the whole list."),
        (["tiers.premium[A=1, low]"], "write NAME=VALUE"),
        (["=1"], "write NAME=VALUE"),
    ],
)
def test_bad_input_names_the_set(mixed, changes, said):
    status, out, err = run("what-if", mixed, *(f"--set={change}" for change in changes))
    assert (status, out) == (2, "")
    assert err.startswith(f"--set {changes[-1]}: ") and said in err


@pytest.mark.parametrize("id", ["indication.selected_trend[medical]", "paid.selected[12]"])
def test_the_advice_for_a_calculated_selection_can_be_followed(mixed, id):
    folder = mixed if id.startswith("paid") else INPUTS / INDICATION
    name, _, value = refusal(reportgen.what_if, folder, {id: 1}).split('"')[1].partition("=")
    changes = reportgen.what_if(folder, {name: value}).changes.set_index("id")
    assert changes["new_value"][id] == Decimal(value.strip("{ trend=}"))


def test_a_bare_number_for_a_trend_is_told_how_to_write_it():
    bare = {"indication.medical_trend.selected": "4%"}
    assert "{ trend = 0.04 } for a judgment" in refusal(
        reportgen.what_if, INPUTS / INDICATION, bare
    )


def test_the_report_says_that_it_is_a_what_if_and_what_the_change_brings(mixed):
    changes = "--set", "tiers.premium[A=1, low]=5", "--set", "paid.tail=4", "--set=tiers.load[B]=2"
    status, out, err = run("what-if", mixed, *changes)
    assert status == 1
    assert "New: a what-if" in out and "  tiers.premium[A=1, low]=5\n  paid.tail=4\n" in out
    assert "warning: --set paid.tail=4: filing.toml, paid.tail: 4 is unusual" in err
    assert "this also sets tiers.load[A=1, low]" in err
    same = run("what-if", mixed, "--set", "loading.expenses=25%")
    assert (same.status, same.err) == (0, "") and "No differences." in same.out


def test_every_file_says_that_it_is_a_what_if(small, tmp_path):
    pdf, xlsx = tmp_path / "trial.pdf", tmp_path / "trial.xlsx"
    files = "--pdf", pdf, "--xlsx", xlsx, "--jobs", 1, "--format", "json"
    report = json.loads(run("what-if", small, "--set", "loading.expenses=30%", *files).out)
    assert report["set"] == ["loading.expenses=30%"] and report["new"].startswith("What-if")
    assert openpyxl.load_workbook(xlsx).worksheets[0]["A2"].value == "loading.expenses=30%"
    assert "loading.expenses=30%" in words(pdf, "i") and "0.7500 0.7000" in words(pdf)
    assert all("what-if, not filed" in text.lower() for text in pages(pdf).values())
