"""Other states' rates for each class, and their average."""

from collections.abc import Sequence
from typing import Any

from reportgen.exhibits.exhibit import Exhibit, in_batches
from reportgen.exhibits.page import Page
from reportgen.figures.figure import Line
from reportgen.figures.formats import Format
from reportgen.figures.functions import average, greatest, least, rounded
from reportgen.problems import listing
from reportgen.reading.headers.columns import Column, TableSpec
from reportgen.reading.values import units

_CLASSES_ACROSS = {"landscape": 11, "portrait": 8}
_MOST_STATES_IN_LANDSCAPE = 35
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
        cause = f"this table is not used without {place}."
        exhibit.problems.warn(table.place, cause, "unread_table")
        return
    effective = exhibit.filing.effective_date
    codes = list(exhibit.tables["classes"].rows)
    # A state that rates none of the classes is in no average.
    used = {
        state: row["effective_date"]
        for state, row in table.rows.items()
        if any(row[code] is not None for code in codes)
    }
    if not used:
        cause = "no state has a rate for any class, so nothing is blended. Give their rates."
        exhibit.problems.warn(table.place, cause, "no_rates")
    ages = {state: effective.year - day.year for state, day in used.items()}
    for side, states in (
        ("before", [state for state, age in ages.items() if age > _STALE_AFTER_YEARS]),
        ("after", [state for state, age in ages.items() if age < -1]),
    ):
        if states:
            dates = listing((f"{state} ({used[state]})" for state in states), most=5)
            cause = (
                f"the rates of {dates} are dated long {side} this filing's date, {effective}. "
                "Give the latest approved rates, and their date."
            )
            exhibit.problems.warn(
                table.rows[states[0]].place("effective_date"), cause, "unlikely_date"
            )


def write(exhibit: Exhibit[Any], page: Page, codes: Sequence[str], decimals: int) -> Line:
    """Write the page of other states, and give their average. A blank counts in no average."""
    table = exhibit.tables["state_rates"]
    format = Format(decimals)
    states = sorted(table.rows, key=str.casefold)
    rates = page.line(
        "state_rate",
        "Rate in Another State",
        values={
            (state, code): table.rows[state].entry(code)
            for state in states
            for code in codes
            if table.rows[state][code] is not None
        },
        format=format.exact(),
    )
    rated = {code: [rates[s, code] for s in states if (s, code) in rates] for code in codes}
    rated = {code: found for code, found in rated.items() if found}
    lowest = {code: least(found) for code, found in rated.items()}
    page.line("lowest_state_rate", "Minimum of Other States", values=lowest, format=format.exact())
    highest = {code: greatest(found) for code, found in rated.items()}
    page.line(
        "highest_state_rate", "Maximum of Other States", values=highest, format=format.exact()
    )
    means = {code: rounded(average(found), decimals) for code, found in rated.items()}
    mean = page.line("average_state_rate", "Average of Other States", values=means, format=format)
    dates = {state: table.rows[state]["effective_date"] for state in states}
    unrated = [code for code in codes if code not in rated]
    page.landscape = len(states) <= _MOST_STATES_IN_LANDSCAPE
    across = _CLASSES_ACROSS["landscape" if page.landscape else "portrait"]
    for at, batch in enumerate(in_batches(list(rated), across)):
        page.show(at, in_contents=not at, codes=batch, states=dates, unrated=unrated)
    return mean
