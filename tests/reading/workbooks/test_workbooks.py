"""Every kind of workbook gives the same cells."""

import io
import struct
import zipfile
from datetime import date
from pathlib import Path

import openpyxl
import pytest
from openpyxl.utils.datetime import MAC_EPOCH
from writing_xlsb import string, xlsb

from reportgen.problems import Problems
from reportgen.reading.headers.columns import Column, TableSpec
from reportgen.reading.tables.reader import read_table
from reportgen.reading.values import units
from reportgen.reading.values.cells import NO_STORED_RESULT
from reportgen.reading.workbooks.opening import open_workbook

CELLS = [
    ["Café", "0005", "2.6%", "2024-12-01", "-1234.5"],
    ["", "", "", "", ""],
    ["", "7", "7", "True", "#DIV/0!"],
]


def saved(book):
    book.save(out := io.BytesIO())
    return out.getvalue()


def made_up_xlsx():
    book = openpyxl.Workbook()
    sheet = book.active
    sheet.append(["Café", 5, 0.026, date(2024, 12, 1), -1234.5])
    sheet.append([])
    sheet.append([None, 7, 7, True, "#DIV/0!"])
    sheet["B1"].number_format, sheet["C1"].number_format = "0000", "0%"
    sheet["E1"].number_format = "#,##0"
    sheet.merge_cells("A1:A3")
    book.create_sheet("Empty")
    return saved(book)


def rewritten(data, changes):
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(out := io.BytesIO(), "w") as new:
        for name in old.namelist():
            part = old.read(name)
            for before, after in changes.items():
                part = part.replace(before.encode(), after.encode())
            new.writestr(name, part)
    return out.getvalue()


def strict(data):
    usual, other = "schemas.openxmlformats.org", "purl.oclc.org/ooxml"
    names = ("spreadsheetml/2006/main", "officeDocument/2006/relationships")
    return rewritten(data, {f"{usual}/{n}": f"{other}/{n.replace('2006/', '')}" for n in names})


def renamed(data, names):
    """With other names for its parts, wherever they stand."""
    old = zipfile.ZipFile(io.BytesIO(rewritten(data, names)))
    with zipfile.ZipFile(out := io.BytesIO(), "w") as new:
        for part in old.namelist():
            name = part
            for before, after in names.items():
                name = name.replace(before, after)
            new.writestr(name, old.read(part))
    return out.getvalue()


def with_link():
    """As LibreOffice keeps the cells that a formula takes from another file."""
    sheet = """<table:table table:name="'file:///other.ods'#Sheet1"><table:table-row>
        <table:table-cell><text:p>7</text:p></table:table-cell></table:table-row></table:table>"""
    return rewritten(
        kept("made-up.ods"), {"</office:spreadsheet>": f"{sheet}</office:spreadsheet>"}
    )


def made_up_xlsb(short=False):
    def whole(number, hundredths=0):
        return struct.pack("<i", number << 2 | 2 | hundredths)

    first = [(7, 0, bytes(4)), (2, 1, whole(5)), (5, 2, struct.pack("<d", 0.026))]
    first += [(2, 3, whole(45627)), (2, 0, whole(-123450, 1))]
    third = [(1, 0, b""), (2, 0, struct.pack("<d", 7)[4:]), (8, 0, string("7"))]
    third += [(4, 0, b"\1"), (11, 0, b"\7")]
    formats = ["General", "0000", "0%", "d-mmm-yy"]
    return xlsb("Sheet", {0: first, 2: third}, ["Café"], formats, [(0, 2, 0, 0)], short)


PAGE = """<html><head><title>Export</title></head><table><tr><td><table>
<tr><td rowspan=3>Caf&eacute;<td>0005<td x:num="0.026">3%<td>2024-12-01<td x:num="-1234.5">(1,235)
<tr><td>&nbsp;<tr><td><b>7</b><td>7<!-- 8 --><td>True<td>#DIV/0!</table></table>"""
XML = """<?xml version="1.0"?><Workbook xmlns="{0}" xmlns:s="{0}"><Styles>
<Style s:ID="a"><NumberFormat s:Format="0000"/></Style>
<Style s:ID="b"><NumberFormat s:Format="Percent"/></Style></Styles><Worksheet s:Name="Sheet"><Table>
<Row><Cell s:MergeDown="2"><Data s:Type="String">Café</Data></Cell>
<Cell s:StyleID="a"><Data s:Type="Number">5</Data></Cell>
<Cell s:StyleID="b"><Data s:Type="Number">2.5999999999999999E-2</Data></Cell>
<Cell><Data s:Type="DateTime">2024-12-01T00:00:00.000</Data></Cell>
<Cell><Data s:Type="Number">-1234.5</Data></Cell></Row>
<Row s:Index="3"><Cell s:Index="2"><Data s:Type="Number">7</Data></Cell>
<Cell><Data s:Type="String">7</Data></Cell><Cell><Data s:Type="Boolean">1</Data></Cell>
<Cell><Data s:Type="Error">#DIV/0!</Data></Cell></Row></Table></Worksheet></Workbook>
""".format("urn:schemas-microsoft-com:office:spreadsheet")


def kept(name):
    return (Path(__file__).parent / name).read_bytes()


@pytest.mark.parametrize(
    ("file", "make"),
    [
        ("a.xlsx", made_up_xlsx),
        ("strict.xlsx", lambda: strict(made_up_xlsx())),
        ("a.xlsb", made_up_xlsb),
        ("a.xls", lambda: kept("made-up.xls")),
        ("a.ods", lambda: kept("made-up.ods")),
        ("misnamed.xls", made_up_xlsx),
        ("short.xlsb", lambda: made_up_xlsb(short=True)),
        ("Sheet.xls", PAGE.encode),
        ("xml.xls", XML.encode),
        ("link.ods", with_link),
        ("book.xlsx", lambda: renamed(made_up_xlsx(), {"workbook.xml": "b.xml", "xl/": "data/"})),
        ("styles.xlsx", lambda: renamed(made_up_xlsx(), {"styles.xml": "styles2.xml"})),
    ],
)
def test_every_kind_keeps_zeros_percentages_dates_errors_and_merges(file, make):
    book = open_workbook(file, make())
    assert book.filled == ["Sheet"]
    grid = book.grid("Sheet")
    assert grid.cells.tolist() == CELLS
    assert grid.merged == ((range(3), range(1)),)


def test_a_page_keeps_the_words_round_its_table():
    page = b"<h1>In <i>thousands</i></h1><table><tr><td colspan=2>a<br>b<td>c</table>Note"
    cells = open_workbook("a.xls", page).grid("a").cells.tolist()
    assert cells == [["In thousands", "", ""], ["a b", "", "c"], ["Note", "", ""]]


def test_an_ods_formula_with_no_result_is_not_a_blank():
    row = "<table:table-row>"
    first = f'{row}<table:table-cell table:formula="of:=1+1"/></table:table-row><table:table-row '
    book = open_workbook("a.ods", rewritten(kept("made-up.ods"), {"<table:table-row ": first}))
    assert NO_STORED_RESULT in book.grid("Sheet").cells[0]


SPEC = TableSpec(
    "claims",
    "",
    (
        Column("claim", "text", ""),
        Column("accident", "text", "", may_be_blank=True),
        Column("paid", units.NUMBER, "", may_be_blank=True),
        Column("on", "date", "", optional=True),
    ),
    key=("claim",),
    cause="",
)


def read(rows, merged=(), epoch=None):
    book = openpyxl.Workbook()
    book.epoch = epoch or book.epoch
    for row in [["claim", "accident", "paid", "on"][: len(rows[0])], *rows]:
        book.active.append(row)
    for area in merged:
        book.active.merge_cells(area)
    return read_table(open_workbook("a.xlsx", saved(book)).grid("Sheet"), SPEC, Problems())


ROWS = [["a", "fire", 1], ["b", None, 2], ["c", None, 3]]


def test_a_merged_label_fills_its_range_and_no_more():
    assert read(ROWS, ["B2:B3"]).frame["accident"].tolist() == ["fire", "fire", None]


@pytest.mark.parametrize(("area", "row"), [("C3:C4", 3), ("B2:C2", 2)])
def test_a_merged_amount_is_refused(area, row):
    assert f"row {row}, column paid: the cell is merged" in read(ROWS, [area]).faults[0]


def test_an_amount_merged_with_cells_that_are_not_read_is_read():
    table = read(ROWS, ["C2:E2", "C4:C5"])
    assert (table.faults, table.frame["paid"].tolist()) == ((), [1, 2, 3])


def test_a_bare_date_counts_from_the_workbooks_first_day():
    assert read([["a", "", 1, 45627]]).rows["a"]["on"] == date(2024, 12, 1)
    assert read([["a", "", 1, 44165]], epoch=MAC_EPOCH).rows["a"]["on"] == date(2024, 12, 1)


def test_an_escaped_line_break_is_a_space():
    assert read([["a", "Shop_x000D_\nfire", 1]]).rows["a"]["accident"] == "Shop fire"
