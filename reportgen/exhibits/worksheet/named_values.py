"""A table of names and values, in mixed units. Each row is a line that prints as it was typed."""

import re
from contextlib import suppress
from decimal import Decimal
from functools import partial
from typing import Any

from reportgen.dates import parse_date
from reportgen.exhibits.exhibit import Exhibit
from reportgen.exhibits.page import Page
from reportgen.exhibits.worksheet.inputs import Worksheet, as_heading
from reportgen.figures.expression import ReportedError
from reportgen.figures.figure import Figure
from reportgen.figures.formats import FOUR_PLACES, Format, Style
from reportgen.keys import FigureId
from reportgen.problems import CellError, suggest_or_list
from reportgen.reading.headers.columns import TABLE, Column, TableSpec
from reportgen.reading.tables.table import Row
from reportgen.reading.values import cells, units
from reportgen.reading.values.cells import Link, normal
from reportgen.reading.values.entry import Entry

_LIKE_A_DATE = re.compile(r"\d([-/.])\d\d?\1\d|\d-[A-Za-z]{3}|^[A-Za-z]{3,}\.? \d")
_COLUMNS = (
    Column("name", "text", "Its name in ids and formulas."),
    Column("value", "number or date", "A number, percentage, amount, date or link."),
    Column("label", "text", "What the page calls it.", optional=True, may_be_blank=True),
    Column("reason", "text", "Why.", optional=True, may_be_blank=True, is_reason=True),
)


def declared_table(id: str, given: Worksheet) -> tuple[TableSpec, ...]:
    spec = TableSpec(given.table, "", _COLUMNS, ("name",), TABLE, named_rows=True)
    return (spec,) if given.table else ()


def write_values(exhibit: Exhibit[Worksheet], page: Page) -> list[dict[str, Any]]:
    """Add the table's lines to the page, and give them back as its template prints them."""
    rows = [row for table in exhibit.tables.values() for row in table.rows.values()]
    figures = []
    for number, row in enumerate(sorted(rows, key=lambda row: row.number), 1):
        name = normal(row["name"])
        if not re.fullmatch(r"[a-z][a-z0-9_]*", name):
            cause = f'"{row["name"]}" cannot be a name. Use letters, digits and underscores.'
            exhibit.problems.error(row.place("name"), cause)
            continue
        label = exhibit.settings.labels.get(name) or row["label"] or as_heading(name)
        try:
            figures.append(figure := _figure(exhibit, page, row, name, label))
        except CellError as error:
            exhibit.problems.error(row.place("value"), str(error))
            continue
        figure.line.number, figure.reason = str(number), row["reason"] or ""
    exhibit.stop_if_wrong()
    for name in sorted(exhibit.settings.labels.keys() - page.names.keys()):
        cause = f"the table has no row {name}.{suggest_or_list(name, page.names)}"
        exhibit.problems.error(exhibit.place("labels"), cause)
    return [
        {"line": f.line, "heading": "", "wording": "", "style": "", "model": f} for f in figures
    ]


def _figure(exhibit: Exhibit[Worksheet], page: Page, row: Row, name: str, label: str) -> Figure:
    text, place, mark = (
        row["value"],
        row.place("value"),
        row.table.merged_from.get(row.number, row).table.decimal_mark,
    )
    if _LIKE_A_DATE.search(text) and not cells.LINK.fullmatch(text):
        return page.date(name, label, parse_date(text, mark == "."), place)
    value = cells.parse_quantity(text, units.NUMBER, mark)
    format = _as_typed(text, value) if isinstance(value, Decimal) else FOUR_PLACES
    figure = page.figure(name, label, value=Entry(value, units.NUMBER, place), format=format)
    if isinstance(value, Link):
        exhibit.bindings.append(partial(_print_as_its_source, exhibit, figure, value.target))
    return figure


def _as_typed(text: str, value: Decimal) -> Format:
    style: Style = "percent" if "%" in text else "dollars" if "$" in text else "number"
    digits = re.search(r"[.,](0+)\D*$", text) if not value else None
    decimals = -int(value.as_tuple().exponent) - 2 * (style == "percent")
    return Format(min(max(len(digits[1]) if digits else decimals, 0), 10), style)


def _print_as_its_source(exhibit: Exhibit[Worksheet], figure: Figure, id: FigureId) -> None:
    with suppress(ReportedError):
        if source := exhibit.others.find(id):
            figure.format = source.format
