"""A reader who follows a caption gets the printed figure."""

import random
import re

import pytest
from reading_captions import as_printed, follow, notes, number, rows, sheets, text

from helpers import HEAD, INDICATION, INPUTS, edit, line, write

COLUMNS = {"A": "North", "B": "South", "C": "West"}
SOURCE = """
[[exhibits]]
id = "other"
type = "worksheet"
number = "1"
title = "Other"

[other]
columns = [{ name = "North" }, { name = "South" }, { name = "West" }]
"""
SOURCE += line(
    "share", 'format = "percent"\nvalue = { North = 0.0825, South = -0.11, West = 0.4 }', "other"
)
SOURCE += line(
    "cost", 'format = "dollars"\nvalue = { North = 1200, South = 35, West = 7 }', "other"
)
SOURCE += line("third", 'formula = "cost / 3"\ndecimals = 1', "other")
LISTING = '\n[[exhibits]]\nid = "w"\ntype = "worksheet"\nnumber = "2"\ntitle = "Mine"\n\n[w]\n'


def worksheet(folder, lines, last=""):
    columns = f'{{ name = "North" }}, {{ name = "South" }}, {{ name = "West"{last} }}'
    settings = f"{HEAD}{SOURCE}{LISTING}columns = [{columns}]\n"
    settings += "".join(line(f"l{at}", own, "w") for at, own in enumerate(lines, 1))
    return sheets(write(folder, {"filing.toml": settings}))


def made_up_formula(chance, above, depth=2):
    if not depth or chance.random() < 0.15:
        column, own = chance.choice(list(COLUMNS.values())), f"l{chance.randint(1, above)}"
        other = f"other.{chance.choice(['share', 'cost'])}"
        names = [own, own, f"{own}[{column}]", f"{other}[*]", f"{other}[{column}]"]
        return chance.choice([*names, f"other.third[{column}]", "2.5", "7%"])
    a, b = (made_up_formula(chance, above, depth - 1) for _ in range(2))
    forms = "({} + {})", "({} - {})", "({} * {})", "({} / (1 + ABS({})))", "(-({}) + ({})^2)"
    functions = "MAX({}, {})", "AVERAGE({}, {})", "ROUND({} - {}, 1)", "IF({0} < {1}, {1}, 3)"
    return chance.choice([*forms, *functions]).format(a, b)


def made_up_line(chance, above):
    formula = f'formula = "1 + {made_up_formula(chance, above, 4 if above == 6 else 2)}"\n'
    own = f'formulas = {{ South = "2 * {made_up_formula(chance, above, 1)}" }}\n'
    extra = chance.choice(["", "", "", own, "value = { North = 4 }\n"]) if above > 3 else ""
    return f'{formula}{extra}round = 4\nformat = "{chance.choice(["number", "percent"])}"'


def figures(html):
    return {r[0]: dict(zip(COLUMNS, r[2:], strict=True)) for r in rows(html) if r[0]}


def rule_for(html, row, letter):
    """A note on the cell comes first, then its column's formula, then its line's."""
    for note in notes(html):
        cells, rule = re.fullmatch(r"(.*?)(?:: | = | from )(.*)", note).groups()
        if f"{row[0]}({letter})" in cells:
            return "" if rule.startswith("given") else rule
    heads = dict(zip(COLUMNS, rows(html)[1][2:], strict=True))
    below = (note.partition(" = ")[2] for note in notes(html) if note.startswith(f"{row[0]} = "))
    return heads[letter].partition(" = ")[2] or (next(below) if row[1] == "see below" else row[1])


@pytest.mark.parametrize("seed", range(16))
def test_every_caption_of_a_made_up_worksheet_works_out(tmp_path, seed):
    chance = random.Random(seed)
    lines = ["value = { North = 2.0, South = -3.25, West = 0.7 }"]
    lines += [made_up_line(chance, above) for above in range(1, 7)]
    pages = worksheet(tmp_path, lines, chance.choice(["", ', formula = "North - South"']))
    html, mine, theirs = pages["2.1"], figures(pages["2.1"]), figures(pages["1.1"])
    followed = 0
    for row in rows(html)[3:]:
        for letter, printed in mine[row[0]].items():

            def find(name, own=row[0], letter=letter):
                if name in ("Share", "Cost"):
                    return number(theirs["(1)" if name == "Share" else "(2)"][letter])
                numbered, column = re.fullmatch(r"(\(\d\))?(?:\((\w)\))?", name).groups()
                return number(mine[numbered or own][column or letter])

            if rule := rule_for(html, row, letter):
                assert as_printed(follow(rule, find), printed) == number(printed), (rule, letter)
                followed += 1
    assert followed >= 15


def test_the_captions_of_the_indication_and_the_expense_study_work_out():
    followed = 0
    for example, page in (
        (INDICATION, "12.1"),
        *(("de-2017-f-class", f"3.{n}") for n in range(1, 5)),
    ):
        table = [row for row in rows(sheets(INPUTS / example)[page]) if row[0].startswith("(")]
        cells = {row[0]: row[2:] for row in table}
        for name, caption, *printed in table:
            caption = caption.rstrip(" *")
            if not re.fullmatch(r"[^a-z]*(\d[a-z]\)[^a-z]*)*", caption) or "(" not in caption:
                continue
            # The caption of (4a) is of its total, and that of (17) has a footnote on its total.
            for at in [-1] if name == "(4a)" else range(-len(printed), -(name == "(17)")):

                def find(other, at=at, cells=cells):
                    filled = [cell for cell in cells[other] if cell]
                    return number(filled[0] if len(filled) == 1 else cells[other][at])

                if printed[at]:
                    assert as_printed(follow(caption, find), printed[at]) == number(printed[at])
                    followed += 1
    assert followed > 60


def test_another_column_and_another_exhibit_are_named(tmp_path):
    first = "value = { North = 2.0, South = 3.0, West = 4.0 }"
    lines = [first, 'formula = "l1 / l1[North]"', 'formula = "l1 * other.cost[*]"']
    lines += ['value = "other.share[West]"', 'formula = "other.third[South] * 300"']
    assert [row[1] for row in rows(worksheet(tmp_path, lines)["2.1"])[3:]] == [
        "(1) / (1)(A)",
        "(1) × Cost (page 1.1)",
        "from page 1.1, line (1), West",
        "11.6666667 (Third, South, page 1.1) × 300",
    ]


def test_a_percentage_that_prints_without_its_sign_has_it_in_a_caption(example):
    folder = example("de-2017-f-class")
    more = LISTING + line("net", 'formula = "1 - expense_study.interstate_discount"', "w")
    edit(folder / "filing.toml", "[expense_study]", f"{more}\n[expense_study]")
    assert rows(sheets(folder)["2.1"]) == [
        ["(1)", "1 − 8.38% (Interstate Premium Discount, page 3.6)", "0.9162"]
    ]


def test_many_exceptions_make_one_note(tmp_path):
    each = 'formulas = { North = "l1 * 2", South = "l1 + other.cost[West]", West = "l1 / 3" }'
    html = worksheet(tmp_path, ["value = 1", *[f"{each}\nround = 2"] * 4])["2.1"]
    assert notes(html) == [
        "(2), (3), (4) and (5): each is worked out from its own part of (1) and page 1.1, line (2)."
    ]


def test_a_line_that_hides_digits_is_named(tmp_path):
    html = worksheet(tmp_path, ["value = 1", 'formula = "l1 / 3"', 'formula = "l2 * 3000"'])["2.1"]
    assert notes(html) == ["Used unrounded: (2)."]


def test_a_long_sum_names_every_line(tmp_path):
    names = [f"l{at}" for at in range(1, 15)]
    html = worksheet(tmp_path, [*["value = 1"] * 14, f'formula = "SUM({", ".join(names)})"'])["2.1"]
    assert rows(html)[-1][1] == f"sum({', '.join(f'({at})' for at in range(1, 15))})"


def test_a_judgmental_trend_is_referred_to_its_own_page(example):
    folder = example(INDICATION)
    edit(folder / "filing.toml", "selected = { points = 7 }", "selected = { trend = -0.05 }")
    assert "Page 12.5 turns that rate" in text(sheets(folder)["12"])


def test_a_label_that_says_unrounded_does_not_drop_the_note(tmp_path):
    worksheet(tmp_path, ["value = 1", 'formula = "l1 / 3"', 'formula = "l2 * 3000"'])
    edit(tmp_path / "filing.toml", 'label = "L3"', 'label = "Premium, unrounded"')
    assert notes(sheets(tmp_path)["2.1"]) == ["Used unrounded: (2)."]


@pytest.mark.parametrize("call", ["", "{{ says_unrounded() }}"])
def test_an_own_template_may_say_what_is_unrounded(tmp_path, call):
    own = "<p>{{ formula(x.l3) if x.l3 is defined else '' }} is unrounded." + call + "</p>"
    write(tmp_path, {"templates/worksheet/worksheet.html": own})
    html = worksheet(tmp_path, ["value = 1", 'formula = "l1 / 3"', 'formula = "l2 * 3000"'])["2.1"]
    assert notes(html) == ([] if call else ["Used unrounded: (2)."])


def test_a_replaced_paragraph_does_not_hide_what_is_unrounded(example):
    folder = example(INDICATION)
    assert not any("Used unrounded" in html for html in sheets(folder).values())
    with (folder / "filing.toml").open("a") as file:
        file.write('\n[paragraphs]\n"indication.unrounded" = "See the chart."\n')
    assert sum("Used unrounded" in html for html in sheets(folder).values()) == 1


def test_a_long_formula_is_in_steps_under_the_table(tmp_path):
    half = "(l1 * 1000.25 + l1 / 2000.75 + l1 * 3000.125 + l1 / 4000.5 + {})"
    formula = f'formula = "{half.format(1)} / {half.format(2)}"\nround = 4'
    html = worksheet(tmp_path, ["value = 1", formula])["2.1"]
    part = "(1) × 1000.25 + (1) / 2000.75 + (1) × 3000.125 + (1) / 4000.5 + "
    assert rows(html)[-1][1] == "see below"
    assert notes(html) == [f"(2) = a / ({part}2), where a = {part}1"]


def test_own_wording_stands_beside_the_formula(tmp_path):
    lines = ["value = 1", 'formula = "l1 * 2"\nwording = "Twice <the> first."']
    html = worksheet(tmp_path, lines, ', wording = "Beyond the river."')["2.1"]
    assert rows(html)[-1][1] == "(1) × 2"
    assert notes(html) == ["(C): Beyond the river.", "(2): Twice <the> first."]


def test_a_rounded_link_says_where_it_is_from(tmp_path):
    html = worksheet(tmp_path, ['formula = "other.cost[South]"\nround = 0'])["2.1"]
    assert rows(html)[-1][1] == "from page 1.1, line (2), South"
