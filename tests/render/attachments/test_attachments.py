"""An attached page shows what a viewer shows of its source, and nothing else."""

import pypdfium2
import pytest
from made_up_pdfs import LONG, chart, filled, layers, shapes
from PIL import ImageChops, ImageFilter

import reportgen
from helpers import build, document, pages, small_filing, words

MAKERS = {"layers": layers, "shapes": shapes, "filled": filled, "chart": chart}
MAKERS["drawn"] = lambda: filled(stale=False)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    listed = [document(id, "attachment", f"{id}.pdf", n) for n, id in enumerate(MAKERS, 2)]
    files = {f"{id}.pdf": make() for id, make in MAKERS.items()}
    return small_filing(tmp_path_factory.mktemp("attached") / "f", "".join(listed), files)


@pytest.fixture(scope="module")
def made(folder):
    return build(folder)


def ink(page, scale):
    picture = page.render(scale=scale).to_pil().convert("L")
    return picture.point(lambda grey: 255 * (grey < 235))


def strays(one, other):
    """How many of one picture's inked dots have none near them in the other."""
    return ImageChops.subtract(one, other.filter(ImageFilter.MaxFilter(5))).histogram()[255]


@pytest.mark.parametrize(
    ("id", "index"),
    [("layers", 0), ("layers", 1), *(("shapes", n) for n in range(8)), ("drawn", 0), ("chart", 0)],
)
def test_a_page_looks_as_its_source_does(folder, made, id, index):
    source = pypdfium2.PdfDocument((folder / f"{id}.pdf").read_bytes())
    source.init_forms()
    bound = pypdfium2.PdfDocument((made.folder / "exhibits" / f"{id}.pdf").read_bytes())
    (w, h), (across, down) = source[index].get_size(), bound[index].get_size()
    assert (w > h) == (across > down)
    # It is centred, and shrunk if need be to leave 40 points at the sides and 50 above and below.
    wanted = ink(source[index], min(1, (across - 80) / w, (down - 100) / h))
    left, top = round((across - wanted.width) / 2), round((down - wanted.height) / 2)
    shown = ink(bound[index], 1).crop((left, top, left + wanted.width, top + wanted.height))
    assert wanted.histogram()[255] > 100
    assert (strays(wanted, shown), strays(shown, wanted)) == (0, 0)


def test_what_is_hidden_cannot_be_found_by_a_search(made):
    text = words(made.folder / "filing.pdf")
    assert "On screen only" in text
    assert "SECRET" not in text


def test_fields_and_notes_that_were_left_to_the_viewer_appear_whole(made):
    assert (f"{LONG} Łukasz Muñoz €1,250 Newer value A typed note of two lines Delaware") in words(
        made.folder / "filing.pdf", "4.2"
    )


def test_a_field_that_is_drawn_already_keeps_its_lines(made):
    assert "First line,\nand a second\nTicked" in pages(made.folder / "filing.pdf")["4.1"]


def test_what_cannot_be_kept_is_warned_of_by_page(folder, made):
    found = reportgen.check(folder).warnings
    assert [warning.split(". If")[0] for warning in found] == [
        "filled.pdf, page 3: the text of a sticky note is left out",
        "filled.pdf, page 3: an annotation of the kind 'Caret' cannot be drawn, and is left out",
        "filled.pdf, page 3: a field or note has characters that print as ? (U+6F22)",
    ]
    assert set(found) <= set(made.warnings)


def test_the_pdfa_warning_tells_a_fault_from_a_doubt(made):
    whole = [warning for warning in made.warnings if warning.startswith("filing.pdf")]
    [doubt] = [warning for warning in whole if "chart.pdf" in warning]
    assert "could not be verified" in doubt
    [fault] = [warning for warning in whole if "shapes.pdf" in warning]
    assert "is not PDF/A" in fault


def test_the_pdfa_warning_names_only_the_attachment_at_fault(made, tmp_path):
    files = {
        "good.pdf": (made.folder / "exhibits" / "loading.pdf").read_bytes(),
        "bad.pdf": layers(),
    }
    listed = [document(file[:-4], "attachment", file, n) for n, file in enumerate(files, 2)]
    warned = build(small_filing(tmp_path / "f", "".join(listed), files)).warnings
    assert [warning.split(":")[0] for warning in warned] == ["filing.pdf", "exhibits/bad.pdf"]
    assert all("because of bad.pdf:" in text and "good.pdf" not in text for text in warned)
