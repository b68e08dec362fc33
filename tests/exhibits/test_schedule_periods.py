"""Rows run in time whatever their key is called, and however the table was sorted."""

import pytest
from schedules import caption, column, exhibit, filing, texts

from helpers import problems
from reportgen.commands.opening import open_filing

LINES = """lines = [
  { name = "recent", label = "Recent", formula = "AVERAGE(LATEST(p, 2))" },
  { name = "end", label = "End", formula = "p[latest]" },
]"""


def periods(folder, keys, formula="PREVIOUS(p, 0)", more="", *others, **tables):
    """`keys` are split at bars, and p counts down to 1."""
    keys = keys.split("|")
    rows = "".join(f"{key},{len(keys) - at}\n" for at, key in enumerate(keys))
    settings = f'key = "period"\n{more}\ncolumns = [{{ name = "p" }}, {column(formula)}]\n{LINES}'
    return filing(folder, exhibit("own", settings), *others, own=f"period,p\n{rows}", **tables)


@pytest.mark.parametrize(
    "keys",
    [
        "1/31/2025|12/31/2024|6/30/2024",
        "2025-01-31|2024-12-31|2024-06-30",
        "01/02/2025|31/01/2025|02/12/2024",
        "01/07/2024|01/04/2024|01/10/2023",
        "01.02.2025|02.01.2025|02.12.2024",
        "31-Jan-25|31-Dec-24|30-Jun-24",
        "20250131|20241231|20240630",
        "2025|2024|2023",
        "2025Q1|2024Q4|2024Q3",
        "Q1 2025|Q4 2024|Q3 2024",
        "1Q25|4Q24|3Q24",
        "AY 2022|AY 2021|Prior",
        "FY01|FY00|FY99",
        "2000-01|1999-00|1998-99",
        "1/2025|12/2024|9/2024",
        "Jan-25|Dec-24|Sep-24",
        "April 2025|March 2025|December 2024",
        "2017|2016|2015 & Prior",
        "7/1/2023-6/30/2024|7/1/2022-6/30/2023|7/1/2021-6/30/2022",
    ],
)
def test_newest_first(tmp_path, keys):
    opened = open_filing(periods(tmp_path, keys))
    assert [opened.figure(id).value for id in ("own.recent", "own.end")] == [2.5, 3]
    assert opened.figures[f"own.x[{keys.partition('|')[0]}]"].value == 2
    assert "the latest 2" in caption(opened, "own.recent") and not opened.warnings
    window = texts(periods(tmp_path, keys, more="latest = 2"), "own.p")
    assert list(window) == keys.split("|")[1::-1]


@pytest.mark.parametrize(
    "keys", ["Year 3|Year 2|Year 1", "Plan 2010|Plan 2005|Plan 2000", "1.3.10|1.2.10|1.1.10"]
)
def test_names_keep_their_order_and_are_not_called_the_latest(tmp_path, keys):
    opened = open_filing(periods(tmp_path, keys))
    assert opened.figure("own.recent").value == 1.5
    assert caption(opened, "own.recent") == "average of the last 2 of (1)"


@pytest.mark.parametrize(
    ("keys", "shown"),
    [
        ("2022|2021", ["2021", "2022"]),
        ("5000|2000", ["2,000", "5,000"]),
        ("2025-12-31|2025-06-30", ["6/30/2025", "12/31/2025"]),
    ],
)
def test_a_key_prints_as_what_it_is(tmp_path, keys, shown):
    assert list(texts(periods(tmp_path, keys), "own.period").values()) == shown


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("YEAR(period)", [2024, 2025]),
        ('IF(period = "12/31/2025", 7, 0)', [0, 7]),
        ("other.q[*]", [10, 20]),
        ("LOOKUP(DATE(2025, 6, 1), p)", [1, 1]),
    ],
)
def test_dates_serve_as_dates_however_they_are_typed(tmp_path, formula, expected):
    other = exhibit("other", 'key = "date"\ncolumns = [{ name = "q" }]')
    table = "date,q\n2024-12-31,10\n2025-12-31,20\n"
    opened = open_filing(
        periods(tmp_path, "12/31/2025|12/31/2024", formula, "", other, other=table)
    )
    assert [opened.figure(f"own.x[{year}-12-31]").value for year in (2024, 2025)] == expected


def test_latest_cuts_the_key_that_runs_in_time(tmp_path):
    own = exhibit("own", 'key = ["ay", "part"]\nlatest = 1\ncolumns = [{ name = "p" }]')
    folder = filing(tmp_path, own, own="ay,part,p\n2025,a,1\n2025,b,2\n2024,a,3\n2024,b,4\n")
    assert texts(folder, "own.p") == {"2025,a": "1", "2025,b": "2"}


def test_one_date_typed_two_ways(tmp_path):
    assert "named by one date" in problems(periods(tmp_path, "6/30/2025|2025-06-30"))
