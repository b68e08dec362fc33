"""Other states' rates for each class, and their average."""

from collections.abc import Sequence
from typing import Any

from reportgen.exhibits.exhibit import Exhibit, in_batches
from reportgen.exhibits.page import Page
from reportgen.figures.figure import Line
from reportgen.figures.formats import Format
from reportgen.figures.functions import average, greatest, least, rounded
from reportgen.reading import units
from reportgen.reading.columns import Column, TableSpec

_CLASSES_ACROSS = 11
_STALE_AFTER_YEARS = 3

TABLE = TableSpec(
    "state_rates",
    "One row a state, with a column for each class. Needed for the blend with other states.",
    (
        Column("state", "text", "The state's name."),
        Column("effective_date", "date", "When its latest approved rates took effect."),
    ),
    key=("state",),
    cause="other states' rates",
    optional=True,
    by_class=Column(
        "a class code",
        units.RATE,
        "The state's rate. A blank or a dash is no rate.",
        may_be_blank=True,
        none=("-", "n/a"),
        within="classes",
    ),
)


def check(exhibit: Exhibit[Any], blended: bool) -> None:
    table = exhibit.tables.get("state_rates")
    place = exhibit.place("other_states_weight")
    if table is None:
        if blended:
            exhibit.problems.error(place, "the blend needs the table state_rates.csv.")
        return
    if not blended:
        exhibit.problems.warn(table.place, f"this table is not used without {place}.")
        return
    effective = exhibit.filing.effective_date
    for row in table.rows.values():
        if not -1 <= effective.year - row["effective_date"].year <= _STALE_AFTER_YEARS:
            cause = f"{row['effective_date']} is far from this filing's date, {effective}."
            exhibit.problems.warn(row.place("effective_date"), cause)


def write(exhibit: Exhibit[Any], page: Page, codes: Sequence[str], decimals: int) -> Line:
    """A blank is no rate, so it counts in no average."""
    table = exhibit.tables["state_rates"]
    format = Format(decimals)
    states = sorted(table.rows, key=str.casefold)
    rates = page.line(
        "",
        "state_rate",
        "Rate in Another State",
        {
            (state, code): table.rows[state].entry(code)
            for state in states
            for code in codes
            if table.rows[state][code] is not None
        },
        format.exact(),
    )
    rated = {code: [rates[s, code] for s in states if (s, code) in rates] for code in codes}
    rated = {code: found for code, found in rated.items() if found}
    page.line(
        "",
        "lowest_state_rate",
        "Minimum of Other States",
        {code: least(found) for code, found in rated.items()},
        format.exact(),
    )
    page.line(
        "",
        "highest_state_rate",
        "Maximum of Other States",
        {code: greatest(found) for code, found in rated.items()},
        format.exact(),
    )
    mean = page.line(
        "",
        "average_state_rate",
        "Average of Other States",
        {code: rounded(average(found), decimals) for code, found in rated.items()},
        format,
    )
    dates = {state: table.rows[state]["effective_date"] for state in states}
    unrated = [code for code in codes if code not in rated]
    for at, batch in enumerate(in_batches(list(rated), _CLASSES_ACROSS)):
        page.show(at, in_contents=not at, codes=batch, states=dates, unrated=unrated)
    return mean
