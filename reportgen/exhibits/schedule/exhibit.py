"""Puts a schedule's page together."""

from collections.abc import Sequence
from typing import Any

from reportgen.exhibits.exhibit import Exhibit, ExhibitType, Passage
from reportgen.exhibits.formulas.rule import words_in
from reportgen.exhibits.formulas.scope import Words
from reportgen.exhibits.schedule.columns import ColumnWriter, Written
from reportgen.exhibits.schedule.inputs import Schedule, declared_table
from reportgen.exhibits.schedule.rows import ScheduleRow, find_rows
from reportgen.exhibits.worksheet import write_lines
from reportgen.figures.figure import Figure, Line

# A page turns for more than this many columns of figures. Long text counts as several.
_UPRIGHT_COLUMNS = 8
_LETTERS_TO_A_COLUMN = 12


def write(exhibit: Exhibit[Schedule]) -> None:
    given = exhibit.settings
    rows = find_rows(exhibit)
    exhibit.register.key_names[exhibit.id] = given.key
    if given.introduction:
        exhibit.passages["text"] = Passage(exhibit.place("introduction"), given.introduction)
        exhibit.opening()
    if given.note:
        exhibit.passages["note"] = Passage(exhibit.place("note"), given.note)
    page = exhibit.page("schedule", exhibit.title)
    writer = ColumnWriter(exhibit, page, rows)
    writer.write()
    lines = write_lines(exhibit, page, given.lines, [], first_number=writer.count + 1)["lines"]
    writer.finish()
    for rule in (
        rule
        for at in range(len(given.lines))
        for rule in exhibit.register.rules.get(exhibit.place("lines", at, "formula"), ())
    ):  # so that its caption says which row is meant
        rule.as_typed |= any(w.partition("[")[0] in exhibit.columns for w in words_in(rule.formula))
    _carry(exhibit, rows)
    wide = sum(map(_room, writer.columns)) > _UPRIGHT_COLUMNS
    page.landscape = wide if given.landscape is None else given.landscape
    page.show(
        in_contents=False,
        subtitle=given.subtitle,
        columns=[_printed(written) for written in writer.columns],
        rows=[list(row) for row in zip(*exhibit.columns.values(), strict=True)],
        keys=[row.key for row in rows],
        lines=lines,
        landscape=page.landscape,
    )


def _room(written: Written) -> float:
    if isinstance(written.cells, Line):
        return 1
    return min(3, max(1, max(map(len, written.cells.cells)) / _LETTERS_TO_A_COLUMN))


def _printed(written: Written) -> dict[str, Any]:
    """The `model` figure's formula or link is that of every row."""
    if isinstance(written.cells, Words):
        return {"label": written.cells.label, "line": None, "model": None, "total": None}
    line = written.cells
    rows = (figure for key, figure in line.cells.items() if key != "total")
    return {
        "label": line.label,
        "line": line,
        "model": None if written.given.is_read else next(rows, None),
        "total": line.cells.get("total"),
        "total_is": written.given.total,
    }


def _carry(exhibit: Exhibit[Schedule], rows: Sequence[ScheduleRow]) -> None:
    """This year's proposed rates, say, are next year's current rates."""
    for column in exhibit.settings.columns:
        if column.next_year in ("", "blank"):
            continue
        ((name, table),) = exhibit.tables.items()
        keys = {row.number: key for key, row in table.rows.items()}
        cells = zip(rows, exhibit.columns[column.next_year], strict=True)
        found = {keys[row.read.number]: cell for row, cell in cells if row.read}
        if any(isinstance(cell, str) for cell in found.values()) or column.unit in ("text", "date"):
            exhibit.problems.error(exhibit.place("columns"), "next_year carries only numbers.")
        exhibit.carry(name, column.name, {k: f for k, f in found.items() if isinstance(f, Figure)})
        exhibit.lapsing[name, column.name] = [key for key, cell in found.items() if cell is None]


TYPE = ExhibitType("schedule", "", Schedule, (), write, declared_tables=declared_table)
