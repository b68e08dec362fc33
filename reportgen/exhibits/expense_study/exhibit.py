"""Puts the exhibit's pages together, in the order in which they print."""

from reportgen.exhibits.exhibit import Exhibit, ExhibitType
from reportgen.exhibits.expense_study import (
    checks,
    discount,
    loss_adjustment,
    provisions,
    uncollectible,
)
from reportgen.exhibits.expense_study.inputs import TABLES, ExpenseStudy


def write(exhibit: Exhibit[ExpenseStudy]) -> None:
    premium, expenses = exhibit.tables["premium"], exhibit.tables["expenses"]
    exhibit.require_rows(premium, "calendar_year", expenses.rows, expenses)
    exhibit.require_rows(expenses, "calendar_year", premium.rows, premium)
    checks.question_dates(exhibit)
    discount.check(exhibit)
    uncollectible.check(exhibit)
    exhibit.stop_if_wrong()

    exhibit.opening(years=list(premium.rows))
    provisions.write(exhibit)
    loss_adjustment.write(exhibit)
    discount.write(exhibit)
    uncollectible.write(exhibit)
    checks.question_amounts(exhibit)


TYPE = ExhibitType("expense_study", "Expense Study", ExpenseStudy, TABLES, write)
