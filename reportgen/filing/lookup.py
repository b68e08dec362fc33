"""Finds a figure from an id that a person typed."""

from collections.abc import Collection, Mapping
from decimal import Decimal

from reportgen.built_folder.records import Record
from reportgen.exhibits.formulas.periods import in_time
from reportgen.exhibits.formulas.scope import NUMBER, SUMMARIES, RowKey
from reportgen.exhibits.page import Register
from reportgen.figures.figure import Figure, Line
from reportgen.figures.formats import Format
from reportgen.filing.earlier import is_heading
from reportgen.keys import FigureId, Key
from reportgen.origins import Origin
from reportgen.problems import listing, misspells, suggest

_MOST_NAMES, _MOST_KEYS = 20, 6


def near_ids(id: str, known: Collection[str]) -> str:
    """A sentence that offers the id which this one misspells, or else says which there are."""
    name, bracket, key = id.strip().casefold().partition("[")
    name = name.strip()
    families: dict[str, list[str]] = {}
    for candidate in known:
        families.setdefault(candidate.partition("[")[0], []).append(candidate)
    # Names are matched first, as there are few of them. The exhibit may have been left out.
    near = [name] if name in families else [n for n in families if misspells(name, n)]
    near = near or [n for n in families if misspells(name, n.partition(".")[2])]
    meant = [m for n in near for m in families[n] if misspells(n + bracket + key, m)]
    if meant:
        return f" Did you mean {listing(meant[:3], 'or')}?"
    if near:
        members = families[near[0]]
        if len(members) > _MOST_KEYS:  # the latest year matters as much as the first
            rows = [m for m in members if m[:-1].rpartition("[")[2] not in SUMMARIES] or members
            return f" There are {len(rows):,}, from {rows[0]} to {rows[-1]}."
        return f" There {'are' if members[1:] else 'is'} {listing(members)}."
    exhibits = dict.fromkeys(family.partition(".")[0] for family in families)
    exhibit = name.partition(".")[0]
    if exhibit not in exhibits:
        ids = f" An id begins with {listing(exhibits, 'or', most=30)}." if exhibits else ""
        return suggest(exhibit, exhibits) or ids
    own = [family.partition(".")[2] for family in families if family.startswith(f"{exhibit}.")]
    if len(own) > _MOST_NAMES:
        return " A built folder's figures.csv lists every id."
    return f" {exhibit} has {listing(own, most=_MOST_NAMES)}."


class Lookup:
    def __init__(self, register: Register, earlier: Mapping[str, Record]) -> None:
        self._register, self._figures = register, register.figures
        self._earlier = earlier
        # The ids of the exhibits whose figures are written after all others, until they have been.
        self.last: list[str] = []
        self._loose: dict[str, dict[FigureId, str]] = {}
        self._families: dict[str, list[tuple[RowKey, str]]] = {}
        self._groups: dict[tuple[str, tuple[bool, ...]], dict[RowKey, dict[RowKey, str]]] = {}
        self._rows: dict[str, dict[RowKey, str]] = {}
        self._columns: dict[str, dict[RowKey, Figure]] = {}

    def forget(self) -> None:
        """Call when more figures have been written."""
        self._loose, self._families, self._groups = {}, {}, {}
        self._rows, self._columns = {}, {}

    def column(self, id: str) -> dict[RowKey, Figure]:
        """A line's figures but for its totals, by key. Or those that fit a key with `all` in it.

        They come in their printed order, unless their keys are numbers, dates or periods.
        """
        if id not in self._columns:
            found = ((key, self.find(own)) for key, own in self.rows(id).items())
            self._columns[id] = {key: figure for key, figure in found if figure}
        return self._columns[id]

    def rows(self, id: str) -> dict[RowKey, str]:
        """The ids of that column's rows, with those that a schedule left blank."""
        if id not in self._rows:
            name, _, key = id.removesuffix("]").partition("[")
            parts = [Key(part) for part in key.split(",")] if key else []
            fixed = tuple(part for part in parts if part != "all")
            running = tuple(part == "all" for part in parts)
            ids = self._grouped(name.strip().casefold(), running).get(fixed, {})
            keys = list(ids)
            if all(NUMBER.fullmatch(part) for key in keys for part in key):
                keys.sort(key=lambda key: list(map(Decimal, key)))
            elif all(len(key) == 1 for key in keys):
                keys = [(text,) for text in in_time([key[0] for key in keys])] or keys
            self._rows[id] = {key: ids[key] for key in keys}
        return self._rows[id]

    def is_blank(self, id: str) -> bool:
        return not self.find(id) and "[" in id and bool(self._spelt(self._at_an_end(id)))

    def is_derived(self, figure: Figure) -> bool:
        return figure in self._register.derived

    def _grouped(self, name: str, running: tuple[bool, ...]) -> dict[RowKey, dict[RowKey, str]]:
        """A line's ids by the parts of their keys that are fixed, and then by those that run."""
        if (name, running) not in self._groups:
            groups = self._groups[name, running] = {}
            for key, id in self._family(name):
                pairs = list(zip(key, running or [True] * len(key), strict=False))
                own = tuple(part for part, runs in pairs if runs)
                if len(running) in (0, len(key)) and not SUMMARIES.intersection(
                    map(str.lower, own)
                ):
                    fixed = tuple(Key(part) for part, runs in pairs if not runs)
                    groups.setdefault(fixed, {})[own] = id
        return self._groups[name, running]

    def _family(self, name: str) -> list[tuple[RowKey, str]]:
        if name not in self._families and name in self._register.with_blanks:
            keys = self._register.with_blanks[name]
            self._families[name] = [(key, f"{name}[{','.join(key)}]") for key in keys]
        if name not in self._families:
            start, earlier = f"{name}[", ":" in name
            ids = [
                id for id in (self._earlier if earlier else self._figures) if id.startswith(start)
            ]
            self._families[name] = [
                (
                    tuple(
                        id[len(start) : -1].split(",")
                        if earlier
                        else map(str, self._figures[id].key)
                    ),
                    id,
                )
                for id in ids
            ]
        return self._families[name]

    def _at_an_end(self, id: str) -> str:
        """The id that `paid.ultimate[latest]` or `[first]` stands for."""
        name, _, key = id.strip().removesuffix("]").partition("[")
        parts = [part.strip() for part in key.split(",")]
        ends = [part for part in parts if part in ("first", "latest")]
        if len(ends) != 1:
            return id
        pattern = ",".join("all" if part in ends else part for part in parts)
        ids = list(self.rows(f"{name}[{pattern}]").values())
        return ids[0 if ends[0] == "first" else -1] if ids else id

    def find(self, id: str) -> Figure | None:
        if id not in self._figures and id not in self._earlier:
            id = self._spelt(id) or self._at_an_end(id)
        if id not in self._figures and id in self._earlier and not is_heading(self._earlier[id]):
            self._figures[id] = _from_record(self._earlier[id])
        return self._figures.get(id)

    def as_filed(self, id: str) -> Record | None:
        """An earlier filing's own record of a figure, or its heading of an exhibit."""
        return self._earlier.get(id)

    def heading(self, record: Record, of: str) -> str:
        """What the record's filing calls an exhibit, or `filing` itself. It may not be known."""
        found = self._earlier.get(f"{record.id.partition(':')[0]}:{of}")
        return found.label if found else ""

    def _spelt(self, id: str) -> str:
        name = id.partition("[")[0].strip().casefold()
        if "[" not in id:
            return name if name in self._figures or name in self._earlier else ""
        if name not in self._loose:
            self._loose[name] = {
                FigureId.parse(known).matched: known for _, known in self._family(name)
            }
        return self._loose[name].get(FigureId.parse(id).matched, "")

    def not_found(self, id: str) -> str:
        if (exhibit := id.partition(".")[0].strip().casefold()) in self.last:
            return (
                f"{id} cannot be used here: {exhibit} is calculated from the rest of the filing, "
                "so only prose can quote its figures."
            )
        if self.is_blank(id):
            return f"{self._at_an_end(id)} is blank."
        # Last year's figure is never offered in place of this year's.
        earlier = ":" in id.partition("[")[0]
        theirs = (i for i, record in self._earlier.items() if not is_heading(record))
        own = list(theirs) if earlier else [i for i in self._figures if i not in self._earlier]
        return f"there is no figure {id}.{near_ids(id, own)}"


def _from_record(record: Record) -> Figure:
    line = Line(record.id, f"{record.label} (earlier filing)", Format.from_name(record.format), "")
    figure = line.cells[()] = Figure(record.id, line, (), Decimal(record.value))
    figure.source = Origin(record.source)
    figure.inferred = record.inferred and "It rests on an inferred input of that filing."
    return figure
