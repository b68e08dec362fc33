"""Questions a year's value that is far from its neighbours', as a dropped digit leaves it."""

import re
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from statistics import median_high
from typing import Any

from reportgen.exhibits.exhibit import Exhibit
from reportgen.figures.arithmetic import WORKING
from reportgen.problems import listing
from reportgen.reading.table import Row, Table

# Midway, as a multiple, between no change and a dropped digit.
_TIMES = 3
_MOST_NAMED = 4


def far_apart(one: Decimal, other: Decimal) -> bool:
    return max(one, other) > WORKING.multiply(min(one, other), _TIMES)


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


def value_of(exhibit: Exhibit[Any], row: Row, column: str) -> Decimal:
    """A cell's number, or that of its link. For checks, which run once links have values."""
    if isinstance(value := row[column], Decimal):
        return value
    place = row.place(column)
    return next(f.value for f, entry in exhibit.register.entries.items() if entry.place == place)


def is_questioned(exhibit: Exhibit[Any], row: Row, column: str) -> bool:
    """Whether a warning already names the cell, alone or in a list."""
    places = (warning.partition(": ")[0] for warning in exhibit.problems.warnings)
    return any(
        {str(row.number), column} <= set(re.findall(r"\w+", place.removeprefix(row.table.place)))
        for place in places
        if place.startswith(f"{row.table.place},")
    )


def place_of(table: Table, cells: Iterable[tuple[Row, str]]) -> str:
    rows, columns = zip(*((row.number, column) for row, column in cells), strict=True)
    parts = {"row": sorted(set(rows)), "column": list(dict.fromkeys(columns))}
    named = (f"{word}{'s' * (len(some) > 1)} {listing(some)}" for word, some in parts.items())
    return ", ".join([table.place, *named])


def question_years(exhibit: Exhibit[Any], table: Table, *columns: str) -> None:
    """One warning for a table. Each industry group's years are compared among themselves."""
    year = table.spec.window
    groups: dict[str, list[Row]] = {}
    for row in table.rows.values():
        groups.setdefault(row["industry_group"], []).append(row)

    def check() -> None:
        cells, examples = [], []
        for column in columns:
            for rows in groups.values():
                values = [value_of(exhibit, row, column) for row in rows]
                for at, near in sorted(_out_of_line(values)):
                    if not is_questioned(exhibit, rows[at], column):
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
            )

    exhibit.checks.append(check)
