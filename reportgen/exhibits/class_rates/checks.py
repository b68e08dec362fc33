"""Whether the class tables agree with each other."""

from reportgen.exhibits.class_rates.inputs import CATEGORIES, ClassRates
from reportgen.exhibits.class_rates.loss_checks import check_claims
from reportgen.exhibits.exhibit import Exhibit
from reportgen.exhibits.manual_rates.rules import check_classes
from reportgen.figures.figure import Line
from reportgen.origins import Origin
from reportgen.problems import listing


def check_tables(exhibit: Exhibit[ClassRates]) -> None:
    given, tables, problems = exhibit.settings, exhibit.tables, exhibit.problems
    classes, payroll = tables["classes"], tables["payroll"]
    check_classes(exhibit)
    exhibit.warn_if_stale(payroll, "policy_year")
    if absent := sorted(set(classes.rows) - set(payroll.distinct("class_code"))):
        cause = f"there is no row for {listing(absent)}. Payroll is taken as 0."
        problems.warn(payroll.place, cause, "class_without_payroll")
    if bare := [code for code, row in classes.rows.items() if not any(row[c] for c in CATEGORIES)]:
        problems.error(
            classes.rows[bare[0]].place(CATEGORIES[0]),
            f"{listing(bare)} {'has' if len(bare) == 1 else 'have'} no present pure premiums. "
            "Give those of a like class.",
        )

    if (highest := max(tables["credibility"].rows)) < 1:
        cause = f"the highest credibility is {highest}. Are rows missing?"
        problems.warn(tables["credibility"].place, cause, "credibility_short_of_full")
    held = payroll.distinct("policy_year")
    years = held[-given.experience_years :]
    if len(held) < given.experience_years:
        cause = f"{given.experience_years} years are needed, and {payroll.place} has {len(held)}."
        problems.error(exhibit.place("experience_years"), cause)
    if given.balance_years > given.experience_years:
        problems.error(exhibit.place("balance_years"), "this cannot exceed experience_years.")
    if "loss_factors" in tables:
        exhibit.require_rows(tables["loss_factors"], "policy_year", years, payroll)

    if ("claims" in tables) == ("losses" in tables):
        problems.error(Origin("claims.csv"), "give either this table or losses.csv, and not both.")
        return
    losses = tables.get("claims") or tables["losses"]
    for name in ("claim_limit", "accident_limit"):
        if "claims" in tables and getattr(given, name) is None:
            problems.error(exhibit.place(name), f"this setting is needed with {losses.place}.")
    check_claims(problems, losses, years)


def check_credibility(exhibit: Exhibit[ClassRates], payrolls: Line) -> None:
    steps = list(exhibit.tables["credibility"].rows)
    for category in CATEGORIES:
        column = [figure for figure in payrolls if figure.key[-1] == category]
        for step, before, figure in zip(steps[1:], column, column[1:], strict=False):
            if figure.value <= before.value:
                cause = (
                    f"credibility {step} must take more payroll than the {before.text} before it."
                )
                exhibit.problems.error(figure.source, cause)
