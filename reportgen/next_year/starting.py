"""The files that a new filing on a method begins with: only what the method leaves to it."""

import csv
import io
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from reportgen.origins import SettingPath
from reportgen.reading.folder.encodings import as_utf8
from reportgen.reading.folder.files import SETTINGS_FILE, Folder, read_folder
from reportgen.reading.methods import settings_along, with_method
from reportgen.reading.toml.editing import TomlText
from reportgen.reading.values.cells import normal

# In a method: the blank settings, tables and prose of a new filing.
_START = "start"
_BARE = b'format = 1\n\n[filing]\nextends = ""\nstate = ""\neffective_date = ""\n'
_ALWAYS_OWN = {"extends", "state", "number", "effective_date"}


def starting_files(method: Path) -> dict[str, bytes]:
    """From the nearest start/ folder. Raises InputError if the method cannot be read."""
    layers = settings_along(method)
    given = with_method(layers[0]).document
    starts = [own.path / _START for own in layers if (own.path / _START / SETTINGS_FILE).is_file()]
    start = read_folder(starts[0]) if starts else Folder(method, {SETTINGS_FILE: _BARE})
    toml = TomlText(start.text(SETTINGS_FILE))
    for path in reversed(list(_given(start.typed, given))):
        toml.remove(path)
    files = {SETTINGS_FILE: toml.text.encode()}
    for name in start.own.keys() - files.keys():
        theirs = [own.path / name for own in layers if (own.path / name).is_file()]
        # A method's table that its start/ repeats is only there for a filing that has none.
        if not layers[1:] and theirs and theirs[0].read_bytes() == start.own[name]:
            theirs = []
        if not theirs:
            files[name] = start.own[name]
        elif name.endswith(".csv") and (left := _values_left(start.own[name], theirs)):
            files[name] = left
    return files


def _given(blank: Mapping[str, Any], method: Mapping[str, Any]) -> Iterator[SettingPath]:
    """The paths of the blank settings that the method has filled in."""
    for id, section in blank.items():
        theirs = method.get(id)
        if not isinstance(section, dict) or not isinstance(theirs, dict):
            continue
        if section.keys() <= theirs.keys() and id != "filing" and "lines" not in section:
            yield (id,)
            continue
        for name in (name for name in section if name in theirs and name not in _ALWAYS_OWN):
            if name == "lines":
                valued = {line.get("name") for line in theirs[name] if "value" in line}
                own = enumerate(section[name])
                yield from ((id, name, at) for at, line in own if line.get("name") in valued)
            elif not _adds_to(section[name], theirs[name]):
                yield id, name


def _adds_to(blank: object, theirs: object) -> bool:
    return (
        isinstance(blank, dict) and isinstance(theirs, dict) and bool(blank.keys() - theirs.keys())
    )


def _values_left(blank: bytes, theirs: Sequence[Path]) -> bytes:
    """A table of names and values without those that a method gives. Nothing for another table."""
    head, *rows = blank.decode().splitlines(keepends=True)
    if not head.startswith("name,"):
        return b""
    texts = (as_utf8(file.read_bytes(), str(file), "").decode() for file in theirs)
    named = (row for text in texts for row in csv.DictReader(io.StringIO(text)))
    given = {normal(row.get("name") or "") for row in named if row.get("value")}
    left = [row for row in rows if normal(row.partition(",")[0]) not in given]
    return "".join([head, *left]).encode() if left else b""
