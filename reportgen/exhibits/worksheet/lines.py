"""Adds worksheet lines to a page."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate
from typing import Any

from reportgen.exhibits.exhibit import Exhibit, lettered
from reportgen.exhibits.page import Page
from reportgen.exhibits.worksheet.cells import CellWriter
from reportgen.exhibits.worksheet.inputs import WorksheetColumn, WorksheetLine
from reportgen.figures.figure import Line
from reportgen.problems import suggest_or_list


def write_lines(
    exhibit: Exhibit[Any],
    page: Page,
    lines: Sequence[WorksheetLine],
    columns: Sequence[WorksheetColumn],
    first_letter: int | None = None,
    first_number: int = 1,
) -> dict[str, Any]:
    """Add lines to a page, and give back the `lines` and `columns` that its template prints.

    Lines count up from `first_number`, or in letters from `first_letter`.
    """
    counts = accumulate((given.print for given in lines), initial=0)
    numbers = [
        given.number.strip("()")
        or (str(first_number + at) if first_letter is None else lettered(0, first_letter + at)[1:])
        for at, given in zip(counts, lines, strict=False)
    ]
    numbers = [number * given.print for number, given in zip(numbers, lines, strict=True)]
    _check_names(exhibit, page, lines, numbers, columns)
    writer = CellWriter(exhibit, page, lines, columns)
    written = [
        (given, page.line(given.name, given.label, number=number, format=given.printed))
        for given, number in zip(lines, numbers, strict=True)
    ]
    across: Sequence[WorksheetColumn | None] = columns if columns else (None,)
    for at, (given, line) in enumerate(written):
        for column in across:
            writer.write_cell(at, given, line, column)
    for given, line in written:
        line.prints = given.print
        for column in (column for column in columns if not column.print and column.name in line):
            # Its figures leave their line, so that no caption cites them there.
            figure = line[column.name]
            figure.line = replace(line, number="", prints=False, cells={column.name: figure})
            del line.cells[column.name]
    written = [(given, line) for given, line in written if given.print]
    columns = [column for column in columns if column.print]
    return {
        "lines": [_printed_line(given, line, columns) for given, line in written],
        "columns": [_printed_column(at, column, written) for at, column in enumerate(columns)],
    }


def _printed_line(
    given: WorksheetLine, line: Line, columns: Sequence[WorksheetColumn]
) -> dict[str, Any]:
    """The `model` figure's formula or link follows the label; `exceptions` go in footnotes."""
    special = {*given.formulas, *(given.value if isinstance(given.value, dict) else ())}
    usual = special | {column.name for column in columns if column.formula}
    return {
        "line": line,
        "heading": given.heading,
        "wording": given.wording,
        "style": given.style,
        "model": next((figure for key, figure in line.cells.items() if key not in usual), None),
        "exceptions": [f for key, f in line.cells.items() if key in special and f.kind != "input"],
    }


def _printed_column(
    at: int, column: WorksheetColumn, written: Sequence[tuple[WorksheetLine, Line]]
) -> dict[str, Any]:
    own = [
        line[column.name]
        for given, line in written
        if column.formula and column.name in line and column.name not in given.formulas
    ]
    return {
        "name": column.name,
        "label": column.label or column.name,
        "wording": column.wording,
        "lettered": (column.name, lettered(0, at)[1:].upper()),
        "model": next((figure for figure in own if figure.kind == "formula"), None),
    }


def _check_names(
    exhibit: Exhibit[Any],
    page: Page,
    lines: Sequence[WorksheetLine],
    numbers: Sequence[str],
    columns: Sequence[WorksheetColumn],
) -> None:
    error = exhibit.problems.error
    keys = [column.name for column in columns]
    for at, key in enumerate(keys):
        if not key or key in keys[:at] or re.search(r"[\[\]*]", key):
            cause = "give a name of its own, without [, ] or *."
            error(exhibit.place("columns", at, "name"), cause)
    names = {*exhibit.names, *keys}
    taken = {line.number for line in page.lines}
    for at, (given, number) in enumerate(zip(lines, numbers, strict=True)):
        if given.name in names:
            error(exhibit.place("lines", at, "name"), f"{given.name} is already in use. Rename it.")
        if number and number in taken:
            error(exhibit.place("lines", at), f"another line is numbered ({number}).")
        names.add(given.name)
        taken.add(number)
        values = list(given.value) if isinstance(given.value, dict) else []
        named = [*values, *given.formulas, *given.omit]
        for key in dict.fromkeys(named):
            if key not in keys:
                cause = f'there is no column "{key}".{suggest_or_list(key, keys)}'
                error(exhibit.place("lines", at), cause)
            elif named.count(key) > 1:
                error(exhibit.place("lines", at), f'column "{key}" is given twice. Keep one.')
    exhibit.stop_if_wrong()
