"""Finds words such as "in thousands" round a table, whose amounts are always read as they stand."""

import re
from collections.abc import Collection, Iterator, Mapping
from pathlib import PurePosixPath

import numpy as np

from reportgen.problems import listing
from reportgen.reading.cells import tidy
from reportgen.reading.columns import Column, TableSpec
from reportgen.reading.grids import Grid
from reportgen.reading.units import Unit

_DOLLARS = r"(?:\$|usd\b|(?:u\.?s\.? )?dollars\b)"
# "per $100 of payroll", "a limit of $1 million" and "to the nearest thousand" give no scale.
_NO_SCALE = re.compile(
    r"\b(?:per|not(?: in)?|nearest|(?:tens|hundreds) of) (?:\$ ?)?[\w,']+"
    r"|(?<![\w,.])(?<!in \$)(?:\d[\d.,]*|an?|one|two|five|ten)[ -]"
    r"(?:hundred|thousand|[mb]illion)\b"
    r"|(?:\bin |\()mn\b|\bmm[/-]",  # Minnesota, and the form of a date
    re.IGNORECASE,
)
_ABOUT_CELLS = re.compile(r"$|(?:units?|scale|notes?|comments?|basis)\b", re.IGNORECASE)


def _forms(word: str, zeros: str, letters: str) -> re.Pattern[str]:
    power = zeros.count("0")
    count = {2: "two", 3: "three", 6: "six", 9: "nine"}[power]
    forms = (
        rf"\bin (?:\$1 )?{word}",
        rf"(?<![a-z]){word}s\b(?! of (?!{_DOLLARS}|payroll|premium|loss|expos))",
        rf"{_DOLLARS},? ?{word}\b|\b{word}\.? {_DOLLARS}|\({word}\.?\)|^{word}$",
        rf"(?<![\d:])(?<!0,)(?:1,?)?{zeros}(?:['’]?s\b| omitted)",
        rf"(?:[$(] ?|(?<!\d)['’]|\bin |usd ?){zeros}(?![\d,.]?\d)",
        rf"(?<![\w,.:]){zeros} ?{_DOLLARS}|\b10(?:\^|\*\*){power}\b",
        rf"(?:\bin \$|(?:units of|divided by|\bx|[×÷]) ?\$?)1,?{zeros}(?!,?\d)",
        rf"\(\$1,?{zeros}\)|\bin 1,?{zeros}\)?$",
        rf"(?:{_DOLLARS} ?|\bin |\((?=\w\w+\)))(?:{letters})\b",
        rf"\b(?:{letters}) ?(?:\$(?!\d)|usd\b)",
        rf"\b(?:{count}|{power}) zeroe?s (?:omitted|dropped)",
    )
    return re.compile("|".join(forms), re.IGNORECASE)


_SCALES = {
    "billions": _forms("billion", "000,?000,?000", r"bn|bil|(?<=\$)b"),
    "millions": _forms("million", "000,?000", "m|mm|mn|mln|mio|mill?s?"),
    "thousands": _forms("thousand", "000", "k|thous?|thsd|ths"),
    "hundreds": _forms("hundred", "00", "hds"),
}


def scales_in(text: str) -> list[str]:
    text = _NO_SCALE.sub("", text.replace("_", " "))
    return [scale for scale, forms in _SCALES.items() if forms.search(text)]


def scale_fault(text: str, columns: Collection[Column]) -> str:
    """Why these columns cannot be read under this text, or nothing.

    A column is in ones unless its description gives a scale. Weights may be in any.
    """
    stated = scales_in(text)
    own = {
        column.name: (scales_in(column.about) or ["ones"])[0]
        for column in columns
        if isinstance(unit := column.holds, Unit) and unit.amount and unit.percent == "refused"
    }
    for scale in stated:
        if wrong := [name for name in own if own[name] != scale]:
            wanted = "in full" if own[wrong[0]] == "ones" else f"in {own[wrong[0]]}"
            return (
                f'"{text[:200]}" says that amounts are in {scale}, but they are read as they '
                f"stand. Give {listing(wrong)} {wanted}, and then remove those words."
            )
    return ""


def scale_faults(
    grid: Grid, spec: TableSpec, header: range, rows: Collection[int], read: Mapping[str, int]
) -> Iterator[tuple[str, str]]:
    """A place and a message for each title, header or note that gives another scale."""
    data = np.asarray(rows)
    # A row of units under the header has nothing in the columns that name a row.
    keys = [read[name] for name in spec.key if name in read]
    edges = [row for row in (data[0], data[-1]) if not tidy("".join(grid.cells[row, keys]))]
    around = np.ones(len(grid.cells), dtype=bool)
    around[data] = False
    around[header] = len(header) > 1
    around[edges] = True
    # The delimiter splits a title such as "Limited to $500,000", so a row is joined again.
    texts = []
    for row in np.flatnonzero(around)[(grid.cells[around] != "").any(axis=1)]:
        cells = list(dict.fromkeys(filter(None, grid.cells[row])))  # a merged title repeats
        texts += [(row, tidy(text)) for text in (grid.delimiter.join(cells), *cells)]
    for at, title in enumerate(map(tidy, grid.cells[header[-1]])):
        if at in read.values():
            continue
        under = grid.cells[data, at]
        # The header of a column that is not read speaks for that column, if it has numbers.
        if title and not any(re.search(r"\d", cell) for cell in under[:100]):
            texts.append((header[-1], title))
        if _ABOUT_CELLS.match(title):
            texts += [(row, tidy(grid.cells[row, at])) for row in data[under != ""][:100]]
    places = [(f"{grid.place}, row {row + 1}", text) for row, text in texts]
    for place, text in [
        *places,
        (grid.place, grid.sheet),
        (grid.file, PurePosixPath(grid.file).stem),
    ]:
        if fault := scale_fault(text, spec.columns):
            yield place, fault
