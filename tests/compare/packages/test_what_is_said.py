"""What a comparison quotes, names and owns to leaving out, in each form. All data is made up."""

import json
import re
import shutil
import zipfile
from html import unescape

import pytest

import reportgen
from helpers import INPUTS, document, edit, line, run, small_filing
from reportgen.compare.packages.excerpts import excerpts
from triangles import USUAL, filing, long, made_up, wide

LETTER = document("letter", "prose", "letter.md")
SHARE = """
[[exhibits]]
id = "share"
type = "worksheet"
number = "2"
title = "Share"
""" + line("half", 'formula = "loading.permissible / 2"', "share")


def forms(folder, *arguments):
    """The words of every form but the PDF, whose summary has the HTML's template."""
    html, xlsx = folder / "diff.html", folder / "diff.xlsx"
    text = run(*arguments, "--html", html, "--xlsx", xlsx)
    assert text.status in (0, 1), text.err
    said = {"text": text.out + text.err}
    said |= {form: run(*arguments, "--format", form).out for form in ("csv", "json")}
    with zipfile.ZipFile(xlsx) as book:
        said["xlsx"] = "".join(book.read(name).decode() for name in book.namelist())
    page = re.sub(r"(?s)<(script|style).*?</\1>|<[^>]*>", " ", html.read_text("utf-8"))
    return said | {"html": " ".join(unescape(page).split())}


def test_only_what_prints_is_quoted(tmp_path):
    def side(name, number):
        secret = f"SECRET-{number}"
        files = dict.fromkeys(("notes.md", "a/b.html", "x.css", "templates/notes.html"), secret)
        files["templates/indication/summary.html"] = secret
        files["letter.md"] = f"[//]: # ({secret})\n\nDear reader{number}.\n"
        files["templates/cover.html"] = f'{{# {secret} #}}{{% include "own.html" %}}'
        files["templates/own.html"] = f"<p>cover{number}</p><!-- {secret} -->"
        return small_filing(tmp_path / name, LETTER, files)

    for said in forms(tmp_path, "diff", side("old", 1), side("new", 2), "--all").values():
        assert "SECRET" not in said
        assert all(words in said for words in ("notes.md", "reader1", "reader2", "cover2"))


def test_a_file_is_not_quoted_as_it_was_before_it_printed(tmp_path):
    old = small_filing(tmp_path / "old", files={"letter.md": "SECRET"})
    new = small_filing(tmp_path / "new", LETTER, {"letter.md": "Dear reader."})
    said = reportgen.diff(old, new).to_csv()
    assert "Dear reader." in said and "SECRET" not in said


@pytest.mark.parametrize(
    "typed",
    [
        "run.csv, row 2, column claim_id=SECRET-9",
        'filing.sources.paid.where.claim_id=["SECRET-1", "SECRET-2"]',
        'filing.sources.paid.where={ claim_id = ["SECRET-1", "SECRET-2"] }',
    ],
)
def test_a_what_if_does_not_quote_an_id(tmp_path, typed):
    rows = [(1, 2023, 2023), (1, 2023, 2024), (2, 2024, 2024), (3, 2023, 2023)]
    table = "claim_id,accident_date,transaction_date,amount\n" + "".join(
        f"SECRET-{claim},{year}-03-01,{paid}-12-31,1000\n" for claim, year, paid in rows
    )
    folder = filing(tmp_path / "book", table, USUAL + "valued = 2024-12-31")
    (folder / "paid.csv").rename(folder / "run.csv")
    source = '[filing.sources.paid]\nfile = "run.csv"\n\n[[exhibits]]'
    edit(folder / "filing.toml", "[[exhibits]]", source)
    said = forms(tmp_path, "what-if", folder, "--set", typed)
    assert "SECRET" not in str(said) and typed.partition("=")[0] in said["text"]


@pytest.mark.parametrize(
    ("flag", "named"), [("--exhibit=2", "Exhibit 2: Share"), ("--threshold=50%", "of 50%")]
)
def test_a_narrowed_report_says_so(tmp_path, flag, named):
    old, new = (small_filing(tmp_path / name, SHARE) for name in ("old", "new"))
    edit(new / "filing.toml", "0.25", "0.30")
    for said in forms(tmp_path, "diff", old, new, flag).values():
        assert "This report is narrowed." in said and named in said
        assert not re.search(r"No input changed\.|None changed\.|No headline figure changed", said)
    assert "is narrowed" not in str(forms(tmp_path, "diff", old, new, "--threshold=0"))


def test_each_change_in_a_long_paragraph_shows(tmp_path):
    filler = " ".join(f"word{n}" for n in range(150))
    old, new = (
        small_filing(tmp_path / a, LETTER, {"letter.md": f"{filler} {a} {filler} {b} {filler}"})
        for a, b in (("rose", "early"), ("fell", "late"))
    )
    for said in forms(tmp_path, "diff", old, new).values():
        assert all(f"word149 {own} word0" in said for own in ("rose", "fell", "early", "late"))


def test_a_long_text_with_no_spaces_shows_its_change():
    old, new = excerpts("a+" * 200 + "first", "a+" * 200 + "second", 70)
    assert old.endswith("+first") and new.endswith("+second") and len(new) < 110


def test_a_paragraph_wrapped_anew_is_said_to_be_so(tmp_path):
    old = small_filing(tmp_path / "old", LETTER, {"letter.md": "Dear\nreader."})
    new = small_filing(tmp_path / "new", LETTER, {"letter.md": "Dear reader."})
    assert "Dear reader. → the same words" in run("diff", old, new).out


@pytest.mark.parametrize("form", [wide, long])
def test_a_triangles_cell_that_is_cleared_or_filled_in_is_named(tmp_path, form):
    cells = made_up(1, 4)
    whole = filing(tmp_path / "whole", form(cells))
    amount = f"{cells.pop((2021, 12)):,}"
    cut = filing(tmp_path / "cut", form(cells))
    said = forms(tmp_path, "diff", whole, cut)
    assert f"Inputs changed: 1\n  paid.amount[2021,12]: {amount} → none  [paid.csv" in said["text"]
    assert re.search(f"2021, 12[a-z ]* {amount} blank", said["html"])
    assert f"paid.amount[2021,12]: none → {amount}" in run("diff", cut, whole).out


def test_a_new_diagonal_is_not_cells_filled_in(tmp_path):
    later = made_up(1, 5, last=2025)
    first = {(year, age): n for (year, age), n in later.items() if year + age // 12 <= 2025}
    found = reportgen.diff(filing(tmp_path / "a", wide(first)), filing(tmp_path / "b", wide(later)))
    assert "input" not in set(found.changes["section"])


def test_old_and_new_are_told_apart_by_no_more_than_their_folders(tmp_path):
    old, new = (small_filing(tmp_path / name / "small") for name in ("before", "after"))
    report = json.loads(reportgen.diff(old, new).to_json())
    assert report["old"].endswith("12/1/2026, from the inputs in before/small")
    assert report["new"].endswith("12/1/2026, from the inputs in after/small")


def test_a_summary_names_no_exhibit_that_does_not_print_the_class(tmp_path):
    old, new = INPUTS / "example-carrier", tmp_path / "new"
    shutil.copytree(old, new)
    edit(new / "classes.csv", 'Counter Staff",payroll,0.92,', 'Counter Staff",payroll,0.92,1.00')
    for pair, cell in (((old, new), "blank 1.00"), ((new, old), "1.00 blank")):
        reportgen.diff(*pair).to_html(tmp_path / "diff.html", jobs=1)
        page = " ".join(re.sub("<[^>]*>", " ", (tmp_path / "diff.html").read_text("utf-8")).split())
        summary = page[page.index("Headline Figures") :]
        summary = summary[: summary.index("Contents", summary.index("Rows, Columns and Lines"))]
        assert f"Proposed Loss Cost, 8296 {cell}" in summary
        assert "Exhibit 16" in summary and "Exhibit 17" not in summary
