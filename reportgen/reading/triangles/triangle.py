"""A triangle's cells by year and age, whichever form its table has."""

from collections.abc import Iterable, Iterator
from datetime import date, timedelta
from decimal import Decimal
from functools import cached_property
from math import gcd
from typing import Any, NamedTuple

from reportgen.origins import Origin
from reportgen.problems import listing
from reportgen.reading.tables.table import Row, Table
from reportgen.reading.triangles.columns import ages_in, spacing_fault

# A year, and an age in months. A link ratio stands at the age where it ends.
At = tuple[int, int]
_MOST_NAMED = 6


class Cell(NamedTuple):
    """One amount or link ratio. One that is summed from claims, or taken as 0, has no row."""

    value: Any
    place: Origin
    row: Row | None = None
    column: str = ""


class Calendar(NamedTuple):
    """When a triangle's years begin, its last valuation, and whether amounts are a period's."""

    # Of a policy year.
    first_month: int = 1
    year_end_month: int | None = None
    valued: date | None = None
    incremental: bool = False

    def months_late(self, year_column: str) -> int:
        """From 1 January of a year's name to its first day. Negative if its end names it."""
        if self.year_end_month:
            return self.year_end_month - 12
        return self.first_month - 1 if year_column == "policy_year" else 0


def valued(year: int, age: int) -> int:
    """A count of months that the cells of one diagonal share."""
    return 12 * year + age


def months_to(day: date) -> int:
    """The whole months up to a day, as `valued` counts them. So 1 January is 31 December."""
    after = day + timedelta(days=1)
    return 12 * after.year + after.month - 1


def month_end(months: int) -> date:
    """The day that `months_to` counts so."""
    return date(months // 12, months % 12 + 1, 1) - timedelta(days=1)


def is_month_end(day: date) -> bool:
    return (day + timedelta(days=1)).day <= 2


def _headed(name: str) -> int | date:
    """The age, valuation year or valuation date that names a column of a wide triangle."""
    if ages := ages_in(name):
        return ages[-1]
    return int(name) if name.isdigit() else date.fromisoformat(name)


class Triangle:
    """Amounts or link ratios at evenly spaced ages, and perhaps one later, interim valuation."""

    def __init__(self, table: Table, calendar: Calendar) -> None:
        self.table, self.calendar = table, calendar
        second = ages_in(table.spec.columns[1].name)
        by_policy = table.has("policy_year") or table.has("policy_date")
        self.year_column = "policy_year" if by_policy else "accident_year"
        self.is_long = table.has("amount")
        self.of_links = len(second) == 2
        self.months_late = calendar.months_late(self.year_column)
        # Of dates and years that give no age, or give one twice.
        self._misdated: list[tuple[Origin, str]] = []
        # With the blank ones.
        self.slots = self._slots()
        # How many filled cells are after `calendar.valued`.
        self.left_out = self._cut_off()
        self.interim = self._set_interim_apart()
        self.taken_as_zero = self._fill_quiet_periods()
        self.cells = self._filled_slots()
        self.years = sorted({year for year, _ in self.slots})
        self.ages = sorted({age for _, age in self.slots}.union(second[:-1]))

    def _slots(self) -> dict[At, Cell]:
        slots: dict[At, Cell] = {}
        _, when, *others = (column.name for column in self.table.spec.columns)
        for row in self.table.rows.values():
            year = self._year(row)
            for name in others if self.is_long else (when, *others):
                cell = Cell(row[name], row.place(name), row, name)
                dated = row[when] if self.is_long else _headed(name)
                age = self._age(year, when if self.is_long else "", dated)
                place = row.place(when) if self.is_long else cell.place
                if isinstance(dated, date) and not is_month_end(dated):
                    cause = f"{dated} is not the end of a month. Give the month's last day."
                elif age < 1 and not cell.value and not (self.is_long and cell.value is not None):
                    continue
                elif age < 1:
                    cause = f"{dated} is before {year} has begun. Correct the date or the year."
                elif (other := slots.setdefault((year, age), cell).row) and other is not row:
                    cause = f"{year} at {age} months is also on row {other.number}. Keep one row."
                else:
                    continue
                self._misdated.append((place, cause))
        return slots

    def _filled_slots(self) -> dict[At, Cell]:
        return {at: cell for at, cell in self.slots.items() if cell.value is not None}

    def _year(self, row: Row) -> int:
        """A year may be given by its first day."""
        if not isinstance(day := row[self.year_column], date):
            return int(day)
        year, late = divmod(12 * day.year + day.month - 1 - self.months_late, 12)
        if day.day != 1:
            cause = f"{day} is not the first day of a year. Give that day, or the year."
        elif late:
            cure = f"set year_end_month = {(day.month - 2) % 12 + 1} in the exhibit's section."
            cause = f"{day} does not begin a year. If the years run from that month, {cure}"
        else:
            return year
        self._misdated.append((row.place(self.year_column), cause))
        return year

    def _age(self, year: int, column: str, dated: Any) -> int:
        if isinstance(dated, date):
            return months_to(dated) - self.months_late - 12 * year
        if column == "lag":
            return 12 * int(dated)
        return 12 * (int(dated) - year + 1) if dated >= 1900 and column != "age" else int(dated)

    def _cut_off(self) -> int:
        """Drops what is after the last valuation, and counts the filled cells among it."""
        filled = [valued(*at) for at in self._filled_slots()]
        if not self.calendar.valued or not filled:
            return 0
        last, latest = months_to(self.calendar.valued) - self.months_late, max(filled)
        # Lags and years do not say in which month the last of them was valued.
        if self.counts_in in ("lag", "valuation_year") and 0 < (early := latest - last) < 12:
            self.slots = {
                (year, age - early * (valued(year, age) == latest)): cell
                for (year, age), cell in self.slots.items()
            }
        later = [at for at in self.slots if valued(*at) > last or at[1] < 1]
        return sum(self.slots.pop(at).value is not None for at in later)

    def _set_interim_apart(self) -> dict[At, Cell]:
        """The latest diagonal, if it falls between the ages of all the others."""
        filled = self._filled_slots()
        diagonals = sorted({valued(*at) for at in filled})
        ages = sorted({age for year, age in filled if valued(year, age) != diagonals[-1]})
        if self.of_links or spacing_fault(ages):
            return {}
        step = ages[1] - ages[0]
        if not 0 < diagonals[-1] - diagonals[-2] < step:
            return {}
        self.slots = {at: c for at, c in self.slots.items() if (at[1] - ages[0]) % step == 0}
        return {at: cell for at, cell in filled.items() if at not in self.slots}

    def _fill_quiet_periods(self) -> list[At]:
        """An extract of incremental amounts has none for a period in which nothing happened."""
        source, filled = self.table.source, self._filled_slots()
        is_extract = self.is_long and (source.given or source.found)
        ages, first = sorted({age for _, age in self.slots}), min(self.slots, default=(0, 0))[0]
        if not (self.calendar.incremental and is_extract and filled and ages[1:]):
            return []
        diagonals = [valued(*at) for at in filled]
        if min(diagonals) >= valued(first, ages[0]) + 12:  # its early years are cut off
            return []
        last, step = max(diagonals), gcd(*(age - ages[0] for age in ages))
        years = range(first, max(year for year, _ in filled) + 1)
        every = ((y, age) for y in years for age in range(ages[0], last - 12 * y + 1, step))
        quiet = sorted({at for at in every if at[1] <= ages[-1]} - set(filled))
        self.slots |= dict.fromkeys(quiet, Cell(Decimal(0), self.table.place))
        return quiet

    @property
    def filled(self) -> dict[At, Cell]:
        return self.cells | self.interim

    @property
    def counts_in(self) -> str:
        """How its table gives ages: as "age", "lag", "valuation_year" or "valuation_date"."""
        name = self.table.spec.columns[1].name
        if self.is_long:
            return name
        if isinstance(head := _headed(name), date):
            return "valuation_date"
        is_lag = ages_in(self.table.head(name)) == (1,) != ages_in(name)
        return "valuation_year" if head >= 1900 else "lag" if is_lag else "age"

    @property
    def years_place(self) -> Origin:
        named = self.year_column if self.table.has(self.year_column) else ""
        return self.table.column_place(named or self.year_column.replace("year", "date"))

    @property
    def step(self) -> int:
        return self.ages[1] - self.ages[0]

    @cached_property
    def diagonal(self) -> int:
        """When the latest cells are valued, but for interim ones. A blank new year moves it on."""
        latest = max(valued(*at) for at in self.cells)
        while latest < valued(self.years[-1], self.ages[0]) and not self.interim:
            latest += 12
        return latest

    @property
    def latest(self) -> int:
        """When the latest amounts are valued, be they interim."""
        return max((valued(*at) for at in self.interim), default=self.diagonal)

    @property
    def valuation_date(self) -> date:
        return month_end(self.latest + self.months_late)

    def latest_age(self, year: int) -> int:
        """At the last year end. An old year is followed no further than the last age."""
        return min(self.diagonal - 12 * year, self.ages[-1])

    def faults(self) -> list[tuple[Origin, str]]:
        """The place and cause of whatever keeps the cells from being a triangle, or a band."""
        faults = list(dict.fromkeys(self._misdated))[:_MOST_NAMED] or list(self._frame_faults())
        return faults or list(self._padding()) or [*self._blanks(), *self._interim_blanks()]

    def _frame_faults(self) -> Iterator[tuple[Origin, str]]:
        table = self.table
        if not self.cells:
            up_to = f" up to {self.calendar.valued}" if self.left_out else ""
            yield table.place, f"the triangle has no numbers{up_to}. Fill it in."
            return
        if missing := sorted(set(range(self.years[0], self.years[-1])) - set(self.years)):
            cause = f"there is no row for {listing(missing)}. Give every year, with 0 for nothing."
            yield self.years_place, cause
        if cause := spacing_fault(self.ages, self.counts_in == "valuation_date"):
            yield table.column_place(table.spec.key[-1]), cause

    def _interim_blanks(self) -> Iterator[tuple[Origin, str]]:
        due = [(y, self.latest - 12 * y) for y in self.years if self.latest_age(y) < self.ages[-1]]
        if self.interim and (blank := [at for at in due if at not in self.interim]):
            cause = f"the valuation at {self.valuation_date} lacks {self.named(blank)}."
            yield self.table.place, f"{cause} Fill it in, with 0 for nothing."

    def _padding(self) -> Iterator[tuple[Origin, str]]:
        """Zeros or dashes in the cells still to come would be taken for the latest amounts."""
        newest = valued(self.years[-1], self.ages[0]) + 12 - self.step
        later = [at for at in self.cells if valued(*at) > newest]
        if later and all(self.cells[at].value == 0 for at in later):
            cause = "every cell after the latest year's first diagonal is 0 or a dash"
            yield self.cells[later[0]].place, f"{cause}. Leave blank the ages not yet reached."

    def _blanks(self) -> Iterator[tuple[Origin, str]]:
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
                cause = f"{which} diagonal is blank: {self.named(blank)}. Fill it in."
                yield self.table.place, cause
            elif when == self.diagonal and len(filled) < len(blank):
                cause = f"the latest diagonal has {self.named(filled)}, but not {self.named(blank)}"
                cure = "Fill it in, or clear what is out of place."
                yield self.cells[filled[0]].place, f"{cause}. {cure}"
            else:
                holes += blank
        if holes:
            first = min(holes)
            cause = f"the triangle has {'holes' if holes[1:] else 'a hole'}: {self.named(holes)}."
            cure = "Fill in each" if holes[1:] else "Fill it in"
            place = self.slots[first].place if first in self.slots else self.table.place
            yield place, f"{cause} {cure}{'' if self.of_links else ', with 0 for nothing'}."

    def named(self, cells: Iterable[At]) -> str:
        ages = ((y, f"{n - self.step}-{n}" if self.of_links else n) for y, n in sorted(cells))
        return listing((f"{year} at {age} months" for year, age in ages), most=_MOST_NAMED)
