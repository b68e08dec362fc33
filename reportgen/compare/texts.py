"""Changes to inputs that are not figures: selections, reasons, prose, names and bulk rows."""

from collections import Counter
from collections.abc import Iterator, Mapping
from datetime import date
from difflib import SequenceMatcher
from typing import Any

import pandas as pd

from reportgen.compare.changes import Change
from reportgen.compare.sides import Side
from reportgen.figures.arithmetic import to_serial
from reportgen.figures.formats import DATE, same_number
from reportgen.filing.earlier import KEPT_FILE
from reportgen.problems import InputError, counted, numbered
from reportgen.reading.built_folder import Record
from reportgen.reading.cells import Link
from reportgen.reading.folder import SETTINGS_FILE
from reportgen.reading.settings import setting_place
from reportgen.reading.table import Table
from reportgen.reading.units import Unit
from reportgen.reading.unread import TABLE_FILES, texts_in

_MOST_BULK_ROWS = 200


def text_changes(old: Side, new: Side) -> Iterator[Change]:
    before, after = _settings(old), _settings(new)
    for key in dict.fromkeys([*after, *before]):
        if not same_number(before.get(key, ""), after.get(key, "")):
            owner = key.removeprefix("exhibits.").removeprefix("paragraphs.").partition(".")[0]
            exhibit = owner if owner in old.exhibits | new.exhibits else "filing"
            yield Change(
                "text",
                exhibit,
                key,
                _in_words(key),
                before.get(key, ""),
                after.get(key, ""),
                "",
                SETTINGS_FILE,
            )
    yield from _file_changes(old, new)
    for id, earlier, table in _shared_tables(old, new):
        compare = _bulk_changes if table.spec.bulk else _word_changes
        compare = _unnamed_changes if table.spec.confidential else compare
        for change in compare(id, earlier, table):
            yield _as_figure(change, old, new) if change.section == "text" else change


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
            yield from _unnamed_changes(id, earlier, table)


def _shared_tables(old: Side, new: Side) -> Iterator[tuple[str, Table, Table]]:
    if old.outline and new.outline:
        for id, tables in new.outline.inputs.tables.items():
            for name, table in tables.items():
                if earlier := old.outline.inputs.tables.get(id, {}).get(name):
                    yield id, earlier, table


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
        if old.folder.files.get(name) == new.folder.files.get(name) or (is_table and both_read):
            continue
        exhibit = owners.get(name, "filing")
        # A text file that no exhibit prints may be a table of policies.
        quoted = name in owners or not name.lower().endswith(".txt")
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
                id = f"{new.spec.name}.{column.name}[{_key_text(key)}]"
                label = f"{_in_words(column.name)}, {_key_text(key, ', ')}"
                was, now = map(_as_text, pair)
                yield Change("text", exhibit, id, label, was, now, "", row.place(column.name))


def _key_text(key: object, comma: str = ",") -> str:
    return comma.join(map(str, key)) if isinstance(key, tuple) else str(key)


def _unlike(old: pd.DataFrame, new: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Without the rows that both have in one position, counted from the start or the end."""
    if not old.columns.equals(new.columns):
        return old, new
    for from_end in (False, True):
        count = min(len(old), len(new))
        spans = [slice(len(f) - count, None) if from_end else slice(count) for f in (old, new)]
        differs = pd.Series(False, range(count)).to_numpy(copy=True)
        for name in old.columns:
            differs |= old[name].to_numpy()[spans[0]] != new[name].to_numpy()[spans[1]]
        old, new = old.drop(old.index[spans[0]][~differs]), new.drop(new.index[spans[1]][~differs])
    return old, new


def _keyed(table: Table, rows: pd.DataFrame) -> pd.DataFrame:
    keys = [name for name in table.spec.key if table.has(name)]
    return rows.assign(row=rows.index).set_index(keys).sort_index()


def _bulk_changes(exhibit: str, old: Table, new: Table) -> Iterator[Change]:
    """Rows matched by key. Past a number of them, they are counted and not listed."""
    before, after = map(_keyed, (old, new), _unlike(old.frame, new.frame))
    name = new.spec.name

    def summary(count: int, what: str, place: str) -> Change:
        return Change(
            "input", exhibit, name, f"{counted(count, 'row')} of {name} {what}", "", "", "", place
        )

    if before.index.names != after.index.names:
        yield summary(len(after), "have other columns", new.place)
        return
    shared = after.index.intersection(before.index)
    for column in after.columns.intersection(before.columns).drop("row"):
        was, now = before.loc[shared, column].to_numpy(), after.loc[shared, column].to_numpy()
        moved = shared[was != now]
        for key in moved[:_MOST_BULK_ROWS]:
            id = f"{name}.{column}[{_key_text(key)}]"
            pair = _as_text(before.at[key, column]), _as_text(after.at[key, column])
            label = f"{name.capitalize()}, {column.replace('_', ' ')}, {_key_text(key, ', ')}"
            yield Change(
                "input", exhibit, id, label, *pair, "", new.cell_place(after.at[key, "row"], column)
            )
        if len(moved) > _MOST_BULK_ROWS:
            yield summary(
                len(moved) - _MOST_BULK_ROWS,
                f"besides these changed in {column}",
                new.place,
            )
    sides: Mapping[str, tuple[pd.DataFrame, Table]] = {
        "added": (after, new),
        "dropped": (before, old),
    }
    for what, (frame, table) in sides.items():
        if count := len(frame) - len(shared):
            yield summary(count, what, table.place)


def _unnamed_changes(exhibit: str, old: Table, new: Table) -> Iterator[Change]:
    """The rows that only one table has, in any order, by their numbers and never their cells."""
    name = new.spec.name
    for column in sorted({*old.frame.columns} ^ {*new.frame.columns}):
        label = f"Column {column} of {name} {'added' if new.has(column) else 'dropped'}"
        yield Change("input", exhibit, name, label, "", "", "", new.place)
    shared = [column for column in new.frame.columns if old.has(column)]
    before, after = _unlike(old.frame[shared], new.frame[shared])
    for what, table, own, other in (
        ("new or changed", new, after, before),
        ("dropped or replaced", old, before, after),
    ):
        unmatched = Counter(other.itertuples(index=False, name=None))
        rows = []
        for row, cells in zip(own.index, own.itertuples(index=False, name=None), strict=True):
            unmatched[cells] -= 1
            if unmatched[cells] < 0:
                rows.append(row)
        if rows:
            label = f"{counted(len(rows), 'row')} of {name} {what}"
            place = f"{table.place}, {numbered('row', rows)}"
            yield Change("input", exhibit, name, label, "", "", "", place)
