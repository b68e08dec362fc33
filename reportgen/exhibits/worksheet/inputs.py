"""The settings of a worksheet."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from reportgen.figures.formats import Format
from reportgen.reading import units
from reportgen.reading.entry import Entry
from reportgen.reading.settings import Name, Number, Settings, Words, setting

Decimals = Annotated[int, Field(ge=0, le=10)]


class Calculated(Settings):
    round: Decimals | None = setting("Round formulas to these decimals; used rounded.", None)
    format: Literal["number", "percent", "dollars"] | None = setting("How it prints.", None)
    decimals: Decimals | None = setting(
        "Decimals that print. By default those of `round`; else 4, 2 or 0 by format.", None
    )

    @property
    def printed(self) -> Format:
        style = self.format or "number"
        decimals = {"number": 4, "percent": 2, "dollars": 0}[style]
        if self.round is not None:
            decimals = max(0, self.round - 2) if style == "percent" else self.round
        return Format(decimals if self.decimals is None else self.decimals, style)


class WorksheetColumn(Calculated):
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
        own = {name: getattr(self, name) for name in Calculated.model_fields}
        if self.round is not None or self.format not in (None, line.format or "number"):
            line = line.model_copy(update={"decimals": None})
        return line.model_copy(update={n: rule for n, rule in own.items() if rule is not None})


class WorksheetLine(Calculated):
    name: Name = setting("Its name in ids and formulas.")
    label: Words = setting("What the page calls it.")
    number: Words = setting("Its line number, such as 4a. By default lines count up.", "")
    heading: Words = setting("A heading to print above it.", "")
    value: Annotated[Entry | dict[str, Entry], Number(units.NUMBER, "table")] | None = setting(
        "A number or link; or a table of them by column.", None
    )
    formula: Words = setting("For each column that has no formula or value of its own.", "")
    formulas: dict[str, Words] = setting("Formulas for single columns.", {})
    omit: list[Words] = setting("Columns to leave empty.", [])
    style: Literal["", "total", "key"] = setting("Rule it as a total, or make it stand out.", "")
    reason: Words = setting("Why. It prints under the table and among the selections.", "")

    @property
    def typed_formulas(self) -> list[str]:
        return list(filter(None, [self.formula, *self.formulas.values()]))

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if self.value is None and not self.formula and not self.formulas:
            raise ValueError("the line needs a value or a formula.")
        if isinstance(self.value, Entry) and self.formula:
            raise ValueError("the line has both a value and a formula. Keep one.")
        return self


class Worksheet(Settings):
    introduction: Words = setting("Markdown for an opening page.", "")
    columns: list[WorksheetColumn] = setting("Without columns, each line has one figure.", [])
    lines: Annotated[list[WorksheetLine], Field(min_length=1)] = setting("The lines, in order.")
    landscape: bool = setting("Turn the page.", False, roll="keep")
