"""Carries out the plans for a workbook's sheets, and says what could not be kept."""

import re
from collections.abc import Mapping

from reportgen.next_year.plan import Plan
from reportgen.next_year.xlsx.cells import move_rows
from reportgen.next_year.xlsx.formulas import SheetFormulas
from reportgen.next_year.xlsx.moves import Moves, moved
from reportgen.next_year.xlsx.package import XlsxParts
from reportgen.next_year.xlsx.ranges import move_drawings, move_notes, move_ranges, move_table
from reportgen.next_year.xlsx.references import BROKEN, address
from reportgen.problems import InputError, listing, numbered


def edit_workbook(file: str, data: bytes, plans: list[Plan]) -> tuple[bytes, dict[str, str]]:
    """The new file, and a note by place of each thing that it could not keep."""
    book = _Book(file, data, {plan.grid.sheet.casefold(): Moves(plan) for plan in plans})
    book.edit()
    return book.package.save(), book.notes


class _Book:
    """Sheets go by their names in lower case, as a formula may spell them either way."""

    def __init__(self, file: str, data: bytes, moves: Mapping[str, Moves]) -> None:
        self.file, self.moves = file, moves
        self.package = package = XlsxParts(file, data)
        self.notes: dict[str, str] = {}
        self.main, *_ = package.related("", "officeDocument").values()
        self.root = package.tree(self.main)
        worksheets = package.related(self.main, "worksheet")
        self.titles: dict[str, str] = {}
        self.parts: dict[str, str] = {}
        for sheet in self.root.iterfind("{*}sheets/{*}sheet"):
            name = sheet.get("name").casefold()
            self.titles[name] = sheet.get("name")
            for key, id in sheet.items():
                if key.endswith("}id") and id in worksheets:
                    self.parts[name] = worksheets[id]
        self.tables = {
            package.tree(table).get("displayName").casefold(): (name, package.tree(table))
            for name, part in self.parts.items()
            for table in package.related(part, "table").values()
        }

    def _say(self, sheet: str, what: str, note: str) -> None:
        self.notes[f"{self.file}, sheet {self.titles[sheet]}, {what}"] = note

    def edit(self) -> None:
        trees = {name: self.package.tree(part) for name, part in self.parts.items()}
        scopes = {str(at): name for at, name in enumerate(self.titles)}
        names = {
            (scopes.get(name.get("localSheetId"), ""), name.get("name").casefold()): name.text or ""
            for name in self.root.iter("{*}definedName")
        }
        formulas = SheetFormulas(trees, self.moves, names, self.tables)
        changing = {name: move for name, move in self.moves.items() if move.plan.changes_anything}
        filled_down = {name: formulas.filled_down(name) for name in changing}
        formulas.update()
        self._note_formulas(formulas)
        for name, move in changing.items():
            move_rows(trees[name], move, filled_down[name])
            move_drawings(self.package, self.parts[name], move)
            self._note_dropped(name, move, move_notes(self.package, self.parts[name], move))
        for name, tree in trees.items():
            move_ranges(tree, name, changing)
        for name, table in self.tables.values():
            if not move_table(table, name, changing):
                raise InputError(
                    f"{self.file}, sheet {self.titles[name]}: the Excel Table "
                    f"{table.get('displayName')} stands in rows that are dropped. "
                    "Move it to another sheet."
                )
        self._move_names()
        self._move_sources()
        # The order of calculation lists cells by address. Excel makes it again.
        self.package.drop_related(self.main, "calcChain")
        for settings in self.root.iterfind("{*}calcPr"):
            settings.set("calcId", "0")  # as if from an older Excel, so calculated on opening
        if self.package.related(self.main, "vbaProject"):
            self.notes[f"{self.file}, macros"] = (
                "They are kept as they were. Check any that name a row."
            )

    def _note_formulas(self, formulas: SheetFormulas) -> None:
        for sheet, cells in formulas.replaced.items():
            self._say(
                sheet,
                "formulas",
                f"In {listing(cells)}, last year's result replaces a formula that rested on "
                "cells that are dropped or changed.",
            )
        for sheet, cells in formulas.indirect.items():
            self._say(
                sheet,
                "indirect references",
                "INDIRECT, OFFSET and a range of sheets do not follow rows that move. "
                f"Check {listing(cells)}.",
            )

    def _note_dropped(self, sheet: str, move: Moves, notes: list[str]) -> None:
        grid, layout = move.plan.grid, move.plan.layout
        unheaded = [at for at, title in enumerate(grid.cells[layout.header]) if not title]
        unheaded = [at for at in unheaded if not move.is_read(move.data[0], at + 1)]
        dropped = (row for row in move.dropped if row - 1 not in layout.totals)
        beside = [address(r, at + 1) for r in dropped for at in unheaded if grid.cells[r - 1, at]]
        totals = [row for row in move.dropped if row - 1 in layout.totals]
        lost = [
            *([f"the total in {numbered('row', totals)}"] if totals else []),
            *([f"the comment on {listing(notes)}"] if notes else []),
            *([f"what stood beside the table in {listing(beside)}"] if beside else []),
        ]
        if lost:
            self._say(sheet, "dropped rows", f"Only last year's workbook has {'; '.join(lost)}.")

    def _move_names(self) -> None:
        for name in self.root.iter("{*}definedName"):
            old = name.text or ""
            name.text = moved(old, "", self.moves) or None
            if (name.text or "").count(BROKEN) > old.count(BROKEN):
                self.notes[f"{self.file}, name {name.get('name')}"] = (
                    f"It stood for {old}, which is dropped. Define it again, or delete it."
                )

    def _move_sources(self) -> None:
        """The cells that charts and pivot tables draw on."""
        for part in self.package.parts:
            if re.search(r"/charts/chart[^/]*\.xml$", part):
                for source in self.package.tree(part).iter("{*}f"):
                    old = source.text or ""
                    source.text = moved(old, "", self.moves)
                    if source.text.count(BROKEN) > old.count(BROKEN):
                        self.notes[f"{self.file}, chart of {old}"] = (
                            "Those cells are dropped. Choose its data again."
                        )
            elif re.search(r"/pivotCacheDefinition[^/]*\.xml$", part):
                for source in self.package.tree(part).iter("{*}worksheetSource"):
                    if source.get("ref"):
                        sheet = source.get("sheet", "").casefold()
                        source.set("ref", moved(source.get("ref"), sheet, self.moves))
                self.notes[f"{self.file}, pivot tables"] = (
                    "They show last year's data. Refresh them once the new year is filled in."
                )
