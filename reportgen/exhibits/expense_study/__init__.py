"""Expense study: provisions for expenses, loss adjustment, discount and uncollectible premium."""

from reportgen.exhibits.exhibit import Exhibit, ExhibitType
from reportgen.exhibits.expense_study import discount, loss_adjustment, provisions, uncollectible
from reportgen.exhibits.expense_study.inputs import TABLES, ExpenseStudy


def write(exhibit: Exhibit[ExpenseStudy]) -> None:
    premium, expenses = exhibit.tables["premium"], exhibit.tables["expenses"]
    exhibit.require_rows(premium, "calendar_year", expenses.rows, expenses)
    exhibit.require_rows(expenses, "calendar_year", premium.rows, premium)
    exhibit.warn_if_stale(premium, "calendar_year")
    if not 0 <= exhibit.filing.effective_date.year - (year := exhibit.settings.manual_year) <= 5:
        cause = f"{year} is unlikely for rates effective {exhibit.effective_date.text}."
        exhibit.problems.warn(exhibit.place("manual_year"), cause)
    discount.check(exhibit)
    uncollectible.check(exhibit)
    exhibit.stop_if_wrong()

    exhibit.opening(years=list(premium.rows))
    provisions.write(exhibit)
    loss_adjustment.write(exhibit)
    discount.write(exhibit)
    uncollectible.write(exhibit)


TYPE = ExhibitType("expense_study", "Expense Study", ExpenseStudy, TABLES, write)
