"""Walks from a figure back to the cells that it came from."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple, cast

from reportgen.figures.expression import InScenario
from reportgen.figures.figure import Figure, precedents
from reportgen.figures.notation import Notation, as_used, by_id
from reportgen.filing.filing import Filing

# A figure with more precedents than this, such as a sum over classes, opens only when asked for.
_WIDE = 16
SEE_ABOVE = "See above."


class Step(NamedTuple):
    """One figure of an explanation, in words, at its depth below the one asked about."""

    depth: int
    id: str
    label: str
    printed: str
    where: str
    formula: str
    with_values: str
    source: str
    note: str


_by_value = Notation(as_used)


def explain(filing: Filing, roots: Sequence[Figure], depth: int | None, to: str) -> Iterator[Step]:
    """`to` keeps only the branches that lead to an id or a place that contains it."""
    leading = _leading_to(filing, to.casefold()) if to else None
    seen: set[Figure] = set()
    # Each with the name of the scenario whose figure it is, as that begins an id.
    pending = [(root, 0, "") for root in reversed(roots)]
    while pending:
        figure, level, scenario = pending.pop()
        label = figure.label
        if figure.args and isinstance(quote := figure.args[0], InScenario):
            scenario, figure = f"{figure.figure_id.filing}:", cast(Figure, quote.find())
        id, origin = scenario + figure.id, figure.origin
        earlier = [f for f in precedents(figure) if leading is None or f.id in leading]
        notes = [f"Reason: {figure.reason}"] if figure.reason else []
        if scenario and _is_set(filing, figure):
            origin, notes = filing.inputs.folder.place("filing", "scenarios", scenario[:-1]), []
        notes += [f"Inferred: {figure.inferred}"] if figure.inferred else []
        if as_used(figure).rstrip("%") != figure.text.rstrip("%"):
            notes.append(f"Used unrounded: {as_used(figure)}")
        if figure in seen and level:
            yield Step(level, id, label, figure.text, "", "", "", "", SEE_ABOVE)
            continue
        if level and len(earlier) > _WIDE:
            notes.append(f"Rests on {len(earlier):,} figures; explain it alone to see them.")
        elif depth is None or level < depth:
            pending += [(precedent, level + 1, scenario) for precedent in reversed(earlier)]
            seen.add(figure)
        calculated = figure.kind in ("formula", "solved", "recalculated", "link")
        yield Step(
            level,
            id,
            label,
            figure.text,
            where(filing, figure) * (not scenario),
            by_id.write(figure.args[0]) if calculated else "",
            _by_value.write(figure.args[0]) if calculated and figure.kind != "link" else "",
            str(origin),
            " ".join(notes),
        )


def _is_set(filing: Filing, figure: Figure) -> bool:
    """Whether a scenario's figure is typed otherwise than the filing's own."""
    own = filing.figures.get(figure.id)
    return figure.kind == "input" and not (own and own.value == figure.value)


def where(filing: Filing, figure: Figure) -> str:
    line = figure.line
    if line.page not in filing.homes:
        return ""
    section, page = filing.homes[line.page]
    if not line.prints:
        return f"{section.title}, not printed"
    number = f"{line.axis} ({line.number})" if line.number else ""
    return ", ".join(filter(None, dict.fromkeys([section.name, page.title, number])))


def _leading_to(filing: Filing, text: str) -> set[str]:
    found = filing.resting_on(
        figure
        for figure in filing.figures.values()
        if text in figure.id.casefold() or text in str(figure.origin).casefold()
    )
    return {figure.id for figure in found}
