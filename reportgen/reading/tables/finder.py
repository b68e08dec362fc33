"""Finds each table of a folder, whether it is a text file, a sheet of a workbook or a source."""

from collections import defaultdict
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import PurePosixPath
from typing import NamedTuple

from reportgen.origins import Origin
from reportgen.problems import InputError, Problem, Problems, listing, suggest, suggest_or_list
from reportgen.reading.folder.files import SETTINGS_FILE, Folder
from reportgen.reading.grids import Grid, csv_grid
from reportgen.reading.headers.columns import TableSpec
from reportgen.reading.headers.header import find_header
from reportgen.reading.settings.sections import read_settings
from reportgen.reading.settings.source import Source, SourceSettings, source_files, typed_sources
from reportgen.reading.tables import unread
from reportgen.reading.tables.by_name import incomplete, merged_by_name
from reportgen.reading.tables.reader import read_table
from reportgen.reading.tables.table import Table
from reportgen.reading.tables.unread import LATER_WORKBOOKS, TEXT_TABLES, WORKBOOKS
from reportgen.reading.values.cells import normal
from reportgen.reading.workbooks.opening import is_plain_text, open_workbook
from reportgen.reading.workbooks.workbook import Workbook
from reportgen.version import Release

# Texts to read in place of a grid's own: by the grid's place, and then by its row and column.
TypedOver = Mapping[Origin, Mapping[tuple[int, int], str]]


class _Home(NamedTuple):
    """A file or sheet that answers to a table's name."""

    file: str
    sheet: str
    # Release 1.0.0 did not find a table here. Its folders must still give the same figures.
    later: bool

    @property
    def place(self) -> Origin:
        return Origin(self.file, sheet=self.sheet)


class TableFinder:
    """Gives a folder's tables by name, and knows which files no exhibit asked for."""

    def __init__(
        self, folder: Folder, problems: Problems, typed_over: TypedOver | None = None
    ) -> None:
        self._folder = folder
        self._typed_over = typed_over or {}
        self._problems = problems
        self._workbooks: dict[str, Workbook] = {}
        self._tables: dict[tuple[str, TableSpec], Table] = {}
        self._asked: set[str] = set()
        self._homes: dict[str, list[_Home]] = defaultdict(list)
        self._empty: dict[str, _Home] = {}
        self._others: dict[str, bytes] = {}
        self._unopened: list[str] = []
        # The files that sources name, their grids by place, and each source's name and section.
        self._extracts: set[str] = set()
        self._grids: dict[Origin, Grid] = {}
        self._sources: dict[str, tuple[str, object]] = {}
        named: set[str] = set()
        with suppress(InputError):
            self._extracts = set(map(folder.shown, source_files(folder.document)))
            named = {*folder.texts().values(), *source_files(folder.document)}
            for name, raw in typed_sources(folder.document).items():
                if self._sources.setdefault(normal(name), (name, raw))[0] != name:
                    cause = "another source has the same table. Keep one."
                    problems.error(folder.place("filing", "sources", name), cause)
        # By the name that messages give each file: its bytes, and how far back its method is.
        self._files: dict[str, tuple[bytes, int]] = {}
        for depth, layer in enumerate(folder.layers):
            for name, data in layer.own.items():
                self._files[layer.prefix + name] = data, depth
                self._add_file(name, layer.prefix + name, name in named)

    def _add_file(self, name: str, file: str, is_named: bool) -> None:
        path = PurePosixPath(name)
        suffix = path.suffix.lower() if len(path.parts) == 1 else ""
        later_text = not is_named if suffix == ".txt" else self._is_text(file)
        if suffix in TEXT_TABLES or (suffix and later_text):
            self._homes[normal(path.stem)].append(_Home(file, "", later_text))
        elif suffix in (*WORKBOOKS, *LATER_WORKBOOKS):
            try:
                self._add_workbook(file, normal(path.stem), suffix in LATER_WORKBOOKS)
            except InputError as error:
                told = self._problems.errors if suffix in WORKBOOKS else self._problems.warnings
                told += error.problems * (file not in self._extracts)  # its source will say
                self._unopened.append(file)
        elif not is_named and not self._depth(file):
            self._others[file] = self._data(file)

    def _data(self, file: str) -> bytes:
        return self._files[file][0]

    def _depth(self, file: str) -> int:
        return self._files[file][1]

    def _pass_over(self, place: Origin, cause: str) -> None:
        self._problems.warn(place, cause, "unread_table")

    def _is_text(self, file: str) -> bool:
        return is_plain_text(file, self._data(file)) and self._folder.release > Release.V1_1

    def _open(self, file: str) -> Workbook:
        if file not in self._workbooks:
            self._workbooks[file] = open_workbook(file, self._data(file), self._folder.release)
        return self._workbooks[file]

    def _add_workbook(self, file: str, stem: str, later: bool) -> None:
        book = self._open(file)
        later |= book.is_later_kind
        for sheet in book.names:
            if sheet in book.filled:
                self._homes[normal(sheet)].append(_Home(file, sheet, later))
            else:
                self._empty[normal(sheet)] = _Home(file, sheet, later)
        if not book.filled:
            self._pass_over(Origin(file), "the workbook has no sheet with anything in it.")
        elif len(book.filled) == 1 and stem != normal(book.filled[0]):
            self._homes[stem].append(_Home(file, book.filled[0], later or len(book.names) > 1))

    def source(self, name: str) -> Source:
        """How a table is taken from its file. Raises InputError if its section is wrong."""
        if normal(name) not in self._sources:
            return Source(name, setting_place=self._folder.place)
        name, raw = self._sources[normal(name)]
        path = "filing", "sources", name
        settings = read_settings(SourceSettings, raw, path, self._folder, self._problems)
        return Source(name, settings, given=True, setting_place=self._folder.place)

    def grid(self, name: str, spec: TableSpec) -> Grid | None:
        self._asked.add(normal(name))
        source = self.source(name)
        if source.settings.file:
            return self._grid(self._home_of(source), spec, source)
        if self._unopened and (source.given or not spec.optional) and not self._home(name):
            cause = "but a workbook that cannot be opened is not read. Save it again as xlsx."
            place = listing(self._unopened, "or")
            raise InputError.at(place, f"the table {name} may be here, {cause}")
        if source.settings.sheet or (source.given and not self._home(name)):
            cause = "this setting is missing. Name the file that the table is taken from."
            raise InputError.at(source.place("file"), cause)
        home = self._home(name)
        if home is None:
            if spec.optional:
                return None
            near = suggest(name, set(self._homes) - self._asked)
            hint = near.replace("Did you mean", "Is it the one named")
            cause = f"the folder has no such file, nor a sheet {name}.{hint}"
            raise InputError.at(f"{name}.csv", cause)
        try:
            grid = self._grid(home, spec, source)
            if home.later and spec.optional and not source.given:
                find_header(grid, spec)
        except InputError as error:
            if not (home.later and spec.optional):
                raise
            # It may be a note that only shares the table's name.
            first, named = error.problems[0], f"{normal(name)}_unread_table"
            said = "\n".join([first.cause, *error.problems[1:]])
            without = f"The filing is made without {name}."
            self._problems.warnings.append(Problem(first.origin, said, without, name=named))
            return None
        return grid

    def places(self, name: str) -> list[Origin]:
        """Every place that answers to a table's name, read or not."""
        return list(dict.fromkeys(home.place for home in self._homes.get(normal(name), [])))

    def _home(self, name: str, beyond: int = -1) -> _Home | None:
        """The filing's own, or else that of the nearest method `beyond` a depth."""
        every = [h for h in self._homes.get(normal(name), []) if self._depth(h.file) > beyond]
        every = [home for home in every if self._depth(home.file) == self._depth(every[0].file)]
        homes = [home for home in every if not home.later]
        if not homes and self._folder.release > Release.V1_0:
            homes = every
        if len(homes) > 1:
            places = listing(home.place for home in homes)
            raise InputError.at(places, f"each holds the table {name}. Keep one.")
        for passed in (home for home in every if home not in homes):
            cause = "the release that built this folder did not read it, so nor does this one."
            if homes:
                cause = f"{name} is read from {homes[0].place}, and not from here. Keep one."
            self._pass_over(passed.place, cause)
        if not every and (empty := self._empty.get(normal(name))):
            self._pass_over(empty.place, f"the sheet is empty, so there is no table {name}.")
        return homes[0] if homes else None

    def _home_of(self, source: Source) -> _Home:
        """The file and sheet that a source names."""
        file, sheet = source.settings.file.removeprefix("./"), source.settings.sheet
        self._folder.data(file, source.place("file"))
        file = self._folder.shown(file)
        if file.lower().endswith((*WORKBOOKS, *LATER_WORKBOOKS)) and not self._is_text(file):
            filled = self._open(file).filled
            found = [name for name in filled if not sheet or normal(name) == normal(sheet)]
            if len(found) != 1:
                cause = f'{file} has no sheet "{sheet}"' if sheet else f"name a sheet of {file}"
                has = f"Those with anything in them are {listing(filled, most=40) or 'none'}."
                raise InputError.at(source.place("sheet"), f"{cause}. {has}")
            sheet = found[0]
        elif sheet:
            raise InputError.at(source.place("sheet"), f"{file} is no workbook. Delete this.")
        home = _Home(file, sheet, False)
        for passed in self._homes.get(normal(source.table), ()):
            if passed.file not in self._extracts and not self._depth(passed.file):
                cause = f"{source.table} is read from {home.place}, and not from here. Keep one."
                self._pass_over(passed.place, cause)
        return home

    def grid_at(self, table: Table) -> Grid:
        """The cells that a table was read from, even if it is a method's part of a merged one."""
        home = _Home(table.origin.file, table.origin.sheet, later=False)
        return self._grid(home, table.spec, table.source)

    def _grid(self, home: _Home, spec: TableSpec, source: Source) -> Grid:
        if not (grid := self._grids.get(home.place)):
            if home.sheet:
                grid = self._workbooks[home.file].grid(home.sheet)
            else:
                names = {column.name for column in spec.columns} | set(map(normal, source.heads))
                data = self._data(home.file)
                grid = csv_grid(home.file, data, names, self._folder.code_page)
            if home.file in self._extracts:  # which several tables may read
                self._grids[home.place] = grid
        if texts := self._typed_over.get(home.place):
            grid = replace(grid, cells=grid.cells.copy())
            for at, text in texts.items():
                grid.cells[at] = text
        grid = replace(grid, release=self._folder.release)
        if self._folder.release is Release.V1_0:
            return replace(grid, merged=(), from_1904=False)
        return grid

    def table(self, name: str, spec: TableSpec) -> Table | None:
        if (name, spec) not in self._tables:
            grid = self.grid(name, spec)
            if grid is None:
                return None
            self._tables[name, spec] = self._read(name, spec, grid)
        return self._tables[name, spec]

    def _read(self, name: str, spec: TableSpec, grid: Grid) -> Table:
        grids, source = [grid], self.source(name)
        while spec.named_rows and (home := self._home(name, self._depth(grids[-1].file))):
            grids.append(self._grid(home, spec, Source(name)))
        if not grids[1:]:
            return read_table(grid, spec, self._problems, source)
        sources = [source, *[Source(name)] * len(grids)]
        pairs = reversed(list(zip(grids, sources, strict=False)))
        return merged_by_name(
            [read_table(g, incomplete(spec), self._problems, s) for g, s in pairs], spec
        )

    def was_asked_for(self, name: str) -> bool:
        return normal(name) in self._asked

    def warn_of_unused(self, also_used: set[str]) -> None:
        asked = self._asked | also_used
        absent = self._asked - set(self._homes) - set(self._sources)
        for name in (name for same, (name, _) in self._sources.items() if same not in asked):
            if self._folder.place("filing", "sources", name).file != SETTINGS_FILE:
                continue  # its method's, for an exhibit that it has dropped
            hint = suggest_or_list(name, sorted(self._asked))
            cause = f"no exhibit reads this table.{hint}"
            self._problems.error(self._folder.place("filing", "sources", name), cause)
        used = {home.place for name in asked for home in self._homes.get(name, ())}
        for name, homes in self._homes.items():
            for home in homes:
                hint = suggest(name, sorted(absent))
                if home.file in self._extracts or self._depth(home.file):
                    continue
                if home.place not in used and (hint or self._is_meant(home)):
                    used.add(home.place)
                    self._pass_over(home.place, f"no exhibit uses this table.{hint}")
        unread.warn_of_unread(self._others, self._asked, absent, self._problems)

    def _is_meant(self, home: _Home) -> bool:
        """Whether a file seems meant as a table, as a .txt file may be only a note."""
        return (
            not home.file.lower().endswith(".txt")
            or normal(home.file.partition(".")[0]) in self._asked
            or unread.looks_like_a_table(self._data(home.file))
        )
