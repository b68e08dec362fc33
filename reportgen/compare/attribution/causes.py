"""Which inputs differ between two filings, and what each difference is called."""

from collections.abc import Collection, Iterator, Mapping
from typing import Any

from reportgen.compare.attribution.mixing import Piece, matched_rows, types_of
from reportgen.compare.changes.triangles import RESTATED, shape_cause, shared_cells, triangle_of
from reportgen.compare.sides import ExhibitSnapshot, Side
from reportgen.problems import listing
from reportgen.reading.headers.columns import TABLE
from reportgen.reading.settings.sections import Settings
from reportgen.reading.tables.table import Table
from reportgen.reading.triangles.columns import is_triangle
from reportgen.reading.triangles.triangle import Triangle
from reportgen.reading.values.cells import Link, normal
from reportgen.reading.values.entry import Entry

Causes = Iterator[tuple[Piece, str]]

# Each line that is a cause of its own costs one more calculation of the filing.
_MOST_LINES = 12


def find_causes(old: Side, new: Side, exhibits: Collection[str]) -> dict[Piece, str]:
    """The inputs that differ, in the order in which their causes are swapped."""
    causes = {}
    before, after = types_of(old, exhibits), types_of(new, exhibits)
    if before != after:
        causes[Piece("exhibits")] = "exhibits added or dropped"
    for id in (id for id in after if before.get(id) == after[id]):
        was, now = old.exhibits[id], new.exhibits[id]
        declared = [table.spec for table in {**was.tables, **now.tables}.values()]
        for spec in {spec.name: spec for spec in (*now.kind.tables, *declared)}.values():
            whole = Piece("table", id, spec.name)
            pair = was.tables.get(spec.name), now.tables.get(spec.name)
            if pair[0] and pair[1]:
                if is_triangle(spec):
                    found = _triangle_causes(whole, triangle_of(old, id), triangle_of(new, id))
                else:
                    found = _table_causes(whole, pair[0], pair[1], now.labels)
                if own := dict(found):
                    by_source = _source_cause(old, new, pair[0], pair[1])
                    causes.update({whole: by_source} if by_source else own)
            elif any(pair):
                causes[whole] = spec.cause
        causes.update(_setting_causes(was, now))
    causes = {piece: _titled(cause, piece, old, new) for piece, cause in causes.items()}
    identity = new.inputs.identity
    for name in _changed(old.inputs.identity, identity):
        if cause := identity.declared(name).get("cause"):
            causes[Piece("setting", "filing", name)] = cause
    if any(
        old.inputs.earlier[id].number != new.inputs.earlier[id].number
        for id in old.inputs.earlier.keys() & new.inputs.earlier.keys()
        if id in old.values or id in new.values
    ):
        causes[Piece("earlier filings")] = "earlier filings"
    return causes


def _titled(cause: str, piece: Piece, old: Side, new: Side) -> str:
    """Exhibits that read one table give its changes one name, so that they move together."""
    if TABLE not in cause:
        return cause
    side = new if piece.name in new.exhibits[piece.section].tables else old
    place = side.exhibits[piece.section].tables[piece.name].place
    readers = (e for e in side.exhibits.values() for t in e.tables.values() if t.place == place)
    return cause.replace(TABLE, _in_lower_case(next(readers).title))


def _in_lower_case(title: str) -> str:
    return " ".join(w.lower() if w.replace("’", "").istitle() else w for w in title.split())


def _meaning(value: object) -> object:
    """A value without its reason, and however it was spelt."""
    if isinstance(value, Entry):
        return _meaning(value.value)
    if isinstance(value, Link):
        return value.target.matched
    if isinstance(value, Settings):
        return {name: _meaning(part) for name, part in value if name != "reason"}
    if isinstance(value, dict):
        return {name: _meaning(part) for name, part in value.items()}
    return [_meaning(item) for item in value] if isinstance(value, list) else value


def _changed(old: Settings, new: Settings) -> list[str]:
    return [name for name, value in new if _meaning(value) != _meaning(getattr(old, name))]


def _have_same_rows(old: Table, new: Table) -> bool:
    """Whatever their numbers, which other rows of a source's file may have moved."""
    return old.frame.reset_index(drop=True).equals(new.frame.reset_index(drop=True))


def _source_cause(old: Side, new: Side, was: Table, now: Table) -> str:
    """What to call the change in a table that is now taken from its file in another way."""
    changed = _changed(was.source.settings, now.source.settings)
    changed = [name for name in changed if name not in ("file", "sheet")]
    if not (changed and was.source.given and now.source.given):
        return ""
    hashes = old.inputs.folder.hashes, new.inputs.folder.hashes
    same_file = hashes[0].get(was.origin.file) == hashes[1].get(now.origin.file)
    with_data = ", with its data" * (not same_file or was.origin != now.origin)
    return f"source of {now.source.table} ({listing(changed)}){with_data}"


def _table_causes(whole: Piece, old: Table, new: Table, labels: Mapping[str, str]) -> Causes:
    spec = new.spec
    if spec.bulk:
        if not _have_same_rows(old, new):
            yield whole, spec.cause
        return
    before, after = matched_rows(old, new)
    if spec.named_rows:
        if before.keys() != after.keys():
            yield whole, spec.cause
        for (key,) in (key for key in after if key in before):
            if before[key,]["value"] != after[key,]["value"]:
                yield whole._replace(part=key), f"{labels.get(normal(key), key)} ({spec.cause})"
        return
    own = {column.name: column.cause for column in spec.columns if column.name not in spec.key}
    if spec.by_class:
        own |= dict.fromkeys([*new.class_columns, *old.class_columns], spec.by_class.cause)
    shared = [(before[key], after[key]) for key in before.keys() & after.keys()]
    changed = [
        name
        for name in own
        if old.has(name) != new.has(name)
        or any(_meaning(was[name]) != _meaning(now[name]) for was, now in shared)
    ]
    if before.keys() != after.keys() or not all(own[name] for name in changed):
        yield whole, spec.cause
    yield from ((whole._replace(part=name), own[name]) for name in changed if own[name])


def _triangle_causes(whole: Piece, old: Triangle, new: Triangle) -> Causes:
    if old.table.spec.bulk or new.table.spec.bulk:
        both = old.table.spec.bulk and new.table.spec.bulk
        if both and new.latest > old.latest:
            yield whole._replace(part=RESTATED), new.table.spec.cause
            yield whole, shape_cause(old, new)
        elif not _have_same_rows(old.table, new.table):
            moved = "new diagonal and " * (new.latest > old.latest)
            yield whole, f"{moved}{new.table.spec.cause}"
        return
    if any(_meaning(was) != _meaning(now) for was, now in shared_cells(old, new)):
        yield whole._replace(part=RESTATED), new.table.spec.cause
    if cause := shape_cause(old, new):
        yield whole, cause


def _setting_causes(old: ExhibitSnapshot, new: ExhibitSnapshot) -> Causes:
    title = _in_lower_case(new.title)
    for name in _changed(old.settings, new.settings):
        whole, declared = Piece("setting", new.id, name), new.settings.declared(name).get("cause")
        was, now = getattr(old.settings, name), getattr(new.settings, name)
        if _are_lines(was) and _are_lines(now):
            yield from _line_causes(whole, was, now, declared or title)
        else:
            words = name.replace("_", " ")
            yield whole, declared or (words if new.kind.title else f"{words} ({title})")


def _are_lines(value: object) -> bool:
    """A worksheet's lines, or a schedule's columns."""
    return isinstance(value, list) and all(
        hasattr(item, "reason") and hasattr(item, "name") for item in value
    )


def _line_causes(whole: Piece, old: list[Any], new: list[Any], title: str) -> Causes:
    """Each line by its label. Lines that come or go move with the formulas that changed."""
    before, after = ({line.name: line for line in lines} for lines in (old, new))
    labels = {name: line.label or name for name, line in (before | after).items()}
    changed = [name for name in after if name in before and _changed(before[name], after[name])]
    together = [name for name in labels if name not in before or name not in after]
    if together:
        together += [n for n in changed if before[n].typed_formulas != after[n].typed_formulas]
    if len(changed) > _MOST_LINES or not (together or changed):
        yield whole, title
        return
    if together:
        yield whole, f"{listing((labels[name] for name in together), most=3)} ({title})"
    for name in (name for name in changed if name not in together):
        yield whole._replace(part=name), f"{labels[name]} ({title})"
