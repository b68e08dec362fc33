"""Worksheets: numbered lines and columns whose formulas are written in filing.toml."""

from reportgen.exhibits.worksheet.exhibit import TYPE
from reportgen.exhibits.worksheet.inputs import WorksheetLine
from reportgen.exhibits.worksheet.lines import write_lines

__all__ = ["TYPE", "WorksheetLine", "write_lines"]
