"""[[filing.checks]] and [filing.accepted]."""

import json

import pytest

import reportgen
from extracts import cells, csv, development, filing
from helpers import INPUTS, build, edit, problems, refusal, run, small_filing, warnings

PAID = csv(("AY", "Lag", "value"), *cells())
INCURRED = csv(("AY", "Lag", "value"), *((year, lag, 2100) for year, lag, _ in cells()))


def check(that, name="mine"):
    return f'\n[[filing.checks]]\nname = "{name}"\nthat = "{that}"\nmessage = "Look again."\n'


def accept(name):
    return f'\n[filing.accepted]\n{name} = "It is so."\n'


def triangles(folder, *more):
    return filing(
        folder, development(), development("incurred"), *more, paid=PAID, incurred=INCURRED
    )


def test_a_failed_check_gives_its_values_and_stops_a_final_build(tmp_path, typeset_once):
    folder = small_filing(tmp_path / "f", check("loading.permissible >= 0.8"))
    said = (
        "filing.toml, filing.checks[1] (mine): Look again. loading.permissible is 0.7500 "
        "[filing.toml, loading.lines[1].value]."
    )
    assert warnings(folder) == refusal(build, folder, final=True) == said
    for _ in range(2):  # the second has nothing to do, and reads the manifest
        assert [(warning, warning.name) for warning in build(folder).warnings] == [(said, "mine")]
    assert refusal(build, folder, final=True) == said

    small_filing(folder, check("loading.permissible >= 0.8") + accept("mine"))
    built = build(folder, final=True)
    assert built.warnings == []
    assert json.loads((built.folder / "manifest.json").read_text())["accepted"] == {
        said: "It is so."
    }
    assert f"accepted: {said} Reason: It is so." in run("check", folder).out


@pytest.mark.parametrize(
    ("that", "failing"),
    [
        ("paid.amount <= incurred.amount", ["paid.amount[2021,48]", "paid.amount[2022,36]"]),
        ("paid.amount[all,12] > 1000", ["paid.amount[2021,12]"]),
        ("paid.latest[*] >= 2000", ["paid.latest[2024]"]),
        ("paid.latest > SUM(paid.latest) / 5", ["paid.latest[2024]"]),
        ("SUM(paid.latest) = 7772", []),
        ("paid.latest[latest] = 1300", []),
    ],
)
def test_a_column_is_checked_in_every_row(tmp_path, that, failing):
    said = [
        w for w in reportgen.check(triangles(tmp_path, check(that))).warnings if w.name == "mine"
    ]
    rows = "".join(said).split(". paid.")[1:]
    assert [f"paid.{row.partition(' is ')[0]}" for row in rows] == failing


def test_a_row_is_named_with_its_cell(tmp_path):
    said = warnings(triangles(tmp_path, check("paid.latest >= 2000")))
    assert "paid.latest[2024] is 1,300 [paid.csv, row 11, column value]." in said


@pytest.mark.parametrize(
    ("that", "message"),
    [
        ("paid.tail", "the formula ends where a comparison such as < or = is needed"),
        ("paid.tial < 2", "there is no figure paid.tial. Did you mean paid.tail?"),
        ("paid.latest[2030] > 0", "there is no figure paid.latest[2030]"),
        ("1 / (paid.tail - 1.05) < 2", "it divides by zero. paid.tail is 1.050"),
        ("paid.latest < paid.selected", "paid.latest and paid.selected have no row in common"),
    ],
)
def test_a_check_that_cannot_be_made_is_an_error(tmp_path, that, message):
    assert f"filing.toml, filing.checks[1].that: {message}" in problems(
        triangles(tmp_path, check(that))
    )


def test_a_built_in_warning_is_accepted_in_one_place_only(tmp_path):
    folder = triangles(tmp_path, accept("paid_no_tail"))
    assert "filing.accepted.paid_no_tail: no warning has this name now" in warnings(folder)
    for _ in range(2):
        edit(folder / "filing.toml", "tail = 1.05\n", "")
    checked = reportgen.check(folder)
    assert [warning.name for warning in checked.warnings] == ["incurred_no_tail"]
    assert run("check", folder).out.startswith("accepted: filing.toml, paid.tail: there is none")
    assert "(name: incurred_no_tail)" in run("check", folder).err
    edit(folder / "filing.toml", "It is so.", "")
    assert "filing.accepted.paid_no_tail: the reason is blank" in problems(folder)


def test_a_what_if_says_which_check_it_fails(tmp_path):
    folder = triangles(tmp_path, check("paid.tail < 1.1"))
    (said,) = reportgen.what_if(folder, {"paid.tail": 1.2}).warnings
    assert "Look again. paid.tail is 1.200" in said


def test_roll_carries_no_acceptance_over_unreviewed(tmp_path):
    folder = small_filing(tmp_path / "f", check("loading.permissible >= 0.8") + accept("mine"))
    unfinished = reportgen.check(reportgen.roll(folder, tmp_path / "next")).unfinished
    assert any("filing.accepted.mine is not yet reviewed" in line for line in unfinished)


@pytest.mark.parametrize(
    ("change", "name"),
    [
        ({"assumptions.paid_weight": 40}, "usual_weight"),
        ({"assumptions.loss_trend": 0.24}, "usual_trends"),
        ({"assumptions.green_age": 2}, "usual_green_age"),
        ({"assumptions.bureau_change": 0.031}, "bureau_change_in_step"),
        ({"paid.amount[2020,24]": 9_473_631}, "paid_within_incurred"),
        ({"experience.earned_premium[2025]": 18_721}, "premium_of_the_book"),
        ({"experience.earned_premium[2022]": 16_152}, "same_units"),
        ({"filing.effective_date": "2037-01-01"}, "trend_period"),
    ],
)
def test_the_insurer_s_example_questions_a_slip(change, name):
    said = reportgen.what_if(INPUTS / "example-carrier", change, exhibits=["indication"]).warnings
    assert f"({name}):" in "".join(said)
