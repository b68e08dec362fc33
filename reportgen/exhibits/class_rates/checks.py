"""Whether the class tables agree with each other."""

from decimal import Decimal
from statistics import median_low

from reportgen.exhibits import manual_rates
from reportgen.exhibits.class_rates.inputs import CATEGORIES, ClassRates
from reportgen.exhibits.exhibit import Exhibit
from reportgen.figures.figure import Line
from reportgen.problems import listing
from reportgen.reading.table import Row, Table

_JUMP, _LARGE_PAYROLL = 30, 1_000_000
_MANY_CLAIMS = 10  # in one accident; more may mean that its id is a placeholder


def check_tables(exhibit: Exhibit[ClassRates]) -> None:
    given, tables, problems = exhibit.settings, exhibit.tables, exhibit.problems
    classes, payroll = tables["classes"], tables["payroll"]
    manual_rates.check_classes(exhibit)
    exhibit.warn_if_stale(payroll, "policy_year")
    if absent := sorted(set(classes.rows) - set(payroll.distinct("class_code"))):
        problems.warn(
            payroll.place, f"there is no row for {listing(absent)}. Payroll is taken as 0."
        )
    for code, row in classes.rows.items():
        if not any(row[category] for category in CATEGORIES):
            cause = f"{code} has no present pure premiums. Give those of a like class."
            problems.error(row.place(CATEGORIES[0]), cause)

    _check_payroll(exhibit, payroll)
    if (highest := max(tables["credibility"].rows)) < 1:
        cause = f"the highest credibility is {highest}. Are rows missing?"
        problems.warn(tables["credibility"].place, cause)
    held = payroll.distinct("policy_year")
    years = held[-given.experience_years :]
    if len(held) < given.experience_years:
        cause = f"{given.experience_years} years are needed, and {payroll.place} has {len(held)}."
        problems.error(exhibit.place("experience_years"), cause)
    elif held != years:
        cause = f"the experience period begins in {years[0]}, so earlier rows are not used."
        problems.warn(payroll.place, cause)
    if given.balance_years > given.experience_years:
        problems.error(exhibit.place("balance_years"), "this cannot exceed experience_years.")
    if "loss_factors" in tables:
        exhibit.require_rows(tables["loss_factors"], "policy_year", years, payroll)

    if ("claims" in tables) == ("losses" in tables):
        problems.error("claims.csv", "give either this table or losses.csv, and not both.")
        return
    losses = tables.get("claims") or tables["losses"]
    if quiet := sorted(set(years) - set(losses.distinct("policy_year"))):
        problems.warn(losses.place, f"no class has a loss in {listing(quiet)}. Are rows missing?")
    for name in ("claim_limit", "accident_limit"):
        if "claims" in tables and getattr(given, name) is None:
            problems.error(exhibit.place(name), f"this setting is needed with {losses.place}.")
    _check_claims(exhibit, losses)


def _check_payroll(exhibit: Exhibit[ClassRates], payroll: Table) -> None:
    """A small class may swing by any amount, but a large year is not thirty times the rest."""
    by_class: dict[str, list[Row]] = {}
    for (code, _), row in payroll.rows.items():
        if isinstance(row["payroll"], Decimal) and row["payroll"]:
            by_class.setdefault(code, []).append(row)
    for rows in (rows for rows in by_class.values() if len(rows) > 2):
        typical = median_low(row["payroll"] for row in rows)
        for row in rows:
            low, high = sorted(map(float, (typical, row["payroll"])))
            if high > max(_JUMP * low, _LARGE_PAYROLL):
                cause = f"{row['payroll']:,f} stands among years near {typical:,f}. Check its unit."
                exhibit.problems.warn(row.place("payroll"), cause)


def _check_claims(exhibit: Exhibit[ClassRates], losses: Table) -> None:
    frame = losses.frame
    medical_only = frame["indemnity"][frame["injury_type"] == "medical_only"]
    for row in medical_only.index[medical_only.astype(bool)][:5]:
        cause = "a medical-only claim has indemnity. Check its injury type."
        exhibit.problems.warn(losses.cell_place(row, "indemnity"), cause)
    if losses.has("accident_id"):
        pairs = frame[["accident_id", "policy_year"]].dropna()
        pairs = pairs[pairs["accident_id"].duplicated(keep=False)]
        counts = pairs["accident_id"].value_counts()
        for accident, count in counts[counts > _MANY_CLAIMS].sort_index()[:5].items():
            cause = f"{count:,} claims share {accident}, and are limited as one accident."
            exhibit.problems.warn(f"{losses.place}, column accident_id", cause)
        pairs = pairs.drop_duplicates()
        for row, accident in pairs["accident_id"][pairs["accident_id"].duplicated()][:5].items():
            cause = f"{accident} has claims in two policy years. They are limited as one accident."
            exhibit.problems.warn(losses.cell_place(row, "accident_id"), cause)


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
