"""Excess ratios: the share of losses that lies above each limit, from a table of claims."""

from decimal import Decimal
from functools import cached_property
from typing import Annotated, Any, Literal

from reportgen.exhibits.exhibit import Exhibit, ExhibitType
from reportgen.exhibits.identity import whole_number
from reportgen.exhibits.page import Page
from reportgen.figures.arithmetic import WORKING, add_up, in_full
from reportgen.figures.expression import BulkSum, Expr
from reportgen.figures.figure import Figure, KeyPart, Line, precedents, year_of
from reportgen.figures.formats import DOLLARS, WHOLE
from reportgen.figures.functions import round4
from reportgen.problems import counted, listing, year_ranges
from reportgen.reading.headers.columns import Column, TableSpec
from reportgen.reading.settings.sections import Amount, Date, LossLimit, Settings, setting
from reportgen.reading.tables.table import Table
from reportgen.reading.values import units
from reportgen.reading.values.cells import Link
from reportgen.reading.values.entry import Entry

SELECTED = "selected"
_YEARS = ("accident_year", "policy_year", "year")
_LOSSES, _LIMITS = "large losses", "loss limits"

CLAIMS = TableSpec(
    "claims",
    "One row a claim: every claim, or only the large ones if `total_losses` is given.",
    (
        Column("claim_id", "code", "Different on every row. It never prints."),
        Column("amount", units.AMOUNT, "The claim's losses, unlimited."),
        *(
            Column(name, "year", "For the heading, and to check `total_losses`.", optional=True)
            for name in _YEARS
        ),
    ),
    key=("claim_id",),
    cause=_LOSSES,
    bulk=True,
    is_history=True,
)


class ExcessLosses(Settings):
    """The settings of an exhibit of excess ratios."""

    limits: list[LossLimit] = setting("The limits, in any order.", [], cause=_LIMITS, roll="keep")
    selected_limit: LossLimit | None = setting(
        "One more limit, which stands out. Its key in an id is `selected`.", None, cause=_LIMITS
    )
    total_losses: Amount | None = setting(
        "The losses of all claims, if the table has only the large ones.",
        None,
        cause=_LOSSES,
        roll="blank",
    )
    total_is: Literal["unlimited", "limited"] = setting(
        "Whether each claim in `total_losses` is limited at `selected_limit`.",
        "unlimited",
        cause=_LOSSES,
        roll="keep",
    )
    complete_above: Amount | None = setting(
        "With `total_losses`: the table has every claim above this amount.", None
    )
    valued: Date | None = setting(
        "When the claims were valued, for the page to say.", None, cause=_LOSSES, roll="advance"
    )
    few_claims: Annotated[int, whole_number(1000, "the claims")] = setting(
        "A limit that fewer claims exceed draws a warning.", 10, roll="keep"
    )


class _Claims:
    """Sums over the table, made only when a figure asks."""

    def __init__(self, table: Table) -> None:
        self._place = table.place
        self.amounts = table.frame["amount"].to_numpy()
        self._above: dict[Decimal, Any] = {}

    @cached_property
    def smallest(self) -> Decimal:
        return Decimal(self.amounts.min())

    def above(self, limit: Figure) -> Any:
        if limit.value not in self._above:
            self._above[limit.value] = self.amounts[self.amounts > limit.value]
        return self._above[limit.value]

    def count(self) -> BulkSum:
        return BulkSum(self._place.sum_of("claims"), lambda: Decimal(len(self.amounts)), ())

    def losses(self) -> BulkSum:
        return BulkSum(self._place.sum_of("amounts"), lambda: add_up(self.amounts), ())

    def count_over(self, limit: Figure) -> BulkSum:
        rows = self._place.sum_of("claims", f"rows with an amount above {limit.id}")
        return BulkSum(rows, lambda: Decimal(len(self.above(limit))), (limit,))

    def excess(self, limit: Figure) -> BulkSum:
        def add() -> Decimal:
            return add_up(WORKING.subtract(amount, limit.value) for amount in self.above(limit))

        rows = self._place.sum_of("amounts", f"rows above {limit.id}, each less that limit")
        return BulkSum(rows, add, (limit,))


def write(exhibit: Exhibit[ExcessLosses]) -> None:
    entries = _limits_by_key(exhibit)
    _require_settings(exhibit, entries)
    exhibit.stop_if_wrong()
    table = exhibit.tables["claims"]
    claims = _Claims(table)
    exhibit.note_valuation("claims")
    page = exhibit.page("excess_ratios", exhibit.title)

    limits = page.column("limit", "Limit", number="1", values=entries, format=DOLLARS)
    counts = {key: claims.count_over(limits[key]) for key in entries}
    over = page.column(
        "claims_over", "Claims Above the Limit", number="2", values=counts, format=WHOLE
    )
    sums = {key: claims.excess(limits[key]) for key in entries}
    excess = page.column(
        "excess_losses", "Losses Above the Limit", number="3", values=sums, format=DOLLARS
    )
    unlimited = _unlimited_losses(exhibit, page, claims, excess)
    page.repeat(
        "unlimited", "Unlimited Losses", number="4", values=dict.fromkeys(entries, unlimited)
    )
    remainders = {key: unlimited - excess[key] for key in entries}
    limited = page.column(
        "limited_losses", "Limited Losses", number="5", values=remainders, format=DOLLARS
    )
    ratios = {key: round4(1 - limited[key] / unlimited) for key in entries}
    page.column("excess_ratio", "Excess Ratio", number="6", values=ratios)
    exhibit.checks.append(lambda: _check_counts(exhibit, limits, over))
    if exhibit.settings.total_losses:
        _check_complete(exhibit, page, claims, limits)
    year = _year_column(table)
    page.show(in_contents=False, year_name=year, years=table.distinct(year) if year else [])


def _year_column(table: Table) -> str:
    return next((name for name in _YEARS if table.has(name)), "")


def _limits_by_key(exhibit: Exhibit[ExcessLosses]) -> dict[KeyPart, Entry]:
    """A number is its own key. A link has no value yet, so its key is the id that it names."""
    selected = exhibit.settings.selected_limit
    entries: dict[KeyPart, Entry] = {SELECTED: selected} if selected else {}
    for entry in exhibit.settings.limits:
        if isinstance(entry.value, Link):
            key = " ".join([str(entry.value.target.line), *entry.value.target.key])
        else:
            key = in_full(entry.value)
        if entries.setdefault(key, entry) is not entry:
            exhibit.problems.error(entry.place, f"{key} is listed twice. Remove one.")
    return entries


def _require_settings(exhibit: Exhibit[ExcessLosses], limits: dict[KeyPart, Entry]) -> None:
    settings, error = exhibit.settings, exhibit.problems.error
    if not limits:
        error(exhibit.place("limits"), "there is no limit. Give some, such as [250000, 500000].")
    if settings.total_is == "limited" and not (settings.total_losses and settings.selected_limit):
        cause = "a limited total needs total_losses, and selected_limit for its limit. Give both."
        error(exhibit.place("total_is"), cause)
    if settings.complete_above and not settings.total_losses:
        cause = "a table of large claims does not hold all losses. Give total_losses too."
        error(exhibit.place("complete_above"), cause)
    table = exhibit.tables["claims"]
    if not settings.total_losses and not any(table.frame["amount"]):
        error(table.column_place("amount"), "every amount is zero. Give the claims' losses.")


def _unlimited_losses(
    exhibit: Exhibit[ExcessLosses], page: Page, claims: _Claims, excess: Line
) -> Figure:
    settings = exhibit.settings
    page.figure("claims", "Claims Listed", value=claims.count(), format=WHOLE)
    listed = page.figure(
        "listed_losses", "Losses of the Claims Listed", value=claims.losses(), format=DOLLARS
    )
    value: Expr = listed
    if settings.total_losses:
        given = exhibit.setting(page, "total_losses", "Total Losses", format=DOLLARS)
        limited = settings.total_is == "limited"
        value = given + excess[SELECTED] if limited else given

        def check() -> None:
            own = (listed - excess[SELECTED] if limited else listed).evaluate()
            if given.value < own:
                exhibit.problems.error(
                    given.source,
                    f"{given.text} is less than the {settings.total_is} losses of the claims in "
                    f"{exhibit.tables['claims'].place} alone, {DOLLARS.write(own)}. "
                    "Give the total of all claims of the same years, in dollars.",
                )

        exhibit.checks += [check, lambda: _question_years(exhibit, given)]
    return page.figure("unlimited_losses", "Unlimited Losses", value=value, format=DOLLARS)


def _years_in(total: Figure) -> set[int]:
    """The years of the nearest figures by year that a total rests on. A typed total has none."""
    seen, nearest = {total}, {total}
    while nearest:
        if years := {year for figure in nearest if (year := year_of(figure))}:
            return years
        nearest = {source for figure in nearest for source in precedents(figure)} - seen
        seen |= nearest
    return set()


def _question_years(exhibit: Exhibit[ExcessLosses], total: Figure) -> None:
    table = exhibit.tables["claims"]
    if not (column := _year_column(table)) or not (years := _years_in(total)):
        return
    listed = set(table.distinct(column))
    causes = [
        f"{claims} of {listing(sorted(odd))}"
        for claims, odd in (("claims", listed - years), ("no claims", years - listed))
        if odd
    ]
    if causes:
        exhibit.problems.warn(
            table.column_place(column),
            f"there are {' and '.join(causes)}, but {exhibit.id}.total_losses is of "
            f"{listing(year_ranges(years))}. List the large claims of just those years.",
            "years_differ",
        )


def _check_counts(exhibit: Exhibit[ExcessLosses], limits: Line, over: Line) -> None:
    for limit in {limit.value: limit for limit in reversed(list(limits))}.values():
        count = int(over[limit.cell_key].value)
        if count < exhibit.settings.few_claims:
            few = f"only {counted(count, 'claim exceeds', 'claims exceed')}"
            exhibit.problems.warn(
                limit.source,
                f"{few if count else 'no claim exceeds'} {limit.text}, so its excess ratio says "
                "little of the losses to expect. Use more years of claims, or a lower limit.",
                "few_claims",
            )


def _check_complete(
    exhibit: Exhibit[ExcessLosses], page: Page, claims: _Claims, limits: Line
) -> None:
    """A table of large claims says nothing of a limit below those that it lists."""
    entry, place = exhibit.settings.complete_above, exhibit.tables["claims"].place
    floor = entry and page.figure(
        "complete_above", "Size Above Which Claims Are Listed", value=entry, format=DOLLARS
    )

    def check() -> None:
        for limit in limits:
            if floor and limit.value < floor.value:
                exhibit.problems.error(
                    limit.source,
                    f"{place} has every claim only above {floor.text}, so the losses above "
                    f"{limit.text} are not known. Raise the limit, or list smaller claims.",
                )
            elif not floor and limit.value < claims.smallest:
                exhibit.problems.warn(
                    limit.source,
                    f"{limit.text} is below the smallest claim in {place}, so claims above it may "
                    "be missing. Say in complete_above from what size the table has them all.",
                    "claims_may_be_missing",
                )

    exhibit.checks.append(check)


TYPE = ExhibitType("excess_losses", "Excess Loss Ratios", ExcessLosses, (CLAIMS,), write)
