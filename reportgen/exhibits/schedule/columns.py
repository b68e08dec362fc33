"""Writes a schedule's columns: their figures, formats, blanks and totals."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from functools import partial

from reportgen.exhibits.exhibit import Exhibit, Selection
from reportgen.exhibits.formula_cells import bind, formulas_of, read_rule
from reportgen.exhibits.formulas.periods import are_years_or_months
from reportgen.exhibits.formulas.rule import Rule, names_in
from reportgen.exhibits.formulas.scope import Gap, Words
from reportgen.exhibits.page import Page
from reportgen.exhibits.schedule.inputs import Schedule, ScheduleColumn, holds
from reportgen.exhibits.schedule.rows import ScheduleRow, ScheduleScope
from reportgen.figures.arithmetic import decimals_of, to_serial
from reportgen.figures.expression import lift
from reportgen.figures.figure import CellKey, Figure, Line, parts
from reportgen.figures.formats import DATE, MOST_DECIMALS, YEAR, Format
from reportgen.figures.function_table import function_of
from reportgen.keys import FigureId, Key
from reportgen.origins import Origin
from reportgen.problems import listing

_STYLES = {"dollars": "dollars", "share": "percent", "change": "percent"}


@dataclass
class Written:
    """A column, with its figures or its text."""

    given: ScheduleColumn
    place: tuple[str | int, ...]
    cells: Line | Words
    rule: Rule | None = None


class ColumnWriter:
    """Adds a schedule's columns to its page, and then their totals and formulas."""

    def __init__(self, exhibit: Exhibit[Schedule], page: Page, rows: Sequence[ScheduleRow]) -> None:
        self._exhibit, self._page, self._rows = exhibit, page, rows
        self._keys = [row.key for row in rows]
        self._named: dict[str, Line | Words] = {}
        self._scope = ScheduleScope(exhibit, self._keys, self._named)
        self._totals = ScheduleScope(exhibit, ["total"], self._named, self._scope)
        self.columns: list[Written] = []
        # The last number that a column, or a line over the table, has taken.
        given = exhibit.settings
        self.count = sum(line.print for line in given.lines) * given.lines_first

    def write(self) -> None:
        given = self._exhibit.settings
        for at, key in enumerate(given.keys):
            values = [row.values[at] for row in self._rows]
            self._keep(Written(key, ("key",), self._as_read(key, values, is_key=True)))
        for at, column in enumerate(given.columns):
            if column.name not in given.key:
                self._keep(self._column(column, ("columns", at)))

    def _keep(self, written: Written) -> None:
        self.columns.append(written)
        self._named[written.given.name] = written.cells

    def _line(self, column: ScheduleColumn, format: Format, numbered: bool = True) -> Line:
        numbered &= column.print and self._exhibit.settings.captions
        self.count += numbered
        number = str(self.count) * numbered
        line = self._page.column(column.name, column.title, number=number, format=format)
        line.prints = column.print
        return line

    def _column(self, column: ScheduleColumn, place: tuple[str | int, ...]) -> Written:
        exhibit, page = self._exhibit, self._page
        if column.is_read:
            values = [row.read and row.read[column.name] for row in self._rows]
            return Written(column, place, self._as_read(column, values, is_key=False))
        if column.value is not None:
            line = self._line(column, _as_typed(column, [column.value.value]))
            for key, text in zip(self._keys, self._scope.keys, strict=True):
                page.add(line, key, column.value.for_key(*text))
            first = line[self._keys[0]]
            if (reason := first.reason or column.reason) and first.kind == "input":
                exhibit.selections.append(Selection(line.label, first, reason))
            return Written(column, place, line)
        rule = read_rule(exhibit, column.formula, exhibit.place(*place, "formula"), column.round)
        implied = rule and not column.format and function_of(rule.formula).format
        line = self._line(column, implied or column.printed)
        if rule:
            rule.as_typed, placeholder = True, rule.placeholder()
            for key in self._keys:
                page.add(line, key, placeholder).source = rule.place
        return Written(column, place, line, rule)

    def _as_read(
        self, column: ScheduleColumn, values: Sequence[object], is_key: bool
    ) -> Line | Words:
        kind = holds(column, is_key)
        if isinstance(kind, tuple):
            spelt: dict[str, str] = {Key.strict(choice): choice for choice in column.choices}
            return Words(column.title, [spelt.get(str(v), "") for v in values], column.choices)
        if any(isinstance(value, str) for value in values) or (kind == "text" and not is_key):
            return Words(column.title, [str(value or "") for value in values])
        if kind == "text" and isinstance(values[0], date):
            kind = "date"
        elif kind == "text" and not column.format and are_years_or_months(list(map(str, values))):
            kind = "year"
        format = YEAR if kind == "year" else DATE if kind == "date" else _as_typed(column, values)
        line = self._line(column, format, numbered=not is_key)
        for key, row, value in zip(self._keys, self._rows, values, strict=True):
            if value is None:
                if row.read:
                    self._note_blank(column.name, key, row.read.place(column.name))
                continue
            if row.read and not is_key and kind not in ("year", "date"):
                figure = self._page.add(line, key, row.read.entry(column.name))
                if column.reasons:
                    figure.reason = row.read[column.reasons]
                    self._exhibit.selections.append(Selection(figure.label, figure, figure.reason))
                continue
            number = to_serial(value) if isinstance(value, date) else Decimal(str(value))
            given = self._exhibit.settings
            read = None if given.for_each and is_key else row.read
            figure = self._page.add(line, key, number if read else lift(number))
            setting = "for_each" if given.for_each else "rows"
            figure.source = read.place(column.name) if read else self._exhibit.place(setting)
        return line

    def _id(self, name: str, key: CellKey) -> FigureId:
        return FigureId(self._exhibit.id, name).at(parts(key)).matched

    def _note_blank(self, name: str, key: CellKey, place: Origin) -> None:
        self._exhibit.register.blank_places[self._id(name, key)] = place

    def finish(self) -> None:
        """Call once the lines under the table are written, as a formula may name those."""
        exhibit = self._exhibit
        totals = [
            (written, self._total(written)) for written in self.columns if written.given.total
        ]
        exhibit.stop_if_wrong()
        for written in self.columns:
            if written.given.may_be_blank and isinstance(line := written.cells, Line):
                total = [("total",)] * ("total" in line)
                exhibit.register.with_blanks[line.id] = [*self._scope.keys, *total]
        self._leave_blanks()
        self._question_totals(totals)
        for written in self.columns:
            line, given = written.cells, written.given
            if isinstance(line, Words):
                exhibit.columns[given.name] = line.cells
                continue
            figures = exhibit.columns[given.name] = line.across(self._keys)
            for figure in line if given.reason else ():
                figure.reason = figure.reason or given.reason
            if written.rule:
                exhibit.bindings.append(partial(bind, exhibit, written.rule, self._scope, figures))
                unformatted = (given.format, given.round, given.decimals) == (None,) * 3
                if written.rule.is_link and unformatted:
                    exhibit.bindings.append(partial(_print_as_its_source, written.rule, line))
        for written, rule in totals:
            if rule and isinstance(written.cells, Line):
                cell = [written.cells["total"]]
                exhibit.bindings.append(partial(bind, exhibit, rule, self._totals, cell))

    def _total(self, written: Written) -> Rule | None:
        given, place = written.given, self._exhibit.place(*written.place, "total")
        usual = {"sum": f"SUM({given.name})", "average": f"AVERAGE({given.name})"}
        text = (usual | {"formula": given.formula}).get(given.total, given.total)
        rounding = None if given.total == "sum" else given.round
        rule = read_rule(self._exhibit, text, place, rounding)
        if rule and isinstance(written.cells, Line):
            rule.as_typed = True
            self._page.add(written.cells, "total", rule.placeholder()).source = place
        return rule

    def _question_totals(self, totals: Sequence[tuple[Written, Rule | None]]) -> None:
        """A ratio of two totals misleads if one of them has rows that the other lacks."""
        for written, rule in totals:
            names = names_in(rule.formula, within_summaries=False) if rule else ()
            named = (self._named.get(name.word) for name in names)
            lines = [line for line in named if isinstance(line, Line)]
            uneven = [
                ", ".join(text)
                for key, text in zip(self._keys, self._scope.keys, strict=True)
                if len({key in line for line in lines}) > 1
            ]
            if rule and uneven and written.given.total == "formula":
                self._exhibit.problems.warn(
                    rule.place,
                    f"only some of the totals that it uses take in {listing(uneven, most=6)}. "
                    "If that is meant, write the total's formula out.",
                    "uneven_totals",
                )

    def _leave_blanks(self) -> None:
        """Where it may be, a cell whose formula meets a blank is blank. That can blank another."""
        again = True
        while again:
            again = False
            for written in self.columns:
                line, rule = written.cells, written.rule
                if not (rule and written.given.may_be_blank and isinstance(line, Line)):
                    continue
                found = formulas_of(self._exhibit, replace(rule, named={}), self._scope) or ()
                self._exhibit.stop_if_wrong()
                for key, formula in zip(self._keys, found, strict=False):
                    if isinstance(formula, Gap) and key in line:
                        del self._page.register.figures[line.cells.pop(key).id]
                        name = formula.name
                        cause = self._id(name, key) if isinstance(name, str) else name.matched
                        if place := self._exhibit.register.blank_places.get(cause):
                            self._note_blank(written.given.name, key, place)
                        again = True


def _as_typed(column: ScheduleColumn, values: Iterable[object]) -> Format:
    """An input prints with as many decimals as any row of it was typed with."""
    style = column.format or _STYLES.get(column.unit or "")
    format = column.model_copy(update={"format": style}).printed
    numbers = [format.scaled(value) for value in values if isinstance(value, Decimal)]
    if not numbers or style in ("year", "date"):
        return format
    if column.decimals is not None:
        needed = max(map(decimals_of, numbers))
        # Digits that run on were calculated, not typed. They draw a warning.
        return format.widened(needed) if needed <= MOST_DECIMALS else format
    typed = -min(int(number.as_tuple().exponent) for number in numbers)
    least = {"rate": 2, "factor": 3}.get(column.unit or "", int(style == "percent"))
    return replace(format, decimals=least).widened(min(typed, MOST_DECIMALS))


def _print_as_its_source(rule: Rule, line: Line) -> None:
    sources: list[Figure] = [figure for named in rule.named.values() for figure in named]
    if sources:
        line.format = max((f.format for f in sources), key=lambda format: format.decimals)
        for figure in line:
            figure.format = line.format
