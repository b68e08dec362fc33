"""Changed inputs move the right figures of the experience rating, F-class and expense exhibits."""

from fractions import Fraction as F

from separately import r

from helpers import (
    INPUTS,
    edit,
    line,
    moved,
    printed,
    problems,
    read_rows,
    small_filing,
    values,
    write_rows,
)


def test_collected_premium_moves_its_own_group_and_all_industries(example):
    folder = example("de-2022-residual-market")
    edit(folder / "collectible_premium.csv", "49266127", "59266127")
    after = values(folder)
    changed = moved(values(INPUTS / folder.name), after)
    assert not [id for id in changed if "Contracting" in id or "Other Industries" in id]
    assert "experience_rating.combined_effect[Manufacturing and Utilities,2018]" in changed
    ratio = r(F(1_124_955_681, 1_204_437_291 + 10_000_000), 4)
    assert after["experience_rating.manual_loss_ratio"] == r(F("0.5687") / ratio, 4)


def test_another_states_rate_moves_its_class_alone_before_balancing(example):
    folder = example("de-2022-f-class")
    edit(folder / "state_rates.csv", "11.08", "21.08")
    rates = [F(row["6824F"]) for row in read_rows(folder / "state_rates.csv") if row["6824F"]]
    after = values(folder)
    assert after["f_class.average_state_rate[6824F]"] == r(sum(rates) / len(rates), 2)
    # It has no exposure, so the balance stands.
    assert all("6824F" in id for id in moved(values(INPUTS / folder.name), after))


def test_no_other_factor_balances_the_f_classes_better():
    found = {id: F(value) for id, value in values(INPUTS / "de-2022-f-class").items()}
    classes = read_rows(INPUTS / "de-2022-f-class" / "classes.csv")

    def miss(factor):
        proposed = current = 0
        for row in classes:
            now, rate = F(row["current_rate"]), found[f"f_class.blended_rate[{row['class_code']}]"]
            held = min(max(r(rate * factor, 2), r(now * F("0.69"), 2)), r(now * F("1.19"), 2))
            proposed, current = (
                proposed + int(row["exposure"]) * held,
                current + int(row["exposure"]) * now,
            )
        return abs(proposed / current - F("0.935"))

    best = min((F(steps, 10_000) for steps in range(10_300, 10_700)), key=miss)
    assert found["f_class.balancing_factor"] == best == F("1.0486")


def test_a_fifth_discount_block(example):
    folder = example("de-2017-f-class")
    with (folder / "size_of_risk.csv").open("a") as file:
        file.write("5000000,2,13000000,0.15\n")
    after = printed(folder)
    assert after["expense_study.block_premium[5000000,1750000]"] == "6,500,000"
    assert after["expense_study.block_premium[5000000,5000000]"] == "3,000,000"
    changed = moved(printed(INPUTS / folder.name), after)
    assert "expense_study.intrastate_discount" in changed
    assert not [id for id in changed if "provision" in id or "uncollectible" in id]


def test_two_years_of_expenses_average_over_two(example):
    folder = example("de-2017-f-class")
    for name in ("premium.csv", "expenses.csv"):
        write_rows(folder / name, read_rows(folder / name)[1:])
    assert printed(folder)["expense_study.average_ratio[commission]"] == "0.0584"  # of .0622, .0545


def test_premium_that_a_size_of_risk_cannot_have(example):
    folder = example("de-2017-f-class")
    edit(folder / "size_of_risk.csv", "31138968", "3113896")
    assert "size_of_risk.csv, row 5, column premium: 12 risks" in problems(folder)


def test_a_worksheet_columns_formula_goes_before_a_value_for_the_whole_line(tmp_path):
    grid = '[[exhibits]]\nid = "grid"\ntype = "worksheet"\nnumber = "2"\ntitle = "Grid"\n'
    grid += '[grid]\ncolumns = [{ name = "a" }, { name = "twice", formula = "a * 2" }]\n'
    found = values(small_filing(tmp_path, grid + line("given", "value = 3", "grid")))
    assert (found["grid.given[a]"], found["grid.given[twice]"]) == (3, 6)
