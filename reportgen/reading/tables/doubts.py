"""Checks of a table's numbers that must wait, if it has links, until those have values."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from statistics import median

from reportgen.reading.values.faults import CellFault
from reportgen.reading.values.units import Unit

_OUT_OF_LINE = 15


@dataclass(frozen=True)
class StatedTotal:
    """A cell of a Total row, and the rows that it covers."""

    row: int
    column: str
    unit: Unit
    stated: Decimal
    covers: Sequence[int]

    def fault(self, values: Iterable[Decimal]) -> CellFault | None:
        added = sum(values)
        # A total may be shown to fewer decimals than its rows.
        half = Decimal(5).scaleb(min(0, int(self.stated.as_tuple().exponent)) - 1)
        if abs(added - self.stated) <= half:
            return None
        cause = f"the total is {self.stated:,f}, but the rows add to {added:,}."
        cause += " Is a row missing?" if self.unit.amount else " The total is not used."
        return CellFault([self.row], self.column, f"{self.stated:,f}", cause)


def unlikely(
    column: str, unit: Unit, numbers: Mapping[int, Decimal], alike: bool
) -> Iterator[CellFault]:
    """The numbers, by row, that are unusual for their unit, or among rows `alike` in size."""
    typical = median(numbers.values()) if alike and len(numbers) > 2 and unit.above == 0 else None
    for row, value in numbers.items():
        cause = unit.implausible(value)
        if typical and not typical / _OUT_OF_LINE < value < typical * _OUT_OF_LINE:
            cause = f"{value:,f} stands among values near {typical:,f}. Check its unit."
        if cause:
            yield CellFault([row], column, f"{value:f}", cause)
