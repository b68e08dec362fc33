"""Questions what takes a triangle's years for calendar years, when they end in another month."""

from calendar import month_name
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

from reportgen.exhibits import experience_rating, indication, on_level
from reportgen.exhibits.development.inputs import Development
from reportgen.exhibits.exhibit import Exhibit
from reportgen.exhibits.formulas.rule import names_in
from reportgen.figures.expression import Expr
from reportgen.figures.figure import ancestors
from reportgen.reading.triangles.triangle import Triangle


def question_year_ends(developed: Sequence[tuple[Exhibit[Development], Triangle]]) -> None:
    fiscal = [(e, t) for e, t in developed if e.settings.year_end_month and _is_moved(t)]
    if not fiscal:
        return
    exhibit, triangle = fiscal[0]
    month = exhibit.settings.year_end_month or 12
    warn = partial(exhibit.problems.warn, kind="year_end_differs")
    ends = f"the years of {exhibit.id} end with {month_name[month]}"
    for other, own in developed:
        if own.year_column == triangle.year_column and own.months_late != triangle.months_late:
            cure = "Give both the same month, unless they are never used together."
            warn(other.place("year_end_month"), f"{ends}, but these do not. {cure}")
    for other in exhibit.others.of_type(on_level.TYPE):
        if other.settings.year_end_month != month:
            cure = f"Set this to {month}, unless its factors are for other years."
            warn(other.place("year_end_month"), f"{ends}, but these do not. {cure}")
    for place, rules in exhibit.register.rules.items():
        for call in (call for rule in rules for call in _dates_of_years(rule.formula)):
            if not any("year_end_month" in name.word for name in names_in(call)):
                warn(
                    place,
                    f"it makes a date of a year, but {ends}. Count from that month: the middle of "
                    f"a year is DATE(year, {exhibit.id}.year_end_month - 5, 1).",
                )
    for kind in (indication.TYPE, experience_rating.TYPE):
        for other in (e for e in exhibit.others.of_type(kind) if _rests_on(e, exhibit.id)):
            warn(
                other.place(),
                f"it takes a policy year to begin in {month_name[other.filing.first_month]} of the "
                f"year that names it, but {ends} of that year. Check its dates.",
            )


def _is_moved(triangle: Triangle) -> bool:
    """Whether its years are other than the rest of the filing takes them to be."""
    usual = triangle.calendar._replace(year_end_month=None)
    return triangle.months_late != usual.months_late(triangle.year_column)


def _dates_of_years(formula: Expr) -> Iterator[Expr]:
    if formula.op == "DATE" and any("year" in n.word.lower() for n in names_in(formula.args[0])):
        yield formula
    for part in formula.args:
        yield from _dates_of_years(part)


def _rests_on(exhibit: Exhibit[Any], id: str) -> bool:
    linked = (f for page in exhibit.pages for line in page.lines for f in line if f.kind == "link")
    return any(earlier.line.exhibit == id for f in linked for earlier in ancestors(f))
