"""From the triangle to the factors to ultimate, and each year's ultimate."""

from calendar import month_name
from collections.abc import Sequence
from decimal import Decimal
from typing import Any, NamedTuple

from reportgen.exhibits.development import factors
from reportgen.exhibits.development.amounts import cumulative_amounts, known, link_ratios
from reportgen.exhibits.development.checks import question_uses
from reportgen.exhibits.development.inputs import Curve, Development, as_average
from reportgen.exhibits.development.loss_run import written
from reportgen.exhibits.development.shape import checked_triangle
from reportgen.exhibits.development.tail import tail_factor
from reportgen.exhibits.exhibit import Exhibit, ExhibitType, Selection, in_batches
from reportgen.figures.expression import Expr, lift
from reportgen.figures.figure import Line
from reportgen.figures.formats import DOLLARS, WHOLE, percent
from reportgen.figures.functions import round0, rounded, total
from reportgen.reading.triangles.columns import TRIANGLE
from reportgen.reading.triangles.triangle import Triangle

# How many columns of factors, and how many digits of amounts, a page has room for.
_MOST_COLUMNS, _MOST_DIGITS = 15, 122


class Band(NamedTuple):
    """As many ages as print side by side, and the years that have a figure at any of them."""

    ages: Sequence[int]
    years: list[int]
    # The two halves of the head of each link that begins at those ages: "24–" and "36".
    firsts: list[str]
    ends: list[str]
    heads: list[str]


def write(exhibit: Exhibit[Development]) -> None:
    settings = exhibit.settings
    triangle = checked_triangle(exhibit)
    ages = triangle.ages

    page = exhibit.page("triangle", exhibit.title)
    limit = None
    if settings.limit:
        limit = exhibit.setting(page, "limit", "Loss Limit", format=DOLLARS)
    if settings.year_end_month:
        month = exhibit.count(exhibit.id, "year_end_month")
        page.figure("year_end_month", "Last Month of a Year", value=month, format=WHOLE)
    amounts = None if triangle.of_links else cumulative_amounts(exhibit, page, triangle, limit)
    links = link_ratios(exhibit, page, triangle, amounts)
    excluded = factors.left_out(exhibit, triangle, links)
    averages = factors.averages_of(exhibit, page, triangle, amounts, links, excluded)
    selected = factors.selected_factors(exhibit, page, triangle, links, averages)
    tail = tail_factor(exhibit, page, triangle, selected)
    onward = [*(selected[age] for age in ages[:-1]), tail]
    products = {
        age: rounded(factors.product(onward[at:]), settings.decimals) for at, age in enumerate(ages)
    }
    to_ultimate = page.line(
        "to_ultimate", "Factor to Ultimate", values=products, format=selected.format
    )
    if all(known(factor) is None or factor.value > 0 for factor in to_ultimate):
        shares = {age: 1 / to_ultimate[age] for age in ages}
        page.line("developed", "Share of Ultimate", values=shares, format=percent(1))

    own = [age for age in ages[:-1] if selected[age].source]
    chosen = as_average(settings.selected) if len(own) < len(ages) - 1 else None
    if chosen:
        label = f"{exhibit.title}: {ages[0]} months to ultimate, by {chosen.words}"
        exhibit.selections.insert(0, Selection(label, to_ultimate[ages[0]], settings.reason))
    shared: dict[str, Any] = {
        "year_name": triangle.year_column.replace("_", " ").title(),
        "ages": ages,
        "step": triangle.step,
        "year_end": month_name[(settings.year_end_month or 0) % 12],
        "interim": dict(list(triangle.interim)),
        "valued": written(triangle.valuation_date),
        "by_claim": triangle.table.spec.bulk,
        "curve": settings.tail if isinstance(settings.tail, Curve) else None,
    }
    reasons: dict[str, list[int]] = {}
    for age in (age for age in own if selected[age].reason):
        reasons.setdefault(selected[age].reason, []).append(age)
    kinds = factors.printed_averages(settings)
    most = _columns_for(amounts) - bool(triangle.interim) if amounts else 0
    page.show(
        in_contents=False,
        amount_bands=_bands(triangle, amounts, most) if amounts else [],
        link_bands=_bands(triangle, links, _MOST_COLUMNS - 2 * max(settings.decimals - 3, 0)),
        averages=kinds,
        methods={kind.method for kind in kinds},
        chosen=chosen,
        own=own,
        reasons=reasons,
        excluded={links[at]: reason for at, reason in excluded.items()},
        negative_links=any((known(link) or 0) < 0 for link in links),
        blank_links=any(
            (year, age + triangle.step) in triangle.cells and (year, age) not in links
            for year, age in (triangle.cells if amounts else ())
        ),
        **shared,
    )
    _by_year(exhibit, triangle, amounts, to_ultimate, shared)
    exhibit.checks.append(lambda: question_uses(exhibit))


def _by_year(
    exhibit: Exhibit[Development],
    triangle: Triangle,
    amounts: Line | None,
    to_ultimate: Line,
    shared: dict[str, Any],
) -> None:
    noun = "Claims" if exhibit.settings.amounts == "claims" else "Amount"
    page = exhibit.page(
        "ultimates", f"Ultimate {noun.rstrip('s')}s" if amounts else "Factors by Year"
    )
    # The newest year has no link ratio yet, so a table of them need not list it.
    newest = triangle.years[-1] if amounts else triangle.years[-1] + 1
    ages = {
        year: triangle.latest_age(year)
        for year in range(triangle.years[0], newest + 1)
        if triangle.latest_age(year) >= triangle.ages[0]
    } | dict(sorted(triangle.interim))
    months = {year: lift(age) for year, age in ages.items()}
    page.column("age", "Age in Months", number="2", values=months, format=WHOLE)
    latest = amounts and page.column(
        "latest",
        f"Latest {noun}",
        number="3",
        values={year: amounts[year, age] for year, age in ages.items()},
        format=amounts.format,
    )
    factor = page.column(
        "factor",
        "Factor to Ultimate",
        number="4" if latest else "3",
        values={year: _factor_at(age, triangle, to_ultimate) for year, age in ages.items()},
        format=to_ultimate.format,
    )
    if latest:
        ultimates = {year: round0(latest[year] * factor[year]) for year in ages}
        ultimate = page.column(
            "ultimate", f"Ultimate {noun}", number="5", values=ultimates, format=WHOLE
        )
        for column in (latest, ultimate):
            page.add(column, "total", total(column[year] for year in ages))
        exhibit.headlines.append(ultimate["total"])
    else:
        exhibit.headlines.append(to_ultimate[triangle.ages[0]])
    page.show(subtitle=exhibit.title, in_contents=False, years=list(ages), **shared)


def _factor_at(age: int, triangle: Triangle, to_ultimate: Line) -> Expr:
    """Between two ages, the share of ultimate runs in a straight line. At age 0 it is nothing."""
    first, last, step = triangle.ages[0], triangle.ages[-1], triangle.step
    if age in to_ultimate or age > last:
        return to_ultimate[min(age, last)]
    if age < first:
        return rounded(to_ultimate[first] * first / age, to_ultimate.format.decimals)
    past = (age - first) % step
    low, high = (1 / to_ultimate[beside] for beside in (age - past, age - past + step))
    return rounded(1 / (low + (high - low) * past / step), to_ultimate.format.decimals)


def _columns_for(amounts: Line) -> int:
    """A comma is half as wide as a digit, and the gap between columns one and a half."""
    texts = (amounts.format.write(known(figure) or Decimal(0)) for figure in amounts)
    widest = max(len(text) - text.count(",") / 2 for text in texts)
    return min(int(_MOST_DIGITS / (widest + 1.5)), _MOST_COLUMNS)


def _bands(triangle: Triangle, line: Line, most: int) -> list[Band]:
    ends = dict(zip(triangle.ages, [*triangle.ages[1:], "Ult."], strict=True))
    return [
        Band(
            ages,
            [year for year in triangle.years if any(line.across(ages, year))],
            [f"{age}–" for age in ages],
            [str(ends[age]) for age in ages],
            [f"{age}–{ends[age]}" for age in ages],
        )
        for ages in in_batches(triangle.ages, most)
    ]


TYPE = ExhibitType(
    "development", "Loss Development", Development, (TRIANGLE,), write, shares_pages=True
)
