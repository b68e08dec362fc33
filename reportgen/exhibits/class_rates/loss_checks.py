"""Whether the losses of the experience period are what the pages say they are."""

from collections.abc import Mapping
from decimal import localcontext

import pandas as pd

from reportgen.exhibits.class_rates.inputs import ClassRates
from reportgen.exhibits.exhibit import Exhibit
from reportgen.figures.arithmetic import WORKING
from reportgen.figures.figure import Figure
from reportgen.problems import Problems, listing
from reportgen.reading.tables.table import Table

_MANY_CLAIMS = 10  # in one accident; more may mean that its id is a placeholder


def check_claims(problems: Problems, losses: Table, years: list[int]) -> None:
    frame = losses.frame
    used = frame["policy_year"].isin(years)
    if quiet := sorted(set(years) - set(losses.distinct("policy_year"))):
        cause = f"no class has a loss in {listing(quiet)}. Are rows missing?"
        problems.warn(losses.place, cause, "year_without_losses")
    indemnity = frame["indemnity"][used & (frame["injury_type"] == "medical_only")]
    if len(rows := indemnity.index[indemnity.astype(bool)]):
        cause = f"a medical-only claim has indemnity.{_also(rows)} Check the injury type."
        problems.warn(losses.cell_place(rows[0], "indemnity"), cause, "medical_only_with_indemnity")
    if losses.has("accident_id"):
        _check_accidents(problems, losses, years)


def _check_accidents(problems: Problems, losses: Table, years: list[int]) -> None:
    pairs = losses.frame[["accident_id", "policy_year"]].dropna()
    pairs = pairs[pairs["accident_id"].duplicated(keep=False)]
    # An earlier claim matters only if it shares its accident's limit with one that is used.
    pairs = pairs[pairs["accident_id"].isin(pairs["accident_id"][pairs["policy_year"].isin(years)])]
    counts = pairs["accident_id"].value_counts()
    if len(large := counts[counts > _MANY_CLAIMS].sort_index()):
        also = f" The same goes for {listing(large.index[1:], most=5)}." if len(large) > 1 else ""
        problems.warn(
            losses.column_place("accident_id"),
            f"{large.iloc[0]:,} claims share {large.index[0]}, and are limited as one accident."
            f"{also}",
            "large_accident",
        )
    accidents = pairs.drop_duplicates()["accident_id"]
    if len(split := accidents[accidents.duplicated()].drop_duplicates()):
        problems.warn(
            losses.cell_place(split.index[0], "accident_id"),
            f"{split.iloc[0]} has claims in two policy years. They are limited as one accident."
            f"{_also(split.index)}",
            "accident_in_two_years",
        )


def check_limits(
    exhibit: Exhibit[ClassRates], limits: Mapping[str, Figure], years: list[int]
) -> None:
    """`limits` are those that the filing states, by setting."""
    claim, accident = limits.get("claim_limit"), limits.get("accident_limit")
    if claim and accident and accident.value < claim.value:
        exhibit.problems.warn(
            accident.source,
            f"{accident.text} is below the claim_limit of {claim.text}, which no claim can then "
            "reach. Are the two exchanged?",
            "limits_exchanged",
        )
    if "losses" in exhibit.tables:
        _check_sums(exhibit.problems, exhibit.tables["losses"], limits, years)


def _check_sums(
    problems: Problems, table: Table, limits: Mapping[str, Figure], years: list[int]
) -> None:
    """Sums cannot be limited here, but none can exceed its number of claims times a limit."""
    frame = table.frame[table.frame["policy_year"].isin(years)]
    with localcontext(WORKING):
        losses, claims = frame["indemnity"] + frame["medical"], frame["claims"]
        if len(rows := frame.index[(losses > 0) & (claims == 0)]):
            problems.untrue(
                table.cell_place(rows[0], "claims"),
                f"there are losses of {losses[rows[0]]:,f} and no claims.{_also(rows)} "
                "Give the number of claims.",
            )
        if not limits:
            return
        name, limit = min(limits.items(), key=lambda item: item[1].value)
        most = claims.map(lambda count: count * limit.value)
        if len(rows := frame.index[(claims > 0) & (losses > most)]):
            count = claims[rows[0]]
            problems.untrue(
                table.origin.cell(rows[0]),
                f"losses of {losses[rows[0]]:,f} on {count:,} claim{'s' * (count != 1)} cannot be "
                f"within the {name} of {limit.text}.{_also(rows)} "
                "Limit each claim before summing, or give claims.csv instead.",
            )


def _also(rows: "pd.Index[int]") -> str:
    """The rows after the first, which the message's place names."""
    others = rows[1:]
    return f" Likewise row{'s' * (len(others) > 1)} {listing(others)}." if len(others) else ""
