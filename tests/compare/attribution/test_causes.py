from decimal import Decimal as D
from itertools import pairwise

import pytest

import reportgen
from helpers import (
    INDICATION,
    INPUTS,
    edit,
    line,
    read_rows,
    set_identity,
    small_filing,
    values,
    write_rows,
)
from reportgen.compare.attribution.causes import find_causes
from reportgen.compare.attribution.mixing import Mixture
from reportgen.compare.sides import open_side
from reportgen.exhibits.identity import Identity
from reportgen.scenarios.calculating import calculate_scenario

LAST, F_CLASS = INPUTS / "example-2026", INPUTS / "de-2022-f-class"


def parts(old, new, id):
    why = reportgen.diff(old, new, why=id).why
    return list(zip(why["cause"], why["change"], strict=True))


def causes(old, new):
    old, new = open_side(old), open_side(new)
    return list(find_causes(old, new, old.exhibits | new.exhibits).values())


def set_cell(file, code, column, text):
    rows = read_rows(file)
    next(row for row in rows if row["class_code"] == code)[column] = text
    write_rows(file, rows[::-1])


def test_each_column_of_a_table_has_its_own_cause(typed):
    folder, id = typed(), "class_rates.manual_rate[2001]"
    levels = [values(folder)[id]]
    for column, text in (
        ("industry_group", "Other Industries"),
        ("serious", "2.9"),
        ("current_rate", "3.00"),
    ):
        set_cell(folder / "classes.csv", "2001", column, text)
        levels.append(values(folder)[id])
    named = ["industry groups", "present pure premiums", "current rates"]
    steps = [after - before for before, after in pairwise(levels)]
    assert parts(typed("last"), folder, id) == list(zip(named, steps, strict=True))


def test_all_the_pieces_together_make_either_filing():
    old, new = (open_side(folder) for folder in (INPUTS / "example-2025", LAST))
    exhibits = [id for id, exhibit in new.exhibits.items() if exhibit.kind.name != "prose"]
    pieces = find_causes(old, new, exhibits)
    for filing in (old, new):
        mixed = calculate_scenario(
            Mixture(old, new, dict.fromkeys(pieces, filing is new)).scenario(), exhibits
        )
        assert {id: f.value for id, f in mixed.figures.items()} == {
            id: filing.value(id) for id in filing.values
        }


def test_switching_the_balancing_is_not_the_swing_limits(example):
    folder = example(F_CLASS.name)
    edit(folder / "filing.toml", '"after blend"', '"in multiplier"')
    assert causes(F_CLASS, folder) == ["balancing method"]


def test_rows_that_come_or_go_take_the_cause_of_the_table(example):
    folder = example(F_CLASS.name)
    rows = read_rows(folder / "classes.csv")
    write_rows(folder / "classes.csv", [*rows, rows[0] | {"class_code": "9999"}])
    assert causes(F_CLASS, folder) == ["classes added or dropped"]


def test_an_optional_column_can_be_taken_alone(typed):
    folder = typed()
    rows = read_rows(folder / "classes.csv")
    write_rows(
        folder / "classes.csv", [{k: v for k, v in r.items() if k != "description"} for r in rows]
    )
    sides = open_side(typed("last")), open_side(folder)
    exhibits = [id for id, exhibit in sides[0].exhibits.items() if exhibit.kind.name != "prose"]
    for old, new in (sides, sides[::-1]):
        pieces = find_causes(old, new, exhibits)
        assert list(pieces.values()) == ["class names"]
        mixed = calculate_scenario(
            Mixture(old, new, dict.fromkeys(pieces, True)).scenario(), exhibits
        )
        assert mixed.inputs.tables["class_rates"]["classes"].has("description") == (old is sides[1])


@pytest.mark.parametrize("value", ['"25%"', "0.2500", '{ value = 0.25, reason = "New words." }'])
def test_a_spelling_or_a_reason_is_no_cause(small, tmp_path, value):
    new = small_filing(tmp_path / "new")
    edit(new / "filing.toml", "0.25", value)
    assert causes(small, new) == []


def test_a_worksheet_is_swapped_line_by_line(tmp_path):
    net = line("tax", "value = 0.02") + line("net", 'formula = "permissible - tax"')
    old = small_filing(tmp_path / "old", net)
    net = net.replace("0.02", "0.03").replace("- tax", "- tax - fee")
    new = small_filing(tmp_path / "new", net + line("fee", "value = 0.004"))
    edit(new / "filing.toml", "0.25", "0.20")
    assert parts(old, new, "loading.net") == [
        ("Fee and Net (loading)", D("-0.004")),
        ("Expenses (loading)", D("0.05")),
        ("Tax (loading)", D("-0.01")),
    ]


def test_a_general_setting_is_swapped_by_its_declared_cause(example):
    old, folder, id = INPUTS / INDICATION, example(INDICATION), "indication.rate_change"
    edit(folder / "experience.csv", "0.3358", "0.3458")
    between = values(folder)[id]
    set_identity(folder, "months_in_force = 24")
    assert parts(old, folder, id) == [
        ("experience", between - values(old)[id]),
        (Identity.declared("months_in_force")["cause"], values(folder)[id] - between),
    ]
