"""A filing's files, read once, so that a build stores exactly what it calculated from."""

import codecs
import hashlib
import os
import re
import tomllib
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from pathlib import Path, PurePosixPath
from typing import Any

from reportgen import limits
from reportgen.problems import InputError, Problems, listing, suggest
from reportgen.reading import toml_advice
from reportgen.version import FORMAT, __version__

SETTINGS_FILE = "filing.toml"
CONTROL_CHARACTER = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f]")

_MARKS = (
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CONTROL_BYTES = bytes([*range(9), 11, 12, *range(14, 32), 127])
# Almost any bytes decode as Windows-1252. These show UTF-8 mixed in, or another code page.
_NOT_WESTERN = re.compile(rb"\xc3[\x80-\xbf]|\xe2\x80|[\xc0-\xff]{3}|[\x80-\x9f\xa1-\xff]{4}")


@dataclass(frozen=True)
class Folder:
    path: Path
    files: dict[str, bytes]
    # These are the inputs that a built folder keeps.
    built: bool = False

    @cached_property
    def hashes(self) -> dict[str, str]:
        return {name: digest(data) for name, data in self.files.items()}

    def data(self, name: str, place: str) -> bytes:
        """A file that the setting at `place` names."""
        if name not in self.files:
            hint = self._advice_on(name)
            shown = name.translate({9: r"\t", 10: r"\n", 13: r"\r"})
            raise InputError(f'{place}: the folder has no file "{shown}".{hint}')
        return self.files[name]

    def _advice_on(self, missing: str) -> str:
        if re.search(
            r"[\\\t\n\r]", missing
        ):  # in quotation marks, \n and \t are not two characters
            return " Write a path with / and not a backslash."
        if re.match(r"\.\./|/|[A-Za-z]:", missing):
            return " Files outside the folder are not read."
        suffix = PurePosixPath(missing).suffix.lower()
        alike = [name for name in self.files if name.lower().endswith(suffix)]
        return suggest(missing, self.files) or (f" It has {listing(alike)}." if alike else "")

    def text(self, name: str, place: str = "") -> str:
        data = self.data(name, place or name)
        if len(data) > limits.TEXT_BYTES:
            raise InputError(f"{name}: {too_large(len(data), limits.TEXT_BYTES)}")
        return as_utf8(data, name).decode().replace("\r\n", "\n").replace("\r", "\n")

    @cached_property
    def document(self) -> dict[str, Any]:
        """filing.toml, with its decimals exactly as typed."""
        try:
            document = tomllib.loads(self.text(SETTINGS_FILE), parse_float=Decimal)
        except (ValueError, ArithmeticError, RecursionError) as error:
            line, advice = toml_advice.explain(self.text(SETTINGS_FILE), error)
            place = f"{SETTINGS_FILE}, line {line}" if line else SETTINGS_FILE
            raise InputError(f"{place}: this is not valid TOML.{advice}") from None
        require_format(document.get("format"), SETTINGS_FILE)
        return document


def require_format(found: object, place: str) -> None:
    if isinstance(found, str | Decimal):
        cause = "is in quotation marks" if isinstance(found, str) else "has a decimal point"
        raise InputError(f"{place}: the format {cause}. Write format = {FORMAT}")
    if type(found) is not int or found < 1:
        raise InputError(f"{place}: the format is not given. Begin with the line format = {FORMAT}")
    if found > FORMAT:
        raise InputError(
            f"{place}: this folder has format {found}, and reportgen {__version__} reads up to "
            f"format {FORMAT}. Install a newer reportgen; do not edit the number."
        )


def digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def too_large(size: int, limit: int) -> str:
    return f"{size / limits.MIB:,.1f} MiB is past the limit of {limit // limits.MIB:,} MiB."


def as_utf8(data: bytes, name: str) -> bytes:
    """A text file in UTF-8, however Windows or a spreadsheet saved it."""
    encodings = [encoding for mark, encoding in _MARKS if data.startswith(mark)][:1]
    if not encodings and b"\0" in data[:200]:
        encodings = ["utf-16-le" if data[1:200:2].count(0) > data[:200:2].count(0) else "utf-16-be"]
    if encodings or not data.isascii():
        for encoding in encodings or ["utf-8", "cp1252"]:
            try:
                if encoding != "cp1252" or not _NOT_WESTERN.search(data):
                    data = data.decode(encoding).encode()
                    break
            except UnicodeError:
                continue
        else:
            raise InputError(
                f"{name}: this is not UTF-8, UTF-16 or Windows-1252. Save it as UTF-8."
            )
    data = data.rstrip(b"\x1a")  # the end-of-file mark of old DOS exports
    if len(data.translate(None, _CONTROL_BYTES)) != len(data):
        first = min(at for byte in _CONTROL_BYTES if (at := data.find(byte)) >= 0)
        line = data.count(b"\n", 0, first) + 1
        raise InputError(f"{name}, line {line}: there is a control character. Save it as text.")
    return data


def read_folder(path: Path) -> Folder:
    if not path.is_dir():
        raise InputError(f"{path}: there is no such folder.")
    if not (path / SETTINGS_FILE).is_file():
        raise InputError(f"{path}: the folder has no {SETTINGS_FILE}. `reportgen init` starts one.")
    problems = Problems()
    files: dict[str, bytes] = {}
    room = limits.FOLDER_BYTES
    for file in _files_in(path, problems):
        name = file.relative_to(path).as_posix()
        try:
            size = file.stat().st_size
            if size > limits.FILE_BYTES:
                problems.error(name, too_large(size, limits.FILE_BYTES))
            elif (room := room - size) < 0:
                used = limits.FOLDER_BYTES - room
                raise InputError(f"{path}: {too_large(used, limits.FOLDER_BYTES)}")
            else:
                files[name] = file.read_bytes()
        except OSError as error:
            problems.error(name, f"the file cannot be read ({error.strerror}).")
    problems.raise_errors()
    return Folder(path, dict(sorted(files.items())))


def is_input(name: str) -> bool:
    """Not a hidden file, nor one that an editor or Windows leaves behind."""
    return not name.startswith((".", "~$")) and name not in ("Thumbs.db", "desktop.ini")


def _files_in(path: Path, problems: Problems) -> list[Path]:
    root = path.resolve()
    found: list[Path] = []
    for parent, folders, names in os.walk(path):
        folders[:] = filter(is_input, folders)
        for entry in (Path(parent, name) for name in [*folders, *filter(is_input, names)]):
            if not Path(os.path.realpath(entry)).is_relative_to(root):
                place = entry.relative_to(path).as_posix()
                problems.error(place, "this link leads out of the folder. Copy the file in.")
            elif entry.is_file():
                found.append(entry)
        if len(found) > limits.FILES:
            raise InputError(f"{path}: the folder holds more than {limits.FILES:,} files.")
    return found
