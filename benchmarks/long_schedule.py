"""A seeded, made-up filing of one schedule, with five columns that are read and ten formulas."""

import random
from pathlib import Path

_READ = "abcde"
_FORMULAS = {
    "product": "a * b / 100",
    "more": "product + c",
    "share": "d / SUM(d)",
    "chain": "NEXT(chain + e, 0)",
    "highest": "MAX(more, a) - 1",
    "chosen": "IF(a > 50, product, more)",
    "loaded": "highest * 1.05",
    "ratio": "b / (1 + c)",
    "both": "loaded + ratio",
    "found": "LOOKUP(a, row, b)",
}
_SETTINGS = """format = 1

[filing]
organization = "Made-Up Bureau"
title = "Made-Up Filing"
state = "Nowhere"
effective_date = 2026-12-01

[[exhibits]]
id = "long"
type = "schedule"
number = "1"
title = "Long Schedule"

[long]
key = "row"
"""


def make_long_schedule(folder: Path, rows: int) -> Path:
    columns = [f'{{ name = "{name}" }}' for name in _READ] + [
        f'{{ name = "{name}", formula = "{formula}", round = 3, total = "sum" }}'
        for name, formula in _FORMULAS.items()
    ]
    draw = random.Random(1)
    lines = [",".join(["row", *_READ])] + [
        ",".join([str(row), *(f"{draw.uniform(1, 100):.2f}" for _ in _READ)])
        for row in range(1, rows + 1)
    ]
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "filing.toml").write_text(f"{_SETTINGS}columns = [{', '.join(columns)}]\n", "utf-8")
    (folder / "long.csv").write_text("\n".join(lines) + "\n", "utf-8")
    return folder
