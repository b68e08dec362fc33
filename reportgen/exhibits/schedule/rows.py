"""A schedule's rows: their keys, their order, and what a formula's names mean in them."""

import re
from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from itertools import chain
from typing import Any, NamedTuple

from reportgen.exhibits.exhibit import Exhibit
from reportgen.exhibits.formulas.periods import as_days, in_time
from reportgen.exhibits.formulas.scope import NUMBER, SUMMARIES, Cell, Gap, RowKey, Scope, Words
from reportgen.exhibits.schedule.inputs import Schedule, ScheduleColumn, holds
from reportgen.figures.arithmetic import in_full
from reportgen.figures.figure import CellKey, KeyPart, Line
from reportgen.figures.formats import DATE
from reportgen.figures.parser import FormulaError, Typed
from reportgen.keys import FigureId
from reportgen.problems import InputError, counted, listing, suggest_or_list
from reportgen.reading.tables.names import by_number
from reportgen.reading.tables.table import Row

_RESERVED = {*SUMMARIES, "all", "first", "latest"}

# What names a row in one key column.
KeyValue = str | Decimal | date


class ScheduleRow(NamedTuple):
    """A row of a schedule: the values that name it, and its key in ids."""

    values: tuple[KeyValue, ...]
    key: CellKey
    # Its row of the table, if there is one.
    read: Row | None


def _row(values: tuple[KeyValue, ...], cells: Sequence[Any], read: Row | None) -> ScheduleRow:
    """A date that was read as text stands in ids as it was typed."""
    parts = tuple(
        _number_part(value) if isinstance(value, Decimal) else str(cell)
        for value, cell in zip(values, cells, strict=True)
    )
    return ScheduleRow(values, parts if parts[1:] else parts[0], read)


def _number_part(value: Decimal) -> KeyPart:
    return int(value) if value == int(value) else in_full(value)


def find_rows(exhibit: Exhibit[Schedule]) -> list[ScheduleRow]:
    """Periods, numbers and classes ascend. Names keep the order that they were given in."""
    given = exhibit.settings
    found = _from_figures(exhibit) if given.rows else _from_table(exhibit)
    if given.for_each:
        outer = exhibit.keys_of(given.for_each, "for_each")
        found = [((first, *values), read) for first in outer for values, read in found]
    columns, orders, ranks = [], [], []
    for key, cells in zip(
        given.keys, zip(*(values for values, _ in found), strict=True), strict=True
    ):
        values, order = _ordered(exhibit, cells, key)
        columns.append(values)
        orders.append(order)
        rank = {value: at for at, value in enumerate(order)}
        ranks.append([rank[value] for value in values])
    rows = [_row(v, *typed) for v, typed in zip(zip(*columns, strict=True), found, strict=True)]
    if len({row.key for row in rows}) < len(rows):
        raise InputError.at(exhibit.place("key"), "two rows are named by one number. Keep one.")
    if len({row.values for row in rows}) < len(rows):
        exhibit.problems.untrue(exhibit.place("key"), "two rows are named by one date. Keep one.")
    places = list(zip(*ranks, strict=True))
    rows = [rows[at] for at in sorted(range(len(rows)), key=places.__getitem__)]
    if not given.latest:
        return rows
    years = [at for at, key in enumerate(given.keys) if holds(key, True) == "year"]
    timed = {at: own for at, order in enumerate(orders) if (own := in_time(list(map(str, order))))}
    at = years[0] if years else max(timed, default=-1)
    kept = timed.get(at) or list(map(str, orders[at]))
    if len(kept) < given.latest:
        raise InputError.at(
            exhibit.place("latest"),
            f"the latest {given.latest} are asked for, and there "
            f"are only {listing(kept)}. Add rows, or lower it.",
        )
    latest = set(kept[-given.latest :])
    return [row for row in rows if str(row.values[at]) in latest]


Found = list[tuple[tuple[Any, ...], Row | None]]


def _from_table(exhibit: Exhibit[Schedule]) -> Found:
    (table,) = exhibit.tables.values()
    found: Found = []
    for row in sorted(table.rows.values(), key=lambda row: row.number):
        found.append((tuple(row[name] for name in table.spec.key), row))
        for name in table.spec.key:
            text = row[name]
            reserved = isinstance(text, str) and text.lower() in _RESERVED
            if reserved or (isinstance(text, str) and re.search(r"[\[\]*]", text)):
                cause = "Formulas use that word." if reserved else "Leave out [, ] and *."
                raise InputError.at(row.place(name), f'"{text}" cannot name a row. {cause}')
    return found


def _from_figures(exhibit: Exhibit[Schedule]) -> Found:
    given, place = exhibit.settings, exhibit.place("rows")
    keys = exhibit.rows_of(given.rows, "rows")
    named = exhibit.register.key_names.get(FigureId.parse(given.rows).home, [])
    if len(named) == len(keys[0]) and set(given.key) <= set(named):  # its groups, say
        places = [named.index(name) for name in given.key]
        keys = list(dict.fromkeys(tuple(key[at] for at in places) for key in keys))
    if odd := next((key for key in keys if len(key) != len(given.key)), None):
        raise InputError.at(
            place,
            f"its keys, such as [{','.join(odd)}], have {counted(len(odd), 'part')}, and "
            f"key names {len(given.key)}. Name each part, or fix one, as in [all,{odd[-1]}].",
        )
    return [(key, None) for key in keys]


def _ordered(
    exhibit: Exhibit[Schedule], cells: Sequence[Any], key: ScheduleColumn
) -> tuple[list[KeyValue], list[KeyValue]]:
    """One key column's values, and each of them once, in order."""
    kind, texts = holds(key, True), all(isinstance(cell, str) for cell in cells)
    if kind == "industry group":
        return list(cells), list(exhibit.filing.in_order(cells))
    if kind == "class":
        return list(cells), sorted(set(cells), key=by_number)
    if texts and (kind == "date" or not key.is_text) and (days := as_days(cells)):
        cells, texts = days, False
    if not texts or ((not key.unit or kind != "text") and all(map(NUMBER.fullmatch, cells))):
        values: list[Any] = [cell if isinstance(cell, date) else Decimal(cell) for cell in cells]
        return values, sorted(set(values))
    names = list(dict.fromkeys(cells))
    return list(cells), [*(names if key.unit == "text" else in_time(names) or names)]


class ScheduleScope(Scope):
    """The rows of a schedule; or, given those `rows`, its total row."""

    def __init__(
        self,
        exhibit: Exhibit[Schedule],
        keys: Sequence[CellKey],
        columns: dict[str, Line | Words],
        rows: "ScheduleScope | None" = None,
    ) -> None:
        texts = [tuple(map(str, key)) if isinstance(key, tuple) else (str(key),) for key in keys]
        super().__init__(texts, self._ids)
        self.rows = rows or self
        self._exhibit, self._keys, self._columns = exhibit, keys, columns

    def own(self, word: str) -> Sequence[Cell] | Words | None:
        column = self._columns.get(word)
        if self.rows is not self and column is not None:
            if isinstance(column, Words) or "total" not in column:
                raise FormulaError(f"{word} has no total. Give it one, or write SUM({word}).")
        elif not isinstance(column, Line):
            return column
        blank = Gap(word, blank=True)
        return [column.cells.get(key) or blank for key in self._keys]

    def text(self, word: str) -> Words | None:
        """A key of dates can be compared too."""
        line, names = self._columns.get(word), self._exhibit.settings.key
        if self.rows is self and word in names and isinstance(line, Line) and line.format == DATE:
            return Words(line.title, [key[names.index(word)] for key in self.keys])
        return super().text(word)

    def _ids(self, typed: Typed) -> list[FigureId]:
        """In brackets, * is the row's key, and a key or text column's name is the row's own."""
        id, name = typed.id, str(typed.id.line)
        given = self._exhibit.settings
        if name.startswith("("):
            raise FormulaError(
                f"{name} would mean another column if one were put in. Write its name."
            )
        if not id.exhibit:
            known = [*self._columns, *(line.name for line in given.lines)]
            if name not in known:
                raise FormulaError(
                    f"there is no column or line named {name}.{suggest_or_list(name, known)}"
                )
            id = id._replace(exhibit=self._exhibit.id)
        if not any(id.key):
            return [id.line] * len(self.keys)
        parts: list[Sequence[RowKey]] = []
        for part in id.typed_key:
            column = self._columns.get(part)
            if part == "*" or (part in given.key and self.rows is not self):
                parts.append(self.keys)
            elif part in given.key:
                parts.append([(key[given.key.index(part)],) for key in self.keys])
            elif isinstance(column, Words) and self.rows is self:
                parts.append([(cell,) for cell in column.cells])
            else:
                parts.append([(part,)] * len(self.keys))
        return [id.at(chain(*row)) for row in zip(*parts, strict=True)]
