"""Finds the table in a grid: its header, its data rows and its Total rows."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from difflib import SequenceMatcher
from itertools import islice
from typing import NamedTuple

import numpy as np

from reportgen.problems import InputError, Problems, in_rows, listing, misspells, suggest_or_list
from reportgen.reading.grids import Grid
from reportgen.reading.headers.columns import Column, TableSpec
from reportgen.reading.headers.header import Header, find_column, find_header, fullest_row
from reportgen.reading.headers.scale import scale_fault, scales_in
from reportgen.reading.settings.source import Source
from reportgen.reading.sources.where import Rows, chosen_rows, may_be_meant
from reportgen.reading.tables.totals import total_rows
from reportgen.reading.values.cells import LINK, normal, squashed, tidy
from reportgen.reading.values.units import Unit

_NOTE = re.compile(r"[*#†]|(notes?|sources?)\b|.*[:.]$|.*: |(\S+ ){4}", re.IGNORECASE)
_UNIT = re.compile(r"\([^()]*\)$|[ ,_]*(?:\$|[ _]in[ _]|'?000).*")
_NUMBER_LIKE = re.compile(r"[-+−$(\s]*[\d.][\d.,/\s%)-]*|#[A-Z/0 ]+[!?]?")
_YES_OR_NO = ("yes", "no", "y", "n", "true", "false")
_SAMPLE = 200


class Term(NamedTuple):
    """A column of the grid that one of a table's columns is read from, alone or in a sum."""

    at: int
    # What messages call it.
    head: str
    sign: int = 1


@dataclass(frozen=True)
class Layout:
    """Where a table stands in its grid. Rows and columns count from 0."""

    heading: Header
    # By the name of each declared column that there is.
    terms: dict[str, tuple[Term, ...]]
    # The grid column of each class, where classes run across.
    classes: dict[str, int]
    rows: Rows
    # With the rows that a source leaves out, and the totals.
    body: Rows
    # Each with the rows that it adds up, unless its name says which.
    totals: dict[int, Rows | None]
    # The unread columns that may be absent optional ones, each with the names of those.
    look_alikes: dict[int, list[str]]

    @property
    def header(self) -> int:
        """The last row of the header, with its column numbers or units."""
        return self.heading.last

    @property
    def columns(self) -> dict[str, int]:
        return {name: terms[0].at for name, terms in self.terms.items()}

    def head(self, column: str) -> str:
        if column not in self.terms:
            return column
        signed = (f"{'−' if term.sign < 0 else '+'} {term.head}" for term in self.terms[column])
        return " ".join(signed).removeprefix("+ ")


def find_layout(grid: Grid, spec: TableSpec, source: Source | None = None) -> Layout:
    source = source or Source()
    heading = find_source_header(grid, spec, source)
    terms, classes = _match_columns(grid, heading, spec, source)
    columns = {name: own[0].at for name, own in terms.items()}
    every = body_rows(grid, heading, min(columns.values()))
    rows = chosen_rows(grid, heading, every, source)
    totals = {} if spec.repeats and not spec.bulk else total_rows(grid, spec, columns, rows)
    rows = rows[~np.isin(rows, list(totals))]
    if not len(rows):
        raise InputError.at(grid.place, "the table has a total and no rows.")
    if not grid.sheet:
        _refuse_overflow(grid, heading, every[~np.isin(every, list(totals))], source)
    read = {term.at for own in terms.values() for term in own}
    absent = [column for column in spec.columns if column.name not in columns]
    alike = {
        at: names
        for at, title in enumerate(heading.titles)
        if absent and at not in read and at not in classes.values()
        if (names := _may_be(normal(title), grid.cells[rows, at], absent, source))
    }
    return Layout(heading, terms, classes, rows, every, totals, alike)


def find_source_header(grid: Grid, spec: TableSpec, source: Source) -> Header:
    """The header, known by the names that the source gives and by ours for the rest."""
    named = {name: heads[0].removeprefix("-") for name, heads in source.columns.items()}
    own = [replace(column, name=named.get(column.name, column.name)) for column in spec.columns]
    others = [Column(head, "text", "") for head in source.heads]
    columns = tuple(column for column in (*others, *own) if column.name)
    key = tuple(named.get(name, name) for name in spec.key)
    try:
        return find_header(grid, replace(spec, columns=columns, key=key))
    except InputError:
        if source.given:
            return fullest_row(grid)
        raise


def body_rows(grid: Grid, header: Header, first_column: int) -> Rows:
    """The rows under a header, without blank ones and notes."""
    rows = np.flatnonzero((grid.cells != "").any(axis=1))
    rows = rows[rows > header.last]
    # Only a row whose first declared cell is blank can be all spaces; the rest need no look.
    doubtful = rows[[not cell.strip() for cell in grid.cells[rows, first_column]]]
    rows = rows[~np.isin(rows, [row for row in doubtful if not tidy("".join(grid.cells[row]))])]
    rows = _without_notes(grid, rows, header.last)
    if not len(rows):
        raise InputError.at(grid.place, "the table has a header and no rows.")
    return rows


def _may_be(title: str, cells: Iterable[str], absent: list[Column], source: Source) -> list[str]:
    """The absent columns that an unread one may be, by its head or by what it holds."""
    if source.given:  # its file has columns of its own, so only a near miss is questioned
        return [column.name for column in absent if _nearly(title, column.name)]
    if named := [c.name for c in absent if c.name in title or title in c.name.split("_")]:
        return named
    texts = list(islice(filter(None, map(tidy, cells)), _SAMPLE))
    if texts[2:] and texts in ([str(n + first) for n in range(len(texts))] for first in (0, 1)):
        return []  # it numbers the rows
    words = {c.name: _YES_OR_NO if c.holds == "yes or no" else c.holds for c in absent}
    if worded := [
        name
        for name, own in words.items()
        if isinstance(own, tuple) and set(map(normal, own)) & set(map(normal, texts))
    ]:
        return worded
    numbers = sum(bool(_NUMBER_LIKE.fullmatch(text) or LINK.fullmatch(text)) for text in texts)
    if not numbers or 2 * numbers < len(texts):
        return []
    return [c.name for c in absent if isinstance(c.holds, Unit)] or [c.name for c in absent]


def named_terms(grid: Grid, header: Header, source: Source, name: str) -> tuple[Term, ...]:
    """The columns of the grid that a source gives for one of ours."""
    terms = []
    for head in source.columns[name]:
        less = head.startswith("-") and head not in header.titles
        at = find_column(grid, header, head[less:].strip(), source.place("columns", name))
        terms.append(Term(at, header.titles[at] or name, -1 if less else 1))
    return tuple(terms)


def _match_columns(
    grid: Grid, header: Header, spec: TableSpec, source: Source
) -> tuple[dict[str, tuple[Term, ...]], dict[str, int]]:
    problems = Problems()
    place = in_rows(grid.place, [row + 1 for row in header.rows])
    declared = [column.name for column in spec.columns]
    columns: dict[str, tuple[Term, ...]] = {}
    for setting, given in (("columns", source.columns), ("values", source.settings.values)):
        for name in given:
            if name not in declared:
                cause = f"the table {source.table} has no such column."
                hint = suggest_or_list(name, declared)
                problems.error(source.place(setting, name), cause + hint)
            elif setting == "columns":
                with problems.gather():
                    columns[name] = named_terms(grid, header, source, name)
    problems.raise_errors()
    same = squashed if source.given else normal
    names = {same(name): name for name in declared if name not in columns}
    taken = set(map(squashed, source.heads))
    others: dict[str, int] = {}
    for at, title in enumerate(header.titles):
        name = names.get(same(title), "")
        if name in columns or (spec.by_class and title in others):
            problems.error(place, f"two columns are headed {title}. Remove or rename one.")
        elif name:
            columns[name] = (Term(at, title if source.given else name),)
        elif title and squashed(title) not in taken:
            others[title] = at
    if source.given:
        if lacking := [c.name for c in spec.columns if c.name not in columns and not c.optional]:
            cause = f"no column of {grid.place} is named for {listing(lacking, most=20)}."
            problems.error(source.place("columns"), f"{cause} Its columns are {header.listed}.")
        problems.raise_errors()
        return columns, others if spec.by_class else {}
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


def _without_notes(grid: Grid, rows: Rows, header: int) -> Rows:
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


def _refuse_overflow(grid: Grid, header: Header, rows: Rows, source: Source) -> None:
    """Cells past the last header mean that a delimiter inside a value has shifted the row."""
    beyond = grid.cells[rows, max(at for at, title in enumerate(header.titles) if title) + 1 :]
    filled = np.flatnonzero((beyond != "").any(axis=1))
    long = [int(rows[index]) for index in filled if tidy("".join(beyond[index]))]
    if long := [row + 1 for row in long if may_be_meant(grid, header, row, source)]:
        cause = f"{'each' if long[1:] else 'the'} row has more cells than the header."
        quote = "Put quotation marks round a value that holds the delimiter"
        cure = f"{quote}, or give the extra column a header."
        raise InputError.at(in_rows(grid.place, long), f"{cause} {cure}")
