"""Calculates a filing again under each alternative that its pages show, one at a time."""

from collections.abc import Mapping
from contextlib import suppress
from decimal import Decimal
from typing import Any

from reportgen.exhibits import alternatives
from reportgen.exhibits.alternatives import Trial, Tried, TriedChoice
from reportgen.exhibits.exhibit import Alternative, Choice, Exhibit
from reportgen.exhibits.registry import WRITTEN_ABOUT_OTHERS
from reportgen.figures.expression import ReportedError
from reportgen.figures.figure import Figure, evaluate_in_order
from reportgen.filing.calculation import calculate
from reportgen.filing.filing import Filing
from reportgen.garbage import free_recent
from reportgen.origins import Origin, SettingPath
from reportgen.problems import InputError, Problem, Problems
from reportgen.reading.toml.typed_values import write_value
from reportgen.scenarios.named import open_scenarios
from reportgen.scenarios.scenario import Scenario, needed_for

# An exhibit of more figures is calculated for each trial only if the figure rests on it.
_MOST_FIGURES = 2_000
SCENARIOS = Choice("scenarios", "Scenarios")


def has_alternatives(filing: Filing) -> bool:
    shown = any(section.exhibit.alternatives for section in filing.listed if section.prints)
    return shown or bool(filing.inputs.identity.scenarios)


def try_alternatives(filing: Filing, figure: Figure) -> Tried:
    """Raises InputError if the filing is not valid as it stands. Its prose is not read."""
    inputs = filing.inputs
    own = {id: e for id, e in filing.exhibits.items() if e.kind not in WRITTEN_ABOUT_OTHERS}
    if not has_alternatives(filing):
        return Tried(figure, [], set(), [])
    checked = _to_calculate(own, figure)

    def outcome(settings: dict[SettingPath, Any]) -> tuple[Decimal, list[Problem]]:
        key = figure.id, repr(settings)
        if key not in inputs.outcomes:
            try:
                inputs.outcomes[key] = _outcome(Scenario(inputs, settings), checked, figure.id)
            finally:
                free_recent()  # the trial, as the collector is paused
        return inputs.outcomes[key]

    value, known = outcome({})
    evaluate_in_order(figure)

    def trial(id: str, alternative: Alternative) -> Trial:
        settings = {(id, *path): typed for path, typed in alternative.settings.items()}
        changes = {
            Origin(path=path).setting: write_value(typed) for path, typed in settings.items()
        }
        try:
            result, falsehoods = outcome({} if alternative.selected else settings)
            problems = [cause for cause in falsehoods if cause not in known]
        except InputError as error:
            result, problems = value, error.problems
        return Trial(alternative, changes, None if problems else result, next(iter(problems), None))

    choices: dict[tuple[str, Choice], list[Trial]] = {}
    listed = [entry.id for entry in inputs.listings if entry.id in own]
    printing = {section.exhibit.id for section in filing.listed if section.prints}
    for id in listed:
        for alternative in own[id].alternatives if id in printing else ():
            choices.setdefault((id, alternative.choice), []).append(trial(id, alternative))
    for name, scenario in inputs.identity.scenarios.items():
        named = Alternative(SCENARIOS, name, scenario.label, {}, [], selected=False)
        changes = {own: write_value(typed) for own, typed in scenario.set.items()}
        with suppress(ReportedError):  # which refuses the filing
            result = filing.lookup.in_scenario(name, figure).value
            choices.setdefault(("filing", SCENARIOS), []).append(
                Trial(named, changes, result, None)
            )
    tried = [TriedChoice(id, choice, trials) for (id, choice), trials in choices.items()]
    return Tried(figure, tried, checked, [id for id in listed if id not in checked])


def _outcome(scenario: Scenario, exhibits: set[str], id: str) -> tuple[Decimal, list[Problem]]:
    filing = calculate(scenario.changed_inputs(exhibits), None, open_scenarios, refuse_untrue=False)
    if not (figure := filing.lookup.find(id)):
        raise InputError.at(filing.inputs.folder.place(), f"there is then no figure {id}.")
    return figure.value, filing.falsehoods


def _to_calculate(exhibits: Mapping[str, Exhibit[Any]], figure: Figure) -> set[str]:
    """What the figure or an alternative needs, and every other exhibit that is quick to check."""
    draws_on = {id: exhibit.draws_on() & exhibits.keys() for id, exhibit in exhibits.items()}
    needs = {id: needed_for(id, draws_on.__getitem__) for id in exhibits}
    home = figure.line.exhibit
    needed = {n for id, e in exhibits.items() if id == home or e.alternatives for n in needs[id]}
    slow = {
        id
        for id, exhibit in exhibits.items()
        if sum(len(line.cells) for page in exhibit.pages for line in page.lines) > _MOST_FIGURES
        or (exhibit.filing.scenarios and draws_on[id] == exhibits.keys())  # it quotes one
    }
    return {id for id in exhibits if not needs[id] & (slow - needed)} or set(exhibits)


def write_alternatives(filing: Filing, problems: Problems) -> None:
    """Lay out each exhibit of alternatives. Its figures come last, so no other rests on them."""
    exhibits, lookup = filing.exhibits, filing.lookup
    subjects = {}
    for id in lookup.last:
        exhibit = exhibits[id]
        name = exhibit.settings.figure
        if figure := lookup.find(name) if name else next(iter(filing.headlines), None):
            subjects[id] = figure
        else:
            none = "the filing has no headline. Name the figure to list."
            problems.error(exhibit.place("figure"), lookup.not_found(name) if name else none)
    for id, figure in subjects.items() if not problems.errors else ():
        with problems.gather():
            tried = try_alternatives(filing, figure)
            alternatives.lay_out(exhibits[id], tried)
            if not tried.choices:
                cause = "no page shows an alternative, so it lists none."
                problems.warn(exhibits[id].place(), cause, "no_alternatives")
    if not problems.errors:
        lookup.last = []
        lookup.forget()
