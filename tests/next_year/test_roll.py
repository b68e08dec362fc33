import os
import re
import shutil
import tomllib
from datetime import date
from fractions import Fraction as F
from pathlib import Path

import pytest

import reportgen
from filling import fill_in
from helpers import (
    EXAMPLES,
    INDICATION,
    INPUTS,
    build,
    edit,
    line,
    printed,
    read_rows,
    refusal,
    small_filing,
    words,
    write_rows,
)
from reportgen.reading.methods import read_filing_folder

pytestmark = pytest.mark.usefixtures("typeset_once")

LAST = INPUTS / "example-2026"


@pytest.fixture(scope="module")
def rolled(tmp_path_factory):
    return reportgen.roll(LAST, tmp_path_factory.mktemp("rolled") / "example-2027")


def settings(folder):
    return tomllib.loads((folder / "filing.toml").read_text("utf-8"))


def left_to_do(folder):
    with pytest.raises(reportgen.InputError) as caught:
        reportgen.check(folder)
    return caught.value.problems


def test_dates_and_windows_move_and_comments_survive(rolled):
    given = settings(rolled)
    assert given["filing"]["effective_date"] == date(2027, 12, 1)
    assert given["indication"]["benefit_change_date"] == date(2028, 7, 1)
    assert given["expense_study"]["manual_year"] == 2024
    rows = read_rows(rolled / "uncollectible.csv")
    assert [row["policy_year"] for row in rows] == list(map(str, range(2016, 2026)))
    assert set(rows[-1].values()) == {"2025", ""}
    comments = [re.findall("#.*", (f / "filing.toml").read_text("utf-8")) for f in (LAST, rolled)]
    assert set(comments[0]) <= set(comments[1])


def test_proposed_becomes_current_and_is_flagged(rolled):
    last, given = printed(LAST), settings(rolled)
    assert given["indication"]["current_surcharge_offset"] == 0.9984
    assert given["indication"]["current_loss_cost_multiplier"] == float(
        last["expense_loading.loss_cost_multiplier"]
    )
    group = read_rows(rolled / "industry_groups.csv")[0]
    off_balance = last["indication.proposed_collectible_premium_ratio[Manufacturing]"]
    assert group["current_collectible_premium_ratio"] == off_balance
    row = next(row for row in read_rows(rolled / "classes.csv") if row["class_code"] == "2001")
    assert row["current_rate"] == last["class_rates.manual_rate[2001]"]
    assert row["current_loss_cost"] == last["class_rates.loss_cost[2001]"]
    underlying = (
        F(row["current_rate"]) * F(last["expense_loading.loss_and_lae_ratio"]) / F(off_balance)
    )
    assert sum(F(row[c]) for c in ("serious", "non_serious", "medical_only")) == round(
        underlying, 3
    )
    assert {"classes.csv", "indication.medical_trend", "class_rates.swing"} <= set(given["review"])


def test_last_years_value_is_not_passed_off_as_this_years(rolled):
    given = read_filing_folder(rolled).document
    assert given["indication"]["excess_loss_limit"] == {"value": "", "reason": ""}
    assert given["indication"]["excess_loss_factor"]["value"] == "excess_factor.factor"
    assert given["indication"]["benefit_change"]["value"] == "benefit.weighted_factor"
    carried = {"benefit.lines.new_maximum", "large_losses.csv", "rate_changes.csv"}
    assert carried <= set(given["review"])
    assert F(read_rows(rolled / "benefit_changes.csv")[-1]["change"]) == F("0.0067")
    assert given["expense_study"]["policies"] == given["filing"]["number"] == ""
    assert not given["class_rates"].get("overrides")
    assert (
        given["indication"]["permissible_loss_and_lae_ratio"]
        == "expense_loading.loss_and_lae_ratio"
    )


# The files of sources are flagged, and have no blanks.
@pytest.mark.parametrize("name", [name for name in EXAMPLES if name != "example-loss-run"])
@pytest.mark.parametrize("xlsx", [False, True])
def test_check_lists_just_what_is_blank(tmp_path, name, xlsx):
    folder = reportgen.roll(reportgen.init(tmp_path / "last", name, xlsx=xlsx), tmp_path / "next")
    assert [problem for problem in left_to_do(folder) if "blank" not in problem] == []


def test_a_table_keeps_its_dress(example, tmp_path):
    folder = example(INDICATION)
    text = (folder / "experience.csv").read_text().replace(",", ";").replace(".", ",")
    (folder / "experience.csv").write_text(f"Expérience\n{text}\nSource: the call\n", "utf-16")
    lines = (
        (reportgen.roll(folder, tmp_path / "next") / "experience.csv")
        .read_text("utf-8-sig")
        .splitlines()
    )
    assert lines[0] == "Expérience"
    assert lines[-4:] == ["2022;0,4296;0,3358;9,23", "2023;;;", "", "Source: the call"]


def test_a_rolled_folder_builds_once_it_is_filled_in(rolled, tmp_path):
    rolled = shutil.copytree(rolled, tmp_path / "filled")
    fill_in(LAST, rolled)
    assert "is not yet reviewed" in refusal(build, rolled, final=True)
    letter = words(build(rolled, only="letter").folder / "exhibits" / "letter.pdf")
    assert "proposed effective 12/1/2027" in letter
    found = printed(rolled)
    assert "class_rates.minimum_rate[5950]" in found  # no longer a new class
    assert "indication.loss_ratio[2025,medical]" in found
    assert "indication.loss_ratio[2015,medical]" not in found


def test_whatever_may_be_last_years_is_blanked_or_flagged(example, tmp_path):
    folder = example("example-2026")
    edit(folder / "filing.toml", "Rate and Loss Cost Filing", "2026 Filing")
    edit(folder / "filing.toml", "filed - reduction", "filed * 0.99 - reduction")
    (folder / "Expected.csv").write_text("figure,printed\nindication.rate_change,0.9978\n")
    rolled = reportgen.roll(folder, tmp_path / "next")
    review = settings(rolled)["review"]
    assert "filing.title" in review and "rate_level.columns.approved" not in review
    assert "experience_rating.lines.self_rating_point" not in review
    assert not (rolled / "Expected.csv").exists()
    assumed = read_rows(rolled / "cpi.csv")[-2]
    assert (assumed["year"], bool(assumed["may"]), assumed["jun"]) == ("2026", True, "")


def test_a_formula_is_flagged_only_if_it_names_a_year(tmp_path):
    more = line("half", 'formula = "expenses / 2"') + line("day", 'formula = "DATE(2026, 7, 1)"')
    review = settings(reportgen.roll(small_filing(tmp_path / "f", more), tmp_path / "next"))[
        "review"
    ]
    assert list(review) == ["loading.lines.expenses", "loading.lines.day"]


def test_the_new_year_is_one_block(typed, tmp_path):
    folder = typed()
    last = sorted(read_rows(folder / "payroll.csv"), key=lambda row: row["class_code"])
    write_rows(folder / "payroll.csv", last)
    rows = read_rows(reportgen.roll(folder, tmp_path / "next") / "payroll.csv")
    classes = [row["class_code"] for row in last if row["policy_year"] == "2023"]
    block = [list(row.values()) for row in rows[-len(classes) :]]
    assert block == [[code, "2024", ""] for code in classes]


def test_an_earlier_filing_on_another_drive_gets_its_whole_path(small, tmp_path, monkeypatch):
    filed = reportgen.build(small, tmp_path / "filed", jobs=1).folder
    prior = Path(os.path.relpath(filed, tmp_path / "later")).as_posix()
    later = small_filing(tmp_path / "later", f'[earlier_filings]\nprior = "{prior}"')

    def on_another_drive(path, start):
        raise ValueError("path is on mount 'C:', start on mount 'D:'")

    monkeypatch.setattr(os.path, "relpath", on_another_drive)
    given = settings(reportgen.roll(later, tmp_path / "next"))
    assert given["earlier_filings"]["prior"] == filed.resolve().as_posix()


@pytest.mark.parametrize(
    ("newline", "encoding"), [("\n", "utf-8"), ("\r\n", "utf-8-sig"), ("\r", "utf-16")]
)
def test_only_the_settings_that_change_differ(example, tmp_path, newline, encoding):
    file = example("example-carrier") / "filing.toml"
    old = file.read_text("utf-8")
    file.write_text(old, encoding, newline=newline)
    new = (reportgen.roll(file.parent, tmp_path / "next") / "filing.toml").read_bytes()
    expected = old.replace("effective_date = 2027-01-01", "effective_date = 2028-01-01")
    expected = expected.replace('"WC-0001"', '""').replace("date = 2027-02", "date = 2028-02")
    assert new.startswith(f"{expected}\n[review]\n".replace("\n", newline).encode(encoding))
