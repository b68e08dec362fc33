"""What a comparison keeps of a calculated filing, so that the formulas' memory can be freed."""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import Any, NamedTuple, Self

from reportgen.built_folder.records import Record
from reportgen.exhibits.exhibit import Exhibit, ExhibitType
from reportgen.exhibits.schedule.inputs import Schedule, holds
from reportgen.filing.filing import Filing
from reportgen.filing.inputs import Inputs
from reportgen.keys import FigureId
from reportgen.reading.settings import Settings
from reportgen.reading.table import Table


class ExhibitOutline(NamedTuple):
    id: str
    kind: ExhibitType[Any]
    title: str
    settings: Settings
    tables: Mapping[str, Table]
    # What its pages call each line or column, by name.
    labels: dict[str, str]

    @classmethod
    def of(cls, exhibit: Exhibit[Any], tables: Mapping[str, Table]) -> "ExhibitOutline":
        lines = (line for page in exhibit.pages for line in page.lines)
        labels = {line.id.partition(".")[2]: line.title for line in lines}
        if isinstance(given := exhibit.settings, Schedule):  # its columns of text are no lines
            labels |= {column.name: column.title for column in (*given.keys, *given.columns)}
        return cls(exhibit.id, exhibit.kind, exhibit.title, exhibit.settings, tables, labels)

    @property
    def keys(self) -> list[str]:
        """For a schedule, what each part of a row's key is: "class" or "accident year"."""
        keys = self.settings.keys if isinstance(self.settings, Schedule) else []
        return ["class" if holds(key, True) == "class" else key.title.lower() for key in keys]


@dataclass(frozen=True, eq=False)
class Outline:
    inputs: Inputs
    exhibits: dict[str, ExhibitOutline]
    # By the id of a figure. As text, which it shares with the side's records wherever they agree.
    values: dict[str, str]
    # By the id of a section: "Exhibit 12: Rate Level".
    titles: dict[str, str]
    # The names of its pages' templates.
    templates: set[str]
    # Each exhibit, until it has been asked what it draws on, and then the answer.
    _draws_on: dict[str, Exhibit[Any] | set[str]]

    @classmethod
    def of(cls, filing: Filing, records: Mapping[str, Record]) -> Self:
        tables = filing.inputs.tables
        exhibits = {id: ExhibitOutline.of(e, tables[id]) for id, e in filing.exhibits.items()}
        values = {}
        for id, figure in filing.figures.items():
            record = records.get(id)
            if record and (not filing.inputs.folder.built or record.number == figure.value):
                values[record.id] = record.value
            else:
                values[id] = str(figure.value)
        return cls(
            filing.inputs,
            exhibits,
            values,
            {s.id: ": ".join(dict.fromkeys([s.name, s.title])) for s in filing.sections},
            {sheet.page.template for section in filing.sections for sheet in section.sheets},
            dict(filing.exhibits),
        )

    @cached_property
    def classes(self) -> set[str]:
        tables = (t for e in self.exhibits.values() for t in e.tables.values() if not t.spec.bulk)
        return {c for t in tables for name in t.columns_of("class") for c in t.distinct(name)}

    def draws_on(self, id: str) -> set[str]:
        """The ids of the exhibits whose figures or rows this one takes."""
        found = self._draws_on.get(id, set())
        if isinstance(found, Exhibit):
            found = self._draws_on[id] = found.draws_on()
        return found

    def drop_formulas(self) -> None:
        for id in self.exhibits:
            self.draws_on(id)

    def value(self, id: str) -> Decimal | None:
        """A figure's value, whatever the case and spacing of its key."""
        if id in self.values:
            return Decimal(self.values[id])
        known = {id: record.value for id, record in self.inputs.earlier.items()} | self.values
        wanted = FigureId.parse(id).matched
        return next(
            (
                Decimal(text)
                for other, text in known.items()
                if FigureId.parse(other).matched == wanted
            ),
            None,
        )
