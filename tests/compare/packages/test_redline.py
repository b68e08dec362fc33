"""What a redline marks, and which pages it has. All data is made up."""

import pytest

import reportgen
from helpers import build, document, edit, page_labels, pages, small_filing, words
from reportgen.figures.formats import same_number

pytestmark = pytest.mark.usefixtures("typeset_once")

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


NOTE = """
[[exhibits]]
id = "note"
type = "prose"
number = "3"
title = "Note"

[note]
file = "note.md"
"""


@pytest.fixture(scope="module")
def long_table(tmp_path_factory):
    """Rate pages of 100 classes as filed, and corrected in one class and in their wording."""
    home = tmp_path_factory.mktemp("long")
    rows = [f"{1000 + at},2.00,{3 + at / 100:.2f}" for at in range(100)]
    folder = rate_pages(home / "f", rows, NOTE)
    (folder / "note.md").write_text("As filed.")
    filed = build(folder).folder
    edit(folder / "pages.csv", "1050,2.00,3.50", "1050,2.00,4.75")
    (folder / "note.md").write_text("As corrected.")
    (page,) = (label for label, text in pages(filed / "filing.pdf").items() if "1050" in text)
    assert page not in ("2.1", page_labels(filed / "filing.pdf")[-2])
    return filed, folder, page


def classes_on(file, label):
    return [word for word in words(file, label).split() if word.isdigit() and len(word) == 4]


def test_an_amendments_redline_has_the_replaced_pages_and_no_others(long_table, tmp_path):
    filed, folder, page = long_table
    package = reportgen.amend(filed, folder, tmp_path, reason="A slip.", jobs=1).folder
    redline = package / "redline.pdf"
    assert page_labels(redline)[1:] == page_labels(package / "replacement-pages.pdf")
    assert page_labels(redline) == ["i", page, "3.1"]
    assert classes_on(redline, page) == classes_on(filed / "filing.pdf", page)
    assert "1050 2.00 3.50 4.75" in words(redline, page)
    assert words(redline, page).endswith(f"Page {page}")
    assert "As filed corrected." in words(redline, "3.1")
    assert "has no mark" not in words(package / "cover-note.pdf")


@pytest.mark.parametrize("built", [True, False])
def test_a_comparison_has_only_the_marked_pages_of_a_long_table(long_table, tmp_path, built):
    filed, folder, page = long_table
    sides = (folder, filed) if built else (filed, folder)
    reportgen.diff(*sides).to_pdf(file := tmp_path / "redline.pdf", jobs=1)
    assert page_labels(file) == ["i", page, "3.1"]
    assert classes_on(file, page) == classes_on(filed / "filing.pdf", page)


def test_the_rate_that_a_withdrawn_class_loses_is_struck_out(tmp_path):
    old = rate_pages(tmp_path / "a", ["0005,2.00,2.10", "0006,3.00,3.10", "0007,,4.10"])
    new = rate_pages(tmp_path / "b", ["0005,2.00,2.10", "0006,3.00,", "0007,,4.10"])
    reportgen.diff(old, new).to_pdf(file := tmp_path / "redline.pdf", jobs=1)
    assert "0005 2.00 2.10 0006 3.00 3.10 Withdrawn 0007 4.10" in words(file, "2.1")


def test_no_marked_figure_or_word_is_cut_at_the_end_of_a_line(tmp_path):
    def letter(word):
        ends = ("{{ loading.expenses }}", word)
        return "".join(
            f"**{'word ' * 14}{'i ' * at}{end}**\n\n" for end in ends for at in range(22)
        )

    listed = document("letter", "prose", "l.md")
    old = small_filing(tmp_path / "old", listed, {"l.md": letter("Eleventh")})
    new = small_filing(tmp_path / "new", listed, {"l.md": letter("Fourteenth") + "long" * 60})
    edit(new / "filing.toml", "0.25", "0.3125")
    reportgen.diff(old, new).to_pdf(tmp_path / "redline.pdf", jobs=1)
    printed = " ".join(
        text for label, text in pages(tmp_path / "redline.pdf").items() if "Letter" in label
    )
    counts = [printed.count(whole) for whole in ("0.2500", "0.3125", "Eleventh", "Fourteenth")]
    assert counts == [22] * 4
