"""What becomes of each row of a table, whatever kind of file holds it. All counts are from 0."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from decimal import Decimal

from reportgen.reading.grids import Grid
from reportgen.reading.tables.layout import Layout
from reportgen.reading.tables.table import Table

Edit = Decimal | int | str | None


@dataclass
class PlannedRow:
    """A row of the old grid, with new values by column. A column may lie past the grid's last.

    A `fresh` row is an added one. It looks like its source, and has only the `kept` cells of it.
    """

    source: int
    edits: dict[int, Edit] = field(default_factory=dict)
    fresh: bool = False
    kept: tuple[int, ...] = ()


@dataclass(frozen=True)
class Plan:
    """Next year's rows, from the top. Old rows keep their order, and one left out is dropped."""

    grid: Grid
    layout: Layout
    rows: list[PlannedRow]
    decimal_mark: str = "."

    @property
    def changes_anything(self) -> bool:
        same_rows = len(self.rows) == len(self.grid.cells)
        return not same_rows or any(row.fresh or row.edits for row in self.rows)

    def with_edits_of(self, other: "Plan") -> "Plan":
        """For a table that two exhibits read. The rows are those of the first that adds any."""
        adds = [any(row.fresh for row in plan.rows) for plan in (self, other)]
        base, extra = (other, self) if adds == [False, True] else (self, other)
        theirs = {(row.source, row.fresh): row for row in extra.rows}
        rows = [
            replace(row, edits=twin.edits | row.edits, kept=tuple({*row.kept, *twin.kept}))
            for row in base.rows
            for twin in [theirs.get((row.source, row.fresh), row)]
        ]
        return replace(base, rows=rows)


def rows_to_keep(table: Table, grid: Grid) -> dict[int, PlannedRow]:
    """Every row of the grid by its number, but for totals, which would no longer be true."""
    return {at: PlannedRow(at) for at in range(len(grid.cells)) if at not in table.layout.totals}


def make_plan(
    table: Table, grid: Grid, kept: Iterable[PlannedRow], added: list[PlannedRow], at_top: bool
) -> Plan:
    """The `added` rows stand in one block, so that a year can be pasted in."""
    rows, data = list(kept), table.layout.rows
    split = sum(row.source < (data[0] if at_top else data[-1] + 1) for row in rows)
    return Plan(grid, table.layout, [*rows[:split], *added, *rows[split:]], table.decimal_mark)
