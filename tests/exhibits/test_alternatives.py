"""Each alternative that the pages show: as a list, and as an exhibit."""

import csv
import io
import json
import shutil
from decimal import Decimal

import openpyxl
import pytest
from sheets import compose, text_of

import reportgen
from helpers import (
    INDICATION,
    INPUTS,
    build,
    edit,
    line,
    printed,
    problems,
    run,
    set_identity,
    small_filing,
    warnings,
    words,
    write,
)
from reportgen.scenarios import trials

pytestmark = pytest.mark.usefixtures("typeset_once")

# By hand. From 12 months the links are 1.5 and 1.3, and 410 / 300 = 1.367 by volume. From 24, 1.1.
# The ultimates are 165, 260 × 1.1 = 286, and 300 × 1.540, 1.504 or 1.430 = 462, 451 or 429.
TRIANGLE = "accident_year,12,24,36\n2023,100,150,165\n2024,200,260,\n2025,300,,\n"
PAID = """
[[exhibits]]
id = "paid"
type = "development"
number = "2"
title = "Paid"

[paid]
averages = ["simple all", "volume all", "simple 1"]
selected = "volume all"
tail = 1
"""
EXHIBIT = '\n[[exhibits]]\nid = "alternatives"\nnumber = "3"\n'
BREAKS = line("odd", 'formula = "1 / (paid.ultimate[total] - 880)"')
SIMPLE = "alternatives.result[paid,average,simple all]"


@pytest.fixture
def paid(tmp_path):
    return lambda more="": small_filing(tmp_path / "paid", PAID + more, {"triangle.csv": TRIANGLE})


def test_the_headline_under_each_average(paid):
    found = reportgen.alternatives(paid())
    assert found[["alternative", "selected", "value", "difference"]].values.tolist() == [
        ["Simple, All Years", False, 913, 11],
        ["Volume, All Years", True, 902, 0],
        ["Simple, Latest 1", False, 880, -22],
    ]
    assert set(zip(found.figure, found.own_value, found.swing, strict=True)) == {
        ("paid.ultimate[total]", 902, 33)
    }
    factors = reportgen.alternatives(paid(), why="paid.selected[12]").value
    assert list(factors) == [Decimal("1.4"), Decimal("1.367"), Decimal("1.3")]


def test_each_trend_fit_is_what_its_set_gives_and_the_widest_swing_is_first():
    folder = INPUTS / INDICATION
    found = reportgen.alternatives(folder)
    shown = {id for id in printed(folder) if id.startswith("indication.fit_trend[")}
    assert (~found.alternative.str.startswith("CPI")).sum() == sum("cpi" not in id for id in shown)
    assert list(found.swing) == sorted(found.swing, reverse=True) and found.swing.nunique() == 3
    for row in found.itertuples():
        moved = reportgen.what_if(folder, row.set).changes.set_index(["section", "id"]).new_value
        assert moved.get(("headline", row.figure), row.own_value) == row.value


@pytest.mark.parametrize(
    "picked, results, note",
    [
        # 165, 260 × 1.2 = 312, and 300 × 1.680, 1.640 or 1.560
        ("24 = 1.2", [981, 969, 945], "The factor picked by hand from 24 months stays."),
        ("12 = 2, 24-36 = 1.2", [913, 902, 880], "Every factor is picked by hand."),
    ],
)
def test_factors_picked_by_hand_stay_unless_all_are(paid, picked, results, note):
    folder = paid(f"selections = {{ {picked} }}\n")
    found = reportgen.alternatives(folder)
    assert list(found.value) == results and found.note[0].startswith(note)
    assert reportgen.what_if(folder, found.set[0]).changes.new_value[0] == results[0]


def test_an_alternative_that_makes_no_valid_filing_says_why(paid):
    status, out, _ = run("what-if", paid(BREAKS))
    assert status == 0 and "  902    0  Volume, All Years (selected)\n" in out
    assert "Simple, Latest 1 makes no valid filing: filing.toml, loading.lines[3].formula" in out
    assert "divides by zero" in out and "swing 11" in out


def test_what_is_too_large_to_check_each_time_is_named(paid, monkeypatch):
    monkeypatch.setattr(trials, "_MOST_FIGURES", 2)
    found = reportgen.alternatives(paid(BREAKS))
    assert list(found.value) == [913, 902, 880] and set(found.unchecked) == {
        "loading and the prose"
    }


def test_formats_and_flags(paid, small, tmp_path):
    folder, files = paid(), ("--csv", tmp_path / "a.csv", "--xlsx", tmp_path / "a.xlsx")
    rows = list(csv.DictReader(io.StringIO(run("what-if", folder, "--format=csv", *files).out)))
    assert (rows[2]["set"], rows[2]["change"]) == ("paid.selected=simple 1", "-22")
    again = json.loads(run("what-if", folder, "--format=json", *files).out)["alternatives"]
    assert (again[2]["set"], again[2]["value"]) == ({"paid.selected": "simple 1"}, "880")
    assert openpyxl.load_workbook(tmp_path / "a.xlsx").active["H4"].value == 880
    for flag in ("--all", "--pdf=a.pdf", "--threshold=1", "--exhibit=paid", "--jobs=1"):
        status, _, err = run("what-if", folder, flag)
        assert status == 2 and err.startswith(f"{flag.partition('=')[0]}: this needs a --set")
    assert "Did you mean paid.tail?" in run("what-if", folder, "--why", "paid.tial").err
    status, out, _ = run("what-if", small)
    assert status == 0 and out.startswith("No page of this filing shows an alternative")


def test_the_exhibit_prints_and_its_results_are_grey_values(paid):
    note = '[alternatives]\nnote = "At most {{ alternatives.highest }}."\n'
    built = build(paid(BREAKS + EXHIBIT + note), workbook=True).folder
    text = words(built / "filing.pdf", "3.1")
    assert "Paid (Exhibit 2) 11 Simple, All Years 913 11 Volume, All Years (selected) 902 0" in text
    assert "Latest 1 No valid filing" in text and "Note 1: loading.odd divides by zero." in text
    assert "At most 913." in text and "As selected, 902" in text
    book = openpyxl.load_workbook(built / "workbook.xlsx")
    cells = {id: book[tab][cell] for id, tab, cell in list(book["Figure ids"].values)[1:]}
    assert cells[SIMPLE].value == 913 and cells[SIMPLE].fill != cells["alternatives.own"].fill
    assert any("grey results do not follow" in str(row[0]) for row in cells[SIMPLE].parent.values)
    step = reportgen.explain(built, SIMPLE).formula[0]
    assert step == "paid.ultimate[total], calculated again with paid.selected=simple all"


def test_its_figures_follow_in_a_diff_and_are_not_tried_again_to_split_it(
    paid, tmp_path, monkeypatch
):
    old = paid(EXHIBIT)
    new = shutil.copytree(old, tmp_path / "new")
    edit(new / "triangle.csv", "300", "400")
    edit(new / "filing.toml", "tail = 1", "tail = 2")
    tried, outcome = [], trials._outcome
    monkeypatch.setattr(trials, "_outcome", lambda *given: tried.append(1) or outcome(*given))
    compared = reportgen.diff(old, new)
    assert len(tried) == 2 * 3
    own = compared.changes[compared.changes.exhibit == "alternatives"].set_index("id")
    # 330 + 572 + 400 × 3.080, of which the cell alone adds 100 × 1.540
    assert set(own.section) == {"figure"} and own.new_value[SIMPLE] == 2134
    assert list(reportgen.diff(old, new, why=SIMPLE).why.change) == [154, 1067]
    changes = {"paid.amount[2025,12]": 400, "paid.tail": 2}
    assert reportgen.what_if(old, changes).to_csv() == compared.to_csv()


def test_it_survives_a_roll(paid, tmp_path):
    folder = paid(EXHIBIT + '[alternatives]\nfigure = "paid.to_ultimate[12]"\n')
    rolled = reportgen.roll(folder, tmp_path / "next")
    later = "2023,100,150,165\n2024,200,260,286\n2025,300,480,\n2026,100,,\n"
    write(rolled, {"triangle.csv": f"accident_year,12,24,36\n{later}"})
    assert printed(rolled)["alternatives.result[paid,average,simple 1]"] == "1.760"  # 1.6 × 1.1


@pytest.mark.parametrize(
    "more",
    [
        line("high", 'formula = "alternatives.highest + 1"'),
        line("high", 'value = "alternatives.highest"'),
        '[alternatives]\nfigure = "alternatives.highest"\n',
        "",
    ],
)
def test_only_prose_can_use_its_figures(paid, more):
    folder = paid(EXHIBIT + more)
    if not more:
        set_identity(folder, 'headlines = ["alternatives.highest"]')
    said = problems(folder)
    assert "alternatives is calculated from the rest of the filing" in said and "\n" not in said


def test_a_fault_elsewhere_is_said_once(paid):
    note = '[alternatives]\nnote = "At most {{ alternatives.highest }}."\n'
    said = problems(paid(line("odd", 'formula = "1 / (expenses - 0.25)"') + EXHIBIT + note))
    assert "loading.odd divides by zero" in said and "\n" not in said


def test_an_exhibit_with_nothing_to_list(tmp_path):
    folder = small_filing(tmp_path / "none", EXHIBIT)
    set_identity(folder, 'headlines = ["loading.permissible"]')
    assert "no page shows an alternative" in warnings(folder)
    assert "The figure is 0.7500. No page" in words(build(folder).folder / "filing.pdf", "3.1")


@pytest.mark.parametrize("figure", ["paid.ultimate[2023]", "paid.ultimate[2025]"])
def test_a_range_is_given_only_if_the_figure_moves(paid, figure):
    sheet = compose(
        paid(f'{EXHIBIT}[alternatives]\nfigure = "{figure}"\n'), "alternatives.alternatives"
    )
    moves = "2025" in figure
    assert ("run from 429 to 462" in text_of(sheet)) == bool(sheet.charts) == moves
    assert ("None of them changes the figure" in text_of(sheet)) != moves
