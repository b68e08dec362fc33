"""Two filings compared."""

from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property

from reportgen.compare.attribution import Attribution, attribute
from reportgen.compare.changes import SECTIONS, Change, Threshold, figure_changes, matched
from reportgen.compare.rates import RateChanges, rate_changes
from reportgen.compare.sides import Side
from reportgen.compare.texts import text_changes
from reportgen.exhibits.formulas.scope import loose
from reportgen.filing.lookup import near_ids
from reportgen.problems import InputError, listing, suggest
from reportgen.reading.built_folder import Record
from reportgen.reading.folder import SETTINGS_FILE


@dataclass(frozen=True)
class Comparison:
    old: Side
    new: Side
    # Ids of the exhibits that it is limited to, if any.
    exhibits: list[str]
    changes: list[Change]
    attribution: Attribution | None
    # For each exhibit that rates classes, whatever the threshold.
    rates: list[RateChanges]

    @cached_property
    def order(self) -> dict[str, int]:
        """Each exhibit's place, by its id."""
        return _order(self.old, self.new)

    def of(self, *sections: str) -> list[Change]:
        return [change for change in self.changes if change.section in sections]

    def by_exhibit(self, *sections: str) -> dict[str, list[Change]]:
        """By the name that the contents give each exhibit."""
        found: dict[str, list[Change]] = {}
        for change in self.of(*sections):
            found.setdefault(change.exhibit, []).append(change)
        return {self.name_of(id): changes for id, changes in found.items()}

    def title_of(self, id: str) -> str:
        """As a regulator knows the exhibit, who has never seen its id."""
        for outline in filter(None, (self.new.outline, self.old.outline)):
            if id in outline.titles:
                return outline.titles[id]
        return "The Filing as a Whole" if id == "filing" else self.name_of(id)

    def name_of(self, id: str) -> str:
        entry = self.new.exhibits.get(id) or self.old.exhibits.get(id, {})
        return f"Exhibit {entry['number']} ({id})" if entry.get("number") else id


def compare(
    old: Side,
    new: Side,
    why: str | None = None,
    exhibits: Collection[str] = (),
    threshold: str | None = None,
) -> Comparison:
    chosen = [_exhibit_id(name, old, new) for name in exhibits]

    def wanted(record: Record) -> bool:
        return not chosen or record.exhibit in chosen or record.id.partition(".")[0] in chosen

    changes = [
        *figure_changes(old, new, Threshold.parse(threshold), wanted),
        *(change for change in text_changes(old, new) if not chosen or change.exhibit in chosen),
    ]
    order = _order(old, new)
    changes.sort(
        key=lambda c: (
            SECTIONS.index(c.section),
            # What the actuary selected comes before restated data.
            c.section == "input" and not c.place.startswith(SETTINGS_FILE),
            c.section != "headline" and order.get(c.exhibit, 0),
        )
    )
    moved = [change.id for change in changes if change.section == "headline"]
    id = _figure_id(why, old, new) if why else next(iter(moved), None)
    attribution = attribute(old, new, id) if id else None
    return Comparison(old, new, chosen, changes, attribution, rate_changes(old, new, wanted))


def _order(old: Side, new: Side) -> dict[str, int]:
    return {id: at for at, id in enumerate(dict.fromkeys(["filing", *new.exhibits, *old.exhibits]))}


def _exhibit_id(name: str, old: Side, new: Side) -> str:
    """Where a number has gone to another exhibit, the new filing's is meant."""
    known = {
        str(key).casefold(): id
        for side in (old, new)
        for id, entry in side.exhibits.items()
        for key in (id, entry.get("number") or id)
    }
    if name.casefold() not in known:
        hint = (
            suggest(name, known)
            or f" The ids are {listing(dict.fromkeys(known.values()), most=40)}."
        )
        raise InputError(f"--exhibit: neither filing has an exhibit {name}.{hint}")
    return known[name.casefold()]


def _figure_id(name: str, old: Side, new: Side) -> str:
    id = (
        name
        if name in new.records
        else next((i for i in new.records if loose(i) == loose(name)), None)
    )
    if id is None:
        raise InputError(f"--why: {new.path} has no figure {name}.{near_ids(name, new.records)}")
    if id not in matched(old, new):
        raise InputError(f"--why: {id} is new, so it has no change to split.")
    return id
