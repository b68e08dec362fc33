"""Reads a grid as the table that an exhibit declared, reporting every cell that is wrong."""

import re
from collections import Counter
from dataclasses import replace
from decimal import Decimal
from itertools import islice
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from reportgen.problems import Problems, listing, numbered, suggest
from reportgen.reading import cells
from reportgen.reading.cells import CellError, Link, normal, tidy
from reportgen.reading.columns import Column, TableSpec
from reportgen.reading.doubts import StatedTotal
from reportgen.reading.faults import CellFault, by_cause, cells_named
from reportgen.reading.grids import Grid
from reportgen.reading.layout import Layout, find_layout, without_total
from reportgen.reading.merged import unmerged
from reportgen.reading.scale import scale_faults
from reportgen.reading.table import Table
from reportgen.reading.units import Unit

_MOST_GAPS = 6
_YES = {"yes": True, "y": True, "true": True, "1": True}
_NO = {"no": False, "n": False, "false": False, "0": False}
# Usual words that stand for more than one of the allowed ones.
_BROADER = {r"perm(anent|\.)?_?partial\w*|ppd?": ("major", "minor")}
_CLASS_CODE = re.compile(r"\S*\d\S*")
_PLAIN_CODE = r"[A-Za-z0-9][A-Za-z0-9_/-]{0,97}"
_PLAIN_WHOLE = re.compile(r"[0-9]{1,14}")
_PLAIN_CENTS = re.compile(r"[1-9][0-9]{0,13}\.[0-9]{1,2}|[0-9]{1,14}")
_WRONG = object()
_BLANK = "the cell is blank. Fill it in."


def read_table(grid: Grid, spec: TableSpec, problems: Problems) -> Table:
    """A table with wrong cells still comes back, so that other tables can be checked against it."""
    layout = find_layout(grid, spec)
    for title, name in layout.look_alikes:
        problems.warn(grid.place, f'the column "{title}" is not read. If it is {name}, rename it.')
    if (row := layout.heading.doubtful) is not None:
        place = f"{grid.place}, row {row + 1}"
        taken = "data" if row > layout.header else "the columns' numbers"
        problems.warn(
            place,
            f"1, 2, 3 … is read as {taken}. Write column numbers as (1), (2), (3), "
            "or move such a row of data further down.",
        )
    scales = scale_faults(grid, spec, layout.heading.rows, layout.rows, layout.columns)
    for place, fault in islice(scales, 1):
        problems.untrue(place, fault)
    return _Reader(grid, spec, layout, problems).read()


def class_code(text: str) -> str:
    return re.sub(r"^(\d+)\.0+$", r"\1", text.lstrip("'")).upper()


def _advice(word: str, allowed: tuple[str, ...]) -> str:
    for form, meanings in _BROADER.items():
        if re.fullmatch(form, word) and set(meanings) <= set(allowed):
            return f" It is either {listing(meanings, 'or')}: write which."
    return suggest(word, allowed) or f" Write {listing(allowed, 'or')}."


class _Reader:
    def __init__(self, grid: Grid, spec: TableSpec, layout: Layout, problems: Problems) -> None:
        self.grid, self.spec, self.layout = grid, spec, layout
        self.problems = problems.with_own_errors()
        self.columns = {layout.columns[c.name]: c for c in spec.columns if c.name in layout.columns}
        for title, at in layout.classes.items():
            if spec.by_class and self._is_class_column(title, at):
                self.columns[at] = replace(spec.by_class, name=class_code(title))
        self.mark = self._decimal_mark()
        self.blanks: dict[str, list[int]] = {}
        self.wrong: list[CellFault] = []
        if grid.merged:
            self.grid, self.wrong = unmerged(grid, spec, layout, self.columns)
        self.unused_totals: list[CellFault] = []
        self.linked_totals: list[StatedTotal] = []

    def _is_class_column(self, title: str, at: int) -> bool:
        texts = map(tidy, self.grid.cells[self.layout.rows, at])
        return bool(_CLASS_CODE.fullmatch(title)) or any(
            re.fullmatch(r"\$? ?\d+[.,]\d+", text) for text in texts
        )

    def place(self, row: int, column: str) -> str:
        return f"{self.grid.place}, row {row + 1}, column {column}"

    def read(self) -> Table:
        values = {column.name: self._column(at, column) for at, column in self.columns.items()}
        self._refuse_wrong_cells()
        if self.blanks:
            one = sum(map(len, self.blanks.values())) == 1
            cause = _BLANK if one else "the cells are blank. Fill them in."
            self.problems.error(f"{self.grid.place}, {cells_named(self.blanks)}", cause)
        if len(values) < len(self.columns):
            self.problems.error(self.grid.place, "two columns are headed by the same class.")
        frame = pd.DataFrame(values, index=self.layout.rows + 1, dtype=object)
        if not self.spec.repeats:
            self._refuse_duplicates(frame)
        self._refuse_gaps(frame)
        if not self.problems.errors:
            for row in self.layout.totals:
                self._check_total(row, frame)
            self._refuse_wrong_cells()
            for place, message in by_cause(self.grid.place, self.unused_totals):
                self.problems.warn(place, message)
        if self.problems.errors:
            frame = frame.mask(frame == _WRONG, None)
        above = self.grid.cells[: self.layout.heading.rows[-1]].flat
        return Table(
            self.spec,
            self.grid.place,
            frame,
            tuple(self.problems.errors),
            self.mark or ",",
            tuple(text for cell in above if (text := tidy(str(cell)))),
            tuple(self.linked_totals),
        )

    def _refuse_wrong_cells(self) -> None:
        for place, message in by_cause(self.grid.place, self.wrong):
            self.problems.error(place, message)
        self.wrong.clear()

    def _decimal_mark(self) -> str:
        """A file split by commas has decimal points. In any other, the numbers must show which."""
        if self.grid.delimiter == ",":
            return "."
        votes: Counter[str] = Counter()
        for at, column in self.columns.items():
            if not isinstance(column.holds, Unit):
                continue
            for text in map(tidy, set(self.grid.cells[self.layout.rows, at])):
                marks = cells.decimal_marks(text)
                if len(marks) == 2 and not column.holds.amount:
                    marks &= set(text)  # a ratio or a rate of 3,306 is not in the thousands
                if len(marks) == 1:
                    votes.update(marks)
        if votes:
            return max(".,", key=votes.__getitem__)
        return "" if self.grid.delimiter == ";" else "."

    def _column(self, at: int, column: Column) -> NDArray[np.object_]:
        """Each distinct text is parsed once, which keeps a million claims quick."""
        codes, texts = pd.factorize(self.grid.cells[self.layout.rows, at])
        values = np.empty(len(texts), dtype=object)
        causes: dict[int, str] = {}
        plain = self._plain(texts, column)
        for code in np.flatnonzero(~plain).tolist():
            try:
                values[code] = self._value(tidy(texts[code]), column)
            except CellError as error:
                values[code], causes[code] = _WRONG, str(error)
        read = str.upper if column.holds == "code" else Decimal
        values[plain] = np.fromiter(map(read, texts[plain]), dtype=object)
        rows: dict[int, list[int]] = {}
        wrong = np.isin(codes, list(causes))
        for code, row in zip(codes[wrong].tolist(), self.layout.rows[wrong].tolist(), strict=True):
            rows.setdefault(code, []).append(row + 1)
        for code, cause in causes.items():
            if cause == _BLANK:
                self.blanks.setdefault(column.name, []).extend(rows[code])
            else:
                self.wrong.append(CellFault(rows[code], column.name, tidy(texts[code]), cause))
        result: NDArray[np.object_] = values[codes]
        return result

    def _plain(self, texts: NDArray[np.object_], column: Column) -> NDArray[np.bool_]:
        """The texts that need no parsing and no check: most of a long table's ids and amounts."""
        unit = column.holds
        if unit == "code":
            words = "|".join(map(re.escape, column.none))
            form = re.compile(f"(?!(?i:{words})$){_PLAIN_CODE}")
        elif isinstance(unit, Unit) and unit.amount and not unit.above:
            cents = self.grid.delimiter == "," and not unit.whole
            form = _PLAIN_CENTS if cents else _PLAIN_WHOLE
        else:
            return np.zeros(len(texts), bool)
        return np.fromiter(map(bool, map(form.fullmatch, texts)), bool, len(texts))

    def _value(self, text: str, column: Column) -> Any:
        cells.require_content(text)
        holds = column.holds
        if text.casefold() in column.none or ("-" in column.none and cells.is_dash(text)):
            return None
        if not text:
            if column.may_be_blank:
                return None
            raise CellError(_BLANK)
        if isinstance(holds, Unit):
            return self._quantity(text, column, holds)
        if holds == "year":
            return cells.parse_year(text)
        if holds == "date":
            month_first = self.mark == "." and self.grid.delimiter != ";"
            return cells.parse_date(text, month_first, self.grid.from_1904)
        if holds in ("class", "industry group") and re.search(r"[\[\]*]", text):
            raise CellError(f'"{text}" cannot name a figure. Leave out [, ] and *.')
        if holds in ("class", "code"):
            return class_code(text)
        if holds == "yes or no" or isinstance(holds, tuple):
            words = {normal(w): w for w in holds} if isinstance(holds, tuple) else _YES | _NO
            if normal(text) not in words:
                hint = _advice(normal(text), holds if isinstance(holds, tuple) else ("yes", "no"))
                raise CellError(f'"{text}" is not allowed here.{hint}')
            return words[normal(text)]
        return text

    def _quantity(self, text: str, column: Column, unit: Unit) -> Decimal | Link:
        separators = set(text) & set(".,")
        # 1,234 among amounts is thousands or thousandths, unless the file has shown which.
        if (
            unit.amount
            and unit.percent == "refused"
            and self.grid.delimiter != ","
            and separators
            and len(cells.decimal_marks(text)) == 2
            and self.mark in ("", *separators)
        ):
            raise CellError(f'"{text}" could be thousands or decimals. Remove the separator.')
        value = cells.parse_quantity(text, unit, self.mark or ",")
        if isinstance(value, Link) and (self.spec.bulk or column.name in self.spec.key):
            raise CellError(f'"{text}" is not a number, and this column cannot hold a link.')
        return value

    def _refuse_duplicates(self, frame: pd.DataFrame) -> None:
        names = [name for name in self.spec.key if name in frame.columns]
        keys = frame[names]
        if not self.spec.bulk:
            keys = keys.map(lambda value: normal(value) if isinstance(value, str) else value)
        repeats = keys[keys.duplicated(keep=False)]
        first: dict[tuple[Any, ...], int] = {}
        again = [
            (row, earlier)
            for row, *key in repeats.itertuples()
            if (earlier := first.setdefault(tuple(key), row)) != row and _WRONG not in key
        ]
        if again:
            row, earlier = again[0]
            shown = ", ".join(str(frame.at[row, name]) for name in names)
            cause = f"{shown} is also on row {earlier}. Keep one of the two rows."
            if again[1:]:
                rows = numbered("row", (row for row, _ in again))
                cause += f" In all, {len(again):,} rows repeat an earlier one: {rows}."
            self.problems.error(self.place(row - 1, names[-1]), cause)

    def _refuse_gaps(self, frame: pd.DataFrame) -> None:
        """Years run without a gap, and every class or group has them all."""
        window = self.spec.window
        if not window or self.spec.bulk:
            return
        others = [name for name in self.spec.key if name != window]
        years: dict[str, set[Any]] = {}
        owners: dict[str, str] = {}
        for year, *owner in frame[[window, *others]].itertuples(index=False):
            if _WRONG in (year, *owner):
                return
            name = " ".join(map(str, owner))
            owners.setdefault(same := normal(name).lstrip("0"), name)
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
        self.problems.error(
            f"{self.grid.place}, column {window}",
            f"{'; '.join(causes)}. Add {'it' if one else 'them'}.",
        )

    def _check_total(self, row: int, frame: pd.DataFrame) -> None:
        """A Total row covers the rows that share whatever key it also names."""
        texts = {at: tidy(self.grid.cells[row, at]) for at in self.columns}
        texts = {at: rest for at, text in texts.items() if (rest := without_total(text))}
        sums: dict[str, tuple[Unit, Decimal]] = {}
        for at, text in texts.items():
            column = self.columns[at]
            try:
                if isinstance(column.holds, Unit):
                    cells.require_content(text)
                    value = cells.parse_number(text, column.holds, self.mark or ",")
                    sums[column.name] = column.holds, value
                elif column.name in self.spec.key:
                    wanted = normal(str(self._value(text, column)))
                    frame = frame[frame[column.name].map(str).map(normal) == wanted]
            except CellError as error:
                if not cells.is_dash(text):
                    self.wrong.append(CellFault([row + 1], column.name, text, str(error)))
        for name, (unit, stated) in sums.items():
            total = StatedTotal(row + 1, name, unit, stated, frame.index.tolist())
            if any(isinstance(value, Link) for value in frame[name]):
                self.linked_totals.append(total)
            elif fault := total.fault(value for value in frame[name] if value is not None):
                (self.wrong if unit.amount else self.unused_totals).append(fault)
