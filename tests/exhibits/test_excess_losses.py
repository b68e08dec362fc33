"""Excess ratios against sums in fractions. All data is made up."""

import random
from decimal import Decimal as D
from fractions import Fraction as F

import pytest
from sheets import compose, text_of

import reportgen
from helpers import HEAD, LOADING, edit, line, problems, values, warnings, write

LIMITS = "limits = [50000, 250000]"
AMOUNTS = [10_000, 50_000, 90_000, 300_000, 550_000]


def filing(folder, amounts=AMOUNTS, settings=LIMITS, more=""):
    listing = '[[exhibits]]\nid = "xs"\ntype = "excess_losses"\nnumber = "4"\n[xs]\n'
    rows = "".join(f"SECRET{n},{2020 + n % 3},{amount}\n" for n, amount in enumerate(amounts))
    return write(
        folder,
        {
            "filing.toml": f"{HEAD}{more}\n{listing}{settings}\n",
            "claims.csv": f"claim_id,policy_year,amount\n{rows}",
        },
    )


def made_up_amounts(seed):
    chance = random.Random(seed)
    return [D(int(chance.lognormvariate(15, 2))) / 100 for _ in range(300)] + [D(50_000)]


@pytest.mark.parametrize("seed", range(4))
def test_ratios_agree_with_fractions_in_any_order_and_scale(tmp_path, seed):
    amounts = made_up_amounts(seed)
    found = values(filing(tmp_path, amounts))
    assert values(filing(tmp_path, sorted(amounts))) == found
    scaled = values(filing(tmp_path, [a * 3 for a in amounts], "limits = [750000, 150000]"))
    for limit in (50_000, 250_000):
        limited = sum(min(F(amount), limit) for amount in amounts)
        ratio = F(int((1 - limited / sum(map(F, amounts))) * 10**4 + F(1, 2)), 10**4)
        assert F(found[f"xs.limited_losses[{limit}]"]) == limited
        assert found[f"xs.claims_over[{limit}]"] == sum(amount > limit for amount in amounts)
        assert F(found[f"xs.excess_ratio[{limit}]"]) == ratio
        assert F(scaled[f"xs.excess_ratio[{limit * 3}]"]) == ratio


@pytest.mark.parametrize("total_is", ["unlimited", "limited"])
def test_large_claims_and_a_total_give_what_all_claims_do(tmp_path, total_is):
    amounts, settings = made_up_amounts(9), f"{LIMITS}\nselected_limit = 500000"
    whole = values(filing(tmp_path, amounts, settings))
    total = sum(min(a, 500_000) if total_is == "limited" else a for a in amounts)
    settings += f'\ntotal_losses = {total}\ntotal_is = "{total_is}"\ncomplete_above = 50000'
    found = values(filing(tmp_path, [a for a in amounts if a > 50_000], settings))
    shared = [id for id in whole if "[" in id]
    assert len(shared) == 15 and all(found[id] == whole[id] for id in shared)
    text = text_of(compose(tmp_path, "xs.excess_ratios"))
    assert "for all claims, listed or not" in text and "every claim above $50,000" in text
    assert ("each claim limited to $500,000" in text) == (total_is == "limited")
    assert "(5) (6) (4) − (3) 1 − (5) / (4)" in text


def test_linked_limits_print_once_in_order_and_no_claim_is_named(tmp_path):
    settings = 'limits = [500000, "loading.low", 250000]\nselected_limit = "loading.high"'
    more = LOADING + line("low", "value = 50000") + line("high", "value = 250000")
    found = values(filing(tmp_path, settings=settings, more=more))
    assert found["xs.excess_ratio[selected]"] == D("0.35")  # (50,000 + 300,000) / 1,000,000
    assert found["xs.excess_ratio[loading.low]"] == D("0.79")
    text = text_of(compose(tmp_path, "xs.excess_ratios"))
    assert text.index("0.7900") < text.index("0.3500") < text.index("0.0500")
    assert text.count("0.3500") == 1 and "Policy Years 2020 to 2022" in text
    assert "SECRET" not in text + reportgen.explain(tmp_path, "xs.excess_ratio[500000]").to_string()


def test_limits_that_the_claims_say_little_of_draw_warnings(tmp_path):
    settings = "limits = [20000, 500000, 550000]\nfew_claims = 2\ntotal_losses = 5000000"
    said = warnings(filing(tmp_path, AMOUNTS[1:], settings))
    assert "limits[1]: $20,000 is below the smallest claim" in said and "exceed $20" not in said
    assert "limits[2]: only 1 claim exceeds $500,000" in said
    assert "limits[3]: no claim exceeds $550,000" in said


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ("", "xs.limits: there is no limit"),
        ('limits = [50000, "50,000.00"]', "xs.limits[2]: 50000 is listed twice"),
        (f"{LIMITS}\ntotal_losses = 999999", "xs.total_losses: $999,999 is less than the unlim"),
        (f'{LIMITS}\ntotal_losses = 2000000\ntotal_is = "limited"', "xs.total_is: a limited"),
        (f"{LIMITS}\ncomplete_above = 10000", "xs.complete_above: a table of large claims"),
        (f"{LIMITS}\ntotal_losses = 2000000\ncomplete_above = 60000", "xs.limits[1]: claims.csv"),
    ],
)
def test_bad_settings_have_their_place_and_cause(tmp_path, settings, message):
    assert message in problems(filing(tmp_path, settings=settings))


def test_diff_tells_claims_from_limits_and_roll_asks_for_a_new_total(tmp_path):
    settings = "selected_limit = 250000\ntotal_losses = 2000000"
    old, new = (filing(tmp_path / name, settings=settings) for name in ("old", "new"))
    edit(new / "claims.csv", "550000", "650000")
    edit(new / "filing.toml", "250000", "300000")
    why = reportgen.diff(old, new, why="xs.excess_ratio[selected]").why
    assert list(zip(why["cause"], why["change"], strict=True)) == [
        ("large losses", D("0.05")),
        ("loss limits", D("-0.05")),
    ]
    rolled = reportgen.roll(old, tmp_path / "next")
    assert "xs.total_losses: the value is blank" in problems(rolled)
    assert '"claims.csv" = "The history is as' in (rolled / "filing.toml").read_text()
