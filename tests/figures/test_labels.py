"""A figure's label is its line's title and its key, whatever words the title has."""

import pytest

from helpers import INDICATION, INPUTS, small_filing
from reportgen.commands.opening import open_filing

SCHEDULE = """
[[exhibits]]
id = "s"
type = "schedule"
number = "2"
title = "Losses"

[s]
key = "{0}"
columns = [{{ name = "losses", label = "Losses, at 12/31/2025" }}]
"""


@pytest.mark.parametrize(
    ("key", "text"), [("year", "2025"), ("year", "2024"), ("age", "12"), ("name", "Smith, Jones")]
)
def test_a_label_keeps_its_key_and_a_record_knows_its_title(tmp_path, key, text):
    folder = small_filing(tmp_path, SCHEDULE.format(key), {"s.csv": f'{key},losses\n"{text}",1\n'})
    (record,) = (r for r in open_filing(folder).records() if r.id.startswith("s.losses"))
    assert record.title == "Losses, at 12/31/2025"
    assert record.label == f"{record.title}, {text}"


def test_a_line_of_one_year_says_the_year_once():
    filing = open_filing(INPUTS / INDICATION)
    labels = [f.label for f in filing.figures.values() if f.line.before]
    assert labels
    assert all(label.startswith("Policy Year") and label.endswith("total") for label in labels)
    assert not any(", 20" in label for label in labels)
    assert all(r.title == filing.figures[r.id].line.title for r in filing.records())
