"""A triangle from the claims' own rows: each claim's amount at each year's end, summed by year."""

from collections.abc import Callable, Iterator
from datetime import date, timedelta
from decimal import Decimal, localcontext
from typing import Any, Literal
from weakref import WeakKeyDictionary

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from reportgen.figures.arithmetic import WORKING, ZERO, to_serial
from reportgen.figures.expression import BulkSum
from reportgen.figures.figure import Figure
from reportgen.figures.formats import DATE
from reportgen.origins import Origin
from reportgen.problems import counted, listing, numbered
from reportgen.reading.sources.combining import EXACT
from reportgen.reading.tables.source_note import conditions_of
from reportgen.reading.tables.table import Table
from reportgen.reading.triangles.triangle import At, Calendar, Cell, Triangle, month_end, months_to

Numbers = NDArray[Any]
# Whether it stops the filing, its place, and its cause and cure.
Finding = tuple[Literal["error", "warning"], Origin, str]

# A filing is calculated many times for its alternatives, and millions of rows are summed once.
_SUMMED: "WeakKeyDictionary[Table, dict[Calendar, ClaimYears]]" = WeakKeyDictionary()


def triangle_of(table: Table, calendar: Calendar) -> Triangle:
    """A triangle's table as a triangle, whichever form it has."""
    return LossRun(table, calendar) if table.spec.bulk else Triangle(table, calendar)


def written(day: date) -> str:
    return DATE.write(to_serial(day))


def _days(table: Table, column: str) -> tuple[Numbers, list[date]]:
    """Each row's place among a column's different dates, and those dates in order."""
    codes, days = pd.factorize(table.frame[column].to_numpy(), sort=True)
    return codes, days.tolist()


class ClaimYears:
    """A loss run cut down to one entry for each claim and year in which it has a row.

    Years are the triangle's own. The last one ends at the valuation, and so may be short.
    """

    def __init__(self, table: Table, calendar: Calendar) -> None:
        self._rows, self._place = table.frame.index.to_numpy(), table.cell_place
        _, self._began, self._dated, _ = (column.name for column in table.spec.columns)
        self.by_transaction = self._dated == "transaction_date"
        self.findings: list[Finding] = []
        self._late = calendar.months_late(self._began.replace("date", "year"))
        dated, days = _days(table, self._dated)
        if not self.by_transaction and all(day.day == 1 for day in days):
            days = [day - timedelta(days=1) for day in days]  # 1 January is 31 December
        self.valued = calendar.valued or days[-1]
        kept = np.array([day <= self.valued for day in days])[dated]
        self.later = int((~kept).sum())
        self.days = [day for day in days if day <= self.valued]
        self.years: list[int] = []
        if self.days:
            self._rows = self._rows[kept]
            self._read(table, kept, dated[kept])

    def year_of(self, day: date) -> int:
        return (12 * day.year + day.month - 1 - self._late) // 12

    def end_of(self, year: int) -> date:
        return min(month_end(12 * year + 12 + self._late), self.valued)

    def _read(self, table: Table, kept: Numbers, dated: Numbers) -> None:
        claim = pd.factorize(table.frame["claim_id"].to_numpy()[kept])[0]
        began, starts = _days(table, self._began)
        began = began[kept]
        origin = np.array([self.year_of(day) for day in starts])[began]
        year = np.array([self.year_of(day) for day in self.days])[dated]
        self._question_claims(claim, began, origin)
        before = _ordinals(self.days)[dated] < _ordinals(starts)[began]
        cause = f"it is before the claim's {self._began.replace('_', ' ')}"
        self._find(before, year < origin, self._dated, cause, "Correct one of the two.")
        if any(level == "error" for level, *_ in self.findings):
            return
        first = int(origin.min())
        self.years = list(range(first, int(origin.max()) + 1))
        self._shape = len(self.years), self.year_of(self.valued) - first + 1

        order = np.argsort(claim * len(self.days) + dated, kind="stable")
        claim, year = claim[order], year[order]
        last = np.flatnonzero(np.append((claim[1:] != claim[:-1]) | (year[1:] != year[:-1]), True))
        self._at = origin[order[last]] - first, year[last] - first
        self._is_first = np.append(True, claim[last][1:] != claim[last][:-1])
        cents = table.frame["amount"].to_numpy()[kept][order]
        if self.by_transaction:
            self._cents = self._running(cents, last)
            self.rows = self._to_date(np.diff(last, prepend=-1))
        else:
            self._cents = cents[last]
            self._question_valuations(order[last], dated[order[last]], year[last])
        self.claims = self._to_date(self._is_first.astype(np.int64))

    def _running(self, cents: Numbers, last: Numbers) -> Numbers:
        """Each claim's sum, up to each of the rows `last`."""
        with localcontext(EXACT):
            running = np.cumsum(cents)[last]
            before = np.append(0, running[:-1])[self._is_first]
            sums: Numbers = running - before[np.cumsum(self._is_first) - 1]
        return sums

    def _to_date(self, changes: Numbers) -> Numbers:
        """Running sums, by the claims' year and the year of the valuation."""
        sums = np.zeros(self._shape, changes.dtype)
        np.add.at(sums, self._at, changes)
        return sums.cumsum(axis=1)

    def summed(self, of_claim: Callable[[Numbers], Numbers]) -> Numbers:
        """What `of_claim` makes of each claim's cents, added up for each cell."""
        with localcontext(EXACT):
            values = of_claim(self._cents)
            return self._to_date(values - np.where(self._is_first, 0, np.roll(values, 1)))

    def _find(self, odd: Numbers, moving: Numbers, column: str, cause: str, cure: str) -> None:
        """It is an error where it moves an amount to another cell. Claims are named by row."""
        if odd.any():
            level: Literal["error", "warning"] = "error" if moving.any() else "warning"
            first, *others = rows = self._rows[odd].tolist()
            rest = f" This goes for {numbered('row', rows)}." if others else ""
            self.findings.append((level, self._place(first, column), f"{cause}. {cure}{rest}"))

    def _question_claims(self, claim: Numbers, began: Numbers, origin: Numbers) -> None:
        first = np.empty(claim.max() + 1, np.intp)
        first[claim[::-1]] = np.arange(len(claim))[::-1]
        first = first[claim]
        if (odd := began != began[first]).any():
            name = self._began.replace("_", " ")
            cause = f"the same claim has another {name} on row {self._rows[first[odd][0]]}"
            cure = "Give it one on all its rows, or each claim an id of its own."
            self._find(odd, origin != origin[first], self._began, cause, cure)

    @property
    def has_every_claim(self) -> bool:
        """Whether its rows are whole valuations, and not changes dated as they came."""
        months = {(day.year, day.month) for day in self.days}
        return not self.by_transaction and len(months) == len(self.days)

    def _question_valuations(self, rows: Numbers, dated: Numbers, year: Numbers) -> None:
        """A claim that one year's last valuation has should be in that of each later year."""
        if not self.has_every_claim:
            return
        closing = sorted({self.year_of(day): at for at, day in enumerate(self.days)}.values())
        turn = np.searchsorted([self.year_of(self.days[at]) for at in closing], year)
        following = np.where(np.roll(self._is_first, -1), len(closing), np.roll(turn, -1))
        early = dated < np.array(closing)[turn]
        if (gone := early | (following > turn + 1)).any():
            odd = np.zeros(len(self._rows), bool)
            odd[rows[gone]] = True
            at = np.flatnonzero(gone)[np.argmin(rows[gone])]
            missed = self.days[closing[turn[at] + (not early[at])]]
            cause = f"this claim is not in the later valuation of {written(missed)}"
            cure = "It keeps this row's amount. If it was withdrawn, give it a row of 0."
            self._find(odd, np.array(False), self._dated, cause, cure)


def _ordinals(days: list[date]) -> Numbers:
    return np.array([day.toordinal() for day in days])


class LossRun(Triangle):
    """A triangle summed from a loss run. Its cells hold the sums before any limit."""

    def __init__(self, table: Table, calendar: Calendar) -> None:
        summed = _SUMMED.setdefault(table, {})
        if calendar not in summed:
            summed[calendar] = ClaimYears(table, calendar)
        self.run = summed[calendar]
        self._limited: dict[Decimal | None, Numbers] = {}
        super().__init__(table, calendar)
        self.left_out = self.run.later

    def _slots(self) -> dict[At, Cell]:
        run = self.run
        if not run.years:
            return {}
        # What the claims stood at before the first valuation is not known, and is not zero.
        first = run.years[0] if run.by_transaction else run.year_of(run.days[0])
        cells = (
            (year, months_to(run.end_of(later)) - self.months_late - 12 * year)
            for year in run.years
            for later in range(max(year, first), run.year_of(run.valued) + 1)
        )
        return {at: Cell(self._dollars(at, None), self.table.place) for at in cells}

    def _index(self, at: At) -> tuple[int, int]:
        year, age = at
        return year - self.run.years[0], year + (age - 1) // 12 - self.run.years[0]

    def _dollars(self, at: At, limit: Decimal | None) -> Decimal:
        if limit not in self._limited:
            self._limited[limit] = self.run.summed(lambda cents: _limited(cents, limit))
        cents = self._limited[limit].item(self._index(at))
        return WORKING.add(WORKING.normalize(WORKING.scaleb(cents, -2)), ZERO)

    def amounts(self, cells: list[At], limit: Figure | None) -> dict[At, BulkSum]:
        def amount(at: At) -> BulkSum:
            what = self.table.scaled_head("amount") + ", each claim limited" * bool(limit)
            return BulkSum(
                self._rows(at, what),
                lambda: self._dollars(at, limit.value if limit else None),
                (limit,) if limit else (),
            )

        return {at: amount(at) for at in cells}

    def counts(self, cells: list[At]) -> dict[At, BulkSum]:
        counts = self.run.summed(lambda cents: (cents > 0).astype(np.int64))

        def count(at: At) -> BulkSum:
            what = f"those whose {self.table.head('amount')} is above zero are counted"
            return BulkSum(self._rows(at, what), lambda: Decimal(counts.item(self._index(at))), ())

        return {at: count(at) for at in cells}

    def _rows(self, at: At, what: str) -> Origin:
        run, table, index = self.run, self.table, self._index(at)
        claims = run.claims.item(index)
        rows = run.rows.item(index) if run.by_transaction else claims
        began, dated = (table.head(column.name) for column in table.spec.columns[1:3])
        day = written(run.end_of(run.years[0] + index[1]))
        chosen = [
            f"{began} is in the year {at[0]}",
            f"{dated} is {'' if run.by_transaction else 'the latest '}up to {day}",
            *conditions_of(table),
        ]
        summed = f"{counted(claims, 'claim')} and {counted(rows, 'row')}"
        return table.origin.sum_of(summed, f"rows in which {listing(chosen, most=40)}: {what}")

    def faults(self) -> list[tuple[Origin, str]]:
        if errors := [(at, cause) for level, at, cause in self.run.findings if level == "error"]:
            return errors
        ends = {12 * year + age for year, age in self.cells if age % 12 == 0}
        if len(ends) < 2:
            cause = (
                f"up to {written(self.run.valued)} it has {counted(len(ends), 'year end')}, so "
                "nothing develops. Give rows over two year ends or more."
            )
            return [(self.table.column_place(self.table.spec.key[-1]), cause)]
        return super().faults()

    def doubts(self, section: str) -> Iterator[tuple[Origin, str]]:
        """What can be summed, but may not be what was meant. `section` is the exhibit's id."""
        run, place = self.run, self.table.column_place(self.table.spec.key[-1])
        yield from ((at, cause) for level, at, cause in run.findings if level == "warning")
        ends = map(run.end_of, range(run.year_of(run.days[0]), run.year_of(run.valued) + 1))
        if run.has_every_claim:
            months = {(day.year, day.month) for day in run.days}
            if missed := [written(end) for end in ends if (end.year, end.month) not in months]:
                yield (
                    place,
                    f"there is no valuation at {listing(missed, most=4)}, so an earlier one stands "
                    f"in. Add the rows, or check {section}.valued and {section}.year_end_month.",
                )
            return
        quiet = (run.valued - run.days[-1]).days
        longest = int(np.diff(_ordinals(run.days)).max(initial=0))
        if quiet > max(31, min(365, 2 * longest)):
            yield (
                place,
                f"the last row is dated {written(run.days[-1])}, but {section}.valued is "
                f"{written(run.valued)}. Check that the file is up to date.",
            )


def _limited(cents: Numbers, limit: Decimal | None) -> Numbers:
    if limit is None:
        return cents
    most = limit.scaleb(2)
    if most == int(most) and cents.dtype != object:
        return np.where(cents > int(most), int(most), cents)
    return np.where(cents.astype(object) > most, np.array(most, object), cents.astype(object))
