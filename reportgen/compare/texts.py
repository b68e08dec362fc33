"""Changes to inputs that are not figures: selections, reasons, prose and names."""

from collections.abc import Iterator
from datetime import date
from difflib import SequenceMatcher
from typing import Any

from reportgen.compare.bulk_rows import bulk_changes, key_text, unnamed_changes
from reportgen.compare.changes import Change
from reportgen.compare.outline import Outline
from reportgen.compare.sides import Side
from reportgen.compare.triangles import up_to
from reportgen.figures.arithmetic import to_serial
from reportgen.figures.formats import DATE, same_number
from reportgen.filing.earlier import KEPT_FILE
from reportgen.problems import InputError
from reportgen.reading.built_folder import Record
from reportgen.reading.cells import Link
from reportgen.reading.folder import SETTINGS_FILE
from reportgen.reading.settings import setting_place
from reportgen.reading.sources.source import SourceSettings, source_files, typed_sources
from reportgen.reading.table import Table
from reportgen.reading.units import Unit
from reportgen.reading.unread import TABLE_FILES, texts_in


def text_changes(old: Side, new: Side) -> Iterator[Change]:
    before, after = _settings(old), _settings(new)
    private = (*_choosing_by_id(old), *_choosing_by_id(new))
    for key in dict.fromkeys([*after, *before]):
        if not same_number(before.get(key, ""), after.get(key, "")):
            owner = key.removeprefix("exhibits.").removeprefix("paragraphs.").partition(".")[0]
            exhibit = owner if owner in old.exhibits | new.exhibits else "filing"
            was, now = before.get(key, ""), after.get(key, "")
            if key.startswith(private):
                was, now = was and "some ids", now and f"{'other' if was else 'some'} ids"
            yield Change("text", exhibit, key, _in_words(key), was, now, "", SETTINGS_FILE)
    yield from _file_changes(old, new)
    for id, earlier, table in _shared_tables(old, new):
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
    record = new.records_by_source.get(change.place)
    if record is None:
        return change

    def shown(figure: Record | None, typed: str) -> str:
        if figure is None:
            return typed
        return figure.printed if figure.kind == "input" else f"{figure.printed}, from {typed}"

    return change._replace(
        label=record.label,
        old=shown(old.records.get(record.id), change.old),
        new=shown(record, change.new),
    )


def unnamed_row_changes(old: Side, new: Side) -> Iterator[Change]:
    """What `text_changes` finds in tables of claims and policies, with no cell or id of theirs."""
    for id, earlier, table in _shared_tables(old, new):
        if table.spec.bulk:
            yield from unnamed_changes(id, earlier, table)


def _shared_tables(old: Side, new: Side) -> Iterator[tuple[str, Table, Table]]:
    if old.outline and new.outline:
        for id, tables in new.outline.inputs.tables.items():
            for name, table in tables.items():
                earlier = old.outline.inputs.tables.get(id, {}).get(name)
                if earlier and earlier.spec.bulk == table.spec.bulk:
                    yield id, _as_used(old.outline, id, earlier), _as_used(new.outline, id, table)


def _as_used(filing: Outline, id: str, table: Table) -> Table:
    """A loss run's rows after its last valuation are not read."""
    valued = getattr(filing.inputs.settings[id], "valued", None)
    return up_to(table, valued) if valued and table.spec.bulk else table


def _in_words(key: str) -> str:
    steps = (step.replace("_", " ") for step in key.split(".") if step != "lines")
    return ", ".join(steps).capitalize()


def _settings(side: Side) -> dict[str, str]:
    """filing.toml as text by key, without the numbers that are figures."""
    figures = {record.source for record in side.records.values() if record.kind == "input"}
    found = {"exhibits": ", ".join(side.exhibits)}

    def walk(value: Any, key: str, path: tuple[str | int, ...]) -> None:
        if setting_place(*path) in figures:
            value = {"reason": value.get("reason", "")} if isinstance(value, dict) else {}
        if isinstance(value, dict):
            for name, part in value.items():
                walk(part, f"{key}.{name}".lstrip("."), (*path, name))
        elif isinstance(value, list) and (
            any(isinstance(item, dict) for item in value) or setting_place(*path, 0) in figures
        ):
            for at, item in enumerate(value):
                # By name where there is one, so that a line put in above changes nothing here.
                name = item.get("id", item.get("name")) if isinstance(item, dict) else None
                walk(item, f"{key}.{name or at + 1}", (*path, at))
        elif value != "":
            found[key] = ", ".join(map(str, value)) if isinstance(value, list) else _as_text(value)

    walk(side.folder.document, "", ())
    return found


def _file_changes(old: Side, new: Side) -> Iterator[Change]:
    both_read = bool(old.outline and new.outline)
    named = {text for side in (old, new) for text in texts_in(side.folder.document)}
    extracts = source_files(old.folder.document) | source_files(new.folder.document)
    owners = {
        section["file"]: id
        for side in (old, new)
        for id in side.exhibits
        if "file" in (section := side.folder.document.get(id, {}))
    }
    for name in sorted(
        {*old.folder.files, *new.folder.files} - {SETTINGS_FILE, KEPT_FILE, "expected.csv"}
    ):
        is_table = name.lower().endswith((*TABLE_FILES, ".txt")) and name not in named
        is_table |= name in extracts
        if old.folder.files.get(name) == new.folder.files.get(name) or (is_table and both_read):
            continue
        exhibit = owners.get(name, "filing")
        # A text file that no exhibit prints may be a table of policies.
        quoted = name in owners or not (is_table or name.lower().endswith(".txt"))
        before, after = _lines(old, name, quoted), _lines(new, name, quoted)
        for tag, i, j, k, m in SequenceMatcher(None, before, after, autojunk=False).get_opcodes():
            if tag != "equal":
                was, now = " ".join(before[i:j]).strip(), " ".join(after[k:m]).strip()
                place = f"{name}, line {k + 1}"
                yield Change("text", exhibit, name, place, was, now, "", place)


def _lines(side: Side, name: str, quoted: bool) -> list[str]:
    if name not in side.folder.files:
        return []
    try:
        if quoted and name.lower().endswith((".md", ".txt", ".html", ".css")):
            return side.folder.text(name).splitlines()
    except InputError:
        pass
    return [f"a file whose hash begins {side.folder.hashes[name][:8]}"]


def _as_text(value: object) -> str:
    if isinstance(value, date):
        return DATE.write(to_serial(value))
    return "" if value is None else value.target if isinstance(value, Link) else str(value)


def _word_changes(exhibit: str, old: Table, new: Table) -> Iterator[Change]:
    """Names, dates and links in the rows that both tables have."""
    columns = [column for column in new.spec.columns if column.name not in new.spec.key]
    for key, row in new.rows.items():
        for column in columns if key in old.rows else ():
            pair = old.rows[key][column.name], row[column.name]
            is_figure = isinstance(column.holds, Unit) or column.holds == "number or date"
            if is_figure and not any(isinstance(cell, Link) for cell in pair):
                continue
            if pair[0] != pair[1]:
                id = f"{new.spec.name}.{column.name}[{key_text(key)}]"
                label = f"{_in_words(column.name)}, {key_text(key, ', ')}"
                was, now = map(_as_text, pair)
                yield Change("text", exhibit, id, label, was, now, "", row.place(column.name))
