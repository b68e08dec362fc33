"""Changes to the rows of claims, policies and summed losses. No id is ever given."""

from collections import Counter
from collections.abc import Iterator

import pandas as pd

from reportgen.compare.changes.figures import Change
from reportgen.origins import Origin
from reportgen.problems import counted, listing, numbered
from reportgen.reading.tables.table import Table

_MOST_BULK_ROWS = 200


def key_text(key: object, comma: str = ",") -> str:
    return comma.join(map(str, key)) if isinstance(key, tuple) else str(key)


def _unlike(old: pd.DataFrame, new: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Without the rows that both have in one position, counted from the start or the end."""
    if not old.columns.equals(new.columns):
        return old, new
    for from_end in (False, True):
        count = min(len(old), len(new))
        spans = [slice(len(f) - count, None) if from_end else slice(count) for f in (old, new)]
        differs = pd.Series(False, range(count)).to_numpy(copy=True)
        for name in old.columns:
            differs |= old[name].to_numpy()[spans[0]] != new[name].to_numpy()[spans[1]]
        old, new = old.drop(old.index[spans[0]][~differs]), new.drop(new.index[spans[1]][~differs])
    return old, new


def _keyed(table: Table, rows: pd.DataFrame) -> pd.DataFrame:
    keys = [name for name in table.spec.key if table.has(name)]
    return rows.assign(row=rows.index).set_index(keys).sort_index()


def bulk_changes(exhibit: str, old: Table, new: Table) -> Iterator[Change]:
    """Rows matched by key. Past a number of them, they are counted and not listed."""
    before, after = map(_keyed, (old, new), _unlike(old.frame, new.frame))
    name, ids = new.spec.name, set(new.columns_of("code"))

    def summary(count: int, what: str, place: Origin) -> Change:
        label = f"{counted(count, 'row')} of {name} {what}"
        return Change("input", exhibit, name, label, "", "", "", place)

    if before.index.names != after.index.names:
        yield summary(len(after), "have other columns", new.place)
        return
    shared = after.index.intersection(before.index)
    for column in after.columns.intersection(before.columns).drop("row"):
        was, now = before.loc[shared, column].to_numpy(), after.loc[shared, column].to_numpy()
        moved = shared[was != now]
        for key in moved[:_MOST_BULK_ROWS]:
            row = after.at[key, "row"]
            named = f"row {row!s}" if ids.intersection(new.spec.key) else key
            pair = before.at[key, column], after.at[key, column]
            was_text, now_text = ("" if cell is None else str(cell) for cell in pair)
            if column in ids:
                was_text = was_text and "one id"
                now_text = now_text and ("another id" if was_text else "an id")
            id = f"{name}.{column}[{key_text(named)}]"
            label = f"{name.capitalize()}, {column.replace('_', ' ')}, {key_text(named, ', ')}"
            place = new.cell_place(row, column)
            yield Change("input", exhibit, id, label, was_text, now_text, "", place)
        if (rest := len(moved) - _MOST_BULK_ROWS) > 0:
            yield summary(rest, f"besides these changed in {column}", new.place)
    for what, frame, table in (("added", after, new), ("dropped", before, old)):
        if count := len(frame) - len(shared):
            yield summary(count, what, table.place)


def unnamed_changes(exhibit: str, old: Table, new: Table) -> Iterator[Change]:
    """The rows that only one table has, in any order, by their numbers and never their cells."""
    name = new.source.table if new.spec.fit else new.spec.name
    for column in sorted({*old.frame.columns} ^ {*new.frame.columns}):
        label = f"Column {column} of {name} {'added' if new.has(column) else 'dropped'}"
        yield Change("input", exhibit, name, label, "", "", "", new.place)
    shared = [column for column in new.frame.columns if old.has(column)]
    before, after = _unlike(old.frame[shared], new.frame[shared])
    heads = []
    if new.source.given and len(before) == len(after):  # corrected where they stand
        heads = [new.head(c) for c in shared if (before[c].to_numpy() != after[c].to_numpy()).any()]
    for what, table, own, other in (
        ("new or changed", new, after, before),
        ("dropped or replaced", old, before, after),
    ):
        unmatched = Counter(other.itertuples(index=False, name=None))
        rows = []
        for row, cells in zip(own.index, own.itertuples(index=False, name=None), strict=True):
            unmatched[cells] -= 1
            if unmatched[cells] < 0:
                rows.append(row)
        if rows:
            label = f"{counted(len(rows), 'row')} of {name} {what}"
            where = f", column{'s' * (len(heads) > 1)} {listing(heads)}" if heads else ""
            place = table.origin.part(numbered("row", rows) + where, rows, heads)
            yield Change("input", exhibit, name, label, "", "", "", place)
