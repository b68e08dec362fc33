"""Holds the titles, heads and notes round a table to the scale in which it is read."""

import re
from collections.abc import Iterator
from pathlib import PurePosixPath

import numpy as np

from reportgen.origins import Origin
from reportgen.reading.grids import Grid
from reportgen.reading.headers.columns import TableSpec
from reportgen.reading.headers.scale import scale_fault
from reportgen.reading.settings.source import Source
from reportgen.reading.tables.layout import Layout
from reportgen.reading.values.cells import tidy
from reportgen.reading.values.units import Unit

_ABOUT_CELLS = re.compile(r"$|(?:units?|scale|notes?|comments?|basis)\b", re.IGNORECASE)


def scale_faults(
    grid: Grid, spec: TableSpec, layout: Layout, source: Source
) -> Iterator[tuple[Origin, str]]:
    """A place and a message for each title, header or note that gives another scale."""
    data, header, columns = layout.rows, layout.heading.rows, layout.columns
    # A row of units under the header has nothing in the columns that name a row.
    keys = [columns[name] for name in spec.key if name in columns]
    edges = [row for row in (data[0], data[-1]) if not tidy("".join(grid.cells[row, keys]))]
    around = np.ones(len(grid.cells), dtype=bool)
    around[layout.body] = False
    around[header] = len(header) > 1
    around[[*edges, *layout.totals]] = True
    # The delimiter splits a title such as "Limited to $500,000", so a row is joined again.
    texts = []
    for row in np.flatnonzero(around)[(grid.cells[around] != "").any(axis=1)]:
        cells = list(dict.fromkeys(filter(None, grid.cells[row])))  # a merged title repeats
        texts += [(row, tidy(text)) for text in (grid.delimiter.join(cells), *cells)]
    read = {term.at: name for name, terms in layout.terms.items() for term in terms}
    for at, title in enumerate(map(tidy, grid.cells[header[-1]])):
        if at in read:
            column = [c for c in spec.columns if c.name == read[at] and c.name in source.columns]
            is_money = any(isinstance(c.holds, Unit) and c.holds.scales for c in column)
            if is_money and (fault := scale_fault(title, column, source)):
                yield grid.place.cell(header[-1] + 1), fault
            continue
        under = grid.cells[data, at]
        # The header of a column that is not read speaks for that column, if it has numbers.
        if title and not source.given and not any(re.search(r"\d", cell) for cell in under[:100]):
            texts.append((header[-1], title))
        if _ABOUT_CELLS.match(title):
            texts += [(row, tidy(grid.cells[row, at])) for row in data[under != ""][:100]]
    places = [(grid.place.cell(row + 1), text) for row, text in texts]
    places += [(grid.place, grid.sheet), (Origin(grid.file), PurePosixPath(grid.file).stem)]
    for place, text in places:
        if fault := scale_fault(text, spec.columns, source):
            yield place, fault
