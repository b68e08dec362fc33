"""Cells that were cleared or filled in, within the rows that both filings have."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from reportgen.compare.changes.bulk_rows import key_text
from reportgen.compare.changes.figures import Change, added
from reportgen.compare.changes.texts import as_text, holds_figures, in_words, shared_tables
from reportgen.compare.changes.triangles import triangle_of
from reportgen.compare.sides import Side
from reportgen.figures.arithmetic import to_serial
from reportgen.origins import Origin
from reportgen.reading.tables.table import Table
from reportgen.reading.triangles.columns import is_triangle
from reportgen.reading.triangles.triangle import Triangle, valued
from reportgen.reading.values.cells import Link


class _Lone(NamedTuple):
    """A cell that only one table has filled."""

    line: str
    key: object
    value: Any
    place: Origin


def blank_changes(old: Side, new: Side) -> Iterator[Change]:
    """The cells that were cleared or filled in, each named as its figure is if it has one."""
    for id, was, now in shared_tables(old, new):
        if now.spec.bulk:
            continue
        if is_triangle(now.spec):
            before, after = triangle_of(old, id), triangle_of(new, id)
            cleared, filled = _in_triangle(before, after), _in_triangle(after, before)
        else:
            cleared, filled = _in_table(was, now), _in_table(now, was)
        yield from (change.reversed() for change in _as_changes(id, list(cleared), old))
        yield from _as_changes(id, list(filled), new)


def _in_table(table: Table, other: Table) -> Iterator[_Lone]:
    """Words and links are among the changes of text."""
    columns = [c.name for c in table.spec.columns if holds_figures(c)]
    columns += filter(other.has, table.class_columns)
    for key, row in table.rows.items():
        for name in columns if key in other.rows else ():
            if other.rows[key][name] is None and not isinstance(row[name], Link | None):
                yield _Lone(f"{table.spec.name}.{name}", key, row[name], row.place(name))


def _in_triangle(triangle: Triangle, other: Triangle) -> Iterator[_Lone]:
    """By year and age, be it wide or long. A new diagonal or year is named as a whole."""
    own = triangle.filled if triangle.latest == other.latest else triangle.cells
    theirs = {at for at, cell in other.filled.items() if cell.row}
    for at, cell in own.items() if triangle.of_links == other.of_links else ():
        if cell.row and at not in theirs and at[0] in other.years and valued(*at) <= other.latest:
            yield _Lone(triangle.table.spec.name, at, cell.value, cell.place)


def _as_changes(exhibit: str, cells: list[_Lone], side: Side) -> Iterator[Change]:
    own = (r for r in side.records.values() if r.kind in ("input", "link"))
    records = {r.source: r for r in own if r.figure_id.home == exhibit} if cells else {}
    for line, key, value, place in cells:
        if r := records.get(str(place)):
            yield added(r, "input")._replace(place=place)
        elif isinstance(value, Decimal | int | date):
            id, label = f"{line}[{key_text(key)}]", f"{in_words(line)}, {key_text(key, ', ')}"
            number = to_serial(value) if isinstance(value, date) else Decimal(value)
            yield Change("input", exhibit, id, label, "", as_text(value), "", place, None, number)
