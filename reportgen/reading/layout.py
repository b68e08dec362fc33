"""Finds the table in a grid: its header, its data rows and its Total rows."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from difflib import SequenceMatcher

import numpy as np
from numpy.typing import NDArray

from reportgen.problems import InputError, Problems, listing, misspells, numbered
from reportgen.reading.cells import LINK, normal, tidy
from reportgen.reading.columns import Column, TableSpec
from reportgen.reading.grids import Grid
from reportgen.reading.header import Header, find_header
from reportgen.reading.scale import scale_fault, scales_in
from reportgen.reading.units import Unit

_WORD = r"(?:grand[ _]|sub[ _-]?)?totals?:?"
_EVERY = r"all[ _](?:industries|(?:industry[ _])?groups|classes|years|states)"
_TOTAL = re.compile(rf"{_WORD}|sum:?", re.IGNORECASE)
# In the column that names a row: "Total", "Contracting total", "Total all groups".
_TOTAL_OF = re.compile(rf"^(?:{_WORD}|sum:?$|{_EVERY})(?![a-z])|[ ,]+(?:{_WORD}|{_EVERY})$", re.I)
_NOTE = re.compile(r"[*#†]|(notes?|sources?)\b|.*[:.]$|.*: |(\S+ ){4}", re.IGNORECASE)
_UNIT = re.compile(r"\([^()]*\)$|[ ,_]*(?:\$|[ _]in[ _]|'?000).*")
_NUMBER_LIKE = re.compile(r"[-+−$(\s]*[\d.][\d.,/\s%)-]*|#[A-Z/0 ]+[!?]?")


@dataclass(frozen=True)
class Layout:
    heading: Header
    # The grid column of each declared column, and of each class where classes run across.
    columns: dict[str, int]
    classes: dict[str, int]
    rows: NDArray[np.intp]
    totals: list[int]
    # Unread headers that hold the name of an absent optional column, each with that name.
    look_alikes: list[tuple[str, str]]

    @property
    def header(self) -> int:
        """The last row of the header, with its column numbers or units."""
        return self.heading.last


def find_layout(grid: Grid, spec: TableSpec) -> Layout:
    heading = find_header(grid, spec)
    header, titles = heading.last, heading.titles
    place = f"{grid.place}, {numbered('row', (row + 1 for row in heading.rows))}"
    columns, classes = _match_columns(place, titles, spec)
    filled = grid.cells != ""
    rows = np.flatnonzero(filled.any(axis=1))
    rows = rows[rows > header]
    # Only a row whose first declared cell is blank can be all spaces; the rest need no look.
    doubtful = rows[[not cell.strip() for cell in grid.cells[rows, min(columns.values())]]]
    rows = np.setdiff1d(rows, [row for row in doubtful if not tidy("".join(grid.cells[row]))])
    rows = _without_notes(grid, rows, header)
    if not len(rows):
        raise InputError(f"{grid.place}: the table has a header and no rows.")

    totals = [] if spec.repeats and not spec.bulk else _total_rows(grid, spec, columns, rows)
    rows = rows[~np.isin(rows, totals)]
    if not len(rows):
        raise InputError(f"{grid.place}: the table has a total and no rows.")
    if not grid.sheet:
        _refuse_overflow(grid, rows, max(at for at, title in enumerate(titles) if title))
    absent = [column.name for column in spec.columns if column.name not in columns]
    alike = [(title, name) for title in titles for name in absent if _overlap(normal(title), name)]
    alike = [pair for pair in alike if normal(pair[0]) not in columns]
    return Layout(heading, columns, classes, rows, totals, alike)


def _overlap(title: str, name: str) -> bool:
    return name in title or title in name.split("_")


def without_total(text: str) -> str:
    """What else a cell of a Total row says, such as the group that it totals."""
    while (rest := _TOTAL_OF.sub("", text).strip(" ,:-")) != text and _TOTAL_OF.search(text):
        text = rest
    return text


def _total_rows(
    grid: Grid, spec: TableSpec, columns: dict[str, int], rows: NDArray[np.intp]
) -> list[int]:
    """A description may begin with "Total", and an injury end with it; a row's name may not."""
    words = [c for c in spec.columns if c.name in columns and not isinstance(c.holds, Unit)]
    naming = {columns[c.name] for c in words if c.name in spec.key and isinstance(c.holds, str)}
    others = {0} if spec.bulk else {0, *(columns[c.name] for c in words)}
    others |= {columns[name] for name in spec.key if name in columns}
    found = set()
    for at in naming | others:
        texts = grid.cells[rows, at]
        # One search of the whole column spares a million claims a look each.
        whole = "\n".join(texts).lower()
        if "total" in whole or "sum" in whole or "all" in whole:
            matches = _TOTAL_OF.search if at in naming else _TOTAL.fullmatch
            totals = {text for text in set(texts) if matches(tidy(text))}
            found |= {int(row) for row, text in zip(rows, texts, strict=True) if text in totals}
    return sorted(found)


def _match_columns(
    place: str, titles: list[str], spec: TableSpec
) -> tuple[dict[str, int], dict[str, int]]:
    problems = Problems()
    names = {normal(column.name): column.name for column in spec.columns}
    columns: dict[str, int] = {}
    others: dict[str, int] = {}
    for at, title in enumerate(titles):
        name = names.get(normal(title))
        if name in columns or (spec.by_class and title in others):
            problems.error(place, f"two columns are headed {title}. Remove or rename one.")
        elif name:
            columns[name] = at
        elif title:
            others[title] = at
    missing = []
    for column in spec.columns:
        if column.name in columns:
            continue
        if column.optional:
            if near := [title for title in others if _nearly(normal(title), column.name)]:
                problems.error(place, f'"{near[0]}" looks like {column.name} misspelt. Rename it.')
        elif hint := _hint(column, others):
            problems.error(place, f"the column {column.name} is missing. {hint}")
        else:
            missing.append(column.name)
    if missing:
        cause = "column {} is" if len(missing) == 1 else "columns {} are"
        unread = listing(f'"{title}"' for title in others) if not spec.by_class else ""
        hint = f" Headers that are not known here: {unread}." if unread else ""
        problems.error(place, f"the {cause.format(listing(missing, most=20))} missing.{hint}")
    problems.raise_errors()
    return columns, others if spec.by_class else {}


def _hint(column: Column, titles: Iterable[str]) -> str:
    """What to say of a header that is this column's, misspelt or with its unit added."""
    for title in titles:
        if misspells(_UNIT.sub("", title), column.name) or misspells(title, column.name):
            return scale_fault(title, [column]) or f'Is "{title}" meant to be it?'
    return ""


def _nearly(title: str, name: str) -> bool:
    return SequenceMatcher(None, title, name).ratio() >= 0.85


def _without_notes(grid: Grid, rows: NDArray[np.intp], header: int) -> NDArray[np.intp]:
    """Drop the notes under a table. Whatever could be a half-filled row stays, to be reported."""

    def cells(row: int) -> list[str]:
        return [text for cell in grid.cells[row] if (text := tidy(cell))]

    end = len(rows)
    while end and not any(
        _NUMBER_LIKE.fullmatch(cell) or LINK.fullmatch(cell) for cell in cells(rows[end - 1])
    ):
        end -= 1
    for index in range(end, len(rows)):
        first = cells(rows[index])[0]
        set_apart = rows[index] - (rows[index - 1] if index else header) > 1
        only_scale = scales_in(first) and len(set(cells(rows[index]))) == 1
        if _NOTE.match(first) or only_scale or (set_apart and not re.fullmatch(r"\S*\d\S*", first)):
            return rows[:index]
    return rows


def _refuse_overflow(grid: Grid, rows: NDArray[np.intp], last_column: int) -> None:
    """Cells past the last header mean that a delimiter inside a value has shifted the row."""
    beyond = grid.cells[rows, last_column + 1 :]
    filled = np.flatnonzero((beyond != "").any(axis=1))
    if long := [int(rows[index]) + 1 for index in filled if tidy("".join(beyond[index]))]:
        raise InputError(
            f"{grid.place}, {numbered('row', long)}: {'each' if long[1:] else 'the'} row has more "
            "cells than the header. Put quotation marks round a value that holds the delimiter, "
            "or give the extra column a header."
        )
