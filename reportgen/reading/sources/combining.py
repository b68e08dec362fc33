"""A source's arithmetic: columns added up, rows added up, and amounts scaled. It is exact."""

from collections.abc import Callable, Sequence
from decimal import Context, Decimal, localcontext
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from reportgen.reading.headers.columns import Column
from reportgen.reading.values.faults import CellFault
from reportgen.reading.values.units import Unit

Cells = NDArray[Any]

EXACT = Context(prec=100)
# What the 64-bit cents of a whole column may add up to.
MOST_CENTS = 2**61


def are_numbers(cells: Cells) -> NDArray[np.bool_]:
    if cells.dtype != object:
        return np.ones(len(cells), bool)
    return np.fromiter((isinstance(cell, Decimal | int) for cell in cells), bool, len(cells))


def added(parts: Sequence[Cells], signs: Sequence[int]) -> Cells:
    """Row by row. Where a part is no number, the row has that part instead."""
    if any(part.dtype == object for part in parts) or len(parts) > 3:
        parts = [part.astype(object, copy=False) for part in parts]
    numbers = [are_numbers(part) for part in parts]
    good, sums = np.logical_and.reduce(numbers), parts[0].copy()
    with localcontext(EXACT):
        sums[good] = sum(sign * part[good] for sign, part in zip(signs, parts, strict=True))
    for part, is_number in zip(parts, numbers, strict=True):
        sums[~is_number] = part[~is_number]
    return sums


def scaled(cells: Cells, factor: Decimal) -> Cells:
    whole = cells.dtype != object and factor == int(factor)
    if whole and np.abs(cells).sum(dtype=float) * int(factor) < MOST_CENTS:
        return cells * int(factor)
    good, products = are_numbers(cells), cells.astype(object)
    with localcontext(EXACT):  # 12.5 thousand is 12500, and neither 12500.0 nor 1.25E+4
        products[good] = products[good] * factor.normalize() + 0
    return products


def add_rows(
    frame: pd.DataFrame, keys: pd.DataFrame, columns: Sequence[Column], head: Callable[[str], str]
) -> tuple[pd.DataFrame, dict[int, list[int]], list[CellFault]]:
    """One row for each key, under the number of the first; the rows that each adds; and faults."""
    groups = keys.groupby(list(keys), sort=False, dropna=False).ngroup().to_numpy()
    order = np.argsort(groups, kind="stable")
    starts = np.flatnonzero(np.diff(groups[order], prepend=-1))
    firsts, numbers = order[starts], frame.index.to_numpy()
    result, faults = frame.iloc[firsts].copy(), []
    for column in (column for column in columns if column.name not in keys):
        cells = frame[column.name].to_numpy()
        if isinstance(column.holds, Unit) and column.holds.amount:
            good = are_numbers(cells)
            blank = pd.isna(cells)
            odd = ~good & ~(blank & np.logical_and.reduceat(blank[order], starts)[groups])
            odd &= np.bincount(groups)[groups] > 1
            cause = "it is blank or a link, so it cannot be added to the rows that share its key."
            whole = np.logical_and.reduceat(good[order], starts)
            sums = cells[firsts]
            with localcontext(EXACT):
                sums[whole] = np.add.reduceat(np.where(good, cells, 0)[order], starts)[whole]
            result[column.name] = pd.Series(sums, result.index, sums.dtype)
        else:
            odd = cells != cells[firsts][groups]
            cause = (
                "it differs from an earlier row with the same key, and only amounts and counts can "
                "be added. Choose one of the rows with where."
            )
        if odd.any():
            faults.append(CellFault(numbers[odd].tolist(), head(column.name), "", cause))
    ends = np.append(starts[1:], len(order))
    several = np.flatnonzero(ends - starts > 1)
    rows = {int(numbers[firsts[n]]): numbers[order[starts[n] : ends[n]]].tolist() for n in several}
    return result, rows, faults
