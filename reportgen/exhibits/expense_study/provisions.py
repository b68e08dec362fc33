"""Parts I, I-A and II: production and general expense, net of the expense constant."""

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
    net = page.repeat("net", number="1", label=net.label, values=net.cells)
    gross = page.repeat("gross", number="2", label=gross.label, values=gross.cells)
    ratios = {}
    for number, (name, label) in enumerate(EXPENSES.items(), 3):
        base = net if name == "commission" else gross
        paid = page.line(
            name, number=str(number), label=label, values=table.entries(name), format=DOLLARS
        )
        ratios[name] = page.line(
            f"{name}_ratio",
            number=f"{number}a",
            label=f"{label} Reported Ratio",
            values={year: round4(paid[year] / base[year]) for year in years},
        )

    mean = page.column(
        "average_ratio",
        number="A",
        label=f"{in_words(len(years)).capitalize()} Year Average",
        values={name: round4(average(ratios[name])) for name in EXPENSES},
    )
    offset = page.repeat(
        "constant_ratio", number="B", label="Expense Constant Income", values=offsets, axis="column"
    )
    for line in (mean, offset):
        page.add(line, "total_production", line["commission"] + line["other_acquisition"])
    provision = page.column(
        "provision",
        number="C",
        label="Provision (Difference)",
        values={name: mean[name] - offset[name] for name in mean.cells},
    )
    exhibit.headlines += [provision["total_production"], provision["general"]]
    page.show(years=years, expenses=EXPENSES)


def _standard_premium(exhibit: Exhibit[ExpenseStudy], page: Page) -> tuple[Line, Line]:
    """Part I-A."""
    table, bureau = exhibit.tables["premium"], exhibit.filing.short_name
    years = list(table.rows)
    at_level = f"Standard Earned Premium at {bureau} Rate Level including Large Deductible"
    reported = page.line(
        "reported_premium",
        number="1",
        label=f"Standard Earned Premium at {bureau} DSR Level "
        "including Large Deductible on a Net Basis",
        values=table.entries("net_premium"),
        format=DOLLARS,
    )
    multiplier = page.line(
        "rate_level_multiplier",
        number="2",
        label=f"Multiplier to Bring Premium to {bureau} Rate Level",
        values=table.entries("rate_level_multiplier"),
    )
    net = page.line(
        "net_premium_at_level",
        number="3",
        label=f"{at_level} on a Net Basis",
        values={year: round0(reported[year] * multiplier[year]) for year in years},
        format=DOLLARS,
    )
    deductible = page.line(
        "deductible_adjustment",
        number="4",
        label=f"Large Deductible Adjustment at {bureau} DSR Level",
        values=table.entries("deductible_adjustment"),
        format=DOLLARS,
    )
    deductible_multiplier = page.line(
        "deductible_multiplier",
        number="5",
        label=f"Multiplier to Bring Large Deductible Adjustment to {bureau} Rate Level",
        values=table.entries("deductible_multiplier"),
    )
    adjustment = page.line(
        "deductible_at_level",
        number="6",
        label=f"Large Deductible Adjustment at {bureau} Rate Level",
        values={year: round0(deductible[year] * deductible_multiplier[year]) for year in years},
        format=DOLLARS,
    )
    gross = page.line(
        "gross_premium_at_level",
        number="7",
        label=f"{at_level} on a Gross Basis",
        values={year: net[year] + adjustment[year] for year in years},
        format=DOLLARS,
    )
    removal = page.line(
        "expense_constant_removal",
        number="8",
        label="Expense Constant Removal Factor",
        values=table.entries("expense_constant_removal"),
    )
    constants = page.line(
        "expense_constant_dollars",
        number="9",
        label="Expense Constant Dollars",
        values={year: round0(gross[year] * (1 - removal[year])) for year in years},
        format=DOLLARS,
    )
    net_base = page.line(
        "net_premium_base",
        number="10",
        label=f"{at_level} on a Net Basis excluding Expense Constant Dollars",
        values={year: net[year] - constants[year] for year in years},
        format=DOLLARS,
    )
    gross_base = page.line(
        "gross_premium_base",
        number="11",
        label=f"{at_level} on a Gross Basis excluding Expense Constant Dollars",
        values={year: gross[year] - constants[year] for year in years},
        format=DOLLARS,
    )
    page.show(years=years)
    return net_base, gross_base


def _expense_constant(exhibit: Exhibit[ExpenseStudy], page: Page) -> dict[str, Figure]:
    """Part II."""
    given = exhibit.settings
    policies = page.figure(
        "policies", number="1", label="Number of Policies", value=given.policies, format=WHOLE
    )
    constant = page.figure(
        "expense_constant", label="Expense Constant", value=given.expense_constant, format=DOLLARS
    )
    income = page.figure(
        "constant_income",
        number="2",
        label="Expense Constant Income",
        value=round0(policies * constant),
        format=DOLLARS,
    )
    interstate = page.figure(
        "interstate_factor",
        number="3",
        label="Interstate Adjustment Factor",
        value=given.interstate_factor,
        format=Format(2),
    )
    adjusted = page.figure(
        "adjusted_constant_income",
        number="4",
        label="Adjusted Expense Constant Income",
        value=round0(income * interstate),
        format=DOLLARS,
    )

    def at_current_level(number: str, basis: str) -> Figure:
        label = (
            "Standard Earned Premium excluding Expense Constant, including Large Deductible "
            f"on a {basis.capitalize()} Basis"
        )
        name, factor_name = f"{basis}_premium", f"{basis}_current_level_factor"
        premium = page.figure(
            name, number=number, label=label, value=getattr(given, name), format=DOLLARS
        )
        factor = page.figure(
            factor_name,
            number=f"{number}a",
            label="Factor to Bring Premium to Current Level",
            value=getattr(given, factor_name),
        )
        return page.figure(
            f"{name}_at_current_level",
            number=f"{number}b",
            label=f"{label} at Current Level",
            value=round0(premium * factor),
            format=DOLLARS,
        )

    net, gross = at_current_level("5", "net"), at_current_level("6", "gross")
    shares = page.column(
        "constant_share",
        label="Share of the Expense Constant",
        values=dict(given.constant_shares),
        format=percent(1),
    )
    for share in shares:
        share.format = shares.format
    shares.shown_rounded = True
    exhibit.require_adding_to_one(list(shares), "constant_shares")
    each = page.column(
        "constant_per_policy",
        label="Dollars per Policy",
        values={name: share * constant for name, share in shares.cells.items()},
        format=CENTS,
    )
    uses = {"general": "7a", "commission": "7b(i)", "other_acquisition": "7b(ii)"}
    dollars = {
        name: page.line(
            "constant_dollars",
            number=number,
            label="Expense Constant Income",
            values={name: round0(shares[name] * adjusted)},
            format=DOLLARS,
        )[name]
        for name, number in uses.items()
    }
    page.add(shares, "total", total(shares))
    page.add(each, "total", total(each))
    page.figure(
        "total_constant_dollars",
        number="7",
        label="Distributed Income",
        value=total(dollars.values()),
        format=DOLLARS,
    )
    ratios = {
        name: page.figure(
            "constant_ratio",
            number=str(number),
            label=f"Expense Constant Ratio for {EXPENSES[name]}",
            value=round4(dollars[name] / (net if name == "commission" else gross)),
            of=(name,),
        )
        for number, name in enumerate(uses, 8)
    }
    page.show(dollars=dollars, ratios=ratios, expenses=EXPENSES)
    return ratios
