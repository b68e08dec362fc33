"""Captions written from a formula as it was typed: a schedule's, and any that runs over rows."""

import re
from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal
from html import escape

from markupsafe import Markup

from reportgen.exhibits.formulas.rule import Rule, runs_over_rows, words_in
from reportgen.exhibits.page import Page
from reportgen.figures.expression import Expr
from reportgen.figures.figure import Figure, Line, parts
from reportgen.figures.function_table import COLUMN, arguments, function_of
from reportgen.figures.notation import ATOM
from reportgen.figures.parser import Typed
from reportgen.keys import Key
from reportgen.problems import listing
from reportgen.render.html.captions import CaptionTerm, CaptionWords, in_enough_decimals, key_words

_BOUNDS = {"MAX": "at least", "MIN": "at most"}


class TypedCaption(CaptionWords):
    """`rules` were typed at one place, and `columns` has the labels of a schedule's keys and text.

    `keys` are the names of its keys. `place` says where figures of another page stand.
    `marks` has the mark that prints in place of a column's text, by column and text.
    """

    def __init__(
        self,
        rules: Sequence[Rule],
        page: Page,
        columns: Mapping[str, str],
        keys: Sequence[str],
        letters: Mapping[str, str],
        marks: Mapping[tuple[str, Key], str],
        write: Callable[[object], Markup],
        place: Callable[[Sequence[Figure]], Markup],
    ) -> None:
        super().__init__(write)
        self._rules, self._page, self._letters, self._place = rules, page, letters, place
        self._columns, self._keys, self._marks = columns, keys, marks
        self._terms: dict[str, CaptionTerm] = {}
        self._quoted = {
            word: figures[0]
            for word in words_in(rules[0].formula)
            if _is_quoted(word, figures := self._figures(word), page)
        }
        self._in_full: dict[Figure, Figure | str] = {}
        by_line: dict[Line, list[Figure]] = {}
        for figure in dict.fromkeys(self._quoted.values()):
            by_line.setdefault(figure.line, []).append(figure)
        # Several values of one line are placed once, after the formula.
        self._placed_after = {line: own for line, own in by_line.items() if own[1:] and line.page}

    def html(self, figures: Sequence[Figure]) -> Markup:
        """`figures` are all that were typed with this formula."""
        rule, figure = self._rules[0], figures[0]
        self._in_full = in_enough_decimals(list(self._quoted.values()), figures)
        text = self._whole(rule.formula)
        if rule.round is not None and rule.round < figure.format.decimals_used:
            unit = Decimal(1).scaleb(2 * (percent := figure.format.style == "percent") - rule.round)
            text += f", rounded to the nearest {unit:f}{'%' * percent}"
        for own in self._placed_after.values():
            values = [f"{self._value(f)} ({escape(key_words(parts(f.cell_key)))})" for f in own]
            label = "" if own[0].line.number else f"{escape(_title(own[0]))}, "
            text += f". From {label}{self._place(own)}: {listing(values, most=len(values))}"
        return Markup(text)

    def _whole(self, node: Expr) -> str:
        """A formula that is held to one value says so in words."""
        if node.op in _BOUNDS and len(node.args) == 2:
            free, limit = node.args
            if limit.op == "constant" or (isinstance(limit, Typed) and limit.word in self._quoted):
                return f"{self._within(free, 1)}, but {_BOUNDS[node.op]} {self.write(limit)}"
        return self.write(node)

    @property
    def unrounded(self) -> list[CaptionTerm]:
        return [
            term
            for word, term in self._terms.items()
            if self._quoted.get(word) not in self._in_full
            and any(f.hides_digits and not f.line.shown_rounded for f in term.figures)
        ]

    def bound(self, node: Expr) -> tuple[str, int]:
        if isinstance(node, Typed):
            return (f"“{escape(node.word)}”", ATOM) if node.op == "text" else self._name(node.word)
        if node.op == "IF":
            test, then, otherwise = node.args
            rest = self._within(otherwise, otherwise.op != "IF")
            return f"{self._within(then, 1)} if {self._test(test)}, otherwise {rest}", 0
        if node.op == "LATEST":
            which = "last" if any(node in rule.by_position for rule in self._rules) else "latest"
            count, column = self.write(node.args[1]), self._within(node.args[0], ATOM)
            return f"the {which} {count} of {column}", ATOM
        if not (phrase := function_of(node).phrase(len(node.args))):
            return super().bound(node)
        text = phrase.format(*(self._within(arg, ATOM) for arg in node.args))
        if node.op in ("NEXT", "PREVIOUS") and self._keys[1:]:
            text += f", among the rows of its {self._labels(self._keys[:-1])}"
        if runs_over_rows(node) and self._takes_own_rows(node):
            text += ", over this table’s rows"
        if node.op != "COUNT" and any(node in rule.passed_over for rule in self._rules):
            text += ", leaving out rows with a blank"
        return text, 0

    def terms(self, nodes: Sequence[Expr]) -> str:
        """A phrase with a comma in it would read as two arguments."""
        texts = map(self.bound, nodes)
        return ", ".join(
            f"({text})" if not own and ", " in _outside(text) else text for text, own in texts
        )

    def _test(self, test: Expr) -> str:
        """A column with marks does not print, so the reader has only the mark to go by."""
        words = [arg.word for arg in test.args if isinstance(arg, Typed)]
        if len(words) == 2 and (mark := self._marks.get((words[0], Key.strict(words[1])))):
            return f"{'' if test.op == '=' else 'not '}marked {escape(mark)}"
        return self.write(test)

    def _figures(self, word: str) -> list[Figure]:
        return list(dict.fromkeys(f for rule in self._rules for f in rule.named.get(word, ())))

    def _value(self, figure: Figure) -> Markup:
        value = self._in_full.get(figure, figure)
        return self._write(value) + "%" * (value is figure and figure.format.style == "points")

    def _labels(self, names: Sequence[str]) -> str:
        return " and ".join(escape(self._columns[name]) for name in names)

    def _takes_own_rows(self, node: Expr) -> bool:
        """SUM(other.x[*]) may have fewer rows than SUM(other.x)."""
        named = words_in(arguments(node, COLUMN)[0], within_summaries=False)
        words = [word for word in named if "." in word and "*" in word]
        return bool(self._keys) and any("all" not in _typed_key(word) for word in words)

    def _name(self, word: str) -> tuple[str, int]:
        figures = self._figures(word)
        if not figures:  # a column of text, or one that has nothing for these rows
            return escape(self._rules[0].texts.get(word, "a blank")), ATOM
        name = self._words(word, figures)
        self._terms[word] = CaptionTerm(figures, name)
        return name, 0 if word in self._quoted and figures[0].value < 0 else ATOM

    def _words(self, word: str, figures: Sequence[Figure]) -> Markup:
        first, write = figures[0], self._write
        typed = _typed_key(word)
        if word in self._quoted:
            if first.line in self._placed_after:
                return self._value(first)
            which = f", {key_words(parts(first.cell_key))}" if len(first.line.cells) > 1 else ""
            # An earlier filing has no page to turn to.
            label = "" if first.line.page else f"{_title(first)}, "
            return Markup("{}\u00a0[{}{}{}]").format(
                self._value(first), label, self._place(figures), which
            )
        which = self._which(typed, figures)
        if first.line.page != self._page.key:
            title = _title(first)
            title = title if first.line.page else title.rsplit(", ", len(typed))[0]
            label = "" if first.line.number else f"{title}, "
            return Markup("[{}{}{}]").format(label, self._place(figures), which and f", {which}")
        letter = self._letters.get(str(first.cell_key))
        if letter and len({figure.line for figure in figures}) > 1:
            return write(f"({letter})")
        name = f"({first.line.number})" if first.line.number else first.line.title
        if letter and len(figures) == 1:
            return write(f"{name}({letter})")
        if not first.line.number and typed in (["first"], ["latest"]):
            timeless = typed == ["latest"] and first.format.style not in ("date", "year")
            return write(f"{'last' if timeless else typed[0]} {name}")
        if which == "Total":
            return write(f"{name}\u00a0Total")
        return write(f"{name}\u00a0for\u00a0{which}" if which else name)

    def _which(self, typed: Sequence[str], figures: Sequence[Figure]) -> str:
        """The parts of a key that were typed, where the row's own key does not say them."""
        words = []
        for at, part in enumerate(typed):
            found = {f.key[at - len(typed)] for f in figures if len(f.key) >= len(typed)}
            if part in ("first", "latest") and len(found) == 1:
                words.append(key_words([found.pop()]))
            elif part in self._columns:
                words.append(f"the row’s {self._columns[part]}")
            elif part == "*" and self._keys and "all" in typed:
                words.append(
                    f"the row’s {' and '.join(map(self._columns.__getitem__, self._keys))}"
                )
            elif part == "*" and found == {"total"}:
                words.append("Total")
            elif part not in ("", "*", "all"):
                words.append(key_words([part]))
        return ", ".join(words)


def _title(figure: Figure) -> str:
    return figure.line.title.removesuffix(" (earlier filing)")


def _typed_key(word: str) -> list[str]:
    return [part.strip() for part in word.removesuffix("]").partition("[")[2].split(",")]


def _outside(html: str) -> str:
    """Without what stands in brackets."""
    return re.sub(r"\[.*?\]", "", html)


def _is_quoted(word: str, figures: Sequence[Figure], page: Page) -> bool:
    """One figure of another page is given by its value, which every row uses."""
    return len(figures) == 1 and figures[0].line.page != page.key and "*" not in word
