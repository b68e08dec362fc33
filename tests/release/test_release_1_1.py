"""A final build that release 1.1.0 stored, of made-up data. It is frozen, as format-1 is.

It has each type of exhibit that the release added, and a schedule that stands in for a table.
"""

import shutil
from pathlib import Path

import pytest

import reportgen
from helpers import edit, page_labels, pages, read_rows
from reportgen.built_folder.folder import BuiltFolder

pytestmark = pytest.mark.usefixtures("typeset_once")

BUILT = Path(__file__).parent / "release-1.1"


def test_it_is_whole_and_every_id_keeps_its_printed_value():
    assert reportgen.check(BUILT).ok
    then = {row["id"]: row["printed"].lstrip("'") for row in read_rows(BUILT / "figures.csv")}
    now = reportgen.read_figures(BUILT / "inputs")["printed"]
    assert {id: now.get(id) for id in then} == then


def test_it_diffs_explains_shows_amends_and_rolls(tmp_path):
    inputs = shutil.copytree(BUILT / "inputs", tmp_path / "corrected")
    edit(inputs / "policies.csv", "900000", "950000")
    assert "impact.premium_change" in set(reportgen.diff(BUILT, inputs).changes["id"])
    assert len(reportgen.explain(BUILT, "indication.change", to="paid.csv")) > 5
    assert "1,420,000" in reportgen.view(BUILT, tmp_path, browser=False).read_text("utf-8")
    amendment = reportgen.amend(BUILT, inputs, tmp_path, reason="A slip.", jobs=1)
    assert list(amendment.replaced_pages) == ["7.1", "7.2", "7.3"]
    # Its pages are still numbered as they were filed, and so are those of a second amendment.
    amended = amendment.folder / "amended"
    assert page_labels(amended / "filing.pdf") == page_labels(BUILT / "filing.pdf")
    assert BuiltFolder.open(amended).manifest.first_style
    assert "900,000" in pages(amendment.folder / "superseded-pages.pdf")["7.3"]
    assert (reportgen.roll(BUILT, tmp_path / "next") / "filing.toml").is_file()


def test_a_redline_marks_no_note_that_only_the_release_words_otherwise(tmp_path):
    inputs = shutil.copytree(BUILT / "inputs", tmp_path / "corrected")
    edit(inputs / "filing.toml", "Every name and figure", "Each name and figure")
    reportgen.diff(BUILT, inputs).to_pdf(tmp_path / "redline.pdf", jobs=1)
    assert page_labels(tmp_path / "redline.pdf") == ["i", "Cover"]
