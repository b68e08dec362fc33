"""Part V: uncollectible premium."""

from reportgen.exhibits.exhibit import Exhibit, in_words
from reportgen.exhibits.expense_study.inputs import ExpenseStudy
from reportgen.figures.formats import WHOLE, percent
from reportgen.figures.functions import average, first_of_month, round4
from reportgen.problems import listing


def check(exhibit: Exhibit[ExpenseStudy]) -> None:
    given, table = exhibit.settings, exhibit.tables["uncollectible"]
    if (longest := max(given.uncollectible_averages, default=0)) > len(table.rows):
        cause = f"{table.place} has {len(table.rows)} years, too few for an average of {longest}."
        exhibit.problems.error(exhibit.place("uncollectible_averages"), cause)


def write(exhibit: Exhibit[ExpenseStudy]) -> None:
    given, table = exhibit.settings, exhibit.tables["uncollectible"]
    years = list(table.rows)
    page = exhibit.page("uncollectible", "Uncollectible Premium", lead="Exhibit V")
    as_of = exhibit.date(
        page, "uncollectible_as_of", "Date of the Uncollectible Premium Data", (-3, 0)
    )
    written = page.column(
        "written_premium", "Gross Written Premium", number="1", values=table, format=WHOLE
    )
    lost = page.column(
        "uncollectible_premium", "Uncollectible Premium", number="2", values=table, format=WHOLE
    )
    ratios = {year: round4(lost[year] / written[year]) for year in years}
    ratio = page.column(
        "uncollectible_ratio", "Uncollectible Ratio", number="3", values=ratios, format=percent(2)
    )
    periods = {"all_years": ("All", years)} | {
        f"{count}_years": (in_words(count).capitalize(), years[-count:])
        for count in sorted(given.uncollectible_averages, reverse=True)
    }
    means = {key: round4(average(ratio[y] for y in span)) for key, (_, span) in periods.items()}
    mean = page.line(
        "average_uncollectible", "Average Uncollectible Ratio", values=means, format=percent(2)
    )
    exhibit.setting(
        page, "uncollectible_selected", "Selected Uncollectible Ratio", format=percent(2)
    )

    def check_amounts() -> None:
        for year in years:
            if lost[year].value > written[year].value:
                cause = f"this is more than the {written[year].text} that was written."
                exhibit.problems.error(lost[year].source, cause)

    def check_years() -> None:
        month = exhibit.filing.first_month
        if later := [y for y in years if first_of_month(y, month).evaluate() > as_of.value]:
            exhibit.problems.untrue(
                as_of.source,
                f"data as of {as_of.text} cannot include {listing(later)}, which {table.place} "
                "has. Correct the date, or the policy years.",
            )

    exhibit.checks += [check_amounts, check_years]
    averages = {f"{name} Year Average": mean[key] for key, (name, _) in periods.items()}
    page.show(years=years, averages=averages)
