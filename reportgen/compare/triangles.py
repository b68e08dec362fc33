"""Tells apart two changes to a triangle: cells that are restated, and cells that are new."""

from dataclasses import replace

from reportgen.reading.table import Table
from reportgen.reading.triangle import Triangle

# The part of a triangle that is the values of the cells that both filings have.
RESTATED = "restated"


def shared_cells(old: Triangle, new: Triangle) -> list[tuple[object, object]]:
    if old.of_links != new.of_links:
        return []
    return [(old.cells[at].value, new.cells[at].value) for at in old.cells.keys() & new.cells]


def shape_cause(old: Triangle, new: Triangle) -> str:
    """What to call a change in which cells there are. Wide for long is no change."""
    if new.diagonal > old.diagonal:
        return "new diagonal"
    if old.of_links != new.of_links:
        return new.table.spec.cause
    if old.cells.keys() != new.cells.keys() or old.ages != new.ages:
        return "years or ages added or dropped"
    return ""


def restated(triangle: Triangle, other: Triangle) -> Table:
    """The triangle's table, with the other's value in every cell that both have."""
    frame = triangle.table.frame.copy()
    for at in triangle.cells.keys() & other.cells:
        row, column = triangle.cells[at]
        frame.at[row.number, column] = other.cells[at].value
    return replace(triangle.table, frame=frame)
