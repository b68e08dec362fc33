"""The rows that a formula is worked out for, and what its names mean in each."""

import re
from collections.abc import Callable, Collection, Mapping, Sequence
from typing import NamedTuple, Protocol

from reportgen.figures.expression import Expr
from reportgen.figures.figure import Figure
from reportgen.figures.parser import Typed
from reportgen.keys import FigureId, Key

RowKey = tuple[str, ...]
NUMBER = re.compile(r"-?(0|[1-9]\d*)(\.\d+)?", re.ASCII)
# The keys of figures that sum up a column, and are no rows of it.
SUMMARIES = {"total", "average", "all industries"}


def as_spelt_in(rows: Collection[RowKey], keys: Collection[RowKey]) -> list[RowKey]:
    """Each key as another column's rows spell it. One with no single partner there is unchanged."""
    found = {key: key for key in keys if key in rows}
    for form in (Key.strict, Key):
        alike: dict[RowKey, tuple[list[RowKey], list[RowKey]]] = {}
        for side, left in enumerate((set(keys) - set(found), set(rows) - set(found.values()))):
            for key in left:
                alike.setdefault(tuple(map(form, key)), ([], []))[side].append(key)
        found |= {own[0]: other[0] for own, other in alike.values() if len(own) == len(other) == 1}
    return [found.get(key, key) for key in keys]


class Gap(NamedTuple):
    """A row for which a formula has no value: a cell is `blank`, or there is no such figure."""

    # A figure's id; or else a column of the schedule's own, or words for a row.
    name: FigureId | str
    blank: bool = False


class Words(NamedTuple):
    """A column of text."""

    label: str
    cells: Sequence[str]
    allowed: Sequence[str] = ()


Cell = Expr | Gap


class Figures(Protocol):
    """Every figure of the filing. Asking after an exhibit that failed raises ReportedError."""

    def find(self, id: FigureId) -> Figure | None: ...

    def column(self, id: FigureId) -> Mapping[RowKey, Figure]:
        """The figures of `paid.ultimate`, or of `trend.ratio[all,medical]`, without totals."""

    def rows(self, id: FigureId) -> Mapping[RowKey, FigureId]:
        """The ids of that column's rows, with those that a schedule left blank."""

    def is_blank(self, id: FigureId) -> bool:
        """Whether it is a cell that a schedule left blank."""

    def is_derived(self, figure: Figure) -> bool:
        """Whether it stands in a worksheet's column that has a formula of its own."""

    def not_found(self, id: FigureId | str) -> str: ...


class Scope:
    """The rows that a formula is worked out for. `ids` gives the id that a name means in each."""

    def __init__(self, keys: Sequence[RowKey], ids: Callable[[Typed], list[FigureId]]) -> None:
        self.keys, self.ids = keys, ids
        # The rows of the schedule, if the formula is one of a schedule's columns or totals.
        self.rows: Scope | None = None

    def own(self, word: str) -> Sequence[Cell] | Words | None:
        """A column's cells, if the name is that of one."""
        return None

    def text(self, word: str) -> Words | None:
        """A column as it can be compared with text."""
        return column if isinstance(column := self.own(word), Words) else None
