"""What a diagram of parallelograms shows. Across is time, and up is the part of a term gone by."""

from collections.abc import Mapping, Sequence
from typing import Any

from reportgen.figures.figure import Figure, Line
from reportgen.problems import listing
from reportgen.render.charts.chart_data import Chart
from reportgen.render.charts.sentences import sentence
from reportgen.render.figure_writer import with_minus_sign

_SLICES = 40
# With more changes than this, their labels stand on end.
MOST_LEVEL_LABELS = 11


def parallelogram_chart(
    years: Sequence[int],
    areas: Mapping[int, Sequence[Any]],
    numbers: Mapping[tuple[int, int], int],
    *,
    slanting: Sequence[Any],
    upright: Sequence[Any],
    starts: Line,
    term: Figure,
    basis: str,
) -> Chart:
    """Some years in a row, and the changes that cut them. `numbers` name the levels.

    An area has a `level`, and the spans in which it is `written` and `earned`. A change has a
    `date`, that date in `months`, and a `size`.
    """
    months, by_policy = float(term.value), basis == "policy year"
    start, end = float(starts[years[0]].value), float(starts[years[-1]].value) + 12
    written, earned = (start, end), (start, end + months)
    if not by_policy:
        written, earned = (start - months, end), (start, end)
    cutting = [
        (change, run)
        for own, run, (low, high) in ((slanting, months, written), (upright, 0, earned))
        for change in own
        if low <= change.months.value < high
    ]
    changes = sorted(
        (
            round(float(change.months.value), 4),
            run,
            change.date.text,
            "+" * (change.size.value > 0) + with_minus_sign(change.size.text),
        )
        for change, run in cutting
    )
    cuts = listing(f"{size} on {date}" for _, _, date, size in changes)
    return {
        "kind": "parallelograms",
        "figures": [term, *(f for change, _ in cutting for f in (change.date, change.size))],
        "sentence": sentence(
            f"Diagram of the exposure of {basis}{'s' * (len(years) > 1)} {listing(years)}",
            f"it is cut into levels by {cuts}" if changes else "no change cuts it",
        ),
        "size": [672, 150 if len(changes) <= MOST_LEVEL_LABELS else 205],
        "span": [written[0], earned[1]],
        "years": [(float(starts[year].value), str(year)) for year in years],
        "term": months,
        "lean": months if by_policy else 0,
        "changes": changes,
        "areas": [
            (str(numbers[area.level]), *_room(area, months)) for y in years for area in areas[y]
        ],
    }


def _room(area: Any, term: float) -> list[Any]:
    """An area's centre, its width there, and its height."""
    first, last, start, end = (float(time.evaluate()) for time in (*area.written, *area.earned))
    low, high = max(0.0, (start - last) / term), min(1.0, (end - first) / term)

    def across(y: float) -> tuple[float, float]:
        return max(start, first + y * term), min(end, last + y * term)

    heights = [low + (high - low) * (n + 0.5) / _SLICES for n in range(_SLICES)]
    widths = [right - left for left, right in map(across, heights)]
    y = sum(h * w for h, w in zip(heights, widths, strict=True)) / sum(widths)
    left, right = across(y)
    return [round(value, 3) for value in ((left + right) / 2, y, right - left, high - low)]
