"""Triangles that are combined, chained, or used before their last year is over. All made up."""

import pytest
from schedules import column, exhibit, filing

from helpers import edit, problems, set_identity, warnings

SETTINGS = 'selected = "simple all"\ntail = 1.05'
BLEND = column("paid.ultimate[*]", name="a"), column("(a + incurred.ultimate[*]) / 2")


def wide(first, kind="policy_year"):
    ages = f"{first},{first + 12},{first + 24}"
    return f"{kind},{ages}\n2022,100,150,165\n2023,110,160,\n2024,120,,\n"


def dated(day, later=2, kind="policy_year"):
    """2024 is first valued `later` years on."""
    cells = [(y, n) for y in (2022, 2023, 2024) for n in range(2025 - y)]
    rows = "".join(f"{y},{y + later + n}-{day},{100 + 30 * n}\n" for y, n in cells)
    return f"{kind},valuation_date,amount\n{rows}"


def two(folder, paid, incurred, columns=BLEND, key="policy_year", settings=SETTINGS, more=""):
    blend = f'key = "{key}"\nrows = "paid.age"\n{more}\ncolumns = [{", ".join(columns)}]'
    parts = exhibit("paid", settings, "development"), exhibit("incurred", SETTINGS, "development")
    filing(folder, *parts, exhibit("blend", blend), paid=paid, incurred=incurred)
    for id in ("paid", "incurred"):
        listed = f'id = "{id}"\n'
        edit(folder / "filing.toml", listed, f'{listed}tables = {{ triangle = "{id}" }}\n')
    return folder


def test_ages_that_rest_on_an_unset_month_are_traced_to_it(tmp_path):
    # From 1 January 2024 to 31 March 2026 is 27 months, and from 1 April it is 24.
    folder = two(tmp_path, dated("03-31"), wide(24))
    (said,) = warnings(folder).splitlines()
    assert said.startswith("filing.toml, blend.columns[2].formula: it combines paid.csv, in which")
    assert "2024 is 27 months old, with incurred.csv, in which it is 24." in said
    assert "policy_year_start_month: 4 if policy years begin in April" in said
    set_identity(folder, "policy_year_start_month = 4")
    assert warnings(folder) == ""


def test_such_ages_are_questioned_alone_until_the_month_is_given(tmp_path):
    folder = two(tmp_path, dated("06-30"), wide(24), BLEND[:1])
    assert warnings(folder).startswith("paid.csv, column valuation_date: the ages may be wrong.")
    set_identity(folder, "policy_year_start_month = 1")
    assert warnings(folder) == ""


@pytest.mark.parametrize(
    "settings",
    [
        SETTINGS + '\nexcluded = [{ year = 2022, age = 24, reason = "Odd." }]',
        SETTINGS + "\nselections = { 24 = 1.3 }",
        SETTINGS.replace("1.05", '{ curve = "inverse power", ages = [24, 36], last_age = 123 }'),
    ],
)
def test_a_setting_that_names_the_true_age_leads_to_the_month(tmp_path, settings):
    folder = two(tmp_path, dated("03-31"), wide(24), settings=settings)
    assert "27, 39 and so on, counted from 1 January. Set filing.policy_year" in problems(folder)


def test_triangles_of_two_valuations_are_questioned_only_where_combined(tmp_path):
    assert "Value them at one date" in warnings(two(tmp_path, wide(24), wide(30)))
    apart = BLEND[0], column("incurred.ultimate[*]")
    assert warnings(two(tmp_path, wide(24), wide(30), apart)) == ""


@pytest.mark.parametrize(
    ("settings", "said"),
    [
        ('tail = "incurred.to_ultimate[48]"', ""),
        ('tail = "incurred.to_ultimate[36]"', "48 months on, but incurred.to_ultimate[36] is from"),
        ('tail = "incurred.tail"', "48 months on, but incurred.tail is from 60 months on"),
        ('tail = 1\nselections = { 36 = "incurred.selected[36]" }', ""),
        ('tail = 1\nselections = { 24 = "incurred.selected[36]" }', "is from 36 to 48 months"),
    ],
)
def test_a_factor_from_another_triangle_is_of_the_same_ages(tmp_path, settings, said):
    settings = f'selected = "simple all"\n{settings}'
    folder = two(tmp_path, wide(24), wide(36), BLEND[:1], settings=settings)
    edit(folder / "filing.toml", "2026-12-01", "2027-12-01")
    found = warnings(folder)
    assert said in found
    assert bool(found) == bool(said)


@pytest.mark.parametrize(
    ("first", "age", "said"),
    [
        (24, 36, ""),
        (24, 99, ""),
        (24, 30, "it looks up 30 months, but the ages of paid.csv are 24, 36 and so on"),
        (12, 12, "one policy year is only 12 months old"),
    ],
)
def test_an_age_that_is_looked_up_is_one_of_the_triangles(tmp_path, first, age, said):
    looked_up = [column(f"LOOKUP({age}, paid.to_ultimate)")]
    found = warnings(two(tmp_path, wide(first), wide(first), looked_up))
    assert said in found
    assert bool(found) == bool(said)


def test_a_year_that_is_not_over_is_questioned_where_it_is_used(tmp_path):
    kind = "accident_year"
    young = dated("09-30", 0, kind)

    def said_of(*columns):
        folder = two(tmp_path, young, young, *columns, key=kind)
        for id in ("paid", "incurred"):
            edit(folder / "filing.toml", f"[{id}]\n", f"[{id}]\nyear_end_month = 12\n")
        return warnings(folder)

    found = said_of().splitlines()
    assert [said.partition(", so ")[0] for said in found] == [
        f"filing.toml, blend.columns[{at}].formula: accident year 2024 is only 9 months old in {t}"
        for at, t in ((1, "paid.csv"), (2, "incurred.csv"))
    ]
    assert said_of([column("paid.ultimate[2023]")]) == ""
    assert "policy year 2024 is only 12 months old" in warnings(two(tmp_path, wide(12), wide(12)))


def test_policy_years_do_not_pass_for_accident_years(tmp_path):
    (said,) = warnings(
        two(tmp_path, wide(24), wide(24, "accident_year"), key="accident_year")
    ).splitlines()
    assert said.startswith("paid.csv, column policy_year: these are policy years, but")


def test_rates_do_not_take_effect_before_the_valuation(tmp_path):
    folder = two(tmp_path, wide(24), wide(24))
    edit(folder / "filing.toml", "2026-12-01", "2026-01-01")
    assert warnings(folder) == ""
    edit(folder / "filing.toml", "2026-01-01", "2025-10-01")
    (said,) = warnings(folder).splitlines()
    assert said.startswith("filing.toml, filing.effective_date: 10/1/2025 is before 12/31/2025")
