"""A sheet's rows and cells, and the rewriting of them to a plan."""

from collections.abc import Iterator
from copy import deepcopy
from decimal import Decimal

from openpyxl.utils import column_index_from_string

from reportgen.next_year.plan import Edit, PlannedRow
from reportgen.next_year.xlsx.moves import Moves
from reportgen.next_year.xlsx.package import Element, new_child
from reportgen.next_year.xlsx.references import Area, address


def rows_of(sheet: Element) -> Iterator[tuple[int, Element]]:
    number = 0
    for row in sheet.iterfind("{*}sheetData/{*}row"):
        number = int(row.get("r", number + 1))
        yield number, row


def cells_of(row: Element) -> dict[int, Element]:
    cells, column = {}, 0
    for cell in row.iterchildren("{*}c"):
        letters = cell.get("r", "").rstrip("0123456789")
        column = column_index_from_string(letters) if letters else column + 1
        cells[column] = cell
    return cells


def set_value(cell: Element, value: Edit) -> None:
    """Give a cell a value. It keeps its format."""
    cell[:] = []
    for name in ("t", "cm", "vm"):
        cell.attrib.pop(name, None)
    if isinstance(value, str):
        cell.set("t", "inlineStr")
        new_child(new_child(cell, "is"), "t").text = value
    elif value is not None:
        new_child(cell, "v").text = f"{Decimal(value):f}"


def keep_result(cell: Element) -> None:
    """Replace a cell's formula with its stored result."""
    cell[:] = cell.findall("{*}v") + cell.findall("{*}is")
    cell.attrib.pop("cm", None)
    if cell.get("t") == "str":
        set_value(cell, cell.findtext("{*}v") or None)


def drop_result(cell: Element) -> None:
    cell[:] = cell.findall("{*}f")
    cell.attrib.pop("t", None)


def _cell_at(row: Element, column: int) -> Element:
    """A cell that is added takes the format of the one on its left."""
    cells = cells_of(row)
    if column not in cells:
        for at, cell in cells.items():
            cell.set("r", address(1, at))
        cells[column] = new_child(row, "c", r=address(1, column))
        row.insert(sorted(cells).index(column), cells[column])
        if column - 1 in cells and (style := cells[column - 1].get("s")):
            cells[column].set("s", style)
    return cells[column]


def move_rows(sheet: Element, moves: Moves, filled_down: dict[tuple[int, int], str]) -> None:
    """Rewrite a sheet's rows. `filled_down` has the added rows' formulas, by row and column."""
    data, old = sheet.find("{*}sheetData"), dict(rows_of(sheet))
    _spread_merged(sheet, old, moves)
    rows = {new: row for number, row in old.items() if (new := moves.row(number))}
    for number, source in moves.added.items():
        rows[number] = _blank_copy(old[source], moves.plan.rows[number - 1])
    for (number, column), formula in filled_down.items():
        new_child(_cell_at(rows[number], column), "f").text = formula
    edited = {number: row.edits for number, row in enumerate(moves.plan.rows, 1) if row.edits}
    # A merged range is read from its first cell.
    lefts = {
        (moves.row(down[0] + 1), at): across[0]
        for down, across in moves.plan.grid.merged
        for at in across[1:]
    }
    for number, edits in edited.items():
        if number not in rows:
            rows[number] = new_child(data, "row")
        rows[number].attrib.pop("spans", None)
        for at, value in sorted(edits.items()):
            column = lefts.get((number, at), at) + 1
            if value is not None or column in cells_of(rows[number]):
                set_value(_cell_at(rows[number], column), value)
    for number, row in rows.items():
        row.set("r", str(number))
        for column, cell in cells_of(row).items():
            cell.set("r", address(number, column))
    data[:] = [rows[number] for number in sorted(rows)]


def _blank_copy(source: Element, planned: PlannedRow) -> Element:
    row = deepcopy(source)
    row.attrib.pop("hidden", None)
    for column, cell in cells_of(row).items():
        if column - 1 in planned.kept:
            keep_result(cell)
        else:
            set_value(cell, None)
    return row


def _spread_merged(sheet: Element, rows: dict[int, Element], moves: Moves) -> None:
    """Only the first cell of a merged range has its value, which other rows may come to need."""
    sources = set(moves.added.values())
    for merged in sheet.iterfind("{*}mergeCells/{*}mergeCell"):
        area = Area.parse(merged.get("ref"))
        if area.top not in rows or (first := cells_of(rows[area.top]).get(area.left)) is None:
            continue
        for number in area.rows[1:]:
            if number in rows and (number in sources or number == moves.next_kept(area.top)):
                cell, copy = _cell_at(rows[number], area.left), deepcopy(first)
                keep_result(copy)
                copy.set("r", address(number, area.left))
                rows[number].replace(cell, copy)
