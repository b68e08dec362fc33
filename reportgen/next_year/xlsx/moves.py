"""Where a plan puts each row of a sheet. Rows and columns count from 1."""

from bisect import bisect_left
from collections.abc import Mapping
from dataclasses import replace

from reportgen.next_year.plan import Plan
from reportgen.next_year.xlsx.references import LAST_ROW, Area, rewrite


class Moves:
    """One sheet's old rows, mapped to their new numbers."""

    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        numbered = list(enumerate(plan.rows, 1))
        self._new = {row.source + 1: number for number, row in numbered if not row.fresh}
        self._height = len(plan.grid.cells)
        self._kept = [*self._new, self._height + 1]
        self.dropped = [row for row in range(1, self._height + 1) if row not in self._new]
        # The old row that each added row is modelled on.
        self.added = {number: row.source + 1 for number, row in numbered if row.fresh}
        self._fresh = list(self.added)
        self.data = range(int(plan.layout.rows[0]) + 1, int(plan.layout.rows[-1]) + 2)
        self._read = {at + 1 for at in (plan.layout.columns | plan.layout.classes).values()}

    def is_read(self, row: int, column: int) -> bool:
        """Whether the filing takes anything from this old cell."""
        return self.plan.layout.heading.rows[0] < row < self.data.stop and column in self._read

    def row(self, old: int) -> int | None:
        if old > self._height:
            return min(old + len(self.plan.rows) - self._height, LAST_ROW)
        return self._new.get(old)

    def next_kept(self, old: int) -> int:
        """This old row, or the first below it that is not dropped."""
        return old if old > self._height else self._kept[bisect_left(self._kept, old)]

    def spans_table(self, area: Area) -> bool:
        # B$2:B9 is a running total, which ends at its own row.
        whole = self.data[0] in area.rows and self.data[-1] in area.rows
        return whole and area.is_range and area.fixed[0] == area.fixed[2]

    def reshapes(self, old: Area) -> bool:
        """Whether it loses a row or gains one."""
        new = self.area(old)
        return not new or any_within(self.dropped, old.rows) or any_within(self._fresh, new.rows)

    def area(self, old: Area, grow: bool = True) -> Area | None:
        """Where an area goes, if any of it is kept. One over the whole table takes in new rows."""
        if not old.top:
            return old
        top, bottom = self.next_kept(old.top), old.bottom
        if self.row(bottom) is None and top <= bottom:
            bottom = self._kept[bisect_left(self._kept, bottom) - 1]
        rows = [self.row(top) or 0, self.row(bottom) or 0] if top <= bottom else []
        if grow and self.added and self.spans_table(old):
            rows += [next(iter(self.added)), next(reversed(self.added))]
        if not rows:
            return None
        return replace(old, top=min(rows), bottom=LAST_ROW if bottom == LAST_ROW else max(rows))


def any_within(ordered: list[int], rows: range) -> bool:
    return bisect_left(ordered, rows.start) < bisect_left(ordered, rows.stop)


def moved(formula: str, home: str, moves: Mapping[str, Moves]) -> str:
    """The formula, pointing to the same cells in their new rows."""
    return rewrite(formula, home, lambda on, area: moves[on].area(area) if on in moves else area)
