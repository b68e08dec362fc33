"""A filing's files for a new folder, from which its `extends` must still lead to its method."""

import os
from collections.abc import Mapping
from pathlib import Path

from reportgen.reading.folder.encodings import as_utf8, encoded_like
from reportgen.reading.folder.files import KEPT_METHOD, SETTINGS_FILE, Folder, read_folder
from reportgen.reading.methods import SHIPPED
from reportgen.reading.toml.editing import TomlText

_WITHIN = "method"


def path_from(start: Path, path: Path) -> str:
    try:
        return Path(os.path.relpath(path.resolve(), start.resolve())).as_posix()
    except ValueError:  # on Windows, no relative path leads to another drive
        return path.resolve().as_posix()


def extending(files: Mapping[str, bytes], method: str) -> dict[str, bytes]:
    old = files[SETTINGS_FILE]
    toml = TomlText(as_utf8(old, SETTINGS_FILE, "").decode())
    toml.set(("filing", "extends"), method)
    new = encoded_like(toml.text, old, SETTINGS_FILE) or toml.text.encode()
    return {**files, SETTINGS_FILE: new}


def with_method_within(folder: Folder, files: Mapping[str, bytes]) -> dict[str, bytes]:
    """`files` stand for the folder's own. Its method is copied among them, unless it is shipped."""
    method = folder.method
    if method is None or method.prefix.startswith(SHIPPED):
        return dict(files)
    theirs = with_method_within(method, method.own)
    return extending(files, _WITHIN) | {f"{_WITHIN}/{n}": data for n, data in theirs.items()}


def with_method_from(target: Path, folder: Folder, files: Mapping[str, bytes]) -> dict[str, bytes]:
    """As `with_method_within`, but a method that can be reached from `target` stays shared."""
    method, typed = folder.method, folder.typed["filing"].get("extends", "").strip()
    if method is None or method.prefix.startswith(SHIPPED):
        return dict(files)
    if method.path == folder.path / KEPT_METHOD:  # only the path as typed says where it was
        there = Path(os.path.abspath(target / typed), SETTINGS_FILE).is_file()
        return dict(files) if there else with_method_within(folder, files)
    if method.path.resolve().is_relative_to(folder.path.resolve()):
        whole, inside = read_folder(method.path).own, path_from(folder.path, method.path)
        return extending(files, inside) | {f"{inside}/{name}": data for name, data in whole.items()}
    return (
        dict(files)
        if Path(typed).is_absolute()
        else extending(files, path_from(target, method.path))
    )
