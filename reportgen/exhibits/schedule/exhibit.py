"""Puts a schedule's page together."""

from collections.abc import Sequence
from datetime import date
from itertools import groupby
from typing import Any

from reportgen.exhibits.exhibit import Exhibit, ExhibitType, Passage, in_batches
from reportgen.exhibits.formulas.rule import names_in
from reportgen.exhibits.formulas.scope import Words
from reportgen.exhibits.outliers import question_years
from reportgen.exhibits.page import Page
from reportgen.exhibits.schedule.columns import ColumnWriter, Written
from reportgen.exhibits.schedule.inputs import Mark, Schedule, declared_table
from reportgen.exhibits.schedule.rows import ScheduleRow, find_rows
from reportgen.exhibits.worksheet import write_lines
from reportgen.figures.arithmetic import to_serial
from reportgen.figures.figure import Figure, Line, parts
from reportgen.figures.formats import DATE
from reportgen.keys import FigureId, Key
from reportgen.origins import Origin
from reportgen.problems import listing

# A page turns for more than this many columns of figures. Long text counts as several.
_UPRIGHT_COLUMNS = 8
_LETTERS_TO_A_COLUMN = 12
_ROWS_DOWN = 36


def write(exhibit: Exhibit[Schedule]) -> None:
    given = exhibit.settings
    rows = find_rows(exhibit)
    exhibit.register.key_names[exhibit.id] = given.key
    exhibit.register.key_homes[exhibit.id] = _key_homes(exhibit)
    if given.introduction:
        exhibit.passages["text"] = Passage(exhibit.place("introduction"), given.introduction)
        exhibit.opening()
    if given.note:
        exhibit.passages["note"] = Passage(exhibit.place("note"), given.note)
    page = exhibit.page("triangles" if given.triangle else "schedule", exhibit.title)
    writer = ColumnWriter(exhibit, page, rows)
    writer.write()
    start = 1 if given.lines_first else writer.count + 1
    lines = write_lines(exhibit, page, given.lines, [], first_number=start)["lines"]
    writer.finish()
    for at in range(len(given.lines)):  # so that its caption says which row is meant
        for rule in exhibit.register.rules.get(exhibit.place("lines", at, "formula"), ()):
            rule.as_typed |= any(str(n.id.line) in exhibit.columns for n in names_in(rule.formula))
    _carry(exhibit, rows)
    for table in exhibit.tables.values():
        question_years(exhibit, table)
    _question_blanks(exhibit, rows, writer.columns)
    (_show_triangles if given.triangle else _show)(exhibit, page, rows, writer.columns, lines)


def _show_triangles(
    exhibit: Exhibit[Schedule],
    page: Page,
    rows: Sequence[ScheduleRow],
    columns: Sequence[Written],
    lines: list[dict[str, Any]],
) -> None:
    given = exhibit.settings
    keys = sorted(((row.values, parts(row.key)) for row in rows), key=lambda pair: pair[0][::-1])
    ages = list(dict.fromkeys(key[1] for _, key in keys))
    page.landscape = len(ages) > _UPRIGHT_COLUMNS if given.landscape is None else given.landscape
    page.show(
        in_contents=False,
        heads=[key.title for key in given.keys],
        years=list(dict.fromkeys(parts(row.key)[0] for row in rows)),
        ages=ages,
        columns=[_printed(written, given) for written in columns[2:] if written.given.print],
        lines=lines,
    )


def _show(
    exhibit: Exhibit[Schedule],
    page: Page,
    rows: Sequence[ScheduleRow],
    columns: Sequence[Written],
    lines: list[dict[str, Any]],
) -> None:
    given = exhibit.settings
    # With for_each, the first key heads its pages.
    shown = [w for w in columns[bool(given.for_each) :] if w.given.print and not w.given.marks]
    wide = sum(map(_room, shown)) > _UPRIGHT_COLUMNS
    page.landscape = wide if given.landscape is None else given.landscape
    cells = [
        [
            w.given.if_blank if c is None and w.given.if_blank else c
            for c in exhibit.columns[w.given.name]
        ]
        for w in shown
    ]
    marks = _marks([written for written in columns if written.given.print], len(rows))
    first = given.keys[0]
    for value, group in groupby(range(len(rows)), lambda at: given.for_each and rows[at].values[0]):
        name = DATE.write(to_serial(value)) if isinstance(value, date) else value
        heading = f"{first.title}: {name}" if given.for_each else ""
        # Rows side by side cannot run on from page to page, so each sheet has its own.
        most = _ROWS_DOWN * given.across if given.across > 1 else len(rows)
        for count, places in enumerate(in_batches(list(group), most)):
            page.show(
                f"{places[0]}" if heading or count else "",
                title=f"{exhibit.title}, {heading}" if heading else "",
                in_contents=bool(heading) and not count,
                # A sheet's subtitle joins its title in the contents, which has no room for both.
                subtitle="" if heading else given.subtitle,
                columns=[_printed(written, given) for written in shown],
                rows=[[column[at] for column in cells] for at in places],
                marks=[marks[at] for at in places],
                keys=[rows[at].key for at in places],
                lines=lines if places[-1] == len(rows) - 1 else [],
                landscape=page.landscape,
            )


def _key_homes(exhibit: Exhibit[Schedule]) -> dict[str, Origin]:
    """Keys that it takes from another schedule are typed where that one's are."""
    given = exhibit.settings
    homes = {key: table.place for table in exhibit.tables.values() for key in given.key}
    theirs = exhibit.register.key_homes.get(FigureId.parse(given.rows or given.for_each).home, {})
    for key in given.key if given.rows else given.key[: bool(given.for_each)]:
        homes[key] = theirs.get(key, exhibit.place("rows" if given.rows else "for_each"))
    return homes


def _marks(columns: Sequence[Written], count: int) -> list[list[Mark]]:
    """The marks that follow each row's key."""
    marked = [
        (m, w.cells.cells) for w in columns if isinstance(w.cells, Words) for m in w.given.marks
    ]
    return [
        [mark for mark, texts in marked if Key.strict(texts[at]) == Key.strict(mark.text)]
        for at in range(count)
    ]


def _question_blanks(
    exhibit: Exhibit[Schedule], rows: Sequence[ScheduleRow], columns: Sequence[Written]
) -> None:
    """A word for a blank says something, and must not say it of what was only left unfilled."""
    worded = [w.given for w in columns if w.given.if_blank and w.given.is_read]
    read = [row.read for row in rows if row.read]
    for column in worded:
        if all(row[column.name] is None for row in read):
            cause = f"every row is blank, and would print as “{column.if_blank}”. Fill it in."
            exhibit.problems.error(read[0].table.column_place(column.name), cause)
    for row in read if worded[1:] else ():
        if all(row[column.name] is None for column in worded):
            exhibit.problems.error(
                row.place(worded[-1].name),
                f"{listing([column.name for column in worded])} are blank in the same row. "
                "Fill one in, or delete the row.",
            )


def _room(written: Written) -> float:
    if isinstance(written.cells, Line):
        return 1
    return min(3, max(1, max(map(len, written.cells.cells)) / _LETTERS_TO_A_COLUMN))


def _printed(written: Written, given: Schedule) -> dict[str, Any]:
    """The `model` figure's formula or link is that of every row."""
    if isinstance(written.cells, Words):
        text = {"label": written.cells.label, "names_rows": True}
        return text | {"wording": written.given.wording, "line": None, "model": None, "total": None}
    line = written.cells
    rows = (figure for key, figure in line.cells.items() if key != "total")
    return {
        "label": line.label,
        "wording": written.given.wording,
        "names_rows": written.given.name in given.key,
        "line": line,
        "model": next(rows, None) if given.captions and not written.given.is_read else None,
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


TYPE = ExhibitType(
    "schedule", "", Schedule, (), write, declared_tables=declared_table, shares_pages=True
)
