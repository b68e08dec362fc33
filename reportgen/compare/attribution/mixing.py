"""A scenario that takes some inputs from the old filing and the rest from the new."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Any, Literal, NamedTuple

import pandas as pd

from reportgen.compare.changes.triangles import restated, triangle_of
from reportgen.compare.sides import Side
from reportgen.keys import Key
from reportgen.problems import InputError
from reportgen.reading.tables.table import Row, Table
from reportgen.reading.triangles.columns import is_triangle
from reportgen.scenarios.scenario import Scenario


class Piece(NamedTuple):
    """One input that can be taken from either filing.

    A `part` is a column or named row of a table, a triangle's restated cells, or a named line of a
    setting. Whatever is not given as a part goes with the whole, as does the choice of rows.
    """

    kind: Literal["exhibits", "earlier filings", "setting", "table"]
    section: str = ""
    name: str = ""
    part: str = ""


def types_of(side: Side, exhibits: Collection[str]) -> dict[str, str]:
    return {id: exhibit.kind.name for id, exhibit in side.exhibits.items() if id in exhibits}


def matched_rows(*tables: Table) -> list[dict[tuple[str, ...], Row]]:
    """Each table's rows, by a key that is the same however a class or group is spelt."""
    for same in Key.of_code, Key.strict:  # zeros count only if a table has both 01 and 1
        found: list[dict[tuple[str, ...], Row]] = [
            {tuple(same(row[name]) for name in table.spec.key): row for row in table.rows.values()}
            for table in tables
        ]
        if all(len(rows) == len(table.rows) for rows, table in zip(found, tables, strict=True)):
            break
    return found


class Mixture:
    """Inputs from both filings. `is_new` says of each piece that differs which it comes from."""

    def __init__(self, old: Side, new: Side, is_new: Mapping[Piece, bool]) -> None:
        self._old, self._new, self._is_new = old, new, is_new

    def scenario(self) -> Scenario:
        """Raises InputError if a column cannot be taken apart from its table's rows."""
        old, new = self._old.inputs, self._new.inputs
        # An exhibit that one filing lacks comes whole from the other.
        scenario = Scenario(self._side(Piece("exhibits")).inputs)
        scenario.settings["filing", "industry_groups"] = new.identity.industry_groups
        taken = self._side(Piece("earlier filings")).inputs.earlier
        scenario.earlier = {**new.earlier, **old.earlier, **taken}
        for whole in dict.fromkeys(piece._replace(part="") for piece in self._is_new):
            if whole.kind == "setting":
                scenario.settings[whole.section, whole.name] = self._setting(whole)
            elif whole.kind == "table":
                scenario.tables[whole.section, whole.name] = self._table(whole)
        return scenario

    def _side(self, piece: Piece) -> Side:
        return self._new if self._is_new.get(piece) else self._old

    def _parts(self, whole: Piece) -> dict[str, Side]:
        """The parts that come from another filing than the whole does."""
        return {
            piece.part: self._side(piece)
            for piece in self._is_new
            if piece[:3] == whole[:3] and self._side(piece) is not self._side(whole)
        }

    def _setting(self, whole: Piece) -> Any:
        value = _typed(self._side(whole), whole)
        for part, side in self._parts(whole).items():
            line = next(line for line in _typed(side, whole) if line["name"].strip() == part)
            value = [line if own["name"].strip() == part else own for own in value]
        return value

    def _table(self, whole: Piece) -> Table | None:
        table = self._side(whole).inputs.tables[whole.section].get(whole.name)
        for column, side in self._parts(whole).items():
            assert table is not None
            if is_triangle(table.spec):
                return restated(*(triangle_of(s, whole.section) for s in (self._side(whole), side)))
            other = side.inputs.tables[whole.section][whole.name]
            table = (_with_value if table.spec.named_rows else _with_column)(table, column, other)
        return table


def _typed(side: Side, setting: Piece) -> Any:
    return side.inputs.folder.document.get(setting.section, {}).get(setting.name)


def _with_value(table: Table, name: str, other: Table) -> Table:
    """A table of names and values, with one value as the other has it."""
    frame = table.frame.copy()
    ours, theirs = matched_rows(table, other)
    frame.at[ours[name,].number, "value"] = theirs[name,]["value"]
    return replace(table, frame=frame)


def _with_column(table: Table, name: str, other: Table) -> Table:
    """The table with a column as the other has it. A row that the other lacks keeps its cell."""
    if not other.has(name):
        return replace(table, frame=table.frame.drop(columns=name))
    ours, theirs = matched_rows(table, other)
    cells = {row.number: theirs.get(key, row)[name] for key, row in ours.items()}
    column = next((c for c in table.spec.columns if c.name == name), table.spec.by_class)
    if column and not column.may_be_blank and None in cells.values():
        raise InputError.at(table.column_place(name), "some rows have no value.")
    return replace(table, frame=table.frame.assign(**{name: pd.Series(cells, dtype=object)}))
