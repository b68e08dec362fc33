"""Finds the one place where an input is typed, from a name that a person gave for it."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, get_args, get_origin

from reportgen.figures.figure import Figure, ancestors, precedents
from reportgen.filing.filing import Filing
from reportgen.filing.lookup import near_ids
from reportgen.keys import FigureId, Key
from reportgen.origins import Origin, SettingPath
from reportgen.problems import listing, numbered, suggest_or_list
from reportgen.reading.settings.sections import Settings
from reportgen.reading.tables.column_reader import class_code
from reportgen.reading.tables.table import Table
from reportgen.reading.values.cells import Link, normal
from reportgen.reading.values.entry import Entry

_STEP = re.compile(r'\.?(?:"([^"]*)"|\[([^\]]*)\]|([^.\[]+))')
_MOST_INPUTS = 6
_NO_NAME = "there is no figure or setting of this name."
_A_CELL = '"FILE, row 2, column NAME"'


@dataclass(frozen=True)
class Setting:
    """A place in filing.toml where a value is typed, or could be."""

    place: Origin
    # What was read there, or its default.
    now: Any = field(compare=False)
    # It may be a table with a number for each key, such as each industry group.
    by_key: bool = field(default=False, compare=False)
    # If its parent is typed once for all keys: the same, written out for each.
    written_out: dict[str, Any] | None = field(default=None, compare=False)


@dataclass(frozen=True)
class Cell:
    """A cell of a file, or a table's value that its source works out from the file's cells."""

    place: Origin
    table: Table = field(compare=False)
    row: int = field(compare=False)
    column: str = field(compare=False)
    # The id of an exhibit that reads the table.
    exhibit: str = field(compare=False)
    # The file's column, counted from 0. None for the table's value.
    at: int | None = field(compare=False)


@dataclass(frozen=True)
class EarlierFigure:
    # Its id.
    place: Origin


Place = Setting | Cell | EarlierFigure


class NoSettingError(LookupError):
    """A name leads to no setting. Its text is a sentence of advice, or nothing."""


class Places:
    """Finds where a filing's inputs are typed."""

    def __init__(self, filing: Filing) -> None:
        self._filing, self._inputs = filing, filing.inputs

    def find(self, name: str) -> Place:
        """By a figure's id, a setting's path, or a place as messages give it. Raises ValueError."""
        if cell := self._cell(origin := Origin.parse(name)):
            return cell
        origin = origin._replace(path=self._inputs.folder.path_of(origin))
        figure = self._filing.lookup.find(name)
        typed = self._of_figure(figure) if figure else None
        try:
            setting = self.setting(f".{(not origin.rows and origin.setting) or name}")
        except NoSettingError as error:
            if typed:
                return typed
            if figure:
                raise ValueError(self._is_calculated(figure)) from None
            raise ValueError(self._not_found(name, str(error))) from None
        if typed and typed != setting:
            raise ValueError(
                f'this is both a figure and a setting. For the figure, write "{typed.place}"; '
                f'for the setting, "{setting.place}".'
            )
        return setting

    def sharing(self, name: str) -> list[Figure]:
        """If this is a figure's id, the others that cannot but be set with it."""
        figure = self._filing.lookup.find(name)
        place = self._of_figure(figure) if figure else None
        if not figure or not isinstance(place, Setting) or place.written_out:
            return []
        return [other for other in self._typed_with(figure) if other is not figure]

    def _typed_with(self, figure: Figure) -> list[Figure]:
        return [f for f in self._by_place.get(figure.source, ()) if f.line.id == figure.line.id]

    @cached_property
    def _by_place(self) -> dict[Origin, list[Figure]]:
        found: dict[Origin, list[Figure]] = {}
        for figure in self._filing.figures.values():
            if figure.source.path:
                found.setdefault(figure.source, []).append(figure)
        return found

    def _of_figure(self, figure: Figure) -> Place | None:
        """Where a figure is typed. None if it is calculated."""
        if figure.id in self._inputs.earlier:
            return EarlierFigure(Origin(figure.id))
        if figure.kind not in ("input", "link"):
            return None
        if not figure.source.path:
            return self._value_at(figure) or self._cell(figure.source)
        if figure.source.rows:  # a schedule stands in for its table, and has the cell
            return self._of_figure(precedents(figure)[0]) if figure.args else self._in_key(figure)
        setting = self.setting(figure.source.path)
        if isinstance(setting.now, str):  # a formula of one name
            return None
        together = self._typed_with(figure)
        if setting.by_key and together[1:] and isinstance(setting.now, Entry):
            each = {str(f.key[0]): _as_typed(setting.now.for_key(str(f.key[0]))) for f in together}
            place = self._inputs.folder.place(*setting.place.path, str(figure.key[0]))
            return Setting(place, setting.now, written_out=each)
        return setting

    def _in_key(self, figure: Figure) -> Cell | None:
        """A figure that names a row of the schedule that stands in for its table."""
        cell = figure.source
        for table in self._inputs.tables.get(cell.setting, {}).values():
            for row in table.rows.values():
                if " ".join(str(row[name]) for name in table.spec.key) == str(*cell.rows):
                    return self._cell(row.place(*cell.columns))
        return None

    def _tables(self) -> Iterator[tuple[str, Table]]:
        tables = ((id, table) for id, own in self._inputs.tables.items() for table in own.values())
        return ((id, part) for id, table in tables for part in table.parts)

    def _value_at(self, figure: Figure) -> Cell | None:
        """A figure is set in its own unit, whatever its source scales or adds up."""
        home = figure.line.exhibit
        for id, table in sorted(self._tables(), key=lambda pair: pair[0] != home):
            for row in table.rows.values() if table.source.given and not table.spec.bulk else ():
                for column in (name for name in row.cells if row.place(name) == figure.source):
                    return Cell(figure.source, table, row.number, column, id, None)
        return None

    def _cell(self, place: Origin) -> Cell | None:
        if len(place.rows) != 1:
            return None
        row, (typed,) = int(str(*place.rows)), place.columns
        for id, table in self._tables():
            if table.origin != place.whole or row - 1 not in table.layout.rows:
                continue
            heads = _heads(table)
            same = {normal(own): own for own in heads}
            if head := typed if typed in heads else same.get(normal(typed), ""):
                column, at = heads[head]
                return Cell(table.origin.cell(row, head), table, row, column, id, at)
        return None

    def setting(self, rest: str | SettingPath) -> Setting:
        inputs = self._inputs
        now: Any = {"filing": inputs.identity, **inputs.settings, **dict(inputs.contents)}
        path: list[str | int] = []
        while rest:
            word, rest = _next_word(rest, now if path else None)
            if isinstance(now, list) and len(now) == 1 and word in _fields(now[0]):
                path, now = [*path, 0], now[0]  # one item may be typed without its list
            declared = _fields(now).get(word)
            if path:
                step, now = _step(now, word)
            elif word in now:
                step, now = word, now[word]
            else:
                raise NoSettingError(suggest_or_list(word, list(now)))
            path.append(step)
        by_key = bool(declared and _takes_a_table(declared.annotation))
        return Setting(inputs.folder.place(*path), now, by_key)

    def _is_calculated(self, figure: Figure) -> str:
        words = f"{figure.id} is calculated, so it cannot be set."
        for exhibit in self._filing.exhibits.values():
            if judgment := exhibit.by_judgment.get(figure):
                return f'{words} Select a value of your own, as in "{judgment}".'
        nearest = []
        for earlier in ancestors(figure):
            if self._of_figure(earlier):
                nearest.append(earlier.id)
            if len(nearest) == _MOST_INPUTS:
                break
        if nearest:
            words += f" Set an input that it rests on, such as {listing(nearest, 'or')}."
        if figure.kind == "sum of rows":
            words += f" It is the sum of {figure.origin}."
        if figure.source.path[-1:] == ("formula",) or figure.source.path[-2:-1] == ("formulas",):
            words += f" Its formula is the setting {figure.source.setting}."
        return words

    def _not_found(self, name: str, of_settings: str) -> str:
        tables = [table for _, table in self._tables()]
        if (cell := Origin.parse(name)).rows:
            return _no_cell(cell.whole, cell.columns[0], tables)
        if self._filing.lookup.is_blank(name):
            return f"this is blank, so it is no figure. Name its cell: {_A_CELL}."
        id = FigureId.parse(name)
        earlier = id.filing
        of_figures = near_ids(name, self._inputs.earlier if earlier else self._filing.figures)
        if id.key and self._filing.lookup.rows(id.line):
            blank = f" To fill a blank, name its cell: {_A_CELL}."
            return f"{_NO_NAME}{of_figures}{blank * ('Did you mean' not in of_figures)}"
        first = id.home
        for table in tables if first not in self._inputs.settings else ():
            if first in (table.spec.name, table.source.table) and len(table.frame):
                cell = table.cell_place(table.frame.index[0], table.frame.columns[-1])
                return f'{_NO_NAME} A cell of a table is named as in "{cell}".'
        hints = sorted((of_figures, of_settings), key=lambda hint: "Did you mean" not in hint)
        if not (earlier or hints[0].startswith((" Did you mean", " There "))):
            hints[0] = of_settings and f" As a setting, i{of_settings[2:]}"
            hints[0] += " A built folder's figures.csv lists every figure's id."
        return f"{_NO_NAME}{hints[0]}"


def _heads(table: Table) -> dict[str, tuple[str, int]]:
    """By what messages call each column of the file that is read: our name, and its place."""
    heads = {t.head: (name, t.at) for name, terms in table.layout.terms.items() for t in terms}
    classes = {Key.of_code(class_code(title)): at for title, at in table.layout.classes.items()}
    return heads | {code: (code, classes[Key.of_code(code)]) for code in table.class_columns}


def _no_cell(file: Origin, column: str, tables: Sequence[Table]) -> str:
    if not (own := [table for table in tables if table.origin == file]):
        files = sorted({str(table.origin) for table in tables})
        return f"no exhibit reads this table.{suggest_or_list(str(file), files)}"
    words = f"no exhibit reads that row and column of {file}."
    columns = dict.fromkeys(head for table in own for head in _heads(table))
    if normal(column) not in map(normal, columns):
        return words + suggest_or_list(column, columns)
    rows = [row + 1 for table in own for row in table.layout.rows.tolist()]
    return f"{words} It has {numbered('row', rows)}." if rows else words


def _fields(within: object) -> dict[str, Any]:
    return type(within).model_fields if isinstance(within, Settings) else {}


def _takes_a_table(kind: object) -> bool:
    return get_origin(kind) is dict or any(map(_takes_a_table, get_args(kind)))


def _as_typed(entry: Entry) -> object:
    value = str(entry.value.target) if isinstance(entry.value, Link) else entry.value
    return {"value": value, "reason": entry.reason} if entry.reason else value


def _next_word(rest: str | SettingPath, within: object) -> tuple[str, str | SettingPath]:
    """A key of the user's own may hold dots and brackets, as messages print it."""
    if isinstance(rest, tuple):
        return str(rest[0] + 1) if isinstance(rest[0], int) else rest[0], rest[1:]
    if isinstance(within, dict):
        for key in sorted(within, key=len, reverse=True):
            further = ".+" if isinstance(within[key], Settings) else "value|reason"
            if re.match(rf"\.{re.escape(key)}(\.({further}))?$", rest):
                return key, rest[len(key) + 1 :]
        if new := re.fullmatch(r'\.([^"].*?)(\.(?:value|reason))?', rest):
            return new[1], new[2] or ""
    if not (match := _STEP.match(rest)):
        raise NoSettingError("")
    return "".join(match.groups("")).strip(), rest[match.end() :]


def _step(within: Any, word: str) -> tuple[str | int, Any]:
    """The step that a word stands for, and what is there."""
    if isinstance(within, Settings | Entry):
        parts: dict[str, Any] = {"value": None, "reason": ""}
        if isinstance(within, Settings):
            parts = dict(iter(within))
        if word not in parts:
            raise NoSettingError(suggest_or_list(word, list(parts)))
        return word, parts[word]
    if isinstance(within, list):
        if re.fullmatch(r"[0-9]{1,6}", word) and 1 <= int(word) <= len(within) + 1:
            return int(word) - 1, next(iter(within[int(word) - 1 :]), None)
        names = [getattr(item, "id", "") or getattr(item, "name", "") for item in within]
        for at, name in enumerate(names):
            if name and normal(name) == normal(word):
                return at, within[at]
        counted = f" It can be a number from 1 to {len(within)}." if within else ""
        raise NoSettingError(suggest_or_list(word, list(filter(None, names))) or counted)
    if isinstance(within, dict):
        typed = {Key.strict(key): key for key in within}
        key = word if word in within else typed.get(Key.strict(word), word)
        return key, within.get(key)
    if within is None and not word.isdecimal():  # not typed yet, so reading it will tell
        return word, None
    raise NoSettingError("")
