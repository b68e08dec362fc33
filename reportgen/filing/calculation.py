"""Writes every exhibit, follows the links between them, and gives each figure its value."""

import re
from collections.abc import Callable
from contextlib import suppress
from copy import deepcopy

from reportgen.exhibits import alternatives
from reportgen.exhibits.exhibit import Passage
from reportgen.exhibits.page import Register
from reportgen.figures.expression import ReportedError, Unresolved
from reportgen.figures.figure import (
    CalculationError,
    CycleError,
    Figure,
    ancestors,
    evaluate_in_order,
)
from reportgen.filing.checks.accepting import Acceptances
from reportgen.filing.checks.entries import FAILURES, check_entries
from reportgen.filing.checks.own import failed_checks
from reportgen.filing.filing import Filing
from reportgen.filing.inputs.assembly import Inputs
from reportgen.filing.lookup import Lookup
from reportgen.filing.prose.placeholders import Prose, ProseReader
from reportgen.filing.typed_sums import print_sums_in_full
from reportgen.filing.writing import ExhibitWriter
from reportgen.keys import FigureId
from reportgen.origins import Origin
from reportgen.problems import InputError, Problem, Problems, listing

_MOST_ERRORS, _MOST_SOURCES = 50, 6

# Lays out the exhibits of alternatives, once all others are written.
WriteLast = Callable[[Filing, Problems], None]
# Lets a filing's scenarios be quoted. Gives what checks them all, once the filing is sound.
OpenScenarios = Callable[[Filing, Problems], Callable[[], None]]


def calculate(
    inputs: Inputs,
    write_last: WriteLast | None,
    open_scenarios: OpenScenarios | None,
    refuse_untrue: bool,
) -> Filing:
    """The filing that the inputs make. Raises InputError with every fault that can be found.

    `write_last` may be None only for inputs that list no exhibit of alternatives. Without
    `open_scenarios`, what rests on a scenario is left with no value.
    What would print something false only counts as unfinished for the inputs of a built folder,
    which an earlier release may have accepted, and without `refuse_untrue`.
    """
    problems, folder = deepcopy(inputs.problems), inputs.folder
    register = Register()
    refusing = refuse_untrue and not folder.built
    labels = {name: scenario.label for name, scenario in inputs.identity.scenarios.items()}
    lookup = Lookup(register, inputs.earlier, labels)
    lookup.last = [entry.id for entry in inputs.listings if entry.kind == alternatives.TYPE.name]
    exhibits = ExhibitWriter(inputs, register, lookup, problems, refusing).write_all()
    failed = {entry.id for entry in inputs.contents.exhibits if entry.id not in exhibits}

    def find(id: FigureId | str, place: Origin) -> Figure | None:
        if problems.errors and FigureId.parse(id)._replace(filing="").home in failed:
            return None
        if (figure := lookup.find(id)) is None:
            problems.error(place, lookup.not_found(id))
        return figure

    for reference in register.references:
        reference.args = (find(reference.target, reference.place) or Unresolved("missing", ()),)
    named = [find(id, folder.place("filing", "headlines")) for id in inputs.identity.headlines]
    headlines = [f for f in named if f] or [f for e in exhibits.values() for f in e.headlines]
    acceptances = Acceptances(inputs.identity.accepted, folder)
    filing = Filing(inputs, exhibits, register.figures, lookup, acceptances, headlines)
    filing.first_style = folder.first_style
    check_scenarios = open_scenarios(filing, problems) if open_scenarios else None
    if write_last and lookup.last and not problems.errors:
        write_last(filing, problems)
    filing.keep_off_the_pages()

    blanks: list[Problem] = []
    printing = {entry.id: True for entry in inputs.listings}
    printing |= {section.id: section.prints for section in filing.listed}
    unwritten = {*failed, *lookup.last} if problems.errors else ()
    reader = ProseReader(inputs.identity, lookup, printing, unwritten, problems, blanks, folder)
    filing.prose = _read_prose(filing, reader)
    _mark_inferred(inputs, register, problems)

    _evaluate(register, folder.place(), problems)
    if not problems.errors:
        print_sums_in_full(register)
    check_entries(inputs, register, problems)
    for exhibit in exhibits.values():
        for check in exhibit.checks:
            with suppress(*FAILURES):
                check()
    failed_own = (
        [] if problems.errors else failed_checks(inputs.identity.checks, lookup, folder, problems)
    )
    problems.warnings += failed_own
    if check_scenarios and refuse_untrue and not problems.errors:
        check_scenarios()
    warnings = acceptances.sift(problems.warnings)
    unreviewed = [
        Problem(folder.place("review"), f"{item} is not yet reviewed.", note)
        for item, note in inputs.contents.review.items()
    ]
    if refusing:
        problems.errors += problems.falsehoods
    else:
        unreviewed += problems.falsehoods
    if problems.errors:
        error = InputError(*dict.fromkeys(problems.errors))
        error.warnings = [*warnings, *blanks, *unreviewed]
        raise error
    filing.warnings = [*warnings, *acceptances.unanswered()]
    filing.unfinished = [*blanks, *unreviewed, *(own for own in failed_own if own in warnings)]
    filing.falsehoods = problems.falsehoods
    return filing


def _read_prose(filing: Filing, reader: ProseReader) -> dict[str, Prose]:
    """But for that of exhibits that do not print, which may cite pages that are not there."""
    inputs, exhibits = filing.inputs, filing.exhibits
    passages = {f"{e.id}.{name}": p for e in exhibits.values() for name, p in e.passages.items()}
    for name, text in inputs.contents.paragraphs.items():
        passages[name] = Passage(inputs.folder.place("paragraphs", name), text)
    hidden = exhibits.keys() - {section.exhibit.id for section in filing.listed if section.prints}
    passages = {n: p for n, p in passages.items() if FigureId.parse(n).exhibit not in hidden}
    prose = {}
    for name, passage in passages.items():
        with reader.problems.gather():
            text = inputs.folder.text(passage.file, passage.place) if passage.file else passage.text
            prose[name] = reader.read(
                text, Origin(inputs.folder.shown(passage.file)) or passage.place
            )
    return prose


def _mark_inferred(inputs: Inputs, register: Register, problems: Problems) -> None:
    sound = not problems.errors
    for pattern, note in inputs.contents.inferred.items():
        matches: Callable[[str], object] = re.compile(
            ".*".join(map(re.escape, re.split(r"\*+", pattern, maxsplit=3))), re.IGNORECASE
        ).fullmatch
        figures = [figure for id, figure in register.figures.items() if matches(id)]
        for figure in figures:
            figure.inferred = note or "No note was given."
        if sound and not figures:
            problems.error(inputs.folder.place("inferred"), Lookup(register, {}).not_found(pattern))


def _evaluate(register: Register, otherwise: Origin, problems: Problems) -> None:
    blamed: set[object] = set()
    for figure in register.figures.values():
        try:
            try:
                figure.evaluate()
            except RecursionError:
                if problems.errors:  # every figure of the chain would walk it again
                    return
                evaluate_in_order(figure)
        except ReportedError:
            continue
        except CalculationError as error:
            # One zero can stop a whole line of figures; say it once.
            marks = {error.figure, error.operand, *register.rules.get(error.figure.source, ())}
            if not blamed & marks:
                problems.errors.append(_describe(error, otherwise))
            blamed |= marks
        except CycleError as cycle:
            marks = {mark for f in cycle.path for mark in (f, *register.rules.get(f.source, ()))}
            if not blamed & marks:
                place = next((f.source for f in cycle.path if f.source), otherwise)
                path = " → ".join(step.id for step in cycle.path)
                problems.error(place, f"these figures need each other: {path}. Break one link.")
            blamed |= marks
        except RecursionError:
            cause = f"{figure.id} rests on a long chain of figures that need each other."
            problems.error(figure.source or otherwise, cause)
            return
        if len(problems.errors) > _MOST_ERRORS:
            return


def _describe(error: CalculationError, otherwise: Origin) -> Problem:
    sources = list(dict.fromkeys(f.origin for f in ancestors(error.operand) if f.origin))
    # One setting that many figures rest on is likelier to blame than one row of many.
    if len(sources) > _MOST_SOURCES:
        sources.sort(key=lambda source: not source.path)
    place = error.figure.source or next(iter(sources), otherwise)
    others = [source for source in sources if source != place]
    look = listing((f"[{source}]" for source in others), most=_MOST_SOURCES)
    return Problem(place, f"{error.figure.id} {error}.", look and f"Look at {look}.")
