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


def make_book(folder: Path, rows: int, classes: int = 100) -> Path:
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
    policies = ["policy_id,class_code,payroll,modification,tier"]
    while len(policies) <= rows:
        id, tier = f"WC-{len(policies):08}", draw.choice(list(_TIERS))
        modification = f"{draw.uniform(0.7, 1.4):.2f}"
        for code in draw.sample(codes, draw.randint(1, 3)):
            payroll = "2" if code == codes[0] else f"{draw.lognormvariate(11.5, 1.3):.2f}"
            policies.append(f"{id},{code},{payroll},{modification},{tier}")
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "filing.toml").write_text(_SETTINGS, "utf-8")
    (folder / "rates.csv").write_text("\n".join(rates) + "\n", "utf-8")
    (folder / "policies.csv").write_text("\n".join(policies[: rows + 1]) + "\n", "utf-8")
    return folder
