"""Made-up extracts as a warehouse keeps them, and filings that take their tables from them."""

import random
from datetime import date, timedelta
from decimal import Decimal

from helpers import HEAD, write

PAID = {2021: [1000, 1800, 2070, 2173], 2022: [1100, 2090, 2299], 2023: [1250, 2000], 2024: [1300]}
SCHEDULE_P = """
[filing.sources.paid]
file = "data/p.csv"
where = { Co = 86, LOB = "wkcomp" }
columns = { accident_year = "AccYr", lag = "Lag", amount = "CumPaid" }
scale = 1000
"""


def csv(*rows):
    return "".join(",".join(map(str, row)) + "\n" for row in rows)


def cells():
    """The year, lag and amount of each cell."""
    return [(y, lag, n) for y, amounts in PAID.items() for lag, n in enumerate(amounts, 1)]


def schedule_p():
    """In thousands. Company 86's rows of wkcomp are 12 to 21, and those of 337 are twice as big."""
    rows = [
        (company, line, year, lag, times * paid, times * paid + 500, 100, 5000 + year)
        for company, line, times in ((86, "auto", 7), (86, "wkcomp", 1), (337, "wkcomp", 2))
        for year, lag, paid in cells()
    ]
    return csv(("Co", "LOB", "AccYr", "Lag", "CumPaid", "Incurred", "Bulk", "Premium"), *rows)


def development(id="paid", settings=""):
    return (
        f'\n[[exhibits]]\nid = "{id}"\ntype = "development"\ntitle = "{id.title()}"\n'
        f'tables = {{ triangle = "{id}" }}\n'
        f'\n[{id}]\nselected = "volume all"\ntail = 1.05\n{settings}\n'
    )


def filing(folder, *sections, **files):
    """A file's name has __ for a slash, and lacks its .csv."""
    tables = {f"{name.replace('__', '/')}.csv": text for name, text in files.items()}
    return write(folder, {"filing.toml": HEAD + "".join(sections), **tables})


def from_schedule_p(folder, source=SCHEDULE_P, *more):
    return filing(folder, source, development(), *more, data__p=schedule_p())


def transactions(seed, claims=60):
    """Claim, accident date, date and amount, in no order. Some are recoveries."""
    draw, rows = random.Random(seed), []
    for number in range(claims):
        day = accident = date(2020, 1, 1) + timedelta(days=number * 1800 // claims)
        for at in range(draw.randint(1, 6)):
            cents = draw.randint(100_000, 900_000) if not at else draw.randint(-90_000, 900_000)
            rows.append((f"ZQ{number}X", accident, day, Decimal(cents).scaleb(-2)))
            day += timedelta(days=draw.randint(0, 400))
    draw.shuffle(rows)
    return rows


def standing(rows, day):
    """Each claim's accident date and the sum of its transactions up to a day."""
    sums = {}
    for claim, accident, dated, amount in rows:
        if dated <= day:
            sums[claim] = accident, sums.get(claim, (0, 0))[1] + amount
    return sums
