"""The wording and charts that a redline marks. All data is made up."""

import re
import shutil

import pytest

from helpers import ROOT, edit, small_filing
from reportgen.compare.comparison import compare
from reportgen.compare.packages.old_wording import old_wording, only_numbers_differ
from reportgen.compare.sides import open_side
from reportgen.render.figure_writer import FigureWriter
from reportgen.render.html.redlining import WordingComposer
from reportgen.render.typesetting.chapters import compose_chapters

CHART = 'chart = { points = "ratio" }'
YEARS = f"""
[[exhibits]]
id = "years"
type = "schedule"
number = "2"
title = "Loss Ratios"

[years]
key = "year"
note = "Losses are net."
{CHART}
columns = [
  {{ name = "basis", unit = "text" }},
  {{ name = "claims", label = "Closed Claims" }},
  {{ name = "ratio", reasons = "reason" }},
]
"""
TABLE = "year,basis,claims,ratio,reason\n2023,Paid,7,0.5,As paid.\n2024,Case,9,0.6,A mild winter.\n"


def marks(old, new):
    """What is struck out and inserted, on each sheet that has changed."""
    comparison = compare(open_side(old), open_side(new))
    wording = None if only_numbers_differ(comparison) else old_wording(comparison, False)
    values = {id: (r.number, r.printed) for id, r in comparison.old.records.items()}
    composer = WordingComposer(comparison.new.as_built(), FigureWriter(old=values), wording)
    return {
        sheet.key: [
            ("-" if tag == "del" else "+") + text
            for tag, text in re.findall(r"<(del|ins)>(.*?)</\1>", sheet.html)
        ]
        for chapter in compose_chapters(composer)
        for sheet in chapter.sheets
        if sheet.changed
    }


@pytest.mark.parametrize(
    ("file", "was", "now", "expected"),
    [
        ("filing.toml", "are net", "are gross", ["-net", "+gross"]),
        ("filing.toml", "Closed Claims", "Open Claims", ["-Closed", "+Open"]),
        ("years.csv", "mild", "hard", ["-mild", "+hard"]),
        ("years.csv", "Case", "Incurred", ["-Case", "+Incurred"]),
        ("years.csv", ",9,", ",8,", ["-9", "+8"]),
        ("years.csv", "0.5", "0.4", ["-0.5", "+0.4", "+This chart has changed."]),
        (
            "years.csv",
            "2023,Paid,7,0.5,As paid.\n",
            "",
            ["+This chart has changed.", "-Ratio, 2023. As paid."],
        ),
        ("filing.toml", "points", "bars", ["+This chart has changed."]),
        ("filing.toml", CHART, "", ["+A chart has been removed."]),
    ],
)
def test_a_change_is_marked_on_its_page_alone(tmp_path, file, was, now, expected):
    old, new = (small_filing(tmp_path / name, YEARS, {"years.csv": TABLE}) for name in "ab")
    edit(new / file, was, now)
    assert list(marks(old, new).values()) == [expected]


def test_a_title_is_marked_in_the_contents_too(tmp_path):
    old, new = (small_filing(tmp_path / name, YEARS, {"years.csv": TABLE}) for name in "ab")
    edit(new / "filing.toml", "Loss Ratios", "Cost Ratios")
    assert list(marks(old, new).values()) == [["-Loss", "+Cost"]] * 2


@pytest.mark.parametrize("release", ["format-1", "release-1.1"])
def test_what_an_earlier_release_worded_otherwise_is_not_marked(tmp_path, release):
    filed = ROOT / "tests" / "release" / release
    new = shutil.copytree(filed / "inputs", tmp_path / "new")
    edit(new / "filing.toml", 'organization = "', 'organization = "Second ')
    found = marks(filed, new)
    assert found["cover"] == ["+Second"]
    assert {mark for own in found.values() for mark in own} == {"+Second"}
