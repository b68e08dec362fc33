"""What the class rate exhibits refuse or question, on made-up data."""

import random
import re
from decimal import Decimal as D

import pytest

import reportgen
from helpers import HEAD, build, edit, problems, read_rows, values, warnings, words, write
from reportgen.exhibits.class_rates.payroll_checks import out_of_line
from reportgen.figures.expression import lift
from reportgen.figures.functions import greatest, least, round0
from reportgen.figures.solving import Solved

pytestmark = pytest.mark.usefixtures("typeset_once")

RULES = {
    "overall_change": 1,
    "swing": 0.25,
    "tolerance": 0.005,
    "balancing": '"in multiplier"',
    "loss_cost_ratio": 0.75,
}
YEARS = range(2020, 2025)


def filing(folder, kind, settings, files, more=""):
    typed = "".join(f"{name} = {value}\n" for name, value in (RULES | settings).items())
    toml = f'{HEAD}[[exhibits]]\nid = "{kind}"\nnumber = "1"\n[{kind}]\n{typed}{more}'
    return write(folder / "filing", {"filing.toml": toml, **files})


def f_class(folder, classes, elsewhere="", **settings):
    files = {"classes.csv": "class_code,exposure,pure_premium,current_rate,current_loss_cost\n"}
    files["classes.csv"] += classes.replace(" ", "\n")
    if elsewhere:
        files["state_rates.csv"] = f"state,effective_date,1001\nElsewhere,2026-01-01,{elsewhere}"
    return filing(folder, "f_class", {"multiplier": 1} | settings, files)


def class_rates(folder, more="", **settings):
    """Two like classes, each a group of its own, with summed losses and half credibility."""
    losses = ("major,60000,40000,1", "minor,30000,20000,5", "medical_only,0,10000,9")
    keys = [f"{code},{year}" for code in (1001, 1002) for year in YEARS]
    files = {
        "classes.csv": "class_code,industry_group,serious,non_serious,medical_only,current_rate,"
        "current_loss_cost\n1001,A,1.000,0.500,0.100,2.00,1.50\n1002,B,1.000,0.500,0.100,2.00,1.50\n",
        "payroll.csv": "class_code,policy_year,payroll\n"
        + "".join(f"{k},10000000\n" for k in keys),
        "losses.csv": "class_code,policy_year,injury_type,indemnity,medical,claims\n"
        + "".join(f"{key},{row}\n" for key in keys for row in losses),
        "credibility.csv": "credibility,serious,non_serious,medical_only\n"
        "0.5,1000000,1000000,1000000\n1,900000000,900000000,900000000\n",
    }
    given = {"off_balance": 1, "permissible_loss_and_lae_ratio": 0.8, "benefit_change": 1}
    return filing(folder, "class_rates", given | settings, files, more)


def replace(file, pattern, new):
    text, count = re.subn(pattern, new, file.read_text("utf-8"), flags=re.MULTILINE)
    assert count
    file.write_text(text, "utf-8")


def only_warning(folder):
    (warning,) = reportgen.check(folder).warnings
    return warning


# ---- The balancing factor


@pytest.mark.parametrize(
    ("outcome", "target", "factor"),
    [
        (lambda f: f * 0 + 1, "1.003", "1"),
        (lambda f: greatest([f, D("0.8")]), "0.7", "0.8"),
        (lambda f: greatest([f, D("1.2")]), "1.2", "1"),
        (lambda f: least([f, D("0.8")]), "0.9", "0.8"),
        (lambda f: least([f, D("700.5")]), "900", "700.5"),
        (lambda f: round0(f * 2), "0.5", "0.7499"),  # 0 and 1 miss alike
        (lambda f: round0(f * 2), "1.5", "0.25"),
        (lambda f: f, "0.0002", "0.0002"),
    ],
)
def test_a_tie_takes_the_smallest_factor_or_when_flat_the_nearest_to_one(outcome, target, factor):
    assert Solved(outcome, lift(D(target))).evaluate() == D(factor)


def test_with_no_swing_a_new_class_keeps_its_indicated_rate(tmp_path):
    found = values(f_class(tmp_path, "1001,9,2.1,2.00,1.50 1002,1,9.5,new,new", swing=0))
    assert (found["f_class.balancing_factor"], found["f_class.manual_rate[1002]"]) == (1, D("9.5"))


TWO = "1001,100,5,5.00,3.75 1002,100,5,5.00,3.75"
CAUSES = ("Rounding", "swing limit", "override", "blend", "pure premium")


@pytest.mark.parametrize(
    ("classes", "settings", "cause", "advice"),
    [
        (
            "8810,160000000,0.150,0.22,0.16 8742,60000000,0.205,0.30,0.22",
            {"overall_change": 0.98, "multiplier": 1.4},
            "Rounding",
            "one cent on class 8810 moves the total by 0.0301. "
            "Raise tolerance to 0.0088, or set rate_decimals = 3.",
        ),
        (
            "1001,100,0.1,0.10,0.07",
            {"overall_change": 0.97, "swing": 0.01},
            "Rounding",
            "narrows the limits of class 1001. Raise tolerance to 0.0300, or set rate_decimals",
        ),
        (
            TWO,
            {"overall_change": 1.004, "swing": 0, "tolerance": 0.001},
            "swing limit",
            "upper swing limit rounds to 1.00, short of the target. Widen swing.",
        ),
        (TWO, {"overrides": '{ 1002 = { value = 9, reason = "A" } }'}, "override", "class 1002"),
        (TWO, {"overrides": '{ 1002 = { value = 2, reason = "A" } }'}, "override", "widen swing"),
        (
            "1001,100,5,5.00,3.75 1002,1,5,5.00,3.75",
            {"elsewhere": "20", "other_states_weight": 0.5},
            "blend",
            "holds class 1001 too high. Lower other_states_weight",
        ),
        ("1001,100,0,5.00,3.75 1002,1,5,5.00,3.75", {}, "pure premium", "class 1001"),
    ],
)
def test_rates_out_of_balance_name_only_the_real_cause(tmp_path, classes, settings, cause, advice):
    message = problems(f_class(tmp_path, classes, **settings))
    assert [word for word in CAUSES if word in message] == [cause]
    assert advice in message


# ---- Zeros


@pytest.mark.parametrize("swing", [0.9, 1])
def test_a_swing_as_large_as_the_target_is_questioned(tmp_path, swing):
    warning = only_warning(f_class(tmp_path, TWO, overall_change=0.9, swing=swing))
    assert "f_class.swing" in warning
    assert "minimum rates are zero or less" in warning


@pytest.mark.parametrize(
    ("pure_premium", "place", "cause"),
    [(0, "row 4, column pure_premium", "premium is 0"), (0.004, "rate_decimals", "2 decimals")],
)
def test_a_rate_of_zero_is_refused_once_with_its_cause(tmp_path, pure_premium, place, cause):
    new = f"1003,0,{pure_premium},new,new 1004,0,{pure_premium},new,new"
    (message,) = problems(f_class(tmp_path, f"{TWO} {new}")).splitlines()
    assert place in message
    assert "manual rate and loss cost of 1003 and 1004 come out at zero" in message
    assert cause in message


def test_a_zero_that_the_minimum_rate_lifts_is_questioned(tmp_path):
    warning = only_warning(f_class(tmp_path, f"{TWO} 1003,0,0,5.00,3.75"))
    assert "class book rate of 1003 comes out at zero, because the pure premium is 0" in warning


def test_the_split_leaves_no_negative_share_and_roll_carries_no_zero(tmp_path):
    folder = class_rates(tmp_path)
    replace(folder / "classes.csv", "1.000,0.500,0.100,2.00", "0,0.500,0.500,1.26")
    replace(folder / "losses.csv", "^.*major.*\n", "")
    edit(folder / "filing.toml", "ratio = 0.8", "ratio = 0.7944")
    assert "present pure premium of 1001 (serious) and 1002 (serious) is 0" in warnings(folder)
    # 1.26 × 0.7944 is 1.001, whose halves both round up.
    row = read_rows(reportgen.roll(folder, tmp_path / "next") / "classes.csv")[0]
    assert (row["serious"], row["non_serious"], row["medical_only"]) == ("", "0.500", "0.501")


# ---- Limits


def test_sums_beyond_the_limit_and_losses_with_no_claims_are_refused_by_row(tmp_path):
    folder = class_rates(tmp_path, claim_limit=100_000)
    assert not warnings(folder)
    replace(folder / "losses.csv", "2024,major,60000", "2024,major,60001")
    edit(folder / "losses.csv", "20000,5", "20000,0")
    no_claims, over = problems(folder).splitlines()
    assert no_claims.startswith("losses.csv, row 3, column claims: there are losses of 50,000 and")
    assert over.startswith("losses.csv, row 14: losses of 100,001 on 1 claim cannot be within")
    assert "claim_limit of $100,000. Likewise row 29." in over


def test_an_accident_limit_alone_is_checked(tmp_path):
    assert "accident_limit of $99,999" in problems(class_rates(tmp_path, accident_limit=99_999))


def test_an_accident_limit_below_the_claim_limit_is_questioned(tmp_path):
    folder = class_rates(tmp_path, claim_limit=900_000, accident_limit=500_000)
    assert "$500,000 is below the claim_limit of $900,000" in only_warning(folder)


def test_the_formulae_say_of_the_data_only_what_is_known(tmp_path):
    folder = class_rates(tmp_path, claim_limit=100_000, experience_years=4)
    edit(
        folder / "filing.toml",
        "[[exhibits]]",
        '[[exhibits]]\nid = "formulae"\nnumber = "2"\n[[exhibits]]',
    )
    text = words(build(folder, only="formulae").folder / "exhibits" / "formulae.pdf")
    assert (
        "policy years 2021 to 2024. Losses were limited before they were summed. No claim counts "
        "for more than $100,000. The data do not tell occupational disease from other losses"
    ) in text


# ---- Payroll and losses


def test_rows_before_the_experience_period_draw_no_word(tmp_path):
    folder = class_rates(tmp_path, claim_limit=100_000, experience_years=4)
    edit(folder / "payroll.csv", "1001,2020,10000000", "1001,2020,0")
    edit(folder / "payroll.csv", "1002,2020,10000000", "1002,2020,10")
    replace(folder / "losses.csv", "2020,medical_only,0,10000,9", "2020,medical_only,900000,1,0")
    assert not warnings(folder)


@pytest.mark.parametrize(
    ("file", "pattern", "new", "expected"),
    [
        ("payroll", "2022,10000000", "2022,0", "no payroll for 1001 in 2022 and 1002 in 2022"),
        ("payroll", "2024,10000000", "2024,1000000", "Also out of line: 1002 in 2024"),
        ("losses", "medical_only,0", "medical_only,1", "Likewise rows 7, 10, 13"),
        ("losses", "^.*,minor.*\n", "", "no class of A has non_serious losses; no class of B"),
    ],
)
def test_a_cause_that_many_rows_share_takes_one_line(tmp_path, file, pattern, new, expected):
    folder = class_rates(tmp_path)
    replace(folder / f"{file}.csv", pattern, new)
    assert expected in only_warning(folder)


def test_a_credible_class_with_no_losses_is_questioned(tmp_path):
    folder = class_rates(tmp_path)
    edit(folder / "classes.csv", "1002,B", "1002,A")
    replace(folder / "losses.csv", "^1002.*\n", "")
    assert "no losses for 1002 (800,000 expected)" in only_warning(folder)


def test_full_credibility_for_no_losses_gives_a_zero_that_is_questioned(tmp_path):
    folder = class_rates(tmp_path)
    edit(folder / "classes.csv", "1002,B", "1002,A")
    edit(folder / "credibility.csv", "900000000\n", "2000000\n")
    replace(folder / "losses.csv", "^1002.*medical_only.*\n", "")
    assert "1002 (medical_only) is 0, from full credibility" in only_warning(folder)


def test_a_slipped_digit_is_found_in_any_year_whatever_the_growth():
    chance = random.Random(1)
    for _ in range(200):
        growth, count = chance.uniform(0.6, 1.8), chance.randint(3, 7)
        amounts = [5e7 * growth**year * chance.uniform(0.87, 1.15) for year in range(count)]
        assert not out_of_line(amounts)
        at = chance.randrange(count)
        amounts[at] *= chance.choice([10, 0.1])
        assert out_of_line(amounts) == {at}


@pytest.mark.parametrize(
    ("thousands", "odd"),
    [
        ([20, 150, 9, 400, 35], set()),
        ([1000, 4000, 16000, 64000, 256000], set()),
        ([0, 0, 90, 1400, 1500], set()),
        ([35, 342, 408, 435, 417], {0}),
        ([9000, 950, 900, 9100, 9900], {1, 2}),
        ([9000, 9500, 0, 9100, 9900], {2}),
        ([9000, 900], {1}),
    ],
)
def test_which_years_are_out_of_line(thousands, odd):
    assert out_of_line([1000.0 * amount for amount in thousands]) == odd


# ---- Targets and Table A


def test_targets_must_average_to_the_overall_change(tmp_path):
    assert not warnings(class_rates(tmp_path, target_change="{ A = 1.1, B = 0.9 }"))
    folder = class_rates(tmp_path, target_change="{ A = 1.1, B = 1.0 }")
    assert "targets average 1.0500, but the overall change is 1.0000" in only_warning(folder)


def test_line_12_in_the_targets_is_no_fault_but_an_off_balance_of_its_own_is(example):
    folder = example("example-2026")
    edit(folder / "industry_groups.csv", "1.0452", "0.9452")
    replace(folder / "filing.toml", "^off_balance = .*", "off_balance = 1.02")
    found = warnings(folder)
    assert "targets average" not in found
    assert "for Contracting (not 1.0200)" in found


def with_table_a(folder, column_9, **settings):
    more = '[[exhibits]]\nid = "experience_rating"\nnumber = "2"\n'
    more += "[experience_rating]\npermissible_loss_ratio = 0.4\n"
    tables = {
        "collectible_premium.csv": "industry_group,manual_year,manual_premium,collected_premium\n"
        "A,2024,100,100\nB,2024,100,100\n",
        "loss_rate_factors.csv": "industry_group,policy_year,law_multiplier,adjustment_factor,"
        "development_factor,trend_factor,approved_level_factor\n"
        f"A,2024,1,1,1,1,{column_9}\nB,2024,1,1,1,1,{column_9}\n",
    }
    return write(class_rates(folder, more, **settings), tables)


def test_column_9_belongs_on_approved_rates(tmp_path):
    assert not warnings(with_table_a(tmp_path, 1))
    assert not warnings(with_table_a(tmp_path, 1.0204, target_change=0.98))
    warning = only_warning(with_table_a(tmp_path, 1.0204))
    assert "column (9), 1.0204 for A and 1.0204 for B, to the rates as filed" in warning


def test_an_expected_loss_rate_of_zero_is_refused(tmp_path):
    folder = with_table_a(tmp_path, 1)
    edit(folder / "classes.csv", "2.00,1.50", "0.01,0.01")
    assert "an expected loss rate of 1001 in Table A" in problems(folder)


@pytest.mark.parametrize("groups", ["A", "AB"])
def test_classes_with_no_group_have_a_table_a_only_if_the_plan_has_one_group(tmp_path, groups):
    folder = with_table_a(tmp_path, 1)
    replace(folder / "classes.csv", ",(industry_group|A|B),", ",")
    if groups == "A":
        for name in ("collectible_premium.csv", "loss_rate_factors.csv"):
            replace(folder / name, "^B,.*\n", "")
    # The rate stays at 2.00, and column (10) is the permissible loss ratio of 0.4.
    expected = D("0.80") if groups == "A" else None
    assert values(folder).get("class_rates.expected_loss_rate[1001,2024]") == expected
    assert ("Table A is left out" in warnings(folder)) == (groups == "AB")


def test_with_two_rating_plans_table_a_is_left_out(tmp_path):
    folder = with_table_a(tmp_path, 1)
    with (folder / "filing.toml").open("a", encoding="utf-8") as file:
        file.write('[[exhibits]]\nid = "other"\ntype = "experience_rating"\nnumber = "3"\n')
        file.write("[other]\npermissible_loss_ratio = 0.5\n")
    assert not [id for id in values(folder) if id.startswith("class_rates.expected_loss_rate")]
    assert "Table A is left out" in warnings(folder)
