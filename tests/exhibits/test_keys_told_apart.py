"""Keys that differ only by a sign or a zero, wherever keys are matched. All numbers are made up."""

import pytest
from schedules import column, exhibit, filing, texts

import reportgen
from helpers import edit, line, printed, problems, read_rows, warnings

SIGNED = [("A", "A-", "A+"), ("5%", "-5%", "+5%"), ("1 to 5", "1 to -5", "-1 to 5")]
ALL = [*SIGNED, ("1", "01", "001"), ("A", "0A", "00A"), ("1a", "01a", "001a")]
AMOUNT = '{ name = "amount", unit = "dollars", total = "sum" }'


def costs(folder, keys, *more, columns="", amounts=(300, 500, 100)):
    table = "".join(f"{key},{amount}\n" for key, amount in zip(keys, amounts, strict=True))
    settings = f'key = "name"\ncolumns = [{AMOUNT}, {columns}]'
    return filing(folder, exhibit("costs", settings), *more, costs=f"name,amount\n{table}")


@pytest.mark.parametrize("keys", ALL)
def test_each_is_a_row_that_a_link_a_formula_and_a_what_if_can_name(tmp_path, keys):
    lines = exhibit("uses", "", "worksheet")
    lines += line("link", f'value = "costs.amount[{keys[1].lower()}]"', "uses")
    lines += line("twice", f'formula = "2 * costs.amount[ {keys[0]} ]"', "uses")
    each = f'key = "name"\nrows = "costs.amount"\ncolumns = [{column("costs.amount[*]")}]'
    if keys[0] == "1":  # among these, only its very spelling names a row
        lines = lines.replace(f" {keys[0]} ", keys[0])
    folder = costs(tmp_path, keys, lines, exhibit("each", each))
    assert texts(folder, "each.x") == dict(zip(keys, ["$300", "$500", "$100"], strict=True))
    found = reportgen.read_figures(folder)["value"]
    assert (found["uses.link"], found["uses.twice"]) == (500, 600)
    changed = reportgen.what_if(folder, {f"costs.amount[{keys[1]}]": 501}).changes
    assert set(changed["id"]) == {
        *(f"costs.amount[{key}]" for key in (keys[1], "total")),
        *(f"each.x[{keys[1]}]", "uses.link"),
    }


def test_a_sign_does_not_excuse_a_row_that_is_there_twice(tmp_path):
    assert "a- is also on row 3" in problems(costs(tmp_path, ["A", "A-", "a-"]))


def test_a_link_to_a_key_with_another_sign_finds_nothing(tmp_path):
    uses = exhibit("uses", "", "worksheet") + line("x", 'value = "costs.amount[A-]"', "uses")
    assert "there is no figure costs.amount[A-]." in problems(costs(tmp_path, "ABC", uses))


@pytest.mark.parametrize("keys", SIGNED)
def test_choices_and_tests_of_text(tmp_path, keys):
    grade = f'{{ name = "grade", choices = {list(keys)} }}'
    test = column(f'IF(grade = "{keys[0]}", 1, IF(grade = "{keys[1]}", 2, 3))', "decimals = 0")
    table = "row,grade\n" + "".join(f"{at},{key}\n" for at, key in enumerate(keys, 1))
    folder = filing(tmp_path, exhibit("t", f'key = "row"\ncolumns = [{grade}, {test}]'), t=table)
    assert texts(folder, "t.x") == {"1": "1", "2": "2", "3": "3"}
    edit(folder / "filing.toml", f"'{keys[1]}', ", "")
    assert f'"{keys[1]}" is not allowed here' in problems(folder)


@pytest.mark.parametrize("keys", SIGNED)
def test_each_has_its_own_years_and_subtotal(tmp_path, keys):
    one, other, _ = keys
    table = f"name,year,amount\n{one},2021,1\n{one},2022,2\nTotal {one},,3\n"
    table += f"{other},2021,10\n{other},2022,20\n{other} total,,30\n"
    sums = column("SUM(amount[name,all])", "decimals = 0")
    settings = f'key = ["name", "year"]\ncolumns = [{AMOUNT}, {sums}]'
    folder = filing(tmp_path, exhibit("t", settings), t=table)
    assert list(texts(folder, "t.x").values()) == ["3", "3", "30", "30"]
    edit(folder / "t.csv", f"{other},2022,20\n{other} total,,30\n", "")
    assert f"{other} has no row for 2022" in problems(folder)


def test_a_source_adds_only_the_rows_of_one_key(tmp_path):
    source = "\n[filing.sources.costs]\nadd_rows = true\n"
    folder = costs(tmp_path, ["A", "A-", "a"], source)
    assert texts(folder, "costs.amount") == {"A": "$400", "A-": "$500", "total": "$900"}


@pytest.mark.parametrize("keys", ALL)
def test_each_tier_has_its_own_rates(tmp_path, keys):
    rates = "tier,class_code,current_rate,proposed_rate\n"
    policies = "policy_id,tier,class_code,payroll\n"
    for at, tier in enumerate(keys, 1):
        rates += f"{tier},8810,{at}.00,{at}.10\n"
        policies += f"P{at},{tier.lower()},8810,{10**at}000\n"
    folder = filing(tmp_path, exhibit("impact", "", "rate_impact"), rates=rates, policies=policies)
    assert printed(folder)["impact.written_premium"] == "$32,100"
    edit(folder / "rates.csv", f"\n{keys[1]},", "\nB,")
    assert "the tier is not in rates.csv" in problems(folder)


@pytest.mark.parametrize("keys", ALL)
def test_a_diff_puts_a_change_down_to_its_own_row(tmp_path, keys):
    old, new = costs(tmp_path / "a", keys), costs(tmp_path / "b", keys, amounts=(307, 500, 100))
    found = reportgen.diff(old, new, why="costs.amount[total]")
    assert set(found.changes["id"]) == {f"costs.amount[{keys[0]}]", "costs.amount[total]"}
    assert "Amount" in found.why["cause"].item()


def test_a_row_that_gains_a_sign_is_another_row(tmp_path):
    found = reportgen.diff(costs(tmp_path / "a", "ABC"), costs(tmp_path / "b", ["A-", "b", "C"]))
    assert dict(zip(found.changes["section"], found.changes["id"], strict=True)) == {
        "added": "costs.amount[A-]",
        "dropped": "costs.amount[A]",
    }


@pytest.mark.parametrize("keys", ALL)
def test_roll_carries_each_its_own_value(tmp_path, keys):
    folder = costs(tmp_path / "a", keys, columns=column("amount + 1"))
    edit(folder / "filing.toml", 'total = "sum"', 'next_year = "x"')
    assert not warnings(folder)
    reportgen.roll(folder, tmp_path / "b")
    rows = read_rows(tmp_path / "b" / "costs.csv")
    assert [(row["name"], row["amount"]) for row in rows] == list(
        zip(keys, ["301", "501", "101"], strict=True)
    )


def test_each_first_part_of_a_key_has_its_own_sum(tmp_path):
    columns = f'{{ name = "v" }}, {column("SUM(v[n,all])", "decimals = 0")}'
    table = "n,part,v\n01,a,1\n01,b,2\n1,a,10\n1,b,20\n"
    folder = filing(tmp_path, exhibit("t", f'key = ["n", "part"]\ncolumns = [{columns}]'), t=table)
    assert texts(folder, "t.x") == {"01,a": "3", "01,b": "3", "1,a": "30", "1,b": "30"}


def two_columns(folder, ours, theirs, *more):
    rates = exhibit("rates", 'key = "name"\ncolumns = [{ name = "rate" }]')
    costs(folder, ours, rates, *more)
    rows = "".join(f"{key},{rate}\n" for key, rate in zip(theirs, (400, 2, 3), strict=True))
    (folder / "rates.csv").write_text(f"name,rate\n{rows}")
    return folder


SPELT_OTHERWISE = [
    (("North", "South", "West"), ("north", "South", "West")),
    (("0005", "0771N", "8810"), ("5", "0771N", "8810")),
    (("01", "1", "A"), ("01", "1", "a")),
]


@pytest.mark.parametrize(("ours", "theirs"), SPELT_OTHERWISE)
def test_two_columns_pair_their_rows_whatever_the_spelling(tmp_path, ours, theirs):
    uses = exhibit("uses", "", "worksheet")
    uses += line("x", 'formula = "SUMPRODUCT(costs.amount, rates.rate)"', "uses")
    check = '\n[[filing.checks]]\nname = "mine"\nthat = "costs.amount > rates.rate"\n'
    folder = two_columns(tmp_path, ours, theirs, uses, check)
    assert reportgen.read_figures(folder)["value"]["uses.x"] == 300 * 400 + 500 * 2 + 100 * 3
    assert f"rates.rate[{theirs[0]}] is 400" in warnings(folder)
