"""Class codes that have lost their zeros in every table."""

import pytest

from reportgen.exhibits.registry import TYPES
from reportgen.problems import Problems
from reportgen.reading.grids import csv_grid
from reportgen.reading.tables.names import class_spellings
from reportgen.reading.tables.reader import read_table


@pytest.mark.parametrize(
    ("codes", "short"),
    [
        ("5 34 8810", "5 and 34"),
        ("908 6824F", "908"),
        ("5 951", "5"),
        ("0005 34 8810", "34"),
        ("005 951 0006 4771", ""),
        ("951 953", ""),
        ("8810 10001", ""),
    ],
)
def test_short_codes_are_warned_of_and_left_as_typed(codes, short):
    spec = next(spec for spec in TYPES["class_rates"].tables if spec.name == "payroll")
    text = "class_code,policy_year,payroll\n" + "".join(f"{c},2020,1\n" for c in codes.split())
    found = Problems()
    table = read_table(csv_grid("payroll.csv", text.encode(), {"payroll"}), spec, found)
    assert set(class_spellings([table], found).values()) == set(codes.split())
    expected = [f"payroll.csv: class codes may have lost zeros: {short}"] if short else []
    assert [warning.partition(" will print")[0] for warning in found.warnings] == expected
