"""The figures that a regulator's portal asks for, and the steps from manual to written premium."""

from collections.abc import Iterable
from decimal import Decimal
from functools import partial
from typing import Any

from reportgen.exhibits.exhibit import Exhibit, ExhibitType
from reportgen.exhibits.page import Page
from reportgen.exhibits.rate_impact import breakdowns, causes
from reportgen.exhibits.rate_impact.algorithm import Algorithm, usual_steps
from reportgen.exhibits.rate_impact.book import Book
from reportgen.exhibits.rate_impact.exact import in_dollars
from reportgen.exhibits.rate_impact.inputs import (
    MIDWAY_MINIMUMS,
    POLICIES,
    RATES,
    SIDES,
    RateImpact,
    declared_book,
)
from reportgen.exhibits.rate_impact.rating import Changes, Rating
from reportgen.figures.arithmetic import WORKING, round_half_away
from reportgen.figures.expression import BulkSum, Expr
from reportgen.figures.figure import Figure, Line
from reportgen.figures.formats import DOLLARS, WHOLE, Format, percent
from reportgen.problems import listing
from reportgen.reading.values import units
from reportgen.reading.values.cells import Link

# Portals take a percentage to three decimals.
_PORTAL = percent(3)

# A rate above this is more often for a person than for $100 of payroll.
_PER_PERSON = 30
_MOST_GROUPS = 200


def write(exhibit: Exhibit[RateImpact]) -> None:
    _require_pairs(exhibit)
    book, given = Book(exhibit), exhibit.settings
    summary = exhibit.page("summary", exhibit.title)
    steps = exhibit.page("steps", "From Manual Premium to Written Premium")
    bands = exhibit.page("bands", "Policies by Size of Change")
    groups = exhibit.page("groups", "Change by Kind of Policy")
    largest = exhibit.page("largest", "Largest Changes for a Policy")
    classes = exhibit.page("classes", "Change by Class")
    used = partial(_used, exhibit, book, classes)
    constants = {side: _constant(exhibit, summary, side) for side in SIDES}
    ratings = {
        side: Rating(
            book,
            used(f"{side}_rate"),
            used(f"{side}_minimum_premium"),
            {} if given.steps else usual_steps(book, constant),
            Expr("gathered", (constant,) if constant else ()),
        )
        for side, constant in constants.items()
    }
    changes = Changes(ratings["current"], ratings["proposed"], given.band_percent)
    _hand_on(exhibit, classes, constants["proposed"])

    count = BulkSum(book.table.place.sum_of("policies"), lambda: Decimal(book.policies), ())
    policies = summary.figure("policies", "Policies in the Book", value=count, format=WHOLE)
    manual = breakdowns.by_class(exhibit, classes, changes)
    if given.steps:
        premium = Algorithm(exhibit, steps, book).write(manual, ratings)
    else:
        premium = _usual_lines(summary, ratings, constants, manual, policies)
    written, proposed = _portal(exhibit, summary, changes, premium)
    if given.steps:
        stages = causes.stages(changes, used)
        causes.by_cause(summary, stages, written, proposed)
        causes.largest(largest, changes, stages)
    tiers = breakdowns.by_column(summary, changes, "tier", "tier") if book.tiers else None
    unrated = breakdowns.by_band(bands, changes, policies, written)
    if given.steps or given.by or "sizes" in given.model_fields_set:
        _by_kind(exhibit, groups, changes)
    summary.show(
        in_contents=False,
        tiers=book.tiers,
        by_tier=tiers,
        modified=book.table.has("modification"),
        per_capita=any(book.per_capita),
        unrated=unrated,
        manual=manual["current"],
        premium=premium,
        minimums_follow=not exhibit.tables["rates"].has("current_minimum_premium")
        or exhibit.tables["rates"].has(MIDWAY_MINIMUMS[1]),
    )
    exhibit.pages[:] = [page for page in exhibit.pages if page.sheets]
    exhibit.by_policy = partial(_by_policy, book, ratings)
    exhibit.checks += [partial(_check_premiums, exhibit, changes)]
    exhibit.checks += [partial(_check_rates, exhibit, rating) for rating in ratings.values()]


def _by_kind(exhibit: Exhibit[RateImpact], page: Page, changes: Changes) -> None:
    columns = changes.current.book.columns
    tables = [breakdowns.by_size(page, changes, exhibit.settings.sizes)]
    for name in dict.fromkeys(exhibit.settings.by):
        if name not in columns:
            exhibit.problems.error(exhibit.place("by"), f"the book has no column {name}.")
        elif (count := len(columns[name].values)) > _MOST_GROUPS:
            cause = f"{name} has {count:,} values, and a table has at most {_MOST_GROUPS}."
            exhibit.problems.error(exhibit.place("by"), f"{cause} Add a column that groups them.")
        elif name != "tier":  # which is on the first page
            tables.append(breakdowns.by_column(page, changes, name, f"by_{name}"))
    page.show(tables=tables)


def _by_policy(book: Book, ratings: dict[str, Rating]) -> dict[str, list[object]]:
    """Each policy's id, its columns, and every step on both sides."""
    table: dict[str, list[object]] = {"policy_id": list(book.ids)}
    table |= {n: [own.values[at] for at in own.places.tolist()] for n, own in book.columns.items()}
    for side, rating in ratings.items():
        for name in ("manual", *rating.steps):
            amounts, scale = rating.amounts(name)
            table[f"{side}_{name}"] = [in_dollars(whole, scale) for whole in amounts.tolist()]
    last = next(reversed(ratings["current"].steps))
    pairs: Iterable[tuple[Any, Any]] = zip(
        table[f"current_{last}"], table[f"proposed_{last}"], strict=True
    )
    table["change"] = [
        round_half_away(WORKING.divide(b - a, a), 6) if a else None for a, b in pairs
    ]
    return table


def _require_pairs(exhibit: Exhibit[RateImpact]) -> None:
    """One without the other is likelier forgotten than nil."""
    rates, cure = exhibit.tables["rates"], "Give both, with 0 for none."
    for side, other in (SIDES, SIDES[::-1]):
        given, lacking = f"{side}_expense_constant", f"{other}_expense_constant"
        if getattr(exhibit.settings, given) and not getattr(exhibit.settings, lacking):
            exhibit.problems.error(exhibit.place(given), f"there is no {lacking}. {cure}")
        if rates.has(f"{side}_minimum_premium") and not rates.has(f"{other}_minimum_premium"):
            cause = f"there is no column {other}_minimum_premium. {cure}"
            exhibit.problems.error(rates.column_place(f"{side}_minimum_premium"), cause)


def _used(exhibit: Exhibit[RateImpact], book: Book, classes: Page, name: str) -> list[Figure]:
    """A column of the rates, if they have it, in the order of the book's."""
    table = exhibit.tables["rates"]
    if not table.has(name):
        return []
    format = (DOLLARS if "minimum" in name else Format(2)).exact()
    line = classes.column(name, name.replace("_", " ").title(), values=table, format=format)
    return [line[key] for key in book.rates]


def _constant(exhibit: Exhibit[RateImpact], summary: Page, side: str) -> Figure | None:
    name = f"{side}_expense_constant"
    entry, label = getattr(exhibit.settings, name), f"{side.title()} Expense Constant"
    return summary.figure(name, label, value=entry, format=DOLLARS) if entry else None


def _hand_on(exhibit: Exhibit[RateImpact], classes: Page, constant: Figure | None) -> None:
    """What is proposed is next year's current, and a withdrawn class then has no rate."""
    for what in ("rate", "minimum_premium"):
        if isinstance(line := classes.names.get(f"proposed_{what}"), Line):
            exhibit.carry("rates", f"current_{what}", line.cells)
            lapsed = [key for key in exhibit.tables["rates"].rows if key not in line]
            exhibit.lapsing["rates", f"current_{what}"] = lapsed
    # A linked constant moves on where it is typed. A number here would part the two.
    current = exhibit.settings.current_expense_constant
    if constant and current and not isinstance(current.value, Link):
        exhibit.carried_settings["current_expense_constant",] = constant


def _usual_lines(
    page: Page,
    ratings: dict[str, Rating],
    constants: dict[str, Figure | None],
    manual: dict[str, Figure],
    policies: Figure,
) -> Line:
    """Of the usual algorithm, only the steps that the filing has are printed."""
    book = ratings["current"].book
    steps: list[Line] = []

    def step(name: str, label: str, values: dict[str, Expr]) -> Line:
        number = str(len(steps) + 8)
        steps.append(page.line(name, label, number=number, values=values, format=DOLLARS))
        return steps[-1]

    def modified(rating: Rating) -> BulkSum:
        rows = book.table.place.sum_of("modified premiums")
        return BulkSum(rows, partial(rating.total, "modified"), tuple(rating.rates))

    so_far = step("manual_premium", "Manual Premium", {side: manual[side] for side in SIDES})
    if book.table.has("modification"):
        values: dict[str, Expr] = {side: modified(rating) for side, rating in ratings.items()}
        so_far = step("modified_premium", "After Modifications", values)
    if constants["current"]:
        values = {side: so_far[side] + policies * own for side, own in constants.items() if own}
        so_far = step("premium_with_constants", "With Expense Constants", values)
    if ratings["current"].minimums:
        rows = book.table.place.sum_of("premiums, each at least its minimum,")
        values = {side: BulkSum(rows, r.premium, r.figures) for side, r in ratings.items()}
        so_far = step("premium_with_minimums", "Raised to Minimum Premiums", values)
    return so_far


def _portal(
    exhibit: Exhibit[RateImpact], page: Page, changes: Changes, premium: Line
) -> tuple[Figure, Figure]:
    """Gives the written premium at current rates, and at proposed."""
    place = changes.current.book.table.place
    figures = (*changes.current.figures, *changes.proposed.figures)
    dollars = partial(page.figure, format=DOLLARS)
    written = dollars(
        "written_premium", "Written Premium at Current Rates", number="1", value=premium["current"]
    )
    proposed = dollars(
        "proposed_premium",
        "Written Premium at Proposed Rates",
        number="2",
        value=premium["proposed"],
    )
    change = dollars(
        "premium_change", "Written Premium Change", number="3", value=proposed - written
    )
    impact = page.figure(
        "rate_impact", "Overall Rate Impact", number="4", value=change / written, format=_PORTAL
    )
    affected = BulkSum(
        place.sum_of("policies", "rows whose premium changes"), changes.affected, figures
    )
    page.figure(
        "policyholders_affected", "Policyholders Affected", number="5", value=affected, format=WHOLE
    )
    for number, name, sign in (("6", "maximum", 1), ("7", "minimum", -1)):
        rows = place.sum_of(f"the {name} change of a policy")
        page.figure(
            f"{name}_change",
            f"{name.title()} Change for a Policy",
            number=number,
            value=BulkSum(rows, partial(changes.extreme, sign), figures),
            format=_PORTAL,
        )
    exhibit.headlines += [impact, change]
    exhibit.changes |= {impact: impact, change: change}
    return written, proposed


def _check_premiums(exhibit: Exhibit[RateImpact], changes: Changes) -> None:
    book, without = changes.current.book, changes.without_premium
    if without.any():
        place, rest = book.place(without[book.policy_of_row], "payroll")
        if without.all():
            cause = "no policy has any premium at current rates. Give the payroll and the rates."
            exhibit.problems.error(book.table.column_place("payroll"), cause)
            return
        exhibit.problems.warn(
            place,
            "the policy has no premium at current rates, so it is counted, but has no percentage "
            f"change. If it is not in force, remove it.{rest}",
            "policy_without_premium",
        )


def _check_rates(exhibit: Exhibit[RateImpact], rating: Rating) -> None:
    assert units.RATE.usual
    book, most = rating.book, units.RATE.usual[1]
    rates = list(zip(rating.rates, book.rates.values(), book.per_capita, strict=True))
    doubts = {
        "is zero. Check it": [(rate, row) for rate, row, _ in rates if not rate.value],
        f'is above {most} per $100 of payroll. If it is per person, set basis to "per capita"': [
            (rate, row) for rate, row, per_capita in rates if rate.value > most and not per_capita
        ],
    }
    for cause, found in doubts.items():
        if found:
            found.sort(key=lambda pair: pair[1].number)
            codes = listing(dict.fromkeys(row["class_code"] for _, row in found))
            exhibit.problems.warn(
                found[0][0].source, f"the rate of {codes} {cause}.", "unusual_rate"
            )
    payroll, scale = book.payroll
    for at, (rate, row, per_capita) in enumerate(rates):
        if _PER_PERSON < rate.value <= most and not per_capita:
            own = book.rate_of_row == at
            if 0 < payroll[own].max() < 100 * scale:
                place, rest = book.place(own, "payroll")
                cause = f"class {row['class_code']} is rated on payroll, but no row of it has $100."
                cure = 'If these are people, set its basis to "per capita".'
                exhibit.problems.warn(place, f"{cause} {cure}{rest}", "people_for_dollars")


TYPE = ExhibitType(
    "rate_impact",
    "Rate Impact",
    RateImpact,
    (RATES, POLICIES),
    write,
    declared_tables=declared_book,
    shares_pages=True,
)
