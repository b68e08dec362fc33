"""Finds the method that a filing extends, and takes from it the files that the filing uses."""

import os
import posixpath
from collections.abc import Callable, Collection
from contextlib import suppress
from dataclasses import replace
from pathlib import Path, PurePosixPath
from typing import Any
from urllib.parse import quote

from reportgen.problems import InputError, suggest_or_list
from reportgen.reading.folder.files import KEPT_METHOD, SETTINGS_FILE, Folder, read_folder
from reportgen.reading.tables.unread import TABLE_FILES, TEXT_TABLES
from reportgen.reading.values.cells import normal
from reportgen.resources import METHODS

SHIPPED = "reportgen:"
_PICTURES = (".png", ".jpg", ".jpeg", ".gif", ".svg", ".ttf", ".otf", ".woff", ".woff2")
_WORDED = (".md", ".txt", ".html", ".css")
# The tables that each type of exhibit reads unless it is told otherwise. They stand here so that
# a build with nothing to do need not load the exhibits.
USUAL_TABLES = {
    "indication": "experience cpi industry_groups",
    "f_class": "classes state_rates",
    "experience_rating": "collectible_premium loss_rate_factors",
    "class_rates": "classes payroll claims losses loss_factors credibility state_rates",
    "expense_study": "premium expenses loss_adjustment size_of_risk uncollectible",
    "on_level": "changes",
    "excess_losses": "claims",
    "rate_impact": "rates policies",
    "development": "triangle",
}


def shipped_methods() -> list[str]:
    return sorted(file.parent.name for file in METHODS.glob(f"*/{SETTINGS_FILE}"))


def read_filing_folder(path: Path) -> Folder:
    """An input folder, with all that it extends."""
    return with_method(read_folder(path))


def with_method(folder: Folder) -> Folder:
    """Raises InputError if the method is missing, is too new, or extends the filing in turn."""
    if not _extends(folder):
        return folder
    # The settings alone come first, as they say which other files are used.
    uses = _Uses(_chain(folder, lambda name, nearer: name == SETTINGS_FILE))
    return uses.pruned(_chain(folder, uses))


def settings_along(path: Path) -> list[Folder]:
    """A folder and those that it extends, each with its filing.toml alone. Never an error.

    After a fault, the last is the folder that could not be read, and has no file.
    """
    layers: list[Folder] = []
    prefix = ""
    while not any(os.path.realpath(path) == os.path.realpath(own.path) for own in layers):
        files = {}
        with suppress(OSError):
            if (path / SETTINGS_FILE).is_file():
                files[SETTINGS_FILE] = (path / SETTINGS_FILE).read_bytes()
        layers.append(Folder(path, files, prefix=prefix))
        if not (extends := _extends(layers[-1])) or "\0" in extends:
            break
        path, prefix = _locate(layers[-1], extends)
    for at in reversed(range(len(layers) - 1)):
        layers[at] = replace(layers[at], method=layers[at + 1])
    return layers


def _locate(folder: Folder, extends: str) -> tuple[Path, str]:
    """A method's folder, and what messages put before the names of its files."""
    if extends.startswith(SHIPPED):
        return METHODS / extends.removeprefix(SHIPPED), f"{extends}/"
    return folder.path / extends, posixpath.normpath(posixpath.join(folder.prefix, extends)) + "/"


def _extends(folder: Folder) -> str:
    with suppress(InputError):  # which whoever reads the settings will meet
        filing = folder.typed.get("filing")
        extends = filing.get("extends") if isinstance(filing, dict) else ""
        return extends.strip() if isinstance(extends, str) else ""
    return ""


def _chain(
    folder: Folder,
    wanted: Callable[[str, list[Folder]], bool],
    nearer: tuple[Folder, ...] = (),
) -> Folder:
    if not (extends := _extends(folder)):
        return folder
    place, own = folder.place("filing", "extends"), folder.own
    shipped = extends.startswith(SHIPPED)
    path, prefix = _locate(folder, extends)
    inside = KEPT_METHOD if f"{KEPT_METHOD}{SETTINGS_FILE}" in own else prefix
    folder = replace(folder, own={n: data for n, data in own.items() if not n.startswith(inside)})
    layers = [*nearer, folder]
    if inside == KEPT_METHOD:
        files = {n.removeprefix(inside): data for n, data in own.items() if n.startswith(inside)}
        method = replace(folder, path=folder.path / inside, own=files)
    elif shipped and extends.removeprefix(SHIPPED) not in shipped_methods():
        hint = suggest_or_list(extends, [SHIPPED + name for name in shipped_methods()])
        raise InputError.at(place, f"this release has no method {extends}.{hint}")
    elif not (path / SETTINGS_FILE).is_file():
        cause = f"there is no folder {extends} with a {SETTINGS_FILE}."
        raise InputError.at(place, f"{cause} The path starts from the folder that names it.")
    elif os.path.realpath(path) in (os.path.realpath(layer.path) for layer in layers):
        circle = " → ".join([*(layer.prefix[:-1] or "this filing" for layer in layers), extends])
        raise InputError.at(place, f"these extend each other in a circle: {circle}. Break it.")
    else:
        method = read_folder(
            path, lambda name: name.startswith(KEPT_METHOD) or wanted(name, layers)
        )
    method = replace(method, prefix=prefix, release=folder.release)
    return replace(folder, method=_chain(method, wanted, (*layers,)))


class _Uses:
    """Says which of a method's files a filing with these settings uses."""

    def __init__(self, settings: Folder) -> None:
        document = settings.document
        self._texts = {text.strip().removeprefix("./") for text in settings.texts().values()}
        entries = [e for e in _list(document.get("exhibits")) if isinstance(e, dict)]
        kinds = {str(e.get("id")): str(e.get("type") or e.get("id")) for e in entries}
        self._tables: set[str] = set()
        # Tables of names and values are merged, so a nearer one does not hide them.
        self._merged: set[str] = set()
        for entry in entries:
            id, others = str(entry.get("id")), entry.get("tables")
            section = document.get(id)
            section = section if isinstance(section, dict) else {}
            usual = USUAL_TABLES.get(kinds[id], "").split()
            names = [others.get(n, n) if isinstance(others, dict) else n for n in usual]
            if kinds[id] in ("schedule", "worksheet") and "rows" not in section:
                names.append(section.get("table", id))
            self._tables.update(normal(str(name)) for name in names)
            if kinds[id] == "worksheet":
                self._merged.add(normal(str(names[-1])))

    def __call__(self, name: str, nearer: list[Folder]) -> bool:
        path, own = PurePosixPath(name), [file for layer in nearer for file in layer.own]
        suffix, table = path.suffix.lower(), normal(path.stem)
        if name == SETTINGS_FILE or (name in self._texts and name not in own):
            return True
        if len(path.parts) == 1 and suffix in (*TEXT_TABLES, ".txt"):
            hidden = table not in self._merged and table in _tables_among(own)
            return table in self._tables and not hidden
        if len(path.parts) == 1 and suffix in TABLE_FILES:
            return True  # until its sheets are known
        return name not in own and (path.parts[0] == "templates" or suffix in _PICTURES)

    def pruned(self, folder: Folder, words: str = "") -> Folder:
        """Without its methods' workbooks that hold no table of use, or their unnamed pictures."""
        if not folder.method:
            return folder
        texts = (data for name, data in folder.files.items() if name.lower().endswith(_WORDED))
        words += "".join([*self._texts, *(data.decode(errors="replace") for data in texts)])
        method = self.pruned(folder.method, words)
        own = {name: data for name, data in method.own.items() if self._holds(name, data, words)}
        return replace(folder, method=replace(method, own=own))

    def _holds(self, name: str, data: bytes, words: str) -> bool:
        path = PurePosixPath(name)
        if path.suffix.lower() in _PICTURES:
            return path.name in words or quote(path.name) in words
        if name in self._texts or path.suffix.lower() not in {*TABLE_FILES} - {*TEXT_TABLES}:
            return True
        from reportgen.reading.workbooks.opening import open_workbook  # which is slow to load

        with suppress(InputError):
            names = [path.stem, *open_workbook(name, data).names]
            return not self._tables.isdisjoint(map(normal, names))
        return normal(path.stem) in self._tables


def _list(value: object) -> list[Any]:
    return value if isinstance(value, list) else []


def _tables_among(files: Collection[str]) -> set[str]:
    paths = map(PurePosixPath, files)
    return {normal(p.stem) for p in paths if len(p.parts) == 1 and p.suffix.lower() in TABLE_FILES}
