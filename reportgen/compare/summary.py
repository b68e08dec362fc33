"""What the summary of a comparison says, in a PDF or in a browser."""

from typing import Any

from reportgen.compare.attribution import Attribution
from reportgen.compare.comparison import Comparison
from reportgen.compare.exports import TITLE
from reportgen.compare.rates import RateChanges
from reportgen.compare.sides import WHAT_IF, Side
from reportgen.exhibits.identity import Identity
from reportgen.filing.calculation import calculate
from reportgen.filing.contents import Contents
from reportgen.filing.filing import Filing
from reportgen.filing.inputs import Inputs
from reportgen.problems import InputError, Problems
from reportgen.reading.settings import read_settings
from reportgen.render.charts.chart_data import Chart
from reportgen.render.figure_writer import with_minus_sign


def waterfall(why: Attribution) -> Chart:
    def level(value: Any) -> float:
        return float(why.format.scaled(value))

    steps = [("Old", level(why.old), level(why.old), with_minus_sign(why.format.write(why.old)))]
    for part in why.parts:
        name = part.cause[0].upper() + part.cause[1:]
        name = name if len(name) <= 44 else f"{name[:42]}…"
        before = level(part.level - part.change)
        steps.append((name, before, level(part.level), with_minus_sign(part.printed)))
    steps.append(
        ("New", level(why.new), level(why.new), with_minus_sign(why.format.write(why.new)))
    )
    return {
        "kind": "waterfall",
        "size": [660, 50 + 26 * len(steps)],
        "steps": steps,
        "axis": why.label[:90],
    }


def title_of(comparison: Comparison) -> str:
    return WHAT_IF.title() if comparison.new.what_if else TITLE


def summary_of(comparison: Comparison) -> dict[str, Any]:
    """The names that the templates of comparison/ use."""
    why = comparison.attribution
    return {
        "old": comparison.old.name,
        "new": comparison.new.name,
        "what_if": list(comparison.new.what_if),
        "changes": {
            name: [c._asdict() for c in comparison.of(name)]
            for name in ("headline", "input", "text")
        },
        "counts": {
            comparison.title_of(id): [
                sum(c.exhibit == id for c in comparison.of(s))
                for s in ("figure", "added", "dropped")
            ]
            for id in dict.fromkeys(c.exhibit for c in comparison.of("figure", "added", "dropped"))
        },
        "one_sided": {
            section: list(comparison.one_sided(comparison.of(section)))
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


def _rate_rows(comparison: Comparison, rates: RateChanges) -> dict[str, object]:
    return {
        "title": comparison.title_of(rates.exhibit),
        "summary": rates.summary,
        "changed": [[c.code, *c.rate.printed, *c.loss_cost.printed[:2]] for c in rates.changed],
        "added": [[c.code, c.rate.printed[1], c.loss_cost.printed[1]] for c in rates.added],
        "withdrawn": [[c.code, c.rate.printed[0], c.loss_cost.printed[0]] for c in rates.withdrawn],
    }


def filing_to_mark(comparison: Comparison) -> Filing:
    try:
        return comparison.new.as_built()
    except InputError:
        return _without_exhibits(comparison.new)


def _without_exhibits(side: Side) -> Filing:
    """Enough to head a summary, for a built folder that can no longer be calculated."""
    given, problems = side.folder.document["filing"], Problems()
    needed = {name: given[name] for name, f in Identity.model_fields.items() if f.is_required()}
    needed |= {name: given[name] for name in ("max_file_size",) if name in given}
    identity = read_settings(Identity, needed, ["filing"], problems)
    contents = Contents.model_construct(exhibits=[])
    return calculate(Inputs(side.folder, identity, contents, [], {}, problems))
