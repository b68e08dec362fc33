"""What a chart shows, as plain data that can be hashed and sent to another process."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

from reportgen.figures.figure import CellKey, Figure, Line, parts
from reportgen.figures.function_table import years_between
from reportgen.figures.functions import first_of_month
from reportgen.problems import counted, listing
from reportgen.render.charts.canvas import fitted
from reportgen.render.charts.sentences import course, extremes, printed, sentence

# Its "sentence" says what it shows, for a reader who cannot see it, and its "figures" tell a
# redline whether it has changed. The rest is what is drawn.
Chart = dict[str, Any]


def _plotted(value: Any) -> float:
    return float(f"{float(value):.6g}")


def trend_chart(
    values: Line,
    *,
    fit: Any,
    factor: Figure,
    trend: Figure,
    to: Figure,
    centre: float,
    name: str,
    axis: str,
    apart: Sequence[int] = (),
    apart_name: str = "",
    size: Sequence[int] = (440, 200),
) -> Chart:
    """Actual points, a `fit` to them if there is one, and `factor` carried on to the date `to`.

    A year's value stands for the moment `centre` years after its 1 January.
    """
    points = {year: float(f.value) for year, f in values.cells.items() if isinstance(year, int)}
    last = max(points)
    curve = []
    if fit:
        a, b = float(fit.a.value), float(fit.b.value)
        curve = [(year, a * b ** (year - fit.origin + 1)) for year in range(fit.years[0], last + 1)]
    years = float(years_between(first_of_month(last, 1), to).evaluate()) - centre
    start = curve[-1][1] if curve else points[last]
    yearly, steps = float(factor.value), [years * step / 8 for step in range(9)]
    left_out = fit and not set(apart) & set(fit.years)
    apart = [year for year in apart if year in points]
    apart_name = apart_name or ("Excluded" if left_out else "Excluded from some fits")
    return {
        "kind": "trend",
        "figures": [*(values[y] for y in points), *((fit.a, fit.b) if fit else ()), trend, to],
        "sentence": sentence(
            f"Chart of {values.title} by {axis}",
            f"it {course([(str(year), values[year]) for year in points])}",
            f"a curve is fitted to {fit.years[0]}–{fit.years[-1]}" if fit else "",
            f"a trend of {printed(trend)} a year ({name}) is carried on to {to.text}",
            f"set apart: {listing(apart)} ({apart_name})" if apart else "",
        ),
        "size": list(size),
        "points": [(x, _plotted(y)) for x, y in points.items()],
        "texts": [printed(values[year]) for year in points],
        "apart": apart,
        "apart_name": apart_name,
        "fit": [(x, _plotted(y)) for x, y in curve],
        "carried": [(round(last + t, 4), _plotted(start * yearly**t)) for t in steps],
        "label": f"{name} {printed(trend)}\nto {to.text}",
        "axes": [axis, values.title],
    }


def series_chart(
    *,
    lines: Sequence[Line] = (),
    points: Sequence[Line] = (),
    bars: Sequence[Line] = (),
    keys: Sequence[CellKey],
    axes: Sequence[str],
    size: Sequence[int] = (660, 250),
    names: Sequence[str] = (),
    references: Sequence[Line] = (),
    curve: bool = False,
    description: str = "",
) -> Chart:
    """Columns against their `keys`, which stand at their own distances if they are numbers.

    `names` mark the axis in place of the keys. The one figure or the total of each of the
    `references` is a level line. With `curve`, lines are fits to the points, and bear no values.
    A `description` takes the place of the sentence.
    """
    names = names or [", ".join(map(str, parts(key))) for key in keys]
    numeric = not bars and all(re.fullmatch(r"-?\d+(\.\d+)?", name) for name in names)
    along = [float(name) if numeric else float(at) for at, name in enumerate(names)]
    drawn, said = [], []
    for form, chosen in (("bars", bars), ("line", lines), ("points", points)):
        for line in chosen:
            places = zip(along, keys, strict=True)
            if plotted := [(x, _plotted(line[key].value)) for x, key in places if key in line]:
                named = [(n, line[key]) for n, key in zip(names, keys, strict=True) if key in line]
                texts = [printed(figure) for _, figure in named]
                drawn.append({"as": form, "name": line.title, "points": plotted, "texts": texts})
                in_order = numeric or form == "line" or all(name.isdecimal() for name in names)
                said.append(f"{line.title} {(course if in_order else extremes)(named)}")
    figures = [line[key] for line in references for key in ((), "total") if key in line]
    levels = [(_plotted(figure.value), printed(figure), figure.label) for figure in figures]
    said += [f"a line marks {name}, {text}" for _, text, name in levels]
    styles = {line.format.style for line in (*lines, *points, *bars)}
    return {
        "kind": "series",
        "figures": [*(c[k] for c in (*bars, *lines, *points) for k in keys if k in c), *figures],
        "sentence": description or sentence(f"Chart by {axes[0]}", *said or ["it has no values"]),
        "size": list(size),
        "series": drawn,
        "references": levels,
        "curve": curve and bool(points),
        "ticks": list(zip(along, names, strict=True)),
        "style": styles.pop() if len(styles) == 1 else "number",
        "axes": list(axes),
    }


def limits_chart(
    changes: Line,
    keys: Sequence[str],
    *,
    low: Figure,
    high: Figure,
    target: Figure,
    marks: Mapping[str, str],
) -> Chart:
    """A bar for each change, between two limits."""

    def in_percent(figure: Figure, name: str = "") -> tuple[float, str]:
        return _plotted(figure.value * 100), f"{name} {printed(figure)}".lstrip()

    limits = (low, "Lower limit"), (target, "Target"), (high, "Upper limit")
    return {
        "kind": "limits",
        "figures": [*(changes[key] for key in keys), low, high, target],
        "sentence": sentence(
            f"Chart of {changes.title} for {counted(len(keys), 'class', 'classes')}",
            f"it {extremes([(f'class {key}', changes[key]) for key in keys])}",
            f"the target is {printed(target)}",
            f"the limits are {printed(low)} and {printed(high)}",
        ),
        "size": [660, min(760, 110 + 19 * len(keys))],
        "bars": [(f"{k} {marks.get(k, '')}".strip(), *in_percent(changes[k])) for k in keys],
        "rules": [in_percent(*limit) for limit in limits],
        "axis": changes.title,
    }


def tornado_chart(
    choices: Sequence[Mapping[str, Any]], *, own: Figure, ends: Sequence[Figure], axis: str
) -> Chart:
    """For each choice, a bar from its `low` to its `high`, with a tick at each row's `result`.

    The axis runs between `ends`, and is measured from `own`, which stands at 0.
    """

    def at(figure: Figure) -> float:
        return _plotted(figure.format.shown(figure.value) - own.format.shown(own.value))

    bars = [
        {
            "name": fitted(choice["label"], 200, 2),
            "ends": [(at(f), printed(f)) for f in (choice["low"], choice["high"])],
            "ticks": sorted({at(row["result"]) for row in choice["rows"] if row["result"]}),
        }
        for choice in choices
    ]
    pitch = 30 if any("\n" in bar["name"] for bar in bars) else 22
    widest = max(choices, key=lambda choice: at(choice["high"]) - at(choice["low"]))
    return {
        "kind": "tornado",
        "figures": [own, *ends, *(r["result"] for c in choices for r in c["rows"] if r["result"])],
        "sentence": sentence(
            f"Chart of {axis} under the alternatives to {counted(len(choices), 'selection')}",
            f"as selected it is {printed(own)}",
            f"none spans more than {widest['label']}, "
            f"from {printed(widest['low'])} to {printed(widest['high'])}",
        ),
        "size": [660, 48 + pitch * len(bars)],
        "bars": bars,
        "own": f"As selected, {printed(own)}",
        "span": [at(figure) for figure in ends],
        "axis": axis,
    }
