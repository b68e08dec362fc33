"""What the summary of a comparison says, in a PDF or in a browser."""

from collections.abc import Iterable
from dataclasses import replace
from decimal import Decimal
from itertools import chain, compress
from typing import Any

from reportgen.compare.attribution.swaps import Attribution
from reportgen.compare.changes.figures import Change
from reportgen.compare.changes.rates import ClassChange, RateChanges
from reportgen.compare.comparison import Comparison
from reportgen.compare.packages.added_and_dropped import one_sided
from reportgen.compare.packages.exports import TITLE
from reportgen.compare.packages.wording import in_printed_words
from reportgen.compare.sides import WHAT_IF, Side
from reportgen.exhibits.identity import Identity
from reportgen.filing.filing import Filing
from reportgen.problems import InputError, Problems, listing
from reportgen.reading.settings.sections import read_settings
from reportgen.render.charts.chart_data import Chart
from reportgen.render.charts.sentences import sentence
from reportgen.render.figure_writer import FigureWriter, with_minus_sign
from reportgen.render.html.compose import Composer
from reportgen.render.typesetting.chapters import Chapter, compose_chapters
from reportgen.scenarios.calculating import calculate_inputs


def waterfall(why: Attribution) -> Chart:
    def level(value: Any) -> float:
        return float(why.format.scaled(value))

    def bar(name: str, value: Decimal) -> tuple[str, float, float, str]:
        return name, level(value), level(value), with_minus_sign(why.format.write(value))

    steps = [bar("Old", why.old)]
    for part in why.parts:
        name = part.cause[0].upper() + part.cause[1:]
        name = name if len(name) <= 44 else f"{name[:42]}…"
        before = level(part.level - part.change)
        steps.append((name, before, level(part.level), with_minus_sign(part.printed)))
    steps.append(bar("New", why.new))
    size = [660, 50 + 26 * len(steps)]
    parts = listing(f"{with_minus_sign(part.printed)} ({part.cause})" for part in why.parts)
    said = sentence(
        f"Chart of {why.label}",
        f"it goes from {steps[0][3]} to {steps[-1][3]}" + (f", by {parts}" if parts else ""),
    )
    axis = why.label[:90]
    return {"kind": "waterfall", "sentence": said, "size": size, "steps": steps, "axis": axis}


def title_of(comparison: Comparison) -> str:
    return WHAT_IF.title() if comparison.new.what_if else TITLE


def summary_of(comparison: Comparison) -> dict[str, Any]:
    """The names that the templates of comparison/ use."""
    comparison = _as_printed(comparison)
    followed = {change.exhibit for change in comparison.of("figure", "added", "dropped")}
    why, rows = comparison.attribution, _added_and_dropped(comparison)
    return {
        "old": comparison.names[0],
        "new": comparison.names[1],
        "what_if": list(comparison.new.what_if),
        "changes": {
            **{name: _listed(comparison, name) for name in ("headline", "input", "text")},
            "rows": rows,
            "narrowed": comparison.narrowed,
            "of_some_exhibits": bool(comparison.exhibits),
        },
        "counts": {
            comparison.title_of(id): [
                sum(c.exhibit == id for c in comparison.of(s))
                for s in ("figure", "added", "dropped")
            ]
            for id in sorted(followed, key=lambda id: (comparison.order.get(id, 0), id))
        },
        # For a filing's own copy of the templates.
        "one_sided": {
            section: [f"{row['title']} ({row[section]})" for row in rows if row[section]]
            for section in ("added", "dropped")
        },
        "rates": [_rate_rows(comparison, rates) for rates in comparison.rates],
        "why": why
        and {
            "label": why.label,
            "old": why.format.write(why.old),
            "new": why.format.write(why.new),
            "whole": why.whole,
            "parts": [(p.cause, p.printed, why.format.write(p.level)) for p in why.parts],
            "chart": waterfall(why),
        },
    }


def _as_printed(comparison: Comparison) -> Comparison:
    """Without the figures that only followed, and that a reader would look for in vain."""

    def is_shown(change: Change) -> bool:
        if change.section not in ("figure", "added", "dropped"):
            return True
        side = comparison.old if change.section == "dropped" else comparison.new
        if change.section != "figure" and side.records[change.id].kind == "input":
            return True
        if side.printed is None:
            side.printed = _printed(side)
        return change.id in side.printed

    return replace(comparison, changes=list(filter(is_shown, comparison.changes)))


def _printed(side: Side) -> set[str]:
    if side.paged:
        return {id for id, record in side.records.items() if record.page}
    try:
        return printed_in(compose_chapters(Composer(side.as_built(), FigureWriter())))
    except InputError:
        return set(side.records)
    finally:
        side.release()


def printed_in(chapters: Iterable[Chapter]) -> set[str]:
    return {figure.id for own in chapters for sheet in own.sheets for figure in sheet.placed}


def _listed(comparison: Comparison, section: str) -> list[dict[str, object]]:
    """Under their exhibits' titles, in the filing's order."""
    old, new, changes = comparison.old, comparison.new, comparison.of(section)
    if section != "headline":
        changes.sort(key=lambda change: comparison.order.get(change.exhibit, 0))
    return [
        in_printed_words(change, old, new)._asdict()
        | {"title": comparison.title_of(change.exhibit)}
        for change in changes
        # The notes that `roll` leaves are for the actuary alone.
        if not (change.exhibit == "filing" and change.id.startswith("review."))
    ]


def _added_and_dropped(comparison: Comparison) -> list[dict[str, str]]:
    found: dict[str, dict[str, list[Change]]] = {}
    for change in comparison.of("added", "dropped"):
        own = found.setdefault(change.exhibit, {"added": [], "dropped": []})
        own[change.section].append(change)
    return [
        {"title": comparison.title_of(id)}
        | {
            section: "; ".join(one_sided(changes, comparison.old, comparison.new))
            for section, changes in found[id].items()
        }
        for id in sorted(found, key=lambda id: comparison.order.get(id, 0))
    ]


def _rate_rows(comparison: Comparison, rates: RateChanges) -> dict[str, object]:
    shown = {"Rate": rates.with_rates, "Loss Cost": rates.with_loss_costs}

    def moves(change: ClassChange) -> list[tuple[str, str, str]]:
        return [move.printed for move in compress((change.rate, change.loss_cost), shown.values())]

    return {
        "title": rates.heading(comparison.title_of(rates.exhibit)),
        "summary": rates.summary,
        "heads": list(compress(shown, shown.values())),
        # Only the first of the two has its change beside it.
        "changed": [[c.code, *chain(*moves(c))][:6] for c in rates.changed],
        "added": [[c.code, *(new for _, new, _ in moves(c))] for c in rates.added],
        "withdrawn": [[c.code, *(old for old, _, _ in moves(c))] for c in rates.withdrawn],
    }


def filing_to_mark(comparison: Comparison) -> Filing:
    """The new filing. If the summary needs the old one's pages, those are composed first."""
    old = comparison.old
    lost = any(old.records[change.id].kind != "input" for change in comparison.of("dropped"))
    if lost and old.printed is None:
        if not (old.filing or old.paged):
            comparison.new.release()
        old.printed = _printed(old)
    try:
        return comparison.new.as_built()
    except InputError:
        return _without_exhibits(comparison.new)


def _without_exhibits(side: Side) -> Filing:
    """Enough to head a summary, for a built folder that can no longer be calculated."""
    given, problems = side.folder.document["filing"], Problems()
    needed = {name: given[name] for name, f in Identity.model_fields.items() if f.is_required()}
    needed |= {name: given[name] for name in ("max_file_size",) if name in given}
    identity = read_settings(Identity, needed, ["filing"], side.folder, problems)
    return calculate_inputs(replace(side.inputs, identity=identity, problems=problems))
