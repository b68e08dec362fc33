"""A caption such as "(4a) / (5)": one formula that stands for several figures.

`caption_trees` makes the formula, and says what each term stands for. `caption_words` writes it.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from reportgen.figures.expression import Expr, Steps, lift, series
from reportgen.figures.figure import Figure, KeyPart, Line, parts
from reportgen.figures.formats import Format

_MOST_MORE_DECIMALS = 10


@dataclass(eq=False)
class Term(Expr):
    """The figures that stand at one place in a caption's formula."""

    figures: Sequence[Figure]
    # What leads a reader to them: their line on this page, its label alone, the place of their
    # line in the filing, or the value of the one figure.
    by: Literal["line", "label", "place", "value"]
    # None for the very line that the caption is of.
    line: Line | None = None
    letter: str = ""
    # Which of the line's figures, by the words of a key or as "first", "last" or "latest".
    which: str = ""
    end: str = ""
    # The labels of the row's own cells that choose the figure, and whether they go without saying.
    by_row: Sequence[str] = ()
    same_row: bool = False
    # Each figure that the caption is of takes the line's figure with its own key.
    by_key: bool = False

    def __post_init__(self) -> None:
        super().__init__("term", ())

    @property
    def chosen(self) -> str:
        """All the words that say which of its line's figures are meant."""
        return ", ".join(filter(None, [self.which, *(f"the row’s {key}" for key in self.by_row)]))


class Phrase(Expr):
    """A part of a formula that is put in words, and is worked out as that part is.

    `words` has a place for each of `parts`, which is bracketed if it binds less than its number.
    `text` follows as it is.
    """

    def __init__(
        self, node: Expr, words: str, *parts: tuple[Expr, int], text: str = "", binding: int = 0
    ) -> None:
        super().__init__(node.op, node.args)
        self.words, self.parts, self.text, self.binding = words, parts, text, binding


@dataclass
class Caption:
    """One formula over `terms` that is true of all these `figures`."""

    formula: Expr
    terms: Sequence[Term]
    figures: Sequence[Figure]
    # It reads as a note under a schedule, and not as a short formula beside a label: a value
    # comes with its place, and a key with "for".
    spelt_out: bool = False
    # Words after the formula.
    remark: str = ""

    def gives(self, figure: Figure) -> bool:
        """Whether it leads to a figure that it was not written from, such as a total."""
        used: dict[Expr, Expr] = {term: term.figures[0] for term in self.terms}
        try:
            used |= {t: t.line[figure.cell_key] for t in self.terms if t.line and t.by_key}
        except KeyError:
            return False
        return not self.spelt_out and _prints_as(_swapped(self.formula, used), figure)

    @property
    def quoted(self) -> list[Figure]:
        """The figures that it gives by their values."""
        return list(dict.fromkeys(term.figures[0] for term in self.terms if term.by == "value"))

    @cached_property
    def more_decimals(self) -> dict[Figure, int]:
        """How many more a quoted figure needs for every result to print as it does, if any do."""
        if self.figures[0].kind in ("sum of rows", "solved"):  # which no reader can work out again
            return {}
        hiding = [f for f in self.quoted if f.hides_digits and (self.spelt_out or _needs_a_note(f))]
        for more in range(_MOST_MORE_DECIMALS + 1) if hiding else ():
            cut: dict[Expr, Expr] = {
                f: lift(with_more_decimals(f, more).as_printed(f.value)) for f in hiding
            }
            if all(_prints_as(self._followed(at, cut), f) for at, f in enumerate(self.figures)):
                return dict.fromkeys(hiding, more)
        return {}

    def _followed(self, at: int, cut: dict[Expr, Expr]) -> Expr:
        """One figure's formula as a reader works it out, from values that are cut short."""
        if self.spelt_out:  # its terms are whole columns, so only the figure's own has a value
            return _swapped(self.figures[at].args[0], cut)
        used: dict[Expr, Expr] = {t: t.figures[at] for t in self.terms}
        used |= {
            t: cut[t.figures[0]] for t in self.terms if t.by == "value" and t.figures[0] in cut
        }
        return _swapped(self.formula, used)

    def uses_unrounded(self, term: Term) -> bool:
        """Whether a reader who takes the term as it prints would lack digits."""
        in_full = term.by == "value" and term.figures[0] in self.more_decimals
        return not in_full and any(map(_needs_a_note, term.figures))


def _needs_a_note(figure: Figure) -> bool:
    """Whether it has digits that do not print, unless its own page says so."""
    return figure.hides_digits and not figure.line.shown_rounded


def with_more_decimals(figure: Figure, more: int) -> Format:
    format = figure.format
    style = "percent" if format.style == "points" else format.style
    return Format(format.decimals_for(figure.value) + more, style)


def _swapped(node: Expr, swaps: dict[Expr, Expr]) -> Expr:
    """The formula with some leaves replaced. `swaps` gains its parts, which rows may share."""
    if node not in swaps:
        args = (
            node.args if isinstance(node, Figure) else tuple(_swapped(a, swaps) for a in node.args)
        )
        if args == node.args:
            swaps[node] = node
        elif node.op == "series":
            swaps[node] = Steps(args) if isinstance(node, Steps) else series(args)
        else:
            swaps[node] = Expr(node.op, args)
    return swaps[node]


def _prints_as(formula: Expr, figure: Figure) -> bool:
    try:
        return figure.format.write(formula.evaluate()) == figure.text
    except ArithmeticError:
        return False


def key_words(key: Sequence[KeyPart]) -> str:
    """A key as a reader would say it: "Other Acquisition" for other_acquisition."""
    return ", ".join(
        part.replace("non_", "non-").replace("_", " ").title() if part.islower() else part
        for part in map(str, key)
    )


def which_of_its_line(figure: Figure) -> str:
    """A figure's key in words, unless it is alone on its line."""
    return key_words(parts(figure.cell_key)) if len(figure.line.cells) > 1 else ""
