"""Rate impact against a policy-by-policy calculation in fractions. All data is made up."""

import random
from collections import Counter, defaultdict
from decimal import Decimal as D
from fractions import Fraction as F
from math import ceil, floor

import pytest
from sheets import compose, text_of

import reportgen
from helpers import HEAD, edit, problems, read_rows, values, warnings, write, write_rows
from reportgen.commands.opening import open_filing

LISTING = '[[exhibits]]\nid = "impact"\ntype = "rate_impact"\nnumber = "1"\n[impact]\n'
CONSTANTS = "current_expense_constant = 160\nproposed_expense_constant = 172.5\n"
RATES = "class_code,current_rate,proposed_rate\n0005,1.15,1.38\n8810,2,1.9\n7777,,3\n6666,3,\n"
BOOK = """policy_id,class_code,payroll,modification
SECRET-A,0005,11000,1.15
SECRET-B,8810,50000,
SECRET-A,8810,150,1.150
"""


def filing(folder, book=BOOK, rates=RATES, settings=""):
    files = {"filing.toml": HEAD + LISTING + settings, "policies.csv": book, "rates.csv": rates}
    return write(folder, files)


def made_up(seed, size=1):
    draw = random.Random(seed)
    rates = [
        {
            "tier": tier,
            "class_code": f"{1000 + at}",
            "basis": "payroll" if at else "per capita",
            "current_rate": (rate := D(draw.randint(20, 900)) / 100),
            "proposed_rate": rate * draw.choice([70, 88, 95, 100, 100, 105, 113, 140]) / 100,
            "current_minimum_premium": draw.choice([0, 300, 750]),
            "proposed_minimum_premium": draw.choice([0, 300, D("750.25")]),
        }
        for tier in ("A", "B")
        for at in range(8)
    ]
    book = []
    for number in range(150):
        policy = {"policy_id": f"P{number}", "tier": draw.choice("AB")}
        policy["modification"] = draw.choice(["", "0.85", "1.5", "1.005"])
        for _ in range(draw.randint(1, 4)):
            payroll = draw.choice([50 * draw.randint(0, 999), D(draw.randint(1, 10**7)) / 100])
            code = f"{1000 + draw.randrange(8)}"
            book.append(policy | {"class_code": code, "payroll": payroll * size})
    return book, rates


def found(folder, book, rates, settings=CONSTANTS):
    filing(folder, settings=settings)
    write_rows(folder / "policies.csv", book)
    write_rows(folder / "rates.csv", rates)
    return {id[7:]: F(value) for id, value in values(folder).items() if id.startswith("impact.")}


def separately(book, rates, side, constant):
    """Premium by policy, and manual premium by class."""
    rates = {(rate["tier"], rate["class_code"]): rate for rate in rates}
    policies, classes, premiums = defaultdict(list), Counter(), {}
    for row in book:
        policies[row["policy_id"]].append(row)
    for id, rows in policies.items():
        manual = minimum = 0
        for row in rows:
            rate = rates[row["tier"], row["class_code"]]
            exposure = F(row["payroll"]) / (100 if rate["basis"] == "payroll" else 1)
            manual += (dollars := floor(exposure * F(rate[f"{side}_rate"]) + F(1, 2)))
            classes[row["class_code"]] += dollars
            minimum = max(minimum, F(rate[f"{side}_minimum_premium"]))
        modified = floor(manual * F(rows[0]["modification"] or 1) + F(1, 2))
        premiums[id] = max(modified + constant, minimum)
    return premiums, classes


def band(ratio):
    way, high = "up" if ratio > 0 else "down", 5 * ceil(abs(ratio) * 20)
    return f"{way} over 20" if high > 20 else f"{way} {high - 5} to {high}" if high else "no change"


@pytest.mark.parametrize(("seed", "size"), [(0, 1), (1, 1), (2, 1), (3, 10**9)])
def test_a_book_agrees_with_fractions(tmp_path, seed, size):
    """The largest book is past what 64 bits hold."""
    book, rates = made_up(seed, size)
    ours = found(tmp_path, book, rates)
    was, classes = separately(book, rates, "current", 160)
    now, proposed_classes = separately(book, rates, "proposed", F("172.5"))
    ratios = {id: now[id] / F(was[id]) - 1 for id in was}
    assert ours["written_premium"] == sum(was.values())
    assert ours["premium_change"] == sum(now.values()) - sum(was.values())
    assert ours["policyholders_affected"] == sum(was[id] != now[id] for id in was)
    for name, ratio in {
        "rate_impact": sum(now.values()) / F(sum(was.values())) - 1,
        "maximum_change": max(ratios.values()),
        "minimum_change": min(ratios.values()),
    }.items():
        assert abs(ours[name] - ratio) < F(1, 10**25)
    for code in classes:
        assert ours[f"class_current_premium[{code}]"] == classes[code]
        assert ours[f"class_proposed_premium[{code}]"] == proposed_classes[code]
    tiers = {row["policy_id"]: row["tier"] for row in book}
    for kind, group in (("band", {id: band(ratios[id]) for id in was}), ("tier", tiers)):
        for key in set(group.values()):
            ids = [id for id in was if group[id] == key]
            assert ours[f"{kind}_policies[{key}]"] == len(ids)
            assert ours[f"{kind}_current_premium[{key}]"] == sum(was[id] for id in ids)
            assert ours[f"{kind}_proposed_premium[{key}]"] == sum(now[id] for id in ids)
    assert ours["band_policies[total]"] == len(was)


def test_order_changes_nothing_and_books_add_up(tmp_path):
    book, rates = made_up(4)
    whole = found(tmp_path, book, rates)
    shuffled = [dict(reversed(row.items())) for row in random.Random(1).sample(book, len(book))]
    assert found(tmp_path, shuffled, rates[::-1]) == whole
    halves = [found(tmp_path, [r for r in book if r["tier"] == tier], rates) for tier in "AB"]
    for name in ("written_premium", "premium_change", "policyholders_affected"):
        assert sum(half[name] for half in halves) == whole[name]
    assert max(half["maximum_change"] for half in halves) == whole["maximum_change"]
    twice = found(tmp_path, book + [r | {"policy_id": r["policy_id"] + "X"} for r in book], rates)
    assert twice["written_premium"] == 2 * whole["written_premium"]
    assert twice["rate_impact"] == whole["rate_impact"]


def test_ties_go_up_and_a_band_holds_its_outer_edge(tmp_path):
    # 126.5 → 127, + 3 = 130, × 1.15 = 149.5 → 150. Floats give 126 and 149.
    ours = values(filing(tmp_path, BOOK + "Total,,61150,\n"))
    assert ours["impact.written_premium"] == 150 + 1000
    assert ours["impact.proposed_premium"] == 178 + 950
    assert ours["impact.minimum_change"] == D("-0.05")
    assert ours["impact.band_policies[down 0 to 5]"] == 1
    assert warnings(tmp_path) == ""
    assert "constant" not in text_of(compose(tmp_path, "impact.summary"))


def test_a_policy_with_no_premium_is_counted_and_has_no_ratio(tmp_path):
    ours = values(filing(tmp_path, BOOK + "SECRET-C,0005,40,\nSECRET-D,0005,0,\n"))
    assert (ours["impact.policies"], ours["impact.policyholders_affected"]) == (4, 3)
    assert ours["impact.band_policies[no current premium]"] == 2
    assert ours["impact.band_policies[no change]"] == 0
    assert F(ours["impact.maximum_change"]) == pytest.approx(F(28, 150))
    assert "rows 5 and 6" in warnings(tmp_path) and "SECRET" not in warnings(tmp_path)
    assert "which number 2" in text_of(compose(tmp_path, "impact.summary"))


TIERED = "tier,class_code,current_rate,proposed_rate\nA,0005,1,2\nB,8810,1,2\n"
IN_TIERS = "policy_id,class_code,payroll,tier\nSECRET-A,0005,900,a\n"
MINIMUMS = "class_code,current_rate,proposed_rate,current_minimum_premium"


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"book": BOOK + "SECRET-C,1234,9,\n"}, "row 5, column class_code: 1234 is not in rates"),
        ({"book": BOOK + "SECRET-C,7777,9,\n"}, "row 4, column current_rate: there is no current"),
        ({"book": BOOK + "SECRET-C,6666,9,\n"}, "For a withdrawn class"),
        ({"book": BOOK + "SECRET-B,0005,9,0.9\n"}, "another modification on row 3"),
        ({"book": BOOK + "SECRET-C,0005,-9,\n"}, "row 5, column payroll: -9 must be 0 or more"),
        ({"book": BOOK + "1.23E+11,0005,9,\n"}, "row 5, column policy_id: a spreadsheet has cut"),
        ({"book": BOOK + "Total,,5,\n"}, "row 5, column payroll"),
        ({"book": "policy_id,class_code,payroll\nSECRET-A,0005,0\n"}, "no policy has any premium"),
        ({"rates": TIERED}, "has rates by tier"),
        ({"rates": TIERED, "book": IN_TIERS + "SECRET-A,8810,9,B\n"}, "another tier on row 2"),
        ({"rates": TIERED, "book": IN_TIERS + "SECRET-B,8810,9,A\n"}, "class 8810 in tier A"),
        ({"rates": TIERED, "book": IN_TIERS + "SECRET-B,8810,9,C\n"}, "which has A and B"),
        ({"rates": MINIMUMS + "\n0005,1,1,9\n8810,1,1,9\n"}, "no column proposed_minimum_premium"),
        ({"settings": "proposed_expense_constant = 9"}, "no current_expense_constant"),
    ],
)
def test_faults_name_rows_and_never_policies(tmp_path, changes, said):
    message = problems(filing(tmp_path, **changes))
    assert said in message and "SECRET" not in message


def test_doubtful_numbers_draw_warnings(tmp_path):
    said = warnings(filing(tmp_path, BOOK + "C,0005,900,95\n", RATES.replace("1.9", "450")))
    assert "row 5, column modification: 95 is unusual" in said
    assert "row 3, column proposed_rate: the rate of 8810 is above 300" in said


SCHEDULE = """
[[exhibits]]
id = "rates"
type = "schedule"
number = "2"
title = "Rates"

[rates]
table = "costs"
key = ["tier", "class_code"]
columns = [
  { name = "description", unit = "text" },
  { name = "cost" },
  { name = "current_rate" },
  { name = "proposed_rate", formula = "cost * 1.5", round = 2 },
]
"""


def test_a_schedule_stands_in_for_the_rates(tmp_path):
    costs = "tier,class_code,description,cost,current_rate\nA,0005,Farms,1.33,1\nB,0005,Farms,9,9\n"
    files = {"filing.toml": HEAD + LISTING + SCHEDULE, "policies.csv": IN_TIERS, "costs.csv": costs}
    assert values(write(tmp_path, files))["impact.premium_change"] == 18 - 9
    assert "0005 Farms 900" in text_of(compose(tmp_path, "impact.classes"))
    sources = " ".join(reportgen.explain(tmp_path, "impact.rate_impact")["source"])
    assert "costs.csv, row 2, column cost" in sources and "policies.csv" in sources
    edit(tmp_path / "costs.csv", "1.33", "-1.33")
    assert "must be 0 or more" in problems(tmp_path)


def test_roll_makes_the_proposal_current_and_flags_the_book(tmp_path):
    new = reportgen.roll(filing(tmp_path / "old", settings=CONSTANTS), tmp_path / "new")
    rates = [(row["current_rate"], row["proposed_rate"]) for row in read_rows(new / "rates.csv")]
    assert rates == [("1.38", ""), ("1.9", ""), ("3", ""), ("", "")]
    settings = (new / "filing.toml").read_text()
    assert "current_expense_constant = 172.5" in settings and "SECRET" not in settings
    assert "Replace it with the policies now in force" in settings
    assert "no proposed rate for classes 0005 and 8810" in problems(new)


def test_classes_and_tiers_ascend_by_their_numbers(tmp_path):
    codes = ["005", "0006", "0771", "0771N", "951", "4771", "7651", "7651F"]
    rates = "class_code,current_rate,proposed_rate\n" + "".join(f"{c},1,2\n" for c in codes[::-1])
    rows = (f"P{at},{code},1000,Tier {10 if at else 2}\n" for at, code in enumerate(codes))
    filing(tmp_path, "policy_id,class_code,payroll,tier\n" + "".join(rows), rates)
    opened = open_filing(tmp_path)
    assert list(opened.figures["impact.payroll[951]"].line.cells) == codes
    assert list(opened.figures["impact.tier_change[Tier 2]"].line.cells) == ["Tier 2", "Tier 10"]
