"""What loss costs, multipliers and rules each do: to the book, and to the policies most moved."""

from collections.abc import Callable
from dataclasses import replace
from decimal import Decimal
from functools import cache, partial
from itertools import pairwise

from reportgen.exhibits.page import Page
from reportgen.exhibits.rate_impact.exact import in_dollars
from reportgen.exhibits.rate_impact.inputs import MIDWAY_MINIMUMS, MIDWAY_RATE
from reportgen.exhibits.rate_impact.rating import Changes, Rating
from reportgen.figures.arithmetic import ZERO
from reportgen.figures.expression import BulkSum, Expr
from reportgen.figures.figure import Figure, Line
from reportgen.figures.formats import DOLLARS, percent
from reportgen.figures.functions import total, unless_zero

_LISTED = 5
_WAYS = {"increase": 1, "decrease": -1}


def stages(changes: Changes, used: Callable[[str], list[Figure]]) -> dict[str, Rating]:
    """The book once each cause has acted, in turn. `used` gives a column of the rates."""
    current, proposed = changes.current, changes.proposed

    def by_current_rules(rates: list[Figure], minimums: str) -> Rating:
        return replace(current, rates=rates, minimums=used(minimums) or current.minimums)

    rates = by_current_rules(proposed.rates, MIDWAY_MINIMUMS[1])
    if not (midway := used(MIDWAY_RATE)):
        return {"rates": rates, "rules": proposed}
    loss_costs = by_current_rules(midway, MIDWAY_MINIMUMS[0])
    return {"loss costs": loss_costs, "multipliers": rates, "rules": proposed}


def by_cause(page: Page, stages: dict[str, Rating], written: Figure, proposed: Figure) -> None:
    rows = stages["rules"].book.table.place.sum_of
    sums: dict[str, Expr] = {
        cause: BulkSum(
            rows(f"premiums after the change in {cause}"), rating.premium, rating.figures
        )
        for cause, rating in stages.items()
    }
    sums["rules"] = proposed
    after = page.column("cause_premium", "Premium After It", values=sums, format=DOLLARS)
    pairs = zip(stages, pairwise([written, *after]), strict=True)
    moves = {cause: now - before for cause, (before, now) in pairs}
    amounts = page.column("cause_premium_change", "Premium Change", values=moves, format=DOLLARS)
    page.add(amounts, "total", total(list(amounts)))
    shares = {cause: amount / written for cause, amount in amounts.cells.items()}
    page.column("cause_impact", "Rate Impact", values=shares, format=percent(3))


def largest(page: Page, changes: Changes, stages: dict[str, Rating]) -> None:
    """A rank that no policy has holds 0, and does not print."""
    book = changes.current.book
    ranks = {
        f"{way} {at + 1}": (sign, at)
        for way, sign in _WAYS.items()
        for at in range(min(_LISTED, book.policies))
    }
    ranked = cache(lambda sign: changes.largest(sign, _LISTED))
    figures = (*changes.current.figures, *changes.proposed.figures)

    def premium(rating: Rating, sign: int, at: int) -> Decimal:
        premiums, scale = rating.written
        return in_dollars(premiums[ranked(sign)[at]], scale) if ranked(sign)[at:] else ZERO

    def column(name: str, label: str, rating: Rating) -> Line:
        on = (*dict.fromkeys(figures + rating.figures),)
        values = {
            key: BulkSum(
                book.table.place.sum_of("premiums", f"rows of the policy with {key}"),
                partial(premium, rating, *rank),
                on,
            )
            for key, rank in ranks.items()
        }
        return page.column(f"largest_{name}", label, values=values, format=DOLLARS)

    def ratios(name: str, label: str, before: Line, now: Line) -> Line:
        values = {k: unless_zero(was[k], (now[k] - before[k]) / was[k]) for k in ranks}
        return page.column(f"largest_{name}", label, values=values, format=percent(1))

    names = {cause.replace(" ", "_"): cause.title() for cause in stages}
    was = column("current_premium", "Current Premium", changes.current)
    *midway, _ = zip(names.items(), stages.values(), strict=True)
    after = [column(f"after_{n}", f"Premium After {label}", own) for (n, label), own in midway]
    now = column("proposed_premium", "Proposed Premium", changes.proposed)
    pairs = zip(names.items(), pairwise([was, *after, now]), strict=True)
    change = ratios("change", "Change", was, now)
    causes = [ratios(f"from_{name}", f"From {label}", *pair) for (name, label), pair in pairs]

    def described(way: str) -> list[dict[str, str]]:
        rates, found = list(book.rates.values()), []
        for at, policy in enumerate(ranked(_WAYS[way])):
            rate = rates[changes.current.main_rate(policy)]
            tier = book.tiers[book.tier[policy]] if book.tiers else ""
            found.append(
                {"key": f"{way} {at + 1}", "code": rate["class_code"], "tier": tier}
                | {"description": rate["description"] or ""}
            )
        return found

    page.show(described=described, columns=[was, now, change], causes=causes, tiers=book.tiers)
