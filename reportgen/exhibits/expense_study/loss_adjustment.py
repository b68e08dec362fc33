"""Part III: loss adjustment expense as a ratio to losses."""

from collections.abc import Callable

from reportgen.exhibits.exhibit import Exhibit, in_words
from reportgen.exhibits.expense_study.inputs import ExpenseStudy
from reportgen.figures.expression import Expr
from reportgen.figures.figure import Figure, Line
from reportgen.figures.formats import DOLLARS
from reportgen.figures.functions import average, round4

LAE = "Loss Adjustment Expense"
NET = "Incurred Losses including Deductibles on a Net Basis"
GROSS = "Incurred Losses including Deductibles on a Gross Basis"


def write(exhibit: Exhibit[ExpenseStudy]) -> None:
    table = exhibit.tables["loss_adjustment"]
    years = list(table.rows)
    page = exhibit.page(
        "loss_adjustment", f"{LAE} Ratios", lead="Exhibit III", landscape=len(years) > 4
    )

    def given(number: str, name: str, label: str) -> Line:
        return page.line(name, label, number=number, values=table, format=DOLLARS)

    def dollars(number: str, name: str, label: str, each: Callable[[int], Expr]) -> Line:
        return page.line(
            name, label, number=number, values={year: each(year) for year in years}, format=DOLLARS
        )

    def ratio(number: str, name: str, label: str, each: Callable[[int], Expr]) -> Line:
        return page.line(
            name, f"Ratio of {label}", number=number, values={y: round4(each(y)) for y in years}
        )

    def mean(number: str, name: str, label: str, ratios: Line) -> Figure:
        period = f"{in_words(len(years)).capitalize()}-Year Average"
        return page.figure(
            name, f"{period} of {label}", number=number, value=round4(average(ratios))
        )

    alae = given("1a", "alae", f"Allocated {LAE} Incurred")
    ulae = given("1b", "ulae", f"Unallocated {LAE} Incurred")
    net_lae = dollars(
        "1c", "net_lae", f"Total {LAE} Incurred on a Net Basis", lambda y: alae[y] + ulae[y]
    )
    more_alae = given("1d", "alae_deductible_adjustment", "ALAE Deductible Adjustment")
    more_ulae = given("1e", "ulae_deductible_adjustment", "ULAE Deductible Adjustment")
    gross_lae = dollars(
        "1f",
        "gross_lae",
        f"Total {LAE} Incurred on a Gross Basis",
        lambda y: net_lae[y] + more_alae[y] + more_ulae[y],
    )
    net = given("2", "net_losses", NET)
    deductibles = given("3", "loss_deductible_adjustment", "Deductible Adjustment (Losses)")
    gross = dollars("4", "gross_losses", GROSS, lambda y: net[y] + deductibles[y])

    net_ratio = ratio("5a", "net_lae_ratio", f"{LAE} to {NET}", lambda y: net_lae[y] / net[y])
    ratio("5b", "net_alae_ratio", f"Allocated {LAE} to {NET}", lambda y: alae[y] / net[y])
    gross_ratio = ratio(
        "6a", "gross_lae_ratio", f"{LAE} to {GROSS}", lambda y: gross_lae[y] / gross[y]
    )
    alae_ratio = ratio(
        "6b",
        "gross_alae_ratio",
        f"Allocated {LAE} to {GROSS}",
        lambda y: (alae[y] + more_alae[y]) / gross[y],
    )

    mean("7", "average_net_lae_ratio", f"{LAE} to {NET}", net_ratio)
    provision = mean("8a", "lae_provision", f"{LAE} to {GROSS}", gross_ratio)
    allocated = mean("8b", "alae_provision", f"Allocated {LAE} to Direct {GROSS}", alae_ratio)
    rest = provision - allocated
    page.figure("ulae_provision", f"Provision for Unallocated {LAE}", number="8c", value=rest)
    exhibit.headlines.append(provision)
    page.show(years=years)
