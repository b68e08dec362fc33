"""A change is in the current level or in the indication: not in both, and not in neither."""

import pytest
from schedules import exhibit, filing

import reportgen
from helpers import INDICATION, edit, problems, warnings, write

LEVEL = 'basis = "policy year"\nyears = [2020, 2024]\n'
HISTORY = "effective_date,change,applies_to\n2023-07-01,1%,in force\n2025-07-01,2%,in force\n"
TWICE = "counted twice: in the factors of level, and in indication.benefit_change."


def test_the_bureaus_example_is_refused_with_its_level_date_too_late(example):
    folder = example("example-2026")
    edit(folder / "filing.toml", "level_date = 2026-12-01", "level_date = 2027-07-01")
    assert problems(folder).startswith(
        "filing.toml, benefit_level.level_date: the change of 7/1/2027 in benefit_changes.csv is "
        "counted twice"
    )


@pytest.fixture
def levelled(example):
    """A published indication, with a made-up history on which one loss ratio rests."""

    def make(level_date, change, rests=True):
        folder = example(INDICATION)
        (folder / "expected.csv").unlink()
        text = (folder / "filing.toml").read_text("utf-8")
        old = next(line for line in text.splitlines() if line.startswith("benefit_change ="))
        assert "benefit_change_date = 2025-07-01" in text
        text = text.replace(old, f"benefit_change = {change}")
        text += exhibit("level", f'{LEVEL}adjusts = "losses"\n{level_date}', "on_level")
        ratio = '{ name = "ratio", label = "R", formula = "0.3 * level.factor[2022]", round = 4 }'
        text += exhibit("own", f"lines = [{ratio}]", "worksheet")
        write(folder, {"filing.toml": text, "changes.csv": HISTORY})
        rows = (folder / "experience.csv").read_text("utf-8").splitlines()
        latest = next(row for row in rows if row.startswith("2022,"))
        if rests:
            edit(folder / "experience.csv", f"2022,{latest.split(',')[1]}", "2022,own.ratio")
        return folder

    return make


def test_a_link_to_a_change_in_the_current_level_is_refused(levelled):
    assert f"7/1/2025 in changes.csv is {TWICE}" in problems(levelled("", '"level.latest_factor"'))


@pytest.mark.parametrize(
    ("level_date", "change", "rests", "said"),
    [
        ("", "1.02", True, f"7/1/2025 in changes.csv seems to be {TWICE}"),
        ("", "1.02", False, ""),
        ("", "1", True, ""),
        ("level_date = 2024-12-01", "1.02", True, ""),
        (
            "level_date = 2023-01-01",
            "1.02",
            True,
            "7/1/2023 in changes.csv seems not to be counted",
        ),
        ("level_date = 2023-01-01", '"level.pending_factor"', True, ""),
    ],
)
def test_a_typed_change_is_known_by_its_date(levelled, level_date, change, rests, said):
    found = reportgen.check(levelled(level_date, change, rests)).warnings
    assert [said in warning for warning in found if "counted" in warning] == [True] * bool(said)


def test_a_filings_own_rate_change_is_not_in_current_rates(tmp_path):
    history = HISTORY.replace("2025-07-01", "2026-12-01")
    folder = filing(tmp_path, exhibit("level", LEVEL, "on_level"), changes=history)
    assert "row 3, column effective_date: the change of 12/1/2026 is counted" in warnings(folder)
    edit(folder / "filing.toml", "basis", "level_date = 2026-11-30\nbasis")
    assert warnings(folder) == ""
