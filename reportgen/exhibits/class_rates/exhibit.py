"""Puts the exhibit's pages together, in the order in which they print."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from reportgen.exhibits import indication
from reportgen.exhibits.class_rates import (
    checks,
    experience,
    final_table,
    level_checks,
    pure_premium_checks,
    pure_premiums,
)
from reportgen.exhibits.class_rates.inputs import CATEGORIES, INJURIES, TABLES, ClassRates
from reportgen.exhibits.class_rates.multiplier import Multiplier
from reportgen.exhibits.class_rates.payroll_checks import check_payroll
from reportgen.exhibits.exhibit import Exhibit, ExhibitType, in_batches
from reportgen.exhibits.manual_rates.checks import check_rates
from reportgen.exhibits.manual_rates.derivation import Derivation
from reportgen.exhibits.manual_rates.rules import Rules, write_rules
from reportgen.exhibits.page import Page, Source
from reportgen.figures.figure import Figure
from reportgen.keys import Key
from reportgen.problems import suggest_or_list
from reportgen.reading.tables.names import require_known
from reportgen.reading.values.entry import Entry

_CHART_ROWS = 60
PARTS = {
    "formulae": "Rate and Loss Cost Formulae",
    "class_tests": "Tests of Pure Premiums and the Composite Multiplier",
    "class_book": "Class Book",
}


@dataclass(frozen=True)
class _Shared:
    """The figures and rules that every industry group is rated with."""

    basis: experience.Basis
    rules: Rules
    overall_change: Figure
    on_level: Mapping[str, Figure]
    permissible: Figure
    benefits: Figure


@dataclass(frozen=True)
class _GroupPages:
    """One industry group's pages."""

    tests: Page
    sheets: Page
    rates: Page
    chart: Page


@dataclass(frozen=True)
class _Group:
    """What the checks and the final table need of a rated industry group."""

    steps: pure_premiums.Steps
    off_balance: Figure
    derivation: Derivation


def write(exhibit: Exhibit[ClassRates]) -> None:
    given, classes = exhibit.settings, exhibit.tables["classes"]
    # With no industry groups, all classes make one group that has no name.
    members: dict[str, list[str]] = {}
    for code, row in classes.rows.items():
        members.setdefault(row["industry_group"] or "", []).append(code)
    groups = exhibit.filing.in_order(members)
    checks.check_tables(exhibit)
    off_balances = _by_group(exhibit, "off_balance", given.off_balance, groups)
    targets = _targets(exhibit, groups)
    exhibit.stop_if_wrong()

    def pages(name: str, title: str, **options: Any) -> list[Page]:
        return [exhibit.page(name, title, of=(g,) if g else (), **options) for g in groups]

    marks_disease = (exhibit.tables.get("claims") or exhibit.tables["losses"]).has("disease")
    formulae = exhibit.page("formulae", PARTS["formulae"], part="formulae")
    exhibit.opening("tests_opening", part="class_tests", groups=groups)
    tests = pages("tests", "Tests and Composite Multiplier", part="class_tests")
    basis_page = exhibit.page("credibility", "Credibility and Loss Factors", part="class_tests")
    exhibit.opening(
        "book_opening", part="class_book", count=len(classes.rows), marks_disease=marks_disease
    )
    index = exhibit.page("index", "Index of Classes", part="class_book")
    sheets = pages("class_sheet", "Class Sheets", part="class_book", landscape=True)
    exhibit.opening(groups=groups)
    title = "Proposed Manual Rates and Loss Costs"
    rates = pages("rates", title, template="manual_rates/derivation.html", landscape=True)
    charts = pages("swing", "Change in Rate by Class")
    title = "Assigned Risk Rates from Selected States"
    states = exhibit.page(
        "states", title, template="manual_rates/other_states.html", landscape=True
    )

    shared = _write_shared(exhibit, formulae, basis_page, states)
    written = {}
    for group, *own in zip(groups, tests, sheets, rates, charts, strict=True):
        target = targets.get(group, shared.overall_change)
        written[group] = _write_group(
            exhibit, shared, _GroupPages(*own), group, members[group], off_balances[group], target
        )
    derivations = {name: group.derivation for name, group in written.items()}
    final_table.write(exhibit, derivations, shared.overall_change)
    _add_checks(exhibit, shared, written)
    formulae.show(
        in_contents=False,
        basis=shared.basis,
        class_count=len(classes.rows),
        summed="losses" in exhibit.tables,
        marks_disease=marks_disease,
        groups=groups,
        tests=[t.names | r.names for t, r in zip(tests, rates, strict=True)],
    )
    sheet_of = {sheet.context["code"]: sheet for page in sheets for sheet in page.sheets}
    index.show(sheets=[sheet_of[code] for code in classes.rows])


def _write_shared(exhibit: Exhibit[ClassRates], page: Page, basis: Page, states: Page) -> _Shared:
    given = exhibit.settings
    overall = exhibit.setting(page, "overall_change", "Overall Change")
    on_level = dict.fromkeys(CATEGORIES, overall)
    if given.on_level_factors:
        factors = page.line(
            "on_level_factor", "Factor to Rate Level", values=dict(given.on_level_factors)
        )
        on_level = {category: factors[category] for category in CATEGORIES}
    if given.benefit_change_date:
        exhibit.date(page, "benefit_change_date", "Date of the Benefit Change", (-1, 2))
    return _Shared(
        experience.write_basis(exhibit, page, basis),
        write_rules(exhibit, page, states),
        overall,
        on_level,
        exhibit.setting(page, "permissible_loss_and_lae_ratio", "Permissible Loss and LAE Ratio"),
        exhibit.setting(page, "benefit_change", "Effect of the Benefit Change"),
    )


def _write_group(
    exhibit: Exhibit[ClassRates],
    shared: _Shared,
    pages: _GroupPages,
    group: str,
    codes: list[str],
    given_off_balance: Source,
    given_target: Source,
) -> _Group:
    tests = pages.tests
    data = experience.write_experience(exhibit, pages.sheets, shared.basis, codes)
    proposed = pure_premiums.write(
        exhibit, pages.sheets, tests, shared.basis, data, shared.overall_change, shared.on_level
    )

    # Step 13.
    multiplier = Multiplier(
        tests, proposed.correction, given_off_balance, shared.permissible, shared.benefits
    )

    # Steps 14 to 19.
    target = tests.figure("target_change", "Target Change in Manual Rate Level", value=given_target)
    exposure = pages.rates.repeat(
        "exposure", data.recent_payroll.label, number="1", values=data.recent_payroll.cells
    )
    totals = {code: proposed.pure_premium[code, "total"] for code in codes}
    pure_premium = pages.rates.repeat(
        "pure_premium", "Proposed Pure Premium", number="2", values=totals
    )
    derivation = Derivation(
        exhibit, pages.rates, shared.rules, target, exposure, pure_premium, multiplier.formula
    )
    derivation.write(group)
    rates = pages.rates.names

    inside = exhibit.settings.balancing == "in multiplier"
    factors = multiplier.lines(derivation.factor if inside else None, derivation.multiplier)
    tests.show(subtitle=group, factors=factors, rates=rates, categories=CATEGORIES)

    classes = exhibit.tables["classes"].rows
    for code in codes:
        name = classes[code]["description"] or ""
        pages.sheets.show(
            code,
            title=f"Class {code}: {name}" if name else f"Class {code}",
            subtitle=group,
            in_contents=False,
            code=code,
            per_capita=code in data.per_capita,
            description=name,
            years=shared.basis.years,
            injuries=INJURIES,
            categories=CATEGORIES,
            rates=rates,
        )
        underlying = multiplier.underlying(derivation.rates[code])
        for category, share in pure_premiums.split(underlying, proposed.formula, code).items():
            exhibit.carry("classes", category, {code: share})
    for at, batch in enumerate(in_batches(derivation.rated, _CHART_ROWS)):
        marks = {code: "‡" for code in batch if code in shared.rules.overrides}
        pages.chart.show(
            at, subtitle=group, in_contents=not at, codes=batch, rates=rates, marks=marks
        )
    return _Group(proposed, multiplier.off_balance, derivation)


def _add_checks(
    exhibit: Exhibit[ClassRates], shared: _Shared, groups: Mapping[str, _Group]
) -> None:
    """Check all groups at once, so that each cause takes one line."""
    steps = {name: group.steps for name, group in groups.items()}
    derivations = {name: group.derivation for name, group in groups.items()}
    off_balances = {name: group.off_balance for name, group in groups.items()}
    payrolls = [(own.experience.yearly_payroll, own.experience.counts) for own in steps.values()]
    exhibit.checks += [
        lambda: check_payroll(exhibit, shared.basis.years, payrolls),
        lambda: pure_premium_checks.check_totals(exhibit, steps),
        lambda: pure_premium_checks.check_classes(exhibit, steps),
        lambda: pure_premium_checks.blank_zeros_next_year(exhibit),
        lambda: level_checks.check_targets(exhibit, derivations, shared.overall_change),
        lambda: level_checks.check_off_balances(exhibit, off_balances),
    ]
    check_rates(exhibit, list(derivations.values()))


def _targets(exhibit: Exhibit[ClassRates], groups: list[str]) -> dict[str, Source]:
    """Each group's target, where that is not the overall change."""
    if exhibit.settings.target_change is not None:
        return dict(_by_group(exhibit, "target_change", exhibit.settings.target_change, groups))
    for other in exhibit.others.of_type(indication.TYPE):
        if groups != [""]:
            table = other.tables["industry_groups"]
            require_known(exhibit.tables["classes"], "industry_group", table, exhibit.problems)
            exhibit.stop_if_wrong()
            figures = exhibit.register.figures
            return {group: figures[f"{other.id}.manual_rate_change[{group}]"] for group in groups}
    return {}


def _by_group(
    exhibit: Exhibit[ClassRates], name: str, given: Entry | dict[str, Entry], groups: list[str]
) -> dict[str, Entry]:
    if isinstance(given, Entry):
        return {group: given.for_key(group) for group in groups}
    known = {Key.strict(group): group for group in groups}
    entries = {known.get(Key.strict(key), key): entry for key, entry in given.items()}
    for key in sorted(entries.keys() - set(groups)):
        cause = f'no class is in the industry group "{key}".{suggest_or_list(key, groups)}'
        exhibit.problems.error(exhibit.place(name), cause)
    for group in sorted(set(groups) - entries.keys()):
        cause = f"there is no value for {group or 'the classes'}."
        exhibit.problems.error(exhibit.place(name), cause)
    return entries


TYPE = ExhibitType(
    "class_rates", "Derivation of Rates and Loss Costs", ClassRates, TABLES, write, PARTS
)
