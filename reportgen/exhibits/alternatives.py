"""What else was considered: one figure under each alternative that the other exhibits show.

Only a whole filing can be calculated again, so `scenarios/trials.py` finds the results and then has
them laid out here.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from reportgen.exhibits.exhibit import Alternative, Choice, Condition, Exhibit, ExhibitType, Passage
from reportgen.figures.arithmetic import WORKING
from reportgen.figures.expression import Expr, Recalculated
from reportgen.figures.figure import Figure
from reportgen.figures.formats import WHOLE, Format
from reportgen.figures.functions import call, greatest, least, rounded, total
from reportgen.problems import Problem
from reportgen.reading.settings.sections import Settings, Words, setting

# Below what a changed digit would add, and above what Excel's binary arithmetic does.
_NOISE = Decimal("1E-10")


class Alternatives(Settings):
    """The settings of an exhibit of alternatives."""

    figure: Words = setting(
        "The id of the figure to list. By default the first headline.", "", roll="keep"
    )
    note: Words = setting("Markdown for a footnote.", "")


@dataclass(frozen=True)
class Trial:
    """What the figure comes to under one alternative."""

    alternative: Alternative
    # Each setting's path and value, as `what-if --set` takes them.
    changes: dict[str, str]
    # None if it makes no valid filing, and then `problem` says why.
    value: Decimal | None
    problem: Problem | None

    @property
    def typed(self) -> str:
        return "; ".join(f"{name}={value}" for name, value in self.changes.items())


@dataclass(frozen=True)
class TriedChoice:
    """One selection of an exhibit, with a trial of each of its alternatives."""

    exhibit: str
    choice: Choice
    trials: list[Trial]


@dataclass(frozen=True)
class Tried:
    """A figure under every alternative. Differences are of printed digits, so the table foots."""

    figure: Figure
    # In the order of the filing's pages.
    choices: list[TriedChoice]
    # The ids of the exhibits that were calculated for each trial, and of those that were not.
    checked: set[str]
    unchecked: list[str]

    @property
    def own(self) -> Decimal:
        return self.figure.value

    @property
    def format(self) -> Format:
        """With the decimals that the figure itself prints, for every result alike."""
        format = self.figure.format
        return Format(format.decimals_for(self.own), format.style) if self.choices else format

    def difference(self, value: Decimal) -> Decimal:
        return WORKING.subtract(self.format.as_printed(value), self.format.as_printed(self.own))

    def swing(self, choice: TriedChoice) -> Decimal:
        """From the lowest result to the highest, with the filing's own among them."""
        values = [self.own, *(t.value for t in choice.trials if t.value is not None)]
        return WORKING.subtract(self.difference(max(values)), self.difference(min(values)))

    @property
    def widest_first(self) -> list[TriedChoice]:
        return sorted(self.choices, key=self.swing, reverse=True)


def write(exhibit: Exhibit[Alternatives]) -> None:
    if note := exhibit.settings.note:
        exhibit.passages["note"] = Passage(exhibit.place("note"), note)


def lay_out(exhibit: Exhibit[Any], tried: Tried) -> None:
    page = exhibit.page("alternatives", exhibit.title)
    format, figure = tried.format, tried.figure
    apart = WHOLE if format.style in ("date", "year") else format

    def as_printed(node: Expr) -> Expr:
        return rounded(node, format.decimals_used)

    own = page.figure("own", "As Selected", value=figure, format=format)
    results = page.column("result", "Result", number="1", format=format)
    differences = page.column("difference", "Difference", number="2", format=apart)
    lows = page.column("low", "Lowest Result", format=format)
    highs = page.column("high", "Highest Result", format=format)
    swings = page.column("swing", "Swing", number="3", format=apart)
    groups, causes = [], []
    for group in tried.widest_first:
        choice = group.exhibit, group.choice.name
        rows, valid = [], []
        for trial in group.trials:
            alternative, key = trial.alternative, (*choice, trial.alternative.name)
            row: dict[str, Any] = {"label": alternative.label, "selected": alternative.selected}
            if trial.value is None:
                causes.append(_cause(trial.problem))
                rows.append(row | {"result": None, "cause": causes[-1]})
                continue
            again = Recalculated(trial.value, figure, trial.typed, alternative.figures)
            valid.append(result := page.add(results, key, again))
            difference = page.add(differences, key, as_printed(result) - as_printed(own))
            rows.append(row | {"result": result, "difference": difference})
        low = page.add(lows, choice, least([own, *valid]))
        high = page.add(highs, choice, greatest([own, *valid]))
        swing = page.add(swings, choice, as_printed(high) - as_printed(low))
        groups.append(
            {"exhibit": group.exhibit, "label": group.choice.label, "note": group.choice.note}
            | {"rows": rows, "low": low, "high": high, "swing": swing}
        )
    page.figure("lowest", "Lowest of All", value=least([own, *lows]), format=format)
    page.figure("highest", "Highest of All", value=greatest([own, *highs]), format=format)
    exhibit.others.asked |= tried.checked
    exhibit.checks.append(lambda: _warn_when_stale(exhibit, page.key, list(results)))
    page.show(
        in_contents=False,
        subject=figure,
        has_a_page=figure.line.page not in ("", "filing"),
        in_days=format.style == "date",
        groups=groups,
        moves=any(map(tried.swing, tried.choices)),
        causes=list(dict.fromkeys(causes)),
        unchecked=tried.unchecked,
    )


def _cause(problem: Problem | None) -> str:
    """For a reader who has no files to mend: without the message's place and its cure."""
    cause = re.split(r"(?<=\.) (?=[A-Z])", problem.cause if problem else "")[0]
    return cause.rstrip(".") + "."


def _warn_when_stale(exhibit: Exhibit[Any], page: str, results: Sequence[Figure]) -> None:
    """A workbook cannot calculate the filing again, but can tell that it should."""
    watched = dict.fromkeys(figure for result in results for figure in result.args[0].args)
    moved = [call("ABS", each - each.evaluate()) / (abs(each.evaluate()) + 1) for each in watched]
    if moved:
        stale = "CHANGED: the grey results do not follow. Build again"
        holds = call("<", total(moved), _NOISE)
        exhibit.conditions.append(Condition(page, exhibit.title, holds, "As built", stale))


TYPE = ExhibitType("alternatives", "Alternatives Considered", Alternatives, (), write)
