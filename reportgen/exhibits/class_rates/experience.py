"""The top of each class sheet: payroll, claims and losses. And what all classes share."""

from dataclasses import dataclass

from reportgen.exhibits.class_rates.checks import check_credibility
from reportgen.exhibits.class_rates.claims import Claims
from reportgen.exhibits.class_rates.inputs import CATEGORIES, INJURIES, INJURY_TYPES, ClassRates
from reportgen.exhibits.class_rates.loss_checks import check_limits
from reportgen.exhibits.exhibit import Exhibit, in_words
from reportgen.exhibits.page import Page
from reportgen.figures.arithmetic import in_full
from reportgen.figures.expression import Expr, lift, series
from reportgen.figures.figure import Figure, Line
from reportgen.figures.formats import DOLLARS, WHOLE, Format
from reportgen.figures.functions import look_up, round0, total, unless_zero
from reportgen.problems import InputError
from reportgen.reading.headers.columns import PER_CAPITA


@dataclass(frozen=True)
class Basis:
    """The years, claims and tables that every industry group is rated on."""

    years: list[int]
    balance_years: list[int]
    claims: Claims
    loss_factors: Line | None
    credibility_steps: dict[str, tuple[Expr, Expr]]

    def credibility(self, payroll: Expr, category: str) -> Expr:
        return unless_zero(payroll, look_up(payroll, *self.credibility_steps[category]))


@dataclass(frozen=True)
class Experience:
    """The payroll, claims and losses of one industry group's classes."""

    # By class: payroll of the experience period, and of the years that rates balance on.
    payroll: dict[str, Figure]
    recent_payroll: Line
    # By class and category.
    losses: dict[tuple[str, str], Expr]
    # By class and year, as on the sheets.
    yearly_payroll: Line
    counts: Line
    per_capita: list[str]

    def losses_at(self, pure_premium: Expr, code: str) -> Expr:
        losses = pure_premium * self.payroll[code]
        return losses if code in self.per_capita else losses / 100

    def pure_premium_of(self, losses: Expr, code: str) -> Expr:
        ratio = losses / self.payroll[code]
        return ratio if code in self.per_capita else ratio * 100


def write_basis(exhibit: Exhibit[ClassRates], formulae: Page, page: Page) -> Basis:
    given, tables = exhibit.settings, exhibit.tables
    years = tables["payroll"].distinct("policy_year")[-given.experience_years :]
    limits = {
        name: formulae.figure(name, label, value=entry, format=DOLLARS)
        for name, label, entry in (
            ("claim_limit", "Limit on One Claim", given.claim_limit),
            ("accident_limit", "Limit on One Accident", given.accident_limit),
        )
        if entry
    }
    exhibit.checks.append(lambda: check_limits(exhibit, limits, years))
    if "claims" in tables:
        claims = Claims(tables["claims"], years, tuple(limits.values()))
    else:
        claims = Claims(tables["losses"], years, ())

    exhibit.note_valuation("claims" if "claims" in tables else "losses")
    factors = None
    if "loss_factors" in tables:
        rows = tables["loss_factors"].rows
        factors = page.line(
            "loss_factor",
            "Development, Trend and Benefit Factor",
            values={(year, c): rows[year].entry(c) for year in years for c in CATEGORIES},
        )

    steps = {in_full(step): row for step, row in tables["credibility"].rows.items()}
    levels = page.column(
        "credibility_step",
        "Step of Credibility",
        values={step: row.entry("credibility") for step, row in steps.items()},
        format=Format(2).exact(),
    )
    payrolls = page.column(
        "credibility_payroll",
        "Payroll Needed for Credibility",
        values={(step, c): row.entry(c) for step, row in steps.items() for c in CATEGORIES},
        format=WHOLE,
    )
    exhibit.checks.append(lambda: check_credibility(exhibit, payrolls))
    lookups = {}
    for category in CATEGORIES:
        # Payroll below the table's first row earns no credibility.
        start = [lift(0)] if next(iter(steps.values()))[category] else []
        thresholds = series([*start, *(payrolls[step, category] for step in steps)])
        lookups[category] = thresholds, series([*start, *levels])
    page.show(steps=list(steps), years=years, categories=CATEGORIES)
    return Basis(years, years[-given.balance_years :], claims, factors, lookups)


def write_experience(
    exhibit: Exhibit[ClassRates], sheet: Page, basis: Basis, codes: list[str]
) -> Experience:
    rows, years = exhibit.tables["payroll"].rows, basis.years
    payroll = sheet.column("payroll", "Payroll", format=WHOLE, of=())
    for code in codes:
        for year in years:
            row = rows.get((code, year))
            sheet.add(payroll, (code, year), row.entry("payroll") if row else lift(0))
        sheet.add(payroll, (code, "total"), total(payroll[code, year] for year in years))
    classes = exhibit.tables["classes"].rows
    per_capita = [code for code in codes if classes[code]["basis"] == PER_CAPITA]
    if per_capita == codes:
        cause = "its credibility needs a class on payroll in the same group. Add one, or move this."
        raise InputError.at(classes[codes[0]].place("basis"), cause)
    sums = {code: total(payroll[code, year] for year in basis.balance_years) for code in codes}
    recent = sheet.column(
        "exposure",
        f"{in_words(len(basis.balance_years)).capitalize()} Year Exposure (00’s)",
        values={code: own if code in per_capita else own / 100 for code, own in sums.items()},
        format=WHOLE,
        of=(),
    )

    counts = sheet.line("claim_count", "Number of Claims", format=WHOLE, of=())
    limited = sheet.line("limited_losses", "Limited Losses", format=WHOLE, of=())
    add = sheet.add
    periods: list[int | str] = [*years, "disease"]
    for line, summed in ((counts, basis.claims.count), (limited, basis.claims.losses)):
        for code in codes:
            for when in periods:
                cells = [add(line, (code, when, i), summed((code, when, i))) for i in INJURIES]
                add(line, (code, when, "total"), total(cells))
            for injury in (*INJURIES, "total"):
                add(line, (code, "total", injury), total(line[code, y, injury] for y in years))

    def adjusted(code: str, year: int, category: str) -> Expr:
        losses = total(limited[code, year, injury] for injury in INJURY_TYPES[category])
        return round0(losses * basis.loss_factors[year, category] if basis.loss_factors else losses)

    return Experience(
        {code: payroll[code, "total"] for code in codes},
        recent,
        {
            (code, category): total(adjusted(code, year, category) for year in years)
            for code in codes
            for category in CATEGORIES
        },
        payroll,
        counts,
        per_capita,
    )
