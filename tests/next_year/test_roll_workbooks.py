"""Expected formulas and ranges are what Excel gives when the rows are deleted and added by hand."""

import shutil
import tomllib
import zipfile

import openpyxl
import pytest
import xlsxwriter

from helpers import INDICATION, INPUTS, problems, read_rows, run

YEARS = read_rows(INPUTS / INDICATION / "experience.csv")  # 2012 to 2022, in rows 3 to 13 below


def dressed(file, newest_first=False):
    book = xlsxwriter.Workbook(file)
    sheet, other = book.add_worksheet("experience"), book.add_worksheet("My notes")
    sheet.merge_range("A1:E1", "Experience")
    titles = [*YEARS[0], "both"]
    sheet.add_table("A2:E14", {"columns": [{"header": t} for t in titles], "total_row": True})
    ratio = book.add_format({"num_format": "0.0000"})
    for number, row in enumerate(YEARS[::-1] if newest_first else YEARS, 3):
        year, indemnity, medical, frequency = map(float, row.values())
        sheet.write_row(f"A{number}", [year, indemnity, medical, frequency])
        sheet.write(f"B{number}", indemnity, ratio)
        sheet.write_formula(f"E{number}", f"=B{number}+C{number}", None, indemnity + medical)
        if year == 2020:
            sheet.write_formula(f"D{number}", "='My notes'!B1*2", None, 10.96)
            sheet.write_comment(f"A{number}", "Pandemic")
    sheet.write("A14", "Total")
    sheet.write("A16", "Source: the call")
    sheet.write_comment("A3", "Oldest")
    sheet.conditional_format("D3:D13", {"type": "data_bar"})
    sheet.data_validation("B3:C13", {"validate": "decimal", "criteria": ">", "value": 0})
    sheet.insert_textbox("G2", "Checked by the actuary")
    chart = book.add_chart({"type": "line"})
    chart.add_series({"categories": "=experience!$A$3:$A$13", "values": "=experience!$B$3:$B$13"})
    sheet.insert_chart("A18", chart)
    book.define_name("frequency", "=experience!$D$3:$D$13")
    other.write("B1", 5.48)
    other.write_formula("B2", "=B1*10", None, 54.8)
    other.write_formula("B3", "=experience!B5", None, 0.7005)
    other.write_formula("B4", "=experience!B3", None, 0.7818)
    other.write_formula("B5", "=MAX(experience!C3:C13)+MIN(frequency)", None, 9.9288)
    other.write_formula("B6", '="B5 is "&B3', None, "B5 is 0.7005")
    other.insert_textbox("D2", "A second box")
    book.close()


def with_workbook(folder, **options):
    shutil.copytree(INPUTS / INDICATION, folder)
    (folder / "experience.csv").unlink()
    dressed(folder / "data.xlsx", **options)
    return folder


def parts(folder):
    with zipfile.ZipFile(folder / "data.xlsx") as archive:
        return {part: archive.read(part) for part in archive.namelist()}


class Rolled:
    def __init__(self, last):
        self.last, self.folder = last, last.parent / "next"
        self.said = run("roll", last, self.folder).err
        self.review = tomllib.loads((self.folder / "filing.toml").read_text("utf-8"))["review"]
        self.typed, self.stored = (
            openpyxl.load_workbook(self.folder / "data.xlsx", data_only=results)
            for results in (False, True)
        )

    def cell(self, sheet, address):
        return self.typed[sheet][address].value, self.stored[sheet][address].value


@pytest.fixture(scope="module")
def rolled(tmp_path_factory):
    return Rolled(with_workbook(tmp_path_factory.mktemp("roll") / "last"))


def test_formulas_follow_their_cells_and_keep_their_results(rolled):
    assert rolled.cell("My notes", "B2") == ("=B1*10", 54.8)
    assert rolled.cell("My notes", "B3") == ("=experience!B4", 0.7005)
    assert rolled.cell("My notes", "B6") == ('="B5 is "&B3', "B5 is 0.7005")
    assert rolled.cell("experience", "D10") == ("='My notes'!B1*2", 10.96)
    assert rolled.cell("experience", "E3") == ("=B3+C3", pytest.approx(0.8335 + 0.6988))


def test_a_result_that_is_no_longer_true_is_not_kept(rolled):
    assert rolled.cell("My notes", "B5") == ("=MAX(experience!C3:C13)+MIN(frequency)", None)


def test_the_new_year_is_blank_in_the_table_and_dressed_like_the_last(rolled):
    sheet = rolled.typed["experience"]
    assert [cell.value for cell in sheet[13]] == [2023, None, None, None, "=B13+C13"]
    assert sheet["B13"].number_format == "0.0000"
    (table,) = sheet.tables.values()
    assert (table.ref, table.autoFilter.ref, table.totalsRowCount) == ("A2:E13", "A2:E13", None)
    assert str(sheet.data_validations.dataValidation[0].sqref) == "B3:C13"
    assert (sheet["A10"].comment.text, sheet["A15"].value) == ("Pandemic", "Source: the call")
    assert all("blank" in problem for problem in problems(rolled.folder).splitlines())


def test_text_boxes_charts_and_styles_survive(rolled):
    old, new = parts(rolled.last), parts(rolled.folder)
    assert set(old) == set(new)
    for part in ("xl/styles.xml", "xl/drawings/drawing2.xml", "xl/charts/chart1.xml"):
        assert new[part] == old[part]
    assert b"Checked by the actuary" in new["xl/drawings/drawing1.xml"]


def test_what_is_not_kept_is_said_and_flagged(rolled):
    assert rolled.cell("My notes", "B4") == (0.7818, 0.7818)
    for place, words in (
        ("data.xlsx, sheet My notes, formulas", "In B4, last year's result"),
        ("data.xlsx, sheet experience, dropped rows", "total in row 14; the comment on A3"),
    ):
        assert words in rolled.review[place]
        assert words in " ".join(rolled.said.split())


def test_the_new_year_goes_on_top_where_the_latest_is(tmp_path):
    rolled = Rolled(with_workbook(tmp_path / "last", newest_first=True))
    sheet = rolled.typed["experience"]
    assert [sheet[f"A{row}"].value for row in range(3, 14)] == list(range(2023, 2012, -1))
    assert [table.ref for table in sheet.tables.values()] == ["A2:E13"]
    assert (sheet["E3"].value, sheet["E4"].value) == ("=B3+C3", "=B4+C4")
    assert rolled.cell("My notes", "B3")[0] == "=experience!B6"


def test_a_table_that_grows_takes_its_ranges_with_it(example):
    folder = example(INDICATION)
    months = read_rows(folder / "cpi.csv")
    (folder / "cpi.csv").unlink()
    with xlsxwriter.Workbook(folder / "data.xlsx") as book:
        sheet, end = book.add_worksheet("cpi"), len(months) + 1
        columns = [{"header": title} for title in months[0]]
        data = [[float(cell) if cell else None for cell in row.values()] for row in months]
        sheet.add_table(f"A1:M{end}", {"columns": columns, "data": data})
        chart = book.add_chart({"type": "line"})
        chart.add_series({"values": f"=cpi!$B$2:$B${end}"})
        sheet.insert_chart("O1", chart)
        book.define_name("january", f"=cpi!$B$2:$B${end}")
    rolled = Rolled(folder)
    assert [table.ref for table in rolled.typed["cpi"].tables.values()] == [f"A1:M{end + 1}"]
    assert rolled.typed.defined_names["january"].attr_text == f"cpi!$B$2:$B${end + 1}"
    assert f"cpi!$B$2:$B${end + 1}".encode() in parts(rolled.folder)["xl/charts/chart1.xml"]


def test_parts_may_have_any_names(tmp_path):
    def renamed(text):
        for old, new in (("xl/", "book/"), ("workbook.xml", "main.xml"), ("charts/chart", "a/b")):
            text = text.replace(old, new)
        return text

    last = with_workbook(tmp_path / "last", newest_first=True)
    old = parts(last)
    old["xl/charts/chart1.xml"] = old["xl/charts/chart1.xml"].replace(b"$B$13", b"$B$5")
    with zipfile.ZipFile(last / "data.xlsx", "w") as archive:
        for part, data in old.items():
            archive.writestr(renamed(part).replace("sheet1", "Sheet1"), renamed(data.decode()))
    run("roll", last, tmp_path / "next")
    assert b"experience!$B$4:$B$6" in parts(tmp_path / "next")["book/a/b1.xml"]
    assert "sheet experience, row 3, columns" in problems(tmp_path / "next")


def as_xls(example, tmp_path, write):
    folder = example(INDICATION)
    (folder / "experience.csv").unlink()
    (folder / "experience.xls").write_bytes(write([YEARS[0], *(row.values() for row in YEARS)]))
    run("roll", folder, tmp_path / "next")
    return tmp_path / "next"


def test_text_named_xls_stays_as_it_was_saved(example, tmp_path):
    def text(rows):
        return "".join("\t".join(row) + "\r\n" for row in rows).encode("utf-16")

    expected = [YEARS[0], *(row.values() for row in YEARS[1:]), ["2023", "", "", ""]]
    assert (as_xls(example, tmp_path, text) / "experience.xls").read_bytes() == text(expected)


@pytest.mark.parametrize(
    ("mark", "expected"), [(".", "2013,0.8335,0.6988,17.07"), (",", "2013;0,8335;0,6988;17,07")]
)
def test_a_web_page_named_xls_becomes_a_csv_file(example, tmp_path, mark, expected):
    def page(rows):
        body = "".join(f"<tr><td>{'</td><td>'.join(row)}</td></tr>" for row in rows)
        return f"<html><table>{body}</table></html>".replace(".", mark).encode()

    folder = as_xls(example, tmp_path, page)
    assert (folder / "experience.csv").read_text().splitlines()[1] == expected
    assert all("blank" in problem for problem in problems(folder).splitlines())
