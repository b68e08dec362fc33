"""Parts I, I-A and II: production and general expense, net of the expense constant."""

from reportgen.exhibits.exhibit import Exhibit, in_words
from reportgen.exhibits.expense_study.inputs import EXPENSES, ExpenseStudy
from reportgen.exhibits.page import Page
from reportgen.figures.figure import Figure, Line
from reportgen.figures.formats import CENTS, DOLLARS, WHOLE, Format, percent
from reportgen.figures.functions import average, round0, round4, total


def write(exhibit: Exhibit[ExpenseStudy]) -> None:
    wide = len(exhibit.tables["premium"].rows) > 4
    page = exhibit.page("provisions", "Exhibit I: Expense Provisions", landscape=wide)
    net, gross = _standard_premium(
        exhibit, exhibit.page("premium", "Exhibit I-A: Standard Earned Premium", landscape=wide)
    )
    offsets = _expense_constant(
        exhibit, exhibit.page("expense_constant", "Exhibit II: Expense Constant Income")
    )

    table = exhibit.tables["expenses"]
    years = list(table.rows)
    net = page.repeat("1", "net", net.label, net.cells)
    gross = page.repeat("2", "gross", gross.label, gross.cells)
    ratios = {}
    for number, (name, label) in enumerate(EXPENSES.items(), 3):
        base = net if name == "commission" else gross
        paid = page.line(str(number), name, label, table.entries(name), DOLLARS)
        ratios[name] = page.line(
            f"{number}a",
            f"{name}_ratio",
            f"{label} Reported Ratio",
            {year: round4(paid[year] / base[year]) for year in years},
        )

    mean = page.column(
        "A",
        "average_ratio",
        f"{in_words(len(years)).capitalize()} Year Average",
        {name: round4(average(ratios[name])) for name in EXPENSES},
    )
    offset = page.repeat("B", "constant_ratio", "Expense Constant Income", offsets, axis="column")
    for line in (mean, offset):
        page.add(line, "total_production", line["commission"] + line["other_acquisition"])
    provision = page.column(
        "C",
        "provision",
        "Provision (Difference)",
        {name: mean[name] - offset[name] for name in mean.cells},
    )
    exhibit.headlines += [provision["total_production"], provision["general"]]
    page.show(years=years, expenses=EXPENSES)


def _standard_premium(exhibit: Exhibit[ExpenseStudy], page: Page) -> tuple[Line, Line]:
    """Part I-A."""
    table, bureau = exhibit.tables["premium"], exhibit.filing.short_name
    years = list(table.rows)
    at_level = f"Standard Earned Premium at {bureau} Rate Level including Large Deductible"
    reported = page.line(
        "1",
        "reported_premium",
        f"Standard Earned Premium at {bureau} DSR Level including Large Deductible on a Net Basis",
        table.entries("net_premium"),
        DOLLARS,
    )
    multiplier = page.line(
        "2",
        "rate_level_multiplier",
        f"Multiplier to Bring Premium to {bureau} Rate Level",
        table.entries("rate_level_multiplier"),
    )
    net = page.line(
        "3",
        "net_premium_at_level",
        f"{at_level} on a Net Basis",
        {year: round0(reported[year] * multiplier[year]) for year in years},
        DOLLARS,
    )
    deductible = page.line(
        "4",
        "deductible_adjustment",
        f"Large Deductible Adjustment at {bureau} DSR Level",
        table.entries("deductible_adjustment"),
        DOLLARS,
    )
    deductible_multiplier = page.line(
        "5",
        "deductible_multiplier",
        f"Multiplier to Bring Large Deductible Adjustment to {bureau} Rate Level",
        table.entries("deductible_multiplier"),
    )
    adjustment = page.line(
        "6",
        "deductible_at_level",
        f"Large Deductible Adjustment at {bureau} Rate Level",
        {year: round0(deductible[year] * deductible_multiplier[year]) for year in years},
        DOLLARS,
    )
    gross = page.line(
        "7",
        "gross_premium_at_level",
        f"{at_level} on a Gross Basis",
        {year: net[year] + adjustment[year] for year in years},
        DOLLARS,
    )
    removal = page.line(
        "8",
        "expense_constant_removal",
        "Expense Constant Removal Factor",
        table.entries("expense_constant_removal"),
    )
    constants = page.line(
        "9",
        "expense_constant_dollars",
        "Expense Constant Dollars",
        {year: round0(gross[year] * (1 - removal[year])) for year in years},
        DOLLARS,
    )
    net_base = page.line(
        "10",
        "net_premium_base",
        f"{at_level} on a Net Basis excluding Expense Constant Dollars",
        {year: net[year] - constants[year] for year in years},
        DOLLARS,
    )
    gross_base = page.line(
        "11",
        "gross_premium_base",
        f"{at_level} on a Gross Basis excluding Expense Constant Dollars",
        {year: gross[year] - constants[year] for year in years},
        DOLLARS,
    )
    page.show(years=years)
    return net_base, gross_base


def _expense_constant(exhibit: Exhibit[ExpenseStudy], page: Page) -> dict[str, Figure]:
    """Part II."""
    given = exhibit.settings
    policies = page.figure("1", "policies", "Number of Policies", given.policies, WHOLE)
    constant = page.figure(
        "", "expense_constant", "Expense Constant", given.expense_constant, DOLLARS
    )
    income = page.figure(
        "2", "constant_income", "Expense Constant Income", round0(policies * constant), DOLLARS
    )
    interstate = page.figure(
        "3", "interstate_factor", "Interstate Adjustment Factor", given.interstate_factor, Format(2)
    )
    adjusted = page.figure(
        "4",
        "adjusted_constant_income",
        "Adjusted Expense Constant Income",
        round0(income * interstate),
        DOLLARS,
    )

    def at_current_level(number: str, basis: str) -> Figure:
        label = (
            "Standard Earned Premium excluding Expense Constant, including Large Deductible "
            f"on a {basis.capitalize()} Basis"
        )
        name, factor_name = f"{basis}_premium", f"{basis}_current_level_factor"
        premium = page.figure(number, name, label, getattr(given, name), DOLLARS)
        factor = page.figure(
            f"{number}a",
            factor_name,
            "Factor to Bring Premium to Current Level",
            getattr(given, factor_name),
        )
        return page.figure(
            f"{number}b",
            f"{name}_at_current_level",
            f"{label} at Current Level",
            round0(premium * factor),
            DOLLARS,
        )

    net, gross = at_current_level("5", "net"), at_current_level("6", "gross")
    shares = page.column(
        "",
        "constant_share",
        "Share of the Expense Constant",
        dict(given.constant_shares),
        percent(1),
    )
    for share in shares:
        share.format = shares.format
    shares.shown_rounded = True
    exhibit.require_adding_to_one(list(shares), "constant_shares")
    each = page.column(
        "",
        "constant_per_policy",
        "Dollars per Policy",
        {name: share * constant for name, share in shares.cells.items()},
        CENTS,
    )
    uses = {"general": "7a", "commission": "7b(i)", "other_acquisition": "7b(ii)"}
    dollars = {
        name: page.line(
            number,
            "constant_dollars",
            "Expense Constant Income",
            {name: round0(shares[name] * adjusted)},
            DOLLARS,
        )[name]
        for name, number in uses.items()
    }
    page.add(shares, "total", total(shares))
    page.add(each, "total", total(each))
    page.figure(
        "7", "total_constant_dollars", "Distributed Income", total(dollars.values()), DOLLARS
    )
    ratios = {
        name: page.figure(
            str(number),
            "constant_ratio",
            f"Expense Constant Ratio for {EXPENSES[name]}",
            round4(dollars[name] / (net if name == "commission" else gross)),
            of=(name,),
        )
        for number, name in enumerate(uses, 8)
    }
    page.show(dollars=dollars, ratios=ratios, expenses=EXPENSES)
    return ratios
