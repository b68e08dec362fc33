"""Questions a year's value that is far from its neighbours', as a dropped digit leaves it."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from decimal import Decimal
from itertools import pairwise
from statistics import geometric_mean, median_high
from typing import Any

from reportgen.exhibits.exhibit import Exhibit
from reportgen.figures.arithmetic import WORKING
from reportgen.figures.figure import Figure
from reportgen.origins import Origin
from reportgen.problems import listing
from reportgen.reading.tables.table import Row, Table
from reportgen.reading.values.units import NUMBER, Unit

# Midway, as a multiple, between no change and a dropped digit.
_TIMES = 3
_MOST_NAMED = 4
# Amounts and counts below this swing by any multiple.
SMALL = 30
# Where years may differ widely: how far off a slip is, and how close the years round it must be.
_SLIP, _STEADY = 5, 2.5


def far_apart(one: Decimal, other: Decimal) -> bool:
    return max(one, other) > WORKING.multiply(min(one, other), _TIMES)


def times_apart(one: float, other: float) -> float:
    return max(one, other) / min(one, other)


def slipped(values: Sequence[float]) -> dict[int, float]:
    """The position of each value that is far from steady neighbours, and about what they are."""
    known = [at for at, value in enumerate(values) if value > 0]
    odd = {}
    for at in known:
        nearest = sorted(known, key=lambda other: abs(other - at))[1:5]
        near = [values[other] for other in nearest]
        if len(near) == 4:  # one of them may be a slip too
            middle = median_high(near)
            near.remove(max(reversed(near), key=lambda value: times_apart(value, middle)))
        if not near or max(near) > _STEADY * min(near) or (at == known[0] and not near[1:]):
            continue
        usual = geometric_mean(near[:2])
        # At either end a steep trend may pass for a slip, unless the next year is far off too.
        is_trend = (
            at in (known[0], known[-1]) and times_apart(values[at], values[nearest[0]]) < _TIMES
        )
        is_far = times_apart(values[at], usual) >= _SLIP
        if is_far and max(values[at], usual) >= SMALL and not is_trend:
            odd[at] = usual
    return odd


def _out_of_line(values: Sequence[Decimal]) -> Iterator[tuple[int, int]]:
    """The position of each odd value, with that of the nearest sound one.

    The median is taken to be sound. Working outward from it, each value is set beside the last two
    sound ones, so that neither a steady trend nor the neighbour of an odd year is blamed.
    """
    middle = values.index(median_high(values))
    if values[middle] <= 0:
        return
    for outward in (range(middle - 1, -1, -1), range(middle + 1, len(values))):
        sound = [middle]
        for at in outward:
            if all(far_apart(values[at], values[other]) for other in sound[-2:]):
                yield at, sound[-1]
            else:
                sound.append(at)


def is_questioned(exhibit: Exhibit[Any], row: Row, column: str) -> bool:
    """Whether a warning already names the cell, alone or in a list."""
    return any(
        origin.within(row.table.place) and row.number in origin.rows and column in origin.columns
        for origin in (warning.origin for warning in exhibit.problems.warnings)
    )


def place_of(table: Table, cells: Iterable[tuple[Row, str]]) -> Origin:
    rows, columns = zip(*((row.number, column) for row, column in cells), strict=True)
    parts = {"row": sorted(set(rows)), "column": list(dict.fromkeys(columns))}
    named = (f"{word}{'s' * (len(some) > 1)} {listing(some)}" for word, some in parts.items())
    return table.place.part(", ".join(named), rows, columns)


def question_years(exhibit: Exhibit[Any], table: Table, *steady: str) -> None:
    """One warning for a table. The rows that share its other keys are compared among themselves.

    The `steady` columns never move much. Its other amounts may, and are given more room.
    """
    spec = table.spec
    dated = [c.name for c in spec.columns if c.name in spec.key and c.holds in ("year", "date")]
    if len(dated) != 1:
        return
    (year,) = dated
    units = {c.name: c.holds for c in spec.columns if table.has(c.name) and c.name not in spec.key}
    others = [n for n, u in units.items() if isinstance(u, Unit) and (u.amount or u == NUMBER)]
    groups: dict[tuple[Any, ...], list[Row]] = {}
    for row in table.rows.values():
        groups.setdefault(tuple(row[name] for name in spec.key if name != year), []).append(row)

    def check() -> None:
        used = {entry.place: figure for figure, entry in exhibit.register.entries.items()}
        cells, examples = [], []
        for column in dict.fromkeys([*steady, *others]):
            series = [_series(rows, column, used) for rows in groups.values()]
            if column not in steady and len(series) > 3 and _is_volatile(series):
                continue
            for own in filter(None, series):
                rows, values = zip(*own, strict=True)
                for at, near in sorted((_out_of_line if column in steady else _slips)(values)):
                    if rows[at].place(column) in used and not is_questioned(
                        exhibit, rows[at], column
                    ):
                        cells.append((rows[at], column))
                        examples.append(
                            f"{rows[at][year]} has {values[at]:,f} "
                            f"where {rows[near][year]} has {values[near]:,f}"
                        )
        if cells:
            exhibit.problems.warn(
                place_of(table, cells),
                f"out of line with neighbouring years: {listing(examples, most=_MOST_NAMED)}. "
                "Look for a dropped digit or another unit.",
                "dropped_digit",
            )

    exhibit.checks.append(check)


def _series(
    rows: list[Row], column: str, used: Mapping[Origin, Figure]
) -> list[tuple[Row, Decimal]]:
    """A column's rows and values, without its blanks and the links that no page uses."""
    return [
        (row, cell if isinstance(cell, Decimal) else used[row.place(column)].value)
        for row in rows
        if isinstance(cell := row[column], Decimal) or row.place(column) in used
    ]


def _is_volatile(series: list[list[tuple[Row, Decimal]]]) -> bool:
    """Among many classes' losses, some are bound to look like slips."""
    jumps = [far_apart(a, b) for own in series for (_, a), (_, b) in pairwise(own) if a > 0]
    return sum(jumps) > max(2, len(jumps) / 20)


def _slips(values: Sequence[Decimal]) -> Iterator[tuple[int, int]]:
    """The position of each slipped value, with that of the nearest sound one."""
    sign = -1 if median_high(values) < 0 else 1
    odd = slipped([sign * float(value) for value in values])
    sound = [at for at, value in enumerate(values) if value and at not in odd]
    return ((at, min(sound, key=lambda other: abs(other - at))) for at in odd if sound)
