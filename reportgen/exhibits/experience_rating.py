"""Experience rating parameters: collectible premium ratios and expected loss rate factors."""

from collections.abc import Sequence

from reportgen.exhibits import worksheet
from reportgen.exhibits.exhibit import Exhibit, ExhibitType
from reportgen.exhibits.outliers import far_apart, is_questioned, place_of, question_years
from reportgen.exhibits.page import Page
from reportgen.figures.figure import Figure, Line
from reportgen.figures.formats import WHOLE
from reportgen.figures.functions import round4, total
from reportgen.problems import listing
from reportgen.reading.headers.columns import Column, TableSpec
from reportgen.reading.settings.sections import Ratio, Settings, Words, setting
from reportgen.reading.values import units

ALL = "All Industries"
GROUP = Column(
    "industry_group", "industry group", "The group's name.", within="collectible_premium"
)

TABLES = (
    TableSpec(
        "collectible_premium",
        "One row for each industry group and manual year.",
        (
            GROUP,
            Column("manual_year", "year", "The manual year."),
            Column("manual_premium", units.POSITIVE_AMOUNT, "Premium at manual rates."),
            Column("collected_premium", units.POSITIVE_AMOUNT, "Collected, excluding constants."),
        ),
        key=("industry_group", "manual_year"),
        cause="collectible premium",
        window="manual_year",
    ),
    TableSpec(
        "loss_rate_factors",
        "One row for each industry group and policy year.",
        (
            GROUP,
            Column("policy_year", "year", "The policy year."),
            Column("law_multiplier", units.FACTOR, "Column (2)."),
            Column("adjustment_factor", units.FACTOR, "Column (3)."),
            Column("development_factor", units.FACTOR, "Column (4).", renewed=True),
            Column("trend_factor", units.FACTOR, "Column (6).", renewed=True),
            Column(
                "approved_level_factor",
                units.FACTOR,
                "Column (9).",
                renewed=True,
                cause="approved rate level",
            ),
        ),
        key=("industry_group", "policy_year"),
        cause="expected loss rate factors",
        window="policy_year",
    ),
)


class ExperienceRating(Settings):
    """The settings of the experience rating exhibit."""

    permissible_loss_ratio: Ratio = setting("For loss alone.", cause="expenses", roll="blank")
    data_source: Words = setting("Where the premium comes from, under page 1's title.", "")
    approved_level_source: Words = setting("Where column (9) comes from, in its footnote.", "")
    lines: list[worksheet.WorksheetLine] = setting(
        "Worksheet lines that follow line (a) on page 3.", [], cause="experience rating plan"
    )


def write(exhibit: Exhibit[ExperienceRating]) -> None:
    premium, factors = exhibit.tables["collectible_premium"], exhibit.tables["loss_rate_factors"]
    groups = exhibit.filing.in_order(premium.distinct("industry_group"))
    exhibit.require_rows(factors, "industry_group", groups, premium)
    if not exhibit.warn_if_stale(premium, "manual_year"):
        exhibit.warn_if_stale(factors, "policy_year")
    exhibit.stop_if_wrong()
    question_years(exhibit, premium, "manual_premium", "collected_premium")
    question_years(exhibit, factors, "development_factor")

    exhibit.opening()
    ratios = _collectible_premium(exhibit, groups)
    factor_page = exhibit.page(
        "factors", "Calculation of Expected Loss Rate Factors", landscape=True
    )
    page = exhibit.page("parameters", "Experience Rating Plan Parameters")
    permissible = exhibit.setting(page, "permissible_loss_ratio", "Permissible Loss Ratio")
    _loss_rate_factors(exhibit, factor_page, groups, ratios, permissible)
    ratio = round4(permissible / ratios[ALL, "total"])
    manual = page.figure("manual_loss_ratio", "Manual Loss Ratio", number="a", value=ratio)
    exhibit.headlines.append(manual)
    added = worksheet.write_lines(exhibit, page, exhibit.settings.lines, [], first_letter=1)
    page.show(overall_ratio=ratios[ALL, "total"], **added)


def _collectible_premium(exhibit: Exhibit[ExperienceRating], groups: Sequence[str]) -> Line:
    page = exhibit.page("collectible_premium", "Collectible Premium Ratios")
    table = exhibit.tables["collectible_premium"]
    years = table.distinct("manual_year")
    manual = page.column(
        "manual_premium", "Premium at Manual Rates", number="2", values=table, format=WHOLE
    )
    collected = page.column(
        "collected_premium",
        "Collected Premium (Excluding Constants)",
        number="3",
        values=table,
        format=WHOLE,
    )
    for premium in (manual, collected):
        for year in years:
            page.add(premium, (ALL, year), total(premium[group, year] for group in groups))
        for group in (ALL, *groups):
            page.add(premium, (group, "total"), total(premium[group, year] for year in years))
    ratios = page.column(
        "collectible_premium_ratio",
        "Collectible Premium Ratio",
        number="4",
        values={key: round4(manual[key] / collected[key]) for key in manual.cells},
    )

    def check_ratios() -> None:
        cells = [
            (row, column)
            for key, row in table.rows.items()
            if far_apart(manual[key].value, collected[key].value)
            for column in ("manual_premium", "collected_premium")
        ]
        if cells and not any(is_questioned(exhibit, *cell) for cell in cells):
            cause = "one premium is several times the other. Give both in dollars."
            exhibit.problems.warn(place_of(table, cells), cause, "premiums_disagree")

    exhibit.checks.append(check_ratios)
    page.show(groups=[ALL, *groups], years=years)
    return ratios


def _loss_rate_factors(
    exhibit: Exhibit[ExperienceRating],
    page: Page,
    groups: Sequence[str],
    ratios: Line,
    permissible: Figure,
) -> None:
    table = exhibit.tables["loss_rate_factors"]

    def given(number: str, name: str, label: str) -> Line:
        return page.column(name, label, number=number, values=table)

    law = given("2", "law_multiplier", "Average Law Multiplier")
    adjustment = given("3", "adjustment_factor", "Adjustment Factor")
    development = given("4", "development_factor", "Loss Ratio Development Factor")
    allowances = {(g, year): round4(ratios[g, "total"] / permissible) for g, year in table.rows}
    allowance = page.column("expense_allowance", "Expense Allowance", number="5", values=allowances)
    trend = given("6", "trend_factor", "Trend Factor")
    products = {
        k: round4(law[k] * adjustment[k] * development[k] * allowance[k] * trend[k])
        for k in table.rows
    }
    product = page.column("product", "Product", number="7", values=products)
    reciprocals = {key: round4(1 / product[key]) for key in table.rows}
    factor = page.column(
        "expected_loss_rate_factor", "Expected Loss Rate Factor", number="8", values=reciprocals
    )
    approved = given("9", "approved_level_factor", "Factor to Reflect Approved Rate Levels")
    effects = {key: round4(factor[key] * approved[key]) for key in table.rows}
    page.column("combined_effect", "Combined Effect", number="10", values=effects)
    years = table.distinct("policy_year")

    def check_approved_level() -> None:
        if uneven := [g for g in groups if len({approved[g, year].value for year in years}) > 1]:
            exhibit.problems.warn(
                table.column_place("approved_level_factor"),
                f"the factor differs by year for {listing(uneven)}, but its footnote calls it one "
                "ratio of filed to approved rates. Give each of a group's years the same factor.",
                "factor_differs_by_year",
            )

    exhibit.checks.append(check_approved_level)
    page.show(groups=groups, years=years)


_TITLE = "Review of Experience Rating Plan Parameters"
TYPE = ExhibitType("experience_rating", _TITLE, ExperienceRating, TABLES, write)
