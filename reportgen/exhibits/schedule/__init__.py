"""Schedules: rows from a table, and one formula for each column."""

from reportgen.exhibits.schedule.exhibit import TYPE

__all__ = ["TYPE"]
