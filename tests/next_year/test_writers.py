"""Both writers carry out the same plan: here a triangle's next diagonal, in made-up numbers."""

import io

import openpyxl
import xlsxwriter

from reportgen.next_year.csv_writer import write_csv
from reportgen.next_year.plan import Plan, PlannedRow
from reportgen.next_year.xlsx.book import edit_workbooks
from reportgen.problems import Problems
from reportgen.reading.folder.files import read_folder
from reportgen.reading.headers.columns import Column, TableSpec
from reportgen.reading.tables.finder import TableFinder
from reportgen.reading.tables.layout import find_layout

SPEC = TableSpec("paid", "", (Column("year", "year", ""),), key=("year",), cause="")


def next_diagonal(folder):
    grid = TableFinder(read_folder(folder), Problems()).grid("paid", SPEC)
    rows = [PlannedRow(0, {3: "third"}), PlannedRow(1, {3: None}), PlannedRow(2, {2: None})]
    return Plan(grid, find_layout(grid, SPEC), [*rows, PlannedRow(2, {0: 2023}, fresh=True)])


def test_a_csv_file_gains_a_column(small):
    (small / "paid.csv").write_text("year,first,second\n2021,10,15\n2022,12\n")
    written = write_csv(next_diagonal(small))
    assert written == b"year,first,second,third\n2021,10,15,\n2022,12,,\n2023,,,\n"


def test_an_excel_table_gains_a_column(small):
    with xlsxwriter.Workbook(small / "paid.xlsx") as book:
        columns = [{"header": title} for title in ("year", "first", "second")]
        data = [[2021, 10, 15], [2022, 12]]
        book.add_worksheet("paid").add_table("A1:C3", {"columns": columns, "data": data})
    written, _ = edit_workbooks(read_folder(small).files, [next_diagonal(small)])
    sheet = openpyxl.load_workbook(io.BytesIO(written["paid.xlsx"]))["paid"]
    assert list(sheet.values) == [
        ("year", "first", "second", "third"),
        (2021, 10, 15, None),
        (2022, 12, None, None),
        (2023, None, None, None),
    ]
    (table,) = sheet.tables.values()
    assert (table.ref, table.column_names[-1]) == ("A1:D4", "third")
