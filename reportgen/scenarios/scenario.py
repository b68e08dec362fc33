"""A filing with some of its inputs changed, and no file touched."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any, TypeVar

from reportgen.built_folder.records import Record
from reportgen.exhibits.alternatives import TYPE
from reportgen.filing.inputs.assembly import Inputs, assemble, table_name
from reportgen.filing.inputs.contents import Listing
from reportgen.filing.inputs.earlier import read_earlier
from reportgen.keys import FigureId
from reportgen.origins import Origin, SettingPath
from reportgen.problems import InputError, Problems
from reportgen.reading.headers.columns import TableSpec
from reportgen.reading.settings.source import typed_sources
from reportgen.reading.tables.finder import TableFinder, TypedOver
from reportgen.reading.tables.table import Table

K = TypeVar("K")
V = TypeVar("V")
Values = dict[Origin, dict[tuple[int, str], object]]
# Settings that may name exhibits which are left out, and on which no figure rests.
_PROSE = ("introduction", "note", "own_change")


@dataclass
class Scenario:
    """A filing's inputs, and changes to them that are held in memory.

    `changed_inputs` reads them as if they had been typed, so they meet the usual checks.
    """

    inputs: Inputs
    # Values as they would be typed. None takes a setting out.
    settings: dict[SettingPath, Any] = field(default_factory=dict)
    # By exhibit id and the table's usual name. None takes a table out.
    tables: dict[tuple[str, str], Table | None] = field(default_factory=dict)
    # Figures of earlier filings, by id.
    earlier: dict[str, Record] = field(default_factory=dict)
    # With these, even none, a table is read again if its cells or its declaration have changed.
    # Without them every table stays as it was read.
    cells: TypedOver | None = None
    # Values that a source adds up from several cells: by the table's place, then row and column.
    values: Values = field(default_factory=dict)

    def changed_inputs(self, only: Collection[str] | None = None) -> Inputs:
        """The inputs with the changes made.

        `only` saves time when one figure is wanted. It names the exhibits to keep, and must
        include all that they draw on. Such inputs have no prose.
        """
        document = self.document()
        if only is not None:
            document = self._cut_down(document, only)
        inputs, problems = self.inputs, Problems()
        folder = inputs.folder.with_document(document)
        cells, values = _over(inputs.cells, self.cells or {}), _over(inputs.values, self.values)
        finder = cache(lambda: TableFinder(folder, problems, cells or self.cells))

        def table(entry: Listing, spec: TableSpec) -> Table | None:
            if (entry.id, spec.name) in self.tables:
                return self.tables[entry.id, spec.name]
            if self._must_read(entry, spec, document):
                if (entry.id, spec.name) in inputs.swapped:
                    raise InputError.at(folder.place(entry.id), f"{spec.name} is in no one file.")
                return _with_values(finder().table(table_name(entry, spec), spec), values)
            return _with_values(inputs.tables[entry.id].get(spec.name), self.values)

        def earlier(paths: Mapping[str, str]) -> dict[str, Record]:
            same = only is not None or paths == inputs.contents.earlier_filings
            figures = inputs.earlier if same else read_earlier(folder, paths, problems)
            return {**figures, **self.earlier}

        changed = assemble(folder, document, table, earlier, problems)
        changed.cells, changed.values = cells, values
        changed.swapped = inputs.swapped | self.tables.keys()
        return changed

    def document(self) -> dict[str, Any]:
        """filing.toml as it would be read, had the changes been typed in it."""
        document = self.inputs.folder.document
        for path, value in self.settings.items():
            document = _with(document, path, value)
        return document

    def _cut_down(self, document: Mapping[str, Any], only: Collection[str]) -> dict[str, Any]:
        listed = [entry for entry in document["exhibits"] if entry["id"].strip() in only]
        # An exhibit of alternatives is about the first headline.
        tries = any((entry.get("type") or entry["id"]).strip() == TYPE.name for entry in listed)
        first = document["filing"].get("headlines", [])[:tries]
        headlines = [id for id in first if FigureId.parse(id).home in only]
        identity = document["filing"] | {"headlines": headlines, "checks": [], "accepted": {}}
        identity.pop("approved", None)
        kept = {
            id: {name: value for name, value in document[id].items() if name not in _PROSE}
            for id in only
            if document.get(id)
        }
        return kept | {"filing": identity, "exhibits": listed}  # `only` may name [filing]

    def _must_read(self, entry: Listing, spec: TableSpec, document: Mapping[str, Any]) -> bool:
        if self.cells is None:
            return False
        inputs = self.inputs
        if typed_sources(document) != typed_sources(inputs.folder.document):
            return True
        if entry not in inputs.listings or spec in inputs.stand_ins.get(entry.id, {}):
            return True
        if (table := inputs.tables[entry.id].get(spec.name)) is None:
            return not spec.optional
        typed_over = any(part.origin in self.cells for part in table.parts)
        return typed_over or not (spec.fit or spec == table.spec)


def _over(
    under: Mapping[Origin, Mapping[K, V]], own: Mapping[Origin, Mapping[K, V]]
) -> dict[Origin, dict[K, V]]:
    return {place: {**under.get(place, {}), **own.get(place, {})} for place in {*under, *own}}


def _with_values(table: Table | None, values: Values) -> Table | None:
    if table is None or table.place not in values:
        return table
    frame = table.frame.copy()
    for (row, column), value in values[table.place].items():
        if row not in frame.index:
            raise InputError.at(table.place, f"row {row} is no longer read, and cannot be set.")
        frame.at[row, column] = value  # type: ignore[assignment]
    return replace(table, frame=frame, linked_totals=())


def needed_for(exhibit: str, draws_on: Callable[[str], set[str]]) -> set[str]:
    """An exhibit and all that it draws on, however far back. The rest need not be calculated."""
    needed, pending = {exhibit}, [exhibit]
    while pending:
        further = draws_on(pending.pop()) - needed
        needed |= further
        pending += further
    return needed


def _with(typed: Any, path: SettingPath, value: Any) -> Any:
    """A copy of what was typed, with the value at the end of the path."""
    if not path:
        return value
    step, rest = path[0], path[1:]
    if isinstance(step, str):
        # A bare number is short for { value = … }.
        table = typed if isinstance(typed, dict) else {"value": typed}
        table = {**table, step: _with(table.get(step), rest, value)}
        return {name: part for name, part in table.items() if part is not None}
    if typed is not None and not isinstance(typed, list):  # one item may stand for a list
        return _with([typed], path, value) if step else _with(typed, rest, value)
    items = typed or []
    return [*items[:step], _with(next(iter(items[step:]), None), rest, value), *items[step + 1 :]]
