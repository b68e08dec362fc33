"""A caption such as "(4a) / (5)": one formula that stands for several figures, and its words.

`caption_trees` makes the formula, and says what each term stands for.
"""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from html import escape
from typing import Literal

from markupsafe import Markup

from reportgen.figures.expression import Expr, Steps, lift, series
from reportgen.figures.figure import Figure, KeyPart, Line, Text, parts
from reportgen.figures.formats import Format
from reportgen.figures.notation import ATOM, Notation
from reportgen.filing.lookup import Lookup
from reportgen.problems import listing
from reportgen.render.figure_writer import FigureWriter, with_minus_sign
from reportgen.render.html.among_words import quote

_MOST_MORE_DECIMALS = 10
_IN_BRACKETS = re.compile(r"\[.*?\]")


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
    # Each figure that the caption is of takes the line's figure with its own key.
    by_key: bool = False

    def __post_init__(self) -> None:
        super().__init__("term", ())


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
            cut: dict[Expr, Expr] = {f: lift(_longer(f, more).as_printed(f.value)) for f in hiding}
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


def _longer(figure: Figure, more: int) -> Format:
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


class CaptionWriter(Notation):
    """Writes one caption as HTML. `place` says where figures of another page stand."""

    def __init__(
        self,
        caption: Caption,
        writer: FigureWriter,
        lookup: Lookup,
        place: Callable[[Sequence[Figure]], Markup],
    ) -> None:
        super().__init__(writer.write)
        self._caption, self._writer, self._lookup, self._place = caption, writer, lookup, place
        # The name of each term so far that is used with more digits than print.
        self.unrounded: dict[Term, Markup] = {}
        by_line: dict[Line, list[Figure]] = {}
        for figure in caption.quoted if caption.spelt_out else ():
            by_line.setdefault(figure.line, []).append(figure)
        # Several values of one line are placed once, after the formula.
        self._placed_after = {
            line: own for line, own in by_line.items() if own[1:] and line.page and line.prints
        }

    def html(self) -> Markup:
        text = self.write(self._caption.formula) + self._caption.remark
        for line, own in self._placed_after.items():
            values = [f"{self._value(f)} ({escape(key_words(parts(f.cell_key)))})" for f in own]
            label = "" if line.number else f"{escape(line.title)}, "
            text += f". From {label}{self._place(own)}: {listing(values, most=len(values))}"
        return Markup(text)

    def sign(self, op: str) -> str:
        return escape(super().sign(op))

    def terms(self, nodes: Sequence[Expr]) -> str:
        """A phrase with a comma in it would read as two arguments."""
        return ", ".join(
            f"({text})"
            if self._caption.spelt_out and not binding and ", " in _IN_BRACKETS.sub("", text)
            else text
            for text, binding in map(self.bound, nodes)
        )

    def function(self, node: Expr) -> str:
        return f"{node.op.lower()}({self.terms(node.args)})"

    def bound(self, node: Expr) -> tuple[str, int]:
        if isinstance(node, Term):
            name = self._name(node)
            if self._caption.uses_unrounded(node):
                self.unrounded[node] = name
            return name, 0 if node.by == "value" and self._is_negative(node.figures[0]) else ATOM
        if isinstance(node, Phrase):
            words = node.words.format(*(self._within(*part) for part in node.parts))
            return words + escape(node.text), node.binding
        text, binding = super().bound(node)
        return f"−{text[1:]}" if text.startswith("-") else text, binding

    def _name(self, term: Term) -> Markup:
        first, line, spelt_out = term.figures[0], term.line, self._caption.spelt_out
        if not first.line.prints:  # a reader can be given only its name, and one value
            if len(set(term.figures)) == 1:
                return Markup("{}\u00a0[{}]").format(self._value(first), first.label)
            one_line = all(figure.line is first.line for figure in term.figures)
            label = first.line.title if one_line else key_words(first.key)
            return Markup("[{}, not shown]").format(label)
        if term.by == "value":
            placed = spelt_out and first.line not in self._placed_after
            return self._value(first) + ("\u00a0" + self._in_brackets(term) if placed else "")
        if term.by == "place":
            return self._in_brackets(term)
        name: Text = ""
        if line:
            name = f"({line.number})" if line.number and term.by == "line" else line.label
        link = "\u00a0for\u00a0" if spelt_out and term.which != "Total" else "\u00a0"
        after = f"({term.letter})" if term.letter else term.which and link + term.which
        return self._writer.write((term.end and f"{term.end} ", name, after))

    def _in_brackets(self, term: Term) -> Markup:
        """Such as [page 3.2, line (4), North]. A label is given where nothing else would do."""
        first, quoted = term.figures[0], term.by == "value"
        label: Text = "" if quoted or first.line.number else first.line.label
        if record := self._lookup.as_filed(first.id):  # an earlier filing has no page to turn to
            label = record.label if quoted else record.title
        named = self._writer.write(label and (label, ", "))
        which = term.which and f", {term.which}"
        return Markup("[{}{}{}]").format(named, self._place(term.figures), which)

    def _is_negative(self, figure: Figure) -> bool:
        """As it is quoted, which may be as nought."""
        more = self._caption.more_decimals.get(figure, 0)
        return figure.value < 0 and _longer(figure, more).as_printed(figure.value) < 0

    def _value(self, figure: Figure) -> Markup:
        if more := self._caption.more_decimals.get(figure):
            return self._writer.write(with_minus_sign(_longer(figure, more).write(figure.value)))
        # A percentage that prints without its sign, under a heading that has it, needs it here.
        return quote(self._writer, figure) + "%" * (figure.format.style == "points")
