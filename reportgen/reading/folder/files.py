"""A filing's files, read once, so that a build stores exactly what it calculated from."""

import hashlib
import os
import posixpath
import re
import tomllib
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property
from pathlib import Path, PurePosixPath
from typing import Any

from reportgen import limits
from reportgen.origins import NOWHERE, Origin, SettingPath
from reportgen.problems import InputError, Problems, listing, suggest
from reportgen.reading.folder.encodings import as_utf8
from reportgen.reading.folder.merging import Merger, Typed
from reportgen.reading.toml import advice
from reportgen.version import FORMAT, Release, __version__

SETTINGS_FILE = "filing.toml"
# Where a built folder's inputs keep their method.
KEPT_METHOD = "kept-method/"
CONTROL_CHARACTER = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f]")
_SYSTEM_FILES = {".ds_store", "thumbs.db", "ehthumbs.db", "desktop.ini", "icon\r", "__macosx"}


@dataclass(frozen=True)
class Folder:
    """A filing's files and settings: its own, laid over those of the method that it extends."""

    path: Path
    own: dict[str, bytes]
    # These are the inputs that a built folder keeps.
    built: bool = False
    release: Release = Release.CURRENT
    # Its pages were set as releases up to 1.1.0 set them.
    first_style: bool = False
    method: "Folder | None" = None
    # Of a method: what messages put before the name of each of its files.
    prefix: str = ""

    @property
    def layers(self) -> list["Folder"]:
        """Itself, its method, and that one's, nearest first."""
        return [self, *self.method.layers] if self.method else [self]

    @cached_property
    def files(self) -> dict[str, bytes]:
        """By name: its own file, or else its method's."""
        return self.method.files | self.own if self.method else self.own

    @cached_property
    def kept(self) -> dict[str, bytes]:
        """As a built folder keeps them: its own files, and its method's in a folder among them."""
        theirs = self.method.kept.items() if self.method else ()
        return self.own | {KEPT_METHOD + name: data for name, data in theirs}

    @cached_property
    def hashes(self) -> dict[str, str]:
        """Of every file, by the name that messages give it."""
        own = ((layer.prefix + n, data) for layer in self.layers for n, data in layer.own.items())
        return {name: digest(data) for name, data in own}

    def shown(self, name: str) -> str:
        """What messages call the file of this name, which says whose it is."""
        return next((layer.prefix for layer in self.layers if name in layer.own), "") + name

    def is_of_method(self, file: str) -> bool:
        """Whether a file, named as messages name it, is one of its methods'."""
        return file.startswith(tuple(layer.prefix for layer in self.layers[1:]))

    def place(self, *path: str | int) -> Origin:
        """Where the setting at this path of the `document` is typed. Nothing else says so."""
        if self.method:
            return self._merged[0].find(path)
        return Origin(self.prefix + SETTINGS_FILE, path)

    def path_of(self, typed: Origin) -> SettingPath:
        """The path in the `document` of a setting that is named by its own file's."""
        return (self.method and self._merged[0].path_of(typed)) or typed.path

    @property
    def lineage(self) -> str:
        """A sentence that names its methods, or nothing."""
        names = ", which extends ".join(layer.prefix[:-1] for layer in self.layers[1:])
        return names and f"It extends {names}."

    @property
    def overrides(self) -> list[str]:
        """A sentence for each of its method's settings and files that it changes."""
        if not self.method:
            return []
        files = (n for n in self.own if n in self.method.files and n != SETTINGS_FILE)
        return [*self._merged[1], *(f"{n} overrides {self.method.shown(n)}." for n in files)]

    def data(self, name: str, place: Origin) -> bytes:
        """A file that the setting at `place` names."""
        if name not in self.files:
            hint = self._advice_on(name)
            shown = name.translate({9: r"\t", 10: r"\n", 13: r"\r"})
            raise InputError.at(place, f'the folder has no file "{shown}".{hint}')
        return self.files[name]

    def _advice_on(self, missing: str) -> str:
        # In quotation marks, \n and \t are not two characters.
        if re.search(r"[\\\t\n\r]", missing):
            return " Write a path with / and not a backslash."
        if re.match(r"\.\./|/|[A-Za-z]:", missing):
            return " Files outside the folder are not read."
        suffix = PurePosixPath(missing).suffix.lower()
        alike = [name for name in self.files if name.lower().endswith(suffix)]
        return suggest(missing, self.files) or (f" It has {listing(alike)}." if alike else "")

    def text(self, name: str, place: Origin = NOWHERE) -> str:
        data = self.data(name, place or Origin(name))
        if len(data) > limits.TEXT_BYTES:
            raise InputError.at(self.shown(name), too_large(len(data), limits.TEXT_BYTES))
        text = as_utf8(data, self.shown(name), self.code_page).decode()
        return text.replace("\r\n", "\n").replace("\r", "\n")

    @property
    def code_page(self) -> str:
        """The encoding of text that is not Unicode. If empty, it is told from the text itself."""
        return "cp1252" if self.release is Release.V1_0 else ""

    @cached_property
    def typed(self) -> dict[str, Any]:
        """Its own filing.toml, with its decimals exactly as typed."""
        place = Origin(self.prefix + SETTINGS_FILE)
        try:
            typed = tomllib.loads(self.text(SETTINGS_FILE), parse_float=Decimal)
        except (ValueError, ArithmeticError, RecursionError) as error:
            line, cure = advice.explain(self.text(SETTINGS_FILE), error)
            raise InputError.at(place.at_line(line), f"this is not valid TOML.{cure}") from None
        require_format(typed.get("format"), place)
        return typed

    @cached_property
    def document(self) -> dict[str, Any]:
        """Its settings, with all that it takes from its method."""
        return dict(self._merged[0].plain()) if self.method else self.typed

    @cached_property
    def _merged(self) -> tuple[Typed, list[str]]:
        typed, earlier = self.typed, self.typed.get("earlier_filings")
        if self.prefix and isinstance(earlier, dict):  # its paths start from its own folder
            paths = {
                n: posixpath.normpath(posixpath.join(self.prefix, str(p)))
                for n, p in earlier.items()
            }
            typed = typed | {"earlier_filings": paths}
        own, merger = Typed.of(typed, Origin(self.prefix + SETTINGS_FILE)), Merger()
        return merger.merged(self.method._merged[0], own) if self.method else own, merger.overrides

    def texts(self) -> dict[SettingPath, str]:
        """Every text of filing.toml by its path, among them the files that it names."""
        return dict(_texts_in(self.document, ()))

    def with_document(self, document: dict[str, Any]) -> "Folder":
        """The folder as if its filing.toml read so. `files` still has the real one."""
        folder = replace(self)
        vars(folder).update(vars(self), document=document)
        return folder


def _texts_in(value: object, path: SettingPath) -> Iterator[tuple[SettingPath, str]]:
    if isinstance(value, str):
        yield path, value
    elif isinstance(value, dict | list):
        for step, part in value.items() if isinstance(value, dict) else enumerate(value):
            yield from _texts_in(part, (*path, step))


def require_format(found: object, place: Origin) -> None:
    if isinstance(found, str | Decimal):
        cause = "is in quotation marks" if isinstance(found, str) else "has a decimal point"
        raise InputError.at(place, f"the format {cause}. Write format = {FORMAT}")
    if type(found) is not int or found < 1:
        cause = f"the format is not given. Begin with the line format = {FORMAT}"
        raise InputError.at(place, cause)
    if found > FORMAT:
        cause = f"this folder has format {found}, and reportgen {__version__} reads up to format"
        cure = "Install a newer reportgen; do not edit the number."
        raise InputError.at(place, f"{cause} {FORMAT}. {cure}")


def digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def too_large(size: int, limit: int) -> str:
    return f"{size / limits.MIB:,.1f} MiB is past the limit of {limit // limits.MIB:,} MiB."


def read_folder(path: Path, wanted: Callable[[str], bool] = bool) -> Folder:
    """Its own files, or only those that are `wanted`. Its method is not looked for."""
    if not path.is_dir():
        raise InputError.at(path, "there is no such folder.")
    if not (path / SETTINGS_FILE).is_file():
        cause = f"the folder has no {SETTINGS_FILE}. `reportgen init` starts one."
        raise InputError.at(path, cause)
    problems = Problems()
    files: dict[str, bytes] = {}
    room = limits.FOLDER_BYTES
    for file in _files_in(path, problems):
        name = file.relative_to(path).as_posix()
        if not wanted(name):
            continue
        try:
            size = file.stat().st_size
            if size > limits.FILE_BYTES:
                problems.error(Origin(name), too_large(size, limits.FILE_BYTES))
            elif (room := room - size) < 0:
                used = limits.FOLDER_BYTES - room
                raise InputError.at(path, too_large(used, limits.FOLDER_BYTES))
            else:
                files[name] = file.read_bytes()
        except OSError as error:
            problems.error(Origin(name), f"the file cannot be read ({error.strerror}).")
    problems.raise_errors()
    return Folder(path, dict(sorted(files.items())))


def is_system_file(name: str) -> bool:
    """Whether Finder or Explorer leaves it in any folder that someone has looked at."""
    return name.casefold() in _SYSTEM_FILES or name.startswith("._")


def is_input(name: str) -> bool:
    """Not a hidden file, nor one that an editor, Finder or Explorer leaves behind."""
    return not name.startswith((".", "~$")) and not is_system_file(name)


def _files_in(path: Path, problems: Problems) -> list[Path]:
    root = path.resolve()
    found: list[Path] = []
    for parent, folders, names in os.walk(path):
        folders[:] = filter(is_input, folders)
        for entry in (Path(parent, name) for name in [*folders, *filter(is_input, names)]):
            if not Path(os.path.realpath(entry)).is_relative_to(root):
                place = Origin(entry.relative_to(path).as_posix())
                problems.error(place, "this link leads out of the folder. Copy the file in.")
            elif entry.is_file():
                found.append(entry)
        if len(found) > limits.FILES:
            raise InputError.at(path, f"the folder holds more than {limits.FILES:,} files.")
    return found
