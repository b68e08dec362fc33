"""Captions written from a formula as it was typed: a schedule's, and any that runs over rows."""

from collections.abc import Callable, Container, Mapping, Sequence
from html import escape

from markupsafe import Markup

from reportgen.exhibits.formulas.rule import Rule, runs_over_rows
from reportgen.exhibits.page import Page
from reportgen.figures.expression import Expr
from reportgen.figures.figure import Figure, parts
from reportgen.figures.notation import ATOM
from reportgen.figures.parser import Typed
from reportgen.render.html.captions import CaptionTerm, CaptionWords, key_words

_OF = {
    "AVERAGE": "average of {}",
    "COUNT": "number of rows with {}",
    "GROWTH": "exponential fit to {}, at {}",
    "LOGEST": "growth factor of an exponential fit to {}",
    "MAX": "highest of {}",
    "MEDIAN": "median of {}",
    "MIN": "lowest of {}",
    "PRODUCT": "product of {}",
    "SUM": "sum of {}",
    "SUMPRODUCT": "sum of each {} times its {}",
    "WEIGHTED_AVERAGE": "average of {}, weighted by {}",
}
# By function and number of arguments.
_PHRASES = {
    ("EDATE", 2): "{} plus {} months",
    ("IFBLANK", 2): "{}, or {} where there is none",
    ("INT", 1): "{} rounded down",
    ("INTERPOLATE", 2): "{1} interpolated at {0}",
    ("INTERPOLATE", 3): "{2}, interpolated where {1} is {0}",
    ("LOOKUP", 2): "{1} at {0}, or at the step below",
    ("LOOKUP", 3): "{2} of the last row whose {1} is at most {0}",
    ("NEXT", 1): "{} of the next row",
    ("NEXT", 2): "{} of the next row, or {} in the last row",
    ("PREVIOUS", 1): "{} of the row before",
    ("PREVIOUS", 2): "{} of the row before, or {} in the first row",
    ("YEAR", 1): "year of {}",
    ("YEARS", 2): "years from {} to {}",
}


class TypedCaption(CaptionWords):
    """`rules` were typed at one place, and `columns` name a schedule's keys and text.

    `place` says where figures of another page stand.
    """

    def __init__(
        self,
        rules: Sequence[Rule],
        page: Page,
        columns: Container[str],
        letters: Mapping[str, str],
        write: Callable[[object], Markup],
        place: Callable[[Sequence[Figure]], Markup],
    ) -> None:
        super().__init__(write)
        self._rules, self._page, self._letters, self._place = rules, page, letters, place
        self._columns = columns
        self._terms: dict[str, CaptionTerm] = {}

    def html(self, figure: Figure) -> Markup:
        rule = self._rules[0]
        text = self.write(rule.formula)
        if rule.round is not None and rule.round < figure.format.decimals_used:
            text += f", rounded to the nearest {10**-rule.round:.{rule.round}f}"
        return Markup(text)

    @property
    def unrounded(self) -> list[CaptionTerm]:
        return [
            term
            for term in self._terms.values()
            if any(f.hides_digits and not f.line.shown_rounded for f in term.figures)
        ]

    def bound(self, node: Expr) -> tuple[str, int]:
        if isinstance(node, Typed):
            return (f"“{escape(node.word)}”", ATOM) if node.op == "text" else self._name(node.word)
        if node.op == "LATEST":
            return (
                f"the latest {self.write(node.args[1])} of {self._within(node.args[0], ATOM)}",
                ATOM,
            )
        phrase = _OF[node.op] if runs_over_rows(node) else _PHRASES.get((node.op, len(node.args)))
        if phrase:
            return phrase.format(*(self._within(arg, ATOM) for arg in node.args)), 0
        return super().bound(node)

    def _name(self, word: str) -> tuple[str, int]:
        figures = list(dict.fromkeys(f for rule in self._rules for f in rule.named.get(word, ())))
        if not figures:  # a column of text, or one that has nothing for these rows
            return escape(self._rules[0].texts.get(word, "a blank")), ATOM
        name = self._words(word, figures)
        self._terms[word] = CaptionTerm(figures, name)
        return name, 0 if _is_quoted(word, figures, self._page) and figures[0].value < 0 else ATOM

    def _words(self, word: str, figures: Sequence[Figure]) -> Markup:
        first, write = figures[0], self._write
        typed = [part.strip() for part in word.removesuffix("]").partition("[")[2].split(",")]
        if _is_quoted(word, figures, self._page):
            which = f", {key_words(parts(first.cell_key))}" if len(first.line.cells) > 1 else ""
            sign = "%" * (first.format.style == "points")
            return Markup("{}{}\u00a0[{}{}]").format(
                write(first), sign, self._place(figures), which
            )
        which = self._which(typed, figures)
        if first.line.page != self._page.key:
            title = first.line.title.removesuffix(" (earlier filing)")
            title = title if first.line.page else title.rsplit(", ", len(typed))[0]
            label = "" if first.line.number else f"{title}, "
            return Markup("[{}{}{}]").format(label, self._place(figures), which and f", {which}")
        letter = self._letters.get(str(first.cell_key))
        if letter and len({figure.line for figure in figures}) > 1:
            return write(f"({letter})")
        name = f"({first.line.number})" if first.line.number else first.line.title
        if letter and len(figures) == 1:
            return write(f"{name}({letter})")
        return write(f"{name}\u00a0for\u00a0{which}" if which else name)

    def _which(self, typed: Sequence[str], figures: Sequence[Figure]) -> str:
        """The parts of a key that were typed, where the row's own key does not say them."""
        words = []
        for at, part in enumerate(typed):
            found = {f.key[at - len(typed)] for f in figures if len(f.key) >= len(typed)}
            if part in ("first", "latest") and len(found) == 1:
                words.append(key_words([found.pop()]))
            elif part in self._columns:
                words.append(f"the row’s {key_words([part])}")
            elif part not in ("", "*", "all"):
                words.append(key_words([part]))
        return ", ".join(words)


def _is_quoted(word: str, figures: Sequence[Figure], page: Page) -> bool:
    """One figure of another page is given by its value, which every row uses."""
    return len(figures) == 1 and figures[0].line.page != page.key and "*" not in word
