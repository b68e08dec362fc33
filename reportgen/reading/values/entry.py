"""One number that the actuary supplied."""

from dataclasses import dataclass
from decimal import Decimal

from reportgen.origins import NOWHERE, Origin
from reportgen.reading.values.cells import Link
from reportgen.reading.values.units import Unit


@dataclass(slots=True)
class Entry:
    """A typed number or link, with its unit and its place."""

    value: Decimal | Link
    unit: Unit
    place: Origin = NOWHERE
    reason: str = ""
    # Typed in filing.toml, as against read from a table.
    setting: bool = False
    selection: bool = False

    def for_key(self, *key: str) -> "Entry":
        """With `key` in place of the * in a link such as `indication.manual_rate_change[*]`."""
        value = self.value
        if isinstance(value, Link):
            value = Link(value.target.for_row(*key))
        return Entry(value, self.unit, self.place, self.reason, self.setting, self.selection)
