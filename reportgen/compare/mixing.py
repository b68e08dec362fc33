"""The old filing, calculated with some of its inputs taken from the new."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Any, Literal, NamedTuple

import pandas as pd

from reportgen.exhibits.identity import Identity
from reportgen.exhibits.registry import TYPES
from reportgen.filing.calculation import calculate
from reportgen.filing.contents import Listing
from reportgen.filing.filing import Filing
from reportgen.filing.inputs import assemble
from reportgen.problems import InputError, Problems
from reportgen.reading.cells import normal
from reportgen.reading.columns import TableSpec
from reportgen.reading.table import Row, Table


class Piece(NamedTuple):
    """One input that can be taken from either filing.

    A `part` is a column of a table, or a named line of a setting. Whatever is not given as a part
    goes with the whole, as does the choice of rows or lines.
    """

    kind: Literal["exhibits", "earlier filings", "setting", "table"]
    section: str = ""
    name: str = ""
    part: str = ""


def types_of(filing: Filing, exhibits: Collection[str]) -> dict[str, str]:
    return {id: exhibit.kind.name for id, exhibit in filing.exhibits.items() if id in exhibits}


def matched_rows(table: Table) -> dict[tuple[str, ...], Row]:
    """Rows by a key that is the same however a class or group is spelt."""
    return {
        tuple(normal(str(row[name])).lstrip("0") for name in table.spec.key): row
        for row in table.rows.values()
    }


class Mixture:
    """`is_new` says of each piece that differs whether it is taken from the new filing.

    Only `exhibits` are calculated, so they must include all that they draw on.
    """

    def __init__(
        self, old: Filing, new: Filing, exhibits: Collection[str], is_new: Mapping[Piece, bool]
    ) -> None:
        self._old, self._new, self._is_new = old, new, is_new
        self._listed = types_of(self._side(Piece("exhibits")), exhibits)
        self._shared = dict(types_of(old, exhibits).items() & types_of(new, exhibits).items())

    def calculate(self) -> Filing:
        """Raises InputError if these inputs make no filing. It is never printed as it stands."""
        document: dict[str, Any] = {
            "filing": self._identity(),
            "exhibits": [{"id": id, "type": t, "title": id} for id, t in self._listed.items()],
        }
        for id, kind in self._listed.items():
            # An introduction is prose, and may quote exhibits that are left out here.
            names = TYPES[kind].settings.model_fields.keys() - {"introduction"}
            document[id] = self._settings(id, names)
        earlier = {
            **self._new.inputs.earlier,
            **self._old.inputs.earlier,
            **self._side(Piece("earlier filings")).inputs.earlier,
        }
        folder = self._side(Piece("exhibits")).inputs.folder
        inputs = assemble(folder, document, self._table, lambda paths: earlier, Problems())
        return calculate(inputs, refuse_untrue=False)

    def _side(self, piece: Piece) -> Filing:
        return self._new if self._is_new.get(piece) else self._old

    def _source(self, piece: Piece) -> Filing:
        """An exhibit that one filing lacks comes whole from the other."""
        in_both = piece.section == "filing" or piece.section in self._shared
        return self._side(piece if in_both else Piece("exhibits"))

    def _parts(self, whole: Piece) -> dict[str, Filing]:
        """The parts that come from another filing than the whole does."""
        return {
            piece.part: self._side(piece)
            for piece in self._is_new
            if piece[:3] == whole[:3] and self._side(piece) is not self._source(whole)
        }

    def _identity(self) -> dict[str, Any]:
        groups = self._new.inputs.identity.industry_groups
        given = self._settings("filing", Identity.model_fields)
        return given | {"headlines": [], "industry_groups": groups}

    def _settings(self, section: str, names: Collection[str]) -> dict[str, Any]:
        settings = {}
        for name in names:
            whole = Piece("setting", section, name)
            if (value := _typed(self._source(whole), whole)) is None:
                continue
            for part, side in self._parts(whole).items():
                line = next(line for line in _typed(side, whole) if line["name"].strip() == part)
                value = [line if own["name"].strip() == part else own for own in value]
            settings[name] = value
        return settings

    def _table(self, entry: Listing, spec: TableSpec) -> Table | None:
        whole = Piece("table", entry.id, spec.name)
        table = self._source(whole).inputs.tables[entry.id].get(spec.name)
        for column, side in self._parts(whole).items():
            assert table is not None
            table = _with_column(table, column, side.inputs.tables[entry.id][spec.name])
        return table


def _typed(filing: Filing, setting: Piece) -> Any:
    return filing.inputs.folder.document.get(setting.section, {}).get(setting.name)


def _with_column(table: Table, name: str, other: Table) -> Table:
    """The table with a column as the other has it. A row that the other lacks keeps its cell."""
    if not other.has(name):
        return replace(table, frame=table.frame.drop(columns=name))
    theirs = matched_rows(other)
    cells = {row.number: theirs.get(key, row)[name] for key, row in matched_rows(table).items()}
    column = next((c for c in table.spec.columns if c.name == name), table.spec.by_class)
    if column and not column.may_be_blank and None in cells.values():
        raise InputError(f"{table.place}, column {name}: some rows have no value.")
    return replace(table, frame=table.frame.assign(**{name: pd.Series(cells, dtype=object)}))
