"""Every word of prose prints, or draws a message that gives its line."""

import html
import io
import random
import re
from pathlib import Path

import pytest
from markupsafe import Markup
from PIL import Image

from helpers import build, document, problems, small_filing, words
from reportgen.filing.prose.placeholders import ProseReader
from reportgen.limits import PROSE_DEPTH
from reportgen.origins import Origin
from reportgen.problems import Problems
from reportgen.reading.folder.files import Folder
from reportgen.render.html.markdown import to_html

FOOTNOTE = "filing.toml, paragraphs.a.b"


def png():
    Image.new("RGB", (20, 20)).save(data := io.BytesIO(), "PNG")
    return data.getvalue()


FILES = {"logo.png": png(), "cut.png": png()[:40], "a.bmp": png(), "a.svg": b"<svg", "e.jpg": b""}


def read(text, place="l.md"):
    """The HTML, and the messages."""
    found = Problems()
    prose = ProseReader(None, None, [], [], found, [], Folder(Path(), FILES)).read(
        text, Origin.parse(place)
    )
    return to_html(prose, lambda slot: Markup(slot.text), inline=place == FOOTNOTE), found


NESTINGS = {
    "list": lambda n: "".join(f"{'  ' * depth}- core\n" for depth in range(n)),
    "numbers": lambda n: "1. " * n + "core",
    "quotation": lambda n: "> " * n + "core",
    "mixture": lambda n: "".join("> " if depth % 2 else "- " for depth in range(n)) + "core",
    "emphasis": lambda n: "**" * n + "core" + "**" * n,
    "brackets": lambda n: "[" * n + "core" + "]" * n,
    "links": lambda n: "[" * n + "core" + "](https://example.com)" * n,
    "pictures": lambda n: "![" * n + "core" + "](logo.png)" * n,
}


@pytest.mark.parametrize("kind", NESTINGS)
def test_past_the_depth_prose_is_refused_by_line(kind):
    assert not read(NESTINGS[kind](PROSE_DEPTH))[1].falsehoods
    for depth in (PROSE_DEPTH + 2, 300):
        page, found = read(f"First.\n\n{NESTINGS[kind](depth)}\n\nLast.")
        line = 3 + PROSE_DEPTH * (kind == "list")
        assert re.match(f"l.md, line {line}: .* limit of {PROSE_DEPTH} deep", found.falsehoods[0])
        assert "core" in page and "Last." in page  # as a built folder prints it


def test_check_refuses_it_too(tmp_path):
    files = {"l.md": "> " * (PROSE_DEPTH + 1) + "core"}
    folder = small_filing(tmp_path / "f", document("letter", "prose", "l.md"), files)
    assert problems(folder).startswith("l.md, line 1: lists and quotations are nested past")


def test_within_the_depth_prose_is_typeset_whole(tmp_path):
    kinds = ["list", "numbers", "quotation", "mixture"]
    deep = NESTINGS["emphasis"](PROSE_DEPTH)
    text = "\n\nApart\n\n".join(NESTINGS[k](PROSE_DEPTH).replace("core", deep) for k in kinds)
    text += "\n\n2019. Rates fell.[1]\n2021. They rose.\n\n[1]: Source\n\n![](<a (1).png>) The end."
    files = {"l.md": text, "a (1).png": png()}
    folder = small_filing(tmp_path / "f", document("letter", "prose", "l.md"), files)
    printed = words(build(folder, only="letter").folder / "exhibits" / "letter.pdf")
    assert printed.count("core") == PROSE_DEPTH + 3
    assert "2019. Rates fell.[1] 2021. They rose. [1]: Source The end." in printed


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("|a|b|\n|-|-|\n|1|2|\n|1|2|3|\n1|2|3", "lines 4 and 5", "more cells"),
        ("> |a|\n> |-|\n> |1|2|", "line 3", "more cells"),
        ("{{ blank:\n a }}\nand\n![a](seal.png)", "line 4", 'no picture "seal.png"'),
        ("![a](Logo.png)", "line 1", "Did you mean logo.png?"),
        ("![a](https://example.com/a.png)", "line 1", "outside the folder"),
        ("![a](../logo.png)", "line 1", "outside the folder"),
        ("![a](data:image/png;base64,AAAA)", "line 1", "cannot be read"),
        *((f"![]({n})", "line 1", f'"{n}" cannot be read') for n in FILES if n != "logo.png"),
    ],
)
def test_refusals(text, line, cause):
    (message,) = read(text)[1].falsehoods
    assert message.startswith(f"l.md, {line}: ") and cause in message


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("[a](<https://example.com/{{ blank: b }}>)", "within an address"),
        ('[a](https://example.com "b")', "title"),
        ("![{{ blank: b }}](logo.png)", "description"),
        ("rate[1](revised)", '"revised" is taken for the address'),
        ("[](https://example.com)", "no words"),
        ("~~~ Summary\nText\n~~~", "do not print"),
        ("[//]: # (Ask about this)", "remark"),
        ("2*3*4", "makes emphasis"),
        (">5% of classes", "makes a quotation"),
    ],
)
def test_warnings(text, cause):
    found = read(f"First.\n\n{text}")[1]
    (message,) = found.warnings
    assert message.startswith("l.md, line 3: ") and cause in message and not found.falsehoods


def test_ordinary_markdown_draws_no_message():
    page, found = read(
        "*A* **b** ***c*** [d][e] ![Seal][f] <https://example.com> &copy; &#1;\n\n1. a\n1. b\n\n"
        "|a|b|\n|-|-|\n|1 \\| 2|3||\n\n```text\nx\n```\n\n[e]: https://example.com\n[f]: ./logo.png"
    )
    assert found == Problems()
    assert '<a href="https://example.com">d</a>' in page and "[e]" not in page
    assert "© &amp;#1;" in page and "<li>b</li>" in page


FORMS = [
    *("W", "W W", "*W*", "**W", "`W`", "# W #", "W\n===", "- W", "7. W", "> W", "    W", "&W;"),
    *("|W|W|\n|-|-|", "|W|W|W|", "W|W", "[W]", "[x]", "[x]: W", "[W]: W", '[x]: https://a "W"'),
    *("[^1]: W", "[W](W)", '[W](https://a "W")', "[W][x]", "![{{ blank: W }}](logo.png)", "<W>"),
    *("```W", "```", "<!-- W -->", "{{ blank: W }}", "[W](<{{ blank: W }}>)", "[W]: #", "\\W"),
]


@pytest.mark.parametrize("place", ["l.md", FOOTNOTE])
def test_every_word_prints_or_draws_a_message(place):
    chance, silent = random.Random(10), 0
    for _ in range(300):
        text = "".join(
            chance.choice(["", "", "", "> ", "- ", "  "]) * chance.choice([1, 1, 1, 1, 2, 11])
            + chance.choice(FORMS)
            + chance.choice([" ", "\n", "\n", "\n\n"])
            for _ in range(chance.randint(1, 6))
        )
        count = iter(range(100))
        text = re.sub("W", lambda _, count=count: f"w{next(count)}x", text)
        page, found = read(text, place)
        if found == Problems():
            silent += 1
            printed = html.unescape(re.sub("<[^>]*>", "", page))
            assert set(re.findall(r"w\d+x", text)) == set(re.findall(r"w\d+x", printed)), text
    assert silent > 90


def test_check_names_a_missing_picture(tmp_path):
    files = {"l.md": "Dear Sir,\n\n![logo](logo.png)"}
    folder = small_filing(tmp_path / "f", document("letter", "prose", "l.md"), files)
    assert problems(folder).startswith('l.md, line 3: the folder has no picture "logo.png".')
