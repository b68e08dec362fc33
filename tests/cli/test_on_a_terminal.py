"""A person at a terminal gets labels, words and one screenful; a pipe gets ids and everything."""

import re

import pytest

import reportgen
from helpers import INDICATION, INPUTS, edit, line, run, set_identity, small_filing
from reportgen.commands.opening import open_filing
from reportgen.filing.headlines import changes_in_words


@pytest.mark.parametrize(("columns", "rows"), [(80, 24), (120, 50), (40, 30), (200, 90)])
def test_explain_stops_at_a_screenful(columns, rows, monkeypatch):
    monkeypatch.setenv("COLUMNS", str(columns))
    monkeypatch.setenv("LINES", str(rows))
    asked = "explain", INPUTS / INDICATION, "indication.loss_cost_change"
    shown, piped = run(*asked, terminal=True).out, run(*asked).out
    assert rows / 3 < sum(-(-len(text) // columns) for text in shown.splitlines()) < rows
    assert piped.count("\n") > 500 and "To go on" not in piped
    assert shown.splitlines()[:2] == piped.splitlines()[:2]
    deepest = re.search(r"\(--depth (\d+) gives all\)", " ".join(shown.split()))[1]
    assert run(*asked, "--depth", deepest, terminal=True).out == piped


def test_a_figure_is_not_said_to_be_above_if_it_was_left_out(tmp_path, monkeypatch):
    chain = [line("a", 'formula = "expenses * 2"'), line("b", 'formula = "a + permissible"')]
    folder = small_filing(tmp_path, "".join(chain) + line("c", 'formula = "b + expenses"'))
    monkeypatch.setenv("COLUMNS", "200")
    monkeypatch.setenv("LINES", "17")
    shown = run("explain", folder, "loading.c", terminal=True).out
    assert "see above" not in shown and "  loading.expenses = 0.25" in shown
    assert "3 of 7 steps shown" in shown
    assert "To go on" not in run("explain", folder, "loading.a", terminal=True).out


def test_build_gives_labels_and_words(tmp_path):
    change = line("change", 'formula = "0.7138 / permissible - 1"\nformat = "percent"')
    folder = small_filing(tmp_path / "small", change)
    set_identity(folder, 'headlines = ["loading.change", "loading.permissible"]')
    building = "build", folder, "-o", tmp_path / "out", "-j", 1
    for _ in ("anew", "with nothing to do"):
        said = run(*building, terminal=True).out
        assert "  Change: -4.83%, a decrease of 4.83%  [loading.change]\n" in said
        assert "  Permissible Ratio: 0.7500  [loading.permissible]\n" in said
    edit(folder / "filing.toml", "0.25", "0.30")
    assert "Change: -4.83% → 1.97%, an increase of 1.97%" in run(*building, terminal=True).out
    edit(folder / "filing.toml", "0.30", "0.25")
    assert "  loading.change: 1.97% → -4.83%\n" in run(*building).out


def test_only_a_change_is_worded_as_one(tmp_path):
    assert changes_in_words(open_filing(INPUTS / INDICATION))["indication.rate_change"] == (
        "a decrease of 4.83%"
    )
    lines = [
        line("share", 'value = 0.4\nformat = "percent"'),
        line("rest", 'formula = "1 - share"\nformat = "percent"'),
        line("years", 'formula = "5 - 1"'),
        line("picked", 'value = 0.031\nformat = "percent"\ndecimals = 1'),
    ]
    opening = '[loading]\nintroduction = "We ask for {{ change: loading.picked }}."\n'
    folder = small_filing(tmp_path, "".join(lines) + opening)
    ids = [f"loading.{name}" for name in ("share", "rest", "years", "picked")]
    set_identity(folder, f"headlines = {ids}")
    assert reportgen.check(folder).ok
    assert changes_in_words(open_filing(folder)) == {"loading.picked": "an increase of 3.1%"}
