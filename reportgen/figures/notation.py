"""Writes a formula out. Captions, explanations and Excel formulas differ only in their words."""

from collections.abc import Callable, Sequence
from decimal import Context

from reportgen.figures.arithmetic import in_full
from reportgen.figures.expression import COMPARISONS, BulkSum, Expr, Recalculated
from reportgen.figures.figure import Figure

ATOM = 9
_BINDING = {**dict.fromkeys(COMPARISONS, 0), "+": 1, "-": 1, "*": 2, "/": 2, "^": 4}
MOST_TERMS = 12
_TEN_DIGITS = Context(prec=10)


class Notation:
    """A formula for people to read. `name` says what to call each figure."""

    def __init__(self, name: Callable[[Figure], str], rounding: bool = True) -> None:
        self.name = name
        self.rounding = rounding

    def write(self, node: Expr) -> str:
        return self.bound(node)[0]

    def sign(self, op: str) -> str:
        return f" {'×' if op == '*' else '−' if op == '-' else op} "

    def terms(self, nodes: Sequence[Expr]) -> str:
        if len(nodes) > MOST_TERMS:
            return f"{self.write(nodes[0])}, … {len(nodes) - 2:,} more …, {self.write(nodes[-1])}"
        return ", ".join(map(self.write, nodes))

    def series(self, node: Expr) -> str:
        return f"{{{self.terms(node.args)}}}"

    def function(self, node: Expr) -> str:
        return f"{node.op}({self.terms(node.args)})"

    def bound(self, node: Expr) -> tuple[str, int]:
        """The text, and how tightly it holds together."""
        op = node.op
        if isinstance(node, Figure):
            text = self.name(node)
            return text, 0 if text.startswith("-") else ATOM
        if op in _BINDING:
            binding = _BINDING[op]
            left = self._within(node.args[0], binding + (op == "^"))
            return f"{left}{self.sign(op)}{self._within(node.args[1], binding + 1)}", binding
        if op == "constant":
            return f"{node.evaluate():f}", 0 if node.evaluate() < 0 else ATOM
        if op == "reference" or (op == "ROUND" and not self.rounding):
            return self.bound(node.args[0])
        if op == "negate":
            return f"-{self._within(node.args[0], ATOM)}", 1
        if op == "series":
            return self.series(node), ATOM
        if isinstance(node, BulkSum):
            return f"the sum of {node.rows}", ATOM
        if isinstance(node, Recalculated):
            return f"{self.write(node.args[0])}, calculated again with {node.changes}", ATOM
        if op == "solved" and node.args[0].op == "=":
            return f"solved so that {self.write(node.args[0])}", 0
        if op == "solved":
            return f"solved to come closest to {self.write(node.args[0])}", ATOM
        return self.function(node), ATOM

    def _within(self, node: Expr, binding: int) -> str:
        text, own = self.bound(node)
        return text if own >= binding else f"({text})"


def as_used(figure: Figure) -> str:
    """The value that later lines use, which may have more digits than print."""
    format, value = figure.format, figure.value
    whole = value == value.to_integral_value()  # most are, and this is quick
    if whole or format.style == "date" or format.shown(value) == format.scaled(value):
        return figure.text + ("%" if format.style == "points" else "")
    short = _TEN_DIGITS.plus(value)
    return in_full(short) + ("" if short == value else "…")


by_id = Notation(lambda figure: figure.id)
