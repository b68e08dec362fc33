"""Steps 1 to 12: from present pure premiums and experience to proposed pure premiums."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import NamedTuple

from reportgen.exhibits.class_rates.experience import Basis, Experience
from reportgen.exhibits.class_rates.inputs import CATEGORIES, ClassRates
from reportgen.exhibits.exhibit import Exhibit, in_words
from reportgen.exhibits.page import Page, Source
from reportgen.figures.expression import Expr
from reportgen.figures.figure import Figure, Line
from reportgen.figures.formats import DOLLARS, WHOLE, Format
from reportgen.figures.functions import least, middle, round0, round3, round4, total, unless_zero

PURE_PREMIUM = Format(3)


class Steps(NamedTuple):
    """One industry group's lines, for the steps that follow and for the checks."""

    experience: Experience
    present: Line
    on_level: Line
    expected: Line
    losses: Line
    actual: Line
    needed: Line
    credibility: Line
    formula: Line
    pure_premium: Line
    correction: Figure


def split(whole: Expr, formula: Line, code: str) -> dict[str, Expr]:
    """A total shared as the formula pure premium is. Serious takes what rounding leaves."""
    base = formula[code, "total"]
    non_serious, medical_only = (
        unless_zero(base, round3(whole * formula[code, c] / base)) for c in CATEGORIES[1:]
    )
    # With no serious share, two ties that both round up would leave it at -0.001.
    non_serious = least([non_serious, whole - medical_only])
    return {
        "serious": whole - non_serious - medical_only,
        "non_serious": non_serious,
        "medical_only": medical_only,
    }


def _as_payroll(sheet: Page, experience: Experience, expected: Line) -> dict[str, Figure]:
    """For a class rated per person: the other classes' payroll that has its expected losses."""
    if not experience.per_capita:
        return {}
    others = [code for code in experience.payroll if code not in experience.per_capita]
    payroll = total(experience.payroll[code] for code in others)
    per_dollar = payroll / total(expected[code, "total"] for code in others)
    values = {code: round0(expected[code, "total"] * per_dollar) for code in experience.per_capita}
    label = "Payroll for Credibility"
    line = sheet.column("equivalent_payroll", label, values=values, format=DOLLARS, of=())
    return {code: line[code] for code in values}


def write(
    exhibit: Exhibit[ClassRates],
    sheet: Page,
    tests: Page,
    basis: Basis,
    experience: Experience,
    overall_change: Figure,
    on_level_factors: Mapping[str, Figure],
) -> Steps:
    """Each class's figures stand on its `sheet`; those of all classes together, on `tests`."""
    payroll, exposure = experience.payroll, experience.recent_payroll
    codes, classes = list(payroll), exhibit.tables["classes"].rows
    step_line = partial(sheet.line, of=(), axis="step")

    def step(
        number: str,
        name: str,
        label: str,
        each: Callable[[str, str], Source],
        format: Format = PURE_PREMIUM,
        totalled: bool = True,
    ) -> Line:
        line = step_line(name, label, number=number, format=format)
        for code in codes:
            cells = [sheet.add(line, (code, c), each(code, c)) for c in CATEGORIES]
            if totalled:
                sheet.add(line, (code, "total"), total(cells))
        return line

    def test(number: str, name: str, label: str, each: Callable[[str], Expr]) -> Line:
        values = {c: each(c) for c in CATEGORIES}
        line = tests.line(name, label, number=number, values=values, format=WHOLE, axis="step")
        tests.add(line, "total", total(line))
        return line

    present = step(
        "1",
        "present_pure_premium",
        "Pure Premium Underlying the Present Rate",
        lambda code, c: classes[code].entry(c),
    )
    on_level = step(
        "2",
        "on_level_pure_premium",
        "Present Pure Premium on Rate Level",
        lambda code, c: round3(present[code, c] * on_level_factors[c]),
    )
    expected = step(
        "3",
        "expected_losses",
        "Expected Losses",
        lambda code, c: round0(experience.losses_at(present[code, c], code)),
        WHOLE,
    )
    losses = step(
        "",
        "adjusted_losses",
        "Limited and Adjusted Losses",
        lambda code, c: experience.losses[code, c],
        WHOLE,
    )
    indicated = step(
        "4",
        "pre_test_pure_premium",
        "Indicated Pure Premium, Pre-Test",
        lambda code, c: unless_zero(
            payroll[code], round3(experience.pure_premium_of(losses[code, c], code))
        ),
    )

    at_present = test(
        "3",
        "total_expected_losses",
        "Expected Losses at Present Pure Premiums",
        lambda c: total(expected[code, c] for code in codes),
    )
    actual = test(
        "5",
        "actual_losses",
        "Actual Losses at Indicated Pure Premiums",
        lambda c: total(round0(experience.losses_at(indicated[code, c], code)) for code in codes),
    )
    needed = test(
        "6",
        "on_level_losses",
        "Expected Losses on Rate Level",
        lambda c: round0(at_present[c] * overall_change),
    )
    correction = tests.line(
        "test_correction",
        "Test Correction Factor",
        number="7",
        values={c: unless_zero(actual[c], round4(needed[c] / actual[c]), 1) for c in CATEGORIES},
        axis="step",
    )

    tested = step(
        "8",
        "post_test_pure_premium",
        "Indicated Pure Premium, Post-Test",
        lambda code, c: round3(indicated[code, c] * correction[c]),
    )
    volume: dict[str, Figure] = payroll | _as_payroll(sheet, experience, expected)
    credibility = step(
        "",
        "credibility",
        "Credibility",
        lambda code, c: basis.credibility(volume[code], c),
        Format(2).exact(),
        totalled=False,
    )
    formula = step(
        "9",
        "formula_pure_premium",
        "Formula Pure Premium",
        lambda code, c: round3(
            credibility[code, c] * tested[code, c] + (1 - credibility[code, c]) * on_level[code, c]
        ),
    )
    proposed = step_line(
        "proposed_pure_premium", "Proposed Pure Premium", number="10", format=PURE_PREMIUM
    )
    for code in codes:
        key = code, "total"
        whole = sheet.add(proposed, key, middle(on_level[key], tested[key], formula[key]))
        for category, share in split(whole, formula, code).items():
            sheet.add(proposed, (code, category), share)

    # Both sides of (12) are on the same years of payroll.
    years = f"{in_words(len(basis.balance_years)).capitalize()}-Year"
    at_proposed = tests.figure(
        "proposed_losses",
        f"Expected Losses at Proposed Pure Premiums, {years} Payroll",
        number="11",
        value=total(round0(proposed[code, "total"] * exposure[code]) for code in codes),
        format=WHOLE,
    )
    recent = total(round0(present[code, "total"] * exposure[code]) for code in codes)
    needed_recently = tests.figure(
        "recent_on_level_losses",
        f"Expected Losses on Rate Level, {years} Payroll",
        number="11a",
        value=round0(recent * overall_change),
        format=WHOLE,
    )
    final = tests.figure(
        "pure_premium_correction",
        "Pure Premium Correction Factor",
        number="12",
        value=round4(needed_recently / at_proposed),
    )
    return Steps(
        experience,
        present,
        on_level,
        expected,
        losses,
        actual,
        needed,
        credibility,
        formula,
        proposed,
        final,
    )
