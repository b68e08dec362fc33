"""The indication's first page: lines (1) to (17)."""

from collections.abc import Mapping
from decimal import Decimal
from math import ceil

from reportgen.exhibits.exhibit import Exhibit, Selection, lettered
from reportgen.exhibits.indication.inputs import Indication
from reportgen.exhibits.indication.trend import Trended
from reportgen.exhibits.on_level.counted_once import check_benefit_change
from reportgen.exhibits.page import Page
from reportgen.figures.arithmetic import add_up
from reportgen.figures.figure import Figure, Line, Text
from reportgen.figures.formats import DOLLARS, Format, percent
from reportgen.figures.functions import round4, total, weighted_sum
from reportgen.reading.values.entry import Entry

PARTS = ("indemnity", "medical")


def weights_by_year(exhibit: Exhibit[Indication]) -> dict[int, Entry]:
    experience, weights = exhibit.tables["experience"], exhibit.settings.weights
    years = list(experience.rows)
    if not 0 < len(weights) <= len(years):
        cause = f"there are {len(weights)} weights, and {experience.place} has {len(years)} years."
        exhibit.problems.error(exhibit.place("weights"), cause)
        return {}
    if isinstance(weights, list):
        return dict(zip(years[-len(weights) :], weights, strict=True))
    for year in sorted(weights.keys() - set(map(str, years))):
        exhibit.problems.error(exhibit.place("weights"), f"{year} is not in {experience.place}.")
    return {year: weights[str(year)] for year in years if str(year) in weights}


def write(
    exhibit: Exhibit[Indication],
    page: Page,
    given_weights: Mapping[int, Entry],
    trends: Mapping[str, Trended],
    trend_date: Figure,
) -> None:
    given = exhibit.settings
    weights = page.line("weight", "Weight of Policy Year", values=given_weights, format=percent(0))
    exhibit.require_adding_to_one(weights, "weights")
    exhibit.selections += [
        Selection(f"Weight of Policy Year {year}", weight, given.weights_reason)
        for year, weight in weights.cells.items()
    ]

    title: tuple[str | Figure, ...] = ("Loss and Loss Adjustment Expense Ratio",)
    actual = _by_year(page, 1, "loss_ratio", title, {p: trends[p].actual for p in PARTS}, weights)
    title = ("Loss and LAE Ratio Trended to ", trend_date)
    ratios = {part: trends[part].trended for part in PARTS}
    trended = _by_year(page, 2, "trended_loss_ratio", title, ratios, weights)
    limited = trended[-1]

    limit = exhibit.setting(page, "excess_loss_limit", "Loss Limit", format=DOLLARS)
    basis = f" ({given.excess_loss_basis})" if given.excess_loss_basis else ""
    excess_factor = exhibit.setting(
        page, "excess_loss_factor", ("Excess Loss Factor at ", limit, basis), number="3a"
    )
    share = exhibit.setting(
        page,
        "indemnity_share_of_excess",
        "Indemnity Share of the Excess Provision",
        format=percent(0),
    )
    unlimited = page.line(
        "total_loss_ratio",
        "Total Trended Loss and LAE Ratio",
        number="4a",
        values={"total": round4(limited["total"] / (1 - excess_factor))},
    )
    excess = page.figure(
        "excess_provision",
        "Provision for Excess Loss",
        number="3b",
        value=unlimited["total"] - limited["total"],
    )
    page.add(unlimited, "indemnity", limited["indemnity"] + round4(share * excess))
    page.add(unlimited, "medical", unlimited["total"] - unlimited["indemnity"])
    page.line(
        "share_of_total",
        "Percentage of Total",
        number="4b",
        values={part: unlimited[part] / unlimited["total"] for part in PARTS},
        format=percent(2),
    )

    permissible = exhibit.setting(
        page,
        "permissible_loss_and_lae_ratio",
        "Permissible Loss and Loss Adjustment Ratio",
        number="5",
    )
    before_benefits = page.figure(
        "change_before_benefits",
        "Indicated Change in Rates",
        number="6",
        value=round4(unlimited["total"] / permissible),
    )
    # Until the last policy written at these rates expires.
    usual_years = -1, 1 + ceil(exhibit.filing.months_in_force / 12)
    benefit_date = exhibit.date(
        page, "benefit_change_date", "Date of the Benefit Change", usual_years
    )
    benefits = exhibit.setting(
        page,
        "benefit_change",
        ("Estimated Effect of the ", benefit_date, " Benefit Change"),
        number="7",
    )
    exhibit.checks.append(
        lambda: check_benefit_change(exhibit, before_benefits, benefits, benefit_date)
    )
    rates = page.figure(
        "rate_change",
        "Indicated Change in Residual Market Rate Level",
        number="8",
        value=round4(before_benefits * benefits),
    )
    current_lcm = exhibit.setting(page, "current_loss_cost_multiplier", "Current Average LCM")
    proposed_lcm = exhibit.setting(page, "proposed_loss_cost_multiplier", "Proposed Average LCM")
    loss_costs = page.figure(
        "loss_cost_change",
        "Indicated Change in Voluntary Market Loss Costs",
        number="9",
        value=round4(rates / (proposed_lcm / current_lcm)),
    )
    for name, change in (("rate", rates), ("loss_cost", loss_costs)):
        label = f"{change.line.label}, as a Percentage"
        exhibit.changes[change] = page.figure(
            f"{name}_change_percent", label, value=change - 1, format=percent(2)
        )

    groups = _by_group(exhibit, page, rates, loss_costs)
    exhibit.headlines += [rates, loss_costs]
    exhibit.carried_settings["current_loss_cost_multiplier",] = proposed_lcm
    page.show(actual=actual, trended=trended, groups=groups)


def _by_year(
    page: Page,
    number: int,
    name: str,
    label: tuple[str | Figure, ...],
    ratios: Mapping[str, Line],
    weights: Line,
) -> list[Line]:
    """Lines (1) or (2): one for each policy year, then their weighted average."""
    lines = []
    shares: list[str | Figure] = []
    for index, (year, weight) in enumerate(weights.cells.items()):
        assert isinstance(year, int)
        line = page.repeat(
            f"{name}_by_year",
            (f"Policy Year {year} ", *label),
            number=lettered(number, index),
            values={part: ratios[part][year] for part in PARTS},
            before=(year,),
            axis="line",
        )
        line.id = f"{page.exhibit}.{name}"
        page.add(line, "total", line["indemnity"] + line["medical"])
        lines.append(line)
        shares += ["; " if index else " (", f"{year}:\u00a0", weight]
    heading: Text = ("Weighted Average", *shares, ")")
    means = {part: round4(weighted_sum(weights, (line[part] for line in lines))) for part in PARTS}
    mean = page.line(f"average_{name}", heading, number=lettered(number, len(lines)), values=means)
    page.add(mean, "total", mean["indemnity"] + mean["medical"])
    return [*lines, mean]


def _by_group(
    exhibit: Exhibit[Indication], page: Page, rates: Figure, loss_costs: Figure
) -> list[str]:
    """Lines (10) to (17)."""
    table = exhibit.tables["industry_groups"]
    groups = exhibit.filing.in_order(table.rows)
    current = page.line(
        "current_collectible_premium_ratio",
        "Current Collectible Premium Ratio",
        number="10",
        values=table,
    )
    proposed = page.line(
        "proposed_collectible_premium_ratio",
        "Proposed Collectible Premium Ratio",
        number="11",
        values=table,
    )
    change = page.line(
        "collectible_premium_change",
        "Change in Collectible Premium Ratio",
        number="12",
        values={group: round4(proposed[group] / current[group]) for group in groups},
    )
    page.line(
        "manual_rate_change",
        "Change in Residual Market Manual Rate Level",
        number="13",
        values={group: round4(rates * change[group]) for group in groups},
    )
    manual = page.line(
        "manual_loss_cost_change",
        "Change in Voluntary Market Manual Loss Cost Level",
        number="14",
        values={group: round4(loss_costs * change[group]) for group in groups},
    )
    current_offset = exhibit.setting(
        page,
        "current_surcharge_offset",
        "Current Offset for Residual Market Surcharge",
        number="15",
    )
    proposed_offset = exhibit.setting(
        page,
        "proposed_surcharge_offset",
        "Proposed Offset for Residual Market Surcharge",
        number="16",
    )
    adjusted = page.line(
        "adjusted_loss_cost_change",
        "Adjusted Change in Voluntary Market Manual Loss Cost Level",
        number="17",
        values={
            group: round4(manual[group] * proposed_offset / current_offset) for group in groups
        },
    )
    weights = page.line(
        "premium_weight", "Premium Weight", values=table, format=Format(0, elastic=True)
    )
    weighted = weighted_sum((weights[g] for g in groups), (adjusted[g] for g in groups))
    page.add(adjusted, "total", round4(weighted / total(weights)))

    def check_shares() -> None:
        if (added := add_up(weight.value for weight in weights)) < 2 and added != Decimal(1):
            cause = f"the weights add to {added}, not 1. Each is taken as a share of that sum."
            exhibit.problems.warn(table.column_place("premium_weight"), cause, "weights_not_one")

    exhibit.checks.append(check_shares)
    exhibit.carry("industry_groups", "current_collectible_premium_ratio", proposed.cells)
    exhibit.carried_settings["current_surcharge_offset",] = proposed_offset
    return groups
