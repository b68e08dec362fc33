"""A headline that is a change, in words. Only what is known to be a change is worded as one."""

from collections.abc import Iterator

from reportgen.figures.expression import Expr
from reportgen.figures.figure import Figure
from reportgen.figures.formats import as_change
from reportgen.filing.filing import Filing


def changes_in_words(filing: Filing) -> dict[str, str]:
    """By id: "a decrease of 4.83%"."""
    signed = {f: change for e in filing.exhibits.values() for f, change in e.changes.items()}
    worded = {
        same
        for prose in filing.prose.values()
        for placeholder in prose.placeholders
        if placeholder.kind == "change" and placeholder.figure
        for same in _same_quantity(placeholder.figure)
    }
    words = {}
    for headline in filing.headlines:
        same = list(_same_quantity(headline))
        change = next((signed[f] for f in same if isinstance(f, Figure) and f in signed), None)
        in_percent = headline.format.style in ("percent", "points")
        if in_percent and (worded.intersection(same) or _is_less_one(same[-1])):
            change = headline
        if change:
            sign = "%" if change.format.style == "points" else ""
            words[headline.id] = as_change(change.value, change.text + sign)
    return words


def _same_quantity(node: Expr) -> Iterator[Expr]:
    """A figure, and what it merely copies or rounds."""
    yield node
    while node.args and node.op in ("figure", "reference", "ROUND"):
        node = node.args[0]
        yield node


def _is_less_one(node: Expr) -> bool:
    return node.op == "-" and node.args[1].op == "constant" and node.args[1].evaluate() == 1
