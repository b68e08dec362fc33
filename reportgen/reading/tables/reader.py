"""Reads a grid as the table that an exhibit declared, reporting every cell that is wrong."""

import re
from dataclasses import replace
from decimal import Decimal, localcontext
from itertools import chain, islice
from typing import Any

import numpy as np
import pandas as pd

from reportgen.problems import CellError, Problems, listing, numbered
from reportgen.reading.grids import Grid
from reportgen.reading.headers.columns import TableSpec
from reportgen.reading.settings.source import Source
from reportgen.reading.sources import advice, combining
from reportgen.reading.sources.checks import require_fitting, scales_of
from reportgen.reading.sources.where import Rows
from reportgen.reading.tables.column_reader import BLANK, WRONG, ColumnReader, class_code
from reportgen.reading.tables.doubts import StatedTotal
from reportgen.reading.tables.layout import Layout, Term, find_layout
from reportgen.reading.tables.misleading import check_cells
from reportgen.reading.tables.repeats import pasted_twice
from reportgen.reading.tables.table import Table
from reportgen.reading.tables.titles import scale_faults
from reportgen.reading.tables.totals import counted_totals, without_total
from reportgen.reading.values import cells
from reportgen.reading.values.cells import Link, normal, tidy
from reportgen.reading.values.faults import CellFault, by_cause, cells_of
from reportgen.reading.values.units import Unit

_MOST_GAPS = 6
_CLASS_CODE = re.compile(r"\S*\d\S*")


def read_table(
    grid: Grid, spec: TableSpec, problems: Problems, source: Source | None = None
) -> Table:
    """A grid as a table, even with wrong cells, so that others can be checked against it."""
    source = source or Source()
    if spec.fit:
        spec, source = spec.fit(grid, source, problems)
    layout = find_layout(grid, spec, source)
    require_fitting(source, spec)
    if (row := layout.heading.doubtful) is not None:
        taken = "data" if row > layout.header else "the columns' numbers"
        cause = f"1, 2, 3 … is read as {taken}."
        cure = "Write column numbers as (1), (2), (3), or move such a row of data further down."
        problems.warn(grid.place.cell(row + 1), f"{cause} {cure}", "doubtful_row")
    for place, fault in islice(scale_faults(grid, spec, layout, source), 1):
        problems.untrue(place, fault)
    return _Reader(grid, spec, layout, source, problems).read()


class _Reader:
    """Reads one table's rows, and checks its keys, years and totals."""

    def __init__(
        self, grid: Grid, spec: TableSpec, layout: Layout, source: Source, problems: Problems
    ) -> None:
        self.grid, self.spec, self.layout, self.source = grid, spec, layout, source
        self.problems = problems.with_own_errors()
        self.columns = [(c, layout.terms[c.name]) for c in spec.columns if c.name in layout.terms]
        for title, at in layout.classes.items():
            if spec.by_class and self._is_class_column(title, at):
                code = class_code(title)
                self.columns.append((replace(spec.by_class, name=code), (Term(at, code),)))
        self.cells = ColumnReader(grid, spec, layout, source, self.columns)
        self.unused_totals: list[CellFault] = []
        self.linked_totals: list[StatedTotal] = []

    def _is_class_column(self, title: str, at: int) -> bool:
        texts = map(tidy, self.grid.cells[self.layout.rows, at])
        return bool(_CLASS_CODE.fullmatch(title)) or any(
            re.fullmatch(r"\$? ?\d+[.,]\d+", text) for text in texts
        )

    def read(self) -> Table:
        check_cells(self.grid, self.layout, self.source, self.cells.by_place, self.problems)
        frame = as_read = self._frame()
        declared = [column for column, _ in self.columns]
        added: dict[int, list[int]] = {}
        if not self.spec.repeats and not self.source.settings.add_rows:
            self._refuse_duplicates(frame)
        elif not self.spec.repeats and not self.problems.errors:
            frame, added, self.cells.wrong = combining.add_rows(
                frame, self._keys(frame), declared, self.layout.head
            )
            self._refuse_wrong_cells()
        self._refuse_gaps(frame)
        if not self.problems.errors:
            self._question_rows(as_read)
            for row, covered in self.layout.totals.items():
                self._check_total(row, as_read, covered)
            self._refuse_wrong_cells()
            for place, message in by_cause(self.grid.place, self.unused_totals):
                self.problems.warn(place, message, "unused_total")
        if self.problems.errors:
            frame = frame.mask(frame == WRONG, None)
        scales = scales_of(self.source, declared, self.problems)
        for name, factor in scales.items():
            frame[name] = self._scaled(frame[name], name, factor)
        above = self.grid.cells[: self.layout.heading.rows[-1]].flat
        return Table(
            self.spec,
            self.grid.place,
            frame,
            self.layout,
            self.source,
            tuple(self.problems.errors),
            self.cells.mark or ",",
            tuple(text for cell in above if (text := tidy(str(cell)))),
            tuple(self.linked_totals),
            scales=scales,
            added=added,
        )

    def _frame(self) -> pd.DataFrame:
        index = pd.Index(self.layout.rows + 1)
        read = ((column.name, self.cells.read(column, terms)) for column, terms in self.columns)
        values = {name: pd.Series(own, index, own.dtype, copy=False) for name, own in read}
        self._refuse_wrong_cells()
        if blanks := self.cells.blanks:
            one = sum(map(len, blanks.values())) == 1
            cause = BLANK if one else "the cells are blank. Fill them in."
            if self.source.given:
                cause += f' Or say what "" stands for in [{self.source.place("values")}].'
            self.problems.error(cells_of(self.grid.place, blanks), cause)
        if len(values) < len(self.columns):
            self.problems.error(self.grid.place, "two columns are headed by the same class.")
        return pd.DataFrame(values, copy=False)

    def _scaled(self, column: "pd.Series[Any]", name: str, factor: Decimal) -> "pd.Series[Any]":
        if not self.spec.bulk and (links := [r for r, c in column.items() if isinstance(c, Link)]):
            place = self.grid.place.cell(links[0], self.layout.head(name))
            self.problems.error(place, "a link cannot be scaled. Write the number.")
        products = combining.scaled(column.to_numpy(), factor)
        return pd.Series(products, column.index, products.dtype, copy=False)

    def _refuse_wrong_cells(self) -> None:
        for place, message in by_cause(self.grid.place, self.cells.wrong):
            self.problems.error(place, message)
        self.cells.wrong.clear()

    def _keys(self, frame: pd.DataFrame) -> pd.DataFrame:
        keys = frame[[name for name in self.spec.key if name in frame.columns]]
        if self.spec.bulk:
            return keys
        same = normal if self.spec.named_rows else self.grid.key  # those become names of lines
        return keys.map(lambda value: same(value) if isinstance(value, str) else value)

    def _refuse_duplicates(self, frame: pd.DataFrame) -> None:
        keys = self._keys(frame)
        repeats = keys[keys.duplicated(keep=False)]
        first: dict[tuple[Any, ...], int] = {}
        again = [
            (row, earlier)
            for row, *key in repeats.itertuples()
            if (earlier := first.setdefault(tuple(key), row)) != row and WRONG not in key
        ]
        if not again:
            return
        row, earlier = again[0]
        heads = [self.layout.head(name) for name in keys.columns]
        shown = ", ".join(str(frame.at[row, name]) for name in keys.columns)
        if self.spec.confidential:
            shown = f"the same {listing(heads)}"
        count = ""
        if again[1:]:
            rows = numbered("row", (row for row, _ in again))
            count = f" In all, {len(again):,} rows repeat an earlier one: {rows}."
        cure = self._choice_of_rows(row - 1, earlier - 1, count)
        cause = f"{shown} is also on row {earlier}. {cure or f'Keep one of the two rows.{count}'}"
        self.problems.error(self.grid.place.cell(row, heads[-1]), cause)

    def _choice_of_rows(self, row: int, earlier: int, count: str) -> str:
        """For a file in which other columns part the rows of one key, as a company's does."""
        grid, layout = self.grid, self.layout
        keys = [layout.columns[name] for name in self.spec.key if name in layout.terms]
        read = [term.at for _, terms in self.columns for term in terms]
        parting = advice.telling_apart(grid, layout.heading, layout.rows, keys, read)
        if not self.source.given and not (parting and self.source.table):
            return ""
        unlike = np.flatnonzero(grid.cells[row] != grid.cells[earlier]).tolist()
        heads = (layout.heading.titles[at] for at in dict.fromkeys([*parting, *unlike]))
        differ = f"The rows differ in {listing(filter(None, heads))}"
        differ = differ if unlike else "They are alike"
        cure = f"{differ}. Choose among them with where, or set add_rows = true to add them.{count}"
        if not parting:
            return cure
        return f"{cure} {advice.section(grid, layout.heading, layout.rows, self.source, parting)}"

    def _refuse_gaps(self, frame: pd.DataFrame) -> None:
        """Years run without a gap, and every class or group has them all."""
        window = self.spec.window
        if not window or self.spec.bulk:
            return
        others = [name for name in self.spec.key if name != window]
        years: dict[str, set[Any]] = {}
        owners: dict[str, str] = {}
        for year, *owner in frame[[window, *others]].itertuples(index=False):
            if WRONG in (year, *owner):
                return
            name = " ".join(map(str, owner))
            owners.setdefault(same := self.grid.key(name).lstrip("0"), name)
            years.setdefault(same, set()).add(year)
        span = set(range(min(frame[window]), max(frame[window]) + 1))
        gaps: dict[tuple[int, ...], list[str]] = {}
        for same, held in years.items():
            if held != span:
                gaps.setdefault(tuple(sorted(span - held)), []).append(owners[same] or "the table")
        if not gaps:
            return
        causes = [
            f"{listing(names)} {'have' if names[1:] else 'has'} no row for {listing(missing)}"
            for missing, names in gaps.items()
        ]
        if rest := sum(map(len, list(gaps.values())[_MOST_GAPS:])):
            causes[_MOST_GAPS:] = [f"{rest:,} more {'lack' if rest > 1 else 'lacks'} a year"]
        one = sum(len(missing) * len(names) for missing, names in gaps.items()) == 1
        cause = f"{'; '.join(causes)}. Add {'it' if one else 'them'}."
        self.problems.error(self.grid.place.cell(column=self.layout.head(window)), cause)

    def _question_rows(self, frame: pd.DataFrame) -> None:
        """Warns of rows that may count an amount twice: copies, and totals under other names."""
        spec, grid, add_rows = self.spec, self.grid, self.source.settings.add_rows
        if not self.source.table:  # a schedule that stands in was questioned as itself
            return
        if add_rows or (spec.repeats and spec.bulk):
            keys = [frame[name].to_numpy() for name in spec.key if name in frame]
            read = {term.at for _, terms in self.columns for term in terms}
            others = chain(
                (frame[name].to_numpy() for name in frame if name not in spec.key),
                (own[self.layout.rows] for at, own in enumerate(grid.cells.T) if at not in read),
            )
            if cause := pasted_twice(frame.index.to_numpy(), keys, others, spec.bulk):
                self.problems.warn(grid.place, cause, "repeated_rows")
                return
        found = dict(counted_totals(frame, spec, [c for c, _ in self.columns], add_rows))
        for row, cause in islice(found.items(), 1):
            also = f" Look also at {numbered('row', list(found)[1:])}." * (len(found) > 1)
            cure = 'If it is a total, delete it, or name it "Total" or "Subtotal".'
            message = f"{cause}, but it is counted as data. {cure}{also}"
            self.problems.warn(grid.place.cell(row), message, "total_as_data")

    def _check_total(self, row: int, frame: pd.DataFrame, covered: Rows | None) -> None:
        """Unless they are given, a Total row covers the rows that share whatever key it names."""
        frame = frame if covered is None else frame[frame.index.isin(covered + 1)]
        sums: dict[str, tuple[Unit, Decimal]] = {}
        for column, terms in self.columns:
            texts = [without_total(tidy(self.grid.cells[row, term.at])) for term in terms]
            try:
                if all(texts) and isinstance(unit := column.holds, Unit):
                    pairs = zip(terms, texts, strict=True)
                    with localcontext(combining.EXACT):
                        stated = sum(term.sign * self._number(text, unit) for term, text in pairs)
                    sums[column.name] = unit, Decimal(stated)
                elif all(texts) and column.name in self.spec.key and covered is None:
                    wanted = self.grid.key(str(self.cells.value(texts[0], column)))
                    frame = frame[frame[column.name].map(str).map(self.grid.key) == wanted]
            except CellError as error:
                if not all(map(cells.is_dash, texts)):
                    head = self.layout.head(column.name)
                    self.cells.wrong.append(CellFault([row + 1], head, texts[0], str(error)))
        in_cents = [column.name for column, _ in self.columns if column.in_cents]
        for name, (unit, number) in sums.items():
            total = StatedTotal(row + 1, name, unit, number, frame.index.tolist())
            values = [value for value in frame[name].tolist() if value is not None]
            if any(isinstance(value, Link) for value in values):
                self.linked_totals.append(total)
            elif fault := total.fault([Decimal(sum(values)) / 100] if name in in_cents else values):
                fault = replace(fault, column=self.layout.head(name))
                (self.cells.wrong if unit.amount else self.unused_totals).append(fault)

    def _number(self, text: str, unit: Unit) -> Decimal:
        cells.require_content(text)
        return cells.parse_number(text, unit, self.cells.mark or ",")
