"""Lists and tables pasted from Word set as lists and tables."""

import html
import random
import re

import pytest
from test_prose_is_whole import read

from reportgen.problems import Problems


def outline(text):
    """The page without its closing tags and styles, and with each item's marker."""
    page, found = read(text)
    assert found == Problems()
    page = re.sub(r'<li style="list-style-type:&quot;(.*?)&quot;">', r"<li>\1", str(page))
    return re.sub(r' style=".*?"|\n|</(li|p|t[dhr])>|</?t(head|body)>', "", page)


@pytest.mark.parametrize("bullet", ["•\t", "·\t", "o\t", "§\t", "\uf0b7\t", "• ", "\t•\t", "·   "])
def test_bullets(bullet):
    pasted = f"Because:\n{bullet}First\n{bullet}*Second*\nNext paragraph."
    assert outline(pasted) == "<p>Because:<ul><li>First<li><em>Second</em></ul><p>Next paragraph."


@pytest.mark.parametrize("markers", ["3. 4.", "a) b)", "(i) (ii)", "(h) (i)", "IV. V.", "2.1 2.2"])
def test_numbers_print_as_typed(markers):
    one, two = markers.split()
    pasted = f"Because:\n{one}\tFirst\n{two}\tSecond\nNext."
    assert outline(pasted) == f"<p>Because:<ol><li>{one} First<li>{two} Second</ol><p>Next."


@pytest.mark.parametrize(
    ("pasted", "expected"),
    [
        ("•\tA\no\tB\n§\tC\n•\tD", "<ul><li>A<ul><li>B<ul><li>C</ul></ul><li>D</ul>"),
        (
            "1.\tA\na.\tB\ni.\tC\nb.\tD\n2.\tE",
            "<ol><li>1. A<ol><li>a. B<ol><li>i. C</ol><li>b. D</ol><li>2. E</ol>",
        ),
        ("a) A\n\nb) B\nruns on", "<ol><li>a) A<li>b) Bruns on</ol>"),
        ("•\tA\n\n1.\tB", "<ul><li>A</ul><ol><li>1. B</ol>"),
        ("So:\nA\tB\nx|y|z\t1\nEnd", "<p>So:<table><tr><th>A<th>B<tr><td>x|y|z<td>1</table><p>End"),
        ("So:\n\t24\t25\nA\t\t2", "<p>So:<table><tr><th><th>24<th>25<tr><td>A<td><td>2</table>"),
        ("So:\n\tRate\nA\t2", "<p>So:<table><tr><th><th>Rate<tr><td>A<td>2</table>"),
        ("A\tB\nx\t1\t2", "<table><tr><th>A<th>B<th><tr><td>x<td>1<td>2</table>"),
        ("A\t\t\tB\nx\t1", "<table><tr><th>A<th>B<tr><td>x<td>1</table>"),
        ("To:\tA\nRe:\tB", "<table><tr><td>To:<td>A<tr><td>Re:<td>B</table>"),
        ("(1)\tA\t5\n(2)\tB\t6", "<table><tr><td>(1)<td>A<td>5<tr><td>(2)<td>B<td>6</table>"),
        ("0.9\t1.5\n1.1\t2.5", "<table><tr><td>0.9<td>1.5<tr><td>1.1<td>2.5</table>"),
        # What is not pasted stays as Markdown has it.
        ("§ 2301 applies.\n§ 2302 too.", "<p>§ 2301 applies.§ 2302 too."),
        ("By\nJ. Doe", "<p>ByJ. Doe"),
        ("One\ttab", "<p>One\ttab"),
        ("One\t\nTwo\t", "<p>One\tTwo"),
        ("1.\tA\n\n\tB\n2.\tC", "<ol><li><p>A<p>B<li><p>C</ol>"),
        ("-\tA\n-\tB", "<ul><li>A<li>B</ul>"),
        ("```\n•\tA\nx\t1\n```", "<pre><code>•\tAx\t1</code></pre>"),
        ("|A\t|B|\n|-|-|\n|x\t|1|", "<table><tr><th>A<th>B<tr><td>x<td>1</table>"),
    ],
)
def test_shapes(pasted, expected):
    assert outline(pasted) == expected


def test_amounts_stand_to_the_right():
    page = read("Year\tGroup\tChange\n2024\tAll\t-4.1%\n2025\tAll\t($2,000)")[0]
    assert re.findall('right">(.*?)<', page) == ["Change", "-4.1%", "($2,000)"]


def test_messages_keep_their_lines():
    pasted = "•\tA\n•\t![](x.png)\nA\tB\nx\t![](x.png)\n\n![](x.png)"
    assert read(pasted)[1].falsehoods[0].startswith("l.md, lines 2, 4 and 6: ")


def test_no_word_is_lost():
    starts = ["", "", "\t", "  ", "•\t", "o\t", "1.\t", "a) ", "(i)\t", "- ", "> ", "2.1\t", "# "]
    chance = random.Random(11)
    for _ in range(400):
        count = iter(range(100))
        text = "".join(
            "".join(chance.choices(starts, k=chance.choice([1, 1, 2])))
            + chance.choice(["\t", "\t", "\t\t", " "]).join(
                f"{chance.choice('wW')}{next(count)}x" for _ in range(chance.randint(0, 3))
            )
            + chance.choice(["\n", "\n", "\n", "\t\n", "\n\n"])
            for _ in range(chance.randint(1, 7))
        )
        printed = html.unescape(re.sub("<[^>]*>", "", read(text)[0]))
        assert re.findall(r"\d+x", printed) == re.findall(r"\d+x", text), text
