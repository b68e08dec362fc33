"""A what-if's changes, typed into the filing's own files. Every other character stays."""

import re
from collections.abc import Mapping
from contextlib import suppress
from decimal import Decimal
from typing import Any

from reportgen.next_year.csv_writer import without_workbook, write_csv
from reportgen.next_year.plan import Edit, Plan, PlannedRow
from reportgen.next_year.xlsx.book import edit_workbooks
from reportgen.next_year.xlsx.package import is_editable
from reportgen.origins import SettingPath
from reportgen.problems import CellError, InputError, Problems
from reportgen.reading.folder.encodings import as_utf8, encoded_like
from reportgen.reading.folder.files import SETTINGS_FILE, Folder
from reportgen.reading.folder.merging import override_of
from reportgen.reading.grids import Grid
from reportgen.reading.tables.finder import TableFinder
from reportgen.reading.tables.table import Table
from reportgen.reading.toml.editing import TomlText
from reportgen.reading.values import cells, units
from reportgen.scenarios.what_if import WhatIf, in_style_of

Texts = Mapping[tuple[int, int], str]


def typed_in(trial: WhatIf) -> dict[str, bytes]:
    """The files that change, by name. What is a method's becomes the filing's own override.

    Raises InputError for a value that has no one place in a file that can be edited.
    """
    scenario = trial.scenario
    folder = scenario.inputs.folder
    for place in scenario.values:
        raise InputError.at(place, "the value is added up from several cells. Change one of them.")
    for id in scenario.earlier:
        raise InputError.at(id, "this is an earlier filing's figure. Change what links to it.")
    files: dict[str, bytes] = {}
    if scenario.settings:
        toml, document = own_settings(folder), scenario.document()
        for path in scenario.settings:
            _type_setting(toml, folder, document, path)
        files[SETTINGS_FILE] = as_settings_file(toml, folder)
    plans = []
    for origin, texts in (scenario.cells or {}).items():
        table = trial.tables[origin]
        grid = TableFinder(folder, Problems()).grid_at(table)
        plan = _plan(table, grid, texts)
        if folder.is_of_method(origin.file):
            files |= _override(folder, files, table, plan)
        elif not grid.sheet:
            old = files.get(grid.file) or folder.own[grid.file]
            files[grid.file] = _edited(old, folder, plan)
        elif is_editable(folder.own[grid.file]):
            plans.append(plan)
        else:
            cause = "this kind of workbook cannot be edited. Change it there, or save it as xlsx."
            raise InputError.at(origin, cause)
    return files | edit_workbooks(folder.own, plans)[0] if plans else files


def own_settings(folder: Folder) -> TomlText:
    text = as_utf8(folder.own[SETTINGS_FILE], SETTINGS_FILE, folder.code_page).decode()
    return TomlText(re.sub(r"\r(?!\n)", "\n", text))


def as_settings_file(toml: TomlText, folder: Folder) -> bytes:
    """In the encoding that the folder's has, and with its line ends."""
    old = folder.own[SETTINGS_FILE]
    text = toml.text if b"\n" in old else toml.text.replace("\n", "\r")
    return encoded_like(text, old, SETTINGS_FILE) or text.encode()


def _type_setting(
    toml: TomlText, folder: Folder, document: Mapping[str, Any], path: SettingPath
) -> None:
    way, whole = override_of(document, path)
    own: SettingPath = ()
    for step in way:
        if isinstance(step, dict):
            listed = toml.get(own) or []
            at = next((n for n, item in enumerate(listed) if step.items() <= item.items()), None)
            if at is None:
                toml.append(own, step)
            step = len(listed) if at is None else at
        own = (*own, step)
    # Within a list or a selection that the filing has, only the one value changes.
    rest = path[len(way) :]
    if rest and _holds(toml.get(own), rest):
        for step in rest:
            whole = whole[int(step)] if isinstance(whole, list) else whole.get(step)
        own = (*own, *rest)
    if whole is not None:
        toml.set(own, whole)
    elif toml.get(own) is not None:
        toml.remove(own)
    else:
        raise InputError.at(folder.place(*path), "a filing cannot take out what its method sets.")


def _holds(typed: Any, path: SettingPath) -> bool:
    """Whether all but the last step is there, and that could be."""
    step, rest = path[0], path[1:]
    if isinstance(typed, list) and isinstance(step, int) and typed[step:]:
        return not rest or _holds(typed[step], rest)
    return (
        isinstance(typed, dict)
        and isinstance(step, str)
        and (not rest or _holds(typed.get(step), rest))
    )


def _plan(table: Table, grid: Grid, texts: Texts) -> Plan:
    rows = [PlannedRow(at) for at in range(len(grid.cells))]
    numbers = {at for name, at in table.layout.columns.items() if name not in _words(table)}
    for (row, column), text in texts.items():
        edit: Edit = text or None
        if column in numbers or table.class_columns:
            edit = in_style_of(grid.cells[row, column], text) or None
            if grid.sheet:  # where a number must be one, and not its text
                with suppress(CellError):
                    edit = cells.parse_number(text, units.NUMBER)
        rows[row].edits[column] = edit
    return Plan(grid, table.layout, rows, table.decimal_mark)


def _words(table: Table) -> list[str]:
    return [name for word in ("text", "code", "class") for name in table.columns_of(word)]


def _edited(old: bytes, folder: Folder, plan: Plan) -> bytes:
    """Delimited text with some cells changed."""
    text, sign = as_utf8(old, plan.grid.file, folder.code_page).decode(), plan.grid.delimiter
    cell = rf' *"(?:[^"]|"")*"[^{sign}\r\n]*|[^{sign}\r\n]*'
    last = max(row.source for row in plan.rows if row.edits)
    pieces: list[str] = []
    row = column = 0
    for found in re.finditer(rf"({cell})([{sign}]|\r\n?|\n|\Z)", text):
        edits, ends = plan.rows[row].edits, found[2] != sign
        # A short row is given the cells that it lacks.
        more = range(column + 1, max(edits, default=0) + 1) if ends else ()
        typed = [_quoted(edits[column], sign) if column in edits else found[1]]
        pieces += [sign.join([*typed, *(_quoted(edits.get(at), sign) for at in more)]), found[2]]
        row, column = (row + 1, 0) if ends else (row, column + 1)
        if row > last:
            pieces.append(text[found.end() :])
            break
    return encoded_like("".join(pieces), old, plan.grid.file) or "".join(pieces).encode("utf-8-sig")


def _quoted(edit: Edit, sign: str) -> str:
    text = "" if edit is None else f"{edit:f}" if isinstance(edit, Decimal) else str(edit)
    return '"{}"'.format(text.replace('"', '""')) if re.search(rf'["\r\n{sign}]', text) else text


def _override(
    folder: Folder, files: Mapping[str, bytes], table: Table, plan: Plan
) -> dict[str, bytes]:
    """A method's table as the filing's own. Of names and values, only the rows that change."""
    name = f"{cells.normal(table.source.table)}.csv"
    if table.source.given:
        cause = "this is a source of the method's. Change it there, or give the filing its own."
        raise InputError.at(table.origin, cause)
    if not table.spec.named_rows:
        return {name: write_csv(without_workbook(plan, table))}
    theirs, changed = table.layout.columns, [row for row in plan.rows if row.edits]
    rows = [
        {n: row.edits.get(at, plan.grid.cells[row.source, at]) for n, at in theirs.items()}
        for row in changed
    ]
    own = TableFinder(folder, Problems()).table(table.source.table, table.spec)
    assert own
    sign, columns, old = ",", {"name": 0, "value": 1, "reason": 2}, b"name,value,reason\n"
    if not folder.is_of_method(own.origin.file):
        if own.origin.sheet:
            raise InputError.at(
                own.origin, f"add a row for {rows[0]['name']} here, and change that."
            )
        name, columns = own.origin.file, own.layout.columns
        sign, old = TableFinder(folder, Problems()).grid_at(own).delimiter, folder.own[name]
    old = files.get(name, old)
    text = as_utf8(old, name, folder.code_page).decode()
    end = "\r\n" if "\r\n" in text else "\n"
    at = {place: column for column, place in columns.items()}
    for row in rows:
        line = sign.join(_quoted(row.get(at.get(n, "")), sign) for n in range(max(at) + 1))
        text = text.rstrip("\r\n") + end + line + end
    return {name: encoded_like(text, old, name) or text.encode("utf-8-sig")}
