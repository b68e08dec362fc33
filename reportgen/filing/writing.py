"""Has each exhibit lay out its figures, after any other exhibit whose shape it asks for."""

from collections.abc import Mapping
from contextlib import suppress
from functools import partial
from typing import Any

from reportgen.exhibits.exhibit import Exhibit, ExhibitType
from reportgen.exhibits.formulas.scope import RowKey
from reportgen.exhibits.page import Page, Register
from reportgen.exhibits.registry import TYPES, WRITTEN_ABOUT_OTHERS
from reportgen.figures.expression import ReportedError
from reportgen.figures.figure import Figure
from reportgen.filing.inputs.assembly import Inputs
from reportgen.filing.inputs.contents import Listing
from reportgen.filing.lookup import Lookup
from reportgen.filing.schedule_as_table import with_schedules
from reportgen.keys import FigureId
from reportgen.problems import Problems


def _write_dates(inputs: Inputs, register: Register, lookup: Lookup) -> Figure:
    """The dates under [filing], as figures. Gives the effective date."""
    identity, place = inputs.identity, partial(inputs.folder.place, "filing")
    page, day = Page(register, "filing", "filing", "", ""), identity.effective_date
    effective = page.date("effective_date", "Effective Date", day, place("effective_date"))
    # Unless it is typed, it is a figure only in a filing that names it.
    own = page if identity.renewal_date else Page(lookup.spare, "filing", "filing", "", "")
    day = identity.renewal_date or day
    own.date("renewal_date", "Effective Date for Renewals", day, place("renewal_date"))
    if approval := identity.approved:
        for name, label, day in (
            ("date", "Date of Approval", approval.date),
            ("effective_date", "Approved Effective Date", approval.effective_date),
            ("renewal_date", "Approved Date for Renewals", approval.for_renewals),
        ):
            page.date(f"approved_{name}", label, day, place("approved", name))
    return effective


class ExhibitWriter:
    """Writes each exhibit once. With `refusing`, one that would print something false fails."""

    def __init__(
        self, inputs: Inputs, register: Register, lookup: Lookup, problems: Problems, refusing: bool
    ) -> None:
        self._inputs, self._register, self._problems = inputs, register, problems
        self.lookup, self._refusing = lookup, refusing
        self.scenarios = inputs.identity.scenarios
        self.listings = {
            entry.id: entry
            for name in TYPES
            for entry in inputs.listings
            if entry.kind == name and entry.id in inputs.settings
        }
        self._listed = {entry.id for entry in inputs.contents.exhibits}
        # None for one that failed.
        self._written: dict[str, Exhibit[Any] | None] = {}
        self._begun: list[str] = []
        self._effective_date = _write_dates(inputs, register, lookup)

    def write_all(self) -> dict[str, Exhibit[Any]]:
        """The exhibits that could be written, by id."""
        exhibits = {id: exhibit for id in self.listings if (exhibit := self.exhibit(id))}
        for exhibit in exhibits.values():
            exhibit.problems = self._problems
            for bind in exhibit.bindings:
                bind()
            exhibit.bindings.clear()
        return exhibits

    def require(self, id: str) -> None:
        """Have an exhibit's figures written. Raises ReportedError if it fails."""
        own = self._begun[-1:] == [id]
        if id in self.listings and not own and not self.exhibit(id):
            raise ReportedError
        if id in self._listed and id not in self.listings and self._problems.errors:
            raise ReportedError

    def exhibit(self, id: str) -> Exhibit[Any] | None:
        if id in self._begun:
            circle = " → ".join([*self._begun[self._begun.index(id) :], id])
            cause = f"these exhibits need each other's rows: {circle}. Give one a table of its own."
            self._problems.error(self._inputs.folder.place(id), cause)
            return None
        if id not in self._written and id in self.listings:
            self._begun.append(id)
            self._written[id] = self._write(self.listings[id])
            self._begun.pop()
            self.lookup.forget()
        return self._written.get(id)

    def _write(self, entry: Listing) -> Exhibit[Any] | None:
        inputs, problems, kind = self._inputs, self._problems, TYPES[entry.kind]
        own = problems.with_own_errors()
        stand_ins = inputs.stand_ins.get(entry.id, {})
        schedules = {spec: found for spec, id in stand_ins.items() if (found := self.exhibit(id))}
        if len(schedules) < len(stand_ins):
            return None
        exhibit = Exhibit(
            entry.id,
            kind,
            entry.title or kind.title,
            inputs.settings[entry.id],
            inputs.tables[entry.id],
            inputs.identity,
            self._effective_date,
            self._register,
            own,
            _Others(self, set(stand_ins.values())),
            inputs.folder.place,
        )
        known = len(problems.falsehoods)
        stopped = True
        with own.gather(), suppress(ReportedError):
            if schedules:
                exhibit.tables = with_schedules(exhibit, schedules)
            kind.write(exhibit)
            stopped = False
        if self._refusing:  # what rests on this exhibit would only repeat its fault
            own.errors += problems.falsehoods[known:]
        problems.errors += own.errors
        return None if own.errors or stopped else exhibit


class _Others:
    """The rest of the filing, as one exhibit sees it."""

    def __init__(self, writer: ExhibitWriter, asked: set[str]) -> None:
        self._writer, self.asked = writer, asked

    def of_type(self, kind: ExhibitType[Any], needed: bool = False) -> list[Exhibit[Any]]:
        ids = [id for id, entry in self._writer.listings.items() if entry.kind == kind.name]
        found = [exhibit for exhibit in map(self._writer.exhibit, ids) if exhibit]
        if needed and len(found) < len(ids):
            raise ReportedError
        return found

    def calculating(self) -> set[str]:
        kinds = self._writer.listings.items()
        return {id for id, entry in kinds if TYPES[entry.kind] not in WRITTEN_ABOUT_OTHERS}

    def find(self, id: FigureId) -> Figure | None:
        return self._having(id).find(id)

    def column(self, id: FigureId) -> Mapping[RowKey, Figure]:
        return self._having(id).column(id)

    def rows(self, id: FigureId) -> Mapping[RowKey, FigureId]:
        return self._having(id).rows(id)

    def is_blank(self, id: FigureId) -> bool:
        return self._having(id).is_blank(id)

    def is_derived(self, figure: Figure) -> bool:
        return self._writer.lookup.is_derived(figure)

    def not_found(self, id: FigureId | str) -> str:
        return self._writer.lookup.not_found(id)

    def _having(self, id: FigureId) -> Lookup:
        exhibit = id.home
        if id.filing.casefold() in self._writer.scenarios:
            exhibit = id._replace(filing="").home
        self._writer.require(exhibit)
        self.asked.add(exhibit)
        return self._writer.lookup
