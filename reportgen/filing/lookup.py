"""Finds a figure from an id that a person typed."""

import re
from collections.abc import Collection, Mapping
from decimal import Decimal
from difflib import get_close_matches

from reportgen.exhibits.page import Register
from reportgen.figures.figure import Figure, Line
from reportgen.figures.formats import Format
from reportgen.problems import suggest
from reportgen.reading.cells import normal
from reportgen.reading.stored import Record


def loose(id: str) -> str:
    """An id whatever the case and spacing of its key."""
    name, _, key = id.strip().partition("[")
    if re.fullmatch(r"[a-z0-9_,\]]*", key):
        return f"{name.casefold()}[{key}"
    return f"{name.casefold()}[{','.join(map(normal, key.rstrip(']').split(',')))}]"


def near_ids(id: str, known: Collection[str]) -> str:
    """A sentence that offers near matches. Names are matched first, as there are few of them."""
    name = id.partition("[")[0].strip().casefold()
    families: dict[str, list[str]] = {}
    for candidate in known:
        families.setdefault(candidate.partition("[")[0], []).append(candidate)
    near = [name] if name in families else [n for n in families if n.endswith(f".{name}")]
    near = near or get_close_matches(name, families, n=3, cutoff=0.6)
    near = near or [family for family in families if name in family][:3]
    candidates = [member for family in near for member in families[family][:2000]]
    if not candidates:
        return ""
    return suggest(id, candidates, 3) or f" One such id is {candidates[0]}."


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
