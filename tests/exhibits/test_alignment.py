"""Where numbers and heads stand in their columns. All data is made up."""

import re

from sheets import compose

import triangles
from helpers import HEAD, line, write
from reportgen.render.typeface import SPACES, width

SIZES = """
[[exhibits]]
id = "sizes"
type = "worksheet"
number = "1"
title = "Sizes"

[sizes]
columns = [{ name = "Large" }, { name = "Tiny" }]
"""


def right_edge(cell):
    digits = cell.lstrip("".join(SPACES))
    return sum(SPACES[space] for space in cell.removesuffix(digits)) + width(digits)


def test_a_small_amount_ends_where_the_ratios_of_its_column_end(tmp_path):
    lines = line("losses", "value = { Large = 12800, Tiny = 640 }\ndecimals = 0", "sizes")
    lines += line("ratio", "value = 1.255\ndecimals = 3", "sizes")
    apart = {"templates/extra.css": ".number { color: black }"}  # so each cell has its own box
    folder = write(tmp_path, {"filing.toml": HEAD + SIZES + lines, **apart})
    html = compose(folder, "sizes.worksheet").html
    large, tiny, *ratios = map(right_edge, re.findall('<td class="number">(.*?)</td>', html))
    assert abs(large - ratios[0]) < 30  # in thousandths of an em
    assert abs(tiny - ratios[1]) < 30


def test_every_head_of_a_wide_triangle_of_link_ratios_takes_two_lines(tmp_path):
    folder = triangles.filing(tmp_path, triangles.wide(triangles.made_up(1, 13)))
    links = compose(folder, "paid.triangle").html.partition("Link Ratios")[2]
    rows = re.findall("<tr.*?</tr>", links)
    firsts, ends = (" ".join(re.sub("<.*?>", " ", row).split()) for row in rows[1:3])
    assert firsts == " ".join(f"{age}–" for age in range(12, 157, 12))
    assert ends == f"Accident Year {' '.join(map(str, range(24, 157, 12)))} Ult."
