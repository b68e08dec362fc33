"""Claims limited and summed in pandas, before any becomes a figure."""

from collections import defaultdict
from decimal import Decimal, localcontext
from fractions import Fraction
from functools import cache, cached_property
from typing import Any

import numpy as np
import pandas as pd

from reportgen.figures.arithmetic import WORKING, ZERO
from reportgen.figures.expression import BulkSum
from reportgen.figures.figure import Figure
from reportgen.origins import Origin
from reportgen.reading.tables.table import Table

_KEY = ["class_code", "policy_year", "injury_type", "disease"]
# A class, a policy year or "disease", and an injury type.
ClaimGroup = tuple[str, int | str, str]


class Claims:
    """Counts and limited losses by class, year and injury.

    `limits` are those of a claim and an accident; summed losses come with none.
    """

    def __init__(self, table: Table, years: list[int], limits: tuple[Figure, ...]) -> None:
        self._table, self._years, self._limits = table, set(years), limits
        self._head = cache(table.head)

    def count(self, cell: ClaimGroup) -> BulkSum:
        return BulkSum(self._rows("claims", cell), lambda: self._counts.get(cell, ZERO), ())

    def losses(self, cell: ClaimGroup) -> BulkSum:
        rows = self._rows(self._losses_named, cell)
        return BulkSum(rows, lambda: self._losses.get(cell, ZERO), self._limits)

    @cached_property
    def _losses_named(self) -> str:
        heads = " and ".join(map(self._table.scaled_head, ("indemnity", "medical")))
        return f"limited {heads}" if self._limits else heads

    def _rows(self, what: str, cell: ClaimGroup) -> Origin:
        head, (code, year, injury) = self._head, cell
        when = f"{head('disease')} yes" if year == "disease" else f"{head('policy_year')} {year}"
        rows = f"rows with {head('class_code')} {code}, {when}, {head('injury_type')} {injury}"
        return self._table.place.sum_of(what, rows)

    @cached_property
    def _keys(self) -> pd.DataFrame:
        frame = self._table.frame
        disease = frame["disease"].astype(bool) if self._table.has("disease") else False
        return frame[_KEY[:3]].assign(disease=disease).astype("category")

    def _sum(self, amounts: "pd.Series[Any]") -> dict[ClaimGroup, Decimal]:
        """Add amounts by group, exactly, so that the order of rows cannot matter."""
        keys = self._keys.loc[amounts.index] if len(amounts) < len(self._keys) else self._keys
        with localcontext(WORKING):
            grouped = keys.assign(amount=amounts).groupby(_KEY, observed=True)["amount"].sum()
        sums: dict[ClaimGroup, Decimal] = defaultdict(Decimal)
        for (code, year, injury, disease), amount in zip(grouped.index, grouped, strict=True):
            if year in self._years:
                for when in (year, "disease") if disease else (year,):
                    sums[code, when, injury] = WORKING.add(sums[code, when, injury], amount)
        return sums

    @cached_property
    def _counts(self) -> dict[ClaimGroup, Decimal]:
        frame = self._table.frame
        return self._sum(
            frame["claims"] if self._table.has("claims") else pd.Series(1, frame.index)
        )

    @cached_property
    def _losses(self) -> dict[ClaimGroup, Decimal]:
        frame = self._table.frame
        with localcontext(WORKING):
            losses = frame["indemnity"] + frame["medical"]
            if not self._limits:
                return self._sum(losses)
            claim_limit, accident_limit = (limit.value for limit in self._limits)
            losses = losses.where(losses <= claim_limit, claim_limit)
            accidents = frame["accident_id"]
            shared = accidents.notna() & accidents.duplicated(keep=False)
            whole = losses.copy()
            whole[shared] = losses[shared].groupby(accidents[shared]).transform("sum")
        over = np.asarray(whole > accident_limit)
        sums = self._sum(losses[~over])
        # Shares of an accident limit are fractions until they have been added up.
        scaled: dict[ClaimGroup, Fraction] = defaultdict(Fraction)
        keys = self._keys[over].itertuples(index=False)
        for (code, year, injury, disease), loss, accident in zip(
            keys, losses[over], whole[over], strict=True
        ):
            if year in self._years:
                for when in (year, "disease") if disease else (year,):
                    scaled[code, when, injury] += (
                        Fraction(loss) * Fraction(accident_limit) / Fraction(accident)
                    )
        for cell, share in scaled.items():
            share += Fraction(sums[cell])
            sums[cell] = WORKING.divide(share.numerator, share.denominator)
        return sums
