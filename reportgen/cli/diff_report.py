"""A comparison on the terminal, kept short however large the filing."""

from collections.abc import Sequence
from math import inf

from reportgen.cli.streams import one_line
from reportgen.commands.diffing import Diff
from reportgen.compare.attribution.swaps import Attribution
from reportgen.compare.changes.figures import Change
from reportgen.compare.changes.rates import ClassChange, Move
from reportgen.compare.comparison import Comparison
from reportgen.compare.packages.added_and_dropped import one_sided
from reportgen.compare.packages.excerpts import excerpts
from reportgen.keys import FigureId
from reportgen.origins import Origin
from reportgen.problems import counted, listing

_MOST_INPUTS, _MOST_TEXTS, _MOST_FIGURES, _MOST_NAMES, _MOST_RATES = 10, 6, 2, 5, 5


def report_diff(diff: Diff, everything: bool) -> None:
    comparison = diff._comparison
    print(f"Old: {comparison.old.path} ({comparison.old.name})")
    if comparison.new.what_if:
        print("New: a what-if, which changes no file. It is the same filing with")
        for typed in comparison.new.what_if:
            print(f"  {one_line(typed)}")
    else:
        print(f"New: {comparison.new.path} ({comparison.new.name})")
    within = " within this narrowed report" * bool(comparison.narrowed)
    if within:
        print(one_line(comparison.narrowed))
    if comparison.changes:
        print("\nHeadlines")
        _list(comparison.of("headline"), labelled=True)
        if not comparison.of("headline"):
            print(f"  None changed{within}.")
    if comparison.attribution:
        _why(comparison.attribution)
    if not comparison.changes:
        print(f"\nNo differences{within}.")
        return

    _rates(comparison, everything)
    for title, section, most in (
        ("Inputs", "input", _MOST_INPUTS),
        ("Selections and text", "text", _MOST_TEXTS),
    ):
        for in_method, where in ((False, ""), (True, " in the method")):
            found = comparison.of(section)
            if changes := [c for c in found if _is_in_method(c, comparison) == in_method]:
                print(f"\n{title} changed{where}: {len(changes):,}")
                _list(changes, None if everything else most, with_files=in_method)
    headlines = {change.id for change in comparison.of("headline")}
    if groups := comparison.by_exhibit("figure"):
        print(f"\nFigures that followed: {len(comparison.of('figure')):,}")
    for name, changes in groups.items():
        print(f" {name}: {len(changes):,}{'' if everything else ', among them'}")
        if not everything:
            changes = sorted((c for c in changes if c.id not in headlines), key=_prominence)
            changes = changes[: _MOST_FIGURES if len(groups) > 2 else _MOST_INPUTS]
        _list(changes)
    for section in ("added", "dropped"):
        if groups := comparison.by_exhibit(section):
            print(f"\n{section.capitalize()}: {counted(len(comparison.of(section)), 'figure')}")
        for name, changes in groups.items():
            subjects = "; ".join(one_sided(changes, comparison.old, comparison.new))
            print(f"  {name}: {len(changes):,} ({subjects})")
            if everything:
                _list(changes)
    if not everything:
        print("\n--all lists every change; --format csv gives them as a table.")


def _is_in_method(change: Change, comparison: Comparison) -> bool:
    sides = comparison.old, comparison.new
    return any(side.folder.is_of_method(change.place.file) for side in sides)


def _rates(comparison: Comparison, everything: bool) -> None:
    reported = {change.id for change in comparison.of("figure")}  # those over the threshold
    for rates in comparison.rates:
        print(f"\n{rates.heading(comparison.name_of(rates.exhibit))}: {rates.summary}")
        moved = [
            c
            for c in rates.changed
            if reported & {m.new.id for m in (c.rate, c.loss_cost) if m.new}
        ]
        if not everything:
            moved = sorted(moved, key=_size, reverse=True)[:_MOST_RATES]
        for change in moved:
            moves = {"rate": change.rate, "loss cost": change.loss_cost}
            said = (f"{name} {_move(move)}" for name, move in moves.items() if any(move))
            print(f"  {change.code}: {', '.join(said)}")
        if moved and (rest := len(rates.changed) - len(moved)):
            print(f"  … and {rest:,} more")
        for what, classes in (("New", rates.added), ("Withdrawn", rates.withdrawn)):
            if classes:
                firsts = {c.code: next(filter(None, (*c.rate, *c.loss_cost))) for c in classes}
                named = [f"{code} at {first.printed}" for code, first in firsts.items()]
                print(f"  {what}: {listing(named, most=len(named) if everything else _MOST_NAMES)}")


def _size(change: ClassChange) -> tuple[float, ...]:
    """How far a class moved. A rise from zero has no percentage, and is the largest."""
    return tuple(
        inf if move.changed and move.relative is None else abs(float(move.relative or 0))
        for move in (change.rate, change.loss_cost)
    )


def _move(move: Move) -> str:
    old, new, change = move.printed
    return f"{old} → {new}{change and f' ({change})'}" if move.changed else f"{new} as before"


def _prominence(change: Change) -> tuple[int, float]:
    """Summary lines first, then whatever moved most."""
    old, new = float(change.old_value or 0), float(change.new_value or 0)
    return len(FigureId.parse(change.id).key), -abs(new - old) / (abs(old) + abs(new) or 1)


def _list(
    changes: Sequence[Change],
    most: int | None = None,
    labelled: bool = False,
    with_files: bool = False,
) -> None:
    for change in changes[:most]:
        old, new = excerpts(change.old, change.new, 70) if most else (change.old, change.new)
        if not old and not new:
            print(f"  {change.label}{f'  [{change.place}]' * bool(change.place)}")
            continue
        amount = f" ({change.change})" if change.change else ""
        at = change.place
        # Its id may say as much.
        said = at.setting == change.id or (change.section == "text" and at == Origin(at.file))
        place = f"  [{at}]" if at and (with_files or not said) else ""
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
