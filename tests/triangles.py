"""Made-up triangles, and the folders that hold them."""

import random

from helpers import HEAD, write

LISTING = """
[[exhibits]]
id = "paid"
type = "development"
number = "2"
title = "Paid Loss Development"
tables = { triangle = "paid" }

[paid]
"""
USUAL = 'selected = "simple all"\ntail = 1.05\n'
SMALL = """accident_year,12,24,36,48
2021,1000,1800,2070,2173
2022,1100,2090,2299,
2023,1250,2000,,
2024,1300,,,
"""
LINKS = """accident_year,12-24,24-36,36-48
2021,1.8,1.15,1.05
2022,1.9,1.1,
2023,1.6,,
"""


def filing(folder, table=SMALL, settings=USUAL):
    return write(folder, {"filing.toml": HEAD + LISTING + settings, "paid.csv": table})


def made_up(seed, size, last=2024):
    """Cumulative amounts by year and age. Some fall."""
    draw, cells = random.Random(seed), {}
    for year in range(last - size + 1, last + 1):
        amount = draw.randint(400_000, 900_000)
        for period in range(1, last - year + 2):
            cells[year, 12 * period] = amount
            amount += amount * draw.randint(-10, 1200) // (1000 * period**2)
    return cells


def wide(cells):
    years, ages = (sorted({at[part] for at in cells}) for part in (0, 1))
    rows = [[year, *(cells.get((year, age), "") for age in ages)] for year in years]
    return _csv([["accident_year", *ages], *rows])


def long(cells):
    return _csv([["accident_year", "age", "amount"], *([*at, n] for at, n in cells.items())])


def dated(cells):
    rows = ([year, f"12/31/{year + age // 12 - 1}", n] for (year, age), n in cells.items())
    return _csv([["accident_year", "valuation_date", "amount"], *rows])


def _csv(rows):
    return "".join(",".join(map(str, row)) + "\n" for row in rows)
