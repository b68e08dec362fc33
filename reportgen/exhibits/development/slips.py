"""Questions amounts that a slip has left in a triangle: a lost digit, or filler in late cells."""

from collections import Counter
from collections.abc import Iterator, Mapping
from itertools import pairwise
from statistics import median, median_high, median_low
from typing import NamedTuple

from reportgen.exhibits.development.loss_run import written
from reportgen.exhibits.outliers import SMALL, slipped, times_apart
from reportgen.figures.figure import Line
from reportgen.problems import Problems
from reportgen.reading.triangles.triangle import At, Triangle, month_end, valued

# How many times a link must be off the usual one, and off the nearest of the other years'.
_FROM_USUAL, _FROM_ANY = 4.5, 3
_LARGE, _STEADY = 1000, 1.25
# A year's first amount swings the most, so it is questioned only from this size.
_LEAST_FIRST = 100


class Link(NamedTuple):
    """One year's amounts at two ages in a row."""

    start: At
    end: At
    before: float
    after: float

    @property
    def ratio(self) -> float:
        return self.after / self.before


def question_amounts(triangle: Triangle, amounts: Line, id: str, problems: Problems) -> None:
    """`amounts` are cumulative, and `id` is the exhibit's."""
    values = {at: float(amounts[at].value) for at in sorted(triangle.filled)}
    steps = (Link(a, b, values[a], values[b]) for a, b in pairwise(values) if a[0] == b[0])
    links = [link for link in steps if link.before > 0]
    if _question_filler(triangle, values, links, id, problems):
        return
    if gone := [k.end for k in links if k.before >= SMALL and _stays_zero(k.end, values)]:
        cause = f"the amount falls to zero for good in {triangle.named(gone)}, and so does the "
        cure = "ultimate. If the age is not yet reached, leave it blank."
        problems.warn(triangle.filled[gone[0]].place, cause + cure, "falls_to_zero")
    odd = dict(_odd_cells(triangle, [link for link in links if link.after > 0], values))
    if triangle.calendar.incremental:
        odd = odd or dict(_odd_increments(links))
    odd |= _odd_newest(triangle, values, odd)
    _warn_of_digits(
        triangle, {at: (amounts[at].text, f"{n:,.0f}") for at, n in odd.items()}, problems
    )


def question_link_ratios(triangle: Triangle, ratios: Line, problems: Problems) -> None:
    """For a table of link ratios, which has no amounts."""
    figures = {(y, age): ratios[y, age - triangle.step] for y, age in sorted(triangle.cells)}
    links = [
        Link((y, age - triangle.step), (y, age), 1, float(f.value))
        for (y, age), f in figures.items()
    ]
    usual = _odd_links(triangle, [link for link in links if link.after > 0])
    odd = {link.end: (figures[link.end].text, f"{n:.3f}") for link, n in usual.items()}
    _warn_of_digits(triangle, odd, problems)


def _warn_of_digits(
    triangle: Triangle, odd: Mapping[At, tuple[str, str]], problems: Problems
) -> None:
    if odd:
        first, *rest = sorted(odd)
        text, expected = odd[first]
        is_sum = triangle.calendar.incremental
        problems.warn(
            triangle.filled[first].place,
            f"{triangle.named([first])} {'adds up to' if is_sum else 'is'} {text}, where the cells "
            f"round it suggest about {expected}. Look for a digit dropped or added."
            + f" Also out of line: {triangle.named(rest)}."
            * bool(rest),
            "dropped_digit",
        )


def _stays_zero(at: At, values: Mapping[At, float]) -> bool:
    return not any(n for (year, age), n in values.items() if year == at[0] and age >= at[1])


def _question_filler(
    triangle: Triangle, values: Mapping[At, float], links: list[Link], id: str, problems: Problems
) -> bool:
    """Whether whole diagonals are zeros, or copies of the one before, where others develop."""
    live = max((valued(*at) for at, value in values.items() if value), default=0)
    zeros = [link.end for link in links if valued(*link.end) > live]
    moving = [link for link in links if link.before != link.after]
    moved = {valued(*link.end) for link in moving}
    last_moved = max(moved, default=0)
    sizes = Counter(valued(*link.end) for link in links)
    # An early diagonal's few cells may well stand still, and so may old years and small counts.
    idle = {when for when, size in sizes.items() if size > 2 or when > last_moved} - moved
    still = [link for link in links if valued(*link.end) in idle]
    is_missed = any(
        link.before * abs(median(ratios) - 1) >= max(SMALL / 3, link.before / 100)
        for link in still
        if (ratios := [k.ratio for k in _peers(link, links) if valued(*k.end) in moved])
    )
    if zeros[1:]:
        cells, fault, kind = zeros, "is zero", "falls_to_zero"
    elif is_missed:
        cells, fault, kind = [k.end for k in still], "stands still", "carried_forward"
    else:
        return False
    when = min(valued(*at) for at in cells)
    first = [at for at in cells if valued(*at) == when]
    day = month_end(when + triangle.months_late)
    cure = "Give that valuation's own amounts."
    if kind == "falls_to_zero" or last_moved < when:
        last = month_end(
            max(m for at in values if (m := valued(*at)) < when) + triangle.months_late
        )
        cure = f"If these ages are not yet reached, leave them blank, or set {id}.valued = {last}."
    problems.warn(
        triangle.filled[first[0]].place,
        f"every year's amount {fault} on the diagonal of {written(day)} "
        f"({triangle.named(first)}), and the factors take that for development. {cure}",
        kind,
    )
    return True


def _peers(link: Link, links: list[Link]) -> list[Link]:
    """The other years' links from the same age."""
    return [other for other in links if other.start[1] == link.start[1] and other is not link]


def _odd_links(triangle: Triangle, links: list[Link]) -> dict[Link, float]:
    """The links that are far from the other years', each with the usual ratio."""
    odd = {}
    for link in links:
        ratios = [k.ratio for k in _peers(link, links) if k.end not in triangle.interim]
        is_first = link.start[1] == triangle.ages[0]
        if len(ratios) < 3 and not is_first:
            ratios.append(1)  # with few years to go by, late development is slight
        if not ratios:
            continue
        share = (link.end[1] - link.start[1]) / triangle.step
        ratios = [1 + (ratio - 1) * share for ratio in ratios]
        # Of two in the middle, one may be the slip itself.
        usual = min(
            median_low(ratios), median_high(ratios), key=lambda n: times_apart(n, link.ratio)
        )
        near = sum(times_apart(link.ratio, ratio) < _FROM_ANY for ratio in ratios)
        is_far = times_apart(link.ratio, usual) >= _FROM_USUAL and near <= len(ratios) // 5
        # A lost first digit may only halve an amount, which is still plain among steady years.
        is_steady = link.before >= _LARGE and max(ratios) < _STEADY * min(ratios)
        if is_far or (is_steady and not is_first and link.ratio < usual / 2):
            odd[link] = usual
    return odd


def _odd_cells(
    triangle: Triangle, links: list[Link], values: Mapping[At, float]
) -> Iterator[tuple[At, float]]:
    """The cell that each odd link is blamed on, and about what it should be."""
    odd = _odd_links(triangle, links)
    ends = {link.end for link in odd}
    starts = {link.start for link in odd}
    for link, usual in odd.items():
        if link.start in ends:
            continue
        at, expected = link.end, link.before * usual
        is_first = (link.start[0], link.start[1] - triangle.step) not in values
        if is_first and link.end not in starts:
            # Either end may be wrong. The nearest years say which.
            following = link.end[0], link.end[1] + triangle.step
            others = [at for at in values if at[1] == link.start[1] and at != link.start]
            others.sort(key=lambda at: abs(at[0] - link.start[0]))
            near = median([values[at] for at in others[:3] if values[at] > 0] or [link.before])
            if times_apart(link.before, near) > times_apart(link.after / usual, near):
                at, expected = link.start, link.after / usual
            elif following in values and not triangle.calendar.incremental:
                continue  # the later ages bear it out
        if max(values[at], expected) >= (_LEAST_FIRST if at == link.start else SMALL):
            yield at, expected


def _odd_increments(links: list[Link]) -> Iterator[tuple[At, float]]:
    """A slip in one period's amount moves the running sum but little, so rises are compared."""
    for link in (link for link in links if link.ratio > 1 and link.before >= _LARGE):
        rises = [k.ratio - 1 for k in _peers(link, links) if k.end[1] == link.end[1]]
        if rises[1:] and 0 < max(rises) < 3 * min(rises):
            usual, own = median(rises), link.ratio - 1
            if times_apart(own, usual) >= 6 and abs(own - usual) >= 0.1:
                yield link.end, link.before * (1 + usual)


def _odd_newest(
    triangle: Triangle, values: Mapping[At, float], odd: Mapping[At, float]
) -> dict[At, float]:
    """A year with no link, or one wholly in another unit, has only other years to go by."""
    firsts = {at: odd.get(at, n) for at, n in values.items() if at[1] == triangle.ages[0]}
    year, age = max(values)
    if age < triangle.ages[0]:  # interim
        firsts[year, age] = values[year, age] * triangle.ages[0] / age
    cells = list(firsts)
    return {
        cells[at]: near * cells[at][1] / triangle.ages[0]
        for at, near in slipped(list(firsts.values())).items()
        if cells[at] not in odd and max(near, firsts[cells[at]]) >= _LEAST_FIRST
        # Its own later ages bear out a year that is merely small or large.
        if cells[at][0] == year or times_apart(near, firsts[cells[at]]) > 100
    }
