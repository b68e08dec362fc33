"""What an exhibit's module is handed, and what it hands back."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, Generic, Protocol, TypeVar

from reportgen.exhibits.formulas.scope import Figures, RowKey
from reportgen.exhibits.identity import Identity
from reportgen.exhibits.page import Page, Register
from reportgen.figures.arithmetic import add_up, in_full, to_serial
from reportgen.figures.expression import Expr
from reportgen.figures.figure import Figure, KeyPart, Line, Text, precedents
from reportgen.figures.formats import DATE, FOUR_PLACES, Format
from reportgen.figures.functions import years_after
from reportgen.keys import FigureId
from reportgen.origins import Origin, SettingPath
from reportgen.problems import InputError, Problems, listing
from reportgen.reading.headers.columns import TableSpec
from reportgen.reading.settings.sections import Settings
from reportgen.reading.tables.table import Table
from reportgen.reading.values.entry import Entry
from reportgen.reading.values.units import COUNT

S = TypeVar("S", bound=Settings)
T = TypeVar("T")


@dataclass(frozen=True)
class ExhibitType(Generic[S]):
    """A type of exhibit: the settings and tables that it reads, and the function that writes it."""

    name: str
    title: str
    settings: type[S]
    tables: tuple[TableSpec, ...]
    write: Callable[[Exhibit[S]], None]
    # Titles of the parts that a filing may list as exhibits of their own.
    parts: Mapping[str, str] = field(default_factory=dict)
    # Tables that its settings declare or add to, from its id and those settings.
    declared_tables: Callable[[str, S], tuple[TableSpec, ...]] = lambda id, settings: ()
    # Its short sheets may share a page. Those that follow a bureau's print keep one each.
    shares_pages: bool = False


@dataclass(frozen=True)
class Selection:
    """A figure that the actuary chose, with the reason, for the list of selections."""

    label: Text
    figure: Figure
    reason: str


@dataclass(frozen=True)
class Choice:
    """A selection that a page makes among several things that it shows."""

    # With the exhibit's id, its part of an id.
    name: str
    label: str
    # What its alternatives keep or replace, if the selection is not simply one of them.
    note: str = ""


@dataclass(frozen=True)
class Alternative:
    """Something that a page shows, and that is or might have been selected."""

    choice: Choice
    name: str
    label: str
    # What would be typed to select it, by the path within the exhibit's own section.
    settings: Mapping[SettingPath, Any]
    # Where the page shows it.
    figures: Sequence[Figure]
    selected: bool


@dataclass(frozen=True)
class Condition:
    """What must hold of a page's figures. A workbook shows, live, whether it still does."""

    page: str
    label: str
    holds: Expr
    good: str
    bad: str


@dataclass(frozen=True)
class Passage:
    """Markdown typed at `place`, or in the file that is named there."""

    place: Origin
    text: str = ""
    file: str = ""


@dataclass(frozen=True)
class RateHistory:
    """A table of rate changes, which the filing's own joins once it is approved."""

    table: str
    date_column: str
    change_column: str
    # What the new row has in its other columns.
    cells: Mapping[str, str]
    # Gives the figure that is the filing's own change, if that is known.
    own_change: Callable[[], Figure | None]


class OtherExhibits(Figures, Protocol):
    """The filing's other exhibits. Each is written when it is first asked for."""

    # The ids of those that were asked for.
    asked: set[str]

    def of_type(self, kind: ExhibitType[Any], needed: bool = False) -> list[Exhibit[Any]]:
        """One that fails is left out, or if it is `needed` raises ReportedError."""

    def calculating(self) -> set[str]:
        """The ids of all that a figure could rest on."""


@dataclass(eq=False)
class Exhibit(Generic[S]):
    """One exhibit of a filing: its inputs, and all that its type's `write` makes of them.

    The fields up to `setting_place` are handed to `write`, which fills in the rest.
    """

    id: str
    kind: ExhibitType[S]
    title: str
    settings: S
    tables: dict[str, Table]
    filing: Identity
    effective_date: Figure
    register: Register
    problems: Problems
    others: OtherExhibits
    # Where any setting of the filing is typed, from its path.
    setting_place: Callable[..., Origin]
    pages: list[Page] = field(default_factory=list)
    headlines: list[Figure] = field(default_factory=list)
    # Figures that are changes in rates or premium, each with the figure that has its sign.
    changes: dict[Figure, Figure] = field(default_factory=dict)
    selections: list[Selection] = field(default_factory=list)
    alternatives: list[Alternative] = field(default_factory=list)
    # Calculated selections, each with the NAME=VALUE that would put a judgment in its place.
    by_judgment: dict[Figure, str] = field(default_factory=dict)
    # Markdown that the exhibit prints, by name.
    passages: dict[str, Passage] = field(default_factory=dict)
    # What a table's source note must also say, by the table's name.
    table_notes: dict[str, str] = field(default_factory=dict)
    conditions: list[Condition] = field(default_factory=list)
    # Run once every exhibit has been written, to find the figures that typed formulas name.
    bindings: list[Callable[[], None]] = field(default_factory=list)
    # A schedule's cells by column, with which it can stand in for a table. A blank is None.
    columns: dict[str, Sequence[Figure | str | None]] = field(default_factory=dict)
    # Run once every figure has its value.
    checks: list[Callable[[], None]] = field(default_factory=list)
    # For a book of policies: gives a table with their ids, which no page or figure holds.
    by_policy: Callable[[], dict[str, list[object]]] | None = None
    # Next year's current values: by setting, and by table and column.
    carried_settings: dict[SettingPath, Figure] = field(default_factory=dict)
    carried_columns: dict[tuple[str, str], dict[Any, Expr]] = field(default_factory=dict)
    history: RateHistory | None = None
    # Cells that next year must not inherit: the keys of their rows, by table and column.
    lapsing: dict[tuple[str, str], list[Any]] = field(default_factory=dict)

    def page(
        self,
        name: str,
        title: str,
        *,
        lead: str = "",
        template: str = "",
        landscape: bool = False,
        part: str = "",
        of: tuple[KeyPart, ...] = (),
    ) -> Page:
        """Pages print in the order in which they are made. A `lead` stands before the title."""
        key = ".".join([self.id, name, *map(str, of)])
        template = template or f"{self.kind.name}/{name}.html"
        whole = f"{lead}: {title}" if lead else title
        page = Page(self.register, self.id, key, whole, template, landscape, part=part, of=of)
        page.short_title = title
        self.pages.append(page)
        return page

    def opening(self, name: str = "opening", *, part: str = "", **context: Any) -> None:
        """The unnumbered page of prose that opens the exhibit, or a part of it."""
        page = self.page(name, self.kind.parts.get(part, self.title), part=part)
        page.numbered = False
        page.show(in_contents=False, **context)

    @property
    def names(self) -> dict[str, Line | Figure]:
        return {name: line for page in self.pages for name, line in page.names.items()}

    def draws_on(self) -> set[str]:
        """The ids of the exhibits whose figures or rows it takes, once links have been followed."""
        formulas = [arg for p in self.pages for line in p.lines for f in line for arg in f.args]
        named: set[str] = set()
        seen: set[Expr] = set()
        while formulas:
            part = formulas.pop()
            if isinstance(part, Figure):
                named.add(part.line.exhibit)
            elif part.args and part not in seen:
                seen.add(part)
                formulas += part.args
        if any(FigureId.parse(id).filing in self.filing.scenarios for id in named):
            named |= self.others.calculating()  # a scenario may set an input of any
        return named | self.others.asked

    def place(self, *path: str | int) -> Origin:
        return self.setting_place(self.id, *path)

    def count(self, section: str, name: str) -> Entry:
        """A whole-number setting of its own section or of [filing], as an input."""
        value = getattr(self.filing if section == "filing" else self.settings, name)
        name = "policy_year_start_month" if name == "first_month" else name
        return Entry(Decimal(value), COUNT, self.setting_place(section, name), setting=True)

    def setting(
        self, page: Page, name: str, label: Text, *, number: str = "", format: Format = FOUR_PLACES
    ) -> Figure:
        """The number in a setting, as a figure of the same name."""
        value = getattr(self.settings, name)
        return page.figure(name, label, number=number, value=value, format=format)

    def date(self, page: Page, name: str, label: str, usual_years: tuple[int, int]) -> Figure:
        """The date in a setting. `usual_years` say how far from the effective date it may lie."""
        figure = page.date(name, label, getattr(self.settings, name), self.place(name))

        def check() -> None:
            if any(target.format.style != "date" for target in precedents(figure)):
                self.problems.error(figure.source, "the link leads to a figure that is no date.")
                return
            first, last = (years_after(self.effective_date, n).evaluate() for n in usual_years)
            if not first <= figure.value <= last:
                cause = f"{figure.text} is unlikely for rates effective {self.effective_date.text}."
                self.problems.warn(figure.source, cause, "unlikely_date")

        self.checks.append(check)
        return figure

    def rows_of(self, column: str, setting: str) -> list[RowKey]:
        """The keys of another exhibit's column, which is named in `setting`."""
        if keys := list(self.others.rows(id := FigureId.parse(column))):
            return keys
        single = self.others.find(id)
        cause = f"{column} is one figure." if single else self.others.not_found(column)
        raise InputError.at(self.place(setting), f"{cause} Name a column, such as paid.ultimate.")

    def keys_of(self, column: str, setting: str) -> list[str]:
        """The keys of another exhibit's column, which must have one part each."""
        keys = self.rows_of(column, setting)
        if any(key[1:] for key in keys):
            raise InputError.at(self.place(setting), f"{column} has several keys. It may have one.")
        return [key[0] for key in keys]

    def note_valuation(self, table: str) -> None:
        """Have a table's source note give the date in the setting `valued`, if there is one."""
        if day := getattr(self.settings, "valued", None):
            self.table_notes[table] = f"It is valued at {DATE.write(to_serial(day))}."

    def carry(self, table: str, column: str, values: Mapping[Any, Expr]) -> None:
        self.carried_columns.setdefault((table, column), {}).update(values)

    def require_adding_to_one(self, weights: Iterable[Figure], *path: str) -> None:
        def check() -> None:
            if (added := add_up(weight.value for weight in weights)) != 1:
                cause = f"the weights add to {in_full(added)}. Make them add to 1."
                self.problems.error(self.place(*path), cause)

        self.checks.append(check)

    def require_rows(self, table: Table, column: str, needed: Iterable[Any], home: Table) -> None:
        if missing := sorted(set(needed) - set(table.distinct(column))):
            has = f"which {home.home_of(column)} has"
            cause = f"there is no row for {listing(missing)}, {has}. Add it."
            self.problems.error(table.home_column(column), cause)

    def stop_if_wrong(self) -> None:
        """Stop writing if there are errors, for faults that leave the exhibit with no shape."""
        if self.problems.errors:
            raise InputError

    def warn_if_stale(self, table: Table, column: str, least_age: int = 0) -> bool:
        """Warn, and say so, if the latest year is too old or too recent for the effective date.

        A year that must be over to be reported has a `least_age` of 1.
        """
        latest, effective = table.distinct(column)[-1], self.filing.effective_date.year
        if unlikely := not least_age <= effective - latest <= 4:
            self.problems.warn(
                table.home_column(column),
                f"the latest year is {latest}, but the rates take effect in {effective}. "
                "Check the data and filing.effective_date.",
                "unlikely_year",
            )
        return unlikely


def in_batches(items: Sequence[T], most: int) -> list[Sequence[T]]:
    """As few batches as will do, and even, so that no last page holds one row."""
    count = -(-len(items) // most)
    size = -(-len(items) // count) if count else 1
    return [items[start : start + size] for start in range(0, len(items), size)]


def in_words(count: int) -> str:
    words = "zero one two three four five six seven eight nine ten"
    return words.split()[count] if count <= 10 else str(count)


def lettered(number: int, index: int) -> str:
    """1a, 1b … 1z, 1aa"""
    first, last = divmod(index, 26)
    return f"{number}{chr(96 + first) if first else ''}{chr(97 + last)}"
