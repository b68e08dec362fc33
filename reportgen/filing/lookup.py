"""Finds a figure from an id that a person typed."""

import re
from collections.abc import Collection, Mapping
from decimal import Decimal

from reportgen.exhibits.page import Register
from reportgen.figures.figure import Figure, Line
from reportgen.figures.formats import Format
from reportgen.problems import listing, misspells, suggest
from reportgen.reading.built_folder import Record
from reportgen.reading.cells import normal

_MOST_NAMES = 20


def loose(id: str) -> str:
    """An id whatever the case and spacing of its key."""
    name, _, key = id.strip().partition("[")
    if re.fullmatch(r"[a-z0-9_,\]]*", key):
        return f"{name.casefold()}[{key}"
    return f"{name.casefold()}[{','.join(map(normal, key.rstrip(']').split(',')))}]"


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
        return f" There {'are' if members[1:] else 'is'} {listing(members, most=6)}."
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
        self._figures = register.figures
        self._earlier = earlier
        self._loose: dict[str, str] = {}

    def find(self, id: str) -> Figure | None:
        if id not in self._figures and id not in self._earlier:
            self._loose = self._loose or {loose(known): known for known in self._known()}
            id = self._loose.get(loose(id), id)
        if id not in self._figures and id in self._earlier:
            self._figures[id] = _from_record(self._earlier[id])
        return self._figures.get(id)

    def not_found(self, id: str) -> str:
        # Last year's figure is never offered in place of this year's.
        earlier = ":" in id.partition("[")[0]
        own = self._earlier if earlier else [i for i in self._figures if i not in self._earlier]
        return f"there is no figure {id}.{near_ids(id, own)}"

    def _known(self) -> list[str]:
        return [*self._figures, *self._earlier]


def _from_record(record: Record) -> Figure:
    line = Line(record.id, f"{record.label} (earlier filing)", Format.from_name(record.format), "")
    figure = line.cells[()] = Figure(record.id, line, (), Decimal(record.value))
    figure.source = record.source
    figure.inferred = record.inferred and "It rests on an inferred input of that filing."
    return figure
