"""Checks each input once links have values, so that a link is held to the rules of a number."""

from collections.abc import Container, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal

from reportgen.exhibits.page import Register
from reportgen.figures.arithmetic import SPREADSHEET, decimals_of, in_full
from reportgen.figures.expression import ReportedError
from reportgen.figures.figure import CalculationError, CycleError, Figure, precedents
from reportgen.filing.inputs.assembly import Inputs
from reportgen.origins import Origin
from reportgen.problems import Problems, listing
from reportgen.reading.headers.columns import PER_CAPITA
from reportgen.reading.tables.doubts import unlikely
from reportgen.reading.tables.table import Table
from reportgen.reading.values.cells import Link
from reportgen.reading.values.entry import Entry
from reportgen.reading.values.faults import CellFault, by_cause
from reportgen.reading.values.units import Unit

# What asking for a figure's value can raise.
FAILURES = (ReportedError, CalculationError, CycleError, RecursionError)


def check_entries(inputs: Inputs, register: Register, problems: Problems) -> None:
    # With errors, some exhibit may not have said which cells it uses.
    used = None if problems.errors else {entry.place for entry in register.entries.values()}
    linked: dict[Origin, Decimal] = {}
    for figure, entry in register.entries.items():
        with suppress(*FAILURES):
            if figure.args and _is_sound_link(figure, entry, problems):
                linked[entry.place] = figure.value
    sound = [table for tables in inputs.tables.values() for table in tables.values()]
    _warn_of_unread_columns([*sound, *inputs.faulty_tables], problems)
    for table in [*sound, *inputs.faulty_tables]:
        if not table.faults and not table.spec.bulk:
            _check_table(table, linked, used, problems)
    _warn_of_hidden_digits(register, problems)


def _warn_of_unread_columns(tables: list[Table], problems: Problems) -> None:
    """Several tables may share a file, and each read columns of its own."""
    read = {(t.origin, term.at) for t in tables for own in t.layout.terms.values() for term in own}
    for table in tables:
        titles, source = table.layout.heading.titles, table.source
        unread: dict[str, list[str]] = {}
        for at, names in table.layout.look_alikes.items():
            if (table.origin, at) not in read:
                head = f'"{titles[at]}"' if titles[at] else f"number {at + 1}"
                unread.setdefault(listing(names, "or"), []).append(head)
        for meant, heads in unread.items():
            cause = (
                "columns {} are not read. If one" if heads[1:] else "column {} is not read. If it"
            )
            cure = f"rename it. If not, delete it, or add the line [filing.sources.{source.table}]"
            if source.given:
                cure = f"name it in [{source.place('columns')}]"
            message = f"the {cause.format(listing(heads))} is {meant}, {cure}."
            problems.warn(table.origin, message, "unread_column")


def _is_sound_link(figure: Figure, entry: Entry, problems: Problems) -> bool:
    if cause := entry.unit.impossible(figure.value):
        problems.error(entry.place, f"the link's value of {cause}")
        return False
    if precedents(figure)[0].format.style == "date":
        cause = "the link leads to a date, where a number is needed."
        problems.warn(entry.place, cause, "link_to_a_date")
    elif entry.setting and (cause := entry.unit.implausible(figure.value)):
        problems.warn(entry.place, f"the link's value of {cause}", "unusual_value")
    return True


def _numbers(table: Table, column: str, linked: Mapping[Origin, Decimal]) -> dict[int, Decimal]:
    cells = zip(table.frame.index.tolist(), table.frame[column], strict=True)
    values = {
        row: linked.get(table.cell_place(row, column)) if isinstance(cell, Link) else cell
        for row, cell in cells
    }
    return {row: value for row, value in values.items() if value is not None}


def _doubts(table: Table, linked: Mapping[Origin, Decimal]) -> Iterator[CellFault]:
    declared = [
        c.name for c in table.spec.columns if isinstance(c.holds, Unit) and table.has(c.name)
    ]
    # Rows of different classes or sizes differ by any amount; years and states do not.
    alike = "class_code" not in table.spec.key
    by_head = table.frame.index[table.frame["basis"] == PER_CAPITA] if table.has("basis") else ()
    for column in (*declared, *table.class_columns):
        unit, numbers = table.unit(column), _numbers(table, column, linked)
        numbers = {row: n for row, n in numbers.items() if not (unit.money and row in by_head)}
        yield from unlikely(column, unit, numbers, alike)


def _check_table(
    table: Table,
    linked: Mapping[Origin, Decimal],
    used: Container[Origin] | None,
    problems: Problems,
) -> None:
    """A cell that no page uses draws no warning."""
    doubts = [
        replace(doubt, column=table.scaled_head(doubt.column))
        for doubt in _doubts(table, linked)
        if used is None or table.cell_place(doubt.rows[0], doubt.column) in used
    ]
    for place, message in by_cause(table.origin, doubts):
        problems.warn(place, message, "unusual_value")
    for total in table.linked_totals:
        numbers = _numbers(table, total.column, linked)
        filled = [row for row in total.covers if table.frame.at[row, total.column] is not None]
        if numbers.keys() >= set(filled) and (
            fault := total.fault(map(numbers.__getitem__, filled))
        ):
            place = table.cell_place(total.row, total.column)
            problems.question(place, fault.message, "unused_total", total.unit.amount)


def _warn_of_hidden_digits(register: Register, problems: Problems) -> None:
    warned = set()
    for figure, entry in register.entries.items():
        if figure.line in warned or figure.line.shown_rounded or not figure.line.prints:
            continue
        with suppress(*FAILURES):
            format, value = figure.format, figure.value
            if decimals_of(format.scaled(value)) > format.decimals_for(value):
                warned.add(figure.line)
                used = in_full(SPREADSHEET.plus(value))
                cause = f"{used} is used in full but prints as {figure.text}."
                problems.warn(entry.place, cause, "hidden_digits")
