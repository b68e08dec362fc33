"""Declares a triangle's table. Its columns are not known until its header has been seen."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import timedelta
from itertools import pairwise

from reportgen.dates import parse_date, parse_month, parse_year
from reportgen.origins import Origin
from reportgen.problems import InputError, Problems, listing, suggest_or_list
from reportgen.reading.grids import HEADER_WITHIN_ROWS, Grid
from reportgen.reading.headers.columns import Column, TableSpec
from reportgen.reading.headers.header import Header, find_header, fullest_row
from reportgen.reading.settings.source import Source
from reportgen.reading.triangles.heads import (
    AGES,
    BEGINNINGS,
    DATINGS,
    NOT_WHOLE_YEARS,
    ORIGIN,
    USUAL_HEADS,
    YEARS,
    Heads,
    kind_of,
)
from reportgen.reading.values import units
from reportgen.reading.values.cells import normal, squashed, tidy
from reportgen.reading.values.units import Unit

# The months from one age to the next.
STEPS = (12, 6, 3)
LINK_RATIO = Unit("link ratio, above 0", above=0)

# What R and Python write beyond the diagonal.
_NOT_YET = ("na", "nan", "n/a", "#n/a", "null")
_COLUMNS = {
    column.name: replace(column, optional=column.name != "accident_year")
    for column in (
        Column("accident_year", "year", "Or the date on which it begins."),
        Column("policy_year", "year", "In place of `accident_year`."),
        Column("age", Unit("months", whole=True, least=1), "In the long form."),
        Column("lag", Unit("years, from 1", whole=True, least=1), "In place of `age`."),
        Column("valuation_year", Unit("year", whole=True, least=1900), "In place of `age`."),
        Column(
            "valuation_date", "last day", "In place of `age`, a month's end. Or of a claim's row."
        ),
        Column("amount", units.SIGNED_AMOUNT, "In the long form, and in a loss run."),
        Column("claim_id", "code", "In a loss run. It never prints."),
        Column("accident_date", "date", "In a loss run."),
        Column("policy_date", "date", "In place of `accident_date`."),
        Column("transaction_date", "date", "In a loss run, in place of `valuation_date`."),
    )
}
_PARTS_OF_YEARS = re.compile(r"(accident|policy|origin|loss)(half|quarter|qtr|month).*")
_MONTHS = r"(\d{1,3})(?:[.,]0+)?(?: ?(?:months?|mos?\.?|mths?|m))?"
_AGES = re.compile(rf"(?:ages?[ _])?{_MONTHS}(?: ?(?:[-–—:/_ ]|to) ?{_MONTHS})?", re.IGNORECASE)
_COLUMN_NUMBER = re.compile(r"^\(\d\d?\) | \(\d\d?\)$")
# Excel turns a typed 12-24 into a date.
_MEANT_AS_AGE = re.compile(r"\d.*|\D{1,4}\d+")
_FORMS = (
    "A triangle has accident_year or policy_year, and then ages in months (12, 24, …), "
    "or link ratios (12-24, 24-36, …), or else age, lag or valuation_date with amount. A loss run "
    "has claim_id, accident_date, transaction_date or valuation_date, and amount."
)


def ages_in(header: str) -> tuple[int, ...]:
    """One age for "12", two for "12-24", and none for anything else."""
    match = _AGES.fullmatch(header)
    return tuple(int(age) for age in match.groups() if age) if match else ()


def spacing_fault(ages: Sequence[int], dated: bool = False) -> str:
    """Why these ages, which are in order, cannot be a triangle's. `dated` ones may be monthly."""
    gaps = [after - before for before, after in pairwise(ages)]
    if not gaps:
        return "there is only one age, so nothing develops. Give two or more."
    step = max(sorted(gaps), key=gaps.count)
    if (step not in STEPS and not (dated and step == 1)) or not ages[0]:
        return (
            f"the ages are {listing(ages, most=4)}. Give them in months from the year's start, "
            f"{listing(STEPS, 'or')} apart: 12, 24, 36."
        )
    for before, after in pairwise(ages):
        if after - before != step:
            cure = f"Add {before + step}." if (after - before) % step == 0 else "Correct it."
            return f"age {after} follows {before}, but the ages are {step} months apart. {cure}"
    return ""


def _fit(grid: Grid, source: Source, problems: Problems) -> tuple[TableSpec, Source]:
    for name in (name for name in source.columns if name not in _COLUMNS):
        cause = f"the table {source.table} has no such column.{suggest_or_list(name, _COLUMNS)}"
        raise InputError.at(source.place("columns", name), cause)
    header = _find_header(grid, source)
    heads = Heads(grid, header, source)
    by_claim = heads.has("claim_id", "transaction_date") or (
        heads.has(*BEGINNINGS) and not heads.has(*YEARS, ORIGIN)
    )
    spec = _loss_run(heads) if by_claim else _triangle(heads, problems)
    # Our own names need no finding, and messages then spell them as we do.
    found = {name: own for name, own in heads.found.items() if normal(own[0]) != normal(name)}
    return spec, replace(source, found=found)


def _find_header(grid: Grid, source: Source) -> Header:
    """The row that names the years or the claims, or else a row of ages with no name before it."""
    ours = [*_COLUMNS, *source.heads]
    usual = [head for heads in USUAL_HEADS.values() for head in heads]
    for names in (ours, [*ours, *usual, *map(squashed, usual)]):
        columns = tuple(_COLUMNS.get(name, Column(name, "text", "")) for name in names)
        with suppress(InputError):
            header = find_header(grid, replace(TRIANGLE, columns=columns))
            if Heads(grid, header, source).has(*YEARS, ORIGIN, "claim_id", *BEGINNINGS) and (
                names is ours or sum(map(bool, header.titles)) > 1
            ):
                return header
    top = [[tidy(cell) for cell in row] for row in grid.cells[:HEADER_WITHIN_ROWS]]
    for at, (row, under) in enumerate(pairwise(top)):
        first = next((n for n, cell in enumerate(under) if cell), 0)
        ages = [cell for cell in row[first + 1 :] if ages_in(cell) or _valuation_in(cell)]
        if ages[1:] and _valuation_in(under[first]) and re.fullmatch("|Unnamed: 0", row[first]):
            return Header(range(at, at + 1), row, at)
    return fullest_row(grid)


def _declared(*names: str) -> list[Column]:
    return [replace(_COLUMNS[name], optional=False) for name in names]


def _loss_run(heads: Heads) -> TableSpec:
    # A file's only column of numbers is its amount, and is not offered as the id.
    kinds = ["number"] if heads.has("amount") or heads.others("number", "year")[1:] else []
    heads.one_of(("claim_id",), "the claim's id", "text", *kinds)
    began = heads.one_of(BEGINNINGS, "the date that gives the year", "date")
    dated = heads.one_of(DATINGS, "the row's own date", "date")
    heads.amount()
    heads.require_answers()
    *words, amount = _declared("claim_id", began, dated, "amount")
    return replace(
        TRIANGLE,
        columns=(*words, replace(amount, in_cents=True)),
        key=("claim_id", dated),
        bulk=True,
        repeats=dated == "transaction_date",
        confidential=True,
    )


def _triangle(heads: Heads, problems: Problems) -> TableSpec:
    grid, header = heads.grid, heads.header
    is_long = bool(heads.named(AGES) or heads.named(["amount"])) or (
        heads.has("age")
        and (heads.has("amount") or (_has_rows(heads) and bool(heads.others("number"))))
    )
    ages = [] if is_long else _age_columns(heads)
    name = _year(heads, bool(ages), problems)
    (year,) = _declared(name)
    if _has_rows(heads):
        year = replace(year, holds="first day" if heads.year_holds(name) != "year" else "year")
    if ages:
        heads.require_answers()
        return replace(TRIANGLE, columns=(year, *ages), key=(name,))
    if not is_long and not heads.has("age", "amount") and not heads.source.given:
        place = grid.place.cell(header.rows[-1] + 1)
        raise InputError.at(place, f"no column is headed by an age. {_FORMS}")
    when = heads.age(name)
    heads.amount()
    heads.require_answers(name, when)
    age, amount = _declared(when, "amount")
    amount = replace(amount, may_be_blank=True, none=_NOT_YET)
    return replace(TRIANGLE, columns=(year, age, amount), key=(name, when))


def _has_rows(heads: Heads) -> bool:
    """A schedule that stands in for a triangle first gives only its header."""
    return len(heads.grid.cells) > heads.header.last + 1


def _year(heads: Heads, is_wide: bool, problems: Problems) -> str:
    """Which of YEARS the file has."""
    grid, titles, source = heads.grid, heads.header.titles, heads.source
    if heads.has(*YEARS):
        ours = [name for name in YEARS if name in map(normal, titles)]
        if len(ours) == 1 and not heads.named(YEARS):
            return heads.take(ours[0], list(map(normal, titles)).index(ours[0]))
        return heads.one_of(YEARS, "the year")
    if part := next((t for t in titles if _PARTS_OF_YEARS.fullmatch(squashed(t))), ""):
        raise InputError.at(grid.place.cell(column=part), f"the origins are {NOT_WHOLE_YEARS}")
    unnamed = [at for at, title in enumerate(titles) if title in ("", "Unnamed: 0")] * is_wide
    columns = heads.under(ORIGIN) or [at for at in unnamed if heads.holds(at) in ("year", "date")]
    if not columns:
        if _has_rows(heads) and heads.others("year"):
            return heads.one_of(YEARS, "the year", "year")
        raise InputError.at(grid.place, f"no header row was found. {_FORMS}")
    head = titles[columns[0]]
    problems.warn(
        grid.place.cell(column=head or str(columns[0] + 1)),
        "its head does not say which kind of year these are, so they are taken for accident years. "
        f"Head it accident_year or policy_year. Or, under [filing.sources.{source.table}], write "
        f'columns.accident_year = "{head}" or columns.policy_year = "{head}".',
        "kind_of_year_assumed",
    )
    return heads.take("accident_year", columns[0])


def _valuation_in(head: str) -> str:
    """A year or a month's end, as the name of a column. Nothing if the head is neither."""
    if (kind := kind_of(head)) == "year":
        return str(parse_year(head))
    with suppress(ValueError):
        day = parse_month(head, last_day=True) or parse_date(head)
        if kind == "date" and (day + timedelta(days=1)).day <= 2:
            return day.isoformat()
    return ""


def _valuation_columns(heads: Heads) -> list[Column]:
    """Of a wide triangle whose heads are the years or dates of its valuations."""
    grid, header = heads.grid, heads.header
    first = next(at for at, title in enumerate(header.titles) if title)
    for row in range(header.rows.start, min(header.rows.stop + 1, len(grid.cells))):
        cells = [tidy(cell) for cell in grid.cells[row]]
        named = [(name, cell) for cell in cells if (name := _valuation_in(cell))]
        if named[1:] and (row in header.rows or not cells[first]):
            if len(dict(named)) < len(named):
                raise InputError.at(grid.place.cell(row + 1), "a valuation heads two columns.")
            heads.found |= {name: [cell] for name, cell in named}
            return [_of_amounts(name, units.SIGNED_AMOUNT) for name, _ in sorted(named)]
    return []


def _of_amounts(name: str, unit: Unit) -> Column:
    return Column(name, unit, "", may_be_blank=True, none=_NOT_YET)


def _age_columns(heads: Heads) -> list[Column]:
    """From whichever row of the header has the ages. Another may number the columns."""
    if by_valuation := _valuation_columns(heads):
        return by_valuation
    grid, header = heads.grid, heads.header.rows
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
    place, cells = grid.place.cell(row + 1), rows[row]
    for cell in cells:
        if not ages_in(cell) and cell not in heads.source.heads and _MEANT_AS_AGE.fullmatch(cell):
            raise InputError.at(
                place,
                f'the header "{cell}" is not an age in months, such as 12, nor two, such '
                "as 12-24. If Excel made a date of it, type it again as text. A tail is a setting.",
            )
    headers = [cell for cell in cells if ages_in(cell)]
    names = headers
    if [ages_in(head) for head in headers] == [(lag + 1,) for lag in range(len(headers))]:
        names = [str(12 * (lag + 1)) for lag in range(len(headers))]
        heads.found |= {name: [head] for name, head in zip(names, headers, strict=True)}
    _require_order(place, names)
    for side, end, offset in (("before", headers[0], -1), ("after", headers[-1], 1)):
        at = cells.index(end) + offset
        unheaded = 0 < at < len(cells) and not any(grid.cells[[*header, row], at])
        unheaded &= offset > 0 or any(heads.header.titles[:at])  # or else it holds the years
        if unheaded and any(re.fullmatch(r"-?[\d.,]+", cell) for cell in grid.cells[row:, at]):
            raise InputError.at(place, f"the column {side} {end} has numbers and no age. Head it.")
    unit = LINK_RATIO if ages_in(headers[0])[1:] else units.SIGNED_AMOUNT
    return [_of_amounts(name, unit) for name in names]


def _require_order(place: Origin, headers: Sequence[str]) -> None:
    for before, after in pairwise(headers):
        if len(ages_in(before)) != len(ages_in(after)):
            cause = f"{before} and {after} mix amounts and link ratios. Give one or the other."
        elif ages_in(after)[0] <= ages_in(before)[0]:
            cause = f"age {after} follows {before}. Put the ages in order, each once."
        elif ages_in(before)[1:] not in ((), ages_in(after)[:1]):
            cause = f"{after} follows {before}. Each link must begin where the last one ends."
        else:
            continue
        raise InputError.at(place._replace(columns=(after,)), cause)
    ages = [ages_in(header)[0] for header in headers] + list(ages_in(headers[-1])[1:])
    if cause := spacing_fault(ages):
        raise InputError.at(place, cause)


TRIANGLE = TableSpec(
    "triangle",
    "A row for each year, with a column for each age in months (`12`, `24`, …) or each link ratio "
    "(`12-24`, `24-36`, …). In the long form, a row for each year and age. In a loss run, a row "
    "for each claim and date. [Other heads](sources.md#long-triangles) are read too.",
    tuple(_COLUMNS.values()),
    key=("accident_year",),
    cause="restated data",
    fit=_fit,
)


def is_triangle(spec: TableSpec) -> bool:
    """Whether it is a triangle's table, be that of amounts or of the claims' own rows."""
    return spec.fit is _fit
