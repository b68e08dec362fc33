"""Expense study: provisions for expenses, loss adjustment, discount and uncollectible premium."""

from reportgen.exhibits.expense_study.exhibit import TYPE

__all__ = ["TYPE"]
