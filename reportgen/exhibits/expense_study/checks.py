"""Warnings of expense data that is unlikely to be right."""

from decimal import Decimal

from reportgen.exhibits.exhibit import Exhibit
from reportgen.exhibits.expense_study.inputs import EXPENSES, ExpenseStudy
from reportgen.exhibits.outliers import far_apart, question_years
from reportgen.figures.figure import Figure
from reportgen.origins import Origin
from reportgen.problems import listing

# Uncollectible premium and the ULAE adjustment are small, and ordinarily move severalfold.
_STEADY = {
    "premium": ("net_premium", "deductible_adjustment", "expense_constant_removal"),
    "expenses": tuple(EXPENSES),
    "loss_adjustment": (
        "alae",
        "ulae",
        "alae_deductible_adjustment",
        "net_losses",
        "loss_deductible_adjustment",
    ),
    "uncollectible": ("written_premium",),
}
_LEAST_LAE, _MOST_PROVISION = Decimal("0.03"), Decimal("0.5")


def question_dates(exhibit: Exhibit[ExpenseStudy]) -> None:
    for name in ("premium", "loss_adjustment", "uncollectible"):
        table = exhibit.tables[name]
        least_age = 1 if table.spec.window == "calendar_year" else 0
        if exhibit.warn_if_stale(table, table.spec.window, least_age):
            break  # a wrong effective date would fail them all
    if not 0 <= exhibit.filing.effective_date.year - (year := exhibit.settings.manual_year) <= 5:
        cause = f"{year} is unlikely for rates effective {exhibit.effective_date.text}."
        exhibit.problems.warn(exhibit.place("manual_year"), cause, "unlikely_year")


def question_amounts(exhibit: Exhibit[ExpenseStudy]) -> None:
    for name, columns in _STEADY.items():
        question_years(exhibit, exhibit.tables[name], *columns)
    exhibit.checks += [lambda: _check_expenses(exhibit), lambda: _check_loss_adjustment(exhibit)]


def _figure(exhibit: Exhibit[ExpenseStudy], name: str) -> Figure:
    return exhibit.register.figures[f"{exhibit.id}.{name}"]


def _check_expenses(exhibit: Exhibit[ExpenseStudy]) -> None:
    premium, expenses = exhibit.tables["premium"], exhibit.tables["expenses"]
    provisions = {label: _figure(exhibit, f"provision[{name}]") for name, label in EXPENSES.items()}

    def these(labels: list[str]) -> str:
        return listing(f"{label.lower()} ({provisions[label].text})" for label in labels)

    if negative := [label for label, figure in provisions.items() if figure.value < 0]:
        exhibit.problems.warn(
            expenses.place,
            f"the provision is negative for {these(negative)}: the expense constant brings in more "
            "than was spent. Check that expenses are in dollars, and the settings of part II.",
            "negative_provision",
        )
    if large := [label for label, figure in provisions.items() if figure.value > _MOST_PROVISION]:
        exhibit.problems.warn(
            expenses.place,
            f"the provision is over half of premium for {these(large)}. "
            f"Check that this table and {premium.place} are both in dollars.",
            "unusual_provision",
        )
    if not (negative or large or _already_named(exhibit, premium.place)):
        _compare_premiums(exhibit)


def _compare_premiums(exhibit: Exhibit[ExpenseStudy]) -> None:
    """Part II's premium is much the same quantity as part I-A's, from another source."""
    premium = exhibit.tables["premium"]
    year = min(premium.rows, key=lambda year: abs(year - exhibit.settings.manual_year))
    for basis in ("net", "gross"):
        own = _figure(exhibit, f"{basis}_premium")
        other = _figure(exhibit, f"{basis}_premium_base[{year}]")
        if far_apart(own.value, other.value):
            exhibit.problems.warn(
                own.source,
                f"{own.text} is out of line with the {other.text} that {premium.place} gives for "
                f"{year}. Look in both for a dropped digit or another unit.",
                "premiums_disagree",
            )
            break


def _already_named(exhibit: Exhibit[ExpenseStudy], place: Origin) -> bool:
    return any(w.origin.rows and w.origin.within(place) for w in exhibit.problems.warnings)


def _check_loss_adjustment(exhibit: Exhibit[ExpenseStudy]) -> None:
    place = exhibit.tables["loss_adjustment"].place
    whole, *parts = (_figure(exhibit, f"{name}_provision") for name in ("lae", "alae", "ulae"))
    if negative := [figure for figure in (whole, *parts) if figure.value < 0]:
        lines = listing(f"({figure.line.number}), {figure.text}" for figure in negative)
        cause = f"the provision is negative on line {lines}. Check the signs of the adjustments."
        exhibit.problems.warn(place, cause, "negative_provision")
    elif not _LEAST_LAE <= whole.value <= _MOST_PROVISION and not _already_named(exhibit, place):
        cause = f"a provision of {whole.text} of losses is unusual. Give every column in dollars."
        exhibit.problems.warn(place, cause, "unusual_provision")
