"""Tells a table's totals from its data: by a row's name, and by whether it adds up other rows."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from reportgen.problems import CellError, numbered
from reportgen.reading.grids import Grid
from reportgen.reading.headers.columns import Column, TableSpec
from reportgen.reading.sources.combining import are_numbers
from reportgen.reading.sources.where import Rows
from reportgen.reading.values.cells import Link, normal, parse_number, tidy
from reportgen.reading.values.units import NUMBER, Unit
from reportgen.version import Release

Numbers = NDArray[Any]

_WORD = r"(?:grand[ _]|sub[ _-]?)?totals?:?"
_EVERY = r"all[ _](?:industries|(?:industry[ _])?groups|classes|years|states)"
_TOTAL = re.compile(rf"{_WORD}|sum:?", re.IGNORECASE)
# In the column that names a row: "Total", "Contracting total", "Total all groups".
_TOTAL_OF = re.compile(rf"^(?:{_WORD}|sum:?$|{_EVERY})(?![a-z])|[ ,]+(?:{_WORD}|{_EVERY})$", re.I)
# What joins that word to the rest. The sign of "A- total" or "Total -5%" does not.
_JOINING = re.compile(r"^(?:-(?=[A-Za-z]))?(?:[ ,:]|-(?![^ -]))*|(?:[ ,:]-*)+$")
_INJURY = re.compile(r"\b(?:perm|temp)(?:anent|orary|\.)?[ _]total", re.IGNORECASE)
_HINT = re.compile(r"\b(?:(?:over)?all|both|combined|aggregate|sum|tot|ttl)\b|total|wide\b", re.I)
# The digits that must agree before a sum is taken for no accident, as 100 + 200 = 300 may be.
_DIGITS = 3


def without_total(text: str) -> str:
    """What else a cell of a Total row says, such as the group that it totals."""
    while (rest := _JOINING.sub("", _TOTAL_OF.sub("", text))) != text and _TOTAL_OF.search(text):
        text = rest
    return text


def total_rows(
    grid: Grid, spec: TableSpec, columns: Mapping[str, int], rows: Rows
) -> dict[int, Rows | None]:
    """The rows that are named as totals, each with those that it adds up if only its numbers say.

    "Total" is one, and so is "Contracting total" beside rows of Contracting. "Total Production
    Expense" is one only if it adds up other rows.
    """
    early = grid.release <= Release.V1_1  # those took any row named with "Total" for one
    if not early and spec.named_rows:
        return {}
    words = [c for c in spec.columns if c.name in columns and not isinstance(c.holds, Unit)]
    naming = {columns[c.name] for c in words if c.name in spec.key and isinstance(c.holds, str)}
    others = {0} if spec.bulk else {0, *(columns[c.name] for c in words)}
    others |= {columns[name] for name in spec.key if name in columns}
    sure: set[int] = set()
    perhaps: set[int] = set()
    for at in naming | others:
        texts = grid.cells[rows, at]
        # One search of the whole column spares a million claims a look each.
        whole = "\n".join(texts).lower()
        if not ("total" in whole or "sum" in whole or "all" in whole):
            continue
        matches = _TOTAL_OF.search if at in naming else _TOTAL.fullmatch
        named = {text: tidy(text) for text in set(texts) if matches(tidy(text))}
        known = {"", *map(grid.key, map(tidy, set(texts)))} if named else set()
        for row, text in zip(rows.tolist(), texts, strict=True):
            if text not in named or (_INJURY.search(text) and not early):
                continue
            is_sure = early or grid.key(without_total(named[text])) in known
            if is_sure:
                sure.add(row)
            if not is_sure or normal(text).startswith("sub"):
                perhaps.add(row)
    found: dict[int, Rows | None] = dict.fromkeys(sure)
    if perhaps and (adding := [columns[c.name] for c in _adding(spec.columns, columns)]):
        rows = rows[~np.isin(rows, list(sure - perhaps))]
        numbers = np.array([[_number(t, grid) for t in grid.cells[rows, at]] for at in adding]).T
        named_so = np.isin(rows, list(perhaps))
        for at, covered in _sums(numbers, np.where(named_so, 0, np.inf)):
            found[int(rows[at])] = rows[covered]
    return dict(sorted(found.items()))


def _number(text: str, grid: Grid) -> float:
    for mark in "." if grid.delimiter == "," else ",." if grid.delimiter == ";" else ".,":
        with suppress(CellError):
            return float(parse_number(tidy(text), NUMBER, mark))
    return 0


def _adding(columns: Sequence[Column], present: Any) -> list[Column]:
    """The amounts, or if there are none, the other numbers."""
    units = {c: c.holds for c in columns if c.name in present and isinstance(c.holds, Unit)}
    return [column for column, unit in units.items() if unit.amount] or list(units)


def counted_totals(
    frame: pd.DataFrame, spec: TableSpec, columns: Sequence[Column], add_rows: bool
) -> Iterator[tuple[int, str]]:
    """Each row that is read as data and looks like a total, and why. Years and dates are none."""
    keys = [c for c in columns if c.name in spec.key]
    names = [c.name for c in keys if c.holds in ("text", "class", "code", "industry group")]
    adding = _adding([c for c in columns if c not in keys], frame)
    if not adding or (spec.bulk and (spec.repeats or spec.fit)) or not (names or add_rows):
        return
    cells = frame[[column.name for column in adding]].to_numpy()
    numbers = np.where(np.column_stack(list(map(are_numbers, cells.T))), cells, 0).astype(float)
    labels = [] if spec.bulk else [" ".join(map(str, own)) for own in frame[names].to_numpy()]
    hinted = np.array([bool(_HINT.search(_INJURY.sub("", label))) for label in labels] or False)
    # A total may stand for one year, or for one key's rows, wherever those are in the file.
    parts = [[c.name for c in keys if c.name != name] for name in names]
    parts = [[], *filter(None, parts), *[[c.name for c in keys]] * add_rows]
    found: dict[int, str] = {}
    for part in parts:
        groups = list(frame.groupby(part).indices.values()) if part else [np.arange(len(frame))]
        needed = _DIGITS + 2 * np.log10(len(groups) or 1)
        needs = np.broadcast_to(np.where(hinted, needed - _DIGITS, needed), len(frame))
        for group in (np.asarray(group) for group in groups if len(group) > 2):
            if np.isclose(numbers[group].sum(axis=0), [[1], [100]]).any(axis=0).all():
                continue  # shares of 50, 30 and 20
            for at, covered in _sums(numbers[group], needs[group]):
                added = numbered("row", frame.index[group[covered]])
                found.setdefault(frame.index[group[at]], f"it is the sum of {added}")
    rest = numbers.sum(axis=0) - numbers
    for at in (at for at, label in enumerate(labels) if _TOTAL_OF.search(_INJURY.sub("", label))):
        is_near = len(frame) > 2 and (abs(numbers[at] - rest[at]) < abs(rest[at]) / 10).any()
        if is_near or any(isinstance(cell, Link) for cell in cells.flat):
            found.setdefault(frame.index[at], "it is named as a total, and may be one")
    yield from sorted(found.items())


def _sums(numbers: Numbers, needs: Numbers) -> Iterator[tuple[int, Rows]]:
    """Each row that adds up the rows just above or below it, and those rows.

    `needs` are the digits that must agree for each row. A grand total is found among the rows
    that the subtotals leave.
    """
    with np.errstate(over="ignore", invalid="ignore"):
        wholes = np.rint(numbers * 10.0 ** np.array(list(map(_decimals, numbers.T))))
    rows = np.arange(len(numbers))
    while len(rows) > 2:
        for order in (rows, rows[::-1]):
            if runs := _runs_above(wholes[order], needs[order]):
                yield from ((order[end], np.sort(order[start:end])) for end, start in runs.items())
                rows = np.sort(np.delete(order, list(runs)))
                break
        else:
            return


def _decimals(column: Numbers) -> int:
    fits = (n for n in range(6) if np.allclose(column, column.round(n), rtol=1e-12, atol=0))
    return next(fits, 6)


def _runs_above(wholes: Numbers, needs: Numbers) -> dict[int, int]:
    """Where each run of rows ends in its sum, and where it starts. Half the columns must agree."""
    before = wholes.cumsum(axis=0) - wholes
    # Rows that were rounded may add to one more or less than their total.
    slack = abs(wholes) >= 10_000
    pairs: set[tuple[int, int]] = set()
    for sums, own, off in zip(before.T, wholes.T, slack.T, strict=True):
        order = np.argsort(sums, kind="stable")
        starts = order[np.searchsorted(sums[order], sums - own - off).clip(max=len(own) - 1)]
        ends = np.flatnonzero((abs(sums - sums[starts] - own) <= off) & (own != 0))
        pairs |= set(zip(ends.tolist(), starts[ends].tolist(), strict=True))
    runs: dict[int, int] = {}
    after, begun = 0, {start for end, start in pairs if end - start > 1}
    for end, start in sorted(pairs):
        start = max(start, after)
        own, off = wholes[end], abs(before[end] - before[start] - wholes[end])
        agree = (off <= slack[end]) & (own != 0)
        if end - start < 2 or not agree.any() or 2 * agree.sum() < np.count_nonzero(own):
            continue
        digits = sum(len(f"{abs(n):.0f}".rstrip("0")) for n in own[agree]) - off[agree].sum()
        if start > after and needs[end]:  # a run that may start anywhere adds up by chance
            digits -= 2 + np.log10(len(wholes))
        elif start == after:  # it says more if it ends a table, or is one of several
            digits += 2 * bool(runs or end + 1 in begun or start + 2 < end == len(wholes) - 1)
        rows = np.count_nonzero(wholes[start:end, agree].any(axis=1)) if digits >= needs[end] else 0
        if rows > 1:
            runs[end], after = start, end + 1
    return runs
