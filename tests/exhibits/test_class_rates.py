import random
import shutil
from collections import Counter
from decimal import Decimal
from decimal import Decimal as D
from fractions import Fraction as F

import pytest
from separately import CATEGORIES, CATEGORY, limited_losses, manual_rates, pure_premiums, r, split
from sheets import compose, text_of

import reportgen
from helpers import (
    INPUTS,
    build,
    edit,
    printed,
    problems,
    read_rows,
    shipped_values,
    values,
    warnings,
    words,
    write_rows,
)

pytestmark = pytest.mark.usefixtures("typeset_once")

NAME = "example-f-class"
YEARS = range(2017, 2022)


@pytest.fixture
def folder(example):
    folder = example(NAME)
    (folder / "expected.csv").unlink()
    return folder


def append(file, text):
    file.write_text(file.read_text("utf-8") + text, "utf-8")


def randomize(folder, seed):
    """Made-up classes, some with no payroll or no claims, and no blend."""
    chance = random.Random(seed)
    classes, payroll, claims = [], [], []
    for number in range(chance.randint(2, 9)):
        code, size = f"{number:04}", chance.choice([0, 10**6, 10**7, 10**8]) if number else 10**7
        pure = {category: f"{chance.uniform(0.1, 4):.3f}" for category in CATEGORIES}
        rate = sum(map(float, pure.values())) * chance.uniform(1.1, 1.8)
        current = {"current_rate": f"{rate:.2f}", "current_loss_cost": f"{rate * 0.75:.2f}"}
        classes.append({"class_code": code, **pure, **current})
        for year in YEARS:
            key = {"class_code": code, "policy_year": year}
            payroll.append(key | {"payroll": int(size * chance.uniform(0.5, 1.5))})
            for _ in range(chance.randint(0 if number else 1, 6) if size else 0):
                injury = chance.choice(list(CATEGORY))
                claims.append(
                    {
                        "claim_id": len(claims),
                        "accident_id": f"{code}-{year}-{chance.randint(0, 1)}",
                    }
                    | key
                    | {
                        "injury_type": injury,
                        "medical": chance.randint(0, 10 ** chance.randint(3, 6)),
                    }
                    | {"indemnity": chance.randint(0, 600_000) * (injury != "medical_only")}
                )
    for name, rows in (("classes", classes), ("payroll", payroll), ("claims", claims)):
        write_rows(folder / f"{name}.csv", rows)
    states = [
        {"state": state, "effective_date": "2024-01-01"}
        | {
            row["class_code"]: f"{float(row['current_rate']) * chance.uniform(0.8, 1.2):.2f}"
            * (at != 1)
            for at, row in enumerate(classes)
        }
        for state in "ABC"
    ]
    write_rows(folder / "state_rates.csv", states)
    chosen = {
        "swing": chance.choice(["0.05", "0.155", "0.25"]),
        "rate_decimals": chance.choice([2, 3]),
        "other_states_weight": chance.choice(["0", "0.15"]),
        "balancing": chance.choice(['"in multiplier"', '"after blend"']),
        "experience_years": chance.choice([4, 5]),
        "balance_years": chance.choice([2, 3]),
    }
    for old in ("swing = 0.25", "other_states_weight = 0.20", 'balancing = "in multiplier"'):
        edit(folder / "filing.toml", old, "")
    append(folder / "filing.toml", "".join(f"{k} = {v}\n" for k, v in chosen.items()))
    if seed % 2:
        factors = "serious = 0.9137, non_serious = 1.0411, medical_only = 0.9873"
        append(folder / "filing.toml", f"on_level_factors = {{ {factors} }}\n")
        chosen["on_level"] = dict(
            zip(CATEGORIES, map(F, ("0.9137", "1.0411", "0.9873")), strict=True)
        )
    return chosen


def figures(folder, exhibit="class_rates"):
    return {id.removeprefix(f"{exhibit}."): F(value) for id, value in values(folder).items()}


def differences(found, expected):
    """Beyond the digits to which an unrounded quotient is kept."""
    return {id: (found[id], v) for id, v in expected.items() if abs(found[id] - v) > F(1, 10**12)}


def class_of(row, states, exposure, pure):
    code = row["class_code"]
    return {
        "exposure": F(exposure),
        "pure": F(pure),
        "rate": F(row["current_rate"]),
        "cost": F(row["current_loss_cost"]),
        "elsewhere": [F(state[code]) for state in states if state.get(code)],
    }


def assert_balanced(found, rates_at, target):
    factor, step = found["balancing_factor"], F(1, 10_000)
    below, at, above = (
        abs(rates_at(factor + n * step)["change_achieved"] - target) for n in (-1, 0, 1)
    )
    before = {"change_before_balancing": rates_at(1)["change_achieved"]}
    assert not differences(found, rates_at(factor) | before)
    assert below > at <= above
    assert at <= F("0.005")


@pytest.mark.parametrize("seed", range(12))
def test_every_step_and_next_years_start_agree_with_a_separate_calculation(folder, seed):
    chosen = randomize(folder, seed)
    table = {file.stem: read_rows(file) for file in folder.glob("*.csv")}
    change, losses = F("0.9620"), limited_losses(table["claims"], 500_000, 1_000_000)
    years = chosen["experience_years"], chosen["balance_years"]
    steps = pure_premiums(table, losses, change, chosen.get("on_level"), *years)
    classes = {
        (code := row["class_code"]): class_of(
            row,
            table["state_rates"],
            steps[f"exposure[{code}]"],
            steps[f"proposed_pure_premium[{code},total]"],
        )
        for row in table["classes"]
    }
    product = steps["pure_premium_correction"] * F("1.015") * r(1 / F("0.72"), 4) * F("1.003")
    rules = change, F(chosen["swing"]), F("0.765"), chosen["rate_decimals"]

    def rates_at(factor):
        inside, after = (factor, 1) if "multiplier" in chosen["balancing"] else (1, factor)
        weight = F(chosen["other_states_weight"])
        return manual_rates(classes, r(product * inside, 4), after, *rules, weight)

    found = figures(folder)
    assert not differences(found, steps | {"expense_factor": F("1.3889")})
    assert_balanced(found, rates_at, change)
    if seed < 4:
        for row in read_rows(reportgen.roll(folder, folder.parent / "next") / "classes.csv"):
            code = row["class_code"]
            rate, cost = found[f"manual_rate[{code}]"], found[f"loss_cost[{code}]"]
            formula = {c: steps[f"formula_pure_premium[{code},{c}]"] for c in CATEGORIES}
            shares = split(r(rate * F("0.72") / F("1.015"), 3), formula)
            assert {c: F(row[c] or 0) for c in CATEGORIES} == shares
            assert (F(row["current_rate"]), F(row["current_loss_cost"])) == (rate, cost)


def test_f_class_with_the_factor_in_the_multiplier_agrees_with_a_separate_calculation(example):
    folder = example("de-2022-f-class")
    edit(folder / "filing.toml", '"after blend"', '"in multiplier"')
    states = read_rows(folder / "state_rates.csv")
    classes = {
        row["class_code"]: class_of(row, states, row["exposure"], row["pure_premium"])
        for row in read_rows(folder / "classes.csv")
    }
    rules = F("0.935"), F("0.25"), F("0.7731"), 2, F("0.2")
    assert_balanced(
        figures(folder, "f_class"),
        lambda factor: manual_rates(classes, r(F("1.2822") * factor, 4), 1, *rules),
        F("0.935"),
    )


def test_claims_are_counted_and_limited_by_year_injury_and_disease(folder):
    append(folder / "filing.toml", "experience_years = 4\n")
    found, claims = figures(folder), read_rows(folder / "claims.csv")
    accidents, expected = Counter(), Counter()
    for claim in claims:
        claim["loss"] = min(F(claim["indemnity"]) + F(claim["medical"]), 500_000)
        accidents[claim["accident_id"]] += claim["loss"]
    for claim in (claim for claim in claims if claim["policy_year"] != "2017"):
        loss = claim["loss"] * min(1, F(1_000_000) / accidents[claim["accident_id"]])
        for when in [claim["policy_year"], "total"] + ["disease"] * (
            claim["disease"] in ("1", "yes")
        ):
            for injury in (claim["injury_type"], "total"):
                key = f"[{claim['class_code']},{when},{injury}]"
                expected.update({f"claim_count{key}": 1, f"limited_losses{key}": loss})
    assert any("disease" in id for id in expected)
    ids = [id for id in found if id.startswith(("claim_count", "limited_losses"))]
    assert set(expected) <= set(ids)
    assert not differences(found, {id: expected[id] for id in ids})


def test_payroll_exactly_at_a_threshold_earns_its_credibility(folder):
    payroll = 351_600 + 342_500 + 408_900 + 435_000 + 417_800  # of 9102F
    (folder / "credibility.csv").write_text(
        f"credibility,{','.join(CATEGORIES)}\n0.3,{payroll + 1},{payroll},1\n"
        f"1,900000000,900000000,{payroll + 1}\n"
    )
    found = figures(folder)
    assert [found[f"credibility[9102F,{c}]"] for c in CATEGORIES] == [0, F("0.3"), F("0.3")]


def test_a_year_with_no_row_has_no_payroll(folder):
    rows = read_rows(folder / "payroll.csv")
    write_rows(folder / "payroll.csv", [row for row in rows if row["class_code"] != "9101F"])
    assert figures(folder)["payroll[9101F,total]"] == 0


def test_claims_with_no_accident_id_are_each_an_accident(folder):
    edit(folder / "filing.toml", "= 1_000_000", "= 400_000")
    claim = read_rows(folder / "claims.csv")[0] | {"class_code": "9102F", "policy_year": 2021}
    claim |= {"accident_id": "", "injury_type": "major", "medical": 0}
    amounts = (450_000, 300_000, 200_000)
    rows = [claim | {"claim_id": f"X{amount}", "indemnity": amount} for amount in amounts]
    before = figures(folder)["limited_losses[9102F,2021,major]"]
    write_rows(folder / "claims.csv", read_rows(folder / "claims.csv") + rows)
    assert figures(folder)["limited_losses[9102F,2021,major]"] - before == 900_000


def test_a_groups_target_is_by_default_line_13_of_the_indication(example):
    folder = example("example-2026")
    edit(folder / "filing.toml", "\ntarget_change =", "\n# target_change =")
    found = values(folder)
    for group in ("Manufacturing", "Contracting", "Other Industries"):
        ratios = [
            found[f"indication.{w}_collectible_premium_ratio[{group}]"]
            for w in ("proposed", "current")
        ]
        line_13 = r(F(found["indication.rate_change"]) * r(F(ratios[0]) / F(ratios[1]), 4), 4)
        assert found[f"class_rates.target_change[{group}]"] == line_13
        assert found[f"indication.manual_loss_cost_change[{group}]"] != line_13
    assert "targets average" not in warnings(folder)


def balances_with_overrides(folder, seed):
    chance, classes = random.Random(seed), read_rows(folder / "classes.csv")
    append(folder / "filing.toml", "[class_rates.overrides]\n")
    for row in chance.sample(classes, chance.randint(1, 6)):
        rate = float(row["current_rate"]) * chance.uniform(0.7, 1.3)
        append(
            folder / "filing.toml",
            f'{row["class_code"]} = {{ value = {rate:.2f}, reason = "A" }}\n',
        )
    try:
        found = values(folder)
    except reportgen.InputError as error:
        assert "class_rates.tolerance: the rates cannot be balanced" in str(error)
        return False
    else:
        weights = {
            row["class_code"]: found[f"class_rates.exposure[{row['class_code']}]"]
            for row in classes
        }
        proposed = sum(w * found[f"class_rates.manual_rate[{code}]"] for code, w in weights.items())
        current = sum(weights[row["class_code"]] * D(row["current_rate"]) for row in classes)
        assert abs(proposed / current - D("0.962")) <= D("0.005")
        return True


def test_rates_with_overrides_balance_or_the_run_fails_clearly(example):
    outcomes = {balances_with_overrides(example(NAME, str(seed)), seed) for seed in range(12)}
    assert outcomes == {True, False}


@pytest.mark.parametrize("seed", range(3))
def test_the_order_of_rows_never_matters(example, seed):
    folder, chance = example("example-2026"), random.Random(seed)
    # Rows that are named by words print in their table's order.
    named = ("assumptions", "last_filing", "sample_claims")
    for file in (file for file in folder.glob("*.csv") if file.stem not in named):
        rows = read_rows(file)
        write_rows(file, chance.sample(rows, len(rows)))
    assert list(values(folder).items()) == list(shipped_values("example-2026").items())


def test_summed_losses_give_the_rates_that_their_claims_do(folder):
    edit(folder / "filing.toml", "= 500_000", "= 9_000_000")
    edit(folder / "filing.toml", "= 1_000_000", "= 9_000_000")
    from_claims, sums = values(folder), {}
    names = ("class_code", "policy_year", "injury_type", "disease")
    for row in read_rows(folder / "claims.csv"):
        amounts = {"claims": 1, "indemnity": int(row["indemnity"]), "medical": int(row["medical"])}
        sums.setdefault(tuple(row[name] for name in names), Counter()).update(amounts)
    (folder / "claims.csv").unlink()
    write_rows(
        folder / "losses.csv", [dict(zip(names, k, strict=True)) | v for k, v in sums.items()]
    )
    assert values(folder) == from_claims


def test_an_override_stands_prints_its_reason_and_the_rest_rebalances(folder):
    append(
        folder / "filing.toml",
        '[class_rates.overrides]\n9102F = { value = 12.5, reason = "Under review." }\n',
    )
    after = values(folder)
    assert after["class_rates.manual_rate[9102F]"] == D("12.50")
    assert (
        after["class_rates.balancing_factor"]
        != shipped_values(NAME)["class_rates.balancing_factor"]
    )
    assert abs(after["class_rates.change_achieved"] - D("0.962")) < D("0.001")
    pdf = build(folder, only="class_rates").folder / "exhibits" / "class_rates.pdf"
    assert "The rate of 9102F is set at 12.50 by the actuary. Under review." in words(pdf)


def test_an_override_needs_a_reason(folder):
    append(folder / "filing.toml", "[class_rates.overrides]\n9102F = 12.5\n")
    assert "an override needs" in problems(folder)


def test_a_balance_that_cannot_be_reached(folder):
    edit(folder / "filing.toml", "swing = 0.25", "swing = 0")
    edit(folder / "filing.toml", "tolerance = 0.005", "tolerance = 0.0001")
    assert "the rates cannot be balanced. The closest change is 0.9" in problems(folder)


def test_a_new_class_has_no_limits_and_leaves_the_balance_alone(folder):
    append(folder / "classes.csv", "9200F,3.000,1.500,0.300,new,new\n")
    after, before = values(folder), shipped_values(NAME)
    assert after["class_rates.balancing_factor"] == before["class_rates.balancing_factor"]
    assert "class_rates.minimum_rate[9200F]" not in after
    assert after["class_rates.credibility[9200F,serious]"] == 0
    assert after["class_rates.pre_test_pure_premium[9200F,total]"] == 0
    # 2.886 + 1.443 + 0.289 on level, and no other state to blend with.
    assert after["class_rates.manual_rate[9200F]"] == r(
        F("4.618") * F(after["class_rates.multiplier"]), 2
    )


def test_a_new_class_needs_present_pure_premiums(folder):
    append(folder / "classes.csv", "9200F,0,0,0,new,new\n")
    assert "9200F has no present pure premiums" in problems(folder)


def test_a_category_with_no_losses_has_a_factor_of_one(folder):
    rows = read_rows(folder / "claims.csv")
    write_rows(folder / "claims.csv", [row for row in rows if row["injury_type"] != "medical_only"])
    assert printed(folder)["class_rates.test_correction[medical_only]"] == "1.0000"
    assert "no class has medical_only losses" in warnings(folder)


def test_each_industry_group_goes_through_the_steps_alone(folder, tmp_path):
    alone, own = shutil.copytree(folder, tmp_path / "alone"), ("9102F", "9103F", "9104F")
    rows = read_rows(folder / "classes.csv")
    write_rows(
        folder / "classes.csv",
        [row | {"industry_group": "AB"[row["class_code"] in own]} for row in rows],
    )
    for name in ("classes.csv", "payroll.csv", "claims.csv"):
        write_rows(
            alone / name, [row for row in read_rows(alone / name) if row["class_code"] in own]
        )
    rows = read_rows(alone / "state_rates.csv")
    write_rows(
        alone / "state_rates.csv",
        [{k: row[k] for k in ("state", "effective_date", *own)} for row in rows],
    )
    rates = [f"class_rates.manual_rate[{code}]" for code in own]
    assert list(map(values(folder).get, rates)) == [values(alone)[id] for id in rates]


def test_table_a_is_the_rate_times_the_groups_factor():
    found = shipped_values("example-2026")
    for row in read_rows(INPUTS / "example-2026" / "classes.csv"):
        code, group = row["class_code"], row["industry_group"]
        for year in (2022, 2023, 2024):
            factor = found[f"experience_rating.combined_effect[{group},{year}]"]
            expected = r(F(found[f"class_rates.manual_rate[{code}]"]) * F(factor), 2)
            assert found[f"class_rates.expected_loss_rate[{code},{year}]"] == expected


def test_a_class_rated_per_person_is_rated_as_if_each_were_a_hundred_dollars(example):
    """But for its credibility, which is that of payroll with the same expected losses."""
    folder = example("example-f-class")
    (folder / "expected.csv").unlink()
    classes, payroll = (read_rows(folder / f"{name}.csv") for name in ("classes", "payroll"))
    code = classes[0]["class_code"]
    own = [row for row in payroll if row["class_code"] == code]
    for row in own:
        row["payroll"] = round(int(row["payroll"]), -2)
    write_rows(folder / "payroll.csv", payroll)
    before = values(folder)
    for row in own:
        row["payroll"] //= 100
    write_rows(folder / "payroll.csv", payroll)
    basis = [row | {"basis": "per capita" * (row is classes[0])} for row in classes]
    write_rows(folder / "classes.csv", basis)
    after = values(folder)
    for line in ("expected_losses[{},total]", "pre_test_pure_premium[{},total]", "exposure[{}]"):
        assert after[id := f"class_rates.{line.format(code)}"] == before[id]
    others = [row["class_code"] for row in classes[1:]]
    sums = [
        sum(after[f"class_rates.{n}[{c},total]"] for c in others)
        for n in ("payroll", "expected_losses")
    ]
    equivalent = round(after[f"class_rates.expected_losses[{code},total]"] * sums[0] / sums[1])
    assert after[f"class_rates.equivalent_payroll[{code}]"] == equivalent
    steps = read_rows(folder / "credibility.csv")
    reached = max(Decimal(row["credibility"]) for row in steps if int(row["serious"]) <= equivalent)
    assert after[f"class_rates.credibility[{code},serious]"] == reached
    assert "Pure premiums and rates are per person" in text_of(
        compose(folder, "class_rates.class_sheet")
    )
    assert f"{code} P" in text_of(compose(folder, "class_rates.final_table"))
    write_rows(folder / "classes.csv", [row | {"basis": "per capita"} for row in classes])
    assert "needs a class on payroll" in problems(folder)
