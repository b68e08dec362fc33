"""Rows whose plain cells share a box, beside the same rows with a box for each cell."""

import io

import pdfplumber
import pytest

from helpers import small_filing
from reportgen.commands.opening import open_filing
from reportgen.render.figure_writer import FigureWriter
from reportgen.render.html.compose import Composer
from reportgen.render.tables.table import PrintedTable, Styled
from reportgen.render.typesetting import layout
from reportgen.render.typesetting.batch import Batch
from reportgen.render.typesetting.chapters import compose_chapters
from reportgen.resources import TEMPLATES


def table(join, **writing):
    numbers = [Styled(text, style="number") for text in ("1,234,567", "-0.25", "12.5%")]
    made = PrintedTable(FigureWriter(**writing), str, join)
    made.head("", Styled("Over Three Columns", 3), "")
    made.head("Name", "Amount", "A Head So Long That It Must Wrap " * 2, "Share", "Word")
    made.head("", "(1)", "(2)", "(3)", "", style="numbers")
    made.row("Plain", numbers, "Yes")
    made.row("A label so long that it wraps " * 6, numbers, "No")
    made.row("Two  spaces", None, numbers[1:], " Led")
    made.row("Ψάρια", numbers[0], Styled("Assumed", style="assumed"), numbers[2])
    made.row("Slanted", numbers, style="remark")
    made.row("Bold, though not said first", numbers, style="apart total")
    made.section("A Section")
    made.row(Styled("Total of two columns", 2), numbers[1:], style="total")
    return made._html(672, 1, 12, True, False)


def set_as(html):
    css = (TEMPLATES / "style.css").read_text("utf-8")
    typeset = layout.typeset(Batch(html, css), {})
    with pdfplumber.open(io.BytesIO(typeset.pdf)) as pdf:
        letters = [letter for letter in pdf.pages[0].chars if letter["text"].strip()]
    return typeset.typeset_pages[0], letters


def test_every_letter_stands_where_it_does_with_a_box_for_each_cell():
    joined, apart = table(join=True), table(join=False)
    assert joined.count("<td") <= apart.count("<td") - 8
    (page, ours), (model, theirs) = set_as(joined), set_as(apart)
    assert (page.words, page.faults) == (model.words, [])
    for key in ("text", "fontname", "non_stroking_color", "top"):
        assert [letter[key] for letter in ours] == [letter[key] for letter in theirs]
    assert [c["x0"] for c in ours] == pytest.approx([c["x0"] for c in theirs], abs=0.2)


@pytest.mark.parametrize("naming", ["tagged", "marks_cells"])
def test_a_workbook_and_a_tagged_pdf_have_a_box_for_each_cell(naming):
    assert table(join=True, **{naming: True}) == table(join=False, **{naming: True})


@pytest.mark.parametrize(
    ("css", "joined"),
    [("h1 { color: red }", True), (".left { color: red }", False), ("td { padding: 0 }", False)],
)
def test_cells_stay_apart_under_a_style_that_could_tell(tmp_path, css, joined):
    filing = open_filing(small_filing(tmp_path, files={"templates/extra.css": css}))
    chapters = compose_chapters(Composer(filing, FigureWriter()))
    html = "".join(sheet.html for chapter in chapters for sheet in chapter.sheets)
    assert ('class="number" colspan' in html) == joined
