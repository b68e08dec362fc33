"""Folders that release 1.0.0 stored. They are frozen: every later release must open them whole.

The input folder is the built folder's own copy. Its data is made up, and has every type of exhibit.
"""

import shutil
from pathlib import Path

import pytest

import reportgen
from helpers import build, edit, pages, read_rows, refusal, small_filing

pytestmark = pytest.mark.usefixtures("typeset_once")

BUILT = Path(__file__).parent / "format-1"


@pytest.fixture
def inputs(tmp_path):
    return shutil.copytree(BUILT / "inputs", tmp_path / "frozen")


def test_the_built_folder_is_whole():
    assert reportgen.check(BUILT).ok


def test_the_inputs_build_and_every_id_keeps_its_printed_value(inputs):
    then = {row["id"]: row["printed"] for row in read_rows(BUILT / "figures.csv")}
    made = build(inputs).folder
    now = reportgen.read_figures(made)["printed"]
    assert {id: now.get(id) for id in then} == then
    assert set(reportgen.diff(BUILT, made).changes["section"]) <= {"added"}


def test_the_built_folder_diffs_explains_amends_and_rolls(inputs, tmp_path):
    edit(inputs / "expenses.csv", "8166482", "9166482")
    assert list(reportgen.diff(BUILT, inputs).why["cause"]) == ["expenses"]
    assert len(reportgen.explain(BUILT, "indication.rate_change", to="expenses.csv")) > 5
    amendment = reportgen.amend(BUILT, inputs, tmp_path, reason="A slip.", jobs=1)
    superseded = pages(amendment.folder / "superseded-pages.pdf")
    assert "8,166,482" in superseded["3.1"]
    assert "Page 3.1" in superseded["3.1"]
    assert (reportgen.roll(BUILT, tmp_path / "next") / "filing.toml").is_file()


def test_naming_the_earlier_filing_is_no_cause_to_replace_a_page(inputs, tmp_path):
    build(small_filing(tmp_path / "prior"))
    (inputs / "earlier_figures.csv").unlink()
    said = refusal(reportgen.amend, BUILT, inputs, tmp_path / "amended", reason="None.", jobs=1)
    assert "no page differs" in said
