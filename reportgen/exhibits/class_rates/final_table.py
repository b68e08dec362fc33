"""The table of rates and loss costs, with expected loss rates (Table A) where there are factors."""

from collections.abc import Mapping

from reportgen.exhibits import experience_rating
from reportgen.exhibits.class_rates.inputs import ClassRates
from reportgen.exhibits.class_rates.level_checks import check_table_a
from reportgen.exhibits.exhibit import Exhibit
from reportgen.exhibits.manual_rates.checks import rounding_cure
from reportgen.exhibits.manual_rates.derivation import Derivation
from reportgen.figures.figure import Figure, Line
from reportgen.figures.formats import Format
from reportgen.figures.functions import rounded
from reportgen.problems import listing
from reportgen.reading.headers.columns import PER_CAPITA
from reportgen.reading.tables.names import require_known


def write(exhibit: Exhibit[ClassRates], groups: Mapping[str, Derivation], overall: Figure) -> None:
    classes, decimals = exhibit.tables["classes"], exhibit.settings.rate_decimals
    rates = {code: group.rates[code] for group in groups.values() for code in group.codes}
    costs = {code: group.loss_costs[code] for group in groups.values() for code in group.codes}
    factors, years, group_of = _factors(exhibit)
    title = "Rates, Loss Costs and Expected Loss Rates" if factors else "Rates and Loss Costs"
    page = exhibit.page("final_table", title)
    if factors:
        table_a = page.column(
            "expected_loss_rate",
            "Expected Loss Rate",
            values={
                (code, year): rounded(rates[code] * factors[group_of[code], year], decimals)
                for code in classes.rows
                for year in years
            },
            format=Format(decimals),
        )
        exhibit.checks.append(lambda: check_table_a(exhibit, groups, overall))
        exhibit.checks.append(lambda: _check_zeros(exhibit, table_a, costs))
    names = {code: row["description"] or "" for code, row in classes.rows.items()}
    per_capita = [code for code, row in classes.rows.items() if row["basis"] == PER_CAPITA]
    page.show(
        per_capita=per_capita,
        classes=names,
        rates=rates,
        loss_costs=costs,
        years=years,
        factors=factors,
    )


def _check_zeros(exhibit: Exhibit[ClassRates], table_a: Line, costs: Mapping[str, Figure]) -> None:
    zeros = dict.fromkeys(str(figure.key[0]) for figure in table_a if not figure.value)
    # A loss cost of zero has its own message.
    if codes := [code for code in zeros if costs[code].value]:
        decimals = exhibit.settings.rate_decimals
        exhibit.problems.untrue(
            exhibit.place("rate_decimals"),
            f"an expected loss rate of {listing(codes)} in Table A, the rate times column (10), "
            f"rounds to zero at {decimals} decimals. {rounding_cure(decimals)}",
        )


def _factors(exhibit: Exhibit[ClassRates]) -> tuple[Line | None, list[int], dict[str, str]]:
    """Column (10) of the experience rating exhibit, its years, and each class's group in it."""
    classes = exhibit.tables["classes"]
    plans = exhibit.others.of_type(experience_rating.TYPE, needed=True)
    if not plans:
        return None, [], {}
    table = plans[0].tables["loss_rate_factors"]
    groups = table.distinct("industry_group")
    if len(plans) > 1 or (len(groups) > 1 and not classes.has("industry_group")):
        cause = (
            "Table A is left out: it needs one experience rating exhibit, and each class's group."
        )
        exhibit.problems.warn(classes.place, cause, "table_a_left_out")
        return None, [], {}
    if classes.has("industry_group"):
        require_known(classes, "industry_group", table, exhibit.problems)
        exhibit.stop_if_wrong()
    factors = plans[0].names["combined_effect"]
    assert isinstance(factors, Line)
    group_of = {code: row["industry_group"] or groups[0] for code, row in classes.rows.items()}
    return factors, table.distinct("policy_year"), group_of
