"""One side of a comparison: an input folder as it calculates now, or a built folder as built."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from reportgen.built_folder.folder import BuiltFolder
from reportgen.built_folder.records import Record
from reportgen.compare.outline import Outline
from reportgen.figures.formats import Format
from reportgen.filing.filing import Filing
from reportgen.filing.whole import calculate_folder, calculate_inputs
from reportgen.garbage import collector_paused, free_all
from reportgen.origins import Origin
from reportgen.problems import InputError, Problem
from reportgen.reading.folder import Folder, read_folder

WHAT_IF = "What-if, not filed"


@dataclass
class Side:
    path: Path
    folder: Folder
    records: dict[str, Record]
    headlines: list[str]
    built: BuiltFolder | None
    # The filing with all its formulas, which are most of a side's memory.
    _filing: Filing | None = None
    # Whoever gave the filing still holds it, so `release` could free nothing.
    _given: bool = False
    # For a what-if: each NAME=VALUE that was typed over the folder's inputs.
    what_if: Sequence[str] = ()
    # The ids of the figures that its pages print, once those have been composed.
    printed: set[str] | None = None

    @cached_property
    def outline(self) -> Outline | None:
        """Its inputs by today's method. None for a built folder that today's method refuses."""
        try:
            self._filing = self._filing or calculate_folder(self.folder)
        except InputError:
            return None
        return Outline.of(self._filing, self.records)

    def release(self) -> None:
        """Keep only the outline. Two statewide filings' formulas are never held at once."""
        if self.outline and self._filing and not self._given:
            self.outline.drop_formulas()
            self._filing = None
            free_all()

    def as_built(self) -> Filing:
        """A built folder's filing with its stored values. Raises InputError if it has none now."""
        outline = self.outline
        with collector_paused():
            filing = self._filing or (
                calculate_inputs(outline.inputs) if outline else calculate_folder(self.folder)
            )
        self._filing = filing
        if self.built is None:
            return filing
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
    def records_by_source(self) -> dict[str, Record]:
        return {r.source: r for r in self.records.values() if r.kind in ("input", "link")}

    @cached_property
    def ids_by_exhibit(self) -> dict[str, list[str]]:
        found: dict[str, list[str]] = {}
        for id, record in self.records.items():
            found.setdefault(record.exhibit, []).append(id)
        return found

    @property
    def name(self) -> str:
        """A what-if says so wherever it is named."""
        if self.what_if:
            return f"{WHAT_IF}: {self.title}, with {'; '.join(self.what_if)}"
        return self.title

    @property
    def title(self) -> str:
        identity = self.folder.document["filing"]
        number = f", No. {identity['number']}" if identity.get("number") else ""
        effective = self.records["filing.effective_date"].printed
        return f"{identity['title']}{number}, effective {effective}"


def side_of(filing: Filing) -> Side:
    side = _calculated_side(filing, None)
    side._given = True
    return side


def what_if_side(base: Side, filing: Filing, typed: Sequence[str]) -> Side:
    side = _calculated_side(filing, base)
    side.path, side.what_if = base.path, typed
    return side


def open_side(path: Path, other: Side | None = None) -> Side:
    """What it has in common with the `other` side of a comparison is held once."""
    if not (built := BuiltFolder.at(path)):
        try:
            return _calculated_side(calculate_folder(read_folder(path)), other)
        except InputError as error:  # there are two folders, so say which
            folder = Origin(str(path))
            named = (p if p.origin == folder else Problem(folder, p) for p in error.problems)
            raise InputError(*named) from None
    records = _by_id(built.figures().values(), other)
    return Side(path, built.inputs(), records, list(built.manifest.headlines), built)


def _calculated_side(filing: Filing, other: Side | None) -> Side:
    folder, headlines = filing.inputs.folder, [figure.id for figure in filing.headlines]
    return Side(folder.path, folder, _by_id(filing.records(), other), headlines, None, filing)


def _by_id(records: Iterable[Record], other: Side | None) -> dict[str, Record]:
    known = other.records if other else {}
    shared = (same if (same := known.get(record.id)) == record else record for record in records)
    return {record.id: record for record in shared if record}
