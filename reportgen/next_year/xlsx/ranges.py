"""Moves what is tied to a sheet's rows: merged cells, rules, Excel Tables, notes and drawings."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from reportgen.next_year.xlsx.cells import cells_of, rows_of
from reportgen.next_year.xlsx.moves import Moves, moved
from reportgen.next_year.xlsx.package import (
    Element,
    XlsxParts,
    name_of,
    new_child,
    relation_id,
    remove,
)
from reportgen.next_year.xlsx.references import BROKEN, Area, copied

_FORMULAS = ("{*}f", "{*}formula", "{*}formula1", "{*}formula2")


def move_ranges(root: Element, sheet: str, moves: Mapping[str, Moves]) -> None:
    """Everything outside the cells of a sheet, or in an Excel Table's part, that names cells."""
    move = moves.get(sheet)
    blocks = [block for block in root if name_of(block) != "sheetData"]
    for element in [found for block in blocks for found in block.iter("{*}*")]:
        name = name_of(element)
        if name == "hyperlink" and element.get("location") and not relation_id(element):
            element.set("location", moved(element.get("location"), sheet, moves))
        if move is None:
            continue
        if element.get("sqref") and name != "selection":
            element.set("sqref", _move_rule(element, element.get("sqref"), move))
            if not element.get("sqref"):
                remove(element)
        elif name == "sqref":
            element.text = _move_rule(element.getparent(), element.text, move)
            if not element.text:
                remove(element.getparent())
        elif element.get("ref"):
            grow = name not in ("mergeCell", "hyperlink")
            area = move.area(Area.parse(element.get("ref")), grow)
            if area is None or (name == "mergeCell" and len(area.rows) == len(area.columns) == 1):
                remove(element)
            else:
                element.set("ref", str(area if name != "dimension" else _widened(area, move)))
        elif name == "brk" and name_of(element.getparent()) == "rowBreaks":
            element.set("id", str(_nearest(int(element.get("id", 0)), move)))
    for block in blocks:
        for formula in block.iter(*_FORMULAS, "{*}totalsRowFormula"):
            if formula.text:
                formula.text = moved(formula.text, sheet, moves)


def _widened(area: Area, move: Moves) -> Area:
    last = max((at + 1 for row in move.plan.rows for at in row.edits), default=0)
    return replace(area, right=max(area.right, last))


def _nearest(row: int, move: Moves) -> int:
    """Where a row goes, or else the next that is kept. Both count from 0."""
    return (move.row(move.next_kept(row + 1)) or 1) - 1


def _move_rule(rule: Element, cells: str, move: Moves) -> str:
    """The new cells of a conditional format or validation. An added row takes its model's rules."""
    old = list(map(Area.parse, cells.split()))
    kept = [area for area in old if move.area(area)]
    new = [move.area(area) for area in kept]
    for area in old:
        if not move.spans_table(area) and name_of(rule) != "sparkline":
            models = (row for row, source in move.added.items() if source in area.rows)
            new += [replace(area, top=row, bottom=row) for row in models]
    if kept and kept[0].top and name_of(rule) != "sparkline":
        # Its formulas are written for its first cell, which may be dropped or have rows put above.
        top = move.next_kept(kept[0].top)
        first = new[0].top if new[0] else 0
        down = top - old[0].top + first - (move.row(top) or 0)
        for formula in rule.iter(*_FORMULAS):
            if formula.text and first == move.row(top):
                formula.text = copied(formula.text, down, kept[0].left - old[0].left)
    return " ".join(map(str, new))


def calculated_columns(table: Element) -> Iterator[tuple[int, Element]]:
    """The number of each, and the formula that Excel puts in a row that is added to it."""
    for at, column in enumerate(table.iter("{*}tableColumn"), Area.parse(table.get("ref")).left):
        if (formula := column.find("{*}calculatedColumnFormula")) is not None:
            yield at, formula


def move_calculated(table: Element, tree: Element, sheet: str, moves: Mapping[str, Moves]) -> None:
    """Call it once the sheet's rows are moved, and before the Table is.

    Each formula is written for the first row, which may be dropped. So it is moved as it reads in
    a row in the middle. It goes if the column's cells no longer have it.
    """
    old, move = Area.parse(table.get("ref")), moves.get(sheet)
    headers = int(table.get("headerRowCount", 1))
    kept = {row: new for row in old.rows[headers:] if (new := move.row(row) if move else row)}
    if not kept or not (area := move.area(old) if move else old):
        return
    middle = list(kept)[len(kept) // 2]
    for at, formula in calculated_columns(table):
        was = formula.text or ""
        text = moved(copied(was, middle - old.top - headers), sheet, moves)
        formula.text = copied(text, area.top + headers - kept[middle])
        cells = (cells_of(row).get(at) for number, row in rows_of(tree) if number in area.rows)
        used = any(cell is not None and cell.find("{*}f") is not None for cell in cells)
        if text.count(BROKEN) > was.count(BROKEN) or not used:
            remove(formula)


def move_table(table: Element, sheet: str, moves: Mapping[str, Moves]) -> bool:
    """Give an Excel Table its new rows and columns. False if it is left with no row of data."""
    move_ranges(table, sheet, moves)
    if (move := moves.get(sheet)) is None:
        return True
    old = Area.parse(table.get("ref"))
    area = move.area(old)
    if table.get("totalsRowCount", "0") != "0" and move.row(old.bottom) is None:
        del table.attrib["totalsRowCount"]
    others = int(table.get("headerRowCount", 1)) + int(table.get("totalsRowCount", 0))
    if area is None or len(area.rows) <= others or move.row(old.top) is None:
        return False
    titles = move.plan.rows[area.top - 1].edits if move.spans_table(old) else {}
    columns = table.find("{*}tableColumns")
    while (title := titles.get(area.right)) is not None:
        id = max(int(column.get("id")) for column in columns) + 1
        new_child(columns, "tableColumn", id=str(id), name=str(title))
        columns.set("count", str(len(columns)))
        area = replace(area, right=area.right + 1)
    table.set("ref", str(area))
    for part in table.iterfind("{*}autoFilter"):
        part.set("ref", str(replace(Area.parse(part.get("ref")), right=area.right)))
    return True


def move_notes(package: XlsxParts, part: str, move: Moves) -> list[str]:
    """Returns the old addresses of the notes and comments that went with their rows."""
    lost = []
    for kind in ("comments", "threadedComment"):
        for notes in package.related(part, kind).values():
            for note in list(package.tree(notes).iter("{*}comment", "{*}threadedComment")):
                if area := move.area(Area.parse(note.get("ref")), False):
                    note.set("ref", str(area))
                else:
                    lost.append(note.get("ref"))
                    remove(note)
    for drawing in package.related(part, "vmlDrawing").values():
        for shape in list(package.tree(drawing).iter("{*}ClientData")):
            if (row := shape.find("{*}Row")) is None:
                continue
            if (new := move.row(int(row.text) + 1)) is None:
                remove(shape.getparent())
                continue
            down, row.text = new - 1 - int(row.text), str(new - 1)
            for anchor in shape.iterfind("{*}Anchor") if down else ():
                edges = list(map(int, anchor.text.split(",")))
                edges[2], edges[6] = max(edges[2] + down, 0), max(edges[6] + down, 1)
                anchor.text = ", ".join(map(str, edges))
    return list(dict.fromkeys(lost))


def move_drawings(package: XlsxParts, part: str, move: Moves) -> None:
    """Pictures, charts and text boxes under the table stay under it, at the same size."""
    for drawing in package.related(part, "drawing").values():
        for anchor in package.tree(drawing).iter("{*}twoCellAnchor", "{*}oneCellAnchor"):
            rows = anchor.findall("{*}from/{*}row") + anchor.findall("{*}to/{*}row")
            top = int(rows[0].text)
            if top + 1 >= move.data.stop and anchor.get("editAs") != "absolute":
                for row in rows:
                    row.text = str(int(row.text) + _nearest(top, move) - top)
