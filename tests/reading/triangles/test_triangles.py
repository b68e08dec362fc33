import pytest

from helpers import printed, problems, set_identity
from triangles import LINKS, SMALL, filing

BODY = SMALL.partition("\n")[2]
LONG = "accident_year,age,amount\n2023,12,4\n2023,24,8\n2024,12,5\n"
DATED = (
    "policy_year,valuation_date,amount\n2023,2024-06-30,4\n2023,2025-06-30,8\n2024,2025-07-01,5\n"
)


@pytest.mark.parametrize(
    "header",
    [
        "Made-up losses\nAs of 12/31/2024\n\nAccident Year,12 months,24 mos,Age 36,48.0\n",
        "Accident,Age\nYear,12,24,36,48\n",
        "Accident Year,Months of development\n,12,24,36,48\n",
        "1,2,3,4,5\nPOLICY YEAR,12,24,36,48\n",
        "accident_year,12,24,36,48\n(1),(2),(3),(4),(5)\n",
    ],
)
def test_headers_as_people_type_them(tmp_path, header):
    found = printed(filing(tmp_path, header + BODY))
    assert (found["paid.amount[2021,48]"], found["paid.amount[2024,12]"]) == ("2,173", "1,300")


def test_a_policy_year_is_aged_from_its_first_month(tmp_path):
    assert printed(filing(tmp_path, DATED))["paid.age[2024]"] == "18"
    set_identity(tmp_path, "policy_year_start_month = 7")
    assert printed(tmp_path)["paid.age[2024]"] == "12"


@pytest.mark.parametrize(
    ("table", "old", "new", "message"),
    [
        (SMALL, "2090", "", "row 3, column 24: the triangle has a hole: 2022 at 24 months."),
        (SMALL, "1250", "", "row 4, column 12: the triangle has a hole: 2023 at 12 months."),
        (SMALL, "2299", "", "row 3, column 36: the triangle has a hole: 2022 at 36 months."),
        (SMALL, "2024,1300", "2024,1300,,,\n2025,", "the latest diagonal is blank: 2022 at 48"),
        (
            SMALL,
            "2070,2173\n2022,1100,2090,2299,\n2023,1250",
            ",2173\n2022,1100,,2299,\n2023,",
            "a whole diagonal is blank: 2021 at 36 months, 2022 at 24 months and 2023 at 12",
        ),
        (SMALL, "2000,", "2000,7", "row 4, column 36: the latest diagonal has 2023 at 36 months,"),
        (SMALL, "2299,\n2023,1250,2000,,", "2299,-\n2023,1250,2000,0,0", "is 0 or a dash."),
        (SMALL, "2022,1100,2090,2299,\n", "", "column accident_year: there is no row for 2022."),
        (SMALL, "24,36", "36,24", "row 1, column 24: age 24 follows 36. Put the ages in order"),
        (SMALL, "36,48", "36,60", "age 60 follows 36, but the ages are 12 months apart. Add 48."),
        (SMALL, "12,24,36,48", "0,1,2,3", "the ages are 0, 1, 2 and 3. Give them in months"),
        (
            SMALL,
            "accident_year",
            "acident_year",
            "no column is headed accident_year or policy_year",
        ),
        (SMALL, "year,12", "year,", "row 1: the column before 24 has numbers and no age."),
        (SMALL, "36,48", "36,", "row 1: the column after 36 has numbers and no age."),
        (SMALL, "1800", "18OO", 'row 2, column 24: "18OO" is not a number.'),
        (LINKS, "12-24", "24-Dec", 'the header "24-Dec" is not an age'),
        (LINKS, "24-36", "24-48", "36-48 follows 24-48."),
        (LINKS, "36-48", "48", "24-36 and 48 mix amounts and link ratios."),
        (LINKS, "1.9", "", "row 3, column 12-24: the triangle has a hole: 2022 at 12-24 months."),
        (LONG, "2024,12", "2023,12", "row 4, column age: 2023, 12 is also on row 2."),
        (LONG, "amount", "", "the column amount is missing."),
        (DATED, "2025-06-30", "2025-06-15", "row 3, column valuation_date: 2025-06-15 is not the"),
        (DATED, "2024-06-30", "2025-07-01", "2023 at 30 months is also on row"),
    ],
)
def test_a_fault_has_its_place_and_cause(tmp_path, table, old, new, message):
    assert old in table
    assert message in problems(filing(tmp_path, table.replace(old, new, 1)))
