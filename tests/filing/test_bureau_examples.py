"""example-2025 and example-2026, from their raw data to their rates."""

from fractions import Fraction as F
from functools import cache
from math import floor, prod

import pytest

import reportgen
from helpers import INPUTS, ROOT, build, edit, problems, read_rows, values, words, write_rows

pytestmark = pytest.mark.usefixtures("typeset_once")

OLD, NEW = INPUTS / "example-2025", INPUTS / "example-2026"
shipped = cache(values)


def rounded(number, decimals=0):
    return F(floor(number * 10**decimals + F(1, 2)), 10**decimals)


def ultimate(triangle, year, latest, tail):
    """By the volume-weighted average of the `latest` years."""
    rows = {
        row.pop("policy_year"): [int(cell) for cell in row.values() if cell]
        for row in read_rows(NEW / f"{triangle}.csv")
    }
    factors = []
    for at in range(len(rows[year]), len(rows)):
        pairs = [row[at - 1 : at + 1] for row in rows.values() if row[at:]][-latest:]
        earlier, later = map(sum, zip(*pairs, strict=True))
        factors.append(rounded(F(later, earlier), 3))
    return rounded(rows[year][-1] * rounded(prod(factors) * F(tail), 3))


@pytest.mark.parametrize("folder", [OLD, NEW], ids=lambda folder: folder.name)
def test_every_id_of_the_first_release_is_kept(folder):
    lines = (ROOT / "tests" / "release" / "example_ids.tsv").read_text("utf-8").splitlines()
    released = {
        f"{name}[{key}]" if key else name
        for example, name, keys in (line.split("\t") for line in lines)
        if example == folder.name
        for key in keys.split(";")
    }
    assert len(released) > 5_000
    assert released - shipped(folder).keys() == set()


def test_a_years_ratio_and_frequency_follow_from_the_raw_tables():
    found = {id: F(value) for id, value in shipped(NEW).items() if id.startswith(("exp", "ind"))}
    steps = [1 + F(row["change"]) for row in read_rows(NEW / "rate_changes.csv")[-4:-1]]
    # Eleven months of policy year 2023 were written before its change, on 1 December.
    level = rounded(prod(steps) / (F(11, 12) + steps[0] / 12), 4)
    premium = rounded(level * int(read_rows(NEW / "earned_premium.csv")[-2]["premium"]))
    paid = ultimate("medical_paid", "2023", 3, "1.122")
    losses = rounded((paid + ultimate("medical_incurred", "2023", 5, "1.043")) / 2)
    ratio = losses * (1 + found["expense_study.lae_provision"]) / premium
    assert found["indication.loss_ratio[2023,medical]"] == rounded(ratio, 4)
    expected = premium * found["expense_loading.loss_ratio"] / 1_000_000
    frequency = ultimate("claim_counts", "2023", 5, "1") / expected
    assert found["indication.claim_frequency[2023]"] == rounded(frequency, 2)


def test_the_second_year_starts_from_what_the_first_proposed():
    last = shipped(OLD)
    for row in read_rows(NEW / "classes.csv"):
        if row["current_rate"] != "new":
            assert F(row["current_rate"]) == last[f"class_rates.manual_rate[{row['class_code']}]"]
    for history, id in (("rate", "indication.rate_change_percent"), ("benefit", "benefit.change")):
        assert F(read_rows(NEW / f"{history}_changes.csv")[-2]["change"]) == last[id]


def test_one_corrected_cell_moves_the_letter_and_the_rates_and_diff_names_it(example):
    folder = example(NEW.name)
    cell = read_rows(folder / "medical_incurred.csv")[-1]["24"]
    edit(folder / "medical_incurred.csv", cell, str(int(cell) + 3_000_000))
    diff = reportgen.diff(NEW, folder)
    changes = diff.changes.set_index("id")
    inputs = changes[changes["section"] == "input"]
    assert list(inputs.index) == ["medical_incurred.amount[2024,24]"]
    assert "medical_incurred.csv, row 12, column 24" in list(inputs.iloc[0])
    assert list(diff.why["cause"]) == ["restated data"]
    assert sum(id.startswith("class_rates.manual_rate[") for id in changes.index) > 20
    old, new = changes.loc["indication.rate_change_percent", ["old", "new"]]
    assert old.startswith("-")
    letter = words(build(folder, only="letter").folder / "exhibits" / "letter.pdf")
    assert f"an increase of {new} in residual market rates" in letter


def test_a_new_industry_group_takes_only_rows(example):
    folder = example(NEW.name)
    groups = [row["industry_group"] for row in read_rows(folder / "industry_groups.csv")]
    for file in (file for last in (OLD, NEW) for file in last.iterdir() if file.suffix != ".csv"):
        assert [group for group in groups if group in file.read_text("utf-8")] == []
    for table in ("industry_groups", "collectible_premium", "loss_rate_factors"):
        rows = read_rows(folder / f"{table}.csv")
        like = [row for row in rows if row["industry_group"] == "Manufacturing"]
        new = [{k: v.replace("Manufacturing", "Mining") for k, v in row.items()} for row in like]
        write_rows(folder / f"{table}.csv", rows + new)
    rows = read_rows(folder / "classes.csv")
    moved = [r | {"industry_group": "Mining"} if r["class_code"][0] == "3" else r for r in rows]
    write_rows(folder / "classes.csv", moved)
    found = values(folder)
    assert found["rate_level.approved_level_factor[Mining]"] == 1
    weights = {group: F(found[f"indication.premium_weight[{group}]"]) for group in groups}
    weights["Mining"] = weights["Manufacturing"]
    achieved = sum(
        weight * rounded(F(found[f"class_rates.change_achieved[{group}]"]), 4)
        for group, weight in weights.items()
    )
    assert found["achieved.change_percent"] == rounded(achieved / sum(weights.values()), 4) - 1


def test_a_year_of_premium_with_no_losses_names_its_table_and_the_years_there_are(example):
    folder = example(NEW.name)
    with (folder / "earned_premium.csv").open("a") as file:
        file.write("2025,150000000\n")
    assert (
        "There are 10, from ultimate.medical[2015] to ultimate.medical[2024]. "
        "So there is no value for 2025, in earned_premium.csv."
    ) in problems(folder)
