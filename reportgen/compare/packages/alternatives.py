"""One figure under each alternative, as rows, and those rows as CSV, JSON and xlsx."""

import io
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, NamedTuple

from reportgen.built_folder.records import write_csv
from reportgen.compare.changes.figures import signed
from reportgen.compare.packages.exports import TITLE, cell_text, write_json, write_sheet
from reportgen.exhibits.alternatives import Tried
from reportgen.problems import listing

NONE = "No page of this filing shows an alternative, such as another trend fit or average."


class Outcome(NamedTuple):
    """What one alternative gives. One that makes no valid filing has a `problem`, and no value."""

    figure: str
    exhibit: str
    choice: str
    alternative: str
    selected: bool
    printed: str
    change: str
    value: Decimal | None
    own_value: Decimal
    difference: Decimal | None
    swing: Decimal
    # The changes that give it, as `what_if` takes them.
    set: dict[str, str]
    problem: str
    note: str
    # What was not calculated, and so might yet refuse it.
    unchecked: str


@dataclass(frozen=True)
class Outcomes:
    """What each of a filing's alternatives gives for one figure."""

    # None if the filing shows no alternative.
    tried: Tried | None

    @property
    def unchecked(self) -> str:
        return listing([*self.tried.unchecked, "the prose"], most=40) if self.tried else ""

    @property
    def rows(self) -> list[Outcome]:
        if not (tried := self.tried):
            return []
        rows = []
        for group in tried.widest_first:
            for trial in group.trials:
                difference = None if trial.value is None else tried.difference(trial.value)
                rows.append(
                    Outcome(
                        figure=tried.figure.id,
                        exhibit=group.exhibit,
                        choice=group.choice.label,
                        alternative=trial.alternative.label,
                        selected=trial.alternative.selected,
                        printed="" if trial.value is None else tried.format.write(trial.value),
                        change="" if difference is None else signed(tried.format, difference),
                        value=trial.value,
                        own_value=tried.own,
                        difference=difference,
                        swing=tried.swing(group),
                        set=trial.changes,
                        problem=trial.problem or "",
                        note=group.choice.note,
                        unchecked=self.unchecked,
                    )
                )
        return rows

    def _cells(self) -> list[list[object]]:
        def cell(value: object) -> object:
            if isinstance(value, dict):
                return "; ".join(f"{name}={typed}" for name, typed in value.items())
            return ("no", "yes")[value] if isinstance(value, bool) else value

        return [list(map(cell, row)) for row in self.rows]

    def as_csv_file(self) -> bytes:
        return write_csv(Outcome._fields, (map(cell_text, row) for row in self._cells()))

    def as_json(self) -> str:
        return write_json({"alternatives": [row._asdict() for row in self.rows]})

    def as_xlsx(self, new_workbook: Callable[[io.BytesIO], Any]) -> bytes:
        out = io.BytesIO()
        with new_workbook(out) as book:
            book.set_properties({**book.doc_properties, "title": f"Alternatives: {TITLE}"})
            widths = 28, 20, 34, 50, 10, 12, 12, 12, 12, 12, 12, 60, 40, 40, 30
            write_sheet(book, "Alternatives", Outcome._fields, self._cells(), widths)
        return out.getvalue()
