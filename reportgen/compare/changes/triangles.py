"""Tells apart two changes to a triangle: cells that are restated, and cells that are new."""

from dataclasses import replace
from datetime import date
from typing import Any

from reportgen.compare.sides import Side
from reportgen.exhibits import development
from reportgen.reading.tables.table import Table
from reportgen.reading.triangles.triangle import Triangle

# The part of a triangle that is the values of the cells that both filings have.
RESTATED = "restated"


def triangle_of(side: Side, exhibit: str) -> Triangle:
    """The triangle of a development exhibit."""
    settings: Any = side.inputs.settings[exhibit]
    (table,) = side.inputs.tables[exhibit].values()
    return development.triangle_of(table, settings.calendar(side.inputs.identity))


def shared_cells(old: Triangle, new: Triangle) -> list[tuple[object, object]]:
    if old.of_links != new.of_links:
        return []
    before, after = old.filled, new.filled
    return [(before[at].value, after[at].value) for at in before.keys() & after]


def shape_cause(old: Triangle, new: Triangle) -> str:
    """What to call a change in which cells there are. Wide for long is no change."""
    if new.latest > old.latest:
        return "new diagonal"
    if old.of_links != new.of_links:
        return new.table.spec.cause
    if old.filled.keys() != new.filled.keys() or old.ages != new.ages:
        return "years or ages added or dropped"
    return ""


def up_to(loss_run: Table, day: date) -> Table:
    """Without the rows that are later."""
    dates = loss_run.frame[loss_run.spec.key[-1]]
    return replace(loss_run, frame=loss_run.frame[dates.to_numpy() <= day])


def restated(triangle: Triangle, other: Triangle) -> Table:
    """The triangle's table, with the other's value in every cell that both have."""
    if triangle.table.spec.bulk:
        is_later = other.latest > triangle.latest
        return up_to(other.table, triangle.valuation_date) if is_later else triangle.table
    frame, theirs = triangle.table.frame.copy(), other.filled
    for at, cell in triangle.filled.items():
        if cell.row and at in theirs:
            frame.at[cell.row.number, cell.column] = theirs[at].value
    return replace(triangle.table, frame=frame)
