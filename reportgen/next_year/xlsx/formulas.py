"""What becomes of each formula of a workbook when rows move and cells change.

A formula follows the cells that it points to. If its result would change, it loses its stored
result, to be calculated on opening. It is replaced by that result instead where the filing reads
it, as an earlier year must not change unseen, and where what it points to is gone.
"""

from bisect import bisect_left, insort
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import product

from reportgen.next_year.xlsx.cells import cells_of, drop_result, keep_result, rows_of
from reportgen.next_year.xlsx.moves import Moves, moved
from reportgen.next_year.xlsx.package import Element
from reportgen.next_year.xlsx.references import Area, address, areas_in, copied, names_in

# These work out where they point, so they cannot be made to follow a row.
_INDIRECT = ("indirect(", "offset(")


@dataclass(eq=False)
class _Formula:
    sheet: str
    text: str
    element: Element
    # The cells that hold its result: more than one for an array formula.
    area: Area
    cells: list[Element]
    points_to: list[tuple[str, Area]] = field(default_factory=list)
    indirect: bool = False


class SheetFormulas:
    """Sheets, names and Excel Tables go by their names in lower case."""

    def __init__(
        self,
        sheets: Mapping[str, Element],
        moves: Mapping[str, Moves],
        names: Mapping[tuple[str, str], str],
        tables: Mapping[str, tuple[str, Element]],
    ) -> None:
        self._moves, self._names, self._tables = moves, names, tables
        self._order = list(sheets)
        self._all = [f for name, tree in sheets.items() for f in _formulas_of(name, tree)]
        for formula in self._all:
            formula.points_to = list(self._targets(formula, formula.text, set()))
        # By sheet and column, the old rows whose values change.
        self._changed: dict[str, dict[int, list[int]]] = defaultdict(lambda: defaultdict(list))
        for name, move in moves.items():
            for row in (row for row in move.plan.rows if not row.fresh):
                for at in row.edits:
                    self._changed[name][at + 1].append(row.source + 1)
        # By sheet, the new addresses of formulas that became values, and of indirect ones.
        self.replaced: dict[str, list[str]] = defaultdict(list)
        self.indirect: dict[str, list[str]] = defaultdict(list)

    def _targets(self, of: _Formula, text: str, seen: set[str]) -> Iterator[tuple[str, Area]]:
        for sheet, area in areas_in(text, of.sheet):
            first, _, last = sheet.partition(":")
            if first in self._order and last in self._order:  # the same cells of several sheets
                between = self._order[self._order.index(first) : self._order.index(last) + 1]
                of.indirect |= any(name in self._moves for name in between)
                yield from ((name, area) for name in between)
            else:
                yield sheet, area
        for sheet, name, columns in names_in(text, of.sheet):
            of.indirect |= name in _INDIRECT
            if name in self._tables:
                home, table = self._tables[name]
                yield from ((home, area) for area in _table_areas(table, columns, of.area.top))
            elif name not in seen:
                seen.add(name)
                if meaning := self._names.get((sheet, name)) or self._names.get(("", name)):
                    yield from self._targets(of, meaning, seen)

    def filled_down(self, sheet: str) -> dict[tuple[int, int], str]:
        """The formulas for added rows: those of unread columns that use their own row."""
        move, by_row, found = self._moves[sheet], defaultdict(list), {}
        for formula in self._all:
            if formula.sheet == sheet and formula.element.get("t") in (None, "normal", "shared"):
                by_row[formula.area.top].append(formula)
        for number, source in move.added.items():
            for formula in by_row[source] if move.row(source) else ():
                own_row = any(on == sheet and a.bottom == source for on, a in formula.points_to)
                read = move.is_read(source, formula.area.left)
                if own_row and not read and not self._is_broken(formula):
                    text = moved(formula.text, sheet, self._moves)
                    below = number - (move.row(source) or 0)
                    # From further off, a reference to the row above would find another row.
                    if below == 1 or all(
                        area.fixed[0] or area.top in (0, source)
                        for _, area in areas_in(formula.text, sheet)
                    ):
                        found[number, formula.area.left] = copied(text, below)
        return found

    def update(self) -> None:
        """Call it before any row is moved."""
        waiting = [f for f in self._all if self._stays(f)]
        live = set(waiting)
        while stale := {f for f in waiting if self._settle(f, live)}:
            waiting = [f for f in waiting if f not in stale]
        texts = {f: moved(f.text, f.sheet, self._moves) for f in self._all if f in live}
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
        move, area = self._moves.get(formula.sheet), formula.area
        if move is None or area.is_range:
            return True
        row = move.row(area.top)
        edited = self._changed[formula.sheet].get(area.left, [])
        return row is not None and not _any_within(edited, area.rows)

    def _settle(self, formula: _Formula, live: set[_Formula]) -> bool:
        """Deal with a formula if its result is known to change, and say whether it is."""
        sheet, area, move = formula.sheet, formula.area, self._moves.get(formula.sheet)
        broken = self._is_broken(formula) or (area.is_range and self._changes(sheet, area))
        if not (broken or formula.indirect or any(self._changes(*to) for to in formula.points_to)):
            return False
        places = list(product(area.rows, area.columns))
        if broken or (move and any(move.is_read(*place) for place in places)):
            live.remove(formula)
            self.replaced[sheet].append(self._new_place(sheet, area))
            for cell in formula.cells:
                keep_result(cell)
        else:
            for cell in formula.cells:
                drop_result(cell)
            for row, column in places:
                insort(self._changed[sheet][column], row)
        return True

    def _is_broken(self, formula: _Formula) -> bool:
        return any(
            sheet in self._moves and self._moves[sheet].area(area) is None
            for sheet, area in formula.points_to
        )

    def _changes(self, sheet: str, area: Area) -> bool:
        move = self._moves.get(sheet)
        if move and (
            _any_within(move.dropped, area.rows) or (move.added and move.spans_table(area))
        ):
            return True
        changed = self._changed[sheet].items()
        return any(at in area.columns and _any_within(rows, area.rows) for at, rows in changed)


def _any_within(ordered: list[int], rows: range) -> bool:
    return bisect_left(ordered, rows.start) < bisect_left(ordered, rows.stop)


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
