"""A filing as it would be, had some values been typed over its own."""

from collections.abc import Iterable
from dataclasses import replace
from decimal import Decimal
from functools import cached_property
from typing import Any

from reportgen.dates import parse_date
from reportgen.figures.arithmetic import WORKING, in_full, to_serial
from reportgen.figures.formats import Format
from reportgen.filing.filing import Filing
from reportgen.origins import NOWHERE, Origin, SettingPath
from reportgen.problems import InputError, Problem, Problems, listing
from reportgen.reading.settings.source import SourceSettings
from reportgen.reading.tables.finder import TableFinder
from reportgen.reading.toml.typed_values import is_number, read_value, write_value
from reportgen.reading.values import cells, units
from reportgen.scenarios.calculating import calculate_scenario
from reportgen.scenarios.places import Cell, Place, Places, Setting
from reportgen.scenarios.scenario import Scenario


class WhatIf:
    """A filing with `changes`, which are names and values, typed over its inputs.

    Raises InputError with all that cannot be placed or read.
    """

    def __init__(self, filing: Filing, changes: Iterable[tuple[str, object]]) -> None:
        self._filing, self._places = filing, Places(filing)
        self._cells: dict[Origin, dict[tuple[int, int], str]] = {}
        self._scenario = Scenario(filing.inputs, cells=self._cells)
        # Each change as NAME=VALUE, by the place that it was typed in.
        self.typed: dict[Origin, str] = {}
        self._paths: dict[SettingPath, str] = {}
        self._problems = problems = Problems()
        for name, value in changes:
            name = typed = str(name).strip()
            try:
                typed = f"{name}={write_value(value)}"
                if self._may_hold_ids(place := self._places.find(name)):
                    typed = f"{name}=(not quoted, as it may name a claim or policy)"
                self._type(place, value, typed)
            except (InputError, ValueError) as error:
                problems.error(Origin(f"--set {typed}"), str(error))
                continue
            if others := [figure.id for figure in self._places.sharing(name)]:
                cause = f"this also sets {listing(others, most=4)}, as they are typed as one."
                problems.warn(Origin(f"--set {typed}"), cause, "sets_others")
        problems.raise_errors()

    def calculate(self) -> Filing:
        """Its `warnings` are only those that the changes bring."""
        base = self._filing
        try:
            filing = calculate_scenario(self._scenario)
        except InputError as error:
            raise InputError(*map(self._blamed, error.problems)) from None
        # A built folder may hold falsehoods of its own, but a change may not add to them.
        if untrue := [cause for cause in filing.falsehoods if cause not in base.falsehoods]:
            raise InputError(*map(self._blamed, untrue))
        known = {*base.warnings, *base.unfinished}
        said = dict.fromkeys([*filing.warnings, *filing.unfinished])
        brought = [w for w in said if w not in known]
        filing.warnings = [*self._problems.warnings, *map(self._blamed, brought)]
        return filing

    def _may_hold_ids(self, place: Place) -> bool:
        if isinstance(place, Cell):
            return place.column in place.table.columns_of("code")
        match place.place.path if isinstance(place, Setting) else ():
            case "filing", "sources", str(table), "where", str(head), *_:
                source = self._filing.inputs.identity.sources.get(table, SourceSettings())
                return source.holds_ids(head)
            case ("filing", "sources", _, "where") | ("filing", "sources", _) | (_, "sources"):
                return True
        return False

    def _blamed(self, message: str) -> Problem:
        """The place in a message does not hold the value that was set, so the change is named."""
        origin = message.origin if isinstance(message, Problem) else NOWHERE
        own = [typed for place, typed in self.typed.items() if origin.within(place)]
        sets = " ".join(f"--set {typed}" for typed in own or self.typed.values())
        return Problem(Origin(sets), message)

    def _type(self, place: Place, value: object, typed: str) -> None:
        if place.place in self.typed:
            raise ValueError(_twice(self.typed[place.place]))
        text = write_value(value)
        if isinstance(place, Setting):
            self._type_setting(place, text, typed)
        elif isinstance(place, Cell):
            mark = place.table.decimal_mark if is_number(value) else "."
            write = self._type_value if place.at is None else self._type_cell
            write(place, text.replace(".", mark))
        else:
            self._type_earlier(place.place.file, cells.tidy(text))
        self.typed[place.place] = typed

    def _type_setting(self, setting: Setting, text: str, typed: str) -> None:
        path, value = setting.place.path, read_value(text, isinstance(setting.now, str))
        if value is None and isinstance(path[-1], int):
            raise ValueError("an item cannot be left empty. To take it out, set the whole list.")
        if setting.written_out:
            self._scenario.settings.setdefault(path[:-1], setting.written_out)
        # A number keeps its reason, and a worksheet's line its name and label.
        while value is not None and not isinstance(value, dict) and self._has_a_value(path):
            path = (*path, "value")
        for other, first in self._paths.items():
            if other[: len(path)] == path[: len(other)]:
                raise ValueError(_twice(first))
        self._paths[path], self._scenario.settings[path] = typed, value

    def _has_a_value(self, path: SettingPath) -> bool:
        within: Any = self._scenario.document()
        for step in path:
            if isinstance(step, str):
                within = within.get(step) if isinstance(within, dict) else None
            elif isinstance(within, list):
                within = next(iter(within[step:]), None)
        return isinstance(within, dict) and "value" in within

    @cached_property
    def _finder(self) -> TableFinder:
        return TableFinder(self._filing.inputs.folder, Problems())

    def _type_value(self, cell: Cell, text: str) -> None:
        """Into the file's cell, if it has one of its own, so that all who read that follow."""
        table, terms = cell.table, cell.table.layout.terms.get(cell.column, ())
        scale = table.scales.get(cell.column)
        alone = [term.sign for term in terms] == [1] and cell.row not in table.added
        if alone and scale is None:
            self._type_cell(replace(cell, at=terms[0].at), text)
            return
        value = cells.parse_quantity(cells.tidy(text), table.unit(cell.column), table.decimal_mark)
        if alone and scale and isinstance(value, Decimal):
            text = in_full(WORKING.divide(value, scale)).replace(".", table.decimal_mark)
            self._type_cell(replace(cell, at=terms[0].at), text)
        else:
            self._scenario.values.setdefault(table.place, {})[cell.row, cell.column] = value

    def _type_cell(self, cell: Cell, text: str) -> None:
        table, row, column = cell.table, cell.row - 1, cell.at
        assert column is not None
        # Only a workbook has merged cells, and a long text file need not be read again.
        grid = self._finder.grid(table.source.table, table.spec) if table.origin.sheet else None
        if grid and any(row in rows and column in columns for rows, columns in grid.merged):
            raise ValueError(f"{cell.place} is merged with other cells. Unmerge them first.")
        texts = self._cells.setdefault(table.origin, {})
        if texts.get((row, column)):
            raise ValueError("another --set types in the same cell. Keep one.")
        if cell.column not in table.spec.key:  # a Total row checks the file, which has not changed
            texts |= {(total, column): "" for total in table.layout.totals}
        texts[row, column] = text

    def _type_earlier(self, id: str, text: str) -> None:
        record = self._filing.inputs.earlier[id]
        format = Format.from_name(record.format)
        if format.style == "date":
            value = to_serial(parse_date(text))
        else:
            value = cells.parse_number(text, units.NUMBER)
        self._scenario.earlier[id] = record._replace(
            value=in_full(value), printed=format.write(value)
        )


def _twice(first: str) -> str:
    return f"--set {first} sets the same input. Keep one."
