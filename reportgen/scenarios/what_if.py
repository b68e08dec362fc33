"""A filing as it would be, had some values been typed over its own."""

import re
from collections.abc import Callable, Collection, Iterable
from dataclasses import replace
from decimal import Decimal
from functools import cached_property
from typing import Any

from reportgen.dates import parse_date
from reportgen.figures.arithmetic import WORKING, in_full, to_serial
from reportgen.figures.formats import Format
from reportgen.filing.filing import Filing
from reportgen.origins import NOWHERE, Origin, SettingPath
from reportgen.problems import InputError, Problem, Problems, listing, name_of
from reportgen.reading.settings.source import SourceSettings
from reportgen.reading.tables.finder import TableFinder
from reportgen.reading.tables.table import Table
from reportgen.reading.toml.typed_values import is_number, read_value, write_value
from reportgen.reading.values import cells, units
from reportgen.reading.values.entry import Entry
from reportgen.scenarios.places import Cell, Place, Places, Setting
from reportgen.scenarios.scenario import Scenario

# The setting that holds the reason for another, beside it.
_REASONS: dict[str | int, str] = {"selected": "reason", "weights": "weights_reason"}


class WhatIf:
    """A filing with `changes`, which are names and values, typed over its inputs.

    Raises InputError with all that cannot be placed or read. Messages name each change as a
    --set, unless the changes are typed at a `place` of the filing.
    """

    def __init__(
        self, filing: Filing, changes: Iterable[tuple[str, object]], place: Origin = NOWHERE
    ) -> None:
        self._filing, self._places, self._place = filing, Places(filing), place
        self._cells: dict[Origin, dict[tuple[int, int], str]] = {}
        self.scenario = Scenario(filing.inputs, cells=self._cells)
        # Each change as NAME=VALUE, by the place that it was typed in.
        self.typed: dict[Origin, str] = {}
        self._paths: dict[SettingPath, str] = {}
        # Each table that is typed in, by its file or sheet.
        self.tables: dict[Origin, Table] = {}
        self._cells_set: list[Cell] = []
        self._problems = problems = Problems()
        for name, value in changes:
            name = typed = str(name).strip()
            try:
                typed = f"{name}={write_value(value)}"
                if self._may_hold_ids(found := self._places.find(name)):
                    typed = f"{name}=(not quoted, as it may name a claim or policy)"
                self._type(found, value, typed)
            except (InputError, ValueError) as error:
                problems.error(self._origin([typed]), str(error))
                continue
            if others := [figure.id for figure in self._places.sharing(name)]:
                cause = f"this also sets {listing(others, most=4)}, as they are typed as one."
                problems.warn(self._origin([typed]), cause, "sets_others")
        problems.raise_errors()

    def calculate(self, how: Callable[[Scenario], Filing]) -> Filing:
        """Raises InputError, with each message laid to the change that it comes of."""
        try:
            return how(self.scenario)
        except InputError as error:
            raise InputError(*map(self._blamed, error.problems)) from None

    def brought(self, changed: Filing, known: Collection[str]) -> list[Problem]:
        """The warnings that the changes add to those `known`. They may add no falsehood."""
        if untrue := [cause for cause in changed.falsehoods if cause not in known]:
            raise InputError(*map(self._blamed, untrue))
        said = dict.fromkeys([*changed.warnings, *changed.unfinished])
        return [*self._problems.warnings, *(self._blamed(w) for w in said if w not in known)]

    def give_reason(self, reason: str) -> None:
        """Type it in place of each changed value's own, wherever there is a place for one."""
        settings, inputs = self.scenario.settings, self._filing.inputs
        for cell in self._cells_set:
            columns = getattr(inputs.settings[cell.exhibit], "columns", ())
            own = (getattr(c, "reasons", "") for c in columns if c.name == cell.column)
            name = "reason" if cell.table.spec.named_rows else next(own, "")
            if (at := cell.table.layout.columns.get(name)) is not None:
                self._cells[cell.table.origin][cell.row - 1, at] = reason
        for path in (path for path in self._paths if settings[path] is not None):
            within = next((at for at, step in enumerate(path) if step in _REASONS), None)
            if within is not None:
                settings[*path[:within], _REASONS[path[within]]] = reason
            elif path[-1] == "value":
                settings[*path[:-1], "reason"] = reason
            elif isinstance(self._places.setting(path).now, Entry):
                settings[*path, "reason"] = reason

    def _origin(self, typed: Iterable[str]) -> Origin:
        if self._place:
            return self._place._replace(which="; ".join(typed))
        return Origin(" ".join(f"--set {own}" for own in typed))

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
        return Problem(self._origin(own or self.typed.values()), message, name=name_of(message))

    def _type(self, place: Place, value: object, typed: str) -> None:
        if place.place in self.typed:
            raise ValueError(_twice(self.typed[place.place]))
        text = write_value(value)
        if isinstance(place, Setting):
            self._type_setting(place, text, typed)
        elif isinstance(place, Cell):
            if self._place and place.table.spec.named_rows:  # where each prints as it is typed
                text = in_style_of(str(place.table.frame.at[place.row, place.column]), text)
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
            self.scenario.settings.setdefault(path[:-1], setting.written_out)
        # A number keeps its reason, and a worksheet's line its name and label.
        while value is not None and not isinstance(value, dict) and self._has_a_value(path):
            path = (*path, "value")
        for other, first in self._paths.items():
            if other[: len(path)] == path[: len(other)]:
                raise ValueError(_twice(first))
        self._paths[path], self.scenario.settings[path] = typed, value

    def _has_a_value(self, path: SettingPath) -> bool:
        within: Any = self.scenario.document()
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
            self.scenario.values.setdefault(table.place, {})[cell.row, cell.column] = value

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
        self.tables[table.origin] = table
        self._cells_set.append(cell)

    def _type_earlier(self, id: str, text: str) -> None:
        record = self._filing.inputs.earlier[id]
        format = Format.from_name(record.format)
        if format.style == "date":
            value = to_serial(parse_date(text))
        else:
            value = cells.parse_number(text, units.NUMBER)
        self.scenario.earlier[id] = record._replace(
            value=in_full(value), printed=format.write(value)
        )


def in_style_of(old: str, new: str) -> str:
    """A plain number in place of a percentage or an amount is written as one."""
    if not re.fullmatch(r"-?\d+(\.\d+)?", new):
        return new
    if old.rstrip().endswith("%"):
        return f"{WORKING.scaleb(Decimal(new), 2):f}%"
    return f"${new}" if old.lstrip().startswith("$") and new[0] != "-" else new


def _twice(first: str) -> str:
    return f"--set {first} sets the same input. Keep one."
