"""Has each exhibit lay out its figures, after any other exhibit whose shape it asks for."""

from typing import Any

from reportgen.exhibits.exhibit import Exhibit, ExhibitType
from reportgen.exhibits.page import Page, Register
from reportgen.exhibits.registry import TYPES
from reportgen.filing.contents import Listing
from reportgen.filing.inputs import Inputs
from reportgen.problems import Problems
from reportgen.reading.settings import setting_place


class ExhibitWriter:
    """With `refusing`, an exhibit that would print something false counts as failed."""

    def __init__(
        self, inputs: Inputs, register: Register, problems: Problems, refusing: bool
    ) -> None:
        self._inputs, self._register, self._problems = inputs, register, problems
        self._refusing = refusing
        self._listings = {
            entry.id: entry
            for name in TYPES
            for entry in inputs.listings
            if entry.kind == name and entry.id in inputs.settings
        }
        # None for one that failed.
        self._written: dict[str, Exhibit[Any] | None] = {}
        self._effective_date = Page(register, "filing", "filing", "", "").date(
            "effective_date",
            "Effective Date",
            inputs.identity.effective_date,
            setting_place("filing", "effective_date"),
        )

    def write_all(self) -> dict[str, Exhibit[Any]]:
        """The exhibits that could be written, by id."""
        return {id: exhibit for id in self._listings if (exhibit := self._exhibit(id))}

    def of_type(self, kind: ExhibitType[Any]) -> list[Exhibit[Any]]:
        ids = [id for id, entry in self._listings.items() if entry.kind == kind.name]
        return [exhibit for exhibit in map(self._exhibit, ids) if exhibit]

    def _exhibit(self, id: str) -> Exhibit[Any] | None:
        if id not in self._written:
            self._written[id] = self._write(self._listings[id])
        return self._written[id]

    def _write(self, entry: Listing) -> Exhibit[Any] | None:
        inputs, problems, kind = self._inputs, self._problems, TYPES[entry.kind]
        own = problems.with_own_errors()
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
            self,
        )
        known = len(problems.falsehoods)
        with own.gather():
            kind.write(exhibit)
        if self._refusing:  # what rests on this exhibit would only repeat its fault
            own.errors += problems.falsehoods[known:]
        problems.errors += own.errors
        return None if own.errors else exhibit
