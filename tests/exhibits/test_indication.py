from fractions import Fraction as F

import pytest
from separately import annual_factor, r, trended_ratios

from helpers import (
    INDICATION,
    INPUTS,
    build,
    edit,
    moved,
    pages,
    printed,
    problems,
    read_rows,
    values,
    words,
    write_rows,
)

pytestmark = pytest.mark.usefixtures("typeset_once")


def test_a_medical_ratio_moves_medical_figures_and_their_totals_alone(example):
    folder = example(INDICATION)
    edit(folder / "experience.csv", "0.3358", "0.3458")
    changed = moved(printed(INPUTS / INDICATION), printed(folder))
    assert {"indication.rate_change", "indication.severity[2022,medical]"} <= changed
    assert "indication.severity[2021,medical]" not in changed
    assert not [id for id in changed if "cpi" in id or "frequency" in id]
    # Indemnity shares in the provision for excess losses, and in nothing else.
    assert {id for id in changed if "indemnity" in id} == {
        "indication.total_loss_ratio[indemnity]",
        "indication.share_of_total[indemnity]",
    }


@pytest.fixture
def another_state(example):
    """Eight later years, three weights, four groups, a July date and no CPI-U."""
    folder = example(INDICATION)
    (folder / "cpi.csv").unlink()
    (folder / "expected.csv").unlink()
    rows = read_rows(folder / "experience.csv")[3:]
    write_rows(
        folder / "experience.csv",
        [row | {"policy_year": int(row["policy_year"]) + 7} for row in rows],
    )
    with (folder / "industry_groups.csv").open("a") as file:
        file.write("Office and Clerical,1.0000,1.0500,1\n")
    settings = (
        (folder / "filing.toml").read_text("utf-8").partition("[indication.indemnity_trend]")[0]
    )
    (folder / "filing.toml").write_text(
        settings.replace("2024-12-01", "2032-07-01")
        .replace("2025-07-01", "2033-01-01")
        .replace("0.40, 0.10, 0.10, 0.40", "0.2, 0.3, 0.5")
        + """
[indication.indemnity_trend]
exclude = [2027]
selected = { points = 5, series = "excluding" }
[indication.medical_trend]
selected = [{ points = 3, weight = 0.25 }, { trend = 0.03, weight = 0.75 }]
reason = "A new fee schedule."
[indication.frequency_trend]
selected = { points = 6 }
""",
        "utf-8",
    )
    return folder


def test_another_filing_agrees_with_a_separate_calculation(another_state):
    rows, years = read_rows(another_state / "experience.csv"), (2027, 2028, 2029)
    selections = {
        "indemnity": lambda severity: annual_factor(severity, 5, without=[2027]),
        "medical": lambda severity: 0.25 * annual_factor(severity, 3) + 0.75 * 1.03,
    }
    found, limited = values(another_state), 0
    for part, selection in selections.items():
        ratios = trended_ratios(rows, part, selection, 6, 2033.5, years)
        assert [found[f"indication.trended_loss_ratio[{year},{part}]"] for year in years] == ratios
        limited += r(F("0.2") * ratios[0] + F("0.3") * ratios[1] + F("0.5") * ratios[2], 4)
    change = r(r(r(limited / (1 - F("0.0579")), 4) / F("0.7489"), 4) * F("1.0017"), 4)
    assert found["indication.rate_change"] == change
    assert found["indication.manual_rate_change[Office and Clerical]"] == r(change * F("1.05"), 4)


def test_labels_follow_the_inputs(another_state):
    pdf = build(another_state).folder / "filing.pdf"
    assert list(pages(pdf)) == ["Cover", "i", "12", "12.1", "12.2", "12.3", "12.4"]
    first = words(pdf, "12.1")
    assert "(2c) Policy Year 2029 Loss and LAE Ratio Trended to 7/1/2033" in first
    assert "(1d) Weighted Average (2027: 20%; 2028: 30%; 2029: 50%)" in first
    assert "1/1/2033 Benefit Change" in first
    assert "A new fee schedule." in words(pdf, "12.3")
    for stale in ("CPI", "2019", "12/1/2024", "12/1/2025"):
        assert stale not in words(pdf)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (
            "0.10, 0.40]",
            "0.10, 0.30]",
            "indication.weights: the weights add to 0.9. Make them add to 1.",
        ),
        ("{ points = 7 }", "{ points = 12 }", "11 years are too few for 12 points"),
        ("{ points = 4, weight = 0.5 }", "{ points = 4 }", "each part of a blend needs a weight"),
        ("= 0.0579", "= 5.79", 'must be less than 1. For a percentage, write "5.79%"'),
    ],
)
def test_wrong_selections(example, old, new, message):
    folder = example(INDICATION)
    edit(folder / "filing.toml", old, new)
    assert message in problems(folder)
