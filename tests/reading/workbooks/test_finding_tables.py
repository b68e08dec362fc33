"""A table is read, or the user is told."""

import csv
import io
from dataclasses import replace
from pathlib import Path

import openpyxl
import pytest
from test_workbooks import saved, strict

from reportgen.problems import InputError, Problems
from reportgen.reading.folder.files import Folder
from reportgen.reading.headers.columns import Column, TableSpec
from reportgen.reading.tables.finder import TableFinder
from reportgen.reading.values import units
from reportgen.version import Release

SPEC = TableSpec(
    "loss_factors",
    "",
    (Column("name", "text", ""), Column("factor", units.NUMBER, "")),
    key=("name",),
    cause="",
    optional=True,
)
TEXT = "name,factor\nCafé,2\nShop,3\n"
TABS = TEXT.replace(",", "\t")
PAGE = "<table><tr><th>name<th>factor<tr><td>Café<td>2<tr><td>Shop<td>3</table>"
READ = {"Café": 2, "Shop": 3}


def workbook(*names, merged=""):
    """The first sheet holds the table, and the others are empty."""
    book = openpyxl.Workbook()
    book.active.title = names[0]
    for row in csv.reader(io.StringIO(TEXT)):
        book.active.append(row)
    if merged:
        book.active.merge_cells(merged)
    for name in names[1:]:
        book.create_sheet(name)
    return saved(book)


def find(files, sections="", spec=SPEC, **about):
    files = {name: f.encode() if isinstance(f, str) else f for name, f in files.items()}
    settings = b'format = 1\n[letter]\nfile = "letter.txt"\n' + sections.encode()
    finder = TableFinder(
        Folder(Path(), {"filing.toml": settings, **files}, **about), found := Problems()
    )
    table = finder.table("loss_factors", spec)
    finder.warn_of_unused(set())
    assert not found.errors
    return table and {key: row["factor"] for key, row in table.rows.items()}, found.warnings


LATER = {
    "tabs": {"loss_factors.txt": TABS.encode("cp1252")},
    "unicode": {"Loss Factors.TXT": TABS.encode("utf-16")},
    "tabs named xls": {"loss_factors.xls": TABS.encode("utf-16")},
    "page named xls": {"loss_factors.xls": PAGE.encode("cp1252")},
    "strict": {"tables.xlsx": strict(workbook("loss_factors"))},
    "empty sheets": {"loss_factors.xlsx": workbook("Sheet1", "Sheet2", "Sheet3")},
}


@pytest.mark.parametrize("form", LATER)
def test_a_later_form_is_read_unless_the_first_release_would_have_read_another(form):
    assert find(LATER[form]) == (READ, [])
    table, (warning,) = find({**LATER[form], "loss_factors.csv": TEXT.replace("3", "4")})
    assert table == {"Café": 2, "Shop": 4}
    assert warning.startswith(*LATER[form]) and "is read from loss_factors.csv" in warning


@pytest.mark.parametrize("form", LATER)
def test_a_folder_that_the_first_release_built_is_read_as_it_was_then(form):
    table, (warning,) = find(LATER[form], built=True, release=Release.V1_0)
    said = "cannot be read as an xls workbook" if "named xls" in form else "did not read it"
    assert table is None and said in warning


@pytest.mark.parametrize("text", [TABS, PAGE])
def test_an_export_named_xls_may_be_a_source_and_stays_unread_in_an_old_built_folder(text):
    for file in ("data/export.xls", "export.xls"):
        assert find({file: text}, f'[filing.sources.loss_factors]\nfile = "{file}"') == (READ, [])
    assert find({"loss_factors.xls": text}, built=True, release=Release.V1_1)[0] is None


@pytest.mark.parametrize("file", ["loss_factors.xls", "tables.ods", "tables.xlsx"])
def test_a_workbook_that_cannot_be_opened_is_not_called_missing(file):
    with pytest.raises(InputError, match=f"^{file}: the table loss_factors may be here"):
        find({file: b"PK\3\4 cut short"}, spec=replace(SPEC, optional=False))


def test_the_first_releases_text_keeps_its_code_page():
    files = {"loss_factors.csv": TEXT.encode("mac_roman")}
    assert find(files)[0] == READ
    assert find(files, built=True, release=Release.V1_0)[0] == {"CafŽ": 2, "Shop": 3}


@pytest.mark.parametrize(
    ("file", "data", "cause"),
    [
        ("data/loss_factors.csv", TEXT, "a subfolder is not searched"),
        ("data/tables.xlsx", workbook("loss_factors"), "tables in a subfolder are not read"),
        ("old/export.txt", TABS, "tables in a subfolder are not read"),
        ("loss_factors.numbers", b"PK", "so the filing has no table loss_factors"),
        ("loss_factors", TEXT, "so the filing has no table loss_factors"),
        ("loss_factors.csv.txt", TEXT, "no exhibit uses this table"),
        ("loss factor.txt", "name", "Did you mean loss_factors"),
        ("export.dat", TEXT, "this kind of file is not read"),
        ("export.txt", TABS, "no exhibit uses this table"),
        ("loss_factors.txt", "Ask for these.", "The filing is made without loss_factors"),
        ("loss_factors.xls", b"<html>", "cannot be read as an xls workbook"),
        ("tables.xlsx", saved(openpyxl.Workbook()), "no sheet with anything in it"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 22 else "",
)
def test_what_looks_meant_as_a_table_and_is_not_read_is_named(file, data, cause):
    table, (warning,) = find({file: data})
    assert table is None
    assert warning.startswith(file) and cause in warning


def test_an_empty_sheet_with_a_tables_name_is_named():
    table, warnings = find({"tables.xlsx": workbook("other", "loss_factors")})
    assert table is None
    assert warnings[0].startswith("tables.xlsx, sheet loss_factors: the sheet is empty")


def test_notes_and_prose_are_not_tables():
    note = "Sent on 4 May, by the carrier.\nAsk again in June.\n"
    assert find({"notes.txt": note, "letter.txt": TABS, "logo.png": b""}) == (None, [])
