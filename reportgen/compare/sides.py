"""One side of a comparison: an input folder as it calculates now, or a built folder as built."""

import os
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple, Self

from reportgen.built_folder.folder import BuiltFolder
from reportgen.built_folder.manifest import Manifest
from reportgen.built_folder.records import Record
from reportgen.exhibits.exhibit import Exhibit, ExhibitType
from reportgen.exhibits.identity import Identity
from reportgen.exhibits.schedule.inputs import Schedule, holds
from reportgen.figures.formats import Format
from reportgen.filing.filing import Filing
from reportgen.filing.inputs.assembly import Inputs
from reportgen.filing.inputs.contents import Contents
from reportgen.garbage import collector_paused, free_all
from reportgen.keys import FigureId
from reportgen.origins import Origin
from reportgen.problems import InputError, Problem, Problems
from reportgen.reading.folder.files import Folder
from reportgen.reading.methods import read_filing_folder
from reportgen.reading.settings.sections import Settings
from reportgen.reading.tables.table import Table
from reportgen.scenarios.calculating import calculate_folder, calculate_inputs

WHAT_IF = "What-if, not filed"
# Figures. Below this the memory hardly matters, and to free it takes time.
_MOST_HELD_TOGETHER = 100_000


class ExhibitSnapshot(NamedTuple):
    """What a side keeps of an exhibit: its inputs and its labels, and no formula."""

    id: str
    kind: ExhibitType[Any]
    title: str
    settings: Settings
    tables: Mapping[str, Table]
    # What its pages call each line or column, by name.
    labels: dict[str, str]

    @classmethod
    def of(cls, exhibit: Exhibit[Any], tables: Mapping[str, Table]) -> Self:
        lines = (line for page in exhibit.pages for line in page.lines)
        labels = {line.figure_id.name: line.title for line in lines}
        if isinstance(given := exhibit.settings, Schedule):  # its columns of text are no lines
            labels |= {column.name: column.title for column in (*given.keys, *given.columns)}
        return cls(exhibit.id, exhibit.kind, exhibit.title, exhibit.settings, tables, labels)

    @property
    def keys(self) -> list[str]:
        """For a schedule, what each part of a row's key is: "class" or "accident year"."""
        keys = self.settings.keys if isinstance(self.settings, Schedule) else []
        return ["class" if holds(key, True) == "class" else key.title.lower() for key in keys]


@dataclass(eq=False)
class Side:
    """A snapshot of a filing, which outlives the formulas that are most of a filing's memory.

    Its `records` are a built folder's own, and all else is by today's method. If that refuses a
    built folder there is no `filing`, and the side has no exhibits, tables or values.
    """

    path: Path
    folder: Folder
    records: dict[str, Record]
    headlines: list[str]
    built: BuiltFolder | None
    # With all its formulas, until `release`.
    filing: Filing | None
    # Whoever gave the filing still holds it, so `release` could free nothing.
    lent: bool = False
    # For a what-if: each NAME=VALUE that was typed over the folder's inputs.
    what_if: Sequence[str] = ()
    # The ids of the figures that its pages print, once those have been composed.
    printed: set[str] | None = None

    def __post_init__(self) -> None:
        filing = self.filing
        self.inputs = filing.inputs if filing else _no_inputs(self.folder)
        exhibits, sections = (filing.exhibits, filing.listed) if filing else ({}, [])
        tables = self.inputs.tables
        self.exhibits = {id: ExhibitSnapshot.of(e, tables[id]) for id, e in exhibits.items()}
        # By the id of a section: "Exhibit 12: Rate Level".
        self.titles = {s.id: ": ".join(dict.fromkeys([s.name, s.title])) for s in sections}
        # The names of its pages' templates.
        self.templates = {sheet.page.template for s in sections for sheet in s.sheets}
        # By the id of a figure. As text, which it shares with the records wherever they agree.
        self.values: dict[str, str] = {}
        for id, figure in filing.figures.items() if filing else ():
            record = self.records.get(id)
            if record and (not self.built or record.number == figure.value):
                self.values[record.id] = record.value
            else:
                self.values[id] = str(figure.value)
        self._draws_on: dict[str, set[str]] = {}

    @classmethod
    def of(cls, filing: Filing, other: "Side | None" = None) -> Self:
        """The records that it has in common with the `other` side are held once."""
        folder, headlines = filing.inputs.folder, [figure.id for figure in filing.headlines]
        return cls(folder.path, folder, _by_id(filing.records(), other), headlines, None, filing)

    def draws_on(self, id: str) -> set[str]:
        """The ids of the exhibits whose figures or rows this one takes."""
        if id not in self._draws_on and self.filing and id in self.exhibits:
            self._draws_on[id] = self.filing.exhibits[id].draws_on()
        return self._draws_on.get(id, set())

    def release(self) -> None:
        """Let the formulas go. Two of the largest filings' are never held at once."""
        if self.filing and not self.lent:
            for id in self.exhibits:
                self.draws_on(id)
            self.filing = None
            free_all()

    def as_built(self) -> Filing:
        """Its filing, with a built folder's stored values. Raises InputError if it has none now."""
        with collector_paused():
            self.filing = self.filing or (
                calculate_inputs(self.inputs) if self.exhibits else calculate_folder(self.folder)
            )
        for id, figure in self.filing.figures.items() if self.built else ():
            if record := self.records.get(id):
                # A stored value has lost its trailing zeros, which `roll` should write.
                shown = Format.from_name(record.format).as_printed(record.number)
                figure.restore(shown if shown == record.number else record.number, record.printed)
        return self.filing

    def value(self, id: str) -> Decimal | None:
        """A figure's value, whatever the case and spacing of its key."""
        if id in self.values:
            return Decimal(self.values[id])
        known = {id: record.value for id, record in self.inputs.earlier.items()} | self.values
        wanted = FigureId.parse(id).matched
        found = (text for other, text in known.items() if FigureId.parse(other).matched == wanted)
        return next(map(Decimal, found), None)

    @cached_property
    def classes(self) -> set[str]:
        tables = (t for e in self.exhibits.values() for t in e.tables.values() if not t.spec.bulk)
        return {c for t in tables for name in t.columns_of("class") for c in t.distinct(name)}

    @property
    def paged(self) -> Manifest | None:
        """Its manifest, if it was built whole and so knows the page of every figure."""
        return self.built.manifest if self.built and not self.built.manifest.only else None

    @cached_property
    def listed(self) -> dict[str, dict[str, Any]]:
        """Its exhibits and parts as filing.toml lists them, by id."""
        return {entry["id"]: entry for entry in self.folder.document["exhibits"]}

    @cached_property
    def records_by_source(self) -> dict[str, Record]:
        return {r.source: r for r in self.records.values() if r.kind in ("input", "link")}

    @cached_property
    def by_exhibit(self) -> dict[str, list[Record]]:
        found: dict[str, list[Record]] = {}
        for record in self.records.values():
            found.setdefault(record.exhibit, []).append(record)
        return found

    @property
    def name(self) -> str:
        """What a report calls it. A what-if says so wherever it is named."""
        if self.what_if:
            return f"{WHAT_IF}: {self.title}, with {'; '.join(self.what_if)}"
        return self.title

    @property
    def title(self) -> str:
        identity = self.folder.document["filing"]
        number = f", No. {identity['number']}" if identity.get("number") else ""
        effective = self.records["filing.effective_date"].printed
        return f"{identity['title']}{number}, effective {effective}"


def open_side(path: Path, other: Side | None = None) -> Side:
    """A folder as a side. A large `other` side's formulas go first, unless it is the same."""
    if other:
        if os.path.abspath(path) == os.path.abspath(other.path):
            return other
        if len(other.records) > _MOST_HELD_TOGETHER:
            other.release()
    if built := BuiltFolder.at(path):
        records, folder, filing = _by_id(built.figures().values(), other), built.inputs(), None
        with suppress(InputError):
            filing = calculate_folder(folder)
        return Side(path, folder, records, list(built.manifest.headlines), built, filing)
    try:
        return Side.of(calculate_folder(read_filing_folder(path)), other)
    except InputError as error:  # there are two folders, so say which
        which = Origin(str(path))
        named = (p if p.origin == which else Problem(which, p) for p in error.problems)
        raise InputError(*named) from None


def _no_inputs(folder: Folder) -> Inputs:
    contents = Contents.model_construct(exhibits=[])
    return Inputs(folder, Identity.model_construct(), contents, [], {}, Problems())


def _by_id(records: Iterable[Record], other: Side | None) -> dict[str, Record]:
    known = other.records if other else {}
    shared = (same if (same := known.get(record.id)) == record else record for record in records)
    return {record.id: record for record in shared if record}
