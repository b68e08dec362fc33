"""The history of changes, and the levels that it leads to."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import reduce
from operator import mul

from reportgen.exhibits.exhibit import Exhibit
from reportgen.exhibits.on_level.areas import ORIGIN
from reportgen.exhibits.on_level.inputs import KINDS, OnLevel
from reportgen.exhibits.page import Page
from reportgen.figures.arithmetic import to_serial
from reportgen.figures.expression import Expr, lift
from reportgen.figures.figure import Figure
from reportgen.figures.formats import DATE, FOUR_PLACES, percent
from reportgen.figures.function_table import months_between
from reportgen.figures.functions import call, first_of_month, greatest

_MOST_YEARS_AHEAD = 2


@dataclass(frozen=True)
class Change:
    """One change of rates or benefits, as figures."""

    kind: str
    date: Figure
    months: Figure
    size: Figure
    factor: Figure
    # Of this and the earlier changes of its kind.
    cumulative: Figure
    pending: bool


# By kind, each in order of date.
History = dict[str, list[Change]]


def product(factors: Iterable[Expr]) -> Expr:
    terms = list(factors)
    return reduce(mul, terms) if terms else lift(1)


def write_history(exhibit: Exhibit[OnLevel], page: Page) -> History:
    level_date = exhibit.settings.level_date
    dates = page.column("date", "Effective Date", number="1", format=DATE)
    sizes = page.column("change", "Change", number="2", format=percent(1).exact())
    factors = page.column("change_factor", "Factor", number="3", format=FOUR_PLACES.exact())
    cumulative = page.column("cumulative_factor", "Cumulative Factor", number="4")
    months = page.column("months", f"Months from 1/1/{ORIGIN}")
    history: History = {kind: [] for kind in KINDS}
    for (day, kind), row in exhibit.tables["changes"].rows.items():
        key = day.isoformat(), kind
        date = page.add(dates, key, to_serial(day))
        date.source = row.place("effective_date")
        size = page.add(sizes, key, row.entry("change"))
        if size.kind == "link":  # next year it would lead to next year's change
            exhibit.carry("changes", "change", {(day, kind): size})
        factor = page.add(factors, key, 1 + size)
        so_far = [change.cumulative for change in history[kind][-1:]]
        time = page.add(months, key, months_between(first_of_month(ORIGIN, 1), date))
        level = page.add(cumulative, key, product([*so_far, factor]))
        pending = level_date is not None and day > level_date
        history[kind].append(Change(kind, date, time, size, factor, level, pending))
        if day.year > exhibit.filing.effective_date.year + _MOST_YEARS_AHEAD:
            exhibit.problems.warn(
                date.source,
                f"{date.text} is long after this filing's date, {exhibit.effective_date.text}. "
                "Check the year.",
                "unlikely_date",
            )
        elif exhibit.settings.adjusts == "premium" and not pending:
            _question_own_change(exhibit, history[kind][-1])
    return history


def _question_own_change(exhibit: Exhibit[OnLevel], change: Change) -> None:
    """Current rates are those that the filing would replace."""
    if change.date.value >= exhibit.effective_date.value:
        exhibit.problems.warn(
            change.date.source,
            f"the change of {change.date.text} is counted in current rates, though this filing "
            f"takes effect on {exhibit.effective_date.text}. Check both dates, or set "
            f"{exhibit.id}.level_date before the change.",
            "change_counted_as_current",
        )


def write_latest(exhibit: Exhibit[OnLevel], page: Page, history: History) -> list[Expr]:
    """Figures for other exhibits to link to. Gives the tests of date that they take as true."""
    changes = sorted((c for own in history.values() for c in own), key=lambda c: c.date.value)
    last = changes[-1].date
    latest = [change for change in changes if change.date.value == last.value]
    exact = FOUR_PLACES.exact()
    page.figure("latest_date", "Date of the Latest Change", value=last, format=DATE)
    factor = product(change.factor for change in latest)
    page.figure("latest_factor", "Factor of the Latest Change", value=factor, format=exact)
    tests = [call("=" if c in latest else "<", c.date, last) for c in changes if c.date is not last]
    if exhibit.settings.level_date is None:
        return tests
    level_date = exhibit.date(page, "level_date", "Date of the Current Level", (-3, 2))
    page.figure(
        "pending_factor",
        "Factor of Pending Changes",
        value=product(
            call("IF", call(">", change.date, level_date), change.factor, 1)
            for change in [c for c in changes if c.pending] or latest
        ),
        format=exact,
    )
    later = greatest([level_date, last])
    page.figure("pending_date", "Date of the Level After Pending Changes", value=later, format=DATE)
    return tests + [call(">" if c.pending else "<=", c.date, level_date) for c in changes]
