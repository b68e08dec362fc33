"""No formula that the filing reads may give another value once its workbook is rolled.

Each workbook here is made up. IronCalc gives its results, before the roll and after it.
"""

import re
import tomllib
import zipfile

import ironcalc
import openpyxl
import pytest
import xlsxwriter

import reportgen
from helpers import INDICATION, read_rows

ROWS = range(2, 13)  # of 2012 to 2022
# {r} is the formula's own row.
CHANGING = [
    "ROW()",
    "ROW(A{r})-ROW($A$1)",
    "ROWS(A$1:A{r})",
    "COUNT(A$1:A{r})",
    "COUNT(A:A)",
    "INDEX(A:A,3)",
    "INDEX(other!A:A,ROW())",
    "OFFSET(A$1,2,0)",
    'INDIRECT("A3")',
    "COUNT(INDEX(A$1:A$1,1):A$3)",
    "ROUND(other!$A$1:$A$20,0)",
    "E{r}",
    "other!$B$1",
]
STEADY = ["A{r}+1", "COLUMN()", "VLOOKUP(3,other!$A$1:$A$20,1,0)", "SUM(other!A:A)"]


@pytest.fixture
def last(example):
    return example(INDICATION)


def calculated(file, columns="ABCD"):
    model = ironcalc.load_from_xlsx(str(file), "en", "UTC")
    model.evaluate()
    return {
        f"{column}{row}": model.get_formatted_cell_value(0, row, ord(column) - 64)
        for row in range(2, 14)
        for column in columns
    }


def write_book(folder, formula, newest_first=False, dress=None):
    """The table `experience`, where `formula` gives a cell's formula by column, row and value."""
    table = read_rows(folder / "experience.csv")[:: -1 if newest_first else 1]
    (folder / "experience.csv").unlink()
    file, results = folder / "data.xlsx", {}
    for _ in range(2):
        with xlsxwriter.Workbook(file) as book:
            sheet, other = book.add_worksheet("experience"), book.add_worksheet("other")
            sheet.write_row("A1", [*table[0], "helper"])
            other.write_column("A1", range(1, 21))
            other.write("B1", "=ROW(experience!A4)", None, 4)
            book.define_name("own_row", "=ROW()")
            if dress:
                dress(sheet, list(table[0]))
            for row, cells in zip(ROWS, table, strict=True):
                sheet.write(f"E{row}", "=ROW()", None, row)
                for column, value in zip("ABCD", map(float, cells.values()), strict=True):
                    if text := formula(column, row, value):
                        result = float(results.get(f"{column}{row}", 0))
                        sheet.write_formula(f"{column}{row}", text, None, result)
                    else:
                        sheet.write(f"{column}{row}", value)
        results = calculated(file)
    return results


def parts(file):
    with zipfile.ZipFile(file) as archive:
        return {part: archive.read(part).decode() for part in archive.namelist()}


def repack(file, contents):
    with zipfile.ZipFile(file, "w") as archive:
        for part, text in contents.items():
            archive.writestr(part, text)


def roll(folder):
    new = reportgen.roll(folder, folder.parent / "next")
    return new, tomllib.loads((new / "filing.toml").read_text("utf-8"))["review"]


def by_year(cells):
    return {cells[f"A{row}"]: [cells[f"{at}{row}"] for at in "BCD"] for row in ROWS}


def assert_years_are_kept(old, new):
    expected = by_year(old) | {"2023": ["", "", ""]}
    del expected["2012"]
    assert by_year(calculated(new / "data.xlsx")) == expected


@pytest.mark.parametrize("newest_first", [False, True])
def test_no_result_that_is_read_changes(last, newest_first):
    def formula(column, row, value):
        if column == "A":
            return "=2024-ROW()" if newest_first else "=ROW()+2010"
        # Each stands in two rows or more, so in one that is kept.
        text = CHANGING[(row * 3 + ord(column)) % len(CHANGING)].format(r=row)
        return f"={value}+({text})/100000"

    old = write_book(last, formula, newest_first)
    new, review = roll(last)
    assert_years_are_kept(old, new)
    assert "last year's result" in review["data.xlsx, sheet experience, formulas"]


@pytest.mark.parametrize("newest_first", [False, True])
def test_a_formula_that_still_gives_its_result_is_kept(last, newest_first):
    def formula(column, row, value):
        if column == "A":
            return row > 2 and f"=A{row - 1}{'-' if newest_first else '+'}1"
        return f"={value}+({STEADY[row % len(STEADY)].format(r=row)})/100000"

    old = write_book(last, formula, newest_first)
    new, _ = roll(last)
    assert_years_are_kept(old, new)
    sheet = openpyxl.load_workbook(new / "data.xlsx")["experience"]
    assert {cell.data_type for row in sheet["A4:D11"] for cell in row} == {"f"}


def test_a_formula_of_the_clock_or_of_a_name_that_depends_on_its_row(last):
    write_book(last, lambda column, row, value: row == 5 and column in "BCD" and f"={value}+0")
    contents = parts(last / "data.xlsx")
    sheet = contents["xl/worksheets/sheet1.xml"].replace("+0<", "+0*TODAY()<", 1)
    sheet = sheet.replace("+0<", "+0*own_row<", 1)
    contents["xl/worksheets/sheet1.xml"] = sheet.replace("+0<", "+0*beside<", 1)
    contents["xl/workbook.xml"] = contents["xl/workbook.xml"].replace(
        "<definedNames>", '<definedNames><definedName name="beside">experience!$A2</definedName>'
    )
    repack(last / "data.xlsx", contents)
    new, review = roll(last)
    assert "In B4, C4 and D4," in review["data.xlsx, sheet experience, formulas"]
    assert ">experience!$A2<" in parts(new / "data.xlsx")["xl/workbook.xml"]


@pytest.mark.parametrize("newest_first", [False, True])
def test_calculated_columns_reach_the_new_year(last, newest_first):
    def dress(sheet, titles):
        typed = {"both": "=B2+C2", "twice": "=Table1[[#This Row],[both]]*2", "one": "=other!$A$1"}
        typed["step"] = "=A2-N(A3)" if newest_first else "=A2-N(A1)"
        columns = [{"header": title} for title in (*titles, "helper")]
        columns[0]["formula"] = "=2024-ROW()" if newest_first else "=ROW()+2010"
        columns += [{"header": title, "formula": text} for title, text in typed.items()]
        sheet.add_table("A1:I12", {"columns": columns})
        for row in ROWS:
            sheet.write(f"F{row}", f"=B{row}+C{row}")
            sheet.write(f"I{row}", f"=A{row}-N(A{row + (1 if newest_first else -1)})")

    write_book(last, lambda *_: "", newest_first, dress)
    new, _ = roll(last)
    cells, row = calculated(new / "data.xlsx", "AEFGHI"), 2 if newest_first else 12
    assert [cells[f"{at}{row}"] for at in "AEFGHI"] == ["2023", str(row), "0", "0", "1", "1"]
    table = parts(new / "data.xlsx")["xl/tables/table1.xml"]
    assert re.findall("<calculatedColumnFormula>(.*?)<", table) == [
        "B2+C2",
        "Table1[[#This Row],[both]]*2",
        "other!$A$1",
        "A2-N(A3)" if newest_first else "A2-N(A1)",
    ]


def link(file, target, sheet, copy):
    """Give a workbook its link [1], as Excel stores one."""
    space = "http://schemas.openxmlformats.org"
    kind, contents = f"{space}/officeDocument/2006/relationships", parts(file)
    rows = (f'<row r="{at[1:]}"><cell r="{at}"><v>{v}</v></cell></row>' for at, v in copy.items())
    contents["xl/link.xml"] = (
        f'<externalLink xmlns="{space}/spreadsheetml/2006/main" xmlns:r="{kind}">'
        f'<externalBook r:id="b"><sheetNames><sheetName val="{sheet}"/></sheetNames><sheetDataSet>'
        f'<sheetData sheetId="0">{"".join(rows)}</sheetData></sheetDataSet></externalBook>'
        "</externalLink>"
    )
    contents["xl/_rels/link.xml.rels"] = (
        f'<Relationships xmlns="{space}/package/2006/relationships"><Relationship Id="b" '
        f'Type="{kind}/externalLinkPath" Target="{target}" TargetMode="External"/></Relationships>'
    )
    listed = '<externalReferences><externalReference r:id="l"/></externalReferences>'
    relation = f'<Relationship Id="l" Type="{kind}/externalLink" Target="link.xml"/>'
    for part, old, new in (
        ("xl/workbook.xml", "</sheets>", f"</sheets>{listed}"),
        ("xl/_rels/workbook.xml.rels", "</Relationships>", f"{relation}</Relationships>"),
    ):
        contents[part] = contents[part].replace(old, new)
    repack(file, contents)


def column_of(file, sheet, cells):
    typed, stored = (openpyxl.load_workbook(file, data_only=only)[sheet] for only in (False, True))
    return [(typed[cell].value, stored[cell].value) for cell in cells.split()]


def test_links_between_workbooks_follow_their_rows(last):
    write_book(last, lambda *_: "")
    with xlsxwriter.Workbook(last / "My notes.xlsx") as book:
        sheet = book.add_worksheet("Notes")
        sheet.write("A1", "=[1]experience!A5", None, 2015)
        sheet.write("A2", "=[1]experience!A2", None, 2012)
        sheet.write("A3", "=MAX([1]experience!A2:A12)", None, 2022)
        book.add_worksheet("More").write("A1", "Made up")
    link(last / "My notes.xlsx", "Data.xlsx", "experience", {"A2": 2012, "A5": 2015})
    # And back again, into cells that the filing reads.
    contents = parts(last / "data.xlsx")
    for cell, formula in (("A5", "[1]Notes!A2+3"), ("A12", "[1]Notes!A3")):
        contents["xl/worksheets/sheet1.xml"] = contents["xl/worksheets/sheet1.xml"].replace(
            f'<c r="{cell}">', f'<c r="{cell}"><f>{formula}</f>'
        )
    repack(last / "data.xlsx", contents)
    link(last / "data.xlsx", "My%20notes.xlsx", "Notes", {"A2": 2012, "A3": 2022})
    new, review = roll(last)
    assert column_of(new / "My notes.xlsx", "Notes", "A1 A2 A3") == [
        ("=[1]experience!A4", 2015),
        (2012, 2012),
        ("=MAX([1]experience!A2:A12)", None),
    ]
    assert re.findall("<row.*</row>", parts(new / "My notes.xlsx")["xl/link.xml"]) == [
        '<row r="4"><cell r="A4"><v>2015</v></cell></row>'
    ]
    assert column_of(new / "data.xlsx", "experience", "A4 A11") == [
        ("=[1]Notes!A2+3", 2015),
        (2022, 2022),
    ]
    assert "In A2," in review["My notes.xlsx, sheet Notes, formulas"]


@pytest.mark.parametrize("target", ["cpi.csv", "file:///C:/Filings/data.xlsx"])
def test_a_link_that_cannot_be_followed_is_flagged(last, target):
    write_book(last, lambda *cell: cell[:2] == ("A", 5) and "=2015")
    contents = parts(last / "data.xlsx")
    sheet = contents["xl/worksheets/sheet1.xml"].replace("<f>2015", "<f>[1]cpi!A2")
    repack(last / "data.xlsx", contents | {"xl/worksheets/sheet1.xml": sheet})
    link(last / "data.xlsx", target, "cpi", {"A2": 2015})
    new, review = roll(last)
    assert column_of(new / "data.xlsx", "experience", "A4") == [(2015, 2015)]
    assert "Check where it leads" in review[f"data.xlsx, link to {target}"]


def test_a_sheet_that_a_source_reads_keeps_its_results(last):
    write_book(last, lambda *_: "")
    months = read_rows(last / "cpi.csv")
    (last / "cpi.csv").unlink()
    with xlsxwriter.Workbook(last / "prices.xlsx") as book:
        sheet = book.add_worksheet("cpi")
        for row, cells in enumerate([list(months[0]), *(month.values() for month in months)]):
            sheet.write_row(row, 0, cells)
        year = int(months[0]["year"])
        sheet.write("A2", f"=MIN([1]experience!A:A)+{year - 2012}", None, year)
    link(last / "prices.xlsx", "data.xlsx", "experience", {"A2": 2012})
    with (last / "filing.toml").open("a") as settings:
        settings.write('\n[filing.sources.cpi]\nfile = "prices.xlsx"\n')
    new, _ = roll(last)
    assert column_of(new / "prices.xlsx", "cpi", "A2") == [(year, year)]
