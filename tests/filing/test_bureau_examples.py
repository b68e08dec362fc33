"""example-2025 and example-2026, from their raw data to their rates."""

import re
from fractions import Fraction as F
from functools import cache
from math import floor, prod

import pytest

import reportgen
from helpers import (
    INPUTS,
    ROOT,
    build,
    edit,
    problems,
    read_rows,
    set_identity,
    values,
    warnings,
    words,
    write_rows,
)
from reportgen.commands.opening import open_filing
from reportgen.render.figure_writer import FigureWriter
from reportgen.render.html.compose import Composer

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
    for table in ("industry_groups", "collectible_premium"):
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


def moved_by(changes):
    found = reportgen.what_if(NEW, changes, why="indication.rate_change").changes
    return {id.partition("[")[0] for id in found["id"]}


def test_the_profit_provision_earns_the_cost_of_capital_by_a_separate_model():
    found = {id: float(value) for id, value in shipped(NEW).items()}
    share = {name: 1000 * found[f"expense_loading.{name}"] for name in ("general", "profit")}
    early = 1000 * sum(
        found[f"expense_loading.{n}"] for n in ("commission", "other_acquisition", "taxes")
    )
    net, losses = 1000 * (1 - 0.0825 - 0.012), 1000 * found["expense_loading.loss_cost_ratio"]
    assert net - early - share["general"] - losses == pytest.approx(share["profit"])
    # From the books and not the cash: income after tax, less the rise in surplus.
    worth = assets = surplus = collected = 0
    for time, row in enumerate(read_rows(NEW / "cash_timing.csv")):
        collected += float(row["collected_share"][:-1]) / 100
        income = -share["general"] * float(row["general_share"][:-1]) / 100
        income += {0: -early, 1: net - losses}.get(time, 0)
        reserves = losses * (1 - found[f"payout.paid[{time}]"]) if time else net
        worth += (income * 0.79 + assets * 0.044 * 0.82 + surplus - reserves / 2) / 1.095**time
        assets, surplus = 1.5 * reserves - net * (1 - collected), reserves / 2
    assert abs(worth) < 0.06  # a step of the ratio is worth 0.07
    assert found["expense_loading.assessments"] == round(
        0.036 * found["expense_loading.loss_ratio"], 4
    )


def test_a_tail_reaches_the_class_and_expected_loss_factors_and_the_profit():
    reached = {"class_rates.loss_factor", "experience_rating.development_factor", "payout.paid"}
    assert reached <= moved_by({"medical_paid.tail": 1.3})


def test_profit_leaves_the_loss_costs_and_the_surcharge_offset_moves_them():
    changes = reportgen.what_if(NEW, {"expense_loading.profit": 0.06}).changes
    moved = dict(zip(changes["id"], changes["new_value"], strict=True))
    filed = shipped(NEW)
    assert moved["indication.rate_change"] - filed["indication.rate_change"] > 0.04
    # Four-place ratios on the way leave a trace.
    loss_costs = "indication.loss_cost_change"
    assert abs(moved.get(loss_costs, filed[loss_costs]) - filed[loss_costs]) <= 0.0002
    assert "class_rates.loss_cost" in moved_by({"indication.proposed_surcharge_offset": 0.95})


@pytest.mark.parametrize(
    ("day", "months", "before"),
    [("2027-07-01", 12, F(49, 288)), ("2028-06-01", 12, F(7, 8)), ("2027-09-01", 6, F(1, 2))],
)
def test_a_benefit_change_counts_for_the_exposure_after_it(example, day, months, before):
    folder = example(NEW.name)
    edit(folder / "filing.toml", "date = 2027-07-01", f"date = {day}")
    set_identity(folder, f"months_in_force = {months}")
    found = {id: F(value) for id, value in values(folder).items()}
    assert found["benefit.before"] == rounded(before, 4)
    weighted = 1 + (found["benefit.factor"] - 1) * (1 - found["benefit.before"])
    assert found["indication.benefit_change"] == rounded(weighted, 4)


@pytest.mark.parametrize("folder", [OLD, NEW], ids=lambda folder: folder.name)
def test_the_made_up_data_agrees_with_itself(folder):
    found, claims = shipped(folder), read_rows(folder / "claims.csv")
    for year in {row["policy_year"] for row in claims}:
        own = [int(r["indemnity"]) + int(r["medical"]) for r in claims if r["policy_year"] == year]
        large = (r for r in read_rows(folder / "large_losses.csv") if r["policy_year"] == year)
        assert len(own) == found[f"claim_counts.latest[{year}]"]
        assert abs(sum(min(c, 1_500_000) for c in own) - found[f"ultimate.reported[{year}]"]) < 99
        assert sorted(c for c in own if c > 1_000_000) == sorted(int(r["amount"]) for r in large)
    assert abs(found["reconciliation.premium_ratio"] - 1) < 0.05
    assert found[f"table_b.credibility[{found['experience_rating.self_rating_point']}]"] == 1
    assert abs(found["walk.rounding[effect]"] - 1) < 0.0005


def test_the_walk_begins_at_last_years_figures_and_class_payroll_is_held_to_the_premium(example):
    for row in read_rows(NEW / "last_filing.csv"):
        assert F(row["last"]) == rounded(F(shipped(OLD)[row["this"]]), 4)
    folder = example(NEW.name)
    rows = read_rows(folder / "payroll.csv")
    write_rows(
        folder / "payroll.csv", [row | {"payroll": int(row["payroll"]) // 2} for row in rows]
    )
    assert "(class_data_reconciles): The class payroll or claims" in warnings(folder)


def test_the_procedure_says_all_that_makes_a_loss_cost():
    filing = open_filing(NEW)
    section, page = filing.homes["class_rates.formulae"]
    html = Composer(filing, FigureWriter()).sheet(section, page.sheets[0]).html
    assert "and times 0.9984, the offset" in re.sub("<[^>]*>", "", html)
