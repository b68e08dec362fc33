"""Typed formulas, as worksheets and schedules share them: from names to figures, row by row."""
