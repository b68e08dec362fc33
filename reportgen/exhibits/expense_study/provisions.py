"""Parts I, I-A and II: production and general expense, net of the expense constant."""

from functools import partial

from reportgen.exhibits.exhibit import Exhibit, in_words
from reportgen.exhibits.expense_study.inputs import EXPENSES, ExpenseStudy
from reportgen.exhibits.page import Page
from reportgen.figures.figure import Figure, Line
from reportgen.figures.formats import CENTS, DOLLARS, WHOLE, Format, percent
from reportgen.figures.functions import average, round0, round4, total


def write(exhibit: Exhibit[ExpenseStudy]) -> None:
    wide = len(exhibit.tables["premium"].rows) > 4
    page = exhibit.page("provisions", "Expense Provisions", lead="Exhibit I", landscape=wide)
    net, gross = _standard_premium(
        exhibit,
        exhibit.page("premium", "Standard Earned Premium", lead="Exhibit I-A", landscape=wide),
    )
    offsets = _expense_constant(
        exhibit, exhibit.page("expense_constant", "Expense Constant Income", lead="Exhibit II")
    )

    table = exhibit.tables["expenses"]
    years = list(table.rows)
    net = page.repeat("net", net.label, number="1", values=net.cells, axis="line")
    gross = page.repeat("gross", gross.label, number="2", values=gross.cells, axis="line")
    ratios = {}
    for number, (name, label) in enumerate(EXPENSES.items(), 3):
        base = net if name == "commission" else gross
        paid = page.line(name, label, number=str(number), values=table, format=DOLLARS)
        ratios[name] = page.line(
            f"{name}_ratio",
            f"{label} Reported Ratio",
            number=f"{number}a",
            values={year: round4(paid[year] / base[year]) for year in years},
        )

    mean = page.column(
        "average_ratio",
        f"{in_words(len(years)).capitalize()} Year Average",
        number="A",
        values={name: round4(average(ratios[name])) for name in EXPENSES},
    )
    offset = page.repeat("constant_ratio", "Expense Constant Income", number="B", values=offsets)
    for line in (mean, offset):
        page.add(line, "total_production", line["commission"] + line["other_acquisition"])
    differences = {name: mean[name] - offset[name] for name in mean.cells}
    provision = page.column("provision", "Provision (Difference)", number="C", values=differences)
    exhibit.headlines += [provision["total_production"], provision["general"]]
    page.show(years=years, expenses=EXPENSES)


def _standard_premium(exhibit: Exhibit[ExpenseStudy], page: Page) -> tuple[Line, Line]:
    """Part I-A."""
    table, bureau = exhibit.tables["premium"], exhibit.filing.short_name
    years = list(table.rows)
    dollars = partial(page.line, format=DOLLARS)
    at_level = f"Standard Earned Premium at {bureau} Rate Level including Large Deductible"
    reported = dollars(
        "reported_premium",
        f"Standard Earned Premium at {bureau} DSR Level including Large Deductible on a Net Basis",
        number="1",
        values=table.entries("net_premium"),
    )
    multiplier = page.line(
        "rate_level_multiplier",
        f"Multiplier to Bring Premium to {bureau} Rate Level",
        number="2",
        values=table,
    )
    net = dollars(
        "net_premium_at_level",
        f"{at_level} on a Net Basis",
        number="3",
        values={year: round0(reported[year] * multiplier[year]) for year in years},
    )
    deductible = dollars(
        "deductible_adjustment",
        f"Large Deductible Adjustment at {bureau} DSR Level",
        number="4",
        values=table,
    )
    deductible_multiplier = page.line(
        "deductible_multiplier",
        f"Multiplier to Bring Large Deductible Adjustment to {bureau} Rate Level",
        number="5",
        values=table,
    )
    adjustment = dollars(
        "deductible_at_level",
        f"Large Deductible Adjustment at {bureau} Rate Level",
        number="6",
        values={year: round0(deductible[year] * deductible_multiplier[year]) for year in years},
    )
    gross = dollars(
        "gross_premium_at_level",
        f"{at_level} on a Gross Basis",
        number="7",
        values={year: net[year] + adjustment[year] for year in years},
    )
    removal = page.line(
        "expense_constant_removal", "Expense Constant Removal Factor", number="8", values=table
    )
    constants = dollars(
        "expense_constant_dollars",
        "Expense Constant Dollars",
        number="9",
        values={year: round0(gross[year] * (1 - removal[year])) for year in years},
    )
    net_base = dollars(
        "net_premium_base",
        f"{at_level} on a Net Basis excluding Expense Constant Dollars",
        number="10",
        values={year: net[year] - constants[year] for year in years},
    )
    gross_base = dollars(
        "gross_premium_base",
        f"{at_level} on a Gross Basis excluding Expense Constant Dollars",
        number="11",
        values={year: gross[year] - constants[year] for year in years},
    )
    page.show(years=years)
    return net_base, gross_base


def _expense_constant(exhibit: Exhibit[ExpenseStudy], page: Page) -> dict[str, Figure]:
    """Part II."""
    given, amount = exhibit.settings, partial(page.figure, format=DOLLARS)
    policies = exhibit.setting(page, "policies", "Number of Policies", number="1", format=WHOLE)
    constant = exhibit.setting(page, "expense_constant", "Expense Constant", format=DOLLARS)
    income = amount(
        "constant_income", "Expense Constant Income", number="2", value=round0(policies * constant)
    )
    interstate = exhibit.setting(
        page, "interstate_factor", "Interstate Adjustment Factor", number="3", format=Format(2)
    )
    adjusted = amount(
        "adjusted_constant_income",
        "Adjusted Expense Constant Income",
        number="4",
        value=round0(income * interstate),
    )

    def at_current_level(number: str, basis: str) -> Figure:
        label = (
            "Standard Earned Premium excluding Expense Constant, including Large Deductible "
            f"on a {basis.capitalize()} Basis"
        )
        name, factor_name = f"{basis}_premium", f"{basis}_current_level_factor"
        premium = exhibit.setting(page, name, label, number=number, format=DOLLARS)
        factor = exhibit.setting(
            page, factor_name, "Factor to Bring Premium to Current Level", number=f"{number}a"
        )
        return amount(
            f"{name}_at_current_level",
            f"{label} at Current Level",
            number=f"{number}b",
            value=round0(premium * factor),
        )

    net, gross = at_current_level("5", "net"), at_current_level("6", "gross")
    shares = page.column(
        "constant_share",
        "Share of the Expense Constant",
        values=dict(given.constant_shares),
        format=percent(1),
    )
    for share in shares:
        share.format = shares.format
    shares.shown_rounded = True
    exhibit.require_adding_to_one(list(shares), "constant_shares")
    per_policy = {name: share * constant for name, share in shares.cells.items()}
    each = page.column("constant_per_policy", "Dollars per Policy", values=per_policy, format=CENTS)
    uses = {"general": "7a", "commission": "7b(i)", "other_acquisition": "7b(ii)"}
    dollars = {
        name: page.line(
            "constant_dollars",
            "Expense Constant Income",
            number=number,
            values={name: round0(shares[name] * adjusted)},
            format=DOLLARS,
        )[name]
        for name, number in uses.items()
    }
    page.add(shares, "total", total(shares))
    page.add(each, "total", total(each))
    amount(
        "total_constant_dollars", "Distributed Income", number="7", value=total(dollars.values())
    )
    ratios = {
        name: page.figure(
            "constant_ratio",
            f"Expense Constant Ratio for {EXPENSES[name]}",
            number=str(number),
            value=round4(dollars[name] / (net if name == "commission" else gross)),
            of=(name,),
        )
        for number, name in enumerate(uses, 8)
    }
    page.show(dollars=dollars, ratios=ratios, expenses=EXPENSES)
    return ratios
