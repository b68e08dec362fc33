"""Sheets written over a shared layout, beside the same sheets as WeasyPrint alone sets them."""

import io
from dataclasses import replace

import pdfplumber
import pikepdf
import pytest
from fontTools.ttLib import TTFont

from benchmarks.statewide import make_statewide
from helpers import edit, small_filing
from reportgen.commands.opening import open_filing
from reportgen.render.figure_writer import PAGE_TOKEN, FigureWriter
from reportgen.render.html.compose import Composer
from reportgen.render.pdf import pdfa
from reportgen.render.typesetting import layout, line_writer, repeated
from reportgen.render.typesetting.chapters import compose_chapters, without_marks
from reportgen.render.typesetting.pagination import make_batch
from reportgen.resources import FONTS

CLASSES = 9
NAMES = (
    "Tanning & <Dyeing> of Furs – Café Façades",
    "A Name So Long That It Wraps " * 5,
    "Ψάρια and  Two Spaces",
)


@pytest.fixture(scope="module")
def filing(tmp_path_factory):
    folder = make_statewide(tmp_path_factory.mktemp("repeated") / "filing", CLASSES, 2_000)
    for name in NAMES:
        edit(folder / "classes.csv", "Made-Up Trade", name)
    return open_filing(folder)


def batch_of(filing, template, old=None, **page):
    composer = Composer(filing, FigureWriter(old=old))
    sheets = [
        sheet
        for chapter in compose_chapters(composer)
        for sheet in chapter.sheets
        if sheet.page and sheet.page.template.endswith(template)
    ]
    page = {"count": 98, "prefix": "9.", "roman": False, **page}
    if old:
        page |= {"count": None, "folio": [f"9.{at}–12" for at in range(len(sheets))]}
    return make_batch(composer, sheets, str, head="Exhibit 9", cover=False, **page)


def both_ways(batch, monkeypatch):
    """The two results, and the number of pages that were written over a form."""
    written, paint = [], repeated._FormFiller._paint
    monkeypatch.setattr(repeated._FormFiller, "_paint", lambda *own: written.append(paint(*own)))
    quick, ordinary = (layout.typeset(one, {}) for one in (batch, replace(batch, stock=False)))
    return quick, ordinary, len(written)


def pages_of(typeset):
    with pikepdf.open(io.BytesIO(typeset.pdf)) as pdf:
        return [page.Contents.read_bytes() for page in pdf.pages]


def drawn(typeset, at):
    """A page's letters, and its rules and bars, each with its colour and then its place."""
    with pdfplumber.open(io.BytesIO(typeset.pdf)) as pdf:
        page = pdf.pages[at]
        found = [(c["text"] + c["fontname"], c["non_stroking_color"], c) for c in page.chars]
        found = [letter for letter in found if letter[2]["text"].strip()]
        found += [(f"{r['linewidth']:.3f}", r["stroking_color"], r) for r in page.lines]
        bars = {(r["top"], r["x0"]): r for r in page.rects if r["width"] < 3}.values()
        found += [("bar", r["non_stroking_color"], r) for r in bars]
        return sorted(
            (what, colour, round(own["top"], 2), round(own["bottom"], 2), own["x0"], own["x1"])
            for what, colour, own in found
        )


def test_every_class_sheet_is_the_same_both_ways(filing, monkeypatch):
    batch = batch_of(filing, "class_sheet.html")
    quick, ordinary, written = both_ways(batch, monkeypatch)
    assert written == CLASSES - 1  # the name that wraps is left to WeasyPrint
    assert pages_of(quick) == pages_of(ordinary)
    assert quick.typeset_pages == ordinary.typeset_pages  # with both hashes of each page
    assert drawn(quick, -1) == drawn(ordinary, -1)  # so its fonts have the glyphs and their text
    assert not quick.complaints
    for typeset in (quick, ordinary):
        with pikepdf.open(io.BytesIO(typeset.pdf)) as pdf:
            assert pdfa.save(pdf, "Title", "Author", validate=True)[1] is None
    # A worker that already has the forms writes the same bytes.
    assert layout.typeset(batch, {}).pdf == quick.pdf


def test_class_sheets_in_a_filing_s_own_colours_are_the_same_both_ways(filing, monkeypatch):
    css = b"""h1, .total { color: #080 } @page { color: #00f } .subtitle { color: #f008 }
        .key { background: #fe0 } div.total { border-top-color: red }"""
    monkeypatch.setitem(filing.inputs.folder.files, "templates/extra.css", css)
    batch = batch_of(filing, "class_sheet.html")
    last = batch.html[batch.html.rindex("<section") :]
    batch = replace(batch, html=batch.html.partition("<section")[0] + last)
    quick, ordinary, written = both_ways(batch, monkeypatch)
    assert written == 1
    assert pages_of(quick) == pages_of(ordinary)
    assert (letters := drawn(quick, 0)) == drawn(ordinary, 0)
    assert {(0, 0.533333, 0), (0, 0, 1)} <= {colour for _, colour, *_ in letters}
    # A redline's marks may have other colours too, which only WeasyPrint knows.
    assert not batch_of(filing, "class_sheet.html", {"none": (0, "0")}).may_repeat


def test_a_long_table_is_the_same_both_ways(filing, monkeypatch):
    batch = batch_of(filing, "final_table.html", running_over=True)
    start, end = batch.html.index("<section"), batch.html.index("</section>")
    sheet = batch.html[start:end].replace("\x01", "").replace("\x02", "")
    longer = sheet + sheet[sheet.index("<h1") :] * 3
    batch = replace(batch, html=f"{batch.html[:start]}{longer}</section>")
    quick, ordinary, written = both_ways(batch, monkeypatch)
    assert written == len(quick.typeset_pages) > 1
    assert quick.typeset_pages == ordinary.typeset_pages


@pytest.mark.parametrize("every", [1, 7], ids=["old over new", "old beside new"])
def test_a_redline_has_the_same_marks_in_the_same_places(filing, monkeypatch, every):
    old = {
        id: (figure.value, figure.text if at % every else f"1,{figure.text}")
        for at, (id, figure) in enumerate(filing.figures.items())
    }
    batch = batch_of(filing, "class_sheet.html", old)
    last = batch.html[batch.html.rindex("<section") :]
    batch = replace(batch, html=batch.html.partition("<section")[0] + last)
    quick, ordinary, written = both_ways(batch, monkeypatch)
    assert written == len(ordinary.typeset_pages)
    assert [p.words for p in quick.typeset_pages] == [p.words for p in ordinary.typeset_pages]
    ours, theirs = drawn(quick, 0), drawn(ordinary, 0)
    assert [mark[:4] for mark in ours] == [mark[:4] for mark in theirs]
    assert [x for mark in ours for x in mark[4:]] == pytest.approx(
        [x for mark in theirs for x in mark[4:]], abs=0.01
    )
    assert sum(mark[0] == "bar" for mark in ours) > 3


def test_a_line_that_does_not_fit_is_still_a_fault(filing):
    batch = batch_of(filing, "class_sheet.html")
    first = batch.html.partition("</section>")[0].replace("Disease", "Disease of the Lungs")
    (page,) = layout.typeset(replace(batch, html=f"{first}</section>"), {}).typeset_pages
    assert "would not line up" in page.faults[0]


@pytest.mark.parametrize("own", ["extra.css", "class_rates/class_sheet.html", "logo.svg"])
def test_a_filing_with_its_own_style_or_template_is_left_to_weasyprint(tmp_path, own):
    filing = open_filing(small_filing(tmp_path, files={f"templates/{own}": "h1 { margin: 0 }"}))
    batch = make_batch(Composer(filing, FigureWriter()), [], str, cover=True)
    assert batch.stock == (own == "logo.svg")


def test_every_face_has_the_letters_of_the_pen():
    for file in FONTS.glob("*.ttf"):
        with TTFont(file, lazy=True) as font:
            lacking = {
                letter for letter in line_writer.LETTERS if ord(letter) not in font.getBestCmap()
            }
        assert not "".join(lacking).strip(), file.name


def test_a_redline_without_its_marks_is_the_filing(filing):
    def shown(composer, chapters):
        targets = list(composer.writer.targets)
        return [
            (PAGE_TOKEN.sub(lambda token: str(targets[int(token[1])]), sheet.html), sheet.placed)
            for chapter in chapters
            for sheet in chapter.sheets
        ]

    old = {
        id: (figure.value, figure.text if at % 300 else "1")
        for at, (id, figure) in enumerate(filing.figures.items(), 1)
    }
    marked, plain = Composer(filing, FigureWriter(old=old)), Composer(filing, FigureWriter())
    chapters = compose_chapters(marked)
    class_book = max(chapters, key=lambda chapter: len(chapter.sheets))
    assert {sheet.changed for sheet in class_book.sheets} == {True, False}
    assert shown(*without_marks(marked, chapters)) == shown(plain, compose_chapters(plain))
