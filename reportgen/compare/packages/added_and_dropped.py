"""Says in words what one filing has and the other lacks: years, ages, classes or lines."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from reportgen.compare.changes.figures import Change
from reportgen.compare.changes.triangles import triangle_of
from reportgen.compare.packages.wording import with_dates
from reportgen.compare.sides import Side
from reportgen.keys import FigureId
from reportgen.problems import listing, year_ranges
from reportgen.reading.triangles.columns import is_triangle

_MOST_KEYS, _MOST_LINES = 8, 2
_NO_ROW = ("total", "all", "none")
_PLURALS = ("class", "year", "age", "date", "tier", "group")
_YEAR, _DATE = re.compile(r"(19|20)\d\d"), re.compile(r"\d{4}-\d\d-\d\d")


class _KeyPart(NamedTuple):
    # "class", "policy year" or "age"; empty for a name that speaks for itself.
    noun: str
    text: str


class _Keys:
    """The keys of one exhibit's figures on one side."""

    def __init__(self, ids: Iterable[FigureId], side: Side | None) -> None:
        self._side = side
        parts: dict[tuple[FigureId, int], set[str]] = {}
        self.lines: dict[FigureId, set[_KeyPart]] = {}
        for id in ids:
            self.lines.setdefault(line := id.line, set())
            for at, part in enumerate(id.key):
                if part not in _NO_ROW:
                    parts.setdefault((line, at), set()).add(part)
        self._nouns = {place: self._noun(*place, texts) for place, texts in parts.items()}
        for (line, at), texts in parts.items():
            self.lines[line] |= {self._key(line, at, text) for text in texts}
        self.all = {key for keys in self.lines.values() for key in keys}

    def of(self, id: FigureId) -> list[_KeyPart]:
        return [self._key(id.line, at, p) for at, p in enumerate(id.key) if p not in _NO_ROW]

    def _key(self, line: FigureId, at: int, text: str) -> _KeyPart:
        noun = self._nouns[line, at]
        is_word = noun in ("date", "year", "age") and not text[:1].isdigit()
        return _KeyPart("" if is_word else noun, text)

    def _noun(self, line: FigureId, at: int, texts: set[str]) -> str:
        """By all the keys in that place, as 2014 alone may be a year or a class."""
        side = self._side
        exhibit = side.exhibits.get(line.home) if side else None
        specs = exhibit.kind.tables if exhibit else ()
        if exhibit and at < len(exhibit.keys):
            return exhibit.keys[at]
        by_class = any(column.holds == "class" for spec in specs for column in spec.columns)
        if side and by_class and texts <= side.classes:
            return "class"
        # Among years or ages there may be a word, such as "average".
        if not (texts := {text for text in texts if text[:1].isdigit()}):
            return ""
        if all(map(_DATE.fullmatch, texts)):
            return "date"
        if all(map(_YEAR.fullmatch, texts)):
            return "year"
        return "age" if all(map(str.isdigit, texts)) and _diagonal(side, line) else ""


def _diagonal(side: Side | None, id: FigureId) -> int:
    """The latest of the triangle that this figure is worked out from, or else 0."""
    exhibit = side.exhibits.get(id.home) if side else None
    if side and exhibit and any(is_triangle(table.spec) for table in exhibit.tables.values()):
        return triangle_of(side, exhibit.id).latest
    return 0


def one_sided(changes: Sequence[Change], old: Side, new: Side) -> list[str]:
    """A few phrases for the figures that one exhibit gained, or for those that it lost."""
    if not changes:
        return []
    first = changes[0]
    sides = (new, old) if first.section == "added" else (old, new)
    # Both sides must name their keys in one way.
    calculated = [side if old.exhibits and new.exhibits else None for side in sides]
    ids = ([r.figure_id for r in side.by_exhibit.get(first.exhibit, ())] for side in sides)
    own, other = map(_Keys, ids, calculated)
    if not other.lines:
        return ["all its figures"]
    id = FigureId.parse(first.id)
    diagonal = _diagonal(calculated[0], id) > _diagonal(calculated[1], id) > 0
    whole: set[_KeyPart] = set()
    lines: set[str] = set()
    # The titles of the lines that alone lack a key, and of those that only lack some cells.
    partly: dict[_KeyPart, set[str]] = {}
    cells: set[str] = set()
    for change in changes:
        record = sides[0].records[change.id]
        id, title = record.figure_id, record.title
        line, keys = id.line, own.of(id)
        if (known := other.lines.get(line)) is None:
            lines.add(title if len(own.lines[line]) > 1 else change.label)
        elif lacking := [key for key in keys if key not in other.all]:
            whole.add(lacking[0])
        elif not (lacking := [key for key in keys if key not in known]):
            cells.add(title)
        elif not (diagonal and lacking[0].noun in ("age", "year")):
            partly.setdefault(lacking[0], set()).add(title)
    by_lines: dict[str, list[_KeyPart]] = {}
    for key, titles in partly.items():
        by_lines.setdefault(_some(titles), []).append(key)
    said = ["the latest diagonal"] * diagonal + _named(whole) + ([_some(lines)] if lines else [])
    said += [f"{listing(_named(keys))} in {titles}" for titles, keys in by_lines.items()]
    if cells and not diagonal:
        said.append(f"some of {_some(cells)}")
    return said


def _some(titles: Iterable[str]) -> str:
    first, *others = (f"“{title}”" for title in sorted(titles, key=lambda t: (len(t), t)))
    if len(others) < _MOST_LINES:
        return listing([first, *others])
    return f"{first} and {len(others)} other lines"


def _named(keys: Iterable[_KeyPart]) -> list[str]:
    """Such as "years 2014 to 2016" and "class 5950"."""
    by_noun: dict[str, list[str]] = {}
    for noun, text in sorted(keys, key=lambda key: (key.noun, key.text.zfill(12))):
        by_noun.setdefault(noun, []).append(text)
    phrases = []
    for noun, texts in by_noun.items():
        if texts[1:] and noun.rpartition(" ")[2] in _PLURALS:
            noun += "es" if noun.endswith("s") else "s"
        if "year" in noun and all(map(_YEAR.fullmatch, texts)):
            texts = year_ranges(list(map(int, texts)))
        named = listing((with_dates(text.replace("_", " ")) for text in texts), most=_MOST_KEYS)
        phrases.append(f"{noun} {named}{' months' * (noun in ('age', 'ages'))}".strip())
    return phrases
