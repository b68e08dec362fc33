"""Words that are struck out, shown here as [-old-], and inserted, as {+new+}."""

import pytest

from reportgen.render.figure_writer import BAR
from reportgen.render.html.changed_words import marked

SIGNS = {BAR: "", "<del>": "[-", "</del>": "-]", "<ins>": "{+", "</ins>": "+}"}
MOVED = f'<span data-at="2">{BAR}<del>5.0%</del> <ins>6.0%</ins></span>'
FIGURE = '<span data-at="1">5.0%</span>'


def shown(old, new):
    html = marked(old, new)
    for tag, sign in SIGNS.items():
        html = html.replace(tag, sign)
    return html


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("Rates rise.", "Rates fall.", "Rates [-rise-] {+fall+}."),
        ("Rates and costs.", "Rates.", "Rates [-and costs-]."),
        ("Most rates rise", "rates rise", "[-Most-] rates rise"),
        ("At 1,250.50 now", "At 1,250.75 now", "At [-1,250.50-] {+1,250.75+} now"),
        ("A &amp; B", "A &lt; B", "A [-&amp;-] {+&lt;+} B"),
        ("It is so", "It is <b>very</b> much so", "It is <b>{+very+}</b> {+much+} so"),
        ("(one; two)", "(two)", "([-one;-] two)"),
        ("Gone", "", "[-Gone-]"),
        (
            "<h2>A</h2><p>B c.</p><p>D</p>",
            "<h2>A</h2><p>D</p>",
            "<h2>A</h2><p>[-B c.-]</p><p>D</p>",
        ),
        ("<p>A b c</p>", "<p>New</p><p>A b d</p>", "<p>{+New+}</p><p>A b [-c-] {+d+}</p>"),
        (f"It is {FIGURE}", f"It was {FIGURE}", f"It [-is-] {{+was+}} {FIGURE}"),
        ("It is", f"It is {MOVED}", 'It is {+<span data-at="2">{+6.0%+}</span>+}'),
    ],
)
def test_only_the_words_that_differ_are_marked(old, new, expected):
    assert shown(old, new) == expected


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (f"It is {FIGURE}.", f"It is {MOVED}."),
        (f"It is {FIGURE}.", 'It is <span data-at="1">5%</span>.'),
        ("See page \x011\x02.", "See page \x017\x02."),
        ("One\ntwo", "One <i>two</i>"),
        ("\x03\x04", "\x03<table><tr><td>Marked apart</td></tr></table>\x04"),
    ],
)
def test_figures_page_numbers_and_styling_are_no_wording(old, new):
    assert marked(old, new) == new
