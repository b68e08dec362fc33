"""WeasyPrint writes the same bytes with the shortcut as without."""

from reportgen.render.charts.drawing import draw
from reportgen.render.typesetting import layout
from reportgen.render.typesetting.batch import Batch
from reportgen.resources import TEMPLATES

shortcuts, css = layout.shortcuts, layout.shortcuts.css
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
    monkeypatch.setattr(css, "find_style_attributes", css.find_style_attributes.args[0])
    layout._styles.cache_clear()
    assert quick == layout.typeset(batch, drawn)
    assert quick.pdf and not quick.complaints


def test_equal_style_attributes_are_one_object():
    page = layout.weasyprint.HTML(string='<p style="color:red"><p style="color:red">')
    one, other = (found[2] for found in css.find_style_attributes(page.etree_element))
    assert one is other


def test_a_weasyprint_that_the_shortcut_does_not_fit_is_left_as_it_is(monkeypatch):
    monkeypatch.delattr(css, "find_style_attributes")
    shortcuts.install()
    assert not hasattr(css, "find_style_attributes")
    found = [((1, 0, 0), "another", "shape"), None]
    css.find_style_attributes = lambda tree, new_option: iter(found)
    shortcuts.install()
    assert list(css.find_style_attributes("tree", new_option=True)) == found
