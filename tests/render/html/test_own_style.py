"""How far an extra.css can change the pages."""

import pytest

from reportgen.render.html.own_style import Reach, reach_of_css

CASES = {
    Reach.NOTHING: ["", "/* To come */"],
    Reach.COLOURS: [
        "h1, h2 { color: #800 }",
        ".key { background: rgb(250 240 200); BORDER-TOP-COLOR: red !important }",
        "html { --ours: #036 } .figures > thead th { color: var(--ours) }",
        "tr:nth-child(2n+1) td { background-color: #eee }",
        "@page { color: black }",
        ".numbers { color: black }",
    ],
    Reach.COLOURS_OF_CELLS: [
        "h1 { color: red } .figures .number { color: blue }",
        "td:first-child { background: #eee }",
        "col { background: #eee }",
    ],
    Reach.LAYOUT: [
        "h1 { color: red; font-size: 30px }",
        "td { border: 1px solid red }",
        "h1 { background: url(logo.png) }",
        "td { background: linear-gradient(red, blue) }",
        "h1::first-letter { color: red }",
        "section:nth-child(2) h1 { color: red }",
        "section + section { color: red }",
        '[data-sheet="3"] { color: red }',
        "h1 { & + p { color: red } }",
        "@page :left { color: red }",
        '@page { @top-center { content: "Ours" } }',
        "@import 'more.css';",
        "h1 { color red }",
        "h1 {" * 5_000,
    ],
}


@pytest.mark.parametrize("expected", CASES)
def test_how_far_a_stylesheet_reaches(expected):
    assert [css for css in CASES[expected] if reach_of_css(css) != expected] == []
