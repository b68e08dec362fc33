"""Wrong or doubtful cells, said in one line for each cause however many cells share it."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from reportgen.origins import Origin
from reportgen.problems import listing, numbered

_MOST_BLOCKS, _MOST_TEXTS = 12, 6
# What differs between two messages of one cause.
_PARTICULARS = re.compile(r'"[^"]*"|(?:^|(?<=near )|(?<=total is )|(?<=add to ))-?\d[\d,.E+-]*')


@dataclass(frozen=True, slots=True)
class CellFault:
    """The cells of one column that hold one text. Rows are numbered as a spreadsheet shows them."""

    rows: Sequence[int]
    column: str
    text: str
    message: str


def cells_of(table: Origin, rows_by_column: Mapping[str, Sequence[int]]) -> Origin:
    """ "rows 2 to 9, columns jan and feb; row 10, column jan"."""
    columns: dict[tuple[int, ...], list[str]] = {}
    for column, rows in rows_by_column.items():
        columns.setdefault(tuple(sorted(rows)), []).append(column)
    blocks = [
        f"{numbered('row', rows)}, column{'s' * (len(names) > 1)} {listing(names)}"
        for rows, names in columns.items()
    ]
    words = "; ".join(blocks[:_MOST_BLOCKS]) + "; and others" * (len(blocks) > _MOST_BLOCKS)
    return table.part(words, (row for rows in columns for row in rows), rows_by_column)


def by_cause(place: Origin, faults: Iterable[CellFault]) -> Iterator[tuple[Origin, str]]:
    """A place and a message for each cause: that of its first cell, and then where the rest are."""
    causes: dict[str, list[CellFault]] = {}
    for fault in faults:
        cause = _PARTICULARS.sub("", fault.message.replace(f'"{fault.text}"', ""))
        causes.setdefault(cause, []).append(fault)
    for alike in causes.values():
        first = min(alike, key=lambda fault: fault.rows[0])
        rows: dict[str, list[int]] = {}
        for fault in alike:
            rows.setdefault(fault.column, []).extend(fault.rows)
        message = first.message
        if (count := sum(map(len, rows.values()))) > 1:
            message += f" This goes for {count:,} cells: {cells_of(place, rows).words}."
        texts = dict.fromkeys(f'"{fault.text[:40]}"' for fault in alike)
        if len(texts) > 1:
            message += f" They hold {listing(texts, most=_MOST_TEXTS)}."
        yield place.cell(first.rows[0], first.column), message
