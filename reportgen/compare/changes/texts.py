"""Changes to inputs that are not figures: selections, reasons, prose and names."""

from collections.abc import Iterator
from datetime import date
from typing import Any

from reportgen.built_folder.records import Record
from reportgen.compare.changes.bulk_rows import bulk_changes, key_text, unnamed_changes
from reportgen.compare.changes.figures import Change
from reportgen.compare.changes.files import file_changes, without_remarks
from reportgen.compare.changes.triangles import up_to
from reportgen.compare.sides import Side
from reportgen.figures.arithmetic import to_serial
from reportgen.figures.formats import DATE, same_number
from reportgen.origins import Origin
from reportgen.reading.headers.columns import Column
from reportgen.reading.settings.source import SourceSettings, typed_sources
from reportgen.reading.tables.table import Table
from reportgen.reading.triangles.columns import is_triangle
from reportgen.reading.values.cells import Link
from reportgen.reading.values.units import Unit

_SAME_WORDS = "the same words, with other spacing or line breaks"
_NO_WORDS = "other spacing, or lines that do not print"


def text_changes(old: Side, new: Side) -> Iterator[Change]:
    for change in _text_changes(old, new):
        if change.section == "text" and change.old.split() == change.new.split():
            change = change._replace(new=_SAME_WORDS if change.old else _NO_WORDS)
        yield change


def _text_changes(old: Side, new: Side) -> Iterator[Change]:
    before, after = _settings(old), _settings(new)
    private = (*_choosing_by_id(old), *_choosing_by_id(new))
    for key in dict.fromkeys([*after, *before]):
        (was, old_file), (now, file) = before.get(key, ("", "")), after.get(key, ("", ""))
        if not same_number(was, now):
            owner = key.removeprefix("exhibits.").removeprefix("paragraphs.").partition(".")[0]
            exhibit = owner if owner in old.listed | new.listed else "filing"
            if key.startswith(private):
                was, now = was and "some ids", now and f"{'other' if was else 'some'} ids"
            yield Change(
                "text", exhibit, key, in_words(key), was, now, "", Origin(file or old_file)
            )
    yield from file_changes(old, new)
    for id, earlier, table in shared_tables(old, new):
        compare = bulk_changes if table.spec.bulk else _word_changes
        compare = unnamed_changes if table.spec.confidential else compare
        for change in compare(id, earlier, table):
            yield _as_figure(change, old, new) if change.section == "text" else change


def _choosing_by_id(side: Side) -> Iterator[str]:
    """The settings of `where` that list claims or policies."""
    for name, raw in typed_sources(side.folder.document).items():
        source = SourceSettings.model_validate(raw)
        yield from (f"filing.sources.{name}.where.{h}" for h in source.where if source.holds_ids(h))


def _as_figure(change: Change, old: Side, new: Side) -> Change:
    """A cell that is a link on one side and a number on the other is named as its figure is."""
    record = new.records_by_source.get(str(change.place))
    if record is None:
        return change

    def shown(figure: Record | None, typed: str) -> str:
        if figure is None:
            return typed
        return figure.printed if figure.kind == "input" else f"{figure.printed}, from {typed}"

    was, now = shown(old.records.get(record.id), change.old), shown(record, change.new)
    return change._replace(label=record.label, old=was, new=now)


def unnamed_row_changes(old: Side, new: Side) -> Iterator[Change]:
    """What `text_changes` finds in tables of claims and policies, with no cell or id of theirs."""
    for id, earlier, table in shared_tables(old, new):
        if table.spec.bulk:
            yield from unnamed_changes(id, earlier, table)


def shared_tables(old: Side, new: Side) -> Iterator[tuple[str, Table, Table]]:
    for id, tables in new.inputs.tables.items():
        for name, table in tables.items():
            earlier = old.inputs.tables.get(id, {}).get(name)
            if earlier and earlier.spec.bulk == table.spec.bulk:
                yield id, _as_used(old, id, earlier), _as_used(new, id, table)


def _as_used(side: Side, id: str, table: Table) -> Table:
    """A loss run's rows after its last valuation are not read."""
    valued = getattr(side.inputs.settings[id], "valued", None)
    return up_to(table, valued) if valued and table.spec.bulk and is_triangle(table.spec) else table


def in_words(key: str) -> str:
    steps = (step.replace("_", " ") for step in key.split(".") if step != "lines")
    return ", ".join(steps).capitalize()


def _settings(side: Side) -> dict[str, tuple[str, str]]:
    """Each setting as text, and its file, by key. Without the numbers that are figures."""
    figures = {record.source for record in side.records.values() if record.kind == "input"}
    found = {"exhibits": (", ".join(side.listed), side.folder.place("exhibits").file)}

    def walk(value: Any, key: str, path: tuple[str | int, ...]) -> None:
        if str(side.folder.place(*path)) in figures:
            value = {"reason": value.get("reason", "")} if isinstance(value, dict) else {}
        if isinstance(value, dict):
            for name, part in value.items():
                walk(part, f"{key}.{name}".lstrip("."), (*path, name))
        elif isinstance(value, list) and (
            any(isinstance(item, dict) for item in value)
            or str(side.folder.place(*path, 0)) in figures
        ):
            for at, item in enumerate(value):
                # By name where there is one, so that a line put in above changes nothing here.
                name = item.get("id", item.get("name")) if isinstance(item, dict) else None
                walk(item, f"{key}.{name or at + 1}", (*path, at))
        elif value != "":
            value = without_remarks(value) if isinstance(value, str) else value
            text = ", ".join(map(str, value)) if isinstance(value, list) else as_text(value)
            found[key] = text, side.folder.place(*path).file

    walk(side.folder.document, "", ())
    found.pop("filing.extends", None)  # what the method holds is compared, and not where it is
    return found


def as_text(value: object) -> str:
    if isinstance(value, date):
        return DATE.write(to_serial(value))
    return "" if value is None else str(value.target if isinstance(value, Link) else value)


def holds_figures(column: Column) -> bool:
    return isinstance(column.holds, Unit) or column.holds == "number or date"


def _word_changes(exhibit: str, old: Table, new: Table) -> Iterator[Change]:
    """Names, dates and links in the rows that both tables have."""
    columns = [column for column in new.spec.columns if column.name not in new.spec.key]
    for key, row in new.rows.items():
        for column in columns if key in old.rows else ():
            pair = old.rows[key][column.name], row[column.name]
            if holds_figures(column) and not any(isinstance(cell, Link) for cell in pair):
                continue
            if pair[0] != pair[1]:
                id = f"{new.spec.name}.{column.name}[{key_text(key)}]"
                label = f"{in_words(column.name)}, {key_text(key, ', ')}"
                was, now = map(as_text, pair)
                yield Change("text", exhibit, id, label, was, now, "", row.place(column.name))
