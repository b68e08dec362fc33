"""Gives a sum of typed numbers all its decimals, so that what is worked out from it follows."""

from itertools import chain

from reportgen.exhibits.page import Register
from reportgen.figures.arithmetic import decimals_of
from reportgen.figures.expression import Expr
from reportgen.figures.figure import Figure, Line
from reportgen.figures.formats import MOST_DECIMALS, Format

_ADDING = ("+", "-", "SUM", "constant", "figure", "negate", "reference")


def print_sums_in_full(register: Register) -> None:
    """Those of worksheets and schedules that are used again. Every figure must have its value."""
    named = (figures for r in chain(*register.rules.values()) for figures in r.named.values())
    used = dict.fromkeys(chain(*named, *(link.args for link in register.references)))
    known: dict[Expr, bool] = {}
    needed: dict[tuple[Line, Format], int] = {}
    for figure in used:
        if not isinstance(figure, Figure) or figure.source not in register.rules:
            continue
        if _only_adds(figure, known) and figure.hides_digits:
            alike = figure.line, figure.format
            decimals = decimals_of(figure.format.scaled(figure.value))
            needed[alike] = max(needed.get(alike, 0), decimals)
    for (line, format), decimals in needed.items():
        if decimals > MOST_DECIMALS or format.style == "year":
            continue
        wider = format.widened(decimals)
        line.format = wider if line.format == format else line.format
        for figure in (figure for figure in line if figure.format == format):
            figure.format = wider
            figure.restore(figure.value, wider.write(figure.value))


def _only_adds(figure: Figure, known: dict[Expr, bool]) -> bool:
    """Without recursion, as a running total may be thousands of rows long."""
    pending: list[Expr] = [figure]
    while pending:
        node = pending.pop()
        if node in known:
            continue
        adds = node.op in _ADDING
        if adds and (unknown := [arg for arg in node.args if arg not in known]):
            pending += [node, *unknown]
        else:
            known[node] = adds and all(known[arg] for arg in node.args)
    return known[figure]
