"""Finds a figure from an id that a person typed."""

from collections.abc import Callable, Collection, Mapping, Sequence
from decimal import Decimal

from reportgen.built_folder.records import Record
from reportgen.exhibits.formulas.periods import in_time
from reportgen.exhibits.formulas.scope import NUMBER, SUMMARIES, RowKey
from reportgen.exhibits.page import Register
from reportgen.figures.expression import InScenario, ReportedError
from reportgen.figures.figure import Figure, Line
from reportgen.figures.formats import Format
from reportgen.filing.inputs.earlier import is_heading
from reportgen.keys import FigureId, Key, as_keys, line_of, written
from reportgen.origins import Origin
from reportgen.problems import listing, misspells, suggest, suggest_or_list

_MOST_NAMES, _MOST_KEYS = 20, 6
_Rows = dict[RowKey, FigureId]
# By the fixed parts of a key as they are matched, and then as one table tells them apart.
_Groups = dict[RowKey, dict[RowKey, _Rows]]


def near_ids(id: str, known: Collection[str]) -> str:
    """A sentence that offers the id which this one misspells, or else says which there are."""
    typed = FigureId.parse(id)
    name = str(typed.matched.line)
    families: dict[str, list[str]] = {}
    for candidate in known:
        families.setdefault(line_of(candidate), []).append(candidate)
    lines = {family: FigureId.parse(family) for family in families}
    # Names are matched first, as there are few of them. The exhibit may have been left out.
    near = [name] if name in families else [n for n in families if misspells(name, n)]
    near = near or [n for n, line in lines.items() if misspells(name, line.name)]
    meant = [m for n in near for m in families[n] if misspells(written(n, typed.key), m)]
    if meant:
        return f" Did you mean {listing(meant[:3], 'or')}?"
    if near:
        members = families[near[0]]
        if len(members) > _MOST_KEYS:  # the latest year matters as much as the first
            totals = [written(near[0], (word,)) for word in SUMMARIES]
            rows = [member for member in members if member not in totals] or members
            return f" There are {len(rows):,}, from {rows[0]} to {rows[-1]}."
        return f" There {'are' if members[1:] else 'is'} {listing(members)}."
    exhibits = dict.fromkeys(line.home for line in lines.values())
    exhibit = typed.home
    if exhibit not in exhibits:
        ids = f" An id begins with {listing(exhibits, 'or', most=30)}." if exhibits else ""
        return suggest(exhibit, exhibits) or ids
    own = [line.name for line in lines.values() if line.exhibit and line.home == exhibit]
    if len(own) > _MOST_NAMES:
        return " A built folder's figures.csv lists every id."
    return f" {exhibit} has {listing(own, most=_MOST_NAMES)}."


class Lookup:
    """Finds a figure or a column, of this filing or an earlier one, by an id as it was typed.

    Case and the spelling of a key do not count, and `first`, `latest` and `all` stand for rows.
    """

    def __init__(
        self, register: Register, earlier: Mapping[str, Record], scenarios: Mapping[str, str] = {}
    ) -> None:
        self._register, self._figures = register, register.figures
        self._earlier = earlier
        # The ids of the exhibits whose figures are written after all others, until they have been.
        self.last: list[str] = []
        # Figures that join the filing's only if something names them.
        self.spare = Register()
        # Each scenario's label, and what gives its own figure for one of the filing's.
        self._scenarios = scenarios
        self.in_scenario: Callable[[str, Figure], Figure] = _not_yet
        # The lines whose rows a scenario is taken to share with the filing.
        self.rows_taken: set[FigureId] = set()
        self._quoted: dict[tuple[str, Line], Line] = {}
        self.forget()

    def forget(self) -> None:
        """Call when more figures have been written."""
        self._matched: dict[FigureId, dict[RowKey, FigureId]] = {}
        self._families: dict[FigureId, list[FigureId]] = {}
        self._groups: dict[tuple[FigureId, tuple[bool, ...]], _Groups] = {}
        self._rows: dict[FigureId | str, _Rows] = {}
        self._columns: dict[FigureId | str, dict[RowKey, Figure]] = {}

    def column(self, id: FigureId | str) -> dict[RowKey, Figure]:
        """A line's figures but for its totals, by key. Or those that fit a key with `all` in it.

        They come in their printed order, unless their keys are numbers, dates or periods.
        """
        if id not in self._columns:
            found = ((key, self.find(own)) for key, own in self.rows(id).items())
            self._columns[id] = {key: figure for key, figure in found if figure}
        return self._columns[id]

    def rows(self, id: FigureId | str) -> _Rows:
        """The ids of that column's rows, with those that a schedule left blank."""
        if id not in self._rows:
            typed = FigureId.parse(id)
            wanted = typed.matched
            parts = wanted.key if any(wanted.key) else ()
            fixed = tuple(part for part in parts if part != "all")
            running = tuple(part == "all" for part in parts)
            alike = self._grouped(wanted.line, running).get(fixed, {})
            spelt = tuple(part for part in as_keys(typed.key, Key.strict) if part != "all")
            ids = next(iter(alike.values())) if len(alike) == 1 else alike.get(spelt, {})
            keys = list(ids)
            if all(NUMBER.fullmatch(part) for key in keys for part in key):
                keys.sort(key=lambda key: list(map(Decimal, key)))
            elif all(len(key) == 1 for key in keys):
                keys = [(text,) for text in in_time([key[0] for key in keys])] or keys
            self._rows[id] = {key: ids[key] for key in keys}
        return self._rows[id]

    def is_blank(self, id: FigureId | str) -> bool:
        id = FigureId.parse(id)
        return not self.find(id) and bool(id.key and self._spelt(self._at_an_end(id)))

    def is_derived(self, figure: Figure) -> bool:
        return figure in self._register.derived

    def _grouped(self, line: FigureId, running: tuple[bool, ...]) -> _Groups:
        """A line's ids by the parts of their keys that are fixed, and then by those that run."""
        if (line, running) not in self._groups:
            groups = self._groups[line, running] = {}
            for id in self._family(line):
                own, fixed, spelt = _parted(id.key, running) if running else (id.key, (), ())
                fits = not running or (len(own), len(own + fixed)) == (sum(running), len(running))
                if fits and not SUMMARIES.intersection(map(str.lower, own)):
                    groups.setdefault(fixed, {}).setdefault(spelt, {})[own] = id
        return self._groups[line, running]

    def _family(self, line: FigureId) -> list[FigureId]:
        """The ids of a line's figures that have keys, and of its blanks."""
        if line not in self._families:
            name = str(line)
            keys: Sequence[Sequence[object]] | None = self._register.with_blanks.get(name)
            if line.filing in self._scenarios:
                self.rows_taken.add(line)
                keys = [id.key for id in self._family(line._replace(filing=""))]
            elif line.filing:
                keys = [r.figure_id.key for id, r in self._earlier.items() if line_of(id) == name]
            elif keys is None:
                keys = [figure.key for figure in self._figures.values() if figure.line.id == name]
            self._families[line] = [line.at(key) for key in keys if key]
        return self._families[line]

    def _at_an_end(self, id: FigureId) -> FigureId:
        """The id that `paid.ultimate[latest]` or `[first]` stands for."""
        if len(ends := id.ends) != 1:
            return id
        ids = list(self.rows(id.at("all" if p in ends else p for p in id.typed_key)).values())
        return ids[0 if ends[0] == "first" else -1] if ids else id

    def find(self, id: FigureId | str) -> Figure | None:
        if spare := self.spare.figures.get(str(id)):
            return self._figures.setdefault(spare.id, spare)
        if (text := str(id)) not in self._figures and text not in self._earlier:
            id = FigureId.parse(id)
            if (name := id.filing.casefold()) in self._scenarios:
                return self._quote(name, id)
            text = str(self._spelt(id) or self._at_an_end(id))
        record = self._earlier.get(text)
        if record and text not in self._figures and not is_heading(record):
            self._figures[text] = _from_record(record)
        return self._figures.get(text)

    def _quote(self, name: str, id: FigureId) -> Figure | None:
        """A scenario has the filing's figures, and is calculated when one is first needed."""
        if id.ends:
            self.rows_taken.add(id.matched.line)
        if not (own := self.find(id._replace(filing=""))):
            return None
        if (text := f"{name}:{own.id}") not in self._figures:
            label = self._scenarios[name]
            new = Line(f"{name}:{own.line.id}", f"{own.line.title} ({label})", own.format, "")
            line = self._quoted.setdefault((name, own.line), new)
            line.before, line.after = own.line.before, own.line.after
            value = InScenario(own, name, label, lambda: self.in_scenario(name, own))
            figure = line.cells[own.cell_key] = Figure(text, line, own.key, value)
            figure.format, self._figures[text] = own.format, figure
        return self._figures[text]

    def as_filed(self, id: str) -> Record | None:
        """An earlier filing's own record of a figure, or its heading of an exhibit."""
        return self._earlier.get(id)

    def heading(self, record: Record, of: str) -> str:
        """What the record's filing calls an exhibit, or `filing` itself. It may not be known."""
        found = self._earlier.get(str(FigureId("", of, filing=record.figure_id.filing)))
        return found.label if found else ""

    def _spelt(self, id: FigureId) -> FigureId | None:
        """The id of a figure or a blank, as the filing spells it."""
        id = id.matched
        if not id.key:
            return id if str(id) in self._figures or str(id) in self._earlier else None
        if (line := id.line) not in self._matched:
            self._matched[line] = {as_keys(known.key): known for known in self._family(line)}
        return self._matched[line].get(id.key)

    def not_found(self, id: FigureId | str) -> str:
        typed = FigureId.parse(id)
        if typed.filing.casefold() in self._scenarios:
            return self.not_found(typed._replace(filing=""))
        if typed.filing and self._scenarios and not self.as_filed(f"{typed.filing}:filing"):
            hint = suggest_or_list(typed.filing, list(self._scenarios))
            return f"there is no scenario or earlier filing {typed.filing}.{hint}"
        if (exhibit := typed.home) in self.last:
            return (
                f"{id} cannot be used here: {exhibit} is calculated from the rest of the filing, "
                "so only prose can quote its figures."
            )
        if self.is_blank(id):
            return f"{self._at_an_end(typed)} is blank."
        # Last year's figure is never offered in place of this year's.
        theirs = (i for i, record in self._earlier.items() if not is_heading(record))
        own = list(theirs) if typed.filing else [i for i in self._figures if i not in self._earlier]
        return f"there is no figure {id}.{near_ids(str(id), own)}"


def _not_yet(name: str, figure: Figure) -> Figure:
    raise ReportedError


def _parted(key: RowKey, running: tuple[bool, ...]) -> tuple[RowKey, RowKey, RowKey]:
    """The parts of a key that run, and the fixed ones: as they are matched, and strictly."""
    own: RowKey = ()
    fixed: RowKey = ()
    spelt: RowKey = ()
    for part in key:
        if running[len(own + fixed) :][:1] == (True,):
            own += (part,)
        else:  # one with a comma is typed as two
            fixed += as_keys((part,))
            spelt += as_keys((part,), Key.strict)
    return own, fixed, spelt


def _from_record(record: Record) -> Figure:
    line = Line(record.id, f"{record.label} (earlier filing)", Format.from_name(record.format), "")
    figure = line.cells[()] = Figure(record.id, line, (), Decimal(record.value))
    figure.source = Origin(record.source)
    figure.inferred = record.inferred and "It rests on an inferred input of that filing."
    return figure
