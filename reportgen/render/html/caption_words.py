"""A caption in words. What comes from another page is named, and a long formula is in steps."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from html import escape
from string import ascii_lowercase

from markupsafe import Markup

from reportgen.figures.arithmetic import in_full
from reportgen.figures.expression import COMPARISONS, Expr
from reportgen.figures.figure import Figure, Line, Text, parts
from reportgen.figures.notation import ATOM, Notation
from reportgen.filing.filing import Filing
from reportgen.problems import listing
from reportgen.render.figure_writer import FigureWriter, with_minus_sign
from reportgen.render.html.among_words import quote
from reportgen.render.html.captions import (
    Caption,
    Phrase,
    Term,
    key_words,
    which_of_its_line,
    with_more_decimals,
)
from reportgen.render.html.places import Places

# In letters: the most of a formula that reads as one, and the least that is worth a step.
_LONGEST, _SHORTEST_STEP = 110, 24
_SIGNS = {"<=": " ≤ ", ">=": " ≥ ", "<>": " ≠ "}
_ASIDE = re.compile(r"\[.*?\]|\([^()]*\)")
_STEP = Markup(' <span class="step-of-formula">{} = {}</span>')


def caption_html(
    caption: Caption, writer: FigureWriter, filing: Filing, page: str
) -> tuple[Markup, list[Markup]]:
    """The caption as it stands on a page, and the names in it that are used unrounded."""
    steps: list[Expr] = []
    if caption.figures[0].source and not filing.first_style:
        # Measured apart, so that a redline's old values move no step.
        steps = _CaptionWriter(caption, FigureWriter(), filing, page).steps()
    own = _CaptionWriter(caption, writer, filing, page, steps)
    return own.html(), list(own.unrounded.values())


def _pieces(node: Expr) -> Iterator[Expr]:
    """The largest parts of a formula that have a value of their own: not half of a + b + c."""
    inner = [part for part, _ in node.parts] if isinstance(node, Phrase) else node.args
    for at, part in enumerate(inner):
        ops = {node.op, part.op}
        runs_on = not at and (ops <= {"+", "-"} or ops <= {"*", "/"})
        if runs_on or part.op in (*COMPARISONS, "AND", "OR", "series") or isinstance(part, Term):
            yield from _pieces(part)
        elif part.args:
            yield part


class _CaptionWriter(Notation):
    """Writes one caption as HTML, with a letter for each of `steps`."""

    def __init__(
        self,
        caption: Caption,
        writer: FigureWriter,
        filing: Filing,
        page: str,
        steps: Sequence[Expr] = (),
    ) -> None:
        super().__init__(writer.write)
        self._caption, self._writer, self._page = caption, writer, page
        self._lookup, self._places = filing.lookup, Places(filing, writer)
        self._first_style = filing.first_style
        self._steps = set(steps)
        self._lettered: list[Expr] = []
        self._placed: set[tuple[Figure, str]] = set()
        # The name of each term so far that is used with more digits than print.
        self.unrounded: dict[Term, Markup] = {}
        by_line: dict[Line, list[Figure]] = {}
        for figure in caption.quoted if caption.spelt_out else ():
            by_line.setdefault(figure.line, []).append(figure)
        # Several values of one line are placed once, after the formula.
        self._placed_after = {
            line: own for line, own in by_line.items() if own[1:] and line.page and line.prints
        }
        self._pages_after = [] if steps or filing.first_style else self._pages_to_gather()

    def _pages_to_gather(self) -> list[Figure]:
        """A figure of each page to cite after the formula, if that is shorter and no less clear."""
        firsts = {t.figures[0].line: t.figures[0] for t in self._caption.terms if t.by == "place"}
        pages = {line.page: figure for line, figure in firsts.items()}
        exhibits = {figure.line.exhibit for figure in pages.values()}
        if len(pages) == len(firsts) or len(exhibits) < len(pages):  # they may share a page
            return []
        plain = all(
            self._places.is_plain(t.figures) for t in self._caption.terms if t.by == "place"
        )
        titles = Counter(title for page in pages for title in self._places.titles(page))
        return list(pages.values()) if plain and all(titles[n.title] == 1 for n in firsts) else []

    def steps(self) -> list[Expr]:
        """The parts to give letters to, longest first, until each formula is short enough."""
        self._placed |= {(term.figures[0], term.by) for term in self._caption.terms}  # no asides
        formulas = [self._caption.formula]
        for formula in formulas:
            for piece in sorted(self._worth_a_step(formula), key=self._length, reverse=True):
                if self._length(formula) > _LONGEST and len(formulas) <= len(ascii_lowercase):
                    self._steps.add(piece)
                    formulas.append(piece)
        return formulas[1:]

    def _worth_a_step(self, formula: Expr) -> Iterator[Expr]:
        """Its pieces that are neither slight, nor nearly all of it."""
        whole = self._length(formula)
        for piece in _pieces(formula) if whole > _LONGEST else ():
            if whole - (own := self._length(piece)) < _SHORTEST_STEP // 2:
                yield from self._worth_a_step(piece)
            elif own >= _SHORTEST_STEP:
                yield piece

    def _length(self, node: Expr) -> int:
        return len(Markup(self._in_full(node)[0]).striptags())

    def html(self) -> Markup:
        text = self.write(self._caption.formula) + self._caption.remark
        if self._pages_after:
            text += f", from {self._places.pages_in_a_list(self._pages_after)}"
        text += ", where" * bool(self._lettered)
        for step in self._lettered:  # which grows, as a step may have steps
            text += str(_STEP.format(Markup(self.write(step)), Markup(self._in_full(step)[0])))
        for at, (line, own) in enumerate(self._placed_after.items()):
            values = [f"{self._value(f)} ({escape(key_words(parts(f.cell_key)))})" for f in own]
            label = "" if line.number else f"{escape(line.title)}, "
            text += " " if self._lettered and not at else ". "
            text += f"From {label}{self._places.of(own)}: {listing(values, most=len(values))}"
        return Markup(text)

    def sign(self, op: str) -> str:
        return _SIGNS.get(op) or escape(super().sign(op))

    def terms(self, nodes: Sequence[Expr]) -> str:
        """A phrase with a comma in it would read as two arguments."""
        return ", ".join(
            f"({text})"
            if self._caption.spelt_out and not binding and ", " in _ASIDE.sub("", text)
            else text
            for text, binding in map(self.bound, nodes)
        )

    def function(self, node: Expr) -> str:
        return f"{node.op.lower()}({self.terms(node.args)})"

    def bound(self, node: Expr) -> tuple[str, int]:
        if node not in self._steps:
            return self._in_full(node)
        self._lettered += [node] * (node not in self._lettered)
        return f"<i>{ascii_lowercase[self._lettered.index(node)]}</i>", ATOM

    def _in_full(self, node: Expr) -> tuple[str, int]:
        if isinstance(node, Term):
            name = self._name(node)
            if self._caption.uses_unrounded(node):
                self.unrounded.setdefault(node, name)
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
                return Markup("{}\u00a0({})").format(self._value(first), first.label)
            one_line = all(figure.line is first.line for figure in term.figures)
            shown_here = term is self._caption.formula and first.kind == "input"
            label = first.line.title if one_line else key_words(first.key)
            return Markup("{} ({})").format(label, "as given" if shown_here else "not shown")
        if term.by == "value":
            return self._value(first) + self._whence(term)
        if term.by == "place":
            return self._in_brackets(term) if self._first_style else self._by_name(term)
        name: Text = ""
        if line:
            name = f"({line.number})" if line.number and term.by == "line" else line.label
        link = "\u00a0for\u00a0" if spelt_out and term.which != "Total" else "\u00a0"
        after = f"({term.letter})" if term.letter else term.chosen and link + term.chosen
        return self._writer.write((term.end and f"{term.end} ", name, after))

    def _is_new(self, term: Term) -> bool:
        """Whether this is the first time that the caption names it."""
        key = term.figures[0], term.by
        new = key not in self._placed
        self._placed.add(key)
        return new

    def _whence(self, term: Term) -> Markup:
        """What follows a value: such as (Indemnity Trend, page 2.1)."""
        first = term.figures[0]
        if first.line in self._placed_after:
            return Markup()
        if self._first_style:
            return "\u00a0" + self._in_brackets(term) if self._caption.spelt_out else Markup()
        # A built-in page says in its own words where a value is from.
        typed = self._caption.figures[0].source
        if not typed or first.line.page == self._page or not self._is_new(term):
            return Markup()
        if record := self._lookup.as_filed(first.id):
            return Markup(" ({}, {})").format(record.label, self._places.of([first]))
        which = which_of_its_line(first)
        which *= which != in_full(first.value)  # a key's own figure
        place = self._places.after_name([first]) if first.line.exhibit != "filing" else ""
        words = first.line.title, which, place
        return Markup(" ({})").format(Markup(", ").join(filter(None, words)))

    def _by_name(self, term: Term) -> Markup:
        """Such as: the tier’s Current Multiplier (page 13.1)."""
        record = self._lookup.as_filed(term.figures[0].id)
        name = record.title if record else term.figures[0].line.title
        keys, which = () if term.same_row else term.by_row, term.chosen
        if len(keys) == 1 and keys[0].istitle() and keys[0].count(" ") < 2:
            name, which = f"the {keys[0].lower()}’s {name}", term.which
        elif not keys:
            which = term.which
        name += which and (" Total" if which == "Total" else f" for {which}")
        line = term.figures[0].line
        lines = {other.figures[0].line for other in self._caption.terms} - {line}
        unique = all(other.title != line.title for other in lines)
        if self._pages_after or (unique and not self._is_new(term)):
            return Markup.escape(name)
        return Markup("{} ({})").format(name, self._places.after_name(term.figures))

    def _in_brackets(self, term: Term) -> Markup:
        """The first style: [page 3.2, line (4), North]."""
        first, quoted = term.figures[0], term.by == "value"
        label: Text = "" if quoted or first.line.number else first.line.label
        if record := self._lookup.as_filed(first.id):
            label = record.label if quoted else record.title
        named = self._writer.write(label and (label, ", "))
        which = term.chosen and f", {term.chosen}"
        return Markup("[{}{}{}]").format(named, self._places.of(term.figures), which)

    def _is_negative(self, figure: Figure) -> bool:
        """As it is quoted, which may be as nought."""
        more = self._caption.more_decimals.get(figure, 0)
        return figure.value < 0 and with_more_decimals(figure, more).as_printed(figure.value) < 0

    def _value(self, figure: Figure) -> Markup:
        if more := self._caption.more_decimals.get(figure):
            text = with_more_decimals(figure, more).write(figure.value)
            return self._writer.write(with_minus_sign(text))
        # A percentage that prints without its sign, under a heading that has it, needs it here.
        return quote(self._writer, figure) + "%" * (figure.format.style == "points")
