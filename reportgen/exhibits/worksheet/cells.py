"""Gives each cell of a worksheet its value, link or formula."""

from collections.abc import Sequence
from decimal import Decimal
from functools import partial
from typing import Any

from reportgen.exhibits.exhibit import Condition, Exhibit, Selection
from reportgen.exhibits.formula_cells import bind, read_rule
from reportgen.exhibits.formulas.binding import Binder
from reportgen.exhibits.formulas.rule import Rule
from reportgen.exhibits.formulas.scope import Gap, Scope
from reportgen.exhibits.page import Page, Source
from reportgen.exhibits.worksheet.inputs import WorksheetColumn, WorksheetLine
from reportgen.figures.expression import Expr, lift
from reportgen.figures.figure import CellKey, Figure, Line
from reportgen.figures.functions import call
from reportgen.figures.parser import FormulaError, Typed, parse_equation, parse_formula
from reportgen.figures.solving import SolvedLine
from reportgen.keys import FigureId
from reportgen.origins import NOWHERE, Origin
from reportgen.problems import suggest_or_list
from reportgen.reading.values.cells import Link
from reportgen.reading.values.entry import Entry

_USUAL_START, _UNROUNDED = Decimal("0.5"), 10
# Above what Excel's binary arithmetic adds.
_NOISE = Decimal("1E-7")


class CellWriter:
    """Adds the figures of a worksheet's lines to its page, one cell at a time."""

    def __init__(
        self,
        exhibit: Exhibit[Any],
        page: Page,
        lines: Sequence[WorksheetLine],
        columns: Sequence[WorksheetColumn],
    ) -> None:
        self.counted = {line.name for line in lines if not line.number}
        self.exhibit, self.page = exhibit, page
        self.columns = {column.name: at for at, column in enumerate(columns)}

    def write_cell(
        self, at: int, given: WorksheetLine, line: Line, column: WorksheetColumn | None
    ) -> None:
        name = column.name if column else ""
        if name in given.omit:
            return
        key: CellKey = name or ()
        place = self.exhibit.place("lines", at)
        rules = column.over(given) if column else given
        source: Source
        rule, solved = None, False
        if isinstance(given.value, dict) and name in given.value:
            source = given.value[name].for_key(name)
        elif isinstance(given.value, Entry) and not (
            name in given.formulas or (column and column.formula)
        ):
            source = given.value.for_key(name)
        elif solved := bool(
            given.solve and name not in given.formulas and not (column and column.formula)
        ):
            place = self.exhibit.place("lines", at, "solve")
            if not (rule := read_rule(self.exhibit, given.solve, place, None, parse_equation)):
                return
            source, rule.as_typed = rule.placeholder(), True
        else:
            text, place = self._formula(at, given, column)
            if not text:
                cause = f'column "{name}" has no value or formula. Give one, or list it in omit.'
                self.exhibit.problems.error(place, cause)
                return
            if not (rule := read_rule(self.exhibit, text, place, rules.round)):
                return
            source = rule.placeholder()
        if isinstance(source, Entry):
            source = self._as_set(source)
        figure = self.page.add(line, key, source)
        figure.format = rules.printed.exact() if isinstance(source, Entry) else rules.printed
        figure.source = figure.source or place
        figure.reason = figure.reason or given.reason
        if column and column.formula:
            self.exhibit.register.derived.add(figure)
        if rule:
            scope = Scope([(name,)], lambda typed: [self._id(given.name, name, typed)])
            self.exhibit.bindings.append(partial(bind, self.exhibit, rule, scope, [figure]))
        if solved:
            self.exhibit.bindings.append(partial(self._solve, figure, given, rules.round))
        if column and column.formula and not column.format and name not in given.formulas:
            self.exhibit.checks.append(partial(self._compare_with_line, at, given, name, figure))
        if given.reason and figure.kind == "formula":
            self.exhibit.selections.append(Selection(figure.label, figure, given.reason))

    def _solve(self, figure: Figure, given: WorksheetLine, decimals: int | None) -> None:
        """Call once the figure holds its equation."""
        if (equation := figure.args[0]).op != "=":  # which has a fault
            return
        start = given.near.value if given.near else _USUAL_START
        assert isinstance(start, Decimal)
        figure.args = (
            SolvedLine(equation, figure, start, _UNROUNDED if decimals is None else decimals),
        )

        def watch() -> None:
            miss = equation.args[0] - equation.args[1]
            holds = call("<", call("ABS", miss - miss.evaluate()), _NOISE)
            stale = "CHANGED: the grey value no longer solves it. Build again"
            self.exhibit.conditions.append(
                Condition(self.page.key, figure.label, holds, "As built", stale)
            )

        self.exhibit.checks.append(watch)

    def _as_set(self, entry: Entry) -> Entry:
        """These settings are figures only where they print, so the line is that input."""
        id = entry.value.target if isinstance(entry.value, Link) else None
        if id and id.exhibit == "filing" and id.name in ("months_in_force", "first_month"):
            return self.exhibit.count("filing", id.name)
        return entry

    def _compare_with_line(self, at: int, given: WorksheetLine, name: str, figure: Figure) -> None:
        """A Total column that adds up a line of ratios is seldom what was meant."""
        figures = self.exhibit.register.figures
        own: Expr
        try:
            if isinstance(given.value, Entry):
                value = given.value.for_key(name).value
                own = figures[str(value.target)] if isinstance(value, Link) else lift(value)
            elif given.formula and not (given.value and name in given.value):
                scope = Scope([(name,)], lambda typed: [self._id(given.name, name, typed)])
                rule = Rule(parse_formula(given.formula), NOWHERE)
                binder = Binder(rule, self.exhibit.others, str)
                if isinstance(found := binder.formulas(scope)[0], Gap):
                    return
                own = found
            else:
                return
            differs = call(">", call("ABS", own - figure), call("ABS", figure) / 20).evaluate()
        except (KeyError, FormulaError, ArithmeticError):
            return  # the line's own rule need have no value in this column
        if differs:
            self.exhibit.problems.warn(
                self.exhibit.place("lines", at),
                f"in column {name}, the column's formula gives {figure.text} and is used; the line "
                f"gives {figure.format.write(own.evaluate())}. Choose under formulas, or omit it.",
                "line_and_column_differ",
            )

    def _formula(
        self, at: int, given: WorksheetLine, column: WorksheetColumn | None
    ) -> tuple[str, Origin]:
        place = self.exhibit.place
        if column and column.name in given.formulas:
            return given.formulas[column.name], place("lines", at, "formulas", column.name)
        if column and column.formula:
            return column.formula, place("columns", self.columns[column.name], "formula")
        return given.formula, place("lines", at, *(["formula"] if given.formula else []))

    def _id(self, line: str, column: str, typed: Typed) -> FigureId:
        """A line means its figure in this column; a column, its figure on this line."""
        id = typed.id.for_row(column)
        name, key = str(id.line), id.key if any(id.key) else ()
        own_key = key or (column,) * bool(column)
        if name.startswith("("):
            numbered = {f"({line.number})": line for line in self.page.lines}
            if name not in numbered:
                raise FormulaError(f"there is no line {name}. Write a plain number without ( ).")
            if (target := numbered[name].figure_id).name in self.counted:
                raise FormulaError(
                    f"{name} would mean another line if one were put in above it. "
                    f"Write {target.name}, or give that line its number."
                )
            return target.at(own_key)
        if id.exhibit:
            return id.at(key)
        if name in self.columns and not key:
            return FigureId(self.exhibit.id, line, (name,))
        if name in self.exhibit.names:
            return FigureId(self.exhibit.id, name, own_key)
        if name in self.exhibit.columns:
            raise FormulaError(
                f"{name} is text, which only a column's formula can test. "
                f'Add a column such as IF({name} = "a", amount, 0), and use its total.'
            )
        hint = suggest_or_list(name, [*self.exhibit.names, *self.columns])
        raise FormulaError(f"there is no line or column named {name}.{hint}")
