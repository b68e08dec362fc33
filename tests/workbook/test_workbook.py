"""Stored results are stripped, and an independent engine works every formula out again."""

from decimal import Decimal

import ironcalc
import openpyxl
import pytest

import reportgen
from helpers import INDICATION, KINDS_OF_EXAMPLE, build, edit, line, pages, small_filing, words
from reportgen.exhibits.manual_rates import checks, derivation
from reportgen.figures.expression import lift
from reportgen.figures.formats import Format
from reportgen.figures.solving import SolvedLine
from triangles import filing, made_up, wide

pytestmark = pytest.mark.usefixtures("typeset_once")


class Book:
    def __init__(self, folder):
        self.book = openpyxl.load_workbook(folder / "workbook.xlsx")  # which keeps no results
        rows = self.book["Figure ids"].iter_rows(min_row=2, values_only=True)
        self.cells = {id: self.book[tab][cell] for id, tab, cell in rows}

    def recalculate(self, scratch):
        for cell in self.cells.values():
            cell.comment = None  # the engine cannot open comments as openpyxl saves them
        self.book.save(scratch / "stripped.xlsx")
        self.model = ironcalc.load_from_xlsx(str(scratch / "stripped.xlsx"), "en", "UTC")
        self.model.evaluate()

    def value(self, cell):
        return self.model.get_cell_value(self.book.index(cell.parent), cell.row, cell.column)

    def texts(self, tab):
        return [str(self.value(cell)) for cell in self.book[tab]["A"] if cell.value]

    def disagreements(self, figures):
        """By the digits that print, and by twelve digits of the value."""
        assert set(self.cells) == set(figures.index)
        found = {}
        for id, figure in figures.iterrows():
            value = Decimal(f"{self.value(self.cells[id]):.15g}")
            text = Format.from_name(figure["format"]).write(value)
            if (
                text != figure["printed"]
                or abs(value - figure["value"]) > max(1, abs(value)) / 10**12
            ):
                found[id] = figure["printed"], text
        return found


@pytest.mark.parametrize("name", KINDS_OF_EXAMPLE)
def test_every_figure_recalculates(built, tmp_path, name):
    book, figures = Book(built(name)), reportgen.read_figures(built(name))
    live = {id for id, cell in book.cells.items() if cell.data_type == "f"}
    assert live == set(figures.index[figures["kind"].isin(["formula", "link"])])
    book.recalculate(tmp_path)
    assert book.disagreements(figures) == {}


@pytest.mark.parametrize(
    ("name", "id", "file", "old", "new"),
    [
        (INDICATION, "indication.loss_ratio[2022,medical]", "experience.csv", "0.3358", "0.3458"),
        ("de-2017-f-class", "expense_study.risks[200000]", "size_of_risk.csv", "195", "190"),
        ("de-2022-f-class", "f_class.pure_premium[7317F]", "classes.csv", "16.06", "17.5"),
        (
            "de-2022-residual-market",
            "experience_rating.permissible_loss_ratio",
            "filing.toml",
            "0.5687",
            "0.6",
        ),
        ("example-2026", "expense_study.commission[2024]", "expenses.csv", "8166482", "9166482"),
    ],
)
def test_a_changed_cell_gives_what_a_rebuild_does(
    built, example, tmp_path, monkeypatch, name, id, file, old, new
):
    book, before = Book(built(name)), reportgen.read_figures(built(name))
    book.cells[id].value = float(new)
    book.recalculate(tmp_path)
    folder = example(name)
    edit(folder / file, old, new)
    solved = before["value"][before["kind"] == "solved"]
    factors = iter(solved[solved.index.str.contains("balancing_factor")])
    monkeypatch.setattr(SolvedLine, "evaluate", lambda line: solved["rate_of_return.loss_ratio"])
    monkeypatch.setattr(derivation, "Solved", lambda outcome, target: lift(next(factors)))
    monkeypatch.setattr(checks, "check_balance", lambda group: None)
    after = reportgen.read_figures(folder)
    assert (after["printed"] != before["printed"]).sum() > 5
    assert book.disagreements(after) == {}


def test_a_live_cell_shows_when_rates_are_out_of_balance(built, tmp_path):
    book = Book(built("de-2022-f-class"))
    tab = book.cells["f_class.manual_rate[7317F]"].parent.title
    book.recalculate(tmp_path)
    assert "Balance of the rates: In balance" in book.texts(tab)
    book.cells["f_class.pure_premium[7317F]"].value = 20
    book.recalculate(tmp_path)
    assert any("OUT OF BALANCE" in text for text in book.texts(tab))


def test_inputs_are_coloured_values_say_so_and_tabs_are_set_up_to_print(built):
    cells = Book(built("example-f-class")).cells
    payroll, losses, rate, factor = (
        cells[f"class_rates.{id}"]
        for id in (
            "payroll[9102F,2018]",
            "limited_losses[9102F,2018,major]",
            "manual_rate[9102F]",
            "balancing_factor",
        )
    )
    assert len({cell.fill.fgColor.rgb for cell in (payroll, losses, rate)}) == 3
    assert (payroll.number_format, rate.number_format) == ("#,##0", "#,##0.00")
    assert "solved" in factor.comment.text
    assert any("the rows of claims.csv" in str(cell.value) for cell in losses.parent["A"])
    assert rate.parent.page_setup.orientation == "landscape"
    assert rate.parent.sheet_properties.pageSetUpPr.fitToPage


def test_a_changed_cell_of_a_triangle_gives_what_a_rebuild_does(tmp_path):
    settings = """
averages = ["simple 3", "volume all", "geometric 4"]
selected = "medial all"
incremental = true
selections = { 24 = { value = 1.1525, reason = "Between the averages." } }
excluded = [{ year = 2020, age = 24, reason = "One large claim." }]
tail = { curve = "inverse power", ages = [12, 48], last_age = 180 }
"""
    cells = made_up(4, 6)
    steps = {(year, age): n - cells.get((year, age - 12), 0) for (year, age), n in cells.items()}
    folder = filing(tmp_path / "paid", wide(steps), settings)
    output = build(folder, workbook=True).folder
    book, before = Book(output), reportgen.read_figures(output)
    assert [id for id, cell in book.cells.items() if cell.font.strike] == [
        "paid.link_ratio[2020,24]"
    ]
    text = words(output / "filing.pdf")
    assert "2020, 24 to 36 months, is left out. One large claim." in text
    assert "Selected: the medial average of all years, except from 24 months." in text
    assert text.count("Between the averages.") == 1
    # The lowest link ratio becomes the highest.
    year = min(range(2019, 2024), key=lambda year: cells[year, 24] / cells[year, 12])
    book.cells[f"paid.increment[{year},24]"].value = steps[year, 24] = 2_000_000
    book.recalculate(tmp_path)
    after = reportgen.read_figures(filing(folder, wide(steps), settings))
    assert after["printed"]["paid.tail"] != before["printed"]["paid.tail"]
    assert book.disagreements(after) == {}


def test_only_a_zero_is_called_no_change(tmp_path):
    sizes = {"tiny": "-0.00044", "none": "1 / 3 * 3 - 1", "rise": "0.0005"}
    opening = "; ".join(f"{{{{ change: loading.{name} }}}}" for name in sizes)
    more = "".join(
        line(name, f'formula = "{size}"\nformat = "percent"\ndecimals = 1')
        for name, size in sizes.items()
    )
    folder = small_filing(tmp_path / "small", f'{more}[loading]\nintroduction = "{opening}"\n')
    made = build(folder, workbook=True).folder
    said = "a decrease of less than 0.1%; no change; an increase of 0.1%"
    assert any(said in page for page in pages(made / "filing.pdf").values())
    book = Book(made)
    book.recalculate(tmp_path)
    assert any(said in book.texts(tab) for tab in book.book.sheetnames)


def test_a_tab_is_named_by_its_title_and_ends_on_a_whole_phrase(tmp_path):
    schedule = """
[[exhibits]]
id = "selected"
type = "schedule"
number = "6"
title = "Selected Ultimate Losses by Accident Year"

[selected]
key = "year"
subtitle = "Amounts in dollars"
columns = [{ name = "losses" }]
"""
    folder = small_filing(tmp_path / "f", schedule, {"selected.csv": "year,losses\n2025,1\n"})
    names = Book(build(folder, workbook=True).folder).book.sheetnames
    assert "6.1 Selected Ultimate Losses" in names


def test_a_tab_keeps_the_words_before_a_colon_in_a_title(tmp_path):
    folder = small_filing(tmp_path / "f")
    edit(folder / "filing.toml", 'title = "Loading"', 'title = "Loading: 2026"')
    assert "1.1 Loading 2026" in Book(build(folder, workbook=True).folder).book.sheetnames
