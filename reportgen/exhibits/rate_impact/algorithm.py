"""The premium algorithm: the filing's own steps, or else the usual ones."""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np
import pandas as pd

from reportgen.exhibits.exhibit import Exhibit
from reportgen.exhibits.formula_cells import formulas_of, read_rule
from reportgen.exhibits.formulas.rule import Rule, names_in
from reportgen.exhibits.formulas.scope import Cell, Gap, Scope, Words
from reportgen.exhibits.page import Page
from reportgen.exhibits.rate_impact.book import Book
from reportgen.exhibits.rate_impact.by_policy import OfPolicy, PolicyError
from reportgen.exhibits.rate_impact.exact import Wholes
from reportgen.exhibits.rate_impact.inputs import CONSTANT, OF_EVERY_POLICY, SIDES, RateImpact
from reportgen.exhibits.rate_impact.rating import Formulas, Rating
from reportgen.exhibits.worksheet.inputs import as_heading
from reportgen.figures.expression import BulkSum, Expr
from reportgen.figures.figure import Figure, Line, precedents
from reportgen.figures.formats import DOLLARS, Format
from reportgen.figures.functions import greatest, round0
from reportgen.figures.parser import FormulaError, Typed
from reportgen.keys import FigureId
from reportgen.problems import suggest_or_list
from reportgen.reading.values.cells import Link
from reportgen.reading.values.entry import Entry

# Its lines follow the summary's, as the two may share a page.
_FIRST_LINE = 8
# Steps of these names have the ids that the usual algorithm gives its own.
_USUAL = ("modified_premium", "premium_with_constants", "premium_with_minimums")


def usual_steps(book: Book, constant: Figure | None) -> dict[str, Formulas]:
    modified = round0(OfPolicy("manual") * OfPolicy("modification"))
    premium = greatest([OfPolicy("minimum"), OfPolicy("modified") + (constant or 0)])
    every = np.arange(book.policies)
    return {"modified": Formulas([(every, modified)]), "premium": Formulas([(every, premium)])}


class Algorithm:
    """The filing's own steps, and the page that gives the book's total at each."""

    def __init__(self, exhibit: Exhibit[RateImpact], page: Page, book: Book) -> None:
        self._exhibit, self._page, self.book = exhibit, page, book
        self._given = given = exhibit.settings
        self._rules = {
            step.name: read_rule(
                exhibit, step.formula, exhibit.place("steps", at, "formula"), step.round
            )
            for at, step in enumerate(given.steps)
        }
        exhibit.stop_if_wrong()
        # By side and then by name: a figure, or the id of a whole column.
        self.values: dict[str, dict[str, Figure | FigureId]] = {side: {} for side in SIDES}
        # What a caption calls each name that is no figure.
        self._words = OF_EVERY_POLICY | {name: own.title for name, own in book.columns.items()}
        self._failed: set[Rule] = set()

    def write(self, manual: dict[str, Figure], ratings: dict[str, Rating]) -> Line:
        """Gives the line of the premium. Each rating is given its steps."""
        page, values = self._page, self._write_values()
        number, label = str(_FIRST_LINE), "Manual Premium"
        lines = [page.line("manual_premium", label, number=number, values=manual, format=DOLLARS)]
        self._words["manual"] = f"({number})"
        for step in self._given.steps:
            rule = self._rules[step.name]
            assert rule
            rule.as_typed, number = True, str(len(lines) + _FIRST_LINE) * step.print
            name, before = (step.name, ()) if step.name in _USUAL else ("step", (step.name,))
            line = page.line(name, step.title, number=number, format=DOLLARS, before=before)
            line.prints, self._words[step.name] = (
                step.print,
                f"({number})" if number else step.title,
            )
            lines += [line] * step.print
            rows = self.book.table.place.sum_of(f"each policy's {step.name}")
            for side, rating in ratings.items():
                total = BulkSum(rows, partial(rating.total, step.name), rating.figures)
                page.add(line, side, total).source = rule.place
                rating.steps[step.name] = Formulas(fail=partial(self._fail, rule, side))
        self._exhibit.bindings.append(partial(self._bind, ratings))
        own = [step for step in self._given.steps if step.print]
        rounded = [line for line, step in zip(lines[1:], own, strict=True) if step.round == 0]
        page.show(steps=lines, values=values, rounded=rounded, per_capita=any(self.book.per_capita))
        return lines[-1]

    def _names(self) -> Iterator[Typed]:
        return (name for rule in self._rules.values() if rule for name in names_in(rule.formula))

    def _write_values(self) -> list[dict[str, object]]:
        """Gives those that a step names, as the page lists them."""
        exhibit, page, given = self._exhibit, self._page, self._given
        used = {name.id.name for name in self._names() if not name.id.exhibit}
        both: dict[str, list[Entry | Figure]] = {
            n: [v.current, v.proposed] for n, v in given.values.items()
        }
        places = {name: exhibit.place("values", name) for name in both}
        if given.current_expense_constant:
            both[CONSTANT] = [
                exhibit.register.figures[f"{exhibit.id}.{s}_{CONSTANT}"] for s in SIDES
            ]
            places[CONSTANT] = exhibit.place(f"current_{CONSTANT}")
        listed: list[dict[str, object]] = []
        for name, sides in both.items():
            # A method's may be spare, where the filing has steps of its own.
            if name not in used and places[name].file == exhibit.place("steps").file:
                cause = f"no step names {name}, so it is in no premium. Use it, or take it out."
                exhibit.problems.warn(places[name], cause, "unused_value")
            label = (name in given.values and given.values[name].label) or as_heading(name)
            columns = [self._column(side) for side in sides]
            line = page.line("value", label, before=(name,), format=Format(0).exact())
            line.prints = name in used
            for side, source, column in zip(SIDES, sides, columns, strict=True):
                self.values[side][name] = column or page.add(line, side, source)
            if any(columns) and not all(columns):
                exhibit.problems.error(
                    places[name], "name a column for both sides, or for neither."
                )
            elif all(columns):
                self._words[name] = label
                firsts = (next(iter(exhibit.others.column(c).values())) for c in columns if c)
                listed += [{"label": label, "columns": [f.line for f in firsts]}] * line.prints
            else:
                listed += [{"label": label, "line": line}] * line.prints
                exhibit.bindings.append(partial(_print_as_given, line))
                if line["current"].kind == "input":
                    exhibit.carried_settings["values", name, "current"] = line["proposed"]
        return listed

    def _column(self, source: Entry | Figure) -> FigureId | None:
        if isinstance(source, Entry) and isinstance(source.value, Link):
            id = source.value.target
            return id if id.may_be_column and self._exhibit.others.column(id) else None
        return None

    def _bind(self, ratings: dict[str, Rating]) -> None:
        for at, (name, rule) in enumerate(self._rules.items()):
            assert rule
            names = list(names_in(rule.formula))
            by = self._groups(names)
            for side, rating in ratings.items():
                scope = _PolicyScope(self, side, by, list(self._rules), at)
                if not (cells := formulas_of(self._exhibit, rule, scope)):
                    break
                groups = list(zip(scope.policies, cells, strict=True))
                for policies, cell in groups:
                    if isinstance(cell, Gap):
                        lack = f"needs {cell.name}, which has no value. Add it, or use IFBLANK"
                        self._fail(rule, side, PolicyError(lack, policies))
                        break
                else:
                    bound = [(own, cell) for own, cell in groups if isinstance(cell, Expr)]
                    rating.steps[name].groups = bound
                    named = Expr("gathered", (*rating.named.args, *(cell for _, cell in bound)))
                    rating.named.args = tuple(precedents(named))
            for typed in names:
                if not typed.id.exhibit and (words := self._words.get(typed.id.name)):
                    keys = (self._words.get(part, part) for part in typed.id.typed_key)
                    rule.texts[typed.word] = " for ".join([words, *keys])
                    rule.named.pop(typed.word, None)

    def _groups(self, names: Sequence[Typed]) -> list[str]:
        """The columns that choose a step's figures or branches, and so part the book in groups."""
        columns = self.book.columns
        keys = {part for name in names for part in name.id.typed_key}
        texts = {name.word for name in names}
        return [n for n, own in columns.items() if n in keys or (own.is_text and n in texts)]

    def _fail(self, rule: Rule, side: str, error: PolicyError) -> None:
        if rule not in self._failed:
            self._failed.add(rule)
            place, rest = self.book.rows_of(error.policies, "")
            cause = f"by the {side} rules, for the policy of [{place}], it {error}.{rest}"
            self._exhibit.problems.error(rule.place, cause)


def _print_as_given(line: Line) -> None:
    """A link prints as its source does, and two numbers have the same decimals."""
    for figure in line:
        if not figure.args:
            typed = (-int(other.value.as_tuple().exponent) for other in line if not other.args)
            figure.format = Format(max(0, *typed)).exact()
        elif isinstance(figure.args[0], Figure):
            figure.format = figure.args[0].format
        else:
            figure.format = Format(2).exact()


class _PolicyScope(Scope):
    """What a step's names mean, in each group of policies that are alike in the columns `by`."""

    def __init__(
        self, algorithm: Algorithm, side: str, by: list[str], steps: list[str], at: int
    ) -> None:
        self._book, self._values, self._by = algorithm.book, algorithm.values[side], by
        self._earlier, self._later = steps[:at], steps[at:]
        columns = [self._book.columns[name] for name in by]
        self.policies: list[Wholes] = [np.arange(self._book.policies)]
        if columns:
            frame = pd.DataFrame({at: column.places for at, column in enumerate(columns)})
            self.policies = list(frame.groupby(list(frame.columns)).indices.values())  # type: ignore[arg-type]
        texts = [column.texts for column in columns]
        keys = [
            tuple(own[column.places[first]] for column, own in zip(columns, texts, strict=True))
            for first, *_ in (policies[:1] for policies in self.policies)
        ]
        super().__init__(keys, self._ids)

    def own(self, word: str) -> Sequence[Cell] | Words | None:
        column, count = self._book.columns.get(word), len(self.keys)
        if column and column.is_text:
            return Words(column.title, [key[self._by.index(word)] for key in self.keys])
        if column or word in (*OF_EVERY_POLICY, *self._earlier):
            return [OfPolicy(word)] * count
        return [value] * count if isinstance(value := self._values.get(word), Figure) else None

    def _ids(self, typed: Typed) -> list[FigureId]:
        """In brackets, the name of one of the book's columns is the policy's own value."""
        id = typed.id
        if not id.exhibit:
            if not isinstance(column := self._values.get(id.name), FigureId):
                raise FormulaError(self._not_a_column(id.name))
            id = column.at(id.key) if id.key else column
        rows = (dict(zip(self._by, key, strict=True)) for key in self.keys)
        return [id.at(row.get(part, part) for part in id.typed_key) for row in rows]

    def _not_a_column(self, name: str) -> str:
        known = [*OF_EVERY_POLICY, *self._book.columns, *self._values, *self._earlier]
        if name in self._later:
            what = "itself" if name == self._later[0] else f"{name}, which comes after it"
            return f"the step rests on {what}. It may name only earlier steps."
        if name in known:
            return f"{name} has one value for a policy, so it has no rows."
        return (
            f"there is no step, value or policy column named {name}.{suggest_or_list(name, known)}"
        )
