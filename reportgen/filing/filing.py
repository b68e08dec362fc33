"""A calculated filing."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from reportgen.built_folder.records import Record
from reportgen.exhibits.exhibit import Exhibit, Selection
from reportgen.exhibits.page import Page, Sheet
from reportgen.figures.expression import Expr
from reportgen.figures.figure import Figure
from reportgen.filing.checks.accepting import Acceptances
from reportgen.filing.inputs.assembly import Inputs
from reportgen.filing.inputs.contents import Listing
from reportgen.filing.lookup import Lookup
from reportgen.filing.prose.placeholders import Prose
from reportgen.problems import InputError, Problem
from reportgen.reading.tables.source_note import source_note
from reportgen.reading.tables.table import Table


@dataclass(frozen=True, eq=False)
class Section:
    """What the contents list as one exhibit: a whole exhibit, or a part listed alone."""

    listing: Listing
    exhibit: Exhibit[Any]
    title: str
    pages: list[Page]
    prints: bool

    @property
    def id(self) -> str:
        return self.listing.id

    @property
    def name(self) -> str:
        """What other pages call it."""
        return f"Exhibit {self.listing.number}" if self.listing.number else self.title

    @property
    def sheets(self) -> list[Sheet]:
        return [sheet for page in self.pages for sheet in page.sheets]


@dataclass(eq=False)
class Filing:
    """A filing once it is calculated: its inputs, exhibits, figures, prose and warnings.

    Pages, workbooks and comparisons are all made from it.
    """

    inputs: Inputs
    exhibits: dict[str, Exhibit[Any]]
    figures: dict[str, Figure]
    lookup: Lookup
    acceptances: Acceptances
    headlines: list[Figure] = field(default_factory=list)
    # By "exhibit.name".
    prose: dict[str, Prose] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    # What stands between this filing and `build --final`.
    unfinished: list[str] = field(default_factory=list)
    # Those of them that would print something false, and were not refused.
    falsehoods: list[Problem] = field(default_factory=list)
    # Set as releases up to 1.1.0 set their pages, so that an amendment fits what they printed.
    first_style: bool = False

    def warn(self, warnings: Iterable[str]) -> None:
        """Add those that are new, and not accepted."""
        self.warnings += [w for w in self.acceptances.sift(warnings) if w not in self.warnings]

    def figure(self, id: str) -> Figure:
        figure = self.lookup.find(id)
        if figure is None:
            raise InputError.at(self.inputs.folder.path, self.lookup.not_found(id))
        return figure

    @property
    def in_force_from(self) -> Figure:
        """The effective date: the one approved, or else the one proposed."""
        return (
            self.figures.get("filing.approved_effective_date")
            or self.figures["filing.effective_date"]
        )

    def keep_off_the_pages(self) -> None:
        """Mark the lines of the exhibits that do not print. Call when more have been written."""
        for section in self.listed:
            for line in (line for page in section.pages for line in page.lines):
                line.prints &= section.prints

    @property
    def listed(self) -> list[Section]:
        """Every section, whether it prints or not."""
        listings, approval = self.inputs.listings, self.inputs.identity.approved
        sections = []
        for entry in listings:
            if not (exhibit := self.exhibits.get(entry.id) or self.exhibits.get(entry.of)):
                continue  # it has a fault
            if entry.id == exhibit.id:
                apart = {other.kind for other in listings if other.of == entry.id}
                title, pages = exhibit.title, [p for p in exhibit.pages if p.part not in apart]
            else:
                title = entry.title or exhibit.kind.parts[entry.kind]
                pages = [page for page in exhibit.pages if page.part == entry.kind]
            prints = entry.id in approval.exhibits if approval else entry.print
            sections.append(Section(entry, exhibit, title, pages, prints))
        return sections

    @cached_property
    def sections(self) -> list[Section]:
        """Those that print."""
        return [section for section in self.listed if section.prints]

    @cached_property
    def homes(self) -> dict[str, tuple[Section, Page]]:
        """Each page with its section, by the page's key."""
        return {page.key: (section, page) for section in self.listed for page in section.pages}

    @cached_property
    def source_notes(self) -> dict[str, list[str]]:
        """By the key of a sheet: where the tables that it is the first to use come from."""
        notes: dict[str, list[str]] = {}
        for exhibit in self.exhibits.values():
            pages = [page for page in exhibit.pages if page.numbered and page.sheets]
            for name, table in exhibit.tables.items():
                if table.source.given or name in exhibit.table_notes:
                    page = next((page for page in pages if _uses(page, table)), pages[0])
                    note = f"{source_note(table)} {exhibit.table_notes.get(name, '')}"
                    notes.setdefault(page.sheets[0].key, []).append(note.strip())
        return notes

    @cached_property
    def on_inferred(self) -> set[Figure]:
        return self.resting_on(figure for figure in self.figures.values() if figure.inferred)

    def resting_on(self, figures: Iterable[Figure]) -> set[Figure]:
        """These figures, and all that follow from them."""
        pending: list[Expr] = list(figures)
        if not pending:
            return set()
        # By the parts of formulas, as every row of a schedule may share one long sum.
        users: dict[Expr, list[Expr]] = {}
        nodes: list[Expr] = list(self.figures.values())
        for node in nodes:
            for arg in node.args:
                if arg not in users and not isinstance(arg, Figure):
                    nodes.append(arg)
                users.setdefault(arg, []).append(node)
        found = set(pending)
        while pending:
            further = set(users.get(pending.pop(), ())) - found
            found |= further
            pending += further
        return {node for node in found if isinstance(node, Figure)}

    @cached_property
    def selections(self) -> list[Selection]:
        """Every selection that prints, with its reason, in the order of the exhibits."""
        found: list[Selection] = []
        for exhibit in dict.fromkeys(section.exhibit for section in self.sections):
            found += exhibit.selections
            listed = {selection.figure for selection in exhibit.selections}
            # A value that is the same in every row of a schedule is listed once.
            listed |= {f for s in exhibit.selections if exhibit.columns for f in s.figure.line}
            for figure, entry in exhibit.register.entries.items():
                chosen = entry.selection or figure.reason
                if chosen and figure not in listed and figure.line.exhibit == exhibit.id:
                    unit = ", in percent" if figure.format.style == "points" else ""
                    found.append(Selection(figure.label + unit, figure, figure.reason))
        return [selection for selection in found if selection.figure.line.prints]

    def records(self, pages: dict[str, str] | None = None) -> Iterator[Record]:
        """Every figure as a built folder stores it. `pages` has page numbers by id."""
        pages, inferred = pages or {}, self.on_inferred
        owners = {key: section.id for key, (section, _) in self.homes.items()}
        return (
            Record(
                id,
                figure.label,
                *figure.written(),
                figure.kind,
                owners.get(figure.line.page, "filing"),
                pages.get(id, ""),
                figure.line.number,
                str(figure.origin),
                figure.reason,
                ("inferred" if figure.inferred else "rests on inferred")
                if figure in inferred
                else "",
            )
            for id, figure in self.figures.items()
        )


def _uses(page: Page, table: Table) -> bool:
    return any(figure.origin.whole == table.origin for line in page.lines for figure in line)
