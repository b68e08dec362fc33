"""The settings of a worksheet."""

from decimal import Decimal
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from reportgen.figures.formats import Format
from reportgen.reading.settings.sections import Name, Number, Settings, Words, setting
from reportgen.reading.values import units
from reportgen.reading.values.entry import Entry

Decimals = Annotated[int, Field(ge=0, le=10)]


class Calculated(Settings):
    """How a line or column is rounded and printed."""

    round: Decimals | None = setting("Round formulas to these decimals; used rounded.", None)
    format: Literal["number", "percent", "dollars", "year", "date"] | None = setting(
        "How it prints.", None
    )
    decimals: Decimals | None = setting(
        "Decimals that print. By default those of `round`; else 4, 2 or 0 by format.", None
    )
    print: bool = setting("With false it is calculated, and kept off the page.", True)
    wording: Words = setting(
        "What it is, in your words. It prints as a note, with its formula.", ""
    )

    @property
    def printed(self) -> Format:
        style = self.format or "number"
        decimals = {"number": 4, "percent": 2}.get(style, 0)
        if self.round is not None:
            decimals = max(0, self.round - 2) if style == "percent" else self.round
        return Format(decimals if self.decimals is None else self.decimals, style)


class WorksheetColumn(Calculated):
    """The settings of a worksheet's column."""

    name: Words = setting("Its key in ids, and its name in formulas.")
    label: Words = setting("Its heading; by default its name.", "")
    formula: Words = setting("For each line that gives this column nothing of its own.", "")

    @property
    def typed_formulas(self) -> list[str]:
        return [self.formula] if self.formula else []

    def over(self, line: Calculated) -> Calculated:
        """The rules of one cell: this column's where it has them, and otherwise the line's."""
        if self.formula and self.format:  # another kind of quantity, such as a change
            return self
        own = {name: getattr(self, name) for name in ("round", "format", "decimals")}
        if self.round is not None or self.format not in (None, line.format or "number"):
            line = line.model_copy(update={"decimals": None})
        return line.model_copy(update={n: rule for n, rule in own.items() if rule is not None})


class WorksheetLine(Calculated):
    """The settings of a line, in a worksheet or under another exhibit's table."""

    name: Name = setting("Its name in ids and formulas.")
    label: Words = setting("What the page calls it.")
    number: Words = setting("Its line number, such as 4a. By default lines count up.", "")
    heading: Words = setting("A heading to print above it.", "")
    value: Annotated[Entry | dict[str, Entry], Number(units.NUMBER, "table")] | None = setting(
        "A number or link; or a table of them by column.", None
    )
    formula: Words = setting("For each column that has no formula or value of its own.", "")
    solve: Words = setting(
        'In place of either: an equation that rests on the line, such as "irr = target".', ""
    )
    near: Annotated[Entry, Number(units.NUMBER)] | None = setting(
        "Where the search for a solved value begins. By default 0.5.", None
    )
    formulas: dict[str, Words] = setting("Formulas for single columns.", {})
    omit: list[Words] = setting("Columns to leave empty.", [])
    style: Literal["", "total", "key"] = setting("Rule it as a total, or make it stand out.", "")
    reason: Words = setting("Why. It prints under the table and among the selections.", "")

    @property
    def typed_formulas(self) -> list[str]:
        return list(filter(None, [self.formula, self.solve, *self.formulas.values()]))

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if self.solve and (self.formula or self.value is not None):
            raise ValueError("a solved line has no value or formula. Keep one of them.")
        if self.near and not (self.solve and isinstance(self.near.value, Decimal)):
            raise ValueError("near is a number, for a solved line.")
        if self.value is None and not self.solve and not self.formula and not self.formulas:
            raise ValueError("the line needs a value or a formula.")
        if isinstance(self.value, Entry) and self.formula:
            raise ValueError("the line has both a value and a formula. Keep one.")
        return self


class Worksheet(Settings):
    """The settings of a worksheet."""

    introduction: Words = setting("Markdown for an opening page.", "")
    columns: list[WorksheetColumn] = setting("Without columns, each line has one figure.", [])
    table: Words = setting("A table of names and values, each of which is a line.", "", roll="keep")
    labels: dict[Name, Words] = setting("Labels for that table's lines, by name.", {}, roll="keep")
    lines: list[WorksheetLine] = setting("The lines, in order, after any of the table.", [])
    note: Words = setting("Markdown for a footnote.", "")
    captions: bool = setting("With false, no formulas print.", True, roll="keep")
    landscape: bool = setting("Turn the page.", False, roll="keep")

    @model_validator(mode="after")
    def _has_lines(self) -> Self:
        if not self.lines and not self.table:
            raise ValueError("the worksheet needs lines, or a table of names and values.")
        if self.table and self.columns:
            raise ValueError("a table of names and values has one column. Remove columns.")
        if self.labels and not self.table:
            raise ValueError("labels are for a table's lines. Give the table, or remove them.")
        return self


def as_heading(name: str) -> str:
    """ "loss_and_lae_ratio" as a heading: "Loss and LAE Ratio"."""
    small = {"a", "and", "at", "by", "for", "in", "of", "on", "or", "per", "the", "to"}
    capitals = {"alae", "cpi", "ibnr", "lae", "lcm", "ulae"}
    return " ".join(
        word.upper() if word in capitals else word if at and word in small else word.capitalize()
        for at, word in enumerate(name.split("_"))
    )
