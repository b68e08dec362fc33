"""Chooses the rows of a file that a source's `where` asks for."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from datetime import date
from decimal import Decimal

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from reportgen.dates import parse_date
from reportgen.origins import Origin
from reportgen.problems import CellError, InputError, listing, numbered
from reportgen.reading.grids import Grid
from reportgen.reading.headers.header import Header, find_column
from reportgen.reading.settings.source import Source, Wanted
from reportgen.reading.values import cells, units
from reportgen.reading.values.cells import tidy

Rows = NDArray[np.intp]

_TRUTHS = {True: ("true", "yes", "y", "t", "1"), False: ("false", "no", "n", "f", "0")}


def chosen_rows(grid: Grid, header: Header, rows: Rows, source: Source) -> Rows:
    """The rows that `where` asks for. Ranges come last, as they must read each row."""
    every, so_far = rows, list[str]()
    conditions = sorted(source.settings.where.items(), key=lambda c: isinstance(c[1], dict))
    for head, condition in conditions:
        place = source.place("where", head)
        at = find_column(grid, header, head, place)
        codes, texts = pd.factorize(grid.cells[rows, at])
        if isinstance(condition, dict):
            inside = [_is_within(grid, tidy(text), condition) for text in texts]
            if None in inside:
                odd = rows[np.array([found is None for found in inside])[codes]]
                raise _not_comparable(grid, odd, header.titles[at], at, place, condition)
            taken = np.array(inside, bool)
            missing = []
        else:
            taken = np.array(list(map(_matcher(grid, condition), texts)), bool)
            # One that only other rows have is no slip, as when a company lacks one of two lines.
            whole = pd.unique(grid.cells[every, at]) if condition[1:] else texts
            held = {form for text in whole for form in _forms(grid, tidy(text))}
            missing = [v for v in condition if held.isdisjoint(_wanted_forms(grid, v))]
        if missing or not taken.any():
            wanted = listing([*so_far, f"{head} is {in_words(missing or condition)}"])
            holds = "In the rows that meet the rest, it" if so_far else "It"
            has = "other ids" if source.settings.holds_ids(head) else holding(texts)
            cause = f"{grid.place} has no row in which {wanted}. {holds} holds {has}."
            raise InputError.at(place, cause)
        rows = rows[taken[codes]]
        so_far.append(f"{head} is {in_words(condition)}")
    return rows


def may_be_meant(grid: Grid, header: Header, row: int, source: Source) -> bool:
    """Whether a row whose cells have slipped to the right could be one that `where` asks for."""
    return all(
        any(map(_matcher(grid, condition), grid.cells[row, find_column(grid, header, head) :]))
        for head, condition in source.settings.where.items()
        if isinstance(condition, list)
    )


def in_words(condition: Iterable[Wanted] | dict[str, Decimal | date]) -> str:
    """What follows "is": "86 or 337", "from 2019 to 2023", "2019 or later"."""
    if not isinstance(condition, dict):
        return listing(map(_written, condition), "or", most=40)
    ends = {name: _written(end) for name, end in condition.items()}
    if len(ends) == 2:
        return f"from {ends['from']} to {ends['to']}"
    (end,) = condition.values()
    dated = isinstance(end, date) or 1900 <= end < 2200
    if "from" in ends:
        return f"{ends['from']} or {'later' if dated else 'more'}"
    return f"{ends['to']} or {'earlier' if dated else 'less'}"


def _written(value: Wanted) -> str:
    if isinstance(value, date):
        return f"{value.month}/{value.day}/{value.year}"
    if isinstance(value, bool):
        return str(value).lower()
    return f"{value:f}" if isinstance(value, Decimal) else value or "blank"


def holding(texts: Iterable[str]) -> str:
    """The different values of a column, for a message."""
    distinct = dict.fromkeys(tidy(text)[:40] or "blank" for text in texts)
    return listing(distinct, most=20)


def _number(grid: Grid, text: str) -> Decimal | None:
    with suppress(CellError):
        comma = grid.delimiter == ";" and "," in text
        return cells.parse_number(text, units.NUMBER, "," if comma else ".")
    return None


def _date(grid: Grid, text: str) -> date | None:
    with suppress(CellError):
        return parse_date(text, grid.delimiter != ";", grid.from_1904)
    return None


def _forms(grid: Grid, text: str) -> list[object]:
    """All that a cell may be asked for as: 0005 is also 5, and 1/31/2025 is 2025-01-31."""
    typed = (_number(grid, text), _date(grid, text)) if any(map(str.isdigit, text)) else ()
    return [text.casefold(), *(form for form in typed if form is not None)]


def _wanted_forms(grid: Grid, value: Wanted) -> Iterable[object]:
    if isinstance(value, bool):
        return _TRUTHS[value]
    return _forms(grid, tidy(value)) if isinstance(value, str) else [value]


def _matcher(grid: Grid, values: list[Wanted]) -> Callable[[str], bool]:
    wanted = {form for value in values for form in _wanted_forms(grid, value)}
    return lambda text: not wanted.isdisjoint(_forms(grid, tidy(text)))


def _is_within(grid: Grid, text: str, ends: dict[str, Decimal | date]) -> bool | None:
    """Whether a cell is in a range. None if it is not of the range's kind."""
    if text.casefold().removeprefix("grand ") in ("total", "totals"):
        return False
    dated = isinstance(next(iter(ends.values())), date)
    if (value := (_date if dated else _number)(grid, text)) is None:
        return None
    first, last = ends.get("from", value), ends.get("to", value)
    return sorted([first, value, last]) == [first, value, last]


def _not_comparable(
    grid: Grid, rows: Rows, head: str, at: int, place: Origin, ends: dict[str, Decimal | date]
) -> InputError:
    kind = "date" if isinstance(next(iter(ends.values())), date) else "number"
    text = tidy(grid.cells[rows[0], at])[:40]
    what = f'"{text}" is not a {kind}' if text else "the cell is blank"
    others = f" This goes for {numbered('row', (rows + 1).tolist())}." if len(rows) > 1 else ""
    cause = f"{what}, so [{place}] cannot tell whether the row is wanted."
    cure = f"Correct the cell, or the range.{others}"
    return InputError.at(grid.place.cell(int(rows[0]) + 1, head), f"{cause} {cure}")
