"""Two filings compared."""

import os
from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from reportgen.built_folder.records import Record
from reportgen.compare.attribution.swaps import Attribution, attribute
from reportgen.compare.changes.blanks import blank_changes
from reportgen.compare.changes.figures import SECTIONS, Change, Threshold, figure_changes, matched
from reportgen.compare.changes.rates import RateChanges, rate_changes
from reportgen.compare.changes.texts import text_changes
from reportgen.compare.sides import Side
from reportgen.filing.inputs.exhibit_ids import exhibit_id
from reportgen.filing.lookup import near_ids
from reportgen.keys import FigureId
from reportgen.problems import InputError, listing


@dataclass(frozen=True)
class Comparison:
    """All that differs between two filings, and why one figure moved."""

    old: Side
    new: Side
    # Ids of the exhibits that it is limited to, if any.
    exhibits: list[str]
    changes: list[Change]
    attribution: Attribution | None
    # For each exhibit that rates classes, whatever the threshold.
    rates: list[RateChanges]
    # As it was typed, if it leaves anything out.
    threshold: str = ""
    # What tells the old from the new where they have one title, if not their folders.
    stages: tuple[str, str] | None = None

    @property
    def names(self) -> tuple[str, str]:
        """Of the old filing and the new, which differ though a correction keeps its title."""
        old, new = self.old.name, self.new.name
        if old != new:
            return old, new
        was, now = self.stages or _stages(self.old, self.new)
        return f"{old}, {was}", f"{new}, {now}"

    @property
    def narrowed(self) -> str:
        """What the report leaves out, in words. Empty if it is whole."""
        said = []
        if self.exhibits:
            titles = listing(map(self.title_of, self.exhibits), most=len(self.exhibits))
            said.append(f"It lists only the changes in {titles}. Their causes may lie elsewhere.")
        if self.threshold:
            said.append(
                f"Calculated figures that moved by less than the threshold of {self.threshold} "
                "are left out of its headlines, lists of figures and counts."
            )
        return " ".join(["This report is narrowed.", *said]) if said else ""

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
        title = self.new.titles.get(id) or self.old.titles.get(id)
        return title or ("The Filing as a Whole" if id == "filing" else self.name_of(id))

    def name_of(self, id: str) -> str:
        entry = self.new.listed.get(id) or self.old.listed.get(id, {})
        return f"Exhibit {entry['number']} ({id})" if entry.get("number") else id


def compare(
    old: Side,
    new: Side,
    why: str | None = None,
    exhibits: Collection[str] = (),
    threshold: str | None = None,
) -> Comparison:
    names = [exhibits] if isinstance(exhibits, str) else exhibits
    both = old.folder, new.folder
    found = (exhibit_id(n, both, "--exhibit", "neither filing has an exhibit") for n in names)
    chosen = list(dict.fromkeys(found))
    least = Threshold.parse(threshold)

    def wanted(found: Record | Change) -> bool:
        return not chosen or found.exhibit in chosen or FigureId.parse(found.id).home in chosen

    changes = list(figure_changes(old, new, least, wanted))
    inputs = {change.id for change in changes if change.section == "input"}
    changes += (c for c in blank_changes(old, new) if wanted(c) and c.id not in inputs)
    changes += (c for c in text_changes(old, new) if not chosen or c.exhibit in chosen)
    order = _order(old, new)
    changes.sort(
        key=lambda c: (
            SECTIONS.index(c.section),
            # What the actuary selected comes before restated data.
            c.section == "input" and not c.place.path,
            c.section != "headline" and order.get(c.exhibit, 0),
        )
    )
    moved = [change.id for change in changes if change.section == "headline"]
    id = _figure_id(why, old, new) if why else next(iter(moved), None)
    attribution = attribute(old, new, id) if id else None
    typed = threshold.strip().lstrip("+-") if threshold and least.size else ""
    return Comparison(old, new, chosen, changes, attribution, rate_changes(old, new, wanted), typed)


def _stages(old: Side, new: Side) -> tuple[str, str]:
    """No more of their paths than tells them apart, since a comparison is passed around."""
    paths = [Path(os.path.abspath(side.path)).parts[1:] for side in (old, new)]
    depth = next((n for n in range(1, len(paths[0]) + 1) if paths[0][-n:] != paths[1][-n:]), 1)
    was, now = (
        f"{'as built in' if side.built else 'from the inputs in'} {'/'.join(path[-depth:])}"
        for side, path in zip((old, new), paths, strict=True)
    )
    return was, now


def _order(old: Side, new: Side) -> dict[str, int]:
    return {id: at for at, id in enumerate(dict.fromkeys(["filing", *new.listed, *old.listed]))}


def _figure_id(name: str, old: Side, new: Side) -> str:
    wanted = FigureId.parse(name).matched
    alike = (id for id in new.records if FigureId.parse(id).matched == wanted)
    id = name if name in new.records else next(alike, None)
    if id is None:
        cause = f"{new.path} has no figure {name}.{near_ids(name, new.records)}"
        raise InputError.at("--why", cause)
    if id not in matched(old, new):
        raise InputError.at("--why", f"{id} is new, so it has no change to split.")
    return id
