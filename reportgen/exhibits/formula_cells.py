"""Gives figures their typed formulas, once every exhibit has been written."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from typing import Any

from reportgen.exhibits.exhibit import Exhibit
from reportgen.exhibits.formulas.binding import Binder, Cells
from reportgen.exhibits.formulas.rule import Rule
from reportgen.exhibits.formulas.scope import Gap, Scope
from reportgen.figures.expression import Expr, ReportedError
from reportgen.figures.figure import Figure
from reportgen.figures.formats import DATE
from reportgen.figures.function_table import function_of
from reportgen.figures.parser import FormulaError, parse_formula
from reportgen.origins import Origin
from reportgen.problems import listing

_ARITHMETIC = ("+", "-", "*", "/", "^", "negate", "EXP", "ROUND")


def read_rule(
    exhibit: Exhibit[Any],
    text: str,
    place: Origin,
    round: int | None,
    parse: Callable[[str], Expr] = parse_formula,
) -> Rule | None:
    """Parse and register a typed formula. None if it cannot be read, which is reported."""
    try:
        rule = Rule(parse(text), place, round)
    except FormulaError as error:
        exhibit.problems.error(place, str(error))
        return None
    exhibit.register.rules.setdefault(place, []).append(rule)
    return rule


def formulas_of(exhibit: Exhibit[Any], rule: Rule, scope: Scope) -> Cells | None:
    """A rule's formula for each row of the scope. None after a fault, which is reported."""
    binder = Binder(
        rule, exhibit.others, partial(exhibit.problems.warn, rule.place, kind="text_in_no_row")
    )
    try:
        with suppress(ReportedError):
            return binder.formulas(scope)
    except FormulaError as error:
        exhibit.problems.error(rule.place, str(error))
    return None


def bind(exhibit: Exhibit[Any], rule: Rule, scope: Scope, figures: Sequence[Figure | None]) -> None:
    """Give each row's figure its formula. `figures` has None for a row that is blank."""
    gaps: list[tuple[str, Gap]] = []
    formulas = formulas_of(exhibit, rule, scope) or ()
    for key, figure, formula in zip(scope.keys, figures, formulas, strict=False):
        if figure and isinstance(formula, Gap):
            gaps.append((", ".join(key), formula))
        elif figure and not isinstance(formula, Gap):
            figure.args = (formula,)
    if not gaps:
        if _may_mislead(rule.formula):
            exhibit.checks.append(partial(_question_results, exhibit, rule.place, figures))
        for span in _spans(rule.formula) if formulas else ():
            exhibit.checks.append(partial(_question_span, exhibit, rule.place, span, scope))
        return
    gap = gaps[0][1]
    cause = f"{gap.name} is blank." if gap.blank else exhibit.others.not_found(gap.name)
    if scope.rows is scope and (gap.blank or len(gaps) < len(scope.keys)):
        rows = listing((key for key, _ in gaps), most=6)
        homes = dict.fromkeys(exhibit.register.key_homes.get(exhibit.id, {}).values())
        rows += f", in {listing(homes)}" if homes and not gap.blank else ""
        cause += f" So there is no value for {rows}. If that is right, use IFBLANK or may_be_blank."
    exhibit.problems.error(rule.place, cause)


def _may_mislead(node: Expr) -> bool:
    return bool(function_of(node).doubt) or any(map(_may_mislead, node.args))


def _question_results(
    exhibit: Exhibit[Any], place: Origin, figures: Sequence[Figure | None]
) -> None:
    pending, seen = [arg for figure in figures if figure for arg in figure.args], set()
    for node in pending:
        if node not in seen and not isinstance(node, Figure):
            seen.add(node)
            pending += node.args
            # One in a branch that is not taken may have no value.
            with suppress(ArithmeticError, ValueError):
                if (doubt := function_of(node).doubt) and (cause := doubt(*node.args)):
                    exhibit.problems.warn(place, cause, "several_answers")


def _spans(node: Expr) -> Iterator[Expr]:
    """Each YEARS in a formula, but for those within IF, MAX and the like, which may expect any."""
    if node.op == "YEARS":
        yield node
    for arg in node.args if node.op in _ARITHMETIC else ():
        yield from _spans(arg)


def _question_span(exhibit: Exhibit[Any], place: Origin, span: Expr, scope: Scope) -> None:
    """A negative period trends backward."""
    starts, ends = (formulas_of(exhibit, Rule(day, place), scope) or () for day in span.args)
    backward = [
        (", ".join(key), DATE.write(start.evaluate()), DATE.write(end.evaluate()))
        for key, start, end in zip(scope.keys, starts, ends, strict=False)
        if isinstance(start, Expr) and isinstance(end, Expr) and end.evaluate() < start.evaluate()
    ]
    if backward:
        rows = listing((key for key, _, _ in backward if key), most=6)
        _, start, end = backward[0]
        exhibit.problems.warn(
            place,
            f"the period is negative{rows and f' for {rows}'}: {end} comes before {start}. "
            "Check filing.effective_date and the other dates and years.",
            "negative_period",
        )
