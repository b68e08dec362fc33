"""Writes the section of [filing.sources] to paste, for a file that leaves a choice open."""

import re
from collections.abc import Collection, Mapping, Sequence
from itertools import combinations

import pandas as pd
import tomlkit

from reportgen.reading.grids import Grid
from reportgen.reading.headers.header import Header
from reportgen.reading.settings.source import Source
from reportgen.reading.sources.where import Rows, holding
from reportgen.reading.toml.typed_values import write_value
from reportgen.reading.values.cells import tidy

_MOST_ROWS, _MOST_COLUMNS = 100_000, 10


def telling_apart(
    grid: Grid, header: Header, rows: Rows, keys: Sequence[int], read: Collection[int] = ()
) -> list[int]:
    """The few other columns, such as a company's and a line's, that part rows with one key."""
    frame = pd.DataFrame(grid.cells[rows[:_MOST_ROWS]], dtype=object).apply(
        lambda column: pd.factorize(column)[0]
    )
    repeats = int(frame.groupby(list(keys)).size().max())
    # A column of amounts would part them too, but it has about a value for each row.
    others = [
        at
        for at, title in enumerate(header.titles)
        if title and at not in (*keys, *read) and 1 < frame[at].nunique() <= 2 * repeats
    ][:_MOST_COLUMNS]
    if repeats == 1 or frame.duplicated([*keys, *others]).any():
        return []
    few = (list(some) for count in (1, 2, 3) for some in combinations(others, count))
    return next((some for some in few if not frame.duplicated([*keys, *some]).any()), others)


def section(
    grid: Grid,
    header: Header,
    rows: Rows,
    source: Source,
    where: Sequence[int] = (),
    columns: Mapping[str, list[str]] | None = None,
    remarks: Sequence[str] = (),
) -> str:
    """The source as it is, with `columns`, and with the first row's values in the columns `where`.

    Its lines are indented, as a message's further lines are.
    """
    given = source.settings
    chosen = {header.titles[at]: [_as_typed(grid.cells[rows[0], at])] for at in where}
    settings = {
        "file": grid.file,
        "sheet": grid.sheet,
        "where": _bare({**given.where, **chosen}),
        "columns": _bare(source.columns if columns is None else columns),
        "values": given.values,
        "scale": given.scale,
        "add_rows": given.add_rows,
    }
    held = (
        f"{header.titles[at]} holds {holding(pd.unique(grid.cells[rows, at]))}." for at in where
    )
    lines = [
        f"[filing.sources.{tomlkit.key(source.table).as_string()}]",
        *(f"{name} = {_spaced(value)}" for name, value in settings.items() if value),
        *(f"# {remark}" for remark in (*held, *remarks)),
    ]
    lead = "Put this in place of its section" if source.given else "Paste this into filing.toml"
    return f"{lead}, and change what is not as you mean it:" + "".join(f"\n  {x}" for x in lines)


def _as_typed(cell: str) -> str | int:
    text = tidy(cell)
    return int(text) if re.fullmatch(r"[1-9][0-9]{0,14}|0", text) else text


def _bare(lists: Mapping[str, object]) -> dict[str, object]:
    return {k: v[0] if isinstance(v, list) and len(v) == 1 else v for k, v in lists.items()}


def _spaced(value: object) -> str:
    text = write_value(value, quoted=True)
    return f"{{ {text[1:-1]} }}" if isinstance(value, dict) else text
