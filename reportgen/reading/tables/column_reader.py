"""Reads the columns of a grid as values, and keeps the cause of every cell that has none."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from reportgen.dates import TIME_OF_DAY, parse_date, parse_month, parse_year
from reportgen.problems import CellError, listing, suggest
from reportgen.reading.grids import Grid
from reportgen.reading.headers.columns import Column, TableSpec
from reportgen.reading.settings.source import Source
from reportgen.reading.sources.combining import EXACT, MOST_CENTS, Cells, added, are_numbers
from reportgen.reading.tables.layout import Layout, Term
from reportgen.reading.tables.merged import unmerged
from reportgen.reading.values import cells
from reportgen.reading.values.cells import Link, normal, tidy
from reportgen.reading.values.faults import CellFault
from reportgen.reading.values.units import Unit

# Stands in a cell that has a fault.
WRONG = object()
BLANK = "the cell is blank. Fill it in."

_YES = {"yes": True, "y": True, "true": True, "1": True}
_NO = {"no": False, "n": False, "false": False, "0": False}
# Usual words that stand for more than one of the allowed ones.
_BROADER = {r"perm(anent|\.)?_?partial\w*|ppd?": ("major", "minor")}
_PLAIN_CODE = r"[A-Za-z0-9][A-Za-z0-9_/-]{0,97}"
_PLAIN_WHOLE = re.compile(r"[0-9]{1,14}")
_PLAIN_CENTS = re.compile(r"[1-9][0-9]{0,13}\.[0-9]{1,2}|[0-9]{1,14}")
# Few enough digits that a float holds every cent.
_PLAIN_SIGNED = re.compile(r"-?[0-9]{1,12}(?:\.[0-9]{1,2})?")
DATES = ("date", "first day", "last day")


def class_code(text: str) -> str:
    return re.sub(r"^(\d+)\.0+$", r"\1", text.lstrip("'")).upper()


def _advice(word: str, allowed: tuple[str, ...]) -> str:
    for form, meanings in _BROADER.items():
        if re.fullmatch(form, word) and set(meanings) <= set(allowed):
            return f" It is either {listing(meanings, 'or')}: write which."
    return suggest(word, allowed) or f" Write {listing(allowed, 'or')}."


class ColumnReader:
    """Reads `columns`, each from its terms. Faults gather in `blanks` and `wrong`."""

    def __init__(
        self,
        grid: Grid,
        spec: TableSpec,
        layout: Layout,
        source: Source,
        columns: Sequence[tuple[Column, Sequence[Term]]],
    ) -> None:
        self.grid, self.spec, self._source, self._rows = grid, spec, source, layout.rows
        self.by_place = {term.at: column for column, terms in columns for term in terms}
        self.mark = self._decimal_mark()
        # The numbers of the rows, by the column's head.
        self.blanks: dict[str, list[int]] = {}
        self.wrong: list[CellFault] = []
        if grid.merged:
            self.grid, self.wrong = unmerged(grid, spec, layout, self.by_place)

    def _decimal_mark(self) -> str:
        """A file split by commas has decimal points. In any other, the numbers must show which."""
        if self.grid.delimiter == ",":
            return "."
        votes: Counter[str] = Counter()
        for at, column in self.by_place.items():
            if not isinstance(column.holds, Unit):
                continue
            for text in map(tidy, set(self.grid.cells[self._rows, at])):
                marks = cells.decimal_marks(text)
                if len(marks) == 2 and not column.holds.amount:
                    marks &= set(text)  # a ratio or a rate of 3,306 is not in the thousands
                if len(marks) == 1:
                    votes.update(marks)
        if votes:
            return max(".,", key=votes.__getitem__)
        return "" if self.grid.delimiter == ";" else "."

    def read(self, column: Column, terms: Sequence[Term]) -> Cells:
        """One column, or the sum of several."""
        unit, signs = column.holds, [term.sign for term in terms]
        if signs == [1] or not isinstance(unit, Unit):
            return self._column(terms[0], column)
        # Only the sum has to be in range.
        free = replace(unit, above=None, least=None, below=None, most=None)
        parts = [self._column(term, replace(column, holds=free)) for term in terms]
        sums, heads = added(parts, signs), " and ".join(term.head for term in terms)
        if not column.in_cents:
            filled = np.logical_or.reduce([are_numbers(part) for part in parts])
            for at, value in enumerate(sums):
                if isinstance(value, Link) or (value is None and filled[at]):
                    cause = "a blank or a link cannot be added to a number. Write the number."
                elif not isinstance(value, Decimal) or not (cause := unit.impossible(value)):
                    continue
                self.wrong.append(CellFault([self._rows[at] + 1], heads, "", cause))
                sums[at] = WRONG
        return sums

    def _column(self, term: Term, column: Column) -> Cells:
        """Each distinct text is parsed once, which keeps a million claims quick."""
        codes, texts = self._distinct(term.at, column)
        plain = self._plain(texts, column)
        values = np.empty(len(texts), dtype=object)
        causes: dict[int, str] = {}
        for code in np.flatnonzero(~plain).tolist():
            try:
                values[code] = self.value(tidy(texts[code]), column)
            except CellError as error:
                values[code], causes[code] = WRONG, str(error)
        if column.in_cents:
            values = _in_cents(texts, plain, values, np.bincount(codes))
        else:
            read = str.upper if column.holds == "code" else Decimal
            values[plain] = np.fromiter(map(read, texts[plain]), dtype=object)
        rows: dict[int, list[int]] = {}
        wrong = np.isin(codes, list(causes))
        for code, row in zip(codes[wrong].tolist(), self._rows[wrong].tolist(), strict=True):
            rows.setdefault(code, []).append(row + 1)
        for code, cause in causes.items():
            if cause == BLANK:
                self.blanks.setdefault(term.head, []).extend(rows[code])
                continue
            if self._source.given and isinstance(column.holds, tuple):
                cause += f" Or say what it stands for in [{self._source.place('values')}]."
            self.wrong.append(CellFault(rows[code], term.head, tidy(texts[code]), cause))
        result: Cells = values[codes]
        return result

    def _distinct(self, at: int, column: Column) -> tuple[NDArray[np.intp], NDArray[np.object_]]:
        """Each row's place among the column's different texts, and those texts."""
        codes, texts = pd.factorize(self.grid.cells[self._rows, at])
        if meanings := self._source.settings.values.get(column.name):
            ours = {class_code(tidy(code)): word for code, word in meanings.items()}
            texts = np.array([ours.get(class_code(tidy(text)), text) for text in texts], object)
        if column.holds in DATES:  # with its time of day, each row would have a text of its own
            dated = np.array([TIME_OF_DAY.sub("", text) for text in texts], object)
            days, texts = pd.factorize(dated)
            codes = days[codes]
        return codes, texts

    def _plain(self, texts: NDArray[np.object_], column: Column) -> NDArray[np.bool_]:
        """The texts that need no parsing and no check: most of a long table's ids and amounts."""
        unit = column.holds
        if unit == "code":
            words = "|".join(map(re.escape, column.none))
            form = re.compile(f"(?!(?i:{words})$){_PLAIN_CODE}")
        elif column.in_cents:
            form = _PLAIN_SIGNED if self.mark == "." else re.compile(r"-?[0-9]{1,12}")
        elif isinstance(unit, Unit) and unit.amount and not unit.above:
            cents = self.grid.delimiter == "," and not unit.whole
            form = _PLAIN_CENTS if cents else _PLAIN_WHOLE
        else:
            return np.zeros(len(texts), bool)
        return np.fromiter(map(bool, map(form.fullmatch, texts)), bool, len(texts))

    def value(self, text: str, column: Column) -> Any:
        holds = column.holds
        if text.casefold() in column.none or ("-" in column.none and cells.is_dash(text)):
            return None
        cells.require_content(text)
        if not text:
            if column.may_be_blank:
                return None
            raise CellError(BLANK)
        if isinstance(holds, Unit):
            return self._quantity(text, column, holds)
        if holds == "year":
            return parse_year(text)
        if holds in ("first day", "last day") and (
            day := parse_month(text, last_day=holds == "last day")
        ):
            return day
        if holds in DATES:
            month_first = self.mark == "." and self.grid.delimiter != ";"
            return parse_date(text, month_first, self.grid.from_1904)
        if holds in ("class", "industry group") and re.search(r"[\[\]*]", text):
            raise CellError(f'"{text}" cannot name a figure. Leave out [, ] and *.')
        if holds in ("class", "code"):
            return class_code(text)
        if holds == "yes or no" or isinstance(holds, tuple):
            same = self.grid.key if isinstance(holds, tuple) else normal
            words = {same(w): w for w in holds} if isinstance(holds, tuple) else _YES | _NO
            if same(text) not in words:
                hint = _advice(normal(text), holds if isinstance(holds, tuple) else ("yes", "no"))
                raise CellError(f'"{text}" is not allowed here.{hint}')
            return words[same(text)]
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


def _in_cents(texts: Cells, plain: NDArray[np.bool_], others: Cells, uses: Cells) -> Cells:
    """Distinct amounts in cents: the `plain` texts, and the `others` as they were parsed."""
    cents = np.zeros(len(texts), np.int64)
    cents[plain] = np.rint(texts[plain].astype(float) * 100)
    rest = [EXACT.scaleb(n, 2) if isinstance(n, Decimal) else n for n in others[~plain]]
    if all(isinstance(n, Decimal) and n == int(n) for n in rest):
        cents[~plain] = list(map(int, rest))
        if np.abs(cents) @ uses.astype(float) < MOST_CENTS:
            return cents
    exact = cents.astype(object)
    exact[~plain] = rest
    return exact
