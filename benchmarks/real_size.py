"""A made-up filing with a real one's bulk: many groups, long names, other states and overrides."""

import csv
import random
import re
from pathlib import Path

from benchmarks.statewide import GROUPS as EXAMPLE_GROUPS
from benchmarks.statewide import make_statewide

GROUPS = (
    "Manufacturing",
    "Contracting",
    "Office and Clerical",
    "Goods and Services",
    "Miscellaneous",
    "Transportation and Utilities",
    "Agriculture and Forestry",
    "Health Care and Education",
)
_WORDS = (
    "Made-Up Manufacturing Installation Repair Wholesale Dealers & Drivers, Including Shop or Yard "
    "Employees; Not Otherwise Classified - Metal Goods Erection Salespersons All Operations"
)
_REASON = (
    "This made-up class is held at its current rate while one large accident is reviewed, as its "
    "experience comes from two employers, of which the larger has since left the state, and the "
    "payroll that remains is too small to bear the change that the formula would give it."
)
Rows = list[dict[str, str]]


def _read(file: Path) -> Rows:
    with file.open(encoding="utf-8", newline="") as text:
        return list(csv.DictReader(text))


def _write(file: Path, rows: Rows) -> None:
    with file.open("w", encoding="utf-8", newline="") as text:
        writer = csv.DictWriter(text, list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)


def _name(chance: random.Random, letters: int) -> str:
    return " ".join(chance.choices(_WORDS.split(), k=60))[:letters].rpartition(" ")[0]


def _regroup(folder: Path, groups: tuple[str, ...]) -> None:
    """Each group takes the figures of the example's first."""
    model = EXAMPLE_GROUPS[0]
    for table in ("collectible_premium", "industry_groups"):
        rows = [row for row in _read(folder / f"{table}.csv") if row["industry_group"] == model]
        copies = [
            {column: cell.replace(model, group) for column, cell in row.items()}
            for group in groups
            for row in rows
        ]
        _write(folder / f"{table}.csv", copies)
    for file in ("filing.toml", "letter.md"):
        text = (folder / file).read_text("utf-8")
        for pattern, form, between in (
            (r'"Manufacturing", "Contracting", "Other Industries"', '"{}"', ", "),
            (r'\{ name = "Manufacturing" .*"Other Industries" \}', '{{ name = "{}" }}', ", "),
        ):
            text = re.sub(pattern, between.join(map(form.format, groups)), text)
        if row := re.search(rf"(\| {model} .*\n)(\|.*\n)*", text):
            text = text.replace(row[0], "".join(row[1].replace(model, group) for group in groups))
        (folder / file).write_text(text, "utf-8")


def make_real_size(
    folder: Path, classes: int = 121, groups: int = 5, years: int = 5, states: int = 34
) -> Path:
    chance, period = random.Random(1), range(2024 - years, 2024)
    make_statewide(folder, classes, 50 * classes, years=period)
    _regroup(folder, GROUPS[:groups])

    rows = _read(folder / "classes.csv")
    for at, row in enumerate(rows):
        row["description"] = _name(chance, 190 if at % 9 == 0 else chance.randint(20, 90))
        # The first group has about half of the classes.
        row["industry_group"] = GROUPS[at % 2 and at // 2 % groups]
    rates = {row["class_code"]: float(row["current_rate"]) for row in rows}
    for row in rows[7::30]:
        row["current_rate"] = row["current_loss_cost"] = "new"
    _write(folder / "classes.csv", rows)

    settings = f"experience_years = {years}\n"
    if states:
        settings += "other_states_weight = 0.20\ncurrent_effective_date = 2025-12-01\n"
        others = [
            {"state": f"Made-Up State {at + 1:02}", "effective_date": "2026-01-01"}
            | {
                code: f"{rate * chance.uniform(0.7, 1.3):.2f}" if chance.random() < 0.9 else ""
                for code, rate in list(rates.items())[:-3]
            }
            | dict.fromkeys(list(rates)[-3:], "")
            for at in range(states)
        ]
        _write(folder / "state_rates.csv", others)
    settings += "\n[class_rates.overrides]\n"
    for row in rows[:100:18]:
        value = f'value = {row["current_rate"]}, reason = "{row["class_code"]}: {_REASON}"'
        settings += f"{row['class_code']} = {{ {value} }}\n"
    with (folder / "filing.toml").open("a", encoding="utf-8") as file:
        file.write(settings)
    return folder
