"""Draws columns of a table as lines, points or bars, against any lines of reference."""

from collections.abc import Sequence
from itertools import cycle, pairwise
from typing import Any, NamedTuple

from reportgen.render.charts import axes
from reportgen.render.charts.axes import Scale, Ticks
from reportgen.render.charts.canvas import (
    ACCENT,
    INK,
    LINE,
    PALE,
    RIGHT_OF,
    Canvas,
    Point,
    fitted,
    height,
    spread,
    width,
)
from reportgen.render.charts.chart_data import Chart
from reportgen.render.charts.values import label_bars, label_points

# In pixels.
_NAME, _KEY, _SAMPLE, _LEADER = 124, 90, 22, 12
_MOST_MARKERS, _KEYS_ACROSS = 60, 3
_FILLS = (ACCENT, PALE, "white", "#6f87a6")
_DASHES = ("", "7.5 3", "1.9 2.6", "9.3 2.8 1.9 2.8")
_MARKERS = (("circle", INK), ("circle", "white"), ("square", INK), ("triangle", "white"))
_REFERENCE_DASHES = ("5 2.5", "1.2 1.8", "8 2 1.2 2")


class _Series(NamedTuple):
    """A column as it is drawn. Its `look` is a fill, dashes or a marker, as its `form` needs."""

    form: str
    look: Any
    name: str
    points: list[Point]
    texts: list[str]


class _Name(NamedTuple):
    """A name in the right margin, and the value that it stands beside."""

    value: float
    text: str


def draw_series(canvas: Canvas, chart: Chart) -> None:
    drawn = _with_looks(chart["series"])
    bars = [series for series in drawn if series.form == "bars"]
    references = [
        _Name(value, f"{fitted(name, _NAME, 2)}\n{text}")
        for value, text, name in sorted(chart["references"], reverse=True)
    ]
    values = [*(y for s in drawn for _, y in s.points), *(value for value, _ in references)]
    low, high = axes.span(values, 0.16, 0.14)
    on_end = _room_on_end(bars, len(chart["ticks"]), canvas.width - 80 - _NAME * bool(references))
    if bars:  # which start from zero, or their lengths would mislead
        ways, room = (min(values) < 0, max(values) >= 0), (on_end or LINE) + 10
        share = room / max(canvas.height - 80 - room * sum(ways), room)
        low, high = axes.span([0, *values], share * ways[0], share * ways[1])
    ticks = axes.round_ticks(low, high, 6, chart["style"], all(v == int(v) for v in values))
    title = fitted(chart["axes"][1], canvas.height - 50, 2)

    ends = [_Name(max(s.points)[1], fitted(s.name, _NAME, 3)) for s in drawn if drawn[1:]]
    together = len({max(series.points)[0] for series in drawn}) == 1
    rough = Scale(low, high, canvas.height - 60, 0)
    keyed = bool(ends) and (bool(bars) or not together or _crowd(ends, references, rough))
    names = references if keyed else [*references, *ends]
    right = max((width(text) + _LEADER + 4 for _, text in names), default=14)
    places = [at for at, _ in chart["ticks"]]
    reach = (-0.6, len(places) - 0.4) if bars else axes.span(places, 0.05, 0.05)
    x = Scale(*reach, axes.room_beside(ticks, title), canvas.width - right)
    keys = _keys(chart["ticks"], x, canvas.width)
    top = 8 + (_legend(canvas, drawn, x.start) if keyed else 0)
    y = Scale(low, high, canvas.height - axes.room_under(keys), top)

    bar_ends = _draw_bars(canvas, bars, x, y)
    axes.horizontal_axis(canvas, x, y.start, keys, chart["axes"][0])
    axes.vertical_axis(canvas, x.start, y, ticks, title)
    _draw_references(canvas, references, x, y)
    for value, text in () if keyed else ends:
        canvas.text(text, (x.end + 2, y(value)), RIGHT_OF, ACCENT)
    others = [s._replace(points=[(x(a), y(b)) for a, b in s.points]) for s in drawn[len(bars) :]]
    # A curve that is drawn with points is a fit to them, and it is their values that matter.
    labelled = [s for s in others if s.form == "points"] if chart["curve"] else others
    for series in others:
        _draw_marks(canvas, series, series.points, INK if bars else ACCENT, series in labelled)
    for series, points in zip(bars, bar_ends, strict=True):
        label_bars(canvas, points, series.texts, y(0), bool(on_end))
    for series in labelled:
        rest = [point for other in others if other is not series for point in other.points]
        rest += [(at, y(value)) for value, _ in references for at, _ in series.points]
        label_points(canvas, series.points, series.texts, rest)


def _with_looks(columns: Sequence[Any]) -> list[_Series]:
    looks: dict[str, Any] = {
        "bars": cycle(_FILLS),
        "line": cycle(_DASHES),
        "points": cycle(_MARKERS),
    }
    forms = ("points" if c["as"] == "line" and not c["points"][1:] else c["as"] for c in columns)
    return [
        _Series(form, next(looks[form]), column["name"], column["points"], column["texts"])
        for form, column in zip(forms, columns, strict=True)
    ]


def _room_on_end(bars: Sequence[_Series], keys: int, room: float) -> float:
    """The longest of the bars' values, if they fit only on end."""
    longest = max((width(text) for series in bars for text in series.texts), default=0)
    pitch = room / max(keys, 1) * (0.8 / len(bars) if bars[1:] else 1)
    return longest if LINE <= pitch < longest + 3 else 0


def _crowd(ends: Sequence[_Name], references: Sequence[_Name], y: Scale) -> bool:
    """Whether names at the series' ends would touch. A line led to a name would look like data."""
    return any(
        y(lower.value) - y(upper.value) < (height(lower.text) + height(upper.text)) / 2
        for lower, upper in pairwise(sorted([*ends, *references]))
    )


def _draw_bars(canvas: Canvas, bars: Sequence[_Series], x: Scale, y: Scale) -> list[list[Point]]:
    """Gives the middle of each bar's end."""
    ends = []
    for at, series in enumerate(bars):
        wide = 0.8 / len(bars)
        edges = [(key - 0.4 + at * wide, value) for key, value in series.points]
        for edge, value in edges:
            canvas.bar((x(edge), y(0)), (x(edge + wide), y(value)), series.look)
        ends.append([(x(edge + wide / 2), y(value)) for edge, value in edges])
    if bars:
        canvas.line([(x.start, y(0)), (x.end, y(0))])
    return ends


def _draw_marks(
    canvas: Canvas, series: _Series, points: Sequence[Point], colour: str, dotted: bool = False
) -> None:
    few = len(points) <= _MOST_MARKERS
    if series.form == "line":
        canvas.line(points, colour, 1.9, series.look)
    for point in points:
        if series.form == "points":
            form, fill = series.look
            canvas.marker(point, form, fill, radius=2.6 if few else 1)
        elif dotted and few:
            canvas.marker(point, fill=colour, edge=colour, radius=1.7)


def _draw_references(canvas: Canvas, references: Sequence[_Name], x: Scale, y: Scale) -> None:
    """From the highest down, each with a leader to its name."""
    sizes = [height(text) + 4 for _, text in references]
    centres = spread([y(value) for value, _ in references], sizes, 0, y.start)
    for (value, text), centre, dashes in zip(references, centres, cycle(_REFERENCE_DASHES)):
        path = [(x.start, y(value)), (x.end, y(value)), (x.end + _LEADER - 2, centre)]
        canvas.line(path, INK, 1, dashes)
        canvas.text(text, (x.end + _LEADER + 2, centre), RIGHT_OF)


def _legend(canvas: Canvas, drawn: Sequence[_Series], left: float) -> float:
    """Names the series over the plot. Gives the height that it takes."""
    most = (canvas.width - left) / min(len(drawn), _KEYS_ACROSS) - _SAMPLE - 20
    names = [fitted(series.name, most, 2) for series in drawn]
    pitch, down = max(map(width, names)) + _SAMPLE + 20, max(map(height, names)) + 4
    colour = INK if drawn[0].form == "bars" else ACCENT
    for at, (series, name) in enumerate(zip(drawn, names, strict=True)):
        x, y = left + at % _KEYS_ACROSS * pitch, (at // _KEYS_ACROSS + 0.5) * down
        if series.form == "bars":
            canvas.bar((x, y - 4), (x + _SAMPLE, y + 4), series.look)
        else:
            steps = (0, _SAMPLE) if series.form == "line" else (_SAMPLE - LINE / 2,)
            _draw_marks(canvas, series, [(x + step, y) for step in steps], colour)
        canvas.text(name, (x + _SAMPLE + 6, y), RIGHT_OF)
    return -(-len(drawn) // _KEYS_ACROSS) * down


def _keys(ticks: Ticks, x: Scale, edge: float) -> Ticks:
    """As many keys as can be read. If the keys are evenly spaced, so are those that are marked."""
    each = max((x.end - x.start) / max(len(ticks), 1) - 6, _KEY)
    keys = [
        (at, name if "\n" in name else fitted(name, min(each, 2 * x(at), 2 * (edge - x(at))), 2))
        for at, name in sorted(ticks, reverse=True)
    ]
    marked = _legible(keys, x)
    steps = {round(at - before, 9) for (at, _), (before, _) in pairwise(keys)}
    if len(marked) < len(keys) and len(steps) == 1:
        choices = (_every(n, keys, *steps) for n in range(2, len(keys) + 1))
        marked = next(chosen for chosen in choices if _legible(chosen, x) == chosen)
    return marked[::-1]


def _every(count: int, keys: Ticks, step: float) -> Ticks:
    """Ages fall on round multiples, as 36, 72 and 108 do. Years and names end with the last."""
    on_multiples = [(at, text) for at, text in keys if step > 1 and not at % (count * step)]
    return on_multiples or keys[::count]


def _legible(keys: Ticks, x: Scale) -> Ticks:
    """From right to left, each that stands clear of the one before."""
    marked, edge = [], float("inf")
    for at, text in keys:
        half = width(text) / 2 + 2
        if x(at) + half <= edge:
            marked.append((at, text))
            edge = x(at) - half
    return marked
