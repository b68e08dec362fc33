"""A formula as it was typed, before its names are given their figures."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from reportgen.figures.expression import Expr, Unresolved
from reportgen.figures.figure import Figure
from reportgen.figures.parser import Typed


@dataclass(eq=False)
class Rule:
    formula: Expr
    place: str
    # Its result is rounded to this many decimals.
    round: int | None = None
    # The figures that each name has stood for, which its caption must lead a reader to.
    named: dict[str, list[Figure]] = field(default_factory=dict)
    # The labels of the columns of text that it names.
    texts: dict[str, str] = field(default_factory=dict)
    # It runs over rows, or has a function that is worked out by others. Its figures' formulas
    # are then no guide to a reader, and its caption is written from what was typed.
    as_typed: bool = False
    # The functions in it that left out a row with a blank.
    passed_over: set[Expr] = field(default_factory=set)
    # Each LATEST in it whose rows do not run in time, and so are only the last.
    by_position: set[Expr] = field(default_factory=set)

    @property
    def is_link(self) -> bool:
        return self.formula.op == "name"

    def placeholder(self) -> Expr:
        """What a figure holds until every exhibit has been written and the names can be found."""
        return Unresolved("reference" if self.is_link and self.round is None else "unbound", ())


def words_in(node: Expr, stop: tuple[str, ...] = ()) -> Iterator[str]:
    """The names in a formula, but for those within the functions `stop`."""
    if isinstance(node, Typed) and node.op == "name":
        yield node.word
    for arg in node.args if node.op not in stop or _takes_its_arguments(node) else ():
        yield from words_in(arg, stop)


def _takes_its_arguments(node: Expr) -> bool:
    """MAX(a, b) is of a and b, where MAX(a) is of a's rows."""
    return node.op in OF_SEVERAL and len(node.args) > 1


OF_SEVERAL = ("AVERAGE", "MAX", "MEDIAN", "MIN", "PRODUCT", "SUM")
OVER_ROWS = (*OF_SEVERAL, "COUNT", "GROWTH", "LOGEST", "SUMPRODUCT", "WEIGHTED_AVERAGE")


def runs_over_rows(node: Expr) -> bool:
    return node.op in OVER_ROWS and not _takes_its_arguments(node)
