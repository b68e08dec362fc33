"""A cell that may not mean what it is read as is named, and a sound one is not."""

import io
import struct
from datetime import date
from decimal import Decimal

import openpyxl
import pytest
import xlwt
from test_workbooks import kept, rewritten, saved
from writing_xlsb import record, xlsb

from reportgen.problems import Problems
from reportgen.reading.grids import csv_grid
from reportgen.reading.headers.columns import Column, TableSpec
from reportgen.reading.settings.source import Source, SourceSettings
from reportgen.reading.tables.reader import read_table
from reportgen.reading.values import units
from reportgen.reading.workbooks.opening import open_workbook
from reportgen.version import Release


def read(data, unit=units.NUMBER, release=Release.CURRENT, **settings):
    """The value on the first row, and all that is said."""
    columns = Column("name", "text", ""), Column("n", unit, "", may_be_blank=True)
    spec, found = TableSpec("t", "", columns, ("name",), ""), Problems()
    grid = open_workbook("t.xls", data, release).grid("S")
    table = read_table(grid, spec, found, Source("t", SourceSettings(**settings), bool(settings)))
    said = {"error": table.faults, "untrue": found.falsehoods, "warning": found.warnings}
    return table.frame["n"].iloc[0], [f"{how}: {m}" for how in said for m in said[how]]


def xlsx(value, form="General", *more):
    book = openpyxl.Workbook()
    book.active.title = "S"
    for row in (["name", "n"], ["a", value], *more):
        book.active.append(row)
    book.active["B2"].number_format = form
    return saved(book)


def xls(value, form="General", *more):
    book = xlwt.Workbook()
    sheet = book.add_sheet("S")
    for at, row in enumerate((["name", "n"], ["a", value], *more)):
        for column, cell in enumerate(row):
            sheet.write(at, column, cell, xlwt.easyxf(num_format_str=form))
    book.save(out := io.BytesIO())
    return out.getvalue()


def binary(value, form="General", id=5, about=b""):
    name, n, a = ((7, 0, struct.pack("<I", at)) for at in range(3))
    rows = {0: [name, n], 1: [a, (id, 0, struct.pack("<d", value))]}
    return xlsb("S", rows, ["name", "n", "a"], [form], [], about=about)


def ods(value, shown, more=""):
    cells = [f"><text:p>{text}</text:p>" for text in ("name", "n", "a")]
    cells += [f'{more} office:value-type="float" office:value="{value}"><text:p>{shown}</text:p>']
    cells = [f"<table:table-cell {cell}</table:table-cell>" for cell in cells]
    rows = "".join(
        f"<table:table-row>{cells[at]}{cells[at + 1]}</table:table-row>" for at in (0, 2)
    )
    end = "</office:spreadsheet>"
    return rewritten(
        kept("made-up.ods"), {end: f'<table:table table:name="S">{rows}</table:table>{end}'}
    )


def every_kind(value, form, shown):
    return xlsx(value, form), xls(value, form), binary(value, form), ods(value, shown)


@pytest.mark.parametrize("form", ['0.0"%"', r"0.0\%"])
def test_a_percent_sign_that_is_only_drawn_is_refused_except_among_points(form):
    for data in every_kind(0.8, form, "0.8%"):
        value, (said,) = read(data)
        assert said.startswith("untrue: t.xls, sheet S, row 2, column n: the format adds a % sign")
        assert value == Decimal("0.8")  # as a built folder had it
        assert read(data, units.PERCENT_CHANGE) == (Decimal("0.8"), [])


def test_an_amount_shown_in_thousands_is_read_in_full_and_is_not_scaled_again():
    for data in every_kind(1234567, "#,##0,", "1,235"):
        assert read(data, units.AMOUNT) == (1234567, [])
        assert "shows the number in thousands" in read(data, units.AMOUNT, scale=1000)[1][0]
    for data in every_kind(1234.56, "#,##0_%", "1,235"):
        assert read(data, units.AMOUNT, scale=1000) == (1234560, [])


def test_a_row_that_a_source_leaves_out_is_not_questioned():
    assert read(xlsx(0.8, '0.0"%"', ["b", 2]), where={"name": "b"}) == (2, [])


def test_a_formula_that_was_never_calculated_is_no_blank_and_no_zero():
    on_opening = record(157, struct.pack("<II16xH", 0, 1, 0x6B))
    for data, was in ((xls(xlwt.Formula("0.5+0.3")), None), (binary(0, id=9, about=on_opening), 0)):
        assert "row 2, column n: the formula has no stored result" in read(data)[1][0]
        value, (said,) = read(data, release=Release.V1_1)
        assert value == was and said.startswith("untrue")


def test_an_xls_formula_that_was_calculated_may_give_a_blank():
    data = xls(xlwt.Formula('""'), "General", ["b", xlwt.Formula("1+1")])
    before, _, after = data.rpartition(b"\3\0\0\0\0\0\xff\xff")
    assert read(before + struct.pack("<d", 2) + after) == (None, [])


def calculated(unfinished, manual, on_saving):
    """Workbooks that say so of their calculation, with a formula whose stored result is 550."""
    said = (
        f'calcCompleted="{1 - unfinished}" calcOnSave="{on_saving}"' + ' calcMode="manual"' * manual
    )
    results = {"<v></v>": "<v>550</v>", "<v/>": "<v>550</v>", "<v />": "<v>550</v>"}
    yield rewritten(xlsx("=500+250"), {**results, 'fullCalcOnLoad="1"': said})
    flags = struct.pack("<II16xH", 0, 1 - manual, 0x4A | 16 * unfinished | 32 * on_saving)
    yield binary(550, id=9, about=record(157, flags))
    data = xls(xlwt.Formula("500+250")).replace(b"\3\0\0\0\0\0\xff\xff", struct.pack("<d", 550))
    # Records of one number, by id. xlwt has none for an unfinished sheet, so another gives way.
    for old, new in {
        (13, 1): (13, 1 - manual),
        (95, 0): (95, on_saving),
        (15, 1): (94 if unfinished else 15, 1),
    }.items():
        data = data.replace(*(struct.pack("<3H", id, 2, number) for id, number in (old, new)))
    yield data


def test_results_that_may_be_old_are_named():
    for data in calculated(unfinished=1, manual=1, on_saving=1):
        (said,) = read(data)[1]
        assert said.startswith("untrue: t.xls, sheet S, row 2, column n") and "recalculate" in said
    manual = {'"AutoCalculate" config:type="boolean">true': '"AutoCalculate">false'}
    for data in (*calculated(0, 1, 0), rewritten(ods(550, 550, 'table:formula="=1"'), manual)):
        (said,) = read(data)[1]
        assert said.startswith("warning") and "only on request" in said
    for data in (*calculated(0, 1, 1), *calculated(0, 0, 0), ods(550, 550, 'table:formula="=1"')):
        assert read(data) == (550, [])


def test_typed_numbers_are_never_old():
    assert read(rewritten(xlsx(750), {'fullCalcOnLoad="1"': 'calcCompleted="0"'})) == (750, [])


def said_of_dates(grid):
    spec = TableSpec("t", "", (Column("n", "date", ""),), ("n",), "")
    table = read_table(grid, spec, found := Problems())
    said = {"error": table.faults, "untrue": found.falsehoods, "warning": found.warnings}
    return "".join(f"{how}: {message}" for how in said for message in said[how])


@pytest.mark.parametrize(
    ("dates", "said"),
    [
        ("01/04/2022 01/07/2023", "untrue: t.csv, column n: it has 01/04/2022 and 01/07/2023"),
        ("1-4-22 1-4-23 1-1-24 5-10-24", "untrue"),
        ("01/04/2022 01/04/2023 2024-07-15", "untrue"),
        ("01/01/2022 01/07/2023", "warning"),
        ("01/07/2023", "warning"),
        ("01/04/2022 15/07/2023", 'error: t.csv, row 3, column n: "15/07/2023" is not a date with'),
        ("1/1/2022 7/1/2023", ""),
        ("01/01/2022 01/01/2023", ""),
        ("1/1/2022 7/1/2023 1/2/2024", ""),
        ("1/4/2022 1/7/2023 1/15/2024", ""),
        ("3/4/2022 1/7/2023 9/9/2023", ""),
        ("1/5/2024", ""),
        ("2022-01-04 2023-01-07", ""),
    ],
)
def test_dates_that_may_have_the_day_first(dates, said):
    found = said_of_dates(csv_grid("t.csv", "\n".join(["n", *dates.split()]).encode(), {"n"}))
    assert found.startswith(said) if said else not found


def test_dates_that_excel_may_have_swapped():
    data = xlsx(date(2022, 1, 4), "m/d/yy", ["b", date(2023, 1, 7)])
    assert "Excel swaps" in said_of_dates(open_workbook("t.xlsx", data).grid("S"))
