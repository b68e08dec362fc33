"""A filing with some of its inputs changed, calculated without changing any file."""

from collections.abc import Collection, Mapping
from copy import deepcopy
from dataclasses import dataclass, field
from typing import Any, Protocol

from reportgen.filing.calculation import calculate
from reportgen.filing.contents import Listing
from reportgen.filing.filing import Filing
from reportgen.filing.inputs import Inputs, assemble
from reportgen.problems import Problems
from reportgen.reading.built_folder import Record
from reportgen.reading.columns import TableSpec
from reportgen.reading.table import Table

# The way to a setting in filing.toml: ("indication", "medical_trend", "selected", 0, "weight").
SettingPath = tuple[str | int, ...]

_PROSE = ("introduction", "note")


class HasInputs(Protocol):
    """A filing, or what is kept of one."""

    @property
    def inputs(self) -> Inputs: ...


@dataclass
class Scenario:
    base: HasInputs
    # Values as they would be typed. None takes a setting out.
    settings: dict[SettingPath, Any] = field(default_factory=dict)
    # By exhibit id and the table's usual name. None takes a table out.
    tables: dict[tuple[str, str], Table | None] = field(default_factory=dict)
    # Figures of earlier filings, by id.
    earlier: dict[str, Record] = field(default_factory=dict)

    def calculate(self, only: Collection[str] | None = None) -> Filing:
        """Raises InputError if the changed inputs make no filing.

        `only` saves time when one figure is wanted. It names the exhibits to calculate, and must
        include all that they draw on. Such a filing has no prose, and is not checked for printing.
        """
        inputs = self.base.inputs
        document = self.document()
        if only is not None:
            document = self._cut_down(document, only)
        earlier = {**inputs.earlier, **self.earlier}
        changed = assemble(inputs.folder, document, self._table, lambda paths: earlier, Problems())
        return calculate(changed, refuse_untrue=only is None)

    def document(self) -> dict[str, Any]:
        """filing.toml as it would be read, had the changes been typed in it."""
        document = deepcopy(self.base.inputs.folder.document)
        for (*parents, name), value in self.settings.items():
            within: Any = document
            for step in parents:
                within = within[step] if isinstance(step, int) else within.setdefault(step, {})
            if value is None:
                within.pop(name, None)
            else:
                within[name] = deepcopy(value)
        return document

    def _cut_down(self, document: Mapping[str, Any], only: Collection[str]) -> dict[str, Any]:
        listed = [entry for entry in document["exhibits"] if entry["id"].strip() in only]
        kept = {"filing": document["filing"] | {"headlines": []}, "exhibits": listed}
        for id in only:
            # Prose may quote exhibits that are left out.
            if section := document.get(id):
                kept[id] = {name: v for name, v in section.items() if name not in _PROSE}
        return kept

    def _table(self, entry: Listing, spec: TableSpec) -> Table | None:
        return self.tables.get(
            (entry.id, spec.name), self.base.inputs.tables[entry.id].get(spec.name)
        )
