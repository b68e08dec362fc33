"""What becomes of each formula of a workbook when rows move and cells change.

A formula follows the cells that it points to. If its result would change, it loses its stored
result, to be calculated on opening. It is replaced by that result instead where the filing reads
it, as an earlier year must not change unseen, and where what it points to is gone.
"""

import re
from bisect import insort
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import product

from reportgen.next_year.xlsx import references
from reportgen.next_year.xlsx.cells import cells_of, drop_result, keep_result, rows_of
from reportgen.next_year.xlsx.moves import Moves, any_within, moved
from reportgen.next_year.xlsx.package import Element
from reportgen.next_year.xlsx.ranges import calculated_columns
from reportgen.next_year.xlsx.references import Area, address, areas_in, copied

# These work out where they point, so they cannot be made to follow a row.
_INDIRECT = ("indirect(", "offset(")
# These may give another value though no cell changes.
_UNSTEADY = re.compile(
    r"(_xlfn\.)?(today|now|rand|randbetween|randarray|cell|info|getpivotdata|formulatext)\("
)
# These take a range whole. Anywhere else, a range may stand for its cell in the formula's own row.
_OF_RANGES = re.compile(
    r"(_xl\w+\.)*((sum|count|average|min|max|stdev|var|percentile|quartile|forecast|rank)[\w.]*"
    r"|[vhx]?lookup|x?match|index|rows|columns|median|geomean|product|large|small|subtotal"
    r"|aggregate|slope|intercept|rsq|correl|trend|growth|linest|logest|npv|irr)",
    re.IGNORECASE,
)


@dataclass
class Sheet:
    """What is done to a sheet, of this workbook or of one that it links to."""

    move: Moves | None
    # The filing may read any cell of it.
    all_read: bool = False
    # By column, the old rows whose values change.
    changed: dict[int, list[int]] = field(default_factory=lambda: defaultdict(list))

    def __post_init__(self) -> None:
        for row in self.move.plan.rows if self.move else ():
            for at in () if row.fresh else row.edits:
                self.changed[at + 1].append(row.source + 1)

    def is_read(self, row: int, column: int) -> bool:
        return self.all_read or bool(self.move and self.move.is_read(row, column))

    def changes(self, area: Area) -> bool:
        return bool(self.move and self.move.reshapes(area)) or any(
            at in area.columns and any_within(rows, area.rows) for at, rows in self.changed.items()
        )


@dataclass(eq=False)
class _Formula:
    """One cell's formula, and what its result depends on."""

    sheet: str
    text: str
    element: Element
    # The cells that hold its result: more than one for an array formula.
    area: Area
    cells: list[Element]
    points_to: list[tuple[str, Area]] = field(default_factory=list)
    indirect: bool = False
    # Its result may change, whatever becomes of the cells that it is seen to point to.
    unsteady: bool = False
    # Its result depends on the number of its own row, or of one that it points to.
    by_row: bool = False


class SheetFormulas:
    """A workbook's formulas. Sheets, names and Excel Tables go by their names in lower case.

    `linked` has the number, as in [1], of each other workbook that changes. Those of its sheets
    that can be followed are among `sheets`, as [1]name.
    """

    def __init__(
        self,
        trees: Mapping[str, Element],
        sheets: Mapping[str, Sheet],
        linked: tuple[str, ...],
        names: Mapping[tuple[str, str], str],
        tables: Mapping[str, tuple[str, Element]],
    ) -> None:
        self._sheets, self._linked, self._names, self._tables = sheets, linked, names, tables
        self._moves = {name: sheet.move for name, sheet in sheets.items() if sheet.move}
        self._order = list(trees)
        self._all = [f for name, tree in trees.items() for f in _formulas_of(name, tree)]
        for formula in self._all:
            formula.points_to = list(self._targets(formula, formula.text, set()))
        self._waiting = [f for f in self._all if self._stays(f)]
        self._live = set(self._waiting)
        # By sheet, the new addresses of formulas that became values, and of indirect ones.
        self.replaced: dict[str, list[str]] = defaultdict(list)
        self.indirect: dict[str, list[str]] = defaultdict(list)

    def _targets(self, of: _Formula, text: str, seen: set[str]) -> Iterator[tuple[str, Area]]:
        of.unsteady |= references.joins_ranges(text) or of.element.get("t") == "dataTable"
        for sheet, area in areas_in(text, of.sheet):
            first, _, last = sheet.partition(":")
            if first in self._order and last in self._order:  # the same cells of several sheets
                between = self._order[self._order.index(first) : self._order.index(last) + 1]
                of.indirect |= any(name in self._moves for name in between)
                yield from ((name, area) for name in between)
            elif sheet in self._sheets:
                yield sheet, area
            else:
                of.unsteady |= sheet.startswith(self._linked)
        for sheet, name, columns in references.names_in(text, of.sheet):
            of.indirect |= name in _INDIRECT
            of.unsteady |= bool(_UNSTEADY.fullmatch(name)) or sheet.startswith(self._linked)
            of.by_row |= name == "row("
            if name in self._tables:
                home, table = self._tables[name]
                of.by_row |= "#this row" in columns and home != of.sheet
                yield from ((home, area) for area in _table_areas(table, columns, of.area.top))
            elif name not in seen:
                seen.add(name)
                name = name.removesuffix("(")  # a name may stand for a LAMBDA
                if meaning := self._names.get((sheet, name)) or self._names.get(("", name)):
                    # A name with no $ is written as if it were used in A1.
                    of.by_row |= not all(area.is_anchored for _, area in areas_in(meaning, ""))
                    meaning = copied(meaning, of.area.top - 1, of.area.left - 1)
                    yield from self._targets(of, meaning, seen)

    def filled_down(self, sheet: str) -> dict[tuple[int, int], str]:
        """The formulas for added rows: of unread columns that are calculated, row by row."""
        move, by_row, found = self._moves[sheet], defaultdict(list), {}
        for formula in self._all:
            if formula.sheet == sheet and formula.element.get("t") in (None, "normal", "shared"):
                by_row[formula.area.top].append(formula)
        for number, source in move.added.items():
            for formula in by_row[source] if move.row(source) else ():
                below = number - (move.row(source) or 0)
                if (
                    self._is_of_its_row(formula)
                    and not move.is_read(source, formula.area.left)
                    and not self._is_broken(formula)
                    and all(_can_fill(a, source, below) for _, a in areas_in(formula.text, sheet))
                ):
                    text = moved(formula.text, sheet, self._moves)
                    found[number, formula.area.left] = copied(text, below)
        return found

    def _is_of_its_row(self, formula: _Formula) -> bool:
        row, column = formula.area.top, formula.area.left
        return (
            formula.by_row
            or any(on == formula.sheet and row in (a.top, a.bottom) for on, a in formula.points_to)
            or any(
                home == formula.sheet and at == column and row in Area.parse(table.get("ref")).rows
                for home, table in self._tables.values()
                for at, _ in calculated_columns(table)
            )
        )

    def settle(self) -> bool:
        """Deal with the formulas that are known to change. Call it until it finds none."""
        before = len(self._waiting)
        self._waiting = [f for f in self._waiting if not self._settle(f)]
        return len(self._waiting) < before

    def update(self) -> None:
        """Call it once all are settled, and before any row is moved."""
        texts = {f: moved(f.text, f.sheet, self._moves) for f in self._all if f in self._live}
        # A shared formula is stored in its first cell alone, so all are spelt out or none.
        unshared = {f.sheet for f in self._all if texts.get(f) != f.text}
        unshared |= {name for name, move in self._moves.items() if move.dropped or move.added}
        for formula, text in texts.items():
            element = formula.element
            if element.get("t") == "shared" and formula.sheet in unshared:
                for name in ("t", "si", "ref"):
                    element.attrib.pop(name, None)
            if element.get("t") != "shared":
                element.text = text or None
                for name in {"ref", "r1", "r2"}.intersection(element.attrib):
                    element.set(name, self._new_place(formula.sheet, Area.parse(element.get(name))))
            if formula.indirect:
                self.indirect[formula.sheet].append(self._new_place(formula.sheet, formula.area))

    def _new_place(self, sheet: str, area: Area) -> str:
        return str(self._moves[sheet].area(area, False) or area if sheet in self._moves else area)

    def _stays(self, formula: _Formula) -> bool:
        """Not if its cell is dropped or given a new value."""
        return formula.area.is_range or not self._sheets[formula.sheet].changes(formula.area)

    def _settle(self, formula: _Formula) -> bool:
        sheet, area = self._sheets[formula.sheet], formula.area
        broken = self._is_broken(formula) or (area.is_range and sheet.changes(area))
        if not (broken or self._changes(formula)):
            return False
        places = list(product(area.rows, area.columns))
        if broken or any(sheet.is_read(*place) for place in places):
            self._live.remove(formula)
            self.replaced[formula.sheet].append(self._new_place(formula.sheet, area))
            for cell in formula.cells:
                keep_result(cell)
        else:
            for cell in formula.cells:
                drop_result(cell)
            for row, column in places:
                insort(sheet.changed[column], row)
        return True

    def _is_broken(self, formula: _Formula) -> bool:
        return any(
            sheet in self._moves and self._moves[sheet].area(area) is None
            for sheet, area in formula.points_to
        )

    def _changes(self, formula: _Formula) -> bool:
        return (
            formula.indirect
            or formula.unsteady
            or any(self._sheets[sheet].changes(area) for sheet, area in formula.points_to)
            or (self._depends_on_rows(formula) and self._is_shifted(formula))
        )

    def _depends_on_rows(self, formula: _Formula) -> bool:
        def spans(targets: Iterable[tuple[str, Area]]) -> bool:
            return any(len(a.rows) > 1 and formula.area.top in a.rows for _, a in targets)

        return formula.by_row or (
            formula.element.get("t") != "array"
            and spans(formula.points_to)
            and spans(self._targets(formula, references.outside(formula.text, _OF_RANGES), set()))
        )

    def _is_shifted(self, formula: _Formula) -> bool:
        return any(
            sheet in self._moves and area.top and self._moves[sheet].row(area.top) != area.top
            for sheet, area in [(formula.sheet, formula.area), *formula.points_to]
        )


def _can_fill(area: Area, source: int, below: int) -> bool:
    """Whether a reference in the source row means the same in a row that is added so far below."""
    if below == 1 or area.is_anchored:
        return True
    if area.fixed[0]:  # a running total, from the top
        return below > 0
    # From further off, a reference to the next row would find another year.
    return area.top == source or (below == -1 and area.top > source)


def _table_areas(table: Element, columns: str, own_row: int) -> list[Area]:
    """What a reference such as Table1[[#This Row],[payroll]] points to."""
    area = Area.parse(table.get("ref"))
    if "#this row" in columns:
        area = replace(area, top=own_row, bottom=own_row, is_range=False)
    elif "#totals" in columns and "#data" not in columns:
        area = replace(area, top=area.bottom)
    elif "#headers" in columns and "#data" not in columns:
        area = replace(area, bottom=area.top)
    titles = [column.get("name").casefold() for column in table.iter("{*}tableColumn")]
    named = [at for at, title in enumerate(titles, area.left) if f"[{title}]" in columns]
    if not named or "]:[" in columns:
        return [area]
    return [replace(area, left=at, right=at) for at in named]


def _formulas_of(sheet: str, tree: Element) -> Iterator[_Formula]:
    if next(tree.iterfind("{*}sheetData/{*}row/{*}c/{*}f"), None) is None:
        return
    cells = {(n, at): cell for n, row in rows_of(tree) for at, cell in cells_of(row).items()}
    shared: dict[str, tuple[str, int, int]] = {}
    for (row, column), cell in cells.items():
        if (element := cell.find("{*}f")) is None:
            continue
        text, area = element.text or "", Area.parse(address(row, column))
        if element.get("t") == "shared":
            first, top, left = shared.setdefault(element.get("si"), (text, row, column))
            text = text or copied(first, row - top, column - left)
        elif element.get("ref"):
            area = Area.parse(element.get("ref"))
        held = [cells[place] for place in product(area.rows, area.columns) if place in cells]
        yield _Formula(sheet, text, element, area, held)
