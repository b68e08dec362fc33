"""What `explain` prints: every step, or on a terminal the nearest steps that fill one screen."""

import shutil
from collections.abc import Iterator, Sequence
from textwrap import wrap

import pandas as pd

from reportgen.filing.explanation import SEE_ABOVE, Step

# Left for the command above and the prompt below.
_SPARE_ROWS = 2
_ROWS_TO_A_LINE = 3


def report_explanation(frame: pd.DataFrame, screenful: bool) -> None:
    steps = [Step(*row) for row in frame.itertuples(index=False)]
    lines = [line for step in steps for line in _lines(step)]
    if screenful:
        columns, rows = shutil.get_terminal_size()
        if _height(lines, columns) > rows - _SPARE_ROWS:
            lines = _nearest(steps, max(columns, 20), rows - _SPARE_ROWS)
    for line in lines:
        print(line)


def _lines(step: Step) -> Iterator[str]:
    indent = "  " * step.depth
    if step.note == SEE_ABOVE:
        yield f"{indent}{step.id} = {step.printed}  (see above)"
        return
    yield f"{indent}{step.id} = {step.printed}"
    formulas = [f"= {formula}" for formula in (step.formula, step.with_values) if formula]
    label = f"{step.label} ({step.where})" if step.where else step.label
    source = step.source and f"from {step.source}"
    for detail in filter(None, [label, *formulas, source, step.note]):
        yield f"{indent}  | {detail}"


def _height(lines: Sequence[str], columns: int) -> int:
    return sum(-(-len(part) // columns) or 1 for line in lines for part in line.split("\n"))


def _shortened(line: str, columns: int) -> str:
    """Cut at a space, so that no number loses digits."""
    room = columns * _ROWS_TO_A_LINE
    return line if len(line) <= room else f"{line[: room - 2].rpartition(' ')[0]} …"


def _back_to(steps: Sequence[Step], depth: int) -> list[Step]:
    """The steps down to `depth`, each figure in full where it now first shows."""
    in_full = {step.id: step for step in steps if step.note != SEE_ABOVE}
    return [
        in_full.pop(step.id, step._replace(note=SEE_ABOVE))._replace(depth=step.depth)
        for step in steps
        if step.depth <= depth
    ]


def _nearest(steps: Sequence[Step], columns: int, rows: int) -> list[str]:
    """As many whole levels as fit; failing even one, as much of the first as fits."""
    deepest = max(step.depth for step in steps)

    def screen(shown: Sequence[Step], depth: int) -> list[str]:
        advice = (
            f"… {len(shown):,} of {len(steps):,} steps shown. To go on, explain any id above, or "
            f"add --depth {depth} (--depth {deepest + 1} gives all) or --to TEXT. "
            "`reportgen view` lets you click through them."
        )
        lines = [_shortened(line, columns) for step in shown for line in _lines(step)]
        return [*lines, *wrap(advice, columns, break_on_hyphens=False)]

    best = screen(steps[:1], 1)
    first = _back_to(steps, 1)
    for count in range(2, len(first) + 1):
        if _height(lines := screen(first[:count], 1 + (count == len(first))), columns) > rows:
            return best
        best = lines
    for depth in range(2, deepest):
        if _height(lines := screen(_back_to(steps, depth), depth + 1), columns) > rows:
            break
        best = lines
    return best
