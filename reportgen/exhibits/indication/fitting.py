"""The fits that a trend page shows, and the selection made among them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from reportgen.exhibits.exhibit import Alternative, Choice, Exhibit, Selection
from reportgen.exhibits.indication.inputs import Indication, Trend
from reportgen.exhibits.page import Page
from reportgen.figures.expression import Expr
from reportgen.figures.figure import Figure, KeyPart, Line
from reportgen.figures.fits import exponential_fit
from reportgen.figures.formats import Format, percent
from reportgen.figures.functions import weighted_sum
from reportgen.problems import listing

SIX_PLACES = Format(6)


@dataclass(frozen=True)
class Fit:
    """y = a × b^x, where x is 1 in the year `origin`."""

    name: str
    years: Sequence[int]
    origin: int
    a: Figure
    b: Figure
    trend: Figure
    r_squared: Expr


# Fits by series ("all years", "excluding" or "cpi") and number of points.
Fits = dict[tuple[str, int], Fit]


@dataclass(frozen=True)
class Component:
    """One part of a selected trend: a fit or a judgment, with its weight in a blend."""

    fit: Fit | None
    trend: Figure
    weight: Figure | None
    is_cpi: bool
    r_squared: Figure | None


@dataclass(frozen=True)
class SelectedTrend:
    """A selected annual trend, and what it is made of."""

    components: list[Component]
    factor: Figure
    trend: Figure
    reason: str
    # The first selected fit to the page's own data, which its chart draws.
    own_fit: Fit | None


def write_fit(
    page: Page, key: tuple[KeyPart, ...], name: str, values: Line, years: Sequence[int], origin: int
) -> Fit:
    curve = exponential_fit({year - origin + 1: values[year] for year in years})
    a = page.line("fit_constant", "Fitted Constant a", values={key: curve.a}, format=SIX_PLACES)[
        key
    ]
    b = page.line("fit_factor", "Fitted Annual Factor b", values={key: curve.b}, format=SIX_PLACES)[
        key
    ]
    trend = page.line("fit_trend", "Fitted Annual Trend", values={key: b - 1}, format=percent(1))[
        key
    ]
    return Fit(name, years, origin, a, b, trend, curve.r_squared)


def points_shown(trend: Trend) -> list[int]:
    return sorted({*trend.fits, *(choice.points for choice in trend.selected if choice.points)})


def years_fitted(trend: Trend, years: Sequence[int], series: str) -> list[int]:
    return [year for year in years if series != "excluding" or year not in trend.exclude]


def write_fits(page: Page, trend: Trend, values: Line, years: Sequence[int], origin: int) -> Fits:
    """Each fit takes the latest years that remain; x keeps the gaps."""
    fits: Fits = {}
    for series in ("excluding", "all years") if trend.exclude else ("all years",):
        available = years_fitted(trend, years, series)
        without = f" Excluding {listing(sorted(trend.exclude))}" if series == "excluding" else ""
        for points in points_shown(trend):
            if points <= len(available):
                key = (f"{points}_points", series.replace(" ", "_"))
                name = f"{points} Point Exponential Regression{without}"
                fits[series, points] = write_fit(
                    page, key, name, values, available[-points:], origin
                )
    return fits


def _as_selected(page: Page, key: str, fit: Fit) -> Fit:
    """Under ids of the choice and not of the fit, so that a redline marks a change of selection."""

    def again(figure: Figure) -> Figure:
        name, label = figure.figure_id.name, f"Selected {figure.line.label}"
        return page.line(f"selected_{name}", label, values={key: figure}, format=figure.format)[key]

    return replace(fit, a=again(fit.a), b=again(fit.b), trend=again(fit.trend))


def select(exhibit: Exhibit[Indication], page: Page, subject: str, fits: Fits) -> SelectedTrend:
    """A fit, a judgmental value, or a weighted blend of these."""
    setting = f"{subject}_trend"
    trend: Trend = getattr(exhibit.settings, setting)
    choices = {f"choice_{at}": choice for at, choice in enumerate(trend.selected, 1)}
    given_weights = {key: choice.weight for key, choice in choices.items() if choice.weight}
    weights = page.line(
        "trend_weight", "Weight in the Selected Trend", values=given_weights, format=percent(0)
    )
    given_trends = {key: choice.trend for key, choice in choices.items() if choice.trend}
    judgments = page.line(
        "judgmental_trend", "Judgmental Annual Trend", values=given_trends, format=percent(1)
    )
    components = []
    for key, choice in choices.items():
        fit = _as_selected(page, key, fits[choice.series, choice.points]) if choice.points else None
        trend_shown = fit.trend if fit else judgments[key]
        closeness = None
        if fit and exhibit.settings.r_squared:
            values = {key: fit.r_squared}
            closeness = page.line("r_squared", "R² of the Fit", values=values, format=Format(3))[
                key
            ]
        components.append(
            Component(fit, trend_shown, weights.cells.get(key), choice.series == "cpi", closeness)
        )
    factors = [part.fit.b if part.fit else 1 + part.trend for part in components]
    if weights.cells:
        exhibit.require_adding_to_one(weights, setting, "selected")
    factor = page.figure(
        "selected_trend_factor",
        "Selected Annual Trend Factor",
        value=weighted_sum(weights, factors) if len(factors) > 1 else factors[0],
    )
    annual = page.figure(
        "selected_trend", "Selected Annual Trend", value=factor - 1, format=percent(1)
    )
    basis: list[str | Figure] = []
    for part in components:
        basis += [
            " and " if basis else ": ",
            *((part.weight, " weight on ") if part.weight else ()),
        ]
        basis.append(part.fit.name if part.fit else "Judgment")
    label = f"{subject.capitalize()}{'' if subject == 'frequency' else ' Severity'} Trend"
    exhibit.selections.append(Selection((label, *basis), annual, trend.reason))
    _offer(exhibit, setting, label, fits)
    judgment = f"{exhibit.id}.{setting}.selected={{ trend = 0.04 }}"
    exhibit.by_judgment |= dict.fromkeys((annual, factor), judgment)
    own = [part.fit for part in components if part.fit and not part.is_cpi]
    return SelectedTrend(components, factor, annual, trend.reason, own[0] if own else None)


def _offer(exhibit: Exhibit[Indication], setting: str, label: str, fits: Fits) -> None:
    """Each fit would be the whole selection, in place of any blend or judgment."""
    first, *others = getattr(exhibit.settings, setting).selected
    selection = "a blend" if others else "a judgmental trend" if first.trend else ""
    note = selection and f"The selection is {selection}. Each fit takes its place in full."
    choice = Choice(setting, label, note)
    for (series, points), fit in sorted(fits.items(), key=lambda it: (it[0][0] == "cpi", it[0])):
        typed = {"points": points} | ({} if series == "all years" else {"series": series})
        name = f"{points}_points_{series.replace(' ', '_')}"
        selected = not others and (first.series, first.points) == (series, points)
        exhibit.alternatives.append(
            Alternative(choice, name, fit.name, {(setting, "selected"): typed}, [fit.b], selected)
        )


def comparison(trend: Trend, fits: Fits) -> dict[str, Any]:
    """The table of fitted trends, for a page's template."""
    heads = {
        "excluding": f"Excluding {listing(sorted(trend.exclude))}",
        "all years": "All Years" if trend.exclude else "Annual Change",
        "cpi": "CPI-U Trend",
    }
    shown = [series for series in heads if any(series == own for own, _ in fits)]
    rows = {
        points: [fit.trend if (fit := fits.get((series, points))) else None for series in shown]
        for points in points_shown(trend)
    }
    return {
        "fit_series": shown,
        "fit_heads": [heads[series] for series in shown],
        "fit_rows": rows,
        "excluded": trend.exclude,
    }
