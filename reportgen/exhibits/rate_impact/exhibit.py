"""The figures that a regulator's portal asks for, and the steps from manual to written premium."""

from decimal import Decimal
from functools import partial

from reportgen.exhibits.exhibit import Exhibit, ExhibitType
from reportgen.exhibits.page import Page
from reportgen.exhibits.rate_impact import breakdowns
from reportgen.exhibits.rate_impact.book import Book
from reportgen.exhibits.rate_impact.exact import sum_of
from reportgen.exhibits.rate_impact.inputs import POLICIES, RATES, SIDES, RateImpact
from reportgen.exhibits.rate_impact.rating import Changes, Rating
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


def write(exhibit: Exhibit[RateImpact]) -> None:
    _require_pairs(exhibit)
    book = Book(exhibit)
    summary = exhibit.page("summary", exhibit.title)
    bands = exhibit.page("bands", "Policies by Size of Change")
    classes = exhibit.page("classes", "Change by Class")
    current, proposed = (_rating(exhibit, book, summary, classes, side) for side in SIDES)
    changes = Changes(current, proposed, exhibit.settings.band_percent)
    _hand_on(exhibit, classes, proposed)

    count = BulkSum(book.table.place.sum_of("policies"), lambda: Decimal(book.policies), ())
    policies = summary.figure("policies", "Policies in the Book", value=count, format=WHOLE)
    manual = breakdowns.by_class(exhibit, classes, changes)
    premium = _steps(summary, changes, manual, policies)
    written = _portal(exhibit, summary, changes, premium)
    breakdowns.by_tier(summary, changes)
    unrated = breakdowns.by_band(bands, changes, policies, written)
    summary.show(
        in_contents=False,
        tiers=book.tiers,
        modified=book.table.has("modification"),
        per_capita=any(book.per_capita),
        unrated=unrated,
        manual=manual["current"],
    )
    exhibit.checks += [partial(_check_premiums, exhibit, changes)]
    exhibit.checks += [partial(_check_rates, exhibit, rating) for rating in (current, proposed)]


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


def _rating(
    exhibit: Exhibit[RateImpact], book: Book, summary: Page, classes: Page, side: str
) -> Rating:
    table = exhibit.tables["rates"]

    def used(name: str, format: Format) -> list[Figure]:
        if not table.has(name):
            return []
        label = name.replace("_", " ").title()
        line = classes.column(name, label, values=table, format=format.exact())
        return [line[key] for key in book.rates]

    name = f"{side}_expense_constant"
    entry, label = getattr(exhibit.settings, name), f"{side.title()} Expense Constant"
    constant = entry and summary.figure(name, label, value=entry, format=DOLLARS)
    rates, minimums = used(f"{side}_rate", Format(2)), used(f"{side}_minimum_premium", DOLLARS)
    return Rating(book, rates, minimums, constant)


def _hand_on(exhibit: Exhibit[RateImpact], classes: Page, proposed: Rating) -> None:
    """What is proposed is next year's current, and a withdrawn class then has no rate."""
    for what in ("rate", "minimum_premium"):
        if isinstance(line := classes.names.get(f"proposed_{what}"), Line):
            exhibit.carry("rates", f"current_{what}", line.cells)
            lapsed = [key for key in exhibit.tables["rates"].rows if key not in line]
            exhibit.lapsing["rates", f"current_{what}"] = lapsed
    # A linked constant moves on where it is typed. A number here would part the two.
    current = exhibit.settings.current_expense_constant
    if proposed.constant and current and not isinstance(current.value, Link):
        exhibit.carried_settings["current_expense_constant"] = proposed.constant


def _steps(page: Page, changes: Changes, manual: dict[str, Figure], policies: Figure) -> Line:
    """Only the steps that the filing has are printed."""
    ratings = dict(zip(SIDES, (changes.current, changes.proposed), strict=True))
    book = changes.current.book
    steps: list[Line] = []

    def step(name: str, label: str, values: dict[str, Expr]) -> Line:
        number = str(len(steps) + 8)
        steps.append(page.line(name, label, number=number, values=values, format=DOLLARS))
        return steps[-1]

    def modified(rating: Rating) -> BulkSum:
        rows = book.table.place.sum_of("modified premiums")
        return BulkSum(rows, lambda: Decimal(sum_of(rating.modified)), tuple(rating.rates))

    so_far = step("manual_premium", "Manual Premium", {side: manual[side] for side in SIDES})
    if book.table.has("modification"):
        values: dict[str, Expr] = {side: modified(rating) for side, rating in ratings.items()}
        so_far = step("modified_premium", "After Modifications", values)
    if changes.current.constant:
        values = {s: so_far[s] + policies * r.constant for s, r in ratings.items() if r.constant}
        so_far = step("premium_with_constants", "With Expense Constants", values)
    if changes.current.minimums:
        rows = book.table.place.sum_of("premiums, each at least its minimum,")
        values = {side: BulkSum(rows, r.premium, r.figures) for side, r in ratings.items()}
        so_far = step("premium_with_minimums", "Raised to Minimum Premiums", values)
    return so_far


def _portal(exhibit: Exhibit[RateImpact], page: Page, changes: Changes, premium: Line) -> Figure:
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
    return written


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


TYPE = ExhibitType("rate_impact", "Rate Impact", RateImpact, (RATES, POLICIES), write)
