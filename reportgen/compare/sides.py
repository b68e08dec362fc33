"""One side of a comparison: an input folder as it calculates now, or a built folder as built."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from reportgen.figures.formats import Format
from reportgen.filing.calculation import calculate_folder
from reportgen.filing.filing import Filing
from reportgen.problems import InputError
from reportgen.reading import built_folder
from reportgen.reading.built_folder import Record
from reportgen.reading.folder import Folder, read_folder


@dataclass
class Side:
    path: Path
    folder: Folder
    records: dict[str, Record]
    headlines: list[str]
    manifest: dict[str, Any] | None

    @cached_property
    def filing(self) -> Filing | None:
        """Its inputs by today's method. None for a built folder that today's method refuses."""
        try:
            return calculate_folder(self.folder)
        except InputError:
            return None

    def as_built(self) -> Filing:
        """A built folder's filing with its stored values. Raises InputError if it has none now."""
        if self.manifest is None and self.filing:
            return self.filing
        filing = calculate_folder(self.folder)
        for id, figure in filing.figures.items():
            if record := self.records.get(id):
                # A stored value has lost its trailing zeros, which `roll` should write.
                shown = Format.from_name(record.format).as_printed(record.number)
                figure.restore(shown if shown == record.number else record.number, record.printed)
        return filing

    @cached_property
    def exhibits(self) -> dict[str, dict[str, Any]]:
        return {entry["id"]: entry for entry in self.folder.document["exhibits"]}

    @cached_property
    def keys(self) -> set[tuple[str, str]]:
        return {pair for id in self.records for pair in keys_of(id)}

    @property
    def name(self) -> str:
        identity = self.folder.document["filing"]
        number = f", No. {identity['number']}" if identity.get("number") else ""
        effective = self.records["filing.effective_date"].printed
        return f"{identity['title']}{number}, effective {effective}"


def keys_of(id: str) -> list[tuple[str, str]]:
    """A figure's line, paired with each part of its key."""
    line, _, key = id.rstrip("]").partition("[")
    return [(line, part) for part in key.split(",")]


def side_of(filing: Filing) -> Side:
    folder = filing.inputs.folder
    records = {record.id: record for record in filing.records()}
    side = Side(folder.path, folder, records, [figure.id for figure in filing.headlines], None)
    side.filing = filing
    return side


def open_side(path: Path) -> Side:
    if not built_folder.is_built(path):
        try:
            return side_of(calculate_folder(read_folder(path)))
        except InputError as error:  # there are two folders, so say which
            named = (p if p.startswith(str(path)) else f"{path}: {p}" for p in error.problems)
            raise InputError(*named) from None
    manifest = built_folder.read_manifest(path)
    records = built_folder.read_kept_figures(path)
    return Side(
        path, built_folder.read_kept_inputs(path), records, list(manifest["headlines"]), manifest
    )
