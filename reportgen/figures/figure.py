"""A printed number, and the line or column of a page that it stands on."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from decimal import Decimal, DecimalException
from functools import cached_property, lru_cache
from typing import Literal

from reportgen.figures.arithmetic import in_full, is_a_date
from reportgen.figures.expression import BulkSum, Expr, UndefinedError
from reportgen.figures.formats import Format, Style
from reportgen.keys import FigureId
from reportgen.origins import NOWHERE, Origin

KeyPart = str | int
CellKey = KeyPart | tuple[KeyPart, ...]
Kind = Literal["input", "link", "sum of rows", "solved", "recalculated", "formula"]

_LARGEST_POWER_OF_TEN = 18


class CalculationError(Exception):
    """A figure has no value, because of `operand`."""

    def __init__(self, figure: Figure, cause: str, operand: Expr) -> None:
        super().__init__(cause)
        self.figure = figure
        self.operand = operand


class CycleError(Exception):
    """A figure needs itself. `path` runs from that figure back to it."""

    def __init__(self, figure: Figure) -> None:
        super().__init__(figure.id)
        self.path = [figure]

    def pass_through(self, figure: Figure) -> None:
        if len(self.path) == 1 or self.path[0] is not self.path[-1]:
            self.path.insert(0, figure)


class Figure(Expr):
    """A value with an id, a label, a format, and either a formula or a place in an input file."""

    __slots__ = ("_busy", "_text", "format", "id", "inferred", "key", "line", "reason", "source")

    def __init__(
        self, id: str, line: Line, key: tuple[KeyPart, ...], definition: Expr | Decimal
    ) -> None:
        if isinstance(definition, Decimal):
            self.args, self._value = (), definition
        else:
            self.args, self._value = (definition,), None
        self.op = "figure"
        self.id = id
        self.line = line
        self.key = key
        self.format = line.format
        self.source = NOWHERE
        self.reason = self.inferred = self._text = ""
        self._busy = False

    def evaluate(self) -> Decimal:
        if self._value is not None:
            return self._value
        if self._busy:
            raise CycleError(self)
        self._busy = True
        try:
            value = self.args[0].evaluate()
        except CycleError as cycle:
            cycle.pass_through(self)
            raise
        except UndefinedError as error:
            raise CalculationError(self, str(error), error.operand) from None
        except DecimalException:
            raise CalculationError(self, "is too large", self.args[0]) from None
        finally:
            self._busy = False
        if value and value.adjusted() >= _LARGEST_POWER_OF_TEN:
            raise CalculationError(self, "is too large", self.args[0])
        if self.format.style == "date" and self.args[0].op != "reference" and not is_a_date(value):
            raise CalculationError(self, f"is {value:f}, which is no date", self.args[0])
        self._value = value
        return value

    @property
    def value(self) -> Decimal:
        return self.evaluate()

    @property
    def text(self) -> str:
        """The figure as it prints."""
        return self._text or self.written()[1]

    def written(self) -> tuple[str, str, str]:
        """Its value in full, its text, and the name of its format."""
        format = self.format
        value, text, name = _written(
            str(self.evaluate()), format.decimals, format.style, format.elastic
        )
        self._text = self._text or text
        return value, self._text, name

    @property
    def label(self) -> str:
        """Its line's title, and the parts of its key that the title does not say."""
        words = (str(part).replace("_", " ") for part in self.key[len(self.line.before) :])
        return ", ".join([self.line.title, *words])

    @property
    def figure_id(self) -> FigureId:
        return self.line.figure_id.at(self.key) if self.key else self.line.figure_id

    @property
    def cell_key(self) -> CellKey:
        """Its key within its line: without the parts that the whole line shares."""
        key = self.key[len(self.line.before) : len(self.key) - len(self.line.after)]
        return key[0] if len(key) == 1 else key

    @property
    def hides_digits(self) -> bool:
        return self.format.style != "date" and self.format.as_printed(self.value) != self.value

    @property
    def kind(self) -> Kind:
        if not self.args:
            return "input"
        if isinstance(self.args[0], BulkSum):
            return "sum of rows"
        if self.args[0].op == "solved":
            return "solved"
        if self.args[0].op == "recalculated":
            return "recalculated"
        return "link" if self.args[0].op == "reference" else "formula"

    @property
    def origin(self) -> Origin:
        """Where it was typed, or which rows it sums."""
        return self.args[0].rows if self.args and isinstance(self.args[0], BulkSum) else self.source

    def restore(self, value: Decimal, text: str) -> None:
        """Stand at the value that an earlier build stored, whatever the formula now gives."""
        self._value, self._text = value, text

    def __repr__(self) -> str:
        return f"<Figure {self.id}>"


@lru_cache(maxsize=2**15)
def _written(digits: str, decimals: int, style: Style, elastic: bool) -> tuple[str, str, str]:
    """Many figures of a filing are alike, and most are alike on the two sides of a comparison."""
    value, format = Decimal(digits), Format(decimals, style, elastic)
    return in_full(value), format.write(value), format.name_for(value)


# Words with live figures among them: ("Excess Loss Factor at ", limit).
Text = str | tuple[str | Figure, ...]


def plain(text: Text) -> str:
    if isinstance(text, str):
        return text
    return "".join(piece if isinstance(piece, str) else piece.text for piece in text)


def parts(key: CellKey) -> tuple[KeyPart, ...]:
    return key if isinstance(key, tuple) else (key,)


@dataclass(eq=False)
class Line:
    """A line or a column: one label and number over figures that differ by key."""

    id: str
    label: Text
    format: Format
    page: str
    number: str = ""
    axis: Literal["line", "column", "step"] = "line"
    # Its inputs are meant to carry more decimals than print, and the page says so.
    shown_rounded: bool = False
    # It may be kept off the pages, and still be calculated.
    prints: bool = True
    # Parts of every figure's id that stand before and after its key. The label says the former.
    before: tuple[KeyPart, ...] = ()
    after: tuple[KeyPart, ...] = ()
    cells: dict[CellKey, Figure] = field(default_factory=dict)
    _title: str = ""

    @property
    def title(self) -> str:
        self._title = self._title or plain(self.label)
        return self._title

    @cached_property
    def figure_id(self) -> FigureId:
        return FigureId.parse(self.id)

    @cached_property
    def exhibit(self) -> str:
        return self.figure_id.home

    @cached_property
    def is_of_amounts(self) -> bool:
        """Of whole numbers that run to thousands. Read only once the filing is calculated."""
        typed = (figure.text for figure in self if figure.format.elastic)
        return any("," in f.text for f in self) and not any("." in text for text in typed)

    def __getitem__(self, key: CellKey) -> Figure:
        return self.cells[key]

    def __contains__(self, key: CellKey) -> bool:
        return key in self.cells

    def __iter__(self) -> Iterator[Figure]:
        return iter(self.cells.values())

    def across(self, keys: Iterable[CellKey], *fixed: KeyPart) -> list[Figure | None]:
        """The figure at each key, or None. `fixed` are the leading parts of every key."""
        if fixed:
            return [self.cells.get((*fixed, *parts(key))) for key in keys]
        return [self.cells.get(key) for key in keys]


def precedents(node: Expr) -> list[Figure]:
    """The figures that a formula names directly, in the order written."""
    found: dict[Figure, None] = {}
    seen: set[Expr] = set()
    pending = list(reversed(node.args))
    while pending:
        part = pending.pop()
        if isinstance(part, Figure):
            found[part] = None
        elif part not in seen:
            seen.add(part)
            pending.extend(reversed(part.args))
    return list(found)


def ancestors(node: Expr) -> Iterator[Figure]:
    """Every figure that a formula rests on, nearest first."""
    queue = [node] if isinstance(node, Figure) else precedents(node)
    seen = set(queue)
    for figure in queue:
        yield figure
        for earlier in precedents(figure):
            if earlier not in seen:
                seen.add(earlier)
                queue.append(earlier)


def behind_links(figure: Figure) -> Figure:
    """The figure itself, or the one that its link finally leads to."""
    seen = {figure}
    while figure.kind == "link" and (targets := set(precedents(figure)) - seen):
        seen.add(figure := targets.pop())
    return figure


def year_of(figure: Figure) -> int | None:
    """The year of its row, if it has one."""
    return next((p for p in figure.key if isinstance(p, int) and 1900 <= p < 2200), None)


def evaluate_in_order(figure: Figure) -> None:
    """Work out what a figure rests on first, for a chain too long to follow by recursion."""
    seen: set[Expr] = set()
    pending: list[tuple[Expr, bool]] = [(figure, False)]
    while pending:
        node, opened = pending.pop()
        if opened:
            node.evaluate()
        elif node not in seen and node._value is None:
            seen.add(node)
            pending += [(node, True)] if isinstance(node, Figure) else []
            pending += [(arg, False) for arg in node.args]
