"""A page has changed when, and only when, a reader would see that it has."""

import io
import json
import shutil
from hashlib import sha256

import pytest
from PIL import Image

from helpers import build, document, edit, set_identity, small_filing, words, write
from reportgen.built.publishing import workings
from reportgen.built.typeset_filing import TypesetFiling
from reportgen.compare.packages.filed_pages import pages_to_replace
from reportgen.compare.sides import open_side
from reportgen.render.typesetting.batch import Batch
from reportgen.render.typesetting.cache import Cache
from reportgen.render.typesetting.layout import typeset
from reportgen.render.typesetting.typesetter import Typesetter
from reportgen.resources import FONTS, TEMPLATES

STYLE = (TEMPLATES / "style.css").read_text("utf-8")
SECOND = '<p>Rate <span>0.25</span></p><p style="opacity: 0.5">Pale</p><img src="a.png">'


def picture(colour):
    Image.new("RGB", (4, 4), colour).save(out := io.BytesIO(), "PNG")
    return out.getvalue()


def last_page(first="One", second=SECOND, colour="red", style="", font=b""):
    html = f'<section data-sheet="0">{first}</section><section data-sheet="1">{second}</section>'
    files = {"a.png": picture(colour), "own.ttf": font}
    return typeset(Batch(html, STYLE + style, files=files), {}).typeset_pages[-1].content


def test_all_that_is_seen_counts():
    looks = ["color: red", "font-weight: bold", "font-style: italic", "border-top: 1px solid"]
    found = [last_page(second=SECOND.replace("<span", f'<span style="{it}"')) for it in looks]
    found += [last_page(), last_page(colour="blue"), last_page(second=SECOND.replace("0.5", "0.6"))]
    assert len(set(found)) == 7


def test_another_page_of_the_part_does_not_count():
    assert last_page('<p style="opacity: 0.2"><b>Quiz</b> jumps 9876</p>') == last_page()


def test_another_font_in_the_same_file_counts():
    style = "@font-face { font-family: Own; src: url(../own.ttf) } span { font-family: Own }"
    font = min(FONTS.glob("*.ttf")).read_bytes()
    assert last_page(style=style, font=font) != last_page(style=style, font=font + bytes(4))


@pytest.fixture(scope="module")
def once(tmp_path_factory):
    folder = tmp_path_factory.mktemp("once") / "f"
    text = "{{ loading.expenses }}, on page {{ page: loading.permissible }}."
    more = document("quote", "prose", "q.md", "2") + document("note", "prose", "n.md", "3")
    build(small_filing(folder, more, {"q.md": text, "n.md": "Words.\n\n" * 75}))
    return folder.parent


@pytest.fixture
def folder(once, tmp_path):
    return shutil.copytree(once, tmp_path / "own") / "f"


def as_of_another_release(filed, reworded=(), **figures):
    """Its page hashes mean nothing today. `figures` replaces text in its figures.csv."""
    manifest = json.loads((filed / "manifest.json").read_bytes())
    manifest["versions"]["program"] = manifest["fingerprint"] = "another"
    for page in manifest["pages"]:
        said = page.pop("words")
        page["content"] = "other words" if page["label"] in reworded else said
    if figures:
        edit(filed / "figures.csv", figures["old"], figures["new"])
        manifest["files"]["figures.csv"] = sha256((filed / "figures.csv").read_bytes()).hexdigest()
    return write(filed, {"manifest.json": json.dumps(manifest)})


def replaced(filed, folder):
    """As `amend` finds them, with the last build's cache and no package to typeset."""
    corrected = open_side(folder)
    with Typesetter(Cache(workings(filed) / "cache"), jobs=1) as typesetter:
        return pages_to_replace(
            open_side(filed), corrected, TypesetFiling(corrected.as_built(), typesetter)
        )[0]


def test_a_watermark_changes_every_page(folder):
    set_identity(folder, 'watermark = "Copy"')
    built = build(folder)
    assert built.changed_pages == built.pages


def test_a_build_over_another_releases_names_only_the_pages_that_differ(folder):
    as_of_another_release(folder.parent / "output" / "f")
    edit(folder / "q.md", "on page", "*on page*")
    assert build(folder).changed_pages == ["2.1"]


def test_another_releases_wording_is_no_cause_to_replace_a_page(folder):
    filed, reworded = folder.parent / "output" / "f", ["Cover", "i", "1.1", "2.1"]
    as_of_another_release(filed, reworded, old=",filing,Cover,", new=",filing,1.1,")
    assert replaced(filed, folder) == []
    edit(folder / "q.md", "on page", "*on page*")
    assert replaced(filed, folder) == ["2.1"]


@pytest.mark.parametrize(
    ("old", "new"), [(",0.25,0.2500,", ",0.26,0.2600,"), (",loading,1.1,2,", ",loading,1.2,2,")]
)
def test_a_figure_or_page_number_that_was_filed_otherwise_is_replaced(folder, old, new):
    filed = folder.parent / "output" / "f"
    as_of_another_release(filed, ["i", "1.1", "2.1"], old=old, new=new)
    assert replaced(filed, folder) == ["1.1", "2.1"]


def test_a_page_break_that_another_release_put_elsewhere_takes_both_its_pages(folder):
    filed = as_of_another_release(folder.parent / "output" / "f", ["3.1", "3.2"])
    edit(folder / "n.md", "Words.", "Others.")
    assert replaced(filed, folder) == ["3.1", "3.2"]
    assert "Words." in words(filed / "filing.pdf", "3.3")
