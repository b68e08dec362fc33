"""A book's change by class, by band of change, by size, and by any column."""

from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal
from functools import cache, partial
from itertools import pairwise
from typing import Any

import numpy as np

from reportgen.exhibits.exhibit import Exhibit
from reportgen.exhibits.page import Page
from reportgen.exhibits.rate_impact.exact import Wholes, in_dollars, sum_of, sums_by
from reportgen.exhibits.rate_impact.inputs import SIDES, RateImpact
from reportgen.exhibits.rate_impact.rating import BANDS_EACH_WAY, Changes, Rating
from reportgen.figures.expression import BulkSum, Expr
from reportgen.figures.figure import Figure, Line
from reportgen.figures.formats import DOLLARS, WHOLE, percent
from reportgen.figures.functions import total, unless_zero
from reportgen.origins import Origin
from reportgen.reading.tables.names import by_number

NO_PREMIUM, TOTAL = "no current premium", "total"


def _change(current: Figure, proposed: Figure) -> Expr:
    """The pages leave it blank where there is no current premium."""
    return unless_zero(current, proposed / current - 1)


def _with_total(page: Page, line: Line) -> Line:
    page.add(line, TOTAL, total(list(line)))
    return line


def by_class(exhibit: Exhibit[RateImpact], page: Page, changes: Changes) -> dict[str, Figure]:
    """Manual premium, over all tiers. Gives its current and proposed totals."""
    book = changes.current.book
    own: dict[str, list[int]] = {}
    for at, row in enumerate(book.rates.values()):
        own.setdefault(row["class_code"], []).append(at)
    own = {code: own[code] for code in sorted(own, key=by_number)}
    payrolls = cache(lambda: sums_by(book.rate_of_row, len(book.rates), book.payroll[0]))

    def rows(what: str, code: str) -> Origin:
        return book.table.place.sum_of(what, f"rows with {book.table.head('class_code')} {code}")

    def payroll(code: str) -> BulkSum:
        def add() -> Decimal:
            return in_dollars(sum_of(payrolls()[own[code]]), book.payroll[1])

        return BulkSum(rows("payroll", code), add, ())

    def premium(rating: Rating, code: str) -> BulkSum:
        rates = tuple(rating.rates[at] for at in own[code])
        what = rows("manual premiums", code)
        return BulkSum(what, lambda: Decimal(sum_of(rating.by_rate[own[code]])), rates)

    page.column("payroll", "Payroll", values={c: payroll(c) for c in own}, format=WHOLE)
    lines = {}
    for side, rating in zip(SIDES, (changes.current, changes.proposed), strict=True):
        line = page.column(
            f"class_{side}_premium",
            f"{side.title()} Manual Premium",
            values={code: premium(rating, code) for code in own},
            format=DOLLARS,
        )
        lines[side] = _with_total(page, line)
    current, proposed = lines.values()
    ratios = {key: _change(current[key], proposed[key]) for key in current.cells}
    page.column("class_change", "Change in Manual Premium", values=ratios, format=percent(1))
    rates = exhibit.tables["rates"]
    names = {r["class_code"]: r["description"] for r in rates.rows.values() if r["description"]}
    page.show(
        classes={code: names.get(code, "") for code in own},
        per_capita=[code for code in own if book.per_capita[own[code][0]]],
        by_tier=rates.has("tier"),
    )
    return {side: line[TOTAL] for side, line in lines.items()}


def _of_policies(
    page: Page,
    changes: Changes,
    kind: str,
    groups: Mapping[str, Callable[[], Wholes]],
    chosen_by: tuple[Expr, ...] = (),
) -> list[Line]:
    """Each group's policies, and its current and proposed premium."""

    def sums(what: str, add: Callable[[Wholes], Decimal], on: tuple[Expr, ...]) -> dict[str, Expr]:
        rows = partial(changes.current.book.table.place.sum_of, what)
        return {
            key: BulkSum(
                rows(f"rows of the {kind} {key}"), partial(lambda group: add(group()), group), on
            )
            for key, group in groups.items()
        }

    counts = sums("policies", lambda chosen: Decimal(int(chosen.sum())), chosen_by)
    lines = [page.column(f"{kind}_policies", "Policies", values=counts, format=WHOLE)]
    for side, rating in zip(SIDES, (changes.current, changes.proposed), strict=True):
        values = sums("premiums", rating.premium, (*dict.fromkeys(chosen_by + rating.figures),))
        name, label = f"{kind}_{side}_premium", f"{side.title()} Premium"
        lines.append(page.column(name, label, values=values, format=DOLLARS))
    return lines


def _by_group(
    page: Page,
    changes: Changes,
    kind: str,
    groups: Mapping[str, Callable[[], Wholes]],
    chosen_by: tuple[Expr, ...] = (),
) -> list[Line]:
    lines = _of_policies(page, changes, kind, groups, chosen_by)
    values = {key: _change(lines[1][key], lines[2][key]) for key in groups}
    return [*lines, page.column(f"{kind}_change", "Change", values=values, format=percent(1))]


def by_column(page: Page, changes: Changes, name: str, kind: str) -> dict[str, Any]:
    """The change for each value of a column of the book, as its template prints it."""
    column = changes.current.book.columns[name]
    groups = {text: partial(column.places.__eq__, at) for at, text in enumerate(column.texts)}
    labels = (f"{v:,f}" if isinstance(v, Decimal) else v for v in column.values)
    rows = dict(zip(groups, labels, strict=True))
    return {"title": column.title, "rows": rows, "lines": _by_group(page, changes, kind, groups)}


def by_size(page: Page, changes: Changes, sizes: Sequence[int]) -> dict[str, Any]:
    """A policy's size is its premium at current rates."""

    @cache
    def reached() -> Wholes:
        premium, scale = changes.current.written
        return np.asarray(np.sum([premium >= size * scale for size in sizes], axis=0))

    labels = [f"${low:,} up to ${high:,}" for low, high in pairwise(sizes)]
    labels = [f"Under ${sizes[0]:,}", *labels, f"${sizes[-1]:,} or more"]
    rows = {str(size): label for size, label in zip((0, *sizes), labels, strict=True)}
    groups = {key: partial(lambda at: reached() == at, at) for at, key in enumerate(rows)}
    lines = _by_group(page, changes, "size", groups, changes.current.figures)
    return {"title": "Size of Current Premium", "rows": rows, "lines": lines}


def _band_names(band: int, width: int) -> tuple[str, str, str]:
    """Its key in an id, its label in the table, and its mark on the histogram."""
    low, high = (abs(band) - 1) * width, abs(band) * width
    way, noun, sign = ("down", "Decrease", "−") if band < 0 else ("up", "Increase", "+")
    if not band:
        return "no change", "No change", "No\nchange"
    if abs(band) == BANDS_EACH_WAY:
        mark = f"{'Below' if band < 0 else 'Above'}\n{sign}{low}%"
        return f"{way} over {low}", f"{noun} of more than {low}%", mark
    size = f"more than {low}%, up to {high}%" if low else f"up to {high}%"
    ends = [f"{sign if end else ''}{end}%" for end in (low, high)][:: -1 if band < 0 else 1]
    return f"{way} {low} to {high}", f"{noun} of {size}", " to\n".join(ends)


def by_band(page: Page, changes: Changes, policies: Figure, written: Figure) -> Figure:
    """Gives the count of the policies that have no current premium, and so no band."""
    bands = range(-BANDS_EACH_WAY, BANDS_EACH_WAY + 1)
    names = [_band_names(band, changes.band_percent) for band in bands]
    keys = {key: band for (key, _, _), band in zip(names, bands, strict=True)}
    groups = {k: partial(changes.in_band, band) for k, band in (keys | {NO_PREMIUM: None}).items()}
    figures = (*changes.current.figures, *changes.proposed.figures)
    lines = _of_policies(page, changes, "band", groups, figures)
    count, current, proposed = (_with_total(page, line) for line in lines)
    for name, label, line, whole in (
        ("band_policy_share", "Share of Policies", count, policies),
        ("band_premium_share", "Share of Current Premium", current, written),
    ):
        shares = {key: figure / whole for key, figure in line.cells.items()}
        page.column(name, label, values=shares, format=percent(1))
    amounts = {key: proposed[key] - current[key] for key in count.cells}
    page.column("band_premium_change", "Premium Change", values=amounts, format=DOLLARS)
    page.show(
        bands={key: label for key, label, _ in names},
        marks=[mark for _, _, mark in names],
        no_premium=NO_PREMIUM,
    )
    return count[NO_PREMIUM]
