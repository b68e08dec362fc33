"""A seeded, made-up book of policies in three tiers, with its rates."""

import random
from pathlib import Path

_TIERS = {"Preferred": 0.85, "Standard": 1.0, "Substandard": 1.2}
_WORDS = "Made-Up Manufacturing Installation Repair Wholesale Dealers Drivers Including & Shop"
_SETTINGS = """format = 1

[filing]
organization = "Made-Up Insurance Company"
title = "Made-Up Filing"
state = "Nowhere"
effective_date = 2026-12-01

[[exhibits]]
id = "impact"
type = "rate_impact"
number = "1"

[impact]
current_expense_constant = 160
proposed_expense_constant = 175
"""


_STEPS = """by = ["deductible"]
policy_columns = [
  { name = "schedule", unit = "change", if_blank = 0 },
  { name = "deductible", unit = "dollars", if_blank = 0 },
]
values = { terrorism = { current = 0.01, proposed = 0.02 } }
steps = [
  { name = "modified", formula = "manual * modification", round = 0 },
  { name = "scheduled", formula = "modified * (1 + schedule)", round = 0 },
  { name = "credit", formula = "scheduled * LOOKUP(deductible, plans.credit)", round = 0 },
  { name = "standard", formula = 'IF(tier = "Preferred", 0.98, 1) * scheduled - credit' },
  { name = "discount", formula = "GRADED(standard, plans.discount)", round = 0 },
  { name = "net", formula = "standard - discount + expense_constant", round = 0 },
  { name = "least", formula = "MAX(minimum, net)" },
  { name = "charge", formula = "payroll / 100 * terrorism", round = 0 },
  { name = "assessed", formula = "least / (1 - 0.0215)", round = 0 },
  { name = "premium", formula = "assessed + charge" },
]

[[exhibits]]
id = "plans"
type = "schedule"
title = "Credits and Discounts"

[plans]
key = "amount"
columns = [{ name = "credit" }, { name = "discount" }]
"""
_PLANS = "amount,credit,discount\n0,0,0\n1000,0.03,0\n10000,0.1,0.091\n200000,0.3,0.113\n"


def make_book(folder: Path, rows: int, classes: int = 100, steps: bool = False) -> Path:
    """Payroll has cents, so that hardly two rows are alike. The first class is per capita."""
    draw = random.Random(1)
    codes = [f"{900 + 17 * at:04}" for at in range(classes)]
    rates = [
        "tier,class_code,description,basis,current_rate,proposed_rate,"
        "current_minimum_premium,proposed_minimum_premium"
    ]
    for code in codes:
        name = " ".join(draw.choices(_WORDS.split(), k=draw.randint(2, 10)))
        rate, change = draw.uniform(0.2, 15), draw.gauss(1.03, 0.09)
        basis, rate = ("per capita", 400) if code == codes[0] else ("payroll", rate)
        for tier, level in _TIERS.items():
            pair = f"{rate * level:.2f},{rate * level * change:.2f}"
            rates.append(f"{tier},{code},{name},{basis},{pair},500,{draw.choice([500, 550])}")
    policies = ["policy_id,class_code,payroll,modification,tier" + ",schedule,deductible" * steps]
    plans = random.Random(2)
    while len(policies) <= rows:
        id, tier = f"WC-{len(policies):08}", draw.choice(list(_TIERS))
        modification = f"{draw.uniform(0.7, 1.4):.2f}"
        more = f",{plans.randint(-25, 25)}%,{plans.choice(['', '', 1000, 10000])}" * steps
        for code in draw.sample(codes, draw.randint(1, 3)):
            payroll = "2" if code == codes[0] else f"{draw.lognormvariate(11.5, 1.3):.2f}"
            policies.append(f"{id},{code},{payroll},{modification},{tier}{more}")
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "filing.toml").write_text(_SETTINGS + _STEPS * steps, "utf-8")
    if steps:
        (folder / "plans.csv").write_text(_PLANS, "utf-8")
    (folder / "rates.csv").write_text("\n".join(rates) + "\n", "utf-8")
    (folder / "policies.csv").write_text("\n".join(policies[: rows + 1]) + "\n", "utf-8")
    return folder
