"""A page of an exhibit: the lines that stand on it, and the sheets that print it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import Any, Literal

from reportgen.exhibits.formulas.rule import Rule
from reportgen.figures.arithmetic import to_serial
from reportgen.figures.expression import Expr, Reference
from reportgen.figures.figure import CellKey, Figure, KeyPart, Line, Text, parts
from reportgen.figures.formats import DATE, FOUR_PLACES, Format
from reportgen.keys import FigureId, written
from reportgen.origins import Origin
from reportgen.reading.tables.table import Table
from reportgen.reading.values.cells import Link
from reportgen.reading.values.entry import Entry

Source = Expr | Entry


@dataclass
class Register:
    """Every figure of a filing, with what must be looked at once all are written."""

    figures: dict[str, Figure] = field(default_factory=dict)
    references: list[Reference] = field(default_factory=list)
    entries: dict[Figure, Entry] = field(default_factory=dict)
    # Typed formulas, by their setting. A worksheet has one for each cell.
    rules: dict[Origin, list[Rule]] = field(default_factory=dict)
    # The keys of all the rows of a schedule's column that may have blanks, by the column's id.
    with_blanks: dict[str, list[tuple[str, ...]]] = field(default_factory=dict)
    # The names of a schedule's keys, by its id.
    key_names: dict[str, list[str]] = field(default_factory=dict)
    # The table in which each of those keys is typed, by the schedule's id and the key's name.
    key_homes: dict[str, dict[str, Origin]] = field(default_factory=dict)
    # The cell of a table that leaves a schedule's cell blank, by the latter's `matched` id.
    blank_places: dict[FigureId, Origin] = field(default_factory=dict)
    # A worksheet's cells in a column that has a formula of its own, such as a subtotal.
    derived: set[Figure] = field(default_factory=set)

    def refer(self, target: FigureId, place: Origin) -> Reference:
        self.references.append(Reference(target, place))
        return self.references[-1]


@dataclass(eq=False)
class Sheet:
    """One printing of a page. It takes more than one PDF page only if it runs over."""

    page: Page
    key: str
    title: str
    subtitle: str
    in_contents: bool
    context: dict[str, Any]


@dataclass(eq=False)
class Page:
    """A group of an exhibit's lines and columns, with the template that lays them out.

    It holds figures, and prints nothing until it is shown. Each `show` adds a `Sheet`, which is one
    printing of it: the class book is one `Page` to an industry group, and one `Sheet` to a class.
    A sheet fills one page of the PDF, or more if it runs over. Only typesetting knows of those.
    """

    register: Register
    exhibit: str
    key: str
    title: str
    template: str
    landscape: bool = False
    numbered: bool = True
    # The part of the exhibit, which a filing may number as an exhibit of its own.
    part: str = ""
    # Ends the id of each figure, where one page's arithmetic serves several subjects.
    of: tuple[KeyPart, ...] = ()
    # Its title without what leads it, such as "Exhibit I: ".
    short_title: str = ""
    lines: list[Line] = field(default_factory=list)
    names: dict[str, Line | Figure] = field(default_factory=dict)
    sheets: list[Sheet] = field(default_factory=list)

    def line(
        self,
        name: str,
        label: Text,
        *,
        number: str = "",
        values: Mapping[Any, Source] | Table | None = None,
        format: Format = FOUR_PLACES,
        before: tuple[KeyPart, ...] = (),
        of: tuple[KeyPart, ...] | None = None,
        axis: Literal["line", "column", "step"] = "line",
    ) -> Line:
        """A line of new figures, each an input or a formula. Their ids are `exhibit.name[key]`.

        A table gives its column of this name.
        `before` and `of` are parts of every id, which stand before and after the key.
        """
        line = Line(f"{self.exhibit}.{name}", label, format, self.key, number, axis)
        line.before, line.after = before, self.of if of is None else of
        self.lines.append(line)
        self.names[name] = line
        values = values.entries(name) if isinstance(values, Table) else values or {}
        for key, source in values.items():
            self.add(line, key, source)
        return line

    def column(
        self,
        name: str,
        label: Text,
        *,
        number: str = "",
        values: Mapping[Any, Source] | Table | None = None,
        format: Format = FOUR_PLACES,
        of: tuple[KeyPart, ...] | None = None,
    ) -> Line:
        return self.line(
            name, label, number=number, values=values, format=format, of=of, axis="column"
        )

    def figure(
        self,
        name: str,
        label: Text,
        *,
        number: str = "",
        value: Source,
        format: Format = FOUR_PLACES,
        of: tuple[KeyPart, ...] | None = None,
    ) -> Figure:
        """A line with one figure."""
        line = self.line(name, label, number=number, values={(): value}, format=format, of=of)
        figure = self.names[name] = line[()]
        return figure

    def date(self, name: str, label: str, day: date | Link, place: Origin) -> Figure:
        line = self.line(name, label, format=DATE)
        source = self.register.refer(day.target, place) if isinstance(day, Link) else to_serial(day)
        figure = self.names[name] = self.add(line, (), source)
        figure.source = place
        return figure

    def repeat(
        self,
        name: str,
        label: Text,
        *,
        number: str = "",
        values: Mapping[Any, Figure],
        axis: Literal["line", "column"] = "column",
        before: tuple[KeyPart, ...] = (),
    ) -> Line:
        """A column or line that prints figures of another page again, under its own number."""
        format = next(iter(values.values())).line.format
        line = self.line(name, label, number=number, format=format, axis=axis, before=before)
        line.cells.update(values)
        return line

    def add(self, line: Line, key: CellKey, source: Source | Decimal) -> Figure:
        whole = line.before + parts(key) + line.after
        id = written(line.id, whole)
        if isinstance(source, Entry):
            figure = self._input(id, line, whole, source)
        else:
            figure = Figure(id, line, whole, source)
        if self.register.figures.setdefault(id, figure) is not figure:
            raise ValueError(f"two figures have the id {id}")
        line.cells[key] = figure
        return figure

    def _input(self, id: str, line: Line, key: tuple[KeyPart, ...], entry: Entry) -> Figure:
        if isinstance(entry.value, Link):
            figure = Figure(id, line, key, self.register.refer(entry.value.target, entry.place))
        else:
            figure = Figure(id, line, key, entry.value)
        if entry.setting:  # what the actuary selected prints in full
            figure.format = line.format.exact()
        figure.source, figure.reason = entry.place, entry.reason
        self.register.entries[figure] = entry
        return figure

    def show(
        self,
        key: object = "",
        *,
        title: str = "",
        subtitle: str = "",
        in_contents: bool = True,
        **context: Any,
    ) -> None:
        """Print the page. `context` goes to its template."""
        name = f"{self.key}/{key}" if key else self.key
        self.sheets.append(Sheet(self, name, title or self.title, subtitle, in_contents, context))

    @cached_property
    def numbered_lines(self) -> dict[Figure, Line]:
        """The numbered line that each figure stands on here. Read only once the page is whole."""
        return {figure: line for line in self.lines if line.number for figure in line}
