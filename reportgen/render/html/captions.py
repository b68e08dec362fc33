"""Captions such as "(4a) / (5)", derived from formulas and the numbers of their page.

One caption stands for several figures, so it is written from all of them at once. Where no
caption would lead a reader to each of those figures, there is none.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from html import escape

from markupsafe import Markup

from reportgen.exhibits.formulas.rule import Rule
from reportgen.exhibits.page import Page
from reportgen.figures.expression import COMPARISONS, Expr, Steps, lift, series
from reportgen.figures.figure import CellKey, Figure, KeyPart, Line, parts, precedents
from reportgen.figures.formats import Format
from reportgen.figures.function_table import function_of
from reportgen.figures.notation import ATOM, Notation
from reportgen.render.figure_writer import with_minus_sign

_PRINTABLE = {"+", "-", "*", "/", "^", "negate", "constant", *COMPARISONS}
_SUMMARY_KEYS = ("total", "average")
_MOST_MORE_DECIMALS = 10


class _NoCaptionError(Exception):
    pass


class CaptionTerm(Expr):
    """What a caption calls the figures that stand at one place in its formulas."""

    __slots__ = ("exact", "figures", "line", "name")

    def __init__(self, figures: Sequence[Figure], name: object, line: Line | None = None) -> None:
        super().__init__("operand", ())
        self.figures, self.name = figures, name
        # Set if the name means "that line's figure with my own key".
        self.line = line
        # It is quoted with all the digits that matter.
        self.exact = False


@dataclass(frozen=True)
class Elsewhere:
    """A line of another page, from which each figure takes the one with its own key."""

    figures: Sequence[Figure]
    words: str


@dataclass
class Caption:
    formula: Expr
    figures: Sequence[Figure]
    # Words after the formula.
    remarks: list[str] = field(default_factory=list)

    def html(self, write: Callable[[object], Markup]) -> Markup:
        return Markup("; ".join([CaptionWords(write).write(self.formula), *self.remarks]))

    @property
    def unrounded(self) -> list[CaptionTerm]:
        """The operands with digits that do not print, unless their page says so already."""
        return [
            operand
            for operand in _operands(self.formula)
            if not operand.exact
            and any(f.hides_digits and not f.line.shown_rounded for f in operand.figures)
        ]

    def gives(self, figure: Figure) -> bool:
        """Whether it leads to a figure that it was not written from, such as a total."""

        def at_key(node: Expr) -> Expr:
            if isinstance(node, CaptionTerm):
                return node.line[figure.cell_key] if node.line else node.figures[0]
            return Expr(node.op, tuple(map(at_key, node.args))) if node.args else node

        try:
            return _prints_as(at_key(self.formula), figure)
        except KeyError:
            return False


def _operands(node: Expr) -> Iterator[CaptionTerm]:
    if isinstance(node, CaptionTerm):
        yield node
    for arg in node.args:
        yield from _operands(arg)


def key_words(key: Sequence[KeyPart]) -> str:
    """A key as a reader would say it: "Other Acquisition" for other_acquisition."""
    return ", ".join(
        part.replace("non_", "non-").replace("_", " ").title() if part.islower() else part
        for part in map(str, key)
    )


def typed_rules(figure: Figure, page: Page) -> list[Rule]:
    """The formulas typed at a figure's place, if its caption must be written from those."""
    rules = page.register.rules.get(figure.source, [])
    return rules if any(rule.as_typed for rule in rules) else []


def caption_of(
    figures: Sequence[Figure], page: Page, letters: Mapping[str, str] | None = None
) -> Caption | None:
    """One caption that is true of all these figures. `letters` name the page's columns by key."""
    if typed_rules(figures[0], page):
        return None
    try:
        formulas = [_as_shown(figure.args[0], figure) for figure in figures]
        caption = Caption(_Namer(figures, page, letters or {}).merge(formulas), figures)
    except _NoCaptionError:
        return None
    _lengthen_values(caption)
    return caption


def _lengthen_values(caption: Caption) -> None:
    """A value that a caption quotes gets as many more decimals as its result depends on."""
    quoted = [o for o in caption.unrounded if isinstance(o.name, Figure)]
    if not quoted:
        return

    def follow(node: Expr, at: int, more: int) -> Expr:
        if isinstance(node, CaptionTerm):
            figure = node.figures[at]
            return (
                lift(_longer(figure, more).as_printed(figure.value)) if node in quoted else figure
            )
        return (
            Expr(node.op, tuple(follow(arg, at, more) for arg in node.args)) if node.args else node
        )

    for more in range(_MOST_MORE_DECIMALS + 1):
        if all(
            _prints_as(follow(caption.formula, at, more), f) for at, f in enumerate(caption.figures)
        ):
            for operand in quoted:
                figure, operand.exact = operand.figures[0], True
                if more:
                    operand.name = with_minus_sign(_longer(figure, more).write(figure.value))
            return


def _longer(figure: Figure, more: int) -> Format:
    format = figure.format
    style = "percent" if format.style == "points" else format.style
    return Format(format.decimals_for(figure.value) + more, style)


def in_enough_decimals(
    quoted: Sequence[Figure], results: Sequence[Figure]
) -> dict[Figure, Figure | str]:
    """How to quote each figure so that the results' own formulas give what prints."""
    hiding = [figure for figure in quoted if figure.hides_digits]
    for more in range(_MOST_MORE_DECIMALS + 1) if hiding else ():
        cut: dict[Expr, Expr] = {f: lift(_longer(f, more).as_printed(f.value)) for f in hiding}
        if all(_prints_as(_swapped(result.args[0], cut), result) for result in results):
            return {
                f: with_minus_sign(_longer(f, more).write(f.value)) if more else f for f in hiding
            }
    return {}


def _swapped(node: Expr, swaps: dict[Expr, Expr]) -> Expr:
    """The formula with some figures replaced. `swaps` gains its parts, which rows may share."""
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


def line_caption(line: Line, page: Page, letters: Mapping[str, str] | None) -> Caption | None:
    """The caption of a line's figures, but for its totals."""
    totals = {f for f in line if any(other.line is line for other in precedents(f))}
    own = [figure for figure in line if figure not in totals]
    if not own or (len(line.cells) > 1 and own[0].line.page != page.key):
        return None  # nothing but totals, or another page's figures printed again
    if not any(figure.source for figure in own):
        own = _fullest(own, page)
    caption = caption_of(own, page, letters) if own and all(map(_is_calculated, own)) else None
    if caption and line.axis != "column":
        sums = [f for f in totals if f.args[0].op in ("SUM", "+") and not caption.gives(f)]
        caption.remarks += ["the total is a sum"] if sums else []
    return caption


def _is_calculated(figure: Figure) -> bool:
    return figure.kind == "formula"


def _fullest(figures: Sequence[Figure], page: Page) -> list[Figure]:
    """A built-in page marks the rows that skip a step, such as a new class with no limits."""
    by_lines: dict[frozenset[Line | None], list[Figure]] = {}
    for figure in figures:
        used = frozenset(map(page.numbered_lines.get, precedents(figure))) - {None}
        by_lines.setdefault(used, []).append(figure)
    return by_lines.get(frozenset().union(*by_lines), [])


def _as_shown(node: Expr, figure: Figure) -> Expr:
    """Rounding to the digits that print goes without saying."""
    if node.op == "ROUND" and node.args[1].evaluate() == figure.format.decimals_used:
        return _as_shown(node.args[0], figure)
    if node.op in ("MIN", "MAX") and not figure.source:
        return Expr(node.op, tuple(_as_shown(arg, figure) for arg in node.args))
    if node.op == "IF" and not figure.source:
        return Expr("IF", (node.args[0], *(_as_shown(arg, figure) for arg in node.args[1:])))
    return node


class _Namer:
    def __init__(self, figures: Sequence[Figure], page: Page, letters: Mapping[str, str]) -> None:
        self.figures, self.page, self.letters = figures, page, letters
        self.typed = bool(figures[0].source)

    def merge(self, nodes: Sequence[Expr]) -> Expr:
        """One formula from each figure's own, which must differ only in their operands."""
        nodes = [node.args[0] if node.op == "reference" else node for node in nodes]
        first = nodes[0]
        if any((node.op, len(node.args)) != (first.op, len(first.args)) for node in nodes) and (
            not all(isinstance(node, Figure) for node in nodes)
        ):
            raise _NoCaptionError
        if isinstance(first, Figure):
            return self.operand([node for node in nodes if isinstance(node, Figure)])
        if first.op == "constant" and len({node.evaluate() for node in nodes}) == 1:
            return first
        if not (first.op in _PRINTABLE or function_of(first).reads_back) or not first.args:
            raise _NoCaptionError
        if not self.typed:
            if first.op == "IF" and not any(node.args[0].evaluate() for node in nodes):
                return self.merge([node.args[2] for node in nodes])  # a guard that never acts
            if first.op in ("SUM", "AVERAGE") and len(nodes) == 1 and (line := self.whole(first)):
                return Expr(
                    f"{first.op.lower()} of", (CaptionTerm(list(line), f"({line.number})"),)
                )
        places = zip(*(node.args for node in nodes), strict=True)
        op = "held" if first.op == "MIN" and first.args[0].op == "MAX" else first.op
        return Expr(first.op if self.typed else op, tuple(map(self.merge, places)))

    def whole(self, node: Expr) -> Line | None:
        """The numbered line whose figures are a function's arguments, if it takes them all."""
        first = node.args[0]
        line = self.page.numbered_lines.get(first) if isinstance(first, Figure) else None
        cells = [f for key, f in line.cells.items() if key not in _SUMMARY_KEYS] if line else []
        return line if set(cells) == set(node.args) else None

    def operand(self, others: Sequence[Figure]) -> CaptionTerm:
        pairs = list(zip(self.figures, others, strict=True))
        first, line = others[0], self.page.numbered_lines.get(others[0])
        if line and all(line.cells.get(self.key(own)) is other for own, other in pairs):
            return CaptionTerm(others, f"({line.number})", line)
        letter = self.letters.get(str(first.cell_key))
        if letter and all(o.line is own.line and o.key == first.key for own, o in pairs):
            return CaptionTerm(others, f"({letter})")
        if len(set(others)) == 1:
            return CaptionTerm(others, self.single(first, line) if line else first)
        if line or any(other.line is not first.line for other in others):
            raise _NoCaptionError
        if not self.typed:  # the page's own words say where it is from
            return CaptionTerm(others, first.line.label)
        fixed = {
            tuple(p for p in parts(o.cell_key) if not is_column_of(own, p)) for own, o in pairs
        }
        if len(fixed) > 1:
            raise _NoCaptionError
        return CaptionTerm(others, Elsewhere(others, key_words(fixed.pop())))

    def key(self, figure: Figure) -> CellKey:
        """A figure may be printed again on this page, under another key."""
        line = self.page.numbered_lines.get(figure, figure.line)
        return figure.cell_key if line is figure.line else _key_in(line, figure)

    def single(self, other: Figure, line: Line) -> str:
        """The name of one figure of a numbered line."""
        key = _key_in(line, other)
        if letter := self.letters.get(str(key)):
            return f"({line.number})({letter})"
        # A figure alone on its line stands in the Total column.
        if len(set(line)) == 1 or (key == "total" and self.key(self.figures[0]) == ()):
            return f"({line.number})"
        return f"({line.number})\u00a0{key_words(parts(key))}"


def _key_in(line: Line, figure: Figure) -> CellKey:
    return next(key for key, cell in line.cells.items() if cell is figure)


def is_column_of(figure: Figure, part: KeyPart) -> bool:
    """Whether a part of another figure's key is this one's column, however it is spelt."""
    return key_words([part]).casefold() in (key_words([p]).casefold() for p in figure.key)


class CaptionWords(Notation):
    def __init__(self, write: Callable[[object], Markup]) -> None:
        super().__init__(write)
        self._write = write

    def sign(self, op: str) -> str:
        return escape(super().sign(op))

    def terms(self, nodes: Sequence[Expr]) -> str:
        return ", ".join(map(self.write, nodes))

    def function(self, node: Expr) -> str:
        return f"{node.op.lower()}({self.terms(node.args)})"

    def bound(self, node: Expr) -> tuple[str, int]:
        if isinstance(node, CaptionTerm):
            text = node.name.text if isinstance(node.name, Figure) else str(node.name)
            negative = text.startswith(("-", "−"))
            return operand_html(node, self._write), 0 if negative else ATOM
        if node.op in ("sum of", "average of"):
            return f"{node.op} {self.write(node.args[0])}", 0
        if node.op == "held":
            value, low, high = map(self.write, (*node.args[0].args, node.args[1]))
            return f"{value}, held between {low} and {high}", 0
        text, binding = super().bound(node)
        return f"−{text[1:]}" if text.startswith("-") else text, binding


def operand_html(operand: CaptionTerm, write: Callable[[object], Markup]) -> Markup:
    """A percentage that prints without its sign, under a heading that has it, needs it here."""
    name = operand.name
    return write(name) + "%" * (isinstance(name, Figure) and name.format.style == "points")
