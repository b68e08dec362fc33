"""A comparison holds one large filing's formulas at a time, and calculates no more than it must."""

import weakref

import pytest

import reportgen
from helpers import INPUTS, build, edit, line, small_filing
from reportgen.compare import sides
from reportgen.filing import calculation
from reportgen.scenarios import calculating

pytestmark = pytest.mark.usefixtures("typeset_once")


@pytest.fixture(autouse=True)
def every_filing_is_large(monkeypatch):
    monkeypatch.setattr(sides, "_MOST_HELD_TOGETHER", 0)


def test_each_filing_is_freed_before_the_next_is_calculated(example, tmp_path, monkeypatch):
    old = example("example-f-class").rename(tmp_path / "old")
    new = example("example-f-class")
    edit(new / "filing.toml", "swing = 0.25", "swing = 0.05")
    header, first, *rest = (new / "payroll.csv").read_text().splitlines()
    (new / "payroll.csv").write_text("\n".join([header, f"{first[:-1]}500000", *rest]))
    lines, held = [], []

    def watched(calculate):
        def calculating(*args, **named):
            held.append(sum(line() is not None for line in lines))
            filing = calculate(*args, **named)
            lines.append(weakref.ref(filing.figure("class_rates.swing").line))
            return filing

        return calculating

    monkeypatch.setattr(calculating, "calculate", watched(calculating.calculate))
    reportgen.diff(old, new, why="class_rates.swing")
    assert held == [0, 0, 0]


@pytest.fixture
def calculations(monkeypatch):
    """For each calculation of any kind: how many earlier ones still had their figures."""
    registers, held, make = [], [], calculation.Register

    def counted():
        held.append(sum(register() is not None for register in registers))
        registers.append(weakref.ref(register := make()))
        return register

    monkeypatch.setattr(calculation, "Register", counted)
    return held


@pytest.mark.parametrize("kept", [False, True])
def test_a_folder_compared_with_itself_is_calculated_once(small, tmp_path, calculations, kept):
    folder = build(small).folder if kept else small
    calculations.clear()
    compared = reportgen.diff(folder, folder, why="loading.permissible")
    compared.to_pdf(tmp_path / "diff.pdf", jobs=1)
    compared.to_html(tmp_path / "diff.html", jobs=1)
    assert len(calculations) == 1


def test_its_alternatives_are_tried_once(tmp_path, calculations):
    folder = INPUTS / "example-loss-costs"
    others = sum(~reportgen.alternatives(folder)["selected"])
    calculations.clear()
    compared = reportgen.diff(folder, folder / "filing.toml")
    compared.to_pdf(tmp_path / "diff.pdf", jobs=1)
    compared.to_html(tmp_path / "diff.html", jobs=1)
    # The filing, the part of it that trials calculate, and that part under each other choice.
    assert len(calculations) == 2 + others


@pytest.mark.parametrize("form", ["pdf", "html"])
def test_the_pages_of_a_filing_that_lost_figures_are_composed_alone(tmp_path, calculations, form):
    old = small_filing(tmp_path / "old", line("twice", 'formula = "permissible * 2"'))
    compared = reportgen.diff(old, small_filing(tmp_path / "new"))
    getattr(compared, f"to_{form}")(tmp_path / f"diff.{form}", jobs=1)
    assert calculations == [0, 0, 0, 0]
