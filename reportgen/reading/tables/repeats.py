"""Finds rows that were pasted twice, in a table whose rows are added up and so may repeat."""

from collections.abc import Iterable
from itertools import chain
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from reportgen.problems import numbered

# A few equal rows are sound: two locations with one payroll, or two like bills on one day.
_MANY, _SHARE, _RUN = 10, 0.1, 5


def pasted_twice(
    rows: NDArray[Any], keys: list[NDArray[Any]], others: Iterable[NDArray[Any]], has_ids: bool
) -> str:
    """Which of the rows repeat, if too many do. Rows with no id are often equal by right."""
    left, kind = np.arange(len(rows)), np.zeros(len(rows), np.int64)
    key = kind
    for at, column in enumerate(chain(keys, others)):
        codes, values = pd.factorize(column[left], use_na_sentinel=False)
        kind = pd.factorize(kind * len(values) + codes)[0]
        key = kind if at < len(keys) else key
        # Only the rows that are still like another need the next column read.
        alike = np.bincount(kind)[kind] > 1
        left, kind, key = left[alike], kind[alike], key[alike]
        if not len(left):
            return ""
    again = pd.Series(kind).duplicated().to_numpy()
    repeats = left[again]
    runs = pd.Series(key[again]).groupby(repeats - np.arange(len(repeats))).nunique()
    copies = np.unique(kind, return_counts=True)[1]
    is_whole = len(left) == len(rows) and len(copies) > 1 and np.gcd.reduce(copies) > 1
    is_part = runs.max() >= _RUN or len(repeats) >= max(_MANY, _SHARE * len(rows))
    if not (is_whole or (has_ids and is_part)):
        return ""
    first = rows[left[kind == kind[again][0]][0]]
    return (
        f"{len(repeats):,} of its {len(rows):,} rows repeat an earlier row in every column, and "
        f"are counted again: {numbered('row', rows[repeats].tolist())}. The first is a copy of "
        f"row {first}. If they were pasted twice, delete them."
    )
