"""Finds each table of a folder, whether it is a CSV file or a sheet of a workbook."""

from collections import defaultdict
from pathlib import PurePosixPath

from reportgen.problems import InputError, Problems, listing, suggest
from reportgen.reading.cells import normal
from reportgen.reading.columns import TableSpec
from reportgen.reading.folder import Folder
from reportgen.reading.grids import Grid, csv_grid
from reportgen.reading.table import Table
from reportgen.reading.tables import read_table
from reportgen.reading.xlsx import Workbook

TEXT_TABLES = (".csv", ".tsv")
WORKBOOKS = (".xlsx", ".xlsm")


class Shelf:
    def __init__(self, folder: Folder, problems: Problems) -> None:
        self._folder = folder
        self._problems = problems
        self._workbooks: dict[str, Workbook] = {}
        self._tables: dict[tuple[str, TableSpec], Table] = {}
        self._asked: set[str] = set()
        # The file and sheet of everything that answers to a name.
        self._homes: dict[str, list[tuple[str, str]]] = defaultdict(list)
        for file, data in folder.files.items():
            path = PurePosixPath(file)
            suffix = path.suffix.lower()
            if len(path.parts) > 1:
                continue
            if suffix in TEXT_TABLES:
                self._homes[normal(path.stem)].append((file, ""))
            elif suffix in WORKBOOKS:
                with problems.gather():
                    book = self._workbooks[file] = Workbook(file, data)
                    for sheet in book.sheets:
                        self._homes[normal(sheet)].append((file, sheet))
                    if len(book.sheets) == 1 and normal(path.stem) != normal(book.sheets[0]):
                        self._homes[normal(path.stem)].append((file, book.sheets[0]))
            elif suffix in (".xls", ".xlsb", ".ods"):
                problems.warn(file, "this kind of workbook is not read. Save it as xlsx.")

    def grid(self, name: str, spec: TableSpec) -> Grid | None:
        self._asked.add(normal(name))
        homes = self._homes.get(normal(name))
        if not homes:
            if spec.optional:
                return None
            near = suggest(name, set(self._homes) - self._asked)
            hint = near.replace("Did you mean", "Is it the one named")
            raise InputError(f"{name}.csv: the folder has no such file, nor a sheet {name}.{hint}")
        if len(homes) > 1:
            places = listing(f"{file}, sheet {sheet}" if sheet else file for file, sheet in homes)
            raise InputError(f"{places}: each holds the table {name}. Keep one.")
        file, sheet = homes[0]
        if sheet:
            return self._workbooks[file].grid(sheet)
        return csv_grid(file, self._folder.files[file], {column.name for column in spec.columns})

    def table(self, name: str, spec: TableSpec) -> Table | None:
        if (name, spec) not in self._tables:
            grid = self.grid(name, spec)
            if grid is None:
                return None
            self._tables[name, spec] = read_table(grid, spec, self._problems)
        return self._tables[name, spec]

    def warn_of_unused(self, also_used: set[str]) -> None:
        asked = self._asked | also_used
        used = {home for name in asked for home in self._homes.get(name, ())}
        for name, homes in self._homes.items():
            for file, sheet in homes:
                if (file, sheet) not in used:
                    used.add((file, sheet))
                    hint = suggest(name, sorted(self._asked - set(self._homes)))
                    place = f"{file}, sheet {sheet}" if sheet else file
                    self._problems.warn(place, f"no exhibit uses this table.{hint}")
