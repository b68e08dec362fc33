"""A checked table."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import cached_property
from typing import Any

import pandas as pd

from reportgen.origins import Origin
from reportgen.problems import Problem, in_rows
from reportgen.reading.headers.columns import TableSpec
from reportgen.reading.settings.source import Source
from reportgen.reading.tables.doubts import StatedTotal
from reportgen.reading.tables.layout import Layout
from reportgen.reading.values.entry import Entry
from reportgen.reading.values.units import Unit


@dataclass(frozen=True, eq=False)
class Table:
    """The values of one declared table, each of which knows the cell that it was read from."""

    spec: TableSpec
    # Its file or sheet, or the schedule that stands in for it.
    origin: Origin
    # Indexed by the row number that a spreadsheet shows. A blank is None.
    frame: pd.DataFrame
    layout: Layout
    source: Source
    faults: tuple[Problem, ...] = ()
    decimal_mark: str = "."
    # The texts that stand above the header.
    titles: tuple[str, ...] = ()
    # Totals over rows that hold links, which cannot be checked yet.
    linked_totals: tuple[StatedTotal, ...] = ()
    # What messages call the rows of a schedule that stands in for a table.
    row_names: Mapping[object, str] = field(default_factory=dict)
    # For such a schedule, where to mend it: by key column, and by the row and column of a blank.
    key_homes: Mapping[str, Origin] = field(default_factory=dict)
    blank_places: Mapping[tuple[object, str], Origin] = field(default_factory=dict)
    # What its source multiplies each column of money by, and the rows that each row adds up.
    scales: Mapping[str, Decimal] = field(default_factory=dict)
    added: Mapping[Any, list[int]] = field(default_factory=dict)
    # For a table that is merged with its method's: the table and row that each row is from.
    merged_from: "Mapping[object, Row]" = field(default_factory=dict)

    @property
    def parts(self) -> "list[Table]":
        """The tables in files that it is made of. Most are their own."""
        return list(dict.fromkeys(row.table for row in self.merged_from.values())) or [self]

    @cached_property
    def place(self) -> Origin:
        """What messages call it: its file, and its own name if that file may hold others too."""
        return self.origin._replace(which=self.source.table) if self.source.given else self.origin

    @property
    def class_columns(self) -> list[str]:
        declared = {column.name for column in self.spec.columns}
        return [name for name in self.frame.columns if name not in declared]

    def has(self, column: str) -> bool:
        return column in self.frame.columns

    def head(self, column: str) -> str:
        """What the file calls a column: "Paid", or "Incurred − Bulk"."""
        return self.layout.head(column)

    def _scale(self, column: str) -> str:
        return f"{factor:,f}" if (factor := self.scales.get(column, 1)) != 1 else ""

    def scaled_head(self, column: str) -> str:
        return self.head(column) + ((scale := self._scale(column)) and f" (× {scale})")

    def column_place(self, column: str) -> Origin:
        return self.origin.cell(column=self.head(column))

    def cell_place(self, row: object, column: str) -> Origin:
        if row in self.merged_from:
            return self.merged_from[row].place(column)
        head, scale = self.head(column), self._scale(column)
        if row in self.added:
            return in_rows(self.origin, self.added[row], head)._replace(scale=scale)
        own = self.origin.cell(self.row_names.get(row, row), head, scale)
        return self.blank_places.get((row, column), own)

    def home_of(self, key: str) -> Origin:
        """Where a row with another value in this key column would be typed."""
        return self.key_homes.get(key, self.place)

    def home_column(self, key: str) -> Origin:
        home = self.key_homes.get(key)
        return home.cell(column=key) if home else self.column_place(key)

    def distinct(self, column: str) -> list[Any]:
        return sorted(self.frame[column].dropna().unique().tolist())

    @cached_property
    def rows(self) -> dict[Any, "Row"]:
        """Rows by key, in the order of their keys and not of the file."""
        found = {}
        names = list(self.frame.columns)
        for number, values in zip(self.frame.index, self.frame.to_numpy(object), strict=True):
            cells = dict(zip(names, values, strict=True))
            key = tuple(cells[name] for name in self.spec.key if name in cells)
            found[key[0] if len(key) == 1 else key] = Row(self, number, cells)
        return dict(sorted(found.items()))

    def entries(self, column: str) -> dict[Any, Entry]:
        """A column's numbers by key, without its blanks."""
        return {key: row.entry(column) for key, row in self.rows.items() if row[column] is not None}

    def unit(self, name: str) -> Unit:
        column = next((c for c in self.spec.columns if c.name == name), self.spec.by_class)
        assert column is not None and isinstance(column.holds, Unit)
        return column.holds

    def respelt(self, word: str, spellings: Mapping[str, str]) -> "Table":
        """The table with one spelling for each class or industry group."""
        if not any(self.columns_of(word)) and not self.class_columns:
            return self
        frame = self.frame.copy(deep=False)
        for name in self.columns_of(word):
            if any(spellings[found] != found for found in self.distinct(name)):
                frame[name] = frame[name].map(spellings).astype(object)
        if word == "class":
            frame = frame.rename(columns={code: spellings[code] for code in self.class_columns})
        return replace(self, frame=frame)

    def columns_of(self, word: str) -> Iterator[str]:
        return (c.name for c in self.spec.columns if c.holds == word and self.has(c.name))


@dataclass(frozen=True, slots=True)
class Row:
    """One row of a table, with the number that a spreadsheet shows for it."""

    table: Table
    number: int
    cells: dict[str, Any]

    def __getitem__(self, column: str) -> Any:
        return self.cells.get(column)

    def place(self, column: str) -> Origin:
        return self.table.cell_place(self.number, column)

    def entry(self, column: str) -> Entry:
        return Entry(self.cells[column], self.table.unit(column), self.place(column))
