"""A seeded, made-up loss run, and a filing that takes a paid and an incurred triangle from it."""

from pathlib import Path

import numpy as np
import pandas as pd

_HEAD = """format = 1

[filing]
organization = "Made-Up Insurance Company"
title = "Made-Up Filing"
state = "Nowhere"
effective_date = 2026-12-01
"""
_TRIANGLE = """
[filing.sources.{id}]
file = "data/transactions.csv"
where = {{ Line = "WC" }}

[filing.sources.{id}.columns]
claim_id = "ClaimNo"
accident_date = "LossDate"
transaction_date = "Posted"
amount = {amount}

[[exhibits]]
id = "{id}"
type = "development"
title = "{id}"
tables = {{ triangle = "{id}" }}

[{id}]
selected = "volume all"
tail = 1.05
valued = 2025-12-31
limit = 50_000
"""


def make_loss_run(folder: Path, rows: int) -> Path:
    """Five rows to a claim, in the order of posting. Amounts have cents, so few are alike."""
    draw = np.random.default_rng(1)
    accidents = draw.integers(0, 3650, rows // 5)
    claim = draw.integers(0, len(accidents), rows)
    posted = accidents[claim] + draw.exponential(500, rows).astype(int)
    days = (np.datetime64("2016-01-01") + np.arange(posted.max() + 1)).astype(str).astype(object)
    frame = pd.DataFrame(
        {
            "ClaimNo": pd.Series(claim).map("WC{:09}".format),
            "Line": "WC",
            "LossDate": days[accidents[claim]],
            "Posted": days[posted],
            "Payment": draw.lognormal(8, 1.4, rows),
            "ReserveChange": draw.normal(500, 9000, rows),
        }
    )
    (folder / "data").mkdir(parents=True)
    file = folder / "data" / "transactions.csv"
    frame.iloc[np.argsort(posted, kind="stable")].to_csv(file, index=False, float_format="%.2f")
    amounts = {"paid": '"Payment"', "incurred": '["Payment", "ReserveChange"]'}
    triangles = (_TRIANGLE.format(id=id, amount=amount) for id, amount in amounts.items())
    (folder / "filing.toml").write_text(_HEAD + "".join(triangles), "utf-8")
    return folder
