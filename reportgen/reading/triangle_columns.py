"""Declares a triangle's table. Its columns are not known until its header has been seen."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from reportgen.problems import InputError, listing
from reportgen.reading import units
from reportgen.reading.cells import normal, tidy
from reportgen.reading.columns import Column, TableSpec
from reportgen.reading.grids import Grid
from reportgen.reading.header import find_header
from reportgen.reading.units import Unit

# The months from one age to the next.
STEPS = (12, 6, 3)
LINK_RATIO = Unit("link ratio, above 0", above=0)

_ACCIDENT_YEAR = Column("accident_year", "year", "Or `policy_year`.")
_POLICY_YEAR = Column("policy_year", "year", "In place of `accident_year`.", optional=True)
_AGE = Column("age", Unit("months", whole=True, least=1), "In the long form.", optional=True)
_VALUATION = Column(
    "valuation_date", "date", "In the long form, in place of `age`: a month's end.", optional=True
)
_AMOUNT = Column(
    "amount", units.SIGNED_AMOUNT, "In the long form.", optional=True, may_be_blank=True
)
_MONTHS = r"(\d{1,3})(?:[.,]0+)?(?: ?(?:months?|mos?\.?|mths?|m))?"
_AGES = re.compile(rf"(?:ages?[ _])?{_MONTHS}(?: ?(?:[-–—:/_ ]|to) ?{_MONTHS})?", re.IGNORECASE)
_COLUMN_NUMBER = re.compile(r"^\(\d\d?\) | \(\d\d?\)$")
# Excel turns a typed 12-24 into a date.
_MEANT_AS_AGE = re.compile(r"\d.*|\D{1,4}\d+")
_FORMS = (
    "A triangle has accident_year or policy_year, and then ages in months (12, 24, …), "
    "or link ratios (12-24, 24-36, …), or else age or valuation_date with amount."
)


def ages_in(header: str) -> tuple[int, ...]:
    """One age for "12", two for "12-24", and none for anything else."""
    match = _AGES.fullmatch(header)
    return tuple(int(age) for age in match.groups() if age) if match else ()


def spacing_fault(ages: Sequence[int]) -> str:
    """Why these ages, which are in order, cannot be a triangle's."""
    gaps = [after - before for before, after in pairwise(ages)]
    if not gaps:
        return "there is only one age, so nothing develops. Give two or more."
    step = max(sorted(gaps), key=gaps.count)
    if step not in STEPS or not ages[0]:
        return (
            f"the ages are {listing(ages, most=4)}. Give them in months from the year's start, "
            f"{listing(STEPS, 'or')} apart: 12, 24, 36."
        )
    for before, after in pairwise(ages):
        if after - before != step:
            cure = f"Add {before + step}." if (after - before) % step == 0 else "Correct it."
            return f"age {after} follows {before}, but the ages are {step} months apart. {cure}"
    return ""


def _fit(grid: Grid) -> TableSpec:
    try:
        header = find_header(grid, TRIANGLE)
    except InputError:
        raise InputError(f"{grid.place}: no header row was found. {_FORMS}") from None
    place = f"{grid.place}, row {header.rows[-1] + 1}"
    names = set(map(normal, header.titles))
    if {"accident_year", "policy_year"} <= names:
        raise InputError(f"{place}: there is both accident_year and policy_year. Keep one.")
    year = replace(_POLICY_YEAR if "policy_year" in names else _ACCIDENT_YEAR, optional=False)
    when = [column for column in (_AGE, _VALUATION) if column.name in names]
    if when[1:] and "amount" in names:
        raise InputError(f"{place}: there is both age and valuation_date. Keep one.")
    if not (when and "amount" in names) and (ages := _age_columns(grid, header.rows)):
        return replace(TRIANGLE, columns=(year, *ages), key=(year.name,))
    if not when and "amount" not in names:
        raise InputError(f"{place}: no column is headed by an age. {_FORMS}")
    long = tuple(replace(column, optional=False) for column in (year, *when[:1], _AMOUNT))
    if not when:
        long = (year, replace(_AGE, optional=False), long[-1])
    return replace(TRIANGLE, columns=long, key=(year.name, long[1].name))


def _age_columns(grid: Grid, header: range) -> list[Column]:
    """From whichever row of the header has the ages. Another may number the columns."""
    rows: dict[int, list[str]] = {}
    for row in range(max(header.start - 2, 0), min(header.stop + 2, len(grid.cells))):
        cells = [_COLUMN_NUMBER.sub("", tidy(cell)) for cell in grid.cells[row]]
        if row >= header.stop and any(re.match(r"(19|20|21),?\d\d", cell) for cell in cells):
            break
        if any(map(ages_in, cells)):
            rows[row] = cells
    if not rows:
        return []
    row = max(rows, key=lambda at: ("1" not in rows[at], sum(map(bool, map(ages_in, rows[at])))))
    place, cells = f"{grid.place}, row {row + 1}", rows[row]
    for cell in cells:
        if not ages_in(cell) and _MEANT_AS_AGE.fullmatch(cell):
            raise InputError(
                f'{place}: the header "{cell}" is not an age in months, such as 12, nor two, such '
                "as 12-24. If Excel made a date of it, type it again as text. A tail is a setting."
            )
    headers = [cell for cell in cells if ages_in(cell)]
    _require_order(place, headers)
    for side, end, offset in (("before", headers[0], -1), ("after", headers[-1], 1)):
        at = cells.index(end) + offset
        unheaded = 0 < at < len(cells) and not any(grid.cells[[*header, row], at])
        if unheaded and any(re.fullmatch(r"-?[\d.,]+", cell) for cell in grid.cells[row:, at]):
            raise InputError(f"{place}: the column {side} {end} has numbers and no age. Head it.")
    unit = LINK_RATIO if ages_in(headers[0])[1:] else units.SIGNED_AMOUNT
    return [Column(name, unit, "", may_be_blank=True) for name in headers]


def _require_order(place: str, headers: Sequence[str]) -> None:
    for before, after in pairwise(headers):
        if len(ages_in(before)) != len(ages_in(after)):
            cause = f"{before} and {after} mix amounts and link ratios. Give one or the other."
        elif ages_in(after)[0] <= ages_in(before)[0]:
            cause = f"age {after} follows {before}. Put the ages in order, each once."
        elif ages_in(before)[1:] not in ((), ages_in(after)[:1]):
            cause = f"{after} follows {before}. Each link must begin where the last one ends."
        else:
            continue
        raise InputError(f"{place}, column {after}: {cause}")
    ages = [ages_in(header)[0] for header in headers] + list(ages_in(headers[-1])[1:])
    if cause := spacing_fault(ages):
        raise InputError(f"{place}: {cause}")


TRIANGLE = TableSpec(
    "triangle",
    "A row for each year, with a column for each age in months (`12`, `24`, …) or each link ratio "
    "(`12-24`, `24-36`, …). In the long form, a row for each year and age.",
    (_ACCIDENT_YEAR, _POLICY_YEAR, _AGE, _VALUATION, _AMOUNT),
    key=("accident_year",),
    cause="restated data",
    fit=_fit,
)


def is_triangle(spec: TableSpec) -> bool:
    return spec.fit is _fit
