"""Questions how the rest of the filing uses its triangles: together, in a chain, or too young."""

from calendar import month_name
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import permutations
from typing import NamedTuple

from reportgen.exhibits.development.inputs import Development
from reportgen.exhibits.development.loss_run import triangle_of, written
from reportgen.exhibits.development.year_ends import question_year_ends
from reportgen.exhibits.exhibit import Exhibit
from reportgen.exhibits.formulas.rule import Rule
from reportgen.figures.arithmetic import in_full
from reportgen.figures.expression import Expr
from reportgen.figures.figure import Figure, behind_links, precedents, year_of
from reportgen.origins import Origin
from reportgen.reading.triangles.triangle import Triangle

_BY_YEAR = ("age", "latest", "factor", "ultimate")
# The age at which a year's last accident has happened, if policies run for a year.
_WHOLE_AT = {"accident_year": 12, "policy_year": 24}


class Developed(NamedTuple):
    """A development exhibit with its triangle."""

    exhibit: Exhibit[Development]
    triangle: Triangle

    @property
    def place(self) -> Origin:
        return self.triangle.table.place

    @property
    def kind(self) -> str:
        return self.triangle.year_column.replace("_", " ")

    @property
    def start_is_assumed(self) -> bool:
        """Its ages may be wrong, as they rest on a month that nobody gave."""
        triangle = self.triangle
        dated = triangle.counts_in == "valuation_date"
        if not dated or triangle.calendar.year_end_month or not triangle.ages[0] % triangle.step:
            return False
        if triangle.year_column == "policy_year":
            return not self.exhibit.filing.policy_year_start_month
        # At 15, 27 and so on, accident years are plainly calendar years.
        return triangle.ages[0] < triangle.step


def cause_of_odd_ages(exhibit: Exhibit[Development], triangle: Triangle) -> str:
    """Sentences for a message about ages, if the start of the year may be to blame."""
    if not Developed(exhibit, triangle).start_is_assumed:
        return ""
    month = triangle.ages[0] % 12
    cure = (
        f"Set filing.policy_year_start_month: {month + 1} if policy years begin in "
        f"{month_name[month + 1]}, or 1 for January."
    )
    if triangle.year_column == "accident_year":
        cure = (
            f"Set {exhibit.id}.year_end_month: {month} if the years end with {month_name[month]}, "
            "or 12 for December."
        )
    ages = _first_ages(triangle)
    return f" The ages of {triangle.table.place} are {ages}, counted from 1 January. {cure}"


def question_uses(exhibit: Exhibit[Development]) -> None:
    """The first development exhibit asks for all, as some questions are about two."""
    exhibits = exhibit.others.of_type(exhibit.kind)
    if exhibit is exhibits[0]:
        developed = [
            Developed(e, triangle_of(e.tables["triangle"], e.settings.calendar(e.filing)))
            for e in exhibits
        ]
        _Uses(developed).question()
        question_year_ends(developed)


class _Uses:
    """Every triangle of a filing, and the typed formulas that draw on them."""

    def __init__(self, developed: Sequence[Developed]) -> None:
        first = developed[0].exhibit
        self._warn, self._register = first.problems.warn, first.register
        self._developed = {own.exhibit.id: own for own in developed}
        self._by_year = {f"{id}.{name}": id for id in self._developed for name in _BY_YEAR}
        self._rules = [rule for rules in self._register.rules.values() for rule in rules]
        # A formula comes after those that it rests on, so a message names the first to blame.
        self._drawn: dict[Rule, set[Figure]] = {}
        for rule in self._rules:
            self._draws_on(rule)

    def question(self) -> None:
        for own in self._developed.values():
            self._valuation(own)
            self._young_years(own)
            self._chain(own)
        self._kinds_of_year()
        told = self._combinations()
        for id, own in self._developed.items():
            if id not in told and (cause := _causes(own)):
                self._warn(
                    own.triangle.table.column_place("valuation_date"),
                    f"the ages may be wrong.{cause}",
                    "odd_ages",
                )
        self._looked_up_ages()

    def _draws_on(self, rule: Rule) -> set[Figure]:
        """The triangles' figures by year that a formula names, itself or through other rows."""
        if rule not in self._drawn:
            self._drawn[rule] = set()  # for a formula that names its own column
            named = {behind_links(f) for figures in rule.named.values() for f in figures}
            found = {figure for figure in named if figure.line.id in self._by_year}
            for place in sorted({figure.source for figure in named if year_of(figure)}, key=str):
                for earlier in self._register.rules.get(place, ()):
                    found |= self._draws_on(earlier)
            del self._drawn[rule]
            self._drawn[rule] = found
        return self._drawn[rule]

    def _owner(self, figure: Figure) -> str:
        return self._by_year[figure.line.id]

    def _valuation(self, own: Developed) -> None:
        if (day := own.triangle.valuation_date) >= own.exhibit.filing.effective_date:
            self._warn(
                own.exhibit.effective_date.source,
                f"{own.exhibit.effective_date.text} is before {written(day)}, at which a triangle "
                "is valued. Check this date, and the triangles' years and ages.",
                "valued_too_late",
            )

    def _young_years(self, own: Developed) -> None:
        ages, whole = _ages(own), _WHOLE_AT[own.triangle.year_column]
        for year in (year for year in ages if own.triangle.latest - 12 * year < whole):
            users = (
                rule.place
                for rule, figures in self._drawn.items()
                for figure in figures
                if self._owner(figure) == own.exhibit.id and figure.key in ((year,), ("total",))
            )
            if place := next(users, None):
                self._warn_of_youth(own, place, f"{own.kind} {year}", ages[year])

    def _warn_of_youth(self, own: Developed, place: Origin, year: str, age: int) -> None:
        self._warn(
            place,
            f"{year} is only {age} months old in {own.place}, so its ultimate takes in accidents "
            "that are still to happen. Leave the year out, or see that its premium, claims and "
            "trend date are all those of the whole year.",
            "unfinished_year",
        )

    def _chain(self, own: Developed) -> None:
        """A tail or a selection that is taken from another triangle must be of the same ages."""
        names, triangle = own.exhibit.names, own.triangle
        tail, selected = names["tail"], names["selected"]
        assert isinstance(tail, Figure) and not isinstance(selected, Figure)
        for figure in (tail, *selected):
            source = behind_links(figure)
            id, name = source.line.exhibit, source.figure_id.name
            other = self._developed.get(id)
            if not other or other is own or name not in ("tail", "to_ultimate", "selected"):
                continue
            if (needed := _span(figure, triangle)) != (given := _span(source, other.triangle)):
                self._warn(
                    figure.source,
                    f"{own.place} needs the factor from {needed}, but {source.id} is from {given}."
                    + (_causes(own, other) or " Link to the factor of the same ages."),
                    "factor_of_other_ages",
                )

    def _kinds_of_year(self) -> None:
        for id, keys in self._register.key_names.items():
            kinds = _WHOLE_AT.keys() & set(keys)
            rules = (r for r in self._rules if r.place.path[:2] == (id, "columns"))
            used = {self._owner(f) for rule in rules if kinds for f in self._draws_on(rule)}
            for name, own in self._developed.items():
                if name in used and own.triangle.year_column not in kinds:
                    self._warn(
                        own.triangle.years_place,
                        f"these are {own.kind}s, but they are used in rows that are named by "
                        f"{min(kinds)}. Give the triangle and the schedules one kind of year.",
                        "kinds_of_year_differ",
                    )

    def _combinations(self) -> set[str]:
        """Of two triangles that disagree, warns of the one with fewer like it. Gives their ids."""
        diagonals = {id: own.triangle.latest for id, own in self._developed.items()}
        alike = Counter(diagonals.values())
        rank = {
            id: (not own.start_is_assumed, alike[diagonals[id]], -at)
            for at, (id, own) in enumerate(self._developed.items())
        }
        told = set()
        for rule in self._drawn if len(alike) > 1 else ():
            used = {self._owner(figure) for figure in self._draws_on(rule)}
            for id, other_id in permutations(sorted(used, key=rank.__getitem__), 2):
                own, other = self._developed[id], self._developed[other_id]
                ours, theirs = _ages(own), _ages(other)
                differ = [year for year in ours if theirs.get(year, ours[year]) != ours[year]]
                apart = diagonals[id] != diagonals[other_id]
                if differ and apart and rank[id] < rank[other_id] and id not in told:
                    told.add(id)
                    year = differ[-1]
                    self._warn(
                        rule.place,
                        f"it combines {own.place}, in which {year} is {ours[year]} months old, "
                        f"with {other.place}, in which it is {theirs[year]}."
                        + (_causes(own, other) or " Value them at one date, or correct the ages."),
                        "ages_differ",
                    )
        return told

    def _looked_up_ages(self) -> None:
        """LOOKUP takes the age below one that the triangle lacks."""
        factors = {f"{id}.to_ultimate": own for id, own in self._developed.items()}
        places = {
            rule.place
            for rule in self._rules
            if any(named[0].line.id in factors for named in rule.named.values() if named)
        }
        for figure in self._register.figures.values() if places else ():
            for lookup in _lookups(figure.args) if figure.source in places else ():
                own = factors.get(precedents(lookup.args[-1])[0].line.id)
                if own is None or (age := lookup.args[0].evaluate()) > own.triangle.ages[-1]:
                    continue
                if age not in own.triangle.ages and figure.source in places:
                    places.remove(figure.source)
                    self._warn(
                        figure.source,
                        f"it looks up {in_full(age)} months, but the ages of {own.place} are "
                        f"{_first_ages(own.triangle)}, so it takes a younger age's factor."
                        + (_causes(own) or " Correct the ages, or use INTERPOLATE."),
                        "age_not_in_triangle",
                    )
                elif age < _WHOLE_AT[own.triangle.year_column]:
                    self._warn_of_youth(own, figure.source, f"one {own.kind}", int(age))


def _ages(own: Developed) -> dict[int, int]:
    """Each year's latest age."""
    line = own.exhibit.names["age"]
    assert not isinstance(line, Figure)
    return {year: int(figure.value) for figure in line if (year := year_of(figure))}


def _first_ages(triangle: Triangle) -> str:
    return f"{triangle.ages[0]}, {triangle.ages[1]} and so on"


def _span(factor: Figure, triangle: Triangle) -> str:
    start = int(factor.key[0]) if factor.key else triangle.ages[-1]
    is_link = factor.figure_id.name == "selected"
    return f"{start} to {start + triangle.step} months" if is_link else f"{start} months on"


def _causes(*developed: Developed) -> str:
    return "".join(cause_of_odd_ages(*own) for own in developed)


def _lookups(nodes: Sequence[Expr]) -> Iterator[Expr]:
    for node in nodes:
        if node.op == "LOOKUP" and precedents(node.args[-1]):
            yield node
        elif node.op not in ("figure", "series", "IF"):  # a branch of IF may not be taken
            yield from _lookups(node.args)
