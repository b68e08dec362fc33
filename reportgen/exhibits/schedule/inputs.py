"""The settings of a schedule, and the table that they declare."""

from dataclasses import replace
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from reportgen.exhibits.worksheet.inputs import Calculated, WorksheetLine, as_heading
from reportgen.keys import Key
from reportgen.problems import suggest_or_list
from reportgen.reading.headers.columns import TABLE, Column, TableSpec, Word
from reportgen.reading.settings.sections import Name, Number, Settings, Words, setting
from reportgen.reading.values import units
from reportgen.reading.values.entry import Entry
from reportgen.reading.values.units import Unit

UnitName = Literal[
    "number",
    "dollars",
    "count",
    "factor",
    "ratio",
    "share",
    "change",
    "rate",
    "year",
    "date",
    "text",
]
UNITS: dict[str, Unit | Word] = {
    "number": units.NUMBER,
    "dollars": units.SIGNED_AMOUNT,
    "count": units.COUNT,
    "factor": units.FACTOR,
    "ratio": replace(units.RATIO, name="ratio, 0 or more", above=None, least=0, usual=(0, 3)),
    "share": units.SHARE,
    "change": replace(units.CHANGE, usual=(-0.5, 0.5)),
    "rate": replace(units.PURE_PREMIUM, usual=None),
    "year": "year",
    "date": "date",
    "text": "text",
}


def _as_list(raw: Any) -> Any:
    return [raw] if isinstance(raw, str) else raw


def _usual_total(text: str) -> str:
    return text.lower() if text.lower() in ("sum", "average", "formula") else text


Names = Annotated[list[Name], BeforeValidator(_as_list)]


class Mark(Settings):
    """A footnote's mark, on the rows that have some text."""

    text: Words = setting("The column's text in the rows to mark.")
    mark: Words = setting("What follows such a row's key, such as P or *.")
    note: Words = setting("The footnote that explains it.")


class ScheduleColumn(Calculated):
    """The settings of a schedule's column, which is read from the table or calculated."""

    name: Name = setting("Its name in ids and formulas, and its header in the table.")
    label: Words = setting("Its heading; by default its name in words.", "")
    unit: UnitName | None = setting("What a column of the table holds. By default a number.", None)
    choices: list[Words] = setting("For text: the only words that are allowed.", [])
    formula: Words = setting("Calculate it, in place of reading it from the table.", "")
    value: Annotated[Entry, Number(units.NUMBER)] | None = setting(
        "In place of either, one number or link for every row.", None
    )
    total: Annotated[Words, AfterValidator(_usual_total)] = setting(
        'In the total row: "sum", "average", "formula" for its own, or another formula.', ""
    )
    may_be_blank: bool = setting("A row may have nothing in this column.", False)
    if_blank: Words = setting('A word to print in its blank cells, such as "New".', "")
    marks: list[Mark] = setting("For text: marks on rows, which print in place of the column.", [])
    next_year: Words = setting(
        'What `roll` puts in it: "blank", or the values of the column named. By default its own.',
        "",
    )
    reason: Words = setting("Why. It prints under the table.", "")
    reasons: Words = setting(
        "Makes each row a selection: the table's column that gives its reason.", "", roll="keep"
    )

    @property
    def is_read(self) -> bool:
        return not self.formula and self.value is None

    @property
    def is_text(self) -> bool:
        return bool(self.choices) or self.unit == "text"

    @property
    def title(self) -> str:
        return self.label or as_heading(self.name)

    @property
    def typed_formulas(self) -> list[str]:
        return [text for text in (self.formula, self.total) if text]

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if self.formula and self.value is not None:
            raise ValueError("the column has both a value and a formula. Keep one.")
        if not self.is_read and (self.unit or self.choices or self.next_year):
            raise ValueError(
                "unit, choices and next_year are for a column of the table. "
                "Use format to say how a calculated one prints."
            )
        if self.round is not None and not self.formula and not self.total:
            raise ValueError("only a formula is rounded. Use decimals to say how it prints.")
        if self.choices and self.unit not in (None, "text"):
            raise ValueError("only text has choices.")
        if self.marks and not self.is_text:
            raise ValueError('only text has marks. Give choices, or unit = "text".')
        for text in (mark.text for mark in self.marks if self.choices):
            if Key.strict(text) not in map(Key.strict, self.choices):
                raise ValueError(f'it cannot be "{text}".{suggest_or_list(text, self.choices)}')
        if self.if_blank and (self.is_text or not self.may_be_blank):
            raise ValueError("if_blank is for a column of numbers with may_be_blank = true.")
        if self.reasons and (self.is_text or not self.is_read):
            raise ValueError("reasons is for numbers that are read from the table. Use reason.")
        if self.total and (self.choices or self.unit == "text"):
            raise ValueError("text has no total.")
        if self.total == "sum" and {self.unit, self.format} & {"date", "year"}:
            raise ValueError("dates and years have no sum. Remove total.")
        if self.total == "formula" and not self.formula:
            raise ValueError('the column has no formula for its total. Write "sum" or "average".')
        return self


class ScheduleChart(Settings):
    """The columns that a schedule's chart draws."""

    points: Names = setting("Columns to draw as points.", [], roll="keep")
    lines: Names = setting("Columns to draw as lines.", [], roll="keep")
    bars: Names = setting("Columns to draw as bars.", [], roll="keep")
    references: Names = setting(
        "Figures to draw as level lines: the schedule's `lines`, or columns, for their totals.",
        [],
        roll="keep",
    )
    description: Words = setting(
        "What it shows, for a screen reader. By default, a sentence made from its figures.", ""
    )

    @property
    def columns(self) -> list[str]:
        return [*self.points, *self.lines, *self.bars]


class Schedule(Settings):
    """The settings of a schedule."""

    key: Annotated[Names, Field(min_length=1)] = setting(
        "The column that names each row, or a list of them.", roll="keep"
    )
    table: Words = setting(
        "The table with its rows. By default, the one named as its id.", "", roll="keep"
    )
    rows: Words = setting(
        "In place of a table: a line or column whose keys are its rows.", "", roll="keep"
    )
    for_each: Words = setting(
        "Repeats the table, on new pages, for each key of this column. They are its first key.",
        "",
        roll="keep",
    )
    latest: Annotated[int, Field(ge=1)] | None = setting(
        "Use only this many of the latest years, or of the last rows.", None, roll="keep"
    )
    columns: Annotated[list[ScheduleColumn], Field(min_length=1)] = setting(
        "The columns, in order."
    )
    lines: list[WorksheetLine] = setting("Worksheet lines, under the table.", [])
    triangle: bool = setting(
        "Its keys are a year and an age, and each column prints as a triangle.", False, roll="keep"
    )
    lines_first: bool = setting("The lines stand over the table.", False, roll="keep")
    captions: bool = setting("With false, no column numbers and no formulas.", True, roll="keep")
    across: Annotated[int, Field(ge=1, le=4)] = setting(
        "How many runs of rows stand side by side on a page.", 1, roll="keep"
    )
    chart: ScheduleChart | None = setting("A chart, under the table.", None)
    subtitle: Words = setting("A line under the title.", "", roll="keep")
    introduction: Words = setting("Markdown for an opening page.", "")
    note: Words = setting("Markdown for a footnote.", "")
    landscape: bool | None = setting("Turn the page. By default, if it is wide.", None, roll="keep")

    @property
    def keys(self) -> list[ScheduleColumn]:
        """A key need not be listed among the columns, unless for its label, unit or format."""
        listed = {column.name: column for column in self.columns}
        return [listed.get(name) or ScheduleColumn(name=name) for name in self.key]

    @property
    def others(self) -> list[ScheduleColumn]:
        return [column for column in self.columns if column.name not in self.key]

    @model_validator(mode="after")
    def _can_repeat(self) -> Self:
        if not self.for_each:
            return self
        if self.rows or not self.key[1:]:
            raise ValueError(
                'for_each needs a table, and a key for each of them: key = ["tier", "class_code"].'
            )
        if self.lines or self.chart or any(column.total for column in self.columns):
            raise ValueError("with for_each, put totals, lines and charts in another schedule.")
        for name in (c.name for c in self.others if c.is_read and not c.is_text):
            raise ValueError(
                f"with for_each, each number of {name} would be an input many times over. "
                "Read it in another schedule, and give this column a formula that names it."
            )
        return self

    @model_validator(mode="after")
    def _sound(self) -> Self:
        names = [*self.key, *(c.name for c in self.others), *(line.name for line in self.lines)]
        listed = [column.name for column in self.columns]
        for name in (n for own in (names, listed) for n in own if own.count(n) > 1):
            raise ValueError(f"two columns or lines are named {name}. Rename one.")
        for key in self.keys:
            if not key.is_read or not key.print or key.total or key.may_be_blank or key.next_year:
                raise ValueError(
                    f"{key.name} names the rows, so give it only a label, unit or format."
                )
        if self.rows and self.table:
            raise ValueError("give either table or rows, and not both.")
        for column in self.others:
            if self.rows and column.is_read:
                raise ValueError(f"with rows there is no table, so {column.name} needs a formula.")
            if column.reasons in names:
                raise ValueError(f"{column.reasons} holds reasons, so do not list it as a column.")
            if column.next_year not in ("", "blank", *listed):
                hint = suggest_or_list(column.next_year, ["blank", *listed])
                raise ValueError(f"next_year of {column.name} names no column.{hint}")
        extras = self.for_each or self.chart or self.across > 1
        if self.triangle and (
            len(self.key) != 2 or extras or any(c.total or c.is_text for c in self.others)
        ):
            raise ValueError(
                "a triangle has two keys, a year and an age, and only columns of numbers. "
                "It has no totals, chart, across or for_each."
            )
        if self.across > 1 and (self.chart or any(column.total for column in self.columns)):
            raise ValueError("with across, put totals and charts in another schedule.")
        shown = [column for column in self.others if column.print]
        numbers = [c.name for c in shown if not c.choices and c.unit not in ("text", "date")]
        drawn = self.chart.columns if self.chart else []
        for name in (name for name in drawn if name not in numbers):
            raise ValueError(
                f"the chart has no column {name} to draw.{suggest_or_list(name, numbers)}"
            )
        if self.chart and not drawn:
            raise ValueError("the chart needs points, lines or bars.")
        levels = [line.name for line in self.lines if line.print and line.format != "date"]
        levels += [column.name for column in shown if column.total]
        for name in self.chart.references if self.chart else ():
            if name not in levels:
                hint = suggest_or_list(name, levels) if levels else ""
                raise ValueError(
                    f"the chart has no {name} to draw. A reference is one of this schedule's "
                    f"lines, or a column with a total.{hint}"
                )
        return self


def holds(column: ScheduleColumn, is_key: bool) -> Unit | Word | tuple[str, ...]:
    """With no unit, a key is read by its name. Text may then prove to be dates or numbers."""
    if column.choices:
        return tuple(map(Key.strict, column.choices))
    if column.unit or not is_key:
        return UNITS[column.unit or "number"]
    kinds: dict[str, Word] = {"year": "year", "date": "date", "class": "class"}
    kinds |= {"class_code": "class", "industry_group": "industry group"}
    return kinds.get(column.name) or kinds.get(column.name.rpartition("_")[2], "text")


def declared_table(id: str, given: Schedule) -> tuple[TableSpec, ...]:
    if given.rows:
        return ()
    name = given.table or id
    keys = [Column(key.name, holds(key, True), "") for key in given.keys]
    keys = keys[bool(given.for_each) :]
    others = [
        Column(
            column.name,
            holds(column, False),
            "",
            may_be_blank=column.may_be_blank,
            renewed=column.next_year == "blank",
            cause=f"{column.title} ({TABLE})",
        )
        for column in given.others
        if column.is_read
    ]
    for reasons in dict.fromkeys(column.reasons for column in given.others if column.reasons):
        # A reason goes with the number that it was given for.
        renewed = any(c.next_year == "blank" for c in given.others if c.reasons == reasons)
        cause = f"reasons ({TABLE})"
        others.append(Column(reasons, "text", "", renewed=renewed, cause=cause, is_reason=True))
    years = [key.name for key in keys if key.holds == "year"]
    window = years[0] if len(years) == 1 else ""
    cause = f"rows of {TABLE}"
    named = tuple(key.name for key in keys)
    return (TableSpec(name, "", (*keys, *others), named, cause, window=window, keeps_history=True),)
