"""What becomes of each row of a table, whatever kind of file holds it. All counts are from 0."""

from dataclasses import dataclass, field
from decimal import Decimal

from reportgen.reading.grids import Grid
from reportgen.reading.layout import Layout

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
