"""An id does not say which of its commas stand within a key. All numbers are made up."""

import shutil
from pathlib import Path

import pytest

import reportgen
from helpers import HEAD, build, edit, printed, run, write

FROZEN = Path(__file__).parent / "release-1.1-commas"
NEXT = """
[[exhibits]]
id = "next"
type = "schedule"
title = "Next"
number = "1"

[next]
key = {key}
rows = "prior:costs.amount{rows}"
columns = [{{ name = "x", formula = "{formula}", decimals = 0 }}]

[earlier_filings]
prior = '{prior}'
"""


@pytest.fixture(scope="module", params=["by 1.1.0", "now"])
def prior(request, tmp_path_factory):
    if request.param == "by 1.1.0":
        return FROZEN
    return build(shutil.copytree(FROZEN / "inputs", tmp_path_factory.mktemp("a") / "in")).folder


@pytest.mark.parametrize(
    ("key", "rows", "formula", "expected"),
    [
        (
            ["name", "code"],
            "",
            "prior:costs.amount[*]",
            {
                "Clerical, Office,120": "300",
                "Clerical, Office,951": "40",
                "1,000 to 4,999,120": "500",
                "1,120": "100",
            },
        ),
        (
            ["name"],
            "[all,120]",
            "SUM(prior:costs.amount[*,all])",
            {"Clerical, Office": "340", "1,000 to 4,999": "500", "1": "100"},
        ),
        (
            ["code"],
            "[clerical, office,all]",
            "prior:costs.amount[Clerical, Office,*]",
            {"120": "300", "951": "40"},
        ),
    ],
)
def test_a_schedule_takes_its_rows_from_them(tmp_path, prior, key, rows, formula, expected):
    settings = HEAD + NEXT.format(key=key, rows=rows, formula=formula, prior=prior)
    folder = write(tmp_path / "next", {"filing.toml": settings})
    for found in map(printed, (folder, build(folder).folder / "inputs")):
        own = {id: text for id, text in found.items() if id.startswith("next.x")}
        assert own == {f"next.x[{key}]": text for key, text in expected.items()}


def test_a_diff_names_the_whole_key(tmp_path, prior):
    folder = shutil.copytree(FROZEN / "inputs", tmp_path / "next")
    assert not reportgen.diff(prior, folder).differs
    edit(folder / "costs.csv", "1,000 to 4,999", "5,000, or more")
    said = run("diff", prior, folder).out
    assert "name 5,000, or more" in said and "name 1,000 to 4,999" in said
