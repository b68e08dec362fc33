from datetime import date

import openpyxl
import pytest
import xlsxwriter

import reportgen
from helpers import EXAMPLES, INDICATION, INPUTS, problems, shipped_values, values
from reportgen import limits


def change(folder, sheet, alter):
    book = openpyxl.load_workbook(folder / "tables.xlsx")
    alter(book[sheet])
    book.save(folder / "tables.xlsx")


@pytest.fixture
def folder(tmp_path):
    return reportgen.init(tmp_path / "filing", INDICATION, xlsx=True)


@pytest.mark.parametrize("name", EXAMPLES)
def test_every_example_gives_the_same_figures_from_a_workbook(tmp_path, name):
    folder = reportgen.init(tmp_path / name, name, xlsx=True)
    assert {file.name for file in folder.glob("*.csv")} <= {"expected.csv"}
    assert values(folder) == shipped_values(name)


def test_percent_cells_are_read_in_the_columns_unit(folder):
    def cpi(sheet):
        sheet["B2"].value, sheet["B2"].number_format = 0.026, "0.0%"

    def experience(sheet):
        sheet["B2"].number_format = "0%"
        sheet.insert_rows(1, 2)
        sheet.insert_cols(1)
        sheet["A1"] = "Experience by policy year"

    change(folder, "cpi", cpi)
    change(folder, "experience", experience)
    assert values(folder) == shipped_values(INDICATION)


def test_a_class_shown_with_zeros_keeps_them(tmp_path):
    folder = reportgen.init(tmp_path / "filing", "example-2026", xlsx=True)

    def as_numbers(sheet):
        sheet["A2"].value, sheet["A2"].number_format = 5, "0000"

    change(folder, "classes", as_numbers)
    assert values(folder) == shipped_values("example-2026")
    assert not any("zeros" in warning for warning in reportgen.check(folder).warnings)


@pytest.mark.parametrize(
    ("value", "cause"),
    [
        ("=B3*1", "the formula has no stored result"),
        ("#REF!", "the cell holds the spreadsheet error #REF!"),
        (date(2024, 1, 2), '"2024-01-02" is not a number'),
        (None, "the cell is blank"),
    ],
)
def test_a_wrong_cell_is_named_by_file_sheet_row_and_column(folder, value, cause):
    change(folder, "experience", lambda sheet: sheet.__setitem__("B2", value))
    place = "tables.xlsx, sheet experience, row 2, column indemnity_loss_ratio"
    assert f"{place}: {cause}" in problems(folder)


def test_a_zero_stored_for_a_formula_that_was_never_calculated_is_not_believed(example):
    folder = example(INDICATION)
    header, *rows = (folder / "cpi.csv").read_text().splitlines()
    (folder / "cpi.csv").unlink()
    with xlsxwriter.Workbook(folder / "cpi.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, header.split(","))
        for at, row in enumerate(rows, 1):
            sheet.write_row(at, 0, map(float, row.split(",")))
        sheet.write_formula("B2", "=1.3*2")
    assert "row 2, column jan: the formula has no stored result" in problems(folder)


def test_a_table_in_two_places_is_refused(folder):
    (folder / "cpi.csv").write_bytes((INPUTS / INDICATION / "cpi.csv").read_bytes())
    assert "each holds the table cpi" in problems(folder)


def test_a_damaged_workbook(folder):
    (folder / "tables.xlsx").write_bytes(b"not a workbook")
    assert "tables.xlsx: this cannot be read as an xlsx workbook" in problems(folder)


def test_a_workbook_that_unpacks_past_the_limit(folder, monkeypatch):
    monkeypatch.setattr(limits, "UNPACKED_XLSX_BYTES", 10_000)
    assert "tables.xlsx: unpacked" in problems(folder)
