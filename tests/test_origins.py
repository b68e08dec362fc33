import pickle
from copy import deepcopy

import pytest

from reportgen.origins import NOWHERE, Origin
from reportgen.problems import InputError, Problem, in_rows

SHEET = Origin("data/book.xlsx", sheet="Paid, net")


@pytest.mark.parametrize(
    ("text", "origin"),
    [
        ("filing.toml, paid.selections.24", Origin("filing.toml", ("paid", "selections", "24"))),
        ("../m/filing.toml, a.lines[3].x", Origin("../m/filing.toml", ("a", "lines", 2, "x"))),
        ("filing.toml, inferred.a[*]", Origin("filing.toml", ("inferred", "a[*]"))),
        ("p.csv, row 5, column Paid (× 1,000)", Origin("p.csv").cell(5, "Paid", "1,000")),
        ("data/book.xlsx, sheet Paid, net, row 2, column 12", SHEET.cell(2, "12")),
        ("filing.toml, a, row 7, column b", Origin("filing.toml", ("a",)).cell(7, "b")),
        ("--why", Origin("--why")),
        ("", NOWHERE),
    ],
)
def test_an_origin_is_parsed_from_what_it_prints(text, origin):
    assert (str(origin), Origin.parse(text), bool(origin)) == (text, origin, bool(text))


def test_a_part_is_within_its_whole_and_not_within_a_longer_name():
    setting = Origin("filing.toml", ("paid", "selections"))
    assert Origin("filing.toml", ("paid", "selections", "24")).within(setting)
    assert not Origin("filing.toml", ("paid", "selections_2")).within(setting)
    assert in_rows(SHEET, [2, 3, 4], "12").within(SHEET)
    assert not SHEET.cell(2, "12").within(SHEET.cell(2, "24"))
    assert not Origin("unpaid.csv").within(Origin("paid.csv"))


@pytest.mark.parametrize(
    ("origin", "name"),
    [
        (Origin("../method/filing.toml", ("paid", "tail")), "paid_odd"),
        (Origin("data/Paid 2024.csv", which="paid").cell(5), "paid_2024_odd"),
        (SHEET.cell(2, "12"), "paid_odd"),
        (Origin("filing.toml").part("lines 4 and 9"), "filing_odd"),
    ],
)
def test_a_warning_is_named_for_its_table_or_section(origin, name):
    assert Problem(origin, "it is odd.", kind="odd").name == name


def test_a_problem_is_its_text_and_keeps_its_parts_in_a_copy():
    problem = Problem(Origin("p.csv").cell(5), "it is odd.", "Mend it.", kind="odd")
    for copy in deepcopy(problem), pickle.loads(pickle.dumps(InputError(problem))).problems[0]:
        assert copy == "p.csv, row 5: it is odd. Mend it."
        assert (copy.origin, copy.cause, copy.name) == (problem.origin, "it is odd.", "p_odd")
