"""On-level factors against polygons clipped in fractions. All data is made up."""

import random
import re
from calendar import monthrange
from datetime import date, timedelta
from decimal import Decimal as D
from fractions import Fraction as F
from itertools import pairwise
from math import prod

import pytest
from sheets import compose, text_of

import reportgen
from helpers import (
    HEAD,
    INDICATION,
    LOADING,
    edit,
    line,
    problems,
    set_identity,
    values,
    warnings,
    write,
)
from reportgen.render.charts.drawing import draw

NEW, IN_FORCE = "new and renewal", "in force"
HISTORY = [
    ("2022-04-01", "0.08", NEW),
    ("2023-07-01", "-0.03", IN_FORCE),
    ("2023-10-16", "0.045", NEW),
    ("2027-07-01", "0.002", IN_FORCE),
]
CALENDAR = 'basis = "calendar year"\nyears = [2022, 2024]'


def filing(folder, changes=HISTORY, settings=CALENDAR, more=""):
    listing = '[[exhibits]]\nid = "level"\ntype = "on_level"\nnumber = "3"\n[level]\n'
    rows = "".join(f"{day},{change},{kind}\n" for day, change, kind in changes)
    return write(
        folder,
        {
            "filing.toml": f"{HEAD}{more}\n{listing}{settings}\n",
            "changes.csv": f"effective_date,change,applies_to\n{rows}",
        },
    )


def in_years(text):
    day = date.fromisoformat(text)
    return day.year + (day.month - 1 + F(day.day - 1, monthrange(day.year, day.month)[1])) / 12


def clipped(polygon, side):
    """The part of a polygon where `side` is not negative."""
    kept = []
    for p, q in pairwise(polygon + polygon[:1]):
        kept += [p] if side(p) >= 0 else []
        if side(p) * side(q) < 0:
            part = side(p) / (side(p) - side(q))
            kept.append(tuple(a + part * (b - a) for a, b in zip(p, q, strict=True)))
    return kept


def area(polygon):
    return abs(sum(p[0] * q[1] - p[1] * q[0] for p, q in pairwise(polygon + polygon[:1]))) / F(2)


def average_index(changes, start, term, by_policy):
    """Across is time and up is the part of the term gone by. Each change splits every piece."""
    lean = term * by_policy
    pieces = [
        ([(start, F(0)), (start + 1, F(0)), (start + 1 + lean, F(1)), (start + lean, F(1))], 1)
    ]
    for day, change, kind in changes:
        at, slant = in_years(day), term * (kind == NEW)
        pieces = [
            (part, index * factor)
            for polygon, index in pieces
            for sign, factor in ((1, 1 + F(change)), (-1, 1))
            if area(part := clipped(polygon, lambda p: sign * (p[0] - slant * p[1] - at)))  # noqa: B023
        ]
    return sum(area(polygon) * index for polygon, index in pieces), len(pieces)


def made_up_history(chance):
    days = {date(2020, 1, 1) + timedelta(chance.randrange(2400)) for _ in range(7)}
    days = sorted({day.replace(day=1) if chance.random() < 0.5 else day for day in days})
    return [
        (str(day), str(D(chance.randint(-200, 200)) / 1000), kind)
        for day in days
        for kind in chance.choice([[NEW], [NEW], [IN_FORCE], [NEW, IN_FORCE]])
    ]


@pytest.mark.parametrize("seed", range(24))
def test_factors_agree_with_clipped_polygons(tmp_path, seed):
    chance = random.Random(seed)
    changes, term = made_up_history(chance), chance.choice([1, 6, 7, 12, 12, 18, 36])
    basis, month = ("calendar year", "policy year")[seed % 2], chance.choice([1, 7, 12])
    filing(tmp_path, changes, f'basis = "{basis}"\nyears = [2021, 2024]\nterm_months = {term}')
    set_identity(tmp_path, f"policy_year_start_month = {month}")
    found, current = values(tmp_path), prod(1 + F(change) for _, change, _ in changes)
    for year in range(2021, 2025):
        start = year + F(month - 1, 12) * (seed % 2)
        average, pieces = average_index(changes, start, F(term, 12), seed % 2)
        assert abs(F(found[f"level.average_index[{year}]"]) - average) < F(1, 10**20)
        assert F(found[f"level.factor[{year}]"]) * 10**4 == int(current / average * 10**4 + F(1, 2))
        assert sum(id.startswith(f"level.share[{year},") for id in found) == pieces + 1


@pytest.mark.parametrize("seed", range(3))
def test_row_order_and_a_change_of_zero_move_no_factor(tmp_path, seed):
    chance = random.Random(seed)
    changes = made_up_history(chance)
    before = values(filing(tmp_path, changes))
    chance.shuffle(changes)
    assert values(filing(tmp_path, changes)) == before
    after = values(filing(tmp_path, [*changes, ("2023-02-11", "0", (NEW, IN_FORCE)[seed % 2])]))
    assert all(after[f"level.factor[{y}]"] == before[f"level.factor[{y}]"] for y in (2022, 2023))


def test_a_benefit_change_at_mid_year_reaches_seven_eighths_and_one_eighth(tmp_path):
    settings = 'basis = "policy year"\nadjusts = "losses"\nyears = [2022, 2023]'
    found = values(filing(tmp_path, [("2023-07-01", "0.1", IN_FORCE)], settings))
    assert [found[f"level.share[{y},none,2023-07-01]"] for y in (2022, 2023)] == [0.125, 0.875]
    text = text_of(compose(tmp_path, "level.factors"))
    assert "Policy Year Losses at Current Benefit Level" in text and "Rate" not in text
    assert "(1) (2) (3) (4) 1 + (2) Benefit" in text
    assert "(5) (6) (7) (8) (7) / (6) 2022 1.0125 1.1000 1.0864" in text


def test_a_pending_change_is_out_of_the_current_level(tmp_path):
    without = values(filing(tmp_path, HISTORY[:-1]))
    found = values(filing(tmp_path, settings=f"{CALENDAR}\nlevel_date = 2026-12-01"))
    assert found["level.factor[2023]"] == without["level.factor[2023]"]
    assert found["level.pending_factor"] == found["level.latest_factor"] == D("1.002")
    assert found["level.pending_date"] == found["level.latest_date"]
    assert "7/1/2027 (pending)" in text_of(compose(tmp_path, "level.factors"))
    edit(tmp_path / "filing.toml", "level_date = 2026-12-01", "level_date = 2027-07-01")
    assert values(tmp_path)["level.pending_factor"] == 1


def test_the_diagram_names_each_change_that_cuts_its_years(tmp_path):
    (chart,) = compose(filing(tmp_path), "level.exposure").charts.values()
    svg = draw(chart).decode()
    assert all(f">{words}<" in svg for words in ("4/1/2022", "+8.0%", "−3.0%", "2024"))
    assert "7/1/2027" not in svg


@pytest.mark.parametrize(
    ("file", "old", "new", "message"),
    [
        ("changes.csv", "2023-10-16", "4/1/2022", "row 4, column applies_to: 2022-04-01, new and"),
        ("changes.csv", "0.08", "-100%", "row 2, column change: -1.00 must be more than -1"),
        ("changes.csv", "0.08", "5", "row 2, column change: 5 must be less than 1. A rise of"),
        ("changes.csv", "in force", "all", "Write new and renewal or in force."),
        ("filing.toml", "2022, 2024", "2024, 2022", "level.years: the first year comes after"),
        ("filing.toml", "2022, 2024", "2022, 2023, 2024", "level.years: give the first year and"),
        ("filing.toml", "years =", "term_months = 0\nyears =", "level.term_months: give the"),
    ],
)
def test_bad_input_has_its_place_and_cause(tmp_path, file, old, new, message):
    edit(filing(tmp_path) / file, old, new)
    assert message in problems(tmp_path)


def test_a_date_far_ahead_is_questioned(tmp_path):
    edit(filing(tmp_path) / "changes.csv", "2027", "2072")
    assert "row 5, column effective_date: 7/1/2072 is long after" in warnings(tmp_path)


def test_explain_and_diff_lead_to_the_history(tmp_path):
    old, new = filing(tmp_path / "old"), filing(tmp_path / "new")
    steps = reportgen.explain(old, "level.factor[2023]").to_string()
    assert all(f"changes.csv, row 3, column {c}" in steps for c in ("change", "effective_date"))
    edit(new / "changes.csv", "0.08", "0.09")
    edit(new / "filing.toml", "years =", "term_months = 6\nyears =")
    why = reportgen.diff(old, new, why="level.factor[2022]").why
    assert list(why["cause"]) == ["rate and benefit history", "on-level method"]


def test_roll_moves_the_years_and_keeps_what_a_linked_change_came_to(tmp_path):
    more = LOADING + line("effect", 'formula = "expenses / 100"')
    changes = [*HISTORY[:-1], ("2027-07-01", "loading.effect", IN_FORCE)]
    old = filing(tmp_path / "old", changes, f"{CALENDAR}\nlevel_date = 2026-12-01", more)
    new = reportgen.roll(old, tmp_path / "new")
    settings = (new / "filing.toml").read_text()
    assert "years = [2023, 2025]" in settings and "level_date = 2027-12-01" in settings
    assert '"changes.csv" = "The history is as last filed.' in settings
    edit(new / "filing.toml", "value = 0.25", "value = 0.3")
    found = values(new)
    assert (found["level.latest_factor"], found["level.pending_factor"]) == (D("1.0025"), 1)


def test_links_to_the_pending_change_survive_a_roll(example, tmp_path):
    old = example(INDICATION)
    more = (
        filing(tmp_path / "level", settings=f"{CALENDAR}\nlevel_date = 2024-12-01")
    ) / "filing.toml"
    text = (old / "filing.toml").read_text()
    text = re.sub(r"(?m)^benefit_change = .*", 'benefit_change = "level.pending_factor"', text)
    text = re.sub(r"(?m)^(benefit\w*date) = .*", r'\1 = "level.pending_date"', text)
    changes = (more.parent / "changes.csv").read_text().replace("2027", "2025")
    write(old, {"filing.toml": text + more.read_text().removeprefix(HEAD), "changes.csv": changes})
    assert values(old)["indication.benefit_change"] == D("1.002")
    rolled = (reportgen.roll(old, tmp_path / "new") / "filing.toml").read_text()
    assert '"level.pending_factor"' in rolled and '"level.pending_date"' in rolled
