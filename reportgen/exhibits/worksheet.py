"""Worksheets: numbered lines and columns whose formulas are written in filing.toml."""

import re
from collections.abc import Sequence
from functools import partial
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from reportgen.exhibits.exhibit import Exhibit, ExhibitType, Passage, Selection, lettered
from reportgen.exhibits.page import Page, Source
from reportgen.figures.expression import Expr
from reportgen.figures.figure import Key, Line
from reportgen.figures.formats import Format
from reportgen.figures.functions import rounded
from reportgen.figures.parser import FormulaError, parse_formula
from reportgen.problems import suggest
from reportgen.reading import units
from reportgen.reading.entry import Entry
from reportgen.reading.settings import Name, Number, Settings, Words, setting

Decimals = Annotated[int, Field(ge=0, le=10)]


class Calculated(Settings):
    round: Decimals | None = setting("Round formulas to these decimals; used rounded.", None)
    format: Literal["number", "percent", "dollars"] | None = setting("How it prints.", None)
    decimals: Decimals | None = setting(
        "Decimals that print. By default those of `round`; else 4, 2 or 0 by format.", None
    )

    @property
    def printed(self) -> Format:
        style = self.format or "number"
        decimals = {"number": 4, "percent": 2, "dollars": 0}[style]
        if self.round is not None:
            decimals = max(0, self.round - 2) if style == "percent" else self.round
        return Format(decimals if self.decimals is None else self.decimals, style)


class WorksheetColumn(Calculated):
    name: Words = setting("Its key in ids, and its name in formulas.")
    label: Words = setting("Its heading; by default its name.", "")
    formula: Words = setting("For each line that gives this column nothing of its own.", "")


class WorksheetLine(Calculated):
    name: Name = setting("Its name in ids and formulas.")
    label: Words = setting("What the page calls it.")
    number: Words = setting("Its line number, such as 4a. By default lines count up.", "")
    heading: Words = setting("A heading to print above it.", "")
    value: Annotated[Entry | dict[str, Entry], Number(units.NUMBER, "table")] | None = setting(
        "A number or link; or a table of them by column.", None
    )
    formula: Words = setting("For each column that has no formula or value of its own.", "")
    formulas: dict[str, Words] = setting("Formulas for single columns.", {})
    omit: list[Words] = setting("Columns to leave empty.", [])
    style: Literal["", "total", "key"] = setting("Rule it as a total, or make it stand out.", "")
    reason: Words = setting("Why. It prints under the table and among the selections.", "")

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if self.value is None and not self.formula and not self.formulas:
            raise ValueError("the line needs a value or a formula.")
        if isinstance(self.value, Entry) and self.formula:
            raise ValueError("the line has both a value and a formula. Keep one.")
        return self


class Worksheet(Settings):
    introduction: Words = setting("Markdown for an opening page.", "")
    columns: list[WorksheetColumn] = setting("Without columns, each line has one figure.", [])
    lines: Annotated[list[WorksheetLine], Field(min_length=1)] = setting("The lines, in order.")
    landscape: bool = setting("Turn the page.", False, roll="keep")


def write(exhibit: Exhibit[Worksheet]) -> None:
    given = exhibit.settings
    if given.introduction:
        exhibit.passages["text"] = Passage(exhibit.place("introduction"), given.introduction)
        exhibit.opening()
    page = exhibit.page("worksheet", exhibit.title, landscape=given.landscape)
    page.show(in_contents=False, **write_lines(exhibit, page, given.lines, given.columns))


def write_lines(
    exhibit: Exhibit[Any],
    page: Page,
    lines: Sequence[WorksheetLine],
    columns: Sequence[WorksheetColumn],
    first_letter: int | None = None,
) -> dict[str, Any]:
    """Add lines to a page, and give back the `lines` and `columns` that its template prints.

    Lines count 1, 2, 3, or in letters from `first_letter`.
    """
    numbers = [
        given.number.strip("()")
        or (str(at + 1) if first_letter is None else lettered(0, first_letter + at)[1:])
        for at, given in enumerate(lines)
    ]
    _check_names(exhibit, page, lines, numbers, columns)
    writer = _Writer(exhibit, page, columns)
    written = []
    for given, number in zip(lines, numbers, strict=True):
        written.append((given, page.line(number, given.name, given.label, {}, given.printed)))
    across: Sequence[WorksheetColumn | None] = columns if columns else (None,)
    for at, (given, line) in enumerate(written):
        for column in across:
            writer.write_cell(at, given, line, column)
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
            error(
                exhibit.place("columns", at, "name"), "give a name of its own, without [, ] or *."
            )
    names = {*exhibit.names, *keys}
    taken = {line.number for line in page.lines}
    for at, (given, number) in enumerate(zip(lines, numbers, strict=True)):
        if given.name in names:
            error(exhibit.place("lines", at, "name"), f"{given.name} is already in use. Rename it.")
        if number in taken:
            error(exhibit.place("lines", at), f"another line is numbered ({number}).")
        names.add(given.name)
        taken.add(number)
        values = list(given.value) if isinstance(given.value, dict) else []
        named = [*values, *given.formulas, *given.omit]
        for key in dict.fromkeys(named):
            if key not in keys:
                error(
                    exhibit.place("lines", at), f'there is no column "{key}".{suggest(key, keys)}'
                )
            elif named.count(key) > 1:
                error(exhibit.place("lines", at), f'column "{key}" is given twice. Keep one.')
    exhibit.stop_if_wrong()


class _Writer:
    def __init__(
        self, exhibit: Exhibit[Any], page: Page, columns: Sequence[WorksheetColumn]
    ) -> None:
        self.exhibit, self.page = exhibit, page
        self.columns = {column.name: at for at, column in enumerate(columns)}

    def write_cell(
        self, at: int, given: WorksheetLine, line: Line, column: WorksheetColumn | None
    ) -> None:
        name = column.name if column else ""
        if name in given.omit:
            return
        key: Key = name or ()
        place = self.exhibit.place("lines", at)
        # A column that has a formula or a format of its own is another kind of quantity.
        rules: Calculated = column if column and (column.formula or column.format) else given
        source: Source
        if isinstance(given.value, dict) and name in given.value:
            source = given.value[name].for_key(name)
        elif isinstance(given.value, Entry) and not (
            name in given.formulas or (column and column.formula)
        ):
            source = given.value.for_key(name)
        else:
            text, place = self._formula(at, given, column)
            if not text:
                cause = f'column "{name}" has no value or formula. Give one, or list it in omit.'
                self.exhibit.problems.error(place, cause)
                return
            try:
                source = parse_formula(text, partial(self._resolve, given.name, name, place))
            except FormulaError as error:
                self.exhibit.problems.error(place, str(error))
                return
            decimals = given.round if rules.round is None and rules.format is None else rules.round
            source = source if decimals is None else rounded(source, decimals)
        figure = self.page.add(line, key, source)
        if rules is not given and (rules.format, rules.round, rules.decimals) != (None,) * 3:
            figure.format = rules.printed.exact() if figure.kind == "input" else rules.printed
        figure.source = figure.source or place
        figure.reason = figure.reason or given.reason
        if given.reason and figure.kind == "formula":
            self.exhibit.selections.append(Selection(figure.label, figure, given.reason))

    def _formula(
        self, at: int, given: WorksheetLine, column: WorksheetColumn | None
    ) -> tuple[str, str]:
        place = self.exhibit.place
        if column and column.name in given.formulas:
            return given.formulas[column.name], place("lines", at, "formulas", column.name)
        if column and column.formula:
            return column.formula, place("columns", self.columns[column.name], "formula")
        return given.formula, place("lines", at, *(["formula"] if given.formula else []))

    def _resolve(self, line: str, column: str, place: str, word: str) -> Expr:
        """A line means its figure in this column; a column, its figure on this line."""
        name, bracket, key = word.removesuffix("]").partition("[")
        key = key.replace("*", column) if bracket else ""
        if name.startswith("("):
            numbered = {f"({line.number})": line.id for line in self.page.lines}
            if name not in numbered:
                raise FormulaError(f"there is no line {name}. Write a plain number without ( ).")
            target, key = numbered[name], key or column
        elif "." in name:
            target = name
        elif name in self.columns and not key:
            target, key = f"{self.exhibit.id}.{line}", name
        elif name in self.exhibit.names:
            target, key = f"{self.exhibit.id}.{name}", key or column
        else:
            hint = suggest(name, [*self.exhibit.names, *self.columns])
            raise FormulaError(f"there is no line or column named {name}.{hint}")
        return self.exhibit.register.refer(f"{target}[{key}]" if key else target, place)


TYPE = ExhibitType("worksheet", "", Worksheet, (), write)
