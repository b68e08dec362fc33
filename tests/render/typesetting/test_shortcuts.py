"""WeasyPrint writes the same bytes with the shortcuts as without."""

import re
from inspect import getsource

from reportgen.render.charts.drawing import draw
from reportgen.render.typesetting import layout
from reportgen.render.typesetting.batch import Batch
from reportgen.resources import TEMPLATES

shortcuts = layout.shortcuts
STYLES = [
    *("", "font-weight:bold", "font-style:italic", "font-size:9px", "font-kerning:none"),
    *("letter-spacing:2px", "word-spacing:5px", "overflow-wrap:anywhere", "direction:rtl"),
    *("font-variant-ligatures:normal", "text-decoration:underline", "margin-left:2em", ""),
]
CHART = {
    "kind": "waterfall",
    "size": [400, 120],
    "steps": [("Old", 1, 1, "1.0"), ("Trend", 1, 2, "+1.0"), ("New", 2, 2, "2.0")],
    "axis": "Level",
}


def test_the_pdf_has_the_same_bytes(monkeypatch):
    text = "".join(f'<p style="{style}">AVAST, office &amp; <del>1</del> 2</p>' for style in STYLES)
    html = f"""{text}<div style='font-size:17px' lang=fr>{text}</div><img src="/charts/a.svg">"""
    batch, drawn = Batch(html, (TEMPLATES / "style.css").read_text("utf-8")), {"a": draw(CHART)}
    quick = layout.typeset(batch, drawn)
    monkeypatch.setattr(shortcuts.Layout, "setup", shortcuts._set_up)
    monkeypatch.setattr(shortcuts.css, "find_style_attributes", shortcuts._find_styles)
    monkeypatch.setattr(shortcuts.fonts, "ffi", shortcuts.ffi)
    monkeypatch.setattr(shortcuts.inputstream, "characters_until_regex", {})
    layout._styles.cache_clear()
    assert quick == layout.typeset(batch, drawn)
    assert quick.pdf and not quick.complaints


def test_a_font_is_known_by_all_that_weasyprint_reads_of_it():
    describe = layout.weasyprint.text.fonts.get_font_description
    read = re.findall(r"style\['(\w+)'\]", getsource(shortcuts._set_up) + getsource(describe))
    assert set(shortcuts._font_of({name: name for name in read})) == set(read)
