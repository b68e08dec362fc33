import struct
import tomllib
from zipfile import ZipFile

import openpyxl
import pytest

import reportgen
from helpers import INDICATION, problems, read_rows, run
from reading.workbooks.writing_xlsb import xlsb


@pytest.mark.parametrize("encoding", ["utf-16", "utf-8-sig", "utf-8", "cp1252"])
def test_a_text_file_keeps_its_encoding_and_tabs(example, tmp_path, encoding):
    folder = example(INDICATION)
    lines = ["Expérience", *(folder / "experience.csv").read_text().replace(",", "\t").splitlines()]
    (folder / "experience.csv").unlink()
    (folder / "experience.txt").write_bytes("\r\n".join([*lines, ""]).encode(encoding))
    wanted = "\r\n".join([*lines[:2], *lines[3:], "2023\t\t\t", ""])
    rolled = reportgen.roll(folder, tmp_path / "next")
    assert (rolled / "experience.txt").read_bytes() == wanted.encode(encoding)


def taken(file):
    """A CSV file's rows, with the file removed."""
    rows = read_rows(file)
    file.unlink()
    return [list(rows[0]), *(list(row.values()) for row in rows)]


def review(folder):
    return tomllib.loads((folder / "filing.toml").read_text("utf-8"))["review"]


def as_xlsb(name, rows, merged=()):
    texts = sorted({cell for row in rows for cell in row})
    cells = [[(7, 0, struct.pack("<I", texts.index(cell))) for cell in row] for row in rows]
    return xlsb(name, dict(enumerate(cells)), texts, ["General"], merged)


def test_a_workbook_that_cannot_be_edited_gives_way_to_csv(example, tmp_path):
    folder, new = example(INDICATION), tmp_path / "next"
    _, *years = taken(folder / "experience.csv")
    years[0].append("audited")
    top = [["policy", "indemnity", "medical", "claim_frequency"], ["year", *["loss ratio"] * 2]]
    (folder / "data.xlsb").write_bytes(as_xlsb("Experience", top + years, [(2, 3, 4, 4)]))
    assert "data.xlsb: This kind of workbook cannot be edited" in run("roll", folder, new).err
    assert not (new / "data.xlsb").exists()
    lines = (new / "experience.csv").read_text().splitlines()
    assert (lines[2], lines[-1]) == ("2013,0.8335,0.6988,17.07,audited", "2023,,,,")
    assert {"data.xlsb", "experience.csv"} <= set(review(new))
    assert all("blank" in problem for problem in problems(new).splitlines())


def test_a_copy_that_was_not_read_is_flagged(example, tmp_path):
    folder = example(INDICATION)
    (folder / "experience.txt").write_bytes((folder / "experience.csv").read_bytes())
    (folder / "expected.txt").write_bytes((folder / "expected.csv").read_bytes())
    new = reportgen.roll(folder, tmp_path / "next")
    assert "it is not rolled" in review(new)["experience.txt"]
    assert not list(new.glob("expected.*"))


def test_strict_open_xml_is_edited_as_it_is(example, tmp_path):
    folder, book = example(INDICATION), openpyxl.Workbook()
    for row in taken(folder / "experience.csv"):
        book.active.append(row)
    book.save(plain := tmp_path / "plain.xlsx")
    strict = b"purl.oclc.org/ooxml/spreadsheetml/main"
    with ZipFile(plain) as old, ZipFile(folder / "experience.xlsx", "w") as new:
        for part in old.namelist():
            usual = b"schemas.openxmlformats.org/spreadsheetml/2006/main"
            new.writestr(part, old.read(part).replace(usual, strict))
    rolled = reportgen.roll(folder, tmp_path / "next")
    with ZipFile(rolled / "experience.xlsx") as archive:
        assert strict in archive.read("xl/worksheets/sheet1.xml")
    assert "experience.xlsx, sheet Sheet, row 12, columns indemnity" in problems(rolled)


def test_a_merged_class_outlives_its_first_year(example, tmp_path):
    folder, book = example("example-2026"), openpyxl.Workbook()
    header, *rows = taken(folder / "payroll.csv")
    for row in (header, *sorted(rows)):
        book.active.append(row)
    book.active.merge_cells("A2:A6")
    book.save(folder / "payroll.xlsx")
    rolled = reportgen.roll(folder, tmp_path / "next")
    sheet = openpyxl.load_workbook(rolled / "payroll.xlsx").active
    assert str(sheet.merged_cells) == "A2:A5"
    assert (sheet["A2"].value, sheet["B2"].value) == ("0005", "2020")
    first_new = next(row for row in sheet.values if row[1] == 2024)
    assert first_new == ("0005", 2024, None)
