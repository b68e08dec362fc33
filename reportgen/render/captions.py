"""Captions such as "(4a) / (5)", derived from a figure's formula and the numbers of its page."""

from collections.abc import Callable, Mapping

from markupsafe import Markup, escape

from reportgen.exhibits.page import Page
from reportgen.figures.expression import Expr
from reportgen.figures.figure import Figure, Line, precedents
from reportgen.figures.notation import Notation


class _Caption(Notation):
    def __init__(self, name: Callable[[Figure], str], typed: bool) -> None:
        super().__init__(name, rounding=typed)
        self.guards = typed

    def sign(self, op: str) -> str:
        return str(escape(super().sign(op)))

    def function(self, node: Expr) -> str:
        if node.op == "IF" and node.args[0].op == "=" and not self.guards:
            return self.write(node.args[2])  # the case of nothing to divide by is left to the prose
        if node.op == "MIN" and node.args[0].op == "MAX" and not self.guards:
            value, low, high = map(self.write, (*node.args[0].args, node.args[1]))
            return f"{value}, held between {low} and {high}"
        terms = list(dict.fromkeys(map(self.write, node.args)))
        if node.op == "AVERAGE" and len(terms) == 1:
            return f"average of {terms[0]}"
        return f"{node.op.lower()}({self.terms(node.args)})"


def model_figure(line: Line, page: Page) -> Figure | None:
    """The figure whose formula speaks for the line: the fullest one that is not a total of it."""
    best, most = None, 0
    sources = set()
    for figure in line:
        used = precedents(figure) if figure.kind == "formula" else []
        numbered = frozenset(filter(None, map(page.numbered_lines.get, used)))
        if used and line not in numbered:
            sources.add(numbered)
            if len(used) > most:
                best, most = figure, len(used)
    # Where rows draw on different lines, no one formula is true of them all.
    return best if not sources or max(sources, key=len) == frozenset().union(*sources) else None


def caption(
    figure: Figure, page: Page, write: Callable[[object], Markup], letters: Mapping[str, str]
) -> Markup:
    """Figures with no number on this page appear as their value, or by name if they vary.

    `letters` name the page's columns by key, for a formula that reaches into another one.
    """
    own = page.numbered_lines.get(figure)
    varies = own is not None and len(own.cells) > 1

    def name(other: Figure) -> str:
        line = page.numbered_lines.get(other)
        if line is None:
            return write(other.line.label if varies and len(other.line.cells) > 1 else other)
        if other.key and other.key != figure.key and (letter := letters.get(str(other.key[0]))):
            return escape(f"({letter})" if line is own else f"({line.number})({letter})")
        return escape(f"({line.number})")

    formula = figure.args[0]
    # Rounding to the digits that print goes without saying. Any other that was typed is shown.
    if formula.op == "ROUND" and formula.args[1].evaluate() == figure.format.decimals_used:
        formula = formula.args[0]
    return Markup(_Caption(name, typed=bool(figure.source)).write(formula))
