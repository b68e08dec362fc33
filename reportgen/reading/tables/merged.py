"""Merged cells among a table's rows: a key or label fills its range, and an amount is refused."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from reportgen.reading.grids import Grid
from reportgen.reading.headers.columns import Column, TableSpec
from reportgen.reading.tables.layout import Layout
from reportgen.reading.values.cells import tidy
from reportgen.reading.values.faults import CellFault
from reportgen.reading.values.units import Unit

_CAUSE = "the cell is merged with others, and a number cannot be shared. Give each cell its own."


def unmerged(
    grid: Grid, spec: TableSpec, layout: Layout, columns: Mapping[int, Column]
) -> tuple[Grid, list[CellFault]]:
    """The grid with merged text in each cell of the `columns` that are read, and any faults."""
    cells, faults = grid.cells.copy(), []
    is_data = np.zeros(len(cells), dtype=bool)
    is_data[layout.rows] = True
    for rows, across in grid.merged:
        if not layout.header < rows[0] < len(cells) or across[0] >= cells.shape[1]:
            continue
        text = grid.cells[rows[0], across[0]]
        covered = [row for row in rows[: len(cells) - rows[0]] if is_data[row]]
        read = [at for at in columns if at in across]
        amounts = [
            column.name
            for column in map(columns.__getitem__, read)
            if isinstance(column.holds, Unit) and column.name not in spec.key
        ]
        if amounts and tidy(text) and len(covered) * len(read) > 1:
            faults.append(CellFault([covered[0] + 1], amounts[0], tidy(text), _CAUSE))
        if not amounts and rows[0] not in layout.totals:  # a group's name may reach its total
            covered += [row for row in layout.totals if row in rows]
        if covered and read:
            cells[np.ix_(covered, read)] = text
    return replace(grid, cells=cells), faults
