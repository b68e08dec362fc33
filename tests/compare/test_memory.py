"""A comparison holds the formulas of one filing at a time."""

import weakref

import reportgen
from helpers import edit
from reportgen.filing import whole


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

    monkeypatch.setattr(whole, "calculate", watched(whole.calculate))
    reportgen.diff(old, new, why="class_rates.swing")
    assert held == [0, 0, 0]
