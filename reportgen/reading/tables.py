"""Reads a grid as the table that an exhibit declared, reporting every cell that is wrong."""

import re
from collections import Counter
from dataclasses import replace
from decimal import Decimal
from statistics import median
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from reportgen.problems import Problems, counted, listing, suggest
from reportgen.reading import cells
from reportgen.reading.cells import CellError, Link, normal, tidy
from reportgen.reading.columns import Column, TableSpec
from reportgen.reading.grids import Grid
from reportgen.reading.layout import Layout, find_layout, without_total
from reportgen.reading.table import Table
from reportgen.reading.units import Unit

_MOST_MESSAGES = 25
_OUT_OF_LINE = 15
_YES = {"yes": True, "y": True, "true": True, "1": True}
_NO = {"no": False, "n": False, "false": False, "0": False}
_CLASS_CODE = re.compile(r"\S*\d\S*")
_WRONG = object()
_BLANK = "the cell is blank. Fill it in."


def read_table(grid: Grid, spec: TableSpec, problems: Problems) -> Table:
    """A table with wrong cells still comes back, so that other tables can be checked against it."""
    layout = find_layout(grid, spec)
    for title, name in layout.look_alikes:
        problems.warn(grid.place, f'the column "{title}" is not read. If it is {name}, rename it.')
    return _Reader(grid, spec, layout, problems).read()


def class_code(text: str) -> str:
    return re.sub(r"^(\d+)\.0+$", r"\1", text.lstrip("'")).upper()


class _Reader:
    def __init__(self, grid: Grid, spec: TableSpec, layout: Layout, problems: Problems) -> None:
        self.grid, self.spec, self.layout = grid, spec, layout
        self.problems = problems.with_own_errors()
        self.columns = {layout.columns[c.name]: c for c in spec.columns if c.name in layout.columns}
        for title, at in layout.classes.items():
            if spec.by_class and self._is_class_column(title, at):
                self.columns[at] = replace(spec.by_class, name=class_code(title))
        self.mark = self._decimal_mark()
        # The columns that are blank in each set of rows. A new year is then one message.
        self.blanks: dict[tuple[int, ...], list[str]] = {}

    def _is_class_column(self, title: str, at: int) -> bool:
        texts = map(tidy, self.grid.cells[self.layout.rows, at])
        return bool(_CLASS_CODE.fullmatch(title)) or any(
            re.fullmatch(r"\$? ?\d+[.,]\d+", text) for text in texts
        )

    def place(self, row: int, column: str) -> str:
        return f"{self.grid.place}, row {row + 1}, column {column}"

    def read(self) -> Table:
        values = {column.name: self._column(at, column) for at, column in self.columns.items()}
        for rows, names in self.blanks.items():
            where = f"row{'s' * (len(rows) > 1)} {listing(rows)}"
            where += f", column{'s' * (len(names) > 1)} {listing(names)}"
            cause = _BLANK if len(rows) == len(names) == 1 else "the cells are blank. Fill them in."
            self.problems.error(f"{self.grid.place}, {where}", cause)
        if len(values) < len(self.columns):
            self.problems.error(self.grid.place, "two columns are headed by the same class.")
        frame = pd.DataFrame(values, index=self.layout.rows + 1, dtype=object)
        if not self.spec.repeats:
            self._refuse_duplicates(frame)
        self._refuse_gaps(frame)
        if not self.problems.errors:
            for row in self.layout.totals:
                self._check_total(row, frame)
        if self.problems.errors:
            frame = frame.mask(frame == _WRONG, None)
        elif not self.spec.bulk:
            for column in self.columns.values():
                self._warn_of_outliers(column, frame)
        faults = tuple(self.problems.errors)
        above = self.grid.cells[: self.layout.header].flat
        titles = tuple(text for cell in above if (text := tidy(cell)))
        return Table(self.spec, self.grid.place, frame, faults, self.mark or ",", titles)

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
        amount = isinstance(column.holds, Unit) and column.holds.amount and not column.holds.above
        for code, text in enumerate(texts):
            if amount and text.isdigit() and text.isascii() and len(text) < 15:
                values[code] = Decimal(text)
            elif (
                column.holds == "code" and text.isalnum() and text.isascii() and 4 < len(text) < 99
            ):
                values[code] = text.upper()
            else:
                try:
                    values[code] = self._value(tidy(text), column)
                except CellError as error:
                    values[code], causes[code] = _WRONG, str(error)
        if blank := [code for code, cause in causes.items() if cause == _BLANK]:
            rows = tuple((self.layout.rows[np.isin(codes, blank)] + 1).tolist())
            self.blanks.setdefault(rows, []).append(column.name)
        wrong = np.flatnonzero(np.isin(codes, [code for code in causes if code not in blank]))
        for index in wrong[:_MOST_MESSAGES]:
            place = self.place(self.layout.rows[index], column.name)
            self.problems.error(place, causes[codes[index]])
        if len(wrong) > _MOST_MESSAGES:
            more = counted(len(wrong) - _MOST_MESSAGES, "more cell")
            self.problems.error(f"{self.grid.place}, column {column.name}", f"{more} to mend.")
        result: NDArray[np.object_] = values[codes]
        return result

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
            return cells.parse_date(text, self.mark == "." and self.grid.delimiter != ";")
        if holds in ("class", "industry group") and re.search(r"[\[\]*]", text):
            raise CellError(f'"{text}" cannot name a figure. Leave out [, ] and *.')
        if holds in ("class", "code"):
            return class_code(text)
        if holds == "yes or no" or isinstance(holds, tuple):
            words = {word: word for word in holds} if isinstance(holds, tuple) else _YES | _NO
            if normal(text) not in words:
                allowed = listing(holds, "or") if isinstance(holds, tuple) else holds
                hint = suggest(normal(text), words) or f" Write {allowed}."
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
        reported = 0
        for row, *key in repeats.itertuples():
            earlier = first.setdefault(tuple(key), row)
            if (
                earlier != row
                and _WRONG not in key
                and (reported := reported + 1) <= _MOST_MESSAGES
            ):
                shown = ", ".join(str(frame.at[row, name]) for name in names)
                self.problems.error(
                    self.place(row - 1, names[-1]),
                    f"{shown} is also on row {earlier}. Keep one of the two rows.",
                )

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
            name = "".join(owner)
            owners.setdefault(same := normal(name).lstrip("0"), name)
            years.setdefault(same, set()).add(year)
        span = set(range(min(frame[window]), max(frame[window]) + 1))
        gaps = [(owners[same], span - held) for same, held in years.items() if held != span]
        for name, missing in gaps[:_MOST_MESSAGES]:
            self.problems.error(
                f"{self.grid.place}, column {window}",
                f"{name or 'the table'} has no row for {listing(sorted(missing))}. Add it.",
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
                    self.problems.error(self.place(row, column.name), str(error))
        for name, (unit, stated) in sums.items():
            if any(isinstance(value, Link) for value in frame[name]):
                continue
            added = sum(value for value in frame[name] if value is not None)
            # A total may be shown to fewer decimals than its rows.
            half = Decimal(5).scaleb(min(0, int(stated.as_tuple().exponent)) - 1)
            if abs(added - stated) <= half:
                continue
            cause = f"the total is {stated:,f}, but the rows add to {added:,}."
            if unit.amount:
                self.problems.error(self.place(row, name), f"{cause} Is a row missing?")
            else:
                self.problems.warn(self.place(row, name), f"{cause} The total is not used.")

    def _warn_of_outliers(self, column: Column, frame: pd.DataFrame) -> None:
        unit = column.holds
        if not isinstance(unit, Unit):
            return
        numbers = {row: v for row, v in frame[column.name].items() if isinstance(v, Decimal)}
        # Rows of different classes or sizes differ by any amount; years and states do not.
        alike = len(numbers) > 2 and unit.above == 0 and "class_code" not in self.spec.key
        typical = median(numbers.values()) if alike else None
        for row, value in numbers.items():
            cause = unit.implausible(value)
            if typical and not typical / _OUT_OF_LINE < value < typical * _OUT_OF_LINE:
                cause = f"{value:,f} stands among values near {typical:,f}. Check its unit."
            if cause:
                self.problems.warn(f"{self.grid.place}, row {row}, column {column.name}", cause)
