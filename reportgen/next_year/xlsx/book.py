"""Carries out the plans for a folder's workbooks, and says what could not be kept."""

from collections.abc import Collection, Mapping
from contextlib import suppress
from zipfile import BadZipFile

from reportgen.next_year.plan import Plan
from reportgen.next_year.xlsx import ranges
from reportgen.next_year.xlsx.cells import move_rows
from reportgen.next_year.xlsx.formulas import Sheet, SheetFormulas
from reportgen.next_year.xlsx.linked import Linked, links_of, move_copy
from reportgen.next_year.xlsx.moves import Moves, moved
from reportgen.next_year.xlsx.package import XlsxParts, is_editable, relation_id
from reportgen.next_year.xlsx.references import BROKEN, address, areas_in
from reportgen.origins import Origin
from reportgen.problems import InputError, listing, numbered


def edit_workbooks(
    files: Mapping[str, bytes], plans: list[Plan], also_read: Collection[Origin] = ()
) -> tuple[dict[str, bytes], dict[str, str]]:
    """The workbooks that change, and a note by place of each thing that they could not keep.

    `plans` are those of every kind of file, and `also_read` has the places of tables with none.
    A workbook changes with its own tables, or with a file that it links to.
    """
    links: dict[str, list[Linked]] = {}
    for file, data in files.items():
        with suppress(InputError, BadZipFile):  # a damaged file that the filing does not read
            links[file] = list(links_of(XlsxParts(file, data))) if is_editable(data) else []
    changing = list(dict.fromkeys(plan.grid.file for plan in plans if plan.changes_anything))
    for file in changing:
        linking = (other for other in links if any(link.may_be(file) for link in links[other]))
        changing += [other for other in linking if other not in changing]
    books = {
        file.casefold(): _Book(XlsxParts(file, files[file]), plans, also_read)
        for file in changing
        if is_editable(files.get(file, b""))
    }
    formulas = {book: book.link(books, changing) for book in books.values()}
    while sum(found.settle() for found in formulas.values()):
        pass  # a result that changes in one workbook may change one in another
    notes: dict[str, str] = {}
    for book, found in formulas.items():
        book.edit(found)
        notes |= book.notes
    return {book.file: book.package.save() for book in formulas}, notes


class _Book:
    """One workbook being edited. Sheets go by their names in lower case, as formulas vary."""

    def __init__(
        self, package: XlsxParts, plans: list[Plan], also_read: Collection[Origin]
    ) -> None:
        self.package, self.file, self.main = package, package.file, package.main
        self.moves = {p.grid.sheet.casefold(): Moves(p) for p in plans if p.grid.file == self.file}
        self.notes: dict[str, str] = {}
        self.root = package.tree(self.main)
        worksheets = package.related(self.main, "worksheet")
        self.titles: dict[str, str] = {}
        self.parts: dict[str, str] = {}
        for sheet in self.root.iterfind("{*}sheets/{*}sheet"):
            name = sheet.get("name").casefold()
            self.titles[name] = sheet.get("name")
            if part := worksheets.get(relation_id(sheet)):
                self.parts[name] = part
        self.trees = {name: package.tree(part) for name, part in self.parts.items()}
        self.sheets = {
            name: Sheet(self.moves.get(name), Origin(self.file, sheet=title) in also_read)
            for name, title in self.titles.items()
        }
        self.tables = {
            package.tree(table).get("displayName").casefold(): (name, package.tree(table))
            for name, part in self.parts.items()
            for table in package.related(part, "table").values()
        }
        # The sheets of each other workbook of the folder whose rows it follows.
        self.followed: dict[Linked, dict[str, Sheet]] = {}

    def _say(self, what: str, note: str) -> None:
        self.notes[f"{self.file}, {what}"] = note

    def link(self, books: Mapping[str, "_Book"], changing: list[str]) -> SheetFormulas:
        """Its formulas, which see what becomes of the other workbooks' sheets."""
        links = [link for link in links_of(self.package) if any(map(link.may_be, changing))]
        sheets = dict(self.sheets)
        for link in links:
            if link.path in books:
                self.followed[link] = theirs = books[link.path].sheets
                sheets |= {link.number + name: sheet for name, sheet in theirs.items()}
            else:
                cause = "It cannot be made to follow the new folder's rows."
                cure = "Check where it leads, and each formula that uses it."
                self._say(f"link to {link.target}", f"{cause} {cure}")
        self.moves = {name: sheet.move for name, sheet in sheets.items() if sheet.move}
        scopes = {str(at): name for at, name in enumerate(self.titles)}
        names = {
            (scopes.get(name.get("localSheetId"), ""), name.get("name").casefold()): name.text or ""
            for name in self.root.iter("{*}definedName")
        }
        numbers = tuple(link.number for link in links)
        return SheetFormulas(self.trees, sheets, numbers, names, self.tables)

    def edit(self, formulas: SheetFormulas) -> None:
        trees = self.trees
        changing = {name: move for name, move in self.moves.items() if move.plan.changes_anything}
        formulas.update()
        self._note_formulas(formulas)
        for name, move in changing.items():
            if name in trees:
                move_rows(trees[name], move, formulas.filled_down(name))
                ranges.move_drawings(self.package, self.parts[name], move)
                lost = ranges.move_notes(self.package, self.parts[name], move)
                self._note_dropped(name, move, lost)
        for link, sheets in self.followed.items():
            move_copy(self.package, link, sheets)
        for name, tree in trees.items():
            ranges.move_ranges(tree, name, changing)
        for name, table in self.tables.values():
            ranges.move_calculated(table, trees[name], name, changing)
            if not ranges.move_table(table, name, changing):
                place, title = Origin(self.file, sheet=self.titles[name]), table.get("displayName")
                cause = f"the Excel Table {title} stands in rows that are dropped."
                raise InputError.at(place, f"{cause} Move it to another sheet.")
        self._move_names()
        self._move_sources()
        # The order of calculation lists cells by address. Excel makes it again.
        self.package.drop_related(self.main, "calcChain")
        for settings in self.root.iterfind("{*}calcPr"):
            settings.set("calcId", "0")  # as if from an older Excel, so calculated on opening
        if self.package.related(self.main, "vbaProject"):
            self._say("macros", "They are kept as they were. Check any that name a row.")

    def _note_formulas(self, formulas: SheetFormulas) -> None:
        for sheet, cells in formulas.replaced.items():
            note = "last year's result replaces a formula that might no longer give it."
            self._say(f"sheet {self.titles[sheet]}, formulas", f"In {listing(cells)}, {note}")
        for sheet, cells in formulas.indirect.items():
            note = "INDIRECT, OFFSET and a range of sheets do not follow rows that move."
            what = f"sheet {self.titles[sheet]}, indirect references"
            self._say(what, f"{note} Check {listing(cells)}.")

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
            note = f"Only last year's workbook has {'; '.join(lost)}."
            self._say(f"sheet {self.titles[sheet]}, dropped rows", note)

    def _move_names(self) -> None:
        for name in self.root.iter("{*}definedName"):
            old = name.text or ""
            if all(area.is_anchored for _, area in areas_in(old, "")):  # or it moves with its user
                name.text = moved(old, "", self.moves) or None
            if (name.text or "").count(BROKEN) > old.count(BROKEN):
                note = f"It stood for {old}, which is dropped. Define it again, or delete it."
                self._say(f"name {name.get('name')}", note)

    def _move_sources(self) -> None:
        """The cells that charts and pivot tables draw on."""
        for part in self.package.of_kind("chart", "chartEx"):
            for source in self.package.tree(part).iter("{*}f"):
                old = source.text or ""
                source.text = moved(old, "", self.moves)
                if source.text.count(BROKEN) > old.count(BROKEN):
                    self._say(f"chart of {old}", "Those cells are dropped. Choose its data again.")
        for part in self.package.of_kind("pivotCacheDefinition"):
            for source in self.package.tree(part).iter("{*}worksheetSource"):
                if source.get("ref") and not relation_id(source):
                    sheet = source.get("sheet", "").casefold()
                    source.set("ref", moved(source.get("ref"), sheet, self.moves))
            note = "They show last year's data. Refresh them once the new year is filled in."
            self._say("pivot tables", note)
