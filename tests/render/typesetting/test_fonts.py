"""`check` finds a character that no font has, and a font that the machine lacks."""

import pytest

from helpers import document, edit, problems, set_identity, small_filing, warnings, write
from reportgen.render.typesetting import fonts

# Unicode assigns nothing here, so no font has it.
NOWHERE = "\U0003f000"


def letter(tmp_path, text):
    return small_filing(tmp_path / "f", document("letter", "prose", "l.md"), {"l.md": text})


def test_prose_and_settings_are_named_by_line(tmp_path):
    folder = letter(tmp_path, f"Café\n\nA {NOWHERE}\n\n&#x3f000;")
    set_identity(folder, f'notice = "\\U0003F000"\n# {NOWHERE}')
    assert [message.partition(". ")[0] for message in problems(folder).splitlines()] == [
        "filing.toml, line 4: no font on this machine has U+3F000",
        "l.md, lines 3 and 5: no font on this machine has U+3F000",
    ]


def test_a_cell_is_named_by_row(typed):
    folder = typed()
    edit(folder / "classes.csv", "Tree Nurseries", f"Tree {NOWHERE}")
    assert problems(folder).startswith("classes.csv, column description, row 2: no font")


def test_what_needs_no_shape_or_does_not_print_passes(tmp_path, monkeypatch):
    monkeypatch.setattr(fonts, "_machine_has", lambda character: False)
    folder = letter(tmp_path, "\uf0b7\tA\u200b\u202fb\ufe0f “é” ≤\n\uf0a7\tC")
    edit(folder / "filing.toml", "format = 1", f"format = 1 # {NOWHERE}")
    assert not warnings(folder)


def test_without_pango_it_is_a_warning(tmp_path, monkeypatch):
    monkeypatch.setattr(fonts, "_fontconfig", lambda: None)
    assert warnings(letter(tmp_path, NOWHERE)).startswith("l.md, line 1: the bundled typeface")


@pytest.mark.parametrize(
    ("css", "lacking"),
    [
        ("p { font-family: No Such-Face, serif }", '"No Such-Face"'),
        ('p { font: italic 700 9px/normal "Nil A", Nil B !important }', '"Nil A" or "Nil B"'),
        ("@page { @top-left { font: bold small Nil } }", '"Nil"'),
        ('p { font-family: "filing serif", Nil; font: inherit } /* font-family: Nil */', ""),
        ("p { font-family: Own } @font-face { font-family: Own; src: url(own.ttf) }", ""),
    ],
)
def test_a_font_that_the_style_names(small, css, lacking):
    found = warnings(write(small, {"templates/extra.css": f"h1 {{ color: red }}\n{css}"}))
    expected = f"templates/extra.css, line 2: this machine has no font {lacking}"
    assert found.partition(", so ")[0] == (expected if lacking else "")
