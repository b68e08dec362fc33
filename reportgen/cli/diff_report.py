"""A comparison on the terminal, kept short however large the filing."""

from collections.abc import Iterable, Sequence
from textwrap import shorten

from reportgen.commands.diffing import Diff
from reportgen.compare.attribution import Attribution
from reportgen.compare.changes import Change
from reportgen.problems import counted, listing

_MOST_INPUTS, _MOST_TEXTS, _MOST_FIGURES, _MOST_NAMES = 15, 10, 4, 4


def report_diff(diff: Diff, everything: bool) -> None:
    comparison = diff._comparison
    print(f"Old: {comparison.old.path} ({comparison.old.name})")
    print(f"New: {comparison.new.path} ({comparison.new.name})")
    if comparison.changes:
        print("\nHeadlines")
        _list(comparison.of("headline"), None, labelled=True)
        if not comparison.of("headline"):
            print("  None changed.")
    if comparison.attribution:
        _why(comparison.attribution)
    if not comparison.changes:
        print("\nNo differences.")
        return

    for title, section, most in (
        ("Inputs", "input", _MOST_INPUTS),
        ("Selections and text", "text", _MOST_TEXTS),
    ):
        if changes := comparison.of(section):
            print(f"\n{title} changed: {len(changes):,}")
            # What the actuary selected comes before restated data.
            changes.sort(key=lambda change: not change.place.startswith("filing.toml"))
            _list(changes, None if everything else most)
    for name, changes in comparison.by_exhibit("figure").items():
        print(f"\n{name}: {counted(len(changes), 'figure')} followed")
        _list(
            changes if everything else sorted(changes, key=_prominence),
            None if everything else _MOST_FIGURES,
        )
    for section in ("added", "dropped"):
        if groups := comparison.by_exhibit(section):
            print(f"\n{section.capitalize()}: {counted(len(comparison.of(section)), 'figure')}")
        for name, changes in groups.items():
            other = comparison.old if section == "added" else comparison.new
            print(f"  {name}: {len(changes):,}{_keys(changes, other.records)}")
            if everything:
                _list(changes, None)
    if not everything:
        print("\n--all lists every change; --format csv gives them as a table.")


def _prominence(change: Change) -> tuple[int, float]:
    """Summary lines first, then whatever moved most."""
    old, new = float(change.old_value or 0), float(change.new_value or 0)
    return change.id.count(",") + ("[" in change.id), -abs(new - old) / (abs(old) + abs(new) or 1)


def _keys(changes: Sequence[Change], other_side: Iterable[str]) -> str:
    """The years, classes or names that only one side has."""

    def keys(ids: Iterable[str]) -> dict[str, None]:
        return dict.fromkeys(
            k for id in ids for k in id.rstrip("]").partition("[")[2].split(",") if k
        )

    exhibit = changes[0].id.partition(".")[0] + "."
    known = keys(id for id in other_side if id.startswith(exhibit))
    new = [key for key in keys(change.id for change in changes) if key not in known]
    return f", for {listing(new, most=_MOST_NAMES)}" if new else f", such as {changes[0].id}"


def _list(changes: Sequence[Change], most: int | None, labelled: bool = False) -> None:
    for change in changes[:most]:
        old, new = (
            shorten(text, 70, placeholder="…") if most else text
            for text in (change.old, change.new)
        )
        if not old and not new:
            print(f"  {change.label}")
            continue
        amount = f" ({change.change})" if change.change else ""
        place = f"  [{change.place}]" if change.place and change.place != "filing.toml" else ""
        name = f"{change.label}, {change.id}" if labelled else change.id
        print(f"  {name}: {old or 'none'} → {new or 'none'}{amount}{place}")
    if most and len(changes) > most:
        print(f"  … and {len(changes) - most:,} more")


def _why(why: Attribution) -> None:
    print(f"\nWhy {why.id} moved from {why.format.write(why.old)} to {why.format.write(why.new)}")
    print(
        "  Inputs were swapped from old to new in this order. Another order splits it differently."
    )
    width = max(len(text) for text in [why.whole, *(part.printed for part in why.parts)])
    for part in why.parts:
        print(f"  {part.printed:>{width}}  {part.cause}")
    print(f"  {why.whole:>{width}}  in all")
