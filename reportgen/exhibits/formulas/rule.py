"""A formula as it was typed, before its names are given their figures."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from reportgen.figures.expression import Expr, Unresolved
from reportgen.figures.figure import Figure
from reportgen.figures.function_table import COLUMN, arguments, function_of
from reportgen.figures.parser import Typed
from reportgen.origins import Origin


@dataclass(eq=False)
class Rule:
    """One typed formula, shared by all the figures that it gives."""

    formula: Expr
    place: Origin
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


def names_in(node: Expr, within_summaries: bool = True) -> Iterator[Typed]:
    """The names in a formula, with or without those in functions that run over rows."""
    if isinstance(node, Typed) and node.op == "name":
        yield node
    for arg in node.args if within_summaries or not runs_over_rows(node) else ():
        yield from names_in(arg, within_summaries)


def names_by_row(node: Expr) -> Iterator[Typed]:
    """The names in a formula that stand outside every argument that is a whole column."""
    if isinstance(node, Typed) and node.op == "name":
        yield node
    columns = arguments(node, COLUMN)
    for arg in node.args:
        if arg not in columns:
            yield from names_by_row(arg)


def runs_over_rows(node: Expr) -> bool:
    """Whether it is a function that sums up a column, as opposed to looking a value up in one."""
    return bool(arguments(node, COLUMN)) and not function_of(node).searches
