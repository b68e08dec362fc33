"""What the panel says of each figure. Every number is written here, and none in the browser."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from functools import cache
from typing import Any

from reportgen.figures.expression import BulkSum, Expr
from reportgen.figures.figure import Figure, Line
from reportgen.figures.notation import MOST_TERMS, Notation, as_used
from reportgen.filing.explanation import where
from reportgen.filing.filing import Filing

# Stands for an operand in a formula's shape. No input can hold a control character.
_OPERAND = "\x00"


class _Shared(dict[Hashable, int]):
    """Numbers each thing the first time that it is asked for."""

    def __missing__(self, key: Hashable) -> int:
        self[key] = len(self)
        return self[key]


class _Formulas(Notation):
    """Writes a formula's shape, and notes what it rests on.

    A long run of terms is a group, which is listed once however many formulas share it. Among the
    numbers of figures, group n is -1 - n.
    """

    def __init__(self, numbers: Mapping[Figure, int]) -> None:
        super().__init__(self._operand)
        self._numbers = numbers
        self.groups: list[list[int]] = []
        self._grouped: dict[int, int] = {}
        self._operands: list[Figure] = []
        self._unwritten: list[int] = []
        self._signed = False

    def of(self, node: Expr) -> tuple[tuple[str, str], list[int], list[int]]:
        """The shapes for names and for values, the operands, and what else it rests on."""
        self._operands, self._unwritten, self._signed = [], [], False
        by_name = by_value = self.write(node)
        operands, unwritten = self._operands, self._unwritten
        if any(operand.value < 0 for operand in operands):  # which may need brackets
            self._operands, self._unwritten, self._signed = [], [], True
            by_value = self.write(node).replace("-\x01", _OPERAND)
        return (by_name, by_value), [self._numbers[operand] for operand in operands], unwritten

    def _operand(self, figure: Figure) -> str:
        self._operands.append(figure)
        return "-\x01" if self._signed and figure.value < 0 else _OPERAND

    def terms(self, nodes: Sequence[Expr]) -> str:
        if len(nodes) > MOST_TERMS:
            self._unwritten += self.within(nodes)
            return super().terms(nodes)
        named = [node for node in nodes if type(node) is Figure]
        if not self._signed and len(named) == len(nodes):
            self._operands += named  # a plain sum, as most are
            return ", ".join(_OPERAND * len(named))
        return super().terms(nodes)

    def bound(self, node: Expr) -> tuple[str, int]:
        if type(node) is BulkSum:
            self._unwritten += self.within(node.args)
        elif node.op in ("solved", "recalculated"):  # whose words name only the first
            self._unwritten += self.within(node.args[1:])
        return super().bound(node)

    def within(self, nodes: Sequence[Expr]) -> list[int]:
        if len(nodes) <= MOST_TERMS:
            return self._members(nodes)
        if id(nodes) not in self._grouped:
            self.groups.append(self._members(nodes))
            self._grouped[id(nodes)] = -len(self.groups)
        return [self._grouped[id(nodes)]]

    def _members(self, nodes: Sequence[Expr]) -> list[int]:
        found: list[int] = []
        for node in nodes:
            found += [self._numbers[node]] if isinstance(node, Figure) else self.within(node.args)
        return found


def figure_data(filing: Filing, tidy: Callable[[str], str]) -> dict[str, Any]:
    """Lists with an item for each figure. `tidy` is applied to the places that figures come from.

    Kinds, lines, shapes and notes are given by their positions in `shared`. An operand is given by
    how far it stands before the figure, which repeats from row to row and so compresses well.
    """
    figures = list(filing.figures.values())
    numbers = {figure: at for at, figure in enumerate(figures)}
    formulas, shared = _Formulas(numbers), _Shared({"": 0})
    firsts: dict[Line, Figure] = {figure.line: figure for figure in figures}
    lines = {line: shared[where(filing, figure)] for line, figure in firsts.items()}
    tidy = cache(tidy)
    kinds, shapes, operands, unwritten = [], [], [], []
    for at, figure in enumerate(figures):
        kinds.append(shared[kind := figure.kind])
        if kind in ("input", "sum of rows"):
            shape, named = 0, list[int]()
            others = formulas.within(figure.args[0].args) if figure.args else []
        else:
            both, named, others = formulas.of(figure.args[0])
            shape = shared[both]
        shapes.append(shape)
        operands.append([at - number for number in named])
        unwritten.append(others)
    inferred = filing.on_inferred
    # A selection that is calculated, such as a trend, has its reason only in this list.
    reasons = {selection.figure: selection.reason for selection in filing.selections}
    return {
        "ids": list(filing.figures),
        "labels": [figure.label for figure in figures],
        "printed": [figure.text for figure in figures],
        "used": ["" if (used := as_used(figure)) == figure.text else used for figure in figures],
        "inPercent": [int(figure.format.style == "points") for figure in figures],
        "origins": [str(f.origin) if f.args else tidy(str(f.source)) for f in figures],
        "kinds": kinds,
        "lines": [lines[figure.line] for figure in figures],
        "reasons": [shared[figure.reason or reasons.get(figure, "")] for figure in figures],
        "inferred": [shared[figure.inferred] for figure in figures],
        "onInferred": [int(figure in inferred) for figure in figures],
        "shapes": shapes,
        "operands": operands,
        "unwritten": unwritten,
        "groups": formulas.groups,
        "shared": list(shared),
    }
