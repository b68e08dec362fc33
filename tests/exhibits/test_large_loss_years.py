"""Large losses are of the years of the total that they are divided by. All made up."""

import pytest
from schedules import by_year, exhibit, filing

from helpers import warnings

EXCESS = "limits = [10_000]\ncomplete_above = 10_000\nfew_claims = 1\ntotal_losses = "
TOTAL = '"years.losses[total]"'


@pytest.mark.parametrize(
    ("years", "total", "said"),
    [
        ((2021, 2022, 2023), TOTAL, ""),
        ((2020, 2021, 2022), TOTAL, "claims of 2020 and no claims of 2023, but {} 2021 to 2023"),
        ((2021, 2022), TOTAL, "no claims of 2023, but {} 2021 to 2023"),
        ((2021, 2022), '"years.losses[2022]"', "claims of 2021, but {} 2022"),
        ((2020, 2021), "500_000", ""),
    ],
)
def test_claims_are_held_to_the_years_of_a_linked_total(tmp_path, years, total, said):
    claims = "claim_id,accident_year,amount\n" + "".join(f"C{y},{y},20000\n" for y in years)
    losses = "year,premium,losses,change\n" + "".join(
        f"{y},1,90000,0\n" for y in (2021, 2022, 2023)
    )
    excess = exhibit("excess", EXCESS + total, "excess_losses")
    found = warnings(filing(tmp_path, by_year(), excess, claims=claims, years=losses))
    cause = f"there are {said.format('excess.total_losses is of')}."
    assert found.startswith(f"claims.csv, column accident_year: {cause}") if said else not found
