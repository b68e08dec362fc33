"""The published exhibits and the worked example, to the last digit."""

from itertools import groupby

import pytest

import reportgen
from helpers import INDICATION, INPUTS, edit, pages, read_rows, run, words

# Figures in each expected.csv, and how many of them rest on an inferred input.
COUNTS = {
    INDICATION: (281, 5),
    "de-2022-residual-market": (132, 0),
    "de-2022-f-class": (179, 80),
    "de-2017-f-class": (145, 18),
    "example-f-class": (281, 0),
    "example-loss-costs": (197, 0),
    "example-loss-run": (118, 0),
    "example-carrier": (872, 0),
}


@pytest.mark.parametrize("name", COUNTS)
def test_every_expected_figure_ties_out(name):
    ties = reportgen.check(INPUTS / name).tie_out
    assert ties[~ties["agrees"]].empty
    assert (len(ties), ties["inferred"].sum()) == COUNTS[name]


def tokens(text):
    return [word.strip("%(),;").rstrip(".") for word in text.replace("$", " ").split()]


def stands_in(figures, line):
    rest = iter(tokens(line))
    return all(figure in rest for figure in figures)


@pytest.mark.parametrize("name", COUNTS)
def test_every_expected_row_prints_left_to_right_on_one_line(built, name):
    lines = "\n".join(pages(built(name) / "filing.pdf").values()).splitlines()
    expected = read_rows(INPUTS / name / "expected.csv")
    rows = {
        key: tokens(" ".join(figure["printed"] for figure in figures))
        for key, figures in groupby(expected, lambda row: (row["page"], row["row"]))
    }
    assert sum(map(len, rows.values())) == COUNTS[name][0]
    assert {k: row for k, row in rows.items() if not any(stands_in(row, n) for n in lines)} == {}


@pytest.mark.parametrize("name", [name for name in COUNTS if name.startswith("de-")])
def test_the_cover_disowns_the_bureau(built, name):
    cover = words(built(name) / "filing.pdf", "Cover")
    assert "Rebuilt from published figures" in cover
    assert "not issued by" in cover


def test_a_figure_that_does_not_tie_out_is_named(example):
    folder = example(INDICATION)
    edit(folder / "filing.toml", "0.7489", "0.7500")
    status, out, _ = run("check", folder)
    assert status == 1
    assert "indication.rate_change prints as 0.9503, and 0.9517 is expected" in out
    assert "rest on inferred inputs" in out
