"""The manifest and figures.csv of a built folder. Every later release must read these."""

import codecs
import csv
import io
import json
import os
import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from functools import lru_cache
from itertools import chain
from pathlib import Path
from typing import Any, NamedTuple

from reportgen.keys import FigureId
from reportgen.problems import InputError
from reportgen.reading import line_ends
from reportgen.reading.folder import Folder, read_folder, require_format

MANIFEST = "manifest.json"
FIGURES = "figures.csv"
INPUTS = "inputs"
EARLIER_FIGURES = "earlier_figures.csv"
# The built folder within an amendment.
AMENDED = "amended"

# A spreadsheet would take a cell that begins so for a formula.
_FORMULA_SIGNS = tuple("=+-@\t\r'")
_NEGATIVE = re.compile(r"[-+]\$?[\d,]*\.?\d+%?")


class Record(NamedTuple):
    """One row of figures.csv."""

    id: str
    label: str
    value: str
    printed: str
    format: str
    kind: str
    exhibit: str
    page: str
    line: str
    source: str
    reason: str
    inferred: str

    @property
    def number(self) -> Decimal:
        return Decimal(self.value)

    @property
    def title(self) -> str:
        """Its line's title. The file has no column for it: the label adds the key of the id."""
        title = self.label
        for part in reversed(FigureId.parse(self.id).key):
            title = re.sub(rf", ?{re.escape(part.replace('_', ' '))}$", "", title)
        return title


def as_text(text: str) -> str:
    """Marked with an apostrophe if a spreadsheet would otherwise run it."""
    if text.startswith(_FORMULA_SIGNS) and not _NEGATIVE.fullmatch(text):
        return f"'{text}"
    return text


def write_csv(header: Sequence[str], rows: Iterable[Iterable[str]]) -> bytes:
    """By hand, as the csv module takes several times as long over a statewide filing."""
    out = io.BytesIO()
    out.write(codecs.BOM_UTF8)  # without the mark, Excel garbles accents
    for row in chain([header], rows):
        out.write(f"{','.join(map(_quoted, row))}\n".encode())
    return out.getvalue()


@lru_cache(maxsize=4096)
def _quoted(cell: str) -> str:
    cell = as_text(cell)
    if "," in cell or '"' in cell or "\n" in cell or "\r" in cell:
        return '"' + cell.replace('"', '""') + '"'
    return cell


def read_records(data: bytes, place: str) -> dict[str, Record]:
    try:
        rows = csv.reader(io.TextIOWrapper(io.BytesIO(data), "utf-8-sig", newline=""))
        header = next(rows)
        columns = [header.index(name) for name in Record._fields]
        # Most cells repeat one not far above, and are then held once.
        text = lru_cache(maxsize=4096)(lambda cell: cell.removeprefix("'"))
        records = [Record(*[text(row[at]) for at in columns]) for row in rows]
        if all(record.number.is_finite() for record in records):
            return {record.id: record for record in records}
    except (ValueError, LookupError, ArithmeticError, StopIteration, csv.Error):
        pass
    raise InputError(f"{place}: this is not a table of figures that reportgen wrote.")


def is_built(path: Path) -> bool:
    return (path / MANIFEST).is_file() and not (path / "filing.toml").exists()


def read_manifest(path: Path) -> dict[str, Any]:
    place = str(path / MANIFEST)
    try:
        manifest = json.loads((path / MANIFEST).read_bytes())
    except OSError:
        raise InputError(f"{path}: this is not a built folder. Run `reportgen build`.") from None
    except (ValueError, RecursionError):
        manifest = None
    if isinstance(manifest, dict):
        require_format(manifest.get("format"), place)
        if _is_whole(manifest):
            return manifest
    raise InputError(f"{place}: the manifest is damaged. Restore the folder, or build it anew.")


def _is_whole(manifest: dict[str, Any]) -> bool:
    try:
        parts = [manifest["files"], manifest["headlines"], manifest["filing"], pages_of(manifest)]
    except (KeyError, TypeError):
        return False
    optional = "sheets", "revised", "mixed", "labels", "in_words", "accepted", "warning_names"
    for part in (*parts, *(manifest.get(key, {}) for key in optional)):
        if not isinstance(part, dict) or not all(isinstance(value, str) for value in part.values()):
            return False
    # A file's name must not lead out of the folder.
    return not any(
        part in ("", "..") or ":" in name.split("/")[0]
        for name in manifest["files"]
        for part in name.replace("\\", "/").split("/")
    )


def _is_first_release(manifest: Mapping[str, Any]) -> bool:
    return "mixed" not in manifest


def pages_of(manifest: Mapping[str, Any]) -> dict[str, str]:
    """A hash of what each page shows, by its label, in the order of the PDF."""
    return {page["label"]: page["content"] for page in manifest["pages"]}


def words_of(manifest: Mapping[str, Any]) -> dict[str, str]:
    """A hash of each page's words alone, which compares across releases. 1.0.0 had no other."""
    return {page["label"]: page.get("words", page["content"]) for page in manifest["pages"]}


def read_kept_figures(path: Path) -> dict[str, Record]:
    """A built folder's figures, as they were built."""
    return read_records(read_verified(path, read_manifest(path), FIGURES), str(path))


def read_kept_inputs(path: Path) -> Folder:
    """A built folder's inputs, as they were built."""
    manifest, prefix = read_manifest(path), f"{INPUTS}/"
    names = sorted(name for name in manifest["files"] if name.startswith(prefix))
    files = {name.removeprefix(prefix): read_verified(path, manifest, name) for name in names}
    first, early = _is_first_release(manifest), "reading" not in manifest
    return Folder(path / INPUTS, files, built=True, first_release=first, early_release=early)


def read_inputs(path: Path) -> Folder:
    """An input folder. One that a built folder keeps, and no one has edited, counts as built."""
    folder = read_folder(path)
    if parent := built_around(path):
        with suppress(InputError):
            if (kept := read_kept_inputs(parent)).files.keys() == folder.files.keys():
                return replace(kept, path=path)
    return folder


def built_around(path: Path) -> Path | None:
    """The built folder whose inputs/ this is."""
    whole = Path(os.path.abspath(path))
    return whole.parent if whole.name == INPUTS and is_built(whole.parent) else None


def as_built(manifest: Mapping[str, Any], name: str, data: bytes) -> bytes | None:
    """A file with the line ends that it was built with, or None if anything else has changed."""
    if name not in manifest["files"]:
        return None
    if_mixed = None if _is_first_release(manifest) else manifest["mixed"].get(name, "")
    return line_ends.restored(data, manifest["files"][name], if_mixed)


def read_verified(path: Path, manifest: dict[str, Any], name: str) -> bytes:
    """A file of a built folder, as it was built."""
    try:
        data = (path / name).read_bytes()
    except OSError as error:
        raise InputError(f"{path / name}: the file cannot be read ({error.strerror}).") from None
    if (original := as_built(manifest, name, data)) is None:
        raise InputError(f"{path / name}: the file has changed since it was built.")
    return original
