"""The triangle's cumulative amounts, and the link ratios between them."""

from collections.abc import Callable, Iterable
from decimal import Decimal
from itertools import pairwise

from reportgen.exhibits.development.inputs import Development
from reportgen.exhibits.development.loss_run import LossRun
from reportgen.exhibits.development.slips import question_amounts, question_link_ratios
from reportgen.exhibits.exhibit import Condition, Exhibit
from reportgen.exhibits.page import Page
from reportgen.figures.arithmetic import decimals_of
from reportgen.figures.expression import Expr, lift
from reportgen.figures.figure import Figure, Line, ancestors
from reportgen.figures.formats import WHOLE, Format
from reportgen.figures.functions import call, greatest
from reportgen.origins import Origin
from reportgen.problems import listing
from reportgen.reading.triangles.triangle import Cell, Triangle, valued
from reportgen.reading.values.entry import Entry


def known(figure: Figure) -> Decimal | None:
    """Its value, unless that must wait for a link to another figure."""
    return None if any(f.kind == "link" for f in ancestors(figure)) else figure.value


def when_known(
    exhibit: Exhibit[Development], figures: Iterable[Figure], check: Callable[[], None]
) -> None:
    """At once if it can be, so that the check's message comes before a failed calculation's."""
    if any(known(figure) is None for figure in figures):
        exhibit.checks.append(check)
    else:
        check()
        exhibit.stop_if_wrong()


def entry_of(cell: Cell) -> Entry | Expr:
    return cell.row.entry(cell.column) if cell.row else lift(cell.value)


def cumulative_amounts(
    exhibit: Exhibit[Development], page: Page, triangle: Triangle, limit: Figure | None
) -> Line:
    settings, cells = exhibit.settings, dict(sorted(triangle.filled.items()))
    noun = "Claims" if settings.amounts == "claims" else "Amount"
    # A list of changed inputs must say which triangle each is in.
    cumulative, incremental = (
        f"{exhibit.title}: {k} {noun}" for k in ("Cumulative", "Incremental")
    )
    if isinstance(triangle, LossRun):
        counted = settings.amounts == "claims"
        sums = triangle.counts(list(cells)) if counted else triangle.amounts(list(cells), limit)
        return page.line("amount", cumulative, values=sums, format=WHOLE)
    given = {at: entry_of(cell) for at, cell in cells.items()}
    typed = (cell.value for cell in cells.values() if isinstance(cell.value, Decimal))
    decimals, source = max(map(decimals_of, typed), default=0), triangle.table.source
    format = Format(min(decimals, 2))
    # A program writes more decimals than anyone would type, and the page then says so.
    shown_rounded = decimals > 2 and bool(source.given or source.found)
    if not settings.incremental:
        amounts = page.line("amount", cumulative, values=given, format=format)
        amounts.shown_rounded = shown_rounded
        when_known(exhibit, amounts, lambda: _question_form(exhibit, triangle, amounts, amounts))
        return amounts
    if late := [year for year in triangle.years if (year, triangle.ages[0]) not in given]:
        exhibit.problems.error(
            triangle.table.place,
            f"the early ages of {listing(late)} are blank, so incremental amounts cannot be added "
            "up. Fill them in, or give cumulative amounts.",
        )
        exhibit.stop_if_wrong()
    increments = page.line("increment", incremental, values=given, format=format)
    amounts = page.line("amount", cumulative, format=format)
    increments.shown_rounded = amounts.shown_rounded = shown_rounded
    latest: dict[int, Figure] = {}
    for year, age in given:
        before, increment = latest.get(year), increments[year, age]
        latest[year] = page.add(amounts, (year, age), before + increment if before else increment)
    when_known(exhibit, increments, lambda: _question_form(exhibit, triangle, increments, amounts))
    return amounts


def _question_form(
    exhibit: Exhibit[Development], triangle: Triangle, given: Line, amounts: Line
) -> None:
    """Cumulative amounts may fall, but seldom at most ages and to under half their peak."""
    rows = [[f.value for f in given.across(triangle.ages, year) if f] for year in triangle.years]
    falls = [after < before for row in rows for before, after in pairwise(row) if before > 0]
    rows = [row for row in rows if len(row) >= min(3, len(triangle.ages)) and max(row) > 0]
    # A latest diagonal of zeros is filler, which has a warning of its own.
    padded = not any(given[at].value for at in triangle.cells if valued(*at) == triangle.diagonal)
    far_below = [2 * row[-1] < max(row) and not padded for row in rows]
    setting = f"{exhibit.id}.incremental"
    if exhibit.settings.incremental:
        if len(falls) > 2 and 10 * sum(falls) < len(falls):
            cause = f"the amounts seldom fall with age, so they look cumulative. Check {setting}."
            exhibit.problems.warn(triangle.table.place, cause, "looks_cumulative")
            return
    elif 2 * sum(falls) >= len(falls) and 2 * sum(far_below) > len(far_below):
        exhibit.problems.warn(
            triangle.table.place,
            f"{sum(falls)} of {len(falls)} amounts fall from one age to the next, so they look "
            f"incremental. If they are, set {setting} = true.",
            "looks_incremental",
        )
        return
    question_amounts(triangle, amounts, exhibit.id, exhibit.problems)


def _is_nothing(amount: Figure, cell: Cell) -> bool:
    """Whether it is known to be zero or less. A limit that is a link cannot raise a sum."""
    value = known(amount)
    if value is None and amount.kind == "sum of rows":
        value = cell.value
    return value is not None and value <= 0


def link_ratios(
    exhibit: Exhibit[Development], page: Page, triangle: Triangle, amounts: Line | None
) -> Line:
    """The link ratios, by year and first age. An amount of zero or less has none."""
    format = Format(exhibit.settings.decimals)
    links = page.line("link_ratio", f"{exhibit.title}: Link Ratio", format=format)
    links.shown_rounded = True
    bases: dict[Figure, Origin] = {}
    without: list[Figure] = []
    for (year, end), cell in sorted(triangle.cells.items()):
        start = year, end - triangle.step
        if amounts is None:
            page.add(links, start, entry_of(cell))
        elif start in amounts and _is_nothing(amounts[start], triangle.cells[start]):
            without.append(amounts[start])
        elif start in amounts:
            page.add(links, start, amounts[year, end] / amounts[start])
            bases[amounts[start]] = triangle.cells[start].place

    def check_linked_amounts() -> None:
        for base in (base for base in bases if base.value <= 0):
            cause = f"a link makes the amount {base.text}, which has no link ratio. Type it in."
            exhibit.problems.error(bases[base], cause)

    exhibit.checks.append(check_linked_amounts)
    if amounts is None:
        exhibit.checks.append(lambda: question_link_ratios(triangle, links, exhibit.problems))
    if without:
        label, holds = f"Blank link ratios of {exhibit.title}", call("<=", greatest(without), 0)
        stale = "CHANGED: an amount is now above zero, and has no link ratio. Build again"
        exhibit.conditions.append(Condition(page.key, label, holds, "As built", stale))
    return links
