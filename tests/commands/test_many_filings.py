"""Filings on one method, in every command. All made up."""

import csv
import json
import shutil
import tomllib
from pathlib import Path

import openpyxl
import pytest

import reportgen
from helpers import HEAD, INPUTS, LOADING, ROOT, contents, edit, printed, refusal, run, write
from reportgen.built.example_words import example_warnings
from reportgen.commands import watching
from reportgen.reading.methods import read_filing_folder

METHOD = 'format = 1\n[filing]\nheadlines = ["loading.permissible"]\n' + LOADING


@pytest.fixture
def states(tmp_path, monkeypatch):
    """Three filings of one worksheet. The last gives its own expenses."""
    monkeypatch.chdir(tmp_path)
    files = {"wide/filing.toml": METHOD}
    for name, own in (
        ("a", ""),
        ("b", ""),
        ("c", '[[loading.lines]]\nname = "expenses"\nvalue = 0.4\n'),
    ):
        head = HEAD.replace("Nowhere", name.upper()) + 'extends = "../wide"\n'
        files[f"{name}/filing.toml"] = head + own
    return write(Path("states"), files)


def correct(states):
    edit(states / "wide/filing.toml", "0.25", "0.27")


def statuses(*filings):
    return reportgen.summary(filings)["status"].tolist()


@pytest.mark.parametrize("jobs", ["1", "2"])
def test_one_build_takes_a_correction_to_all_and_an_error_stops_no_other(states, jobs):
    correct(states)
    edit(states / "b/filing.toml", "2026-12-01", '"soon"')
    status, out, err = run("build", states, "-j", jobs)
    assert status == 2 and "states/b was not built." in err and "wide is a method" in err
    assert "It extends ../wide." in out
    assert [printed(f"output/{n}")["loading.permissible"] for n in "ac"] == ["0.7300", "0.6000"]


def test_check_takes_many(states):
    edit(states / "a/filing.toml", "../wide", "../gone")
    status, out, err = run("check", *(states / name for name in "abc"))
    assert status == 2 and "there is no folder ../gone" in err and "states/a is not valid." in err
    assert out.count("is valid") == 2 and out.count("overrides ../wide/filing.toml") == 1


def test_summary_shows_which_filed_ones_a_correction_reaches(states, typeset_once):
    for name in "ac":
        reportgen.build(states / name, final=True)
    assert statuses(*(states / name for name in "abc")) == ["final", "draft", "final"]
    correct(states)
    rows = reportgen.summary(["output/a", states / "a", "output/c"])
    assert rows["status"].tolist() == ["out of date", "out of date", "final"]
    assert rows["loading.permissible"].tolist() == ["0.7500", "0.7300", "0.6000"]
    assert rows["state"].tolist() == ["A", "A", "C"] and "../wide/filing.toml" in rows["note"][0]

    moved = shutil.copytree("output/a", "sent/first")
    assert "was not found" in reportgen.summary([moved])["note"][0]
    assert statuses(moved, states / "a", states / "b")[0] == "out of date"
    Path(moved, "figures.csv").write_text("")
    assert statuses(moved, "nowhere") == ["in error", "in error"]


def test_summary_writes_what_diff_does(states):
    for _ in range(2):  # the second replaces the first
        status, out, _ = run(
            "summary", states, "--format", "json", "--csv", "s.csv", "--xlsx", "s.xlsx"
        )
        assert status == 0
    rows = json.loads(out)["filings"]
    assert [row["loading.permissible"] for row in rows] == ["0.7500", "0.7500", "0.6000"]
    assert list(csv.DictReader(Path("s.csv").read_text("utf-8-sig").splitlines())) == rows
    assert openpyxl.load_workbook("s.xlsx").active["B4"].value == "C"


def test_diff_names_the_method_s_file_and_amend_outlives_it(states, typeset_once):
    filed = reportgen.build(states / "a", final=True).folder
    correct(states)
    edit(states / "wide/filing.toml", 'title = "Loading"', 'title = "Load"')
    out = run("diff", filed, states / "a")[1]
    assert "Inputs changed in the method: 1" in out and "Load  [../wide/filing.toml]" in out
    shutil.rmtree(states / "wide")
    corrected = shutil.copytree(filed / "inputs", "corrected")
    edit(Path(corrected, "kept-method/filing.toml"), "0.25", "0.26")
    assert reportgen.amend(filed, corrected, reason="A slip.").replaced_pages == ["1.1"]


def test_watching_reaches_the_method(states):
    saves = watching.saved([states / "a"])
    next(saves)
    correct(states)
    assert next(saves) == [states / "a"]


def test_roll_leaves_the_method_alone_and_flags_what_it_carries(states, typeset_once):
    before = contents(states)
    rolled = reportgen.roll(states / "a", "next/year/a")
    settings = tomllib.loads((rolled / "filing.toml").read_text("utf-8"))
    assert contents(states) == before and list(contents(rolled)) == ["filing.toml"]
    assert settings["filing"]["extends"] == "../../../states/wide"
    assert list(settings["review"]) == ["loading.lines.expenses"]
    assert "method is not rolled" in settings["review"]["loading.lines.expenses"]

    filed = reportgen.build(states / "a").folder
    assert list(contents(reportgen.roll(filed, states / "a-next"))) == ["filing.toml"]
    shutil.rmtree(states / "wide")
    assert printed(reportgen.roll(filed, "alone"))["loading.permissible"] == "0.7500"


def test_no_formula_or_note_of_a_shipped_method_is_left_to_review(tmp_path):
    rolled = reportgen.roll(INPUTS / "example-carrier", tmp_path / "next")
    review = tomllib.loads((rolled / "filing.toml").read_text("utf-8"))["review"]
    sections = {name.partition(".")[0] for name in review if not name.endswith(".csv")}
    assert sections == {"filing", "paid", "incurred", "experience", "letter", "memorandum"}


@pytest.mark.parametrize("name", ["example-carrier", "example-2026"])
def test_an_example_is_the_same_with_its_method_written_out(name, example):
    assert not reportgen.diff(example(name), INPUTS / name).differs


@pytest.mark.parametrize(
    ("method", "name", "most"),
    [("insurer-1", "example-carrier", 30), ("bureau-1", "example-2026", 80)],
)
def test_a_new_filing_is_short_and_has_a_blank_for_every_table(method, name, most, tmp_path):
    new = reportgen.init(tmp_path / "new", method=method)
    assert len((new / "filing.toml").read_text("utf-8").splitlines()) <= most
    assert contents(new).keys() == contents(INPUTS / name).keys() - {"expected.csv"}
    assert "is missing" not in refusal(reportgen.check, new)


def test_the_lines_of_a_new_insurer_are_enough(tmp_path):
    new = reportgen.init(tmp_path / "new", method="insurer-1")
    for table in (INPUTS / "example-carrier").glob("*.csv"):
        shutil.copy(table, new)
    edit(new / "filing.toml", 'effective_date = ""', "effective_date = 2027-01-01")
    for _ in range(2):
        edit(new / "filing.toml", 'selected = ""', 'selected = "volume 5"')
    checked = reportgen.check(new)
    assert checked.ok and len(checked.tie_out) == 872 and checked.warnings == []


def test_a_filing_on_a_folder_asks_only_for_what_that_lacks(tmp_path):
    states = reportgen.init(tmp_path / "states", "example-states")
    new = reportgen.init(states / "east", method=str(states / "countrywide"))
    assert contents(new).keys() == contents(states / "north").keys()
    settings = tomllib.loads((new / "filing.toml").read_text("utf-8"))
    assert list(settings) == ["format", "filing"] and "organization" not in settings["filing"]
    names = [
        (f / "assumptions.csv").read_text("utf-8").splitlines() for f in (new, states / "north")
    ]
    assert len({tuple(row.partition(",")[0] for row in rows) for rows in names}) == 1


def test_a_shipped_method_is_copied_out(tmp_path):
    assert run("init", tmp_path / "mine", "--copy-method", "insurer-1")[0] == 0
    assert contents(tmp_path / "mine") == contents(ROOT / "methods" / "insurer-1")
    assert "Did you mean insurer-1?" in refusal(reportgen.init, tmp_path / "a", method="insurre-1")


def test_only_an_example_s_own_claims_are_questioned_and_where_they_are():
    said = example_warnings(read_filing_folder(INPUTS / "example-states" / "north"))
    places = [warning.partition(":")[0] for warning in said]
    # The limitations, on line 37, are the method's.
    assert "../countrywide/memorandum.md, lines 15 and 33" in places
    assert "assumptions.csv, rows 2 to 6, column reason" in places
    assert "../countrywide/assumptions.csv, rows 6 to 9, column reason" in places
