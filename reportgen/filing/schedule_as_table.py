"""A schedule in place of a table: the exhibit reads it as a table of links to its figures."""

from collections.abc import Mapping
from dataclasses import replace
from decimal import Decimal
from typing import Any

import numpy as np

from reportgen.exhibits.exhibit import Exhibit
from reportgen.figures.arithmetic import from_serial
from reportgen.figures.figure import Figure
from reportgen.keys import FigureId
from reportgen.origins import Origin
from reportgen.problems import InputError, Problems, listing
from reportgen.reading.grids import Grid
from reportgen.reading.headers.columns import Column, TableSpec
from reportgen.reading.settings.source import Source
from reportgen.reading.tables import names
from reportgen.reading.tables.reader import read_table
from reportgen.reading.tables.table import Table
from reportgen.reading.values.units import Unit


def with_schedules(
    exhibit: Exhibit[Any], schedules: Mapping[TableSpec, Exhibit[Any]]
) -> dict[str, Table]:
    """The exhibit's tables, checked against each other as typed ones are."""
    problems, tables = exhibit.problems, dict(exhibit.tables)
    for spec, schedule in schedules.items():
        tables[spec.name] = _as_table(schedule, spec, exhibit.id, problems)
        problems.errors += tables[spec.name].faults
    exhibit.stop_if_wrong()
    classes = names.class_spellings(tables.values(), problems)
    groups = names.group_spellings(tables.values(), exhibit.filing.industry_groups)
    tables = {
        n: t.respelt("class", classes).respelt("industry group", groups) for n, t in tables.items()
    }
    names.check_across(tables, problems)
    exhibit.stop_if_wrong()
    return tables


def _as_table(schedule: Exhibit[Any], spec: TableSpec, reader: str, problems: Problems) -> Table:
    place = schedule.place()
    if schedule.settings.triangle and spec.fit:
        schedule = _by_age(schedule)
    header = Grid("", "", np.array([list(schedule.columns)], dtype=object), schedule=place)
    if spec.fit:
        spec, _ = spec.fit(header, Source(), problems)
    declared = {column.name: column for column in spec.columns}
    if spec.by_class:
        declared["class_code"] = Column("class_code", "class", "")
        declared["rate"] = replace(spec.by_class, name="rate")
    needed = [n for n, c in declared.items() if not c.optional and n not in schedule.columns]
    if needed:
        raise InputError.at(
            place,
            f"the schedule stands in for the table {spec.name} of {reader}, so it needs "
            f"the column{'s' * (len(needed) > 1)} {listing(needed)}.",
        )
    texts = {
        name: [_text(cell, declared[name], spec, place) for cell in cells]
        for name, cells in schedule.columns.items()
        if name in declared
    }
    blanks = {} if spec.by_class else _blank_places(schedule)
    for (_, name), typed in blanks.items():
        if name in declared and not declared[name].may_be_blank:
            raise InputError.at(typed, f"the cell is blank, but {reader} needs {name}. Fill it in.")
    if spec.by_class:
        texts = _by_class(texts, spec, place)
    cells = np.array([list(texts), *zip(*texts.values(), strict=True)], dtype=object)
    keys = zip(*(texts[name] for name in spec.key if name in texts), strict=True)
    row_names: dict[object, str] = {row: " ".join(key) for row, key in enumerate(keys, 2)}
    return replace(
        read_table(replace(header, cells=cells), spec, problems),
        row_names=row_names,
        key_homes=schedule.register.key_homes[schedule.id],
        blank_places=blanks,
    )


def _by_age(schedule: Exhibit[Any]) -> Exhibit[Any]:
    """A triangle's last column, with a row for each year and a column for each age."""
    year_name, age_name = schedule.settings.key
    *_, amounts = columns = schedule.columns.values()
    years, ages, *_ = columns
    if not all(isinstance(cell, Figure) for cell in (*years, *ages)):
        cause = f"{year_name} and {age_name} must be numbers, for it to stand in for a triangle."
        raise InputError.at(schedule.place("key"), cause)
    rows = {year.value: year for year in years if isinstance(year, Figure)}
    wide: dict[Decimal, dict[Decimal, Figure | str | None]] = {}
    for year, age, amount in zip(years, ages, amounts, strict=True):
        assert isinstance(year, Figure) and isinstance(age, Figure)
        wide.setdefault(age.value, dict.fromkeys(rows))[year.value] = amount
    by_age = {f"age_{age}": list(wide[age].values()) for age in sorted(wide)}
    return replace(schedule, columns={year_name: list(rows.values()), **by_age})


def _blank_places(schedule: Exhibit[Any]) -> dict[tuple[object, str], Origin]:
    """The cell of a table that each blank comes from, by its row under a header, and its column."""
    register, found = schedule.register, dict[tuple[object, str], Origin]()
    for name, cells in schedule.columns.items():
        id = FigureId(schedule.id, name)
        keys = register.with_blanks.get(str(id), ())
        for row, (key, cell) in enumerate(zip(keys, cells, strict=False), 2):
            if cell is None and (at := register.blank_places.get(id.at(key).matched)):
                found[row, name] = at
    return found


def _by_class(texts: dict[str, list[str]], spec: TableSpec, place: Origin) -> dict[str, list[str]]:
    """From a row for each class, as a schedule has them, to a column for each."""
    codes, rates = texts.pop("class_code"), texts.pop("rate")
    rows = list(zip(*texts.values(), strict=True))
    found = dict(zip(zip(rows, codes, strict=True), rates, strict=True))
    if len(found) < len(rows):
        raise InputError.at(place, f"its key must be {listing([*spec.key, 'class_code'])}.")
    distinct = list(dict.fromkeys(rows))
    return {name: [row[at] for row in distinct] for at, name in enumerate(texts)} | {
        code: [found.get((row, code), "") for row in distinct] for code in dict.fromkeys(codes)
    }


def _text(cell: Figure | str | None, column: Column, spec: TableSpec, place: Origin) -> str:
    if not isinstance(cell, Figure):
        return cell or ""
    if isinstance(column.holds, Unit) and column.name not in spec.key:
        return cell.id
    if cell.args and cell.args[0].op != "constant":
        raise InputError.at(
            place,
            f"{column.name} sets the shape of the table {spec.name}, so it cannot be "
            "calculated. Make it the schedule's key, or a column of its table.",
        )
    is_date = cell.format.style == "date"
    return from_serial(cell.value).isoformat() if is_date else f"{cell.value:f}"
