"""The two ways to a caption's formula: from its figures' own formulas, or from what was typed.

Where no one caption would lead a reader to each of the figures, there is none.
"""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Any

from reportgen.dates import MONTH_NAMES
from reportgen.exhibits.exhibit import Exhibit
from reportgen.exhibits.formulas.rule import Rule, names_in, runs_over_rows
from reportgen.exhibits.page import Page
from reportgen.figures.expression import COMPARISONS, Expr
from reportgen.figures.figure import CellKey, Figure, KeyPart, Line, parts, precedents
from reportgen.figures.function_table import COLUMN, arguments, function_of
from reportgen.figures.notation import ATOM
from reportgen.figures.parser import Typed
from reportgen.keys import Key
from reportgen.problems import counted
from reportgen.render.html.captions import Caption, Phrase, Term, key_words, which_of_its_line

# The letters of a page's columns, by key.
Letters = Mapping[str, str]

_PRINTABLE = {"+", "-", "*", "/", "^", "negate", "constant", *COMPARISONS}
_SUMMARY_KEYS = ("total", "average")
_BOUNDS = {"MAX": "at least", "MIN": "at most"}


class _NoCaptionError(Exception):
    pass


def typed_rules(figure: Figure, page: Page) -> list[Rule]:
    """The formulas typed at a figure's place, if its caption must be written from those."""
    rules = page.register.rules.get(figure.source, [])
    return rules if any(rule.as_typed for rule in rules) else []


def merged_caption(figures: Sequence[Figure], page: Page, letters: Letters) -> Caption | None:
    """One caption from the formulas of all these figures."""
    if typed_rules(figures[0], page):
        return None
    merger = _Merger(figures, page, letters)
    try:
        formula = merger.merge([_as_shown(figure.args[0], figure) for figure in figures])
    except _NoCaptionError:
        return None
    return Caption(formula, merger.terms, figures)


def line_caption(line: Line, page: Page, letters: Letters) -> Caption | None:
    """The caption of a line's figures, but for its totals."""
    totals = {f for f in line if any(other.line is line for other in precedents(f))}
    own = [figure for figure in line if figure not in totals]
    if not own or (len(line.cells) > 1 and own[0].line.page != page.key):
        return None  # nothing but totals, or another page's figures printed again
    if not any(figure.source for figure in own):
        own = _fullest(own, page)
    if not own or any(figure.kind != "formula" for figure in own):
        return None
    caption = merged_caption(own, page, letters)
    sums = [f for f in totals if f.args[0].op in ("SUM", "+") and line.axis != "column"]
    if caption and not all(map(caption.gives, sums)):
        caption.remark = "; the total is a sum"
    return caption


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


class _Merger:
    """Lays several figures' formulas over one another. They must differ only in their operands."""

    def __init__(self, figures: Sequence[Figure], page: Page, letters: Letters) -> None:
        self._figures, self._page, self._letters = figures, page, letters
        self._built_in = not figures[0].source
        self.terms: list[Term] = []

    def merge(self, nodes: Sequence[Expr]) -> Expr:
        nodes = [node.args[0] if node.op == "reference" else node for node in nodes]
        first = nodes[0]
        if len(others := [node for node in nodes if isinstance(node, Figure)]) == len(nodes):
            self.terms.append(self._term(others))
            return self.terms[-1]
        if any((node.op, len(node.args)) != (first.op, len(first.args)) for node in nodes):
            raise _NoCaptionError
        if first.op == "constant" and len({node.evaluate() for node in nodes}) == 1:
            return first
        if not (first.op in _PRINTABLE or function_of(first).reads_back) or not first.args:
            raise _NoCaptionError
        if self._built_in:
            if first.op == "IF" and not any(node.args[0].evaluate() for node in nodes):
                return self.merge([node.args[2] for node in nodes])  # a guard that never acts
            if first.op in ("SUM", "AVERAGE") and len(nodes) == 1 and (line := self._whole(first)):
                whole = Term(list(line), "line", line)
                return Phrase(first, function_of(first).phrase(1), (whole, 0))
        places = zip(*(node.args for node in nodes), strict=True)
        merged = Expr(first.op, tuple(map(self.merge, places)))
        if self._built_in and first.op == "MIN" and first.args[0].op == "MAX":
            held = ((node, 0) for node in (*merged.args[0].args, merged.args[1]))
            return Phrase(merged, "{}, held between {} and {}", *held)
        return merged

    def _whole(self, node: Expr) -> Line | None:
        """The numbered line whose figures are a function's arguments, if it takes them all."""
        first = node.args[0]
        line = self._page.numbered_lines.get(first) if isinstance(first, Figure) else None
        cells = [f for key, f in line.cells.items() if key not in _SUMMARY_KEYS] if line else []
        return line if set(cells) == set(node.args) else None

    def _term(self, others: Sequence[Figure]) -> Term:
        pairs = list(zip(self._figures, others, strict=True))
        first, line = others[0], self._page.numbered_lines.get(others[0])
        if line and all(line.cells.get(self._key(own)) is other for own, other in pairs):
            return Term(others, "line", line, by_key=True)
        letter = self._letters.get(str(first.cell_key))
        if letter and all(o.line is own.line and o.key == first.key for own, o in pairs):
            return Term(others, "line", letter=letter)
        if len(set(others)) == 1:
            return self._single(others, line) if line else Term(others, "value")
        if line or any(other.line is not first.line for other in others):
            raise _NoCaptionError
        if self._built_in:  # the page's own words say where it is from
            return Term(others, "label", first.line)
        fixed = {
            tuple(p for p in parts(o.cell_key) if not is_column_of(own, p)) for own, o in pairs
        }
        if len(fixed) > 1:
            raise _NoCaptionError
        return Term(others, "place", which=key_words(fixed.pop()))

    def _single(self, others: Sequence[Figure], line: Line) -> Term:
        """One figure of a numbered line. If alone on its line, it stands in the Total column."""
        key = self._key(others[0])
        plain = len(set(line)) == 1 or (key == "total" and self._key(self._figures[0]) == ())
        which = "" if plain else key_words(parts(key))
        return Term(others, "line", line, self._letters.get(str(key), ""), which)

    def _key(self, figure: Figure) -> CellKey:
        """A figure may be printed again on this page, under another key."""
        line = self._page.numbered_lines.get(figure, figure.line)
        if line is figure.line:
            return figure.cell_key
        return next(key for key, cell in line.cells.items() if cell is figure)


def is_column_of(figure: Figure, part: KeyPart) -> bool:
    """Whether a part of another figure's key is this one's column, however it is spelt."""
    return Key.strict(part) in map(Key.strict, figure.key)


def typed_caption(
    figures: Sequence[Figure], page: Page, letters: Letters, exhibit: Exhibit[Any]
) -> Caption:
    """The caption of all the figures of one formula: a schedule's, or any that runs over rows."""
    rules, format = typed_rules(figures[0], page), figures[0].format
    reader = _RuleReader(rules, page, letters, exhibit)
    caption = Caption(reader.whole(), list(reader.terms.values()), figures, spelt_out=True)
    if (decimals := rules[0].round) is not None and decimals < format.decimals_used:
        unit = Decimal(1).scaleb(2 * (percent := format.style == "percent") - decimals)
        caption.remark = f", rounded to the nearest {unit:f}{'%' * percent}"
    return caption


def _day_of_year(date: Expr) -> str:
    """Such as July 1, if a DATE's month and day are typed as numbers."""
    if all(arg.op == "constant" for arg in date.args[1:]):
        month, day = (arg.evaluate() for arg in date.args[1:])
        if month in range(1, 13) and day in range(1, 29):
            return f"{MONTH_NAMES[int(month) - 1].title()} {int(day)}"
    return ""


class _RuleReader:
    """Gives each name in a typed formula its term, and each function its phrase."""

    def __init__(
        self, rules: Sequence[Rule], page: Page, letters: Letters, exhibit: Exhibit[Any]
    ) -> None:
        self._rules, self._page, self._letters = rules, page, letters
        self._keys = page.register.key_names.get(exhibit.id, [])
        given = [*exhibit.settings.keys, *exhibit.settings.others] if self._keys else []
        self._labels = {c.name: c.title for c in given if c.name in self._keys or c.is_text}
        self._marks = {(c.name, Key.strict(m.text)): m.mark for c in given for m in c.marks}
        self.terms: dict[str, Term] = {}
        for name in names_in(rules[0].formula):
            if figures := [f for rule in rules for f in rule.named.get(name.word, ())]:
                self.terms[name.word] = self._term(list(dict.fromkeys(figures)), name.id.typed_key)

    def whole(self) -> Expr:
        """A formula that is held to one value says so in words."""
        node = self._read(self._rules[0].formula)
        if node.op == "=":
            return Phrase(node, "solved so that {}", (node, 0))
        if node.op in _BOUNDS and len(node.args) == 2:
            free, limit = node.args
            if limit.op == "constant" or (isinstance(limit, Term) and limit.by == "value"):
                return Phrase(node, f"{{}}, but {_BOUNDS[node.op]} {{}}", (free, 1), (limit, 0))
        return node

    def _read(self, node: Expr) -> Expr:
        if isinstance(node, Typed):
            if node.op == "text":
                return Phrase(node, "", text=f"“{node.word}”", binding=ATOM)
            # Without a term it is a column of text, or one that has nothing for these rows.
            label = self._rules[0].texts.get(node.word, "a blank")
            return self.terms.get(node.word) or Phrase(node, "", text=label, binding=ATOM)
        args = tuple(map(self._read, node.args))
        if node.op == "IF":
            test = self._marked(node.args[0]) or args[0]
            cases = (args[2], args[2].op != "IF"), (args[1], 1), (test, 0)
            return Phrase(node, "{1} if {2}, otherwise {0}", *cases)
        if node.op == "LATEST":
            end = "last" if any(node in rule.by_position for rule in self._rules) else "latest"
            return Phrase(
                node, f"the {end} {{}} of {{}}", (args[1], 0), (args[0], ATOM), binding=ATOM
            )
        if node.op == "ROUND" and not any(names_in(node.args[1])):
            decimals = int(node.args[1].evaluate())
            words = counted(decimals, "decimal") if decimals > 0 else f"the nearest {10**-decimals}"
            return Phrase(node, "{}, to ", (args[0], 1), text=words)
        if node.op == "MEDIAN" and len(args) == 3:
            held = ((args[at], 1) for at in (1, 0, 2))
            return Phrase(node, "{}, held between {} and {}", *held)
        if node.op == "DATE" and (day := _day_of_year(node)):
            return Phrase(node, day + " of {}", (args[0], ATOM))
        if words := function_of(node).phrase(len(args)):
            return Phrase(node, words, *((arg, ATOM) for arg in args), text=self._of_rows(node))
        return Expr(node.op, args) if args else node

    def _marked(self, test: Expr) -> Phrase | None:
        """A column with marks does not print, so the reader has only the mark to go by."""
        words = [arg.word for arg in test.args if isinstance(arg, Typed)]
        if len(words) == 2 and (mark := self._marks.get((words[0], Key.strict(words[1])))):
            return Phrase(test, "marked " if test.op == "=" else "not marked ", text=mark)
        return None

    def _of_rows(self, node: Expr) -> str:
        """Which rows a function takes, where that does not go without saying."""
        text = ""
        if node.op in ("NEXT", "PREVIOUS") and self._keys[1:]:
            text += f", among the rows of its {self._labelled(self._keys[:-1])}"
        if runs_over_rows(node) and self._keys:
            # SUM(other.x[*]) may have fewer rows than SUM(other.x).
            names = names_in(arguments(node, COLUMN)[0], within_summaries=False)
            keys = (name.id.typed_key for name in names if name.id.exhibit)
            text += ", over this table’s rows" * any("*" in k and "all" not in k for k in keys)
        if node.op != "COUNT" and any(node in rule.passed_over for rule in self._rules):
            text += ", leaving out rows with a blank"
        return text

    def _labelled(self, names: Sequence[str]) -> str:
        return " and ".join(self._labels[name] for name in names)

    def _term(self, figures: Sequence[Figure], typed: list[str]) -> Term:
        first, line = figures[0], figures[0].line
        if line.page != self._page.key or not line.prints:
            if figures[1:] or "*" in typed:
                return self._chosen(Term(figures, "place"), typed)
            # One figure of another page is given by its value, which every row uses.
            return Term(figures, "value", which=which_of_its_line(first))
        letter = self._letters.get(str(first.cell_key))
        if letter and any(figure.line is not line for figure in figures):
            return Term(figures, "line", letter=letter)
        if letter and len(figures) == 1:
            return Term(figures, "line", line, letter)
        if not line.number and typed in (["first"], ["latest"]):
            timeless = typed == ["latest"] and first.format.style not in ("date", "year")
            return Term(figures, "line", line, end="last" if timeless else typed[0])
        return self._chosen(Term(figures, "line", line), typed)

    def _chosen(self, term: Term, typed: Sequence[str]) -> Term:
        """The term with the typed parts of its key, where the row's own does not say them."""
        words, by_row = [], []
        for at, part in enumerate(typed):
            found = {f.key[at - len(typed)] for f in term.figures if len(f.key) >= len(typed)}
            if part in ("first", "latest") and len(found) == 1:
                words.append(key_words([found.pop()]))
            elif part in ("first", "latest"):  # which differs from row to row
                words.append(
                    f"the {part} {self._labels[self._keys[at]] if self._keys[at:] else 'row'}"
                )
            elif part in self._labels:
                by_row.append(self._labels[part])
            elif part == "*" and self._keys and "all" in typed:
                by_row.append(self._labelled(self._keys))
            elif part == "*" and found == {"total"}:
                words.append("Total")
            elif part not in ("", "*", "all"):
                words.append(key_words([part]))
        term.which, term.by_row = ", ".join(words), by_row
        term.same_row = list(typed) == self._keys[-len(typed) :]
        return term
