"""A schedule's chart, and the sentence that says what it shows."""

import re
from html import unescape

import pytest
from schedules import exhibit, filing
from sheets import compose

from reportgen.problems import InputError

COLUMNS = """key = "year"
columns = [{ name = "ratio", format = "percent", decimals = 0, total = "average" }]
"""


def sheet(folder, chart, values="0.5 -0.25 0.75 0.75 0.6", keys=range(2021, 2026), more=""):
    rows = "".join(f"{key},{value}\n" for key, value in zip(keys, values.split(), strict=False))
    settings = exhibit("own", f"{COLUMNS}chart = {{ {chart} }}\n{more}")
    return compose(filing(folder, settings, own=f"year,ratio\n{rows}"), "own.schedule")


def sentence(sheet):
    return unescape(re.search(r'<img class="chart"[^>]* alt="([^"]*)">', sheet.html)[1])


@pytest.mark.parametrize(
    ("values", "said"),
    [
        ("0.5 0.6 0.7", "runs from 50% (2021) to 70% (2023)"),
        ("0.5 0.5 0.5", "is 50% throughout"),
        ("0.5", "is 50% (2021)"),
        (
            "0.5 -0.25 0.75 0.75 0.6",
            "runs from 50% (2021) to 60% (2025), "
            "with a low of −25% (2022) and a high of 75% (2023 and 2024)",
        ),
    ],
)
def test_the_sentence_quotes_the_printed_figures(tmp_path, values, said):
    assert sentence(sheet(tmp_path, 'bars = "ratio"', values)) == f"Chart by Year: Ratio {said}."


def test_a_schedule_may_give_its_own_sentence(tmp_path):
    own = sheet(tmp_path, """bars = "ratio", description = 'Ratios "rise" & <fall>.'""")
    assert sentence(own) == 'Ratios "rise" & <fall>.'


SELECTED = (
    '[[own.lines]]\nname = "selected"\nlabel = "Selected"\nvalue = "62.5%"\nformat = "percent"'
)


def test_a_line_and_a_total_are_drawn_with_their_printed_figures(tmp_path):
    own = sheet(tmp_path, 'points = "ratio", references = ["selected", "ratio"]', more=SELECTED)
    (chart,) = own.charts.values()
    # (50 − 25 + 75 + 75 + 60) / 5
    assert chart["references"] == [(0.625, "62.50%", "Selected"), (0.47, "47%", "Ratio, total")]
    assert "; a line marks Selected, 62.50%;" in sentence(own)


def test_a_reference_must_be_a_line_or_a_total(tmp_path):
    with pytest.raises(InputError, match=r"the chart has no selcted to draw.*selected"):
        sheet(tmp_path, 'points = "ratio", references = "selcted"', more=SELECTED)
