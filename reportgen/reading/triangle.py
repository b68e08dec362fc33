"""A triangle's cells by year and age, whichever form its table has."""

from collections.abc import Iterable, Iterator
from datetime import date, timedelta
from functools import cached_property
from typing import Any, NamedTuple

from reportgen.problems import listing
from reportgen.reading.table import Row, Table
from reportgen.reading.triangle_columns import ages_in, spacing_fault

# A year, and an age in months. A link ratio stands at the age where it ends.
At = tuple[int, int]
_MOST_NAMED = 6


class Cell(NamedTuple):
    row: Row
    column: str

    @property
    def value(self) -> Any:
        return self.row[self.column]

    @property
    def place(self) -> str:
        return self.row.place(self.column)


def valued(year: int, age: int) -> int:
    """A count of months that the cells of one diagonal share."""
    return 12 * year + age


class Triangle:
    """`first_month` is that of a policy year. Only a table with valuation dates needs it."""

    def __init__(self, table: Table, first_month: int = 1) -> None:
        self.table = table
        self.year_column, *others = (column.name for column in table.spec.columns)
        self.is_long = table.has("amount")
        self.of_links = len(ages_in(others[0])) == 2
        self._months_late = first_month - 1 if self.year_column == "policy_year" else 0
        # With the blank ones.
        self.slots: dict[At, Cell] = {}
        for row in table.rows.values():
            for name in others[self.is_long :]:
                age = self._age(row) if self.is_long else ages_in(name)[-1]
                self.slots[row[self.year_column], age] = Cell(row, name)
        self.cells = {at: cell for at, cell in self.slots.items() if cell.value is not None}
        self.years = sorted({year for year, _ in self.slots})
        self.ages = sorted({age for _, age in self.slots}.union(ages_in(others[0])))

    def _age(self, row: Row) -> int:
        if row["age"] is not None:
            return int(row["age"])
        after: date = row["valuation_date"] + timedelta(days=1)  # so 1 January is 31 December
        years: int = after.year - row[self.year_column]
        return 12 * years + after.month - 1 - self._months_late

    @property
    def step(self) -> int:
        return self.ages[1] - self.ages[0]

    @cached_property
    def diagonal(self) -> int:
        """When the latest cells are valued. A blank row for a new year moves it on."""
        latest = max(valued(*at) for at in self.cells)
        while latest < valued(self.years[-1], self.ages[0]):
            latest += 12
        return latest

    def latest_age(self, year: int) -> int:
        """An old year is followed no further than the last age."""
        return min(self.diagonal - 12 * year, self.ages[-1])

    def faults(self) -> list[tuple[str, str]]:
        """The place and cause of whatever keeps the cells from being a triangle, or a band."""
        return list(self._frame_faults()) or list(self._padding()) or list(self._blanks())

    def _frame_faults(self) -> Iterator[tuple[str, str]]:
        table = self.table
        if not self.cells:
            yield table.place, "the triangle has no numbers. Fill it in."
        if missing := sorted(set(range(self.years[0], self.years[-1])) - set(self.years)):
            cause = f"there is no row for {listing(missing)}. Give every year, with 0 for nothing."
            yield f"{table.place}, column {self.year_column}", cause
        if wrong_dates := list(self._date_faults()):
            yield from wrong_dates[:_MOST_NAMED]
        elif cause := spacing_fault(self.ages):
            yield f"{table.place}, column {table.spec.key[-1]}", cause

    def _date_faults(self) -> Iterator[tuple[str, str]]:
        for row in self.table.rows.values() if self.table.has("valuation_date") else ():
            day, year, age = row["valuation_date"], row[self.year_column], self._age(row)
            if (day + timedelta(days=1)).day > 2:
                cause = f"{day} is not the end of a month. Give the month's last day."
            elif age < 1:
                cause = f"{day} is before {year} has begun. Correct the date or the year."
            elif (other := self.slots[year, age].row) is not row:
                cause = f"{year} at {age} months is also on row {other.number}. Keep one row."
            else:
                continue
            yield row.place("valuation_date"), cause

    def _padding(self) -> Iterator[tuple[str, str]]:
        """Zeros or dashes in the cells still to come would be taken for the latest amounts."""
        newest = valued(self.years[-1], self.ages[0]) + 12 - self.step
        later = [at for at in self.cells if valued(*at) > newest]
        if later and all(self.cells[at].value == 0 for at in later):
            cause = "every cell after the latest year's first diagonal is 0 or a dash"
            yield self.cells[later[0]].place, f"{cause}. Leave blank the ages not yet reached."

    def _blanks(self) -> Iterator[tuple[str, str]]:
        """A year may lack an early age only if every older year lacks it too."""
        begins = self.ages[-1]
        by_diagonal: dict[int, list[At]] = {}
        for year in self.years:
            last = self.latest_age(year)
            begins = min(begins, last, *(age for age in self.ages if (year, age) in self.cells))
            for age in self.ages[self.of_links :]:
                if begins <= age <= last and (year, age) not in self.cells:
                    by_diagonal.setdefault(valued(year, age), []).append((year, age))
        holes: list[At] = []
        for when, blank in sorted(by_diagonal.items()):
            filled = [at for at in self.cells if valued(*at) == when]
            if not filled and (blank[1:] or when == self.diagonal):
                which = "the latest" if when == self.diagonal else "a whole"
                cause = f"{which} diagonal is blank: {self._named(blank)}. Fill it in."
                yield self.table.place, cause
            elif when == self.diagonal and len(filled) < len(blank):
                cause = (
                    f"the latest diagonal has {self._named(filled)}, but not {self._named(blank)}."
                    " Fill it in, or clear what is out of place."
                )
                yield self.cells[filled[0]].place, cause
            else:
                holes += blank
        if holes:
            first = min(holes)
            cause = f"the triangle has {'holes' if holes[1:] else 'a hole'}: {self._named(holes)}."
            cure = "Fill in each" if holes[1:] else "Fill it in"
            place = self.slots[first].place if first in self.slots else self.table.place
            yield place, f"{cause} {cure}{'' if self.of_links else ', with 0 for nothing'}."

    def _named(self, cells: Iterable[At]) -> str:
        return listing(
            (
                f"{year} at {f'{age - self.step}-' * self.of_links}{age} months"
                for year, age in sorted(cells)
            ),
            most=_MOST_NAMED,
        )
