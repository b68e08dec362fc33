"""A book through the steps of a premium algorithm, against one in fractions. All is made up."""

import random
from collections import Counter
from decimal import Decimal as D
from fractions import Fraction as F
from math import floor, isqrt

import pytest
from schedules import exhibit
from sheets import compose, text_of

import reportgen
from helpers import (
    HEAD,
    build,
    contents,
    edit,
    problems,
    read_rows,
    run,
    values,
    warnings,
    words,
    write,
    write_rows,
)

LISTING = '[[exhibits]]\nid = "impact"\ntype = "rate_impact"\nnumber = "1"\n[impact]\n'
SETTINGS = """by = ["region"]
policy_columns = [
  { name = "schedule", unit = "change", if_blank = 0 },
  { name = "deductible", unit = "dollars", if_blank = 0 },
]
steps = [
  { name = "modified", formula = "manual * modification", round = 0 },
  { name = "standard", formula = "modified * (1 + schedule)", round = 0 },
  { name = "credit", formula = "IF(deductible = 0, 0, manual * credits.credit[deductible])" },
  { name = "discount", formula = "GRADED(standard, graded)", round = 0 },
  { name = "fee", formula = 'IF(region = "North", standard / 3, INT(SQRT(standard)))' },
  { name = "spread", formula = "IF(manual > 0, 70 * standard / manual, 0)", print = false },
  { name = "net", formula = "standard - credit - discount + fee * 1.5 + spread", round = 0 },
  { name = "charge", formula = "payroll / 100 * terrorism", round = 0 },
  { name = "premium", formula = "MAX(minimum, net + constant) + charge" },
]
[impact.values]
constant = { current = 180, proposed = 200 }
terrorism = { current = 0.01, proposed = 0.02 }
graded = { current = "layers.current", proposed = "layers.proposed", label = "Discount Rate" }
"""
TABLES = exhibit("credits", 'key = "deductible"\ncolumns = [{ name = "credit" }]') + exhibit(
    "layers", 'key = "from"\ncolumns = [{ name = "current" }, { name = "proposed" }]'
)
FILES = {
    "credits.csv": "deductible,credit\n500,0.025\n2500,0.061\n",
    "layers.csv": "from,current,proposed\n0,0,0\n1000,0.091,0.05\n5000,0.113,0.125\n",
}
RULES = {
    "current": (180, F(1, 100), F(91, 1000), F(113, 1000)),
    "proposed": (200, F(2, 100), F(5, 100), F(125, 1000)),
}


def made_up(folder, seed=1, size=1, settings=SETTINGS):
    draw, rates, book = random.Random(seed), {}, []
    for at in range(6):
        rate = D(draw.randint(20, 900)) / 100
        rates[f"{1000 + at}"] = {
            "class_code": f"{1000 + at}",
            "basis": "payroll" if at else "per capita",
            "current_rate": rate,
            "rate_at_current_multiplier": rate * draw.choice([90, 100, 112]) / 100,
            "proposed_rate": rate * draw.choice([70, 95, 100, 105, 140]) / 100,
            "current_minimum_premium": draw.choice([0, 750]),
            "proposed_minimum_premium": draw.choice([300, 750]),
        }
    for number in range(120):
        policy = {
            "policy_id": f"SECRET{number}",
            "modification": draw.choice(["", "0.85", "1.5", "1.005"]),
            "schedule": draw.choice(["", "-25%", "-0.05", "10%"]),
            "deductible": draw.choice(["", "500", "$2,500"]),
            "region": draw.choice(["North", "north", "South"]),
        }
        for code in draw.sample(sorted(rates), draw.randint(1, 3)):
            payroll = draw.choice([50 * draw.randint(0, 999), D(draw.randint(1, 10**8)) / 100])
            payroll = draw.randint(1, 9) if code == "1000" else payroll * size
            book.append(policy | {"class_code": code, "payroll": payroll})
    write(folder, {"filing.toml": HEAD + TABLES + LISTING + settings, **FILES})
    write_rows(folder / "policies.csv", book)
    write_rows(folder / "rates.csv", list(rates.values()))
    return book, rates


def dollars(amount):
    return floor(amount + F(1, 2))


def steps_of(rows, rates, column, side):
    constant, terrorism, low, high = RULES[side]
    first, units = rows[0], [1 if row["class_code"] == "1000" else 100 for row in rows]
    own = [rates[row["class_code"]] for row in rows]
    entries = zip(rows, own, units, strict=True)
    manual = sum(dollars(F(row["payroll"]) * F(rate[column]) / per) for row, rate, per in entries)
    modified = dollars(manual * F(first["modification"] or 1))
    schedule = {"": 0, "-25%": F(-1, 4), "-0.05": F(-1, 20), "10%": F(1, 10)}[first["schedule"]]
    standard = dollars(modified * (1 + schedule))
    credit = manual * {"": 0, "500": F(25, 1000), "$2,500": F(61, 1000)}[first["deductible"]]
    discount = dollars(low * min(max(standard - 1000, 0), 4000) + high * max(standard - 5000, 0))
    fee = F(standard, 3) if first["region"] != "South" else isqrt(standard)
    spread = F(70 * standard, manual) if manual else 0
    net = dollars(standard - credit - discount + fee * F(3, 2) + spread)
    payroll = sum(F(row["payroll"]) for row in rows if row["class_code"] != "1000")
    least = max(rate[f"{side}_minimum_premium"] for rate in own)
    premium = max(least, net + constant) + dollars(payroll / 100 * terrorism)
    return {"standard": standard, "credit": credit, "discount": discount, "premium": premium}


def rated(book, rates, column, side):
    policies = {}
    for row in book:
        policies.setdefault(row["policy_id"], []).append(row)
    return {id: steps_of(rows, rates, column, side) for id, rows in policies.items()}


@pytest.mark.parametrize(("seed", "size"), [(1, 1), (2, 1), (3, 10**7)])
def test_every_policy_and_total_is_exact(tmp_path, seed, size):
    book, rates = made_up(tmp_path, seed, size)
    found, table = values(tmp_path), reportgen.by_policy(tmp_path)
    sides = {side: rated(book, rates, f"{side}_rate", side) for side in RULES}
    for side, policies in sides.items():
        for step in ("standard", "credit", "discount", "premium"):
            expected = {id: steps[step] for id, steps in policies.items()}
            assert table[f"{side}_{step}"].to_dict() == expected
            assert found[f"impact.step[{step},{side}]"] == sum(expected.values())
    was, now = ({id: steps["premium"] for id, steps in own.items()} for own in sides.values())
    assert found["impact.premium_change"] == sum(now.values()) - sum(was.values())

    midway = [
        sum(steps["premium"] for steps in rated(book, rates, column, "current").values())
        for column in ("current_rate", "rate_at_current_multiplier", "proposed_rate")
    ]
    assert [
        found[f"impact.cause_premium_change[{c}]"] for c in ("loss costs", "multipliers", "rules")
    ] == [midway[1] - midway[0], midway[2] - midway[1], sum(now.values()) - midway[2]]

    south = {row["policy_id"] for row in book if row["region"] == "South"}
    assert found["impact.by_region_proposed_premium[South]"] == sum(now[id] for id in south)
    edges = (0, 1000, 5000, 10000, 25000, 100000)
    sizes = Counter(max(edge for edge in edges if edge <= premium) for premium in was.values())
    assert {edge: found[f"impact.size_policies[{edge}]"] for edge in sizes} == sizes
    ratios = sorted(F(now[id], was[id]) for id in was)
    for key, ratio in (
        ("increase 1", ratios[-1]),
        ("increase 5", ratios[-5]),
        ("decrease 2", ratios[1]),
    ):
        pair = (found[f"impact.largest_{side}_premium[{key}]"] for side in ("proposed", "current"))
        assert F(int(next(pair)), int(next(pair))) == ratio


def test_the_pages_say_each_step_and_no_file_has_an_id(tmp_path, typeset_once):
    made_up(tmp_path / "own")
    built = build(tmp_path / "own", workbook=True, html=True)
    text = words(built.folder / "filing.pdf").replace("\u00a0", " ")
    assert not built.warnings
    assert "Standard (9) × (1 + Schedule)" in text and "Terrorism 0.01 0.02" in text
    assert "Discount Rate page LAY.1, column (1) page LAY.1, column (2)" in text
    assert "Largest Increases" in text and "By Region" in text
    sent = {name: data for name, data in contents(built.folder).items() if "inputs/" not in name}
    assert "SECRET" not in text and not any(b"SECRET" in data for data in sent.values())


def test_the_table_by_policy_is_written_only_to_a_new_file_of_its_own(tmp_path):
    made_up(own := tmp_path / "own")
    assert run("by-policy", own, tmp_path / "private.csv").status == 0
    assert read_rows(tmp_path / "private.csv")[0]["policy_id"] == "SECRET0"
    assert "already exists" in run("by-policy", own, tmp_path / "private.csv").err
    assert "would change" in run("by-policy", own, own / "private.csv").err


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("* modification", "* modifcation", "column named modifcation. Did you mean modification?"),
        ("* modification", "* modified", "[1].formula: the step rests on itself."),
        ("* modification", "* net", "[1].formula: the step rests on net, which comes after it."),
        ("* modification", "* impact.rate_impact", "these figures need each other"),
        ("* modification", "* layers.none", "[1].formula: there is no figure layers.none"),
        ("* modification", "* SUM(manual)", "manual has one value for a policy"),
        ("* modification", "* graded", "graded has many rows"),
        ("* modification", "* region", "region is text"),
        (
            "net + constant)",
            "net) - 1000000",
            "[policies.csv, row 2], it gives a premium below zero.",
        ),
        ('name = "net"', 'name = "manual"', "the name manual already means something"),
        ('by = ["region"]', 'by = ["policy_id"]', "by cannot name policy_id"),
        ('"schedule", unit', '"credit_plan", unit', "credit_plan"),
        ('proposed = "layers.proposed"', "proposed = 0", "name a column for both sides"),
    ],
)
def test_a_faulty_step_is_refused_at_its_place(tmp_path, old, new, said):
    made_up(tmp_path, settings=SETTINGS.replace(old, new))
    assert said in problems(tmp_path)


@pytest.mark.parametrize(
    ("formula", "cause"),
    [
        ("manual / (deductible - 750)", "divides by zero"),
        ("LN(ABS(deductible - 750))", "takes the logarithm of zero or less"),
        ("IF(deductible = 0, 0, credits.credit[deductible])", "needs credits.credit[750]"),
    ],
)
def test_a_policy_that_a_step_fails_for_is_named_by_its_row(tmp_path, formula, cause):
    book, _ = made_up(tmp_path, settings=SETTINGS.replace("manual * modification", formula))
    write_rows(
        tmp_path / "policies.csv", [*book, book[0] | {"policy_id": "SECRET", "deductible": 750}]
    )
    (said,) = (line for line in problems(tmp_path).splitlines() if "steps[1]" in line)
    assert said.startswith("filing.toml, impact.steps[1].formula: by the current rules")
    assert f"[policies.csv, row {len(book) + 2}], it {cause}" in said and "SECRET" not in said


def test_a_policy_has_one_value_in_a_column_and_a_value_must_be_used(tmp_path):
    book, _ = made_up(tmp_path, settings=SETTINGS.replace(" + constant", ""))
    assert "impact.values.constant: no step names constant" in warnings(tmp_path)
    write_rows(tmp_path / "policies.csv", [*book, book[0] | {"schedule": "7%"}])
    assert "the same policy has another schedule on row 2" in problems(tmp_path)


def test_a_book_that_only_rises_has_no_decrease_to_describe(tmp_path):
    steps = 'steps = [{ name = "premium", formula = "1 + fee" }]\n'
    made_up(tmp_path, settings=steps + "values = { fee = { current = 1, proposed = 2 } }")
    assert "No policy’s premium falls" in text_of(compose(tmp_path, "impact.largest"))


def test_next_years_current_values_are_those_proposed(tmp_path):
    made_up(tmp_path / "own")
    edit(tmp_path / "own" / "filing.toml", "proposed = 200", "proposed = 215")
    settings = (reportgen.roll(tmp_path / "own", tmp_path / "next") / "filing.toml").read_text()
    assert "constant = { current = 215, proposed = 215 }" in settings
    assert "terrorism = { current = 0.02," in settings
