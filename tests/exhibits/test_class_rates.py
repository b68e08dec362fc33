import random
import shutil
from collections import Counter
from decimal import Decimal as D
from fractions import Fraction as F

import pytest
from separately import CATEGORIES, CATEGORY, limited_losses, pure_premiums, r

import reportgen
from helpers import (
    INPUTS,
    build,
    edit,
    printed,
    problems,
    read_rows,
    values,
    warnings,
    words,
    write_rows,
)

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
    (folder / "state_rates.csv").unlink()
    swing, decimals = chance.choice(["0.05", "0.15", "0.25"]), chance.choice([2, 3])
    edit(folder / "filing.toml", "other_states_weight = 0.20", f"rate_decimals = {decimals}")
    edit(folder / "filing.toml", "swing = 0.25", f"swing = {swing}")
    return F(swing), decimals


@pytest.mark.parametrize("seed", range(25))
def test_rates_agree_with_a_separate_calculation_keep_their_limits_and_balance(folder, seed):
    swing, decimals = randomize(folder, seed)
    table = {file.stem: read_rows(file) for file in folder.glob("*.csv")}
    change, losses = F("0.9620"), limited_losses(table["claims"], 500_000, 1_000_000)
    proposed, exposure, correction = pure_premiums(
        table["classes"],
        table["payroll"],
        losses,
        table["loss_factors"],
        table["credibility"],
        change,
    )
    current = {row["class_code"]: F(row["current_rate"]) for row in table["classes"]}

    def rates_at(factor):
        multiplier = r(correction * F("1.015") * r(1 / F("0.72"), 4) * factor * F("1.003"), 4)
        return {
            code: sorted(
                r(rate, decimals)
                for rate in (
                    now * r(change - swing, 2),
                    proposed[code] * multiplier,
                    now * r(change + swing, 2),
                )
            )[1]
            for code, now in current.items()
        }

    def miss(factor):
        premium = [
            sum(exposure[c] * own[c] for c in current) for own in (rates_at(factor), current)
        ]
        return abs(premium[0] / premium[1] - change)

    found = {id.removeprefix("class_rates."): F(value) for id, value in values(folder).items()}
    factor, step = found["balancing_factor"], F(1, 10_000)
    assert {code: found[f"manual_rate[{code}]"] for code in current} == rates_at(factor)
    assert miss(factor) <= F("0.005")
    assert miss(factor - step) > miss(factor) <= miss(factor + step)
    for code, rate in rates_at(factor).items():
        assert found[f"minimum_rate[{code}]"] <= rate <= found[f"maximum_rate[{code}]"]
        assert found[f"loss_cost[{code}]"] == r(rate * F("0.765"), decimals)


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
    for file in folder.glob("*.csv"):
        rows = read_rows(file)
        write_rows(file, chance.sample(rows, len(rows)))
    assert list(values(folder).items()) == list(values(INPUTS / "example-2026").items())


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
        != values(INPUTS / NAME)["class_rates.balancing_factor"]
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
    after, before = values(folder), values(INPUTS / NAME)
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
    found = values(INPUTS / "example-2026")
    factor = found["experience_rating.combined_effect[Manufacturing,2023]"]
    expected = r(F(found["class_rates.manual_rate[2001]"]) * F(factor), 2)
    assert found["class_rates.expected_loss_rate[2001,2023]"] == expected
