"""A schedule's chart, and the sentence that says what it shows."""

import re
from html import unescape

import pytest
from schedules import exhibit, filing
from sheets import compose

COLUMNS = 'key = "year"\ncolumns = [{ name = "ratio", format = "percent", decimals = 0 }]\n'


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
