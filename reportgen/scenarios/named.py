"""[filing.scenarios]: the filing calculated again for each, so that its figures can be quoted."""

from collections.abc import Callable
from contextlib import suppress

from reportgen.exhibits.registry import WRITTEN_ABOUT_OTHERS
from reportgen.figures.expression import ReportedError
from reportgen.figures.figure import CalculationError, Figure
from reportgen.filing.calculation import calculate
from reportgen.filing.checks.own import failed_checks
from reportgen.filing.filing import Filing
from reportgen.origins import Origin
from reportgen.problems import Problems
from reportgen.scenarios.scenario import Scenario
from reportgen.scenarios.what_if import WhatIf


def open_scenarios(filing: Filing, problems: Problems) -> Callable[[], None]:
    scenarios = _Scenarios(filing, problems)
    filing.lookup.in_scenario = scenarios.figure
    return scenarios.check


class _Scenarios:
    """Calculates each scenario once, when it is first needed. Its faults go to `problems`."""

    def __init__(self, filing: Filing, problems: Problems) -> None:
        self._filing, self._problems = filing, problems
        self._given = filing.inputs.identity.scenarios
        # None for one that has a fault.
        self._calculated: dict[str, tuple[WhatIf, Filing] | None] = {}
        # Those whose figures are being worked out, each for the one before it.
        self._open: list[str] = []

    def _place(self, name: str) -> Origin:
        return self._filing.inputs.folder.place("filing", "scenarios", name)

    def _fail(self, name: str, cause: str) -> ReportedError:
        self._problems.error(self._place(name), cause)
        self._calculated[name] = None
        return ReportedError()

    def _calculate(self, name: str) -> tuple[WhatIf, Filing]:
        # A fault of the filing's own would be said again for each scenario.
        if name not in self._calculated and not self._problems.errors:
            self._calculated[name] = None
            with self._problems.gather():
                trial = WhatIf(self._filing, self._given[name].set.items(), self._place(name))
                changed = trial.calculate(self._without_prose)
                changed.lookup.in_scenario = self.figure
                self._calculated[name] = trial, changed
        if found := self._calculated.get(name):
            return found
        raise ReportedError

    def _without_prose(self, scenario: Scenario) -> Filing:
        exhibits = self._filing.exhibits.values()
        only = {exhibit.id for exhibit in exhibits if exhibit.kind not in WRITTEN_ABOUT_OTHERS}
        return calculate(scenario.changed_inputs(only), None, None, refuse_untrue=False)

    def figure(self, name: str, own: Figure) -> Figure:
        """A scenario's figure with the id of `own`, and its value. Raises ReportedError."""
        if name in self._open:
            circle = " → ".join([*self._open[self._open.index(name) :], name])
            cause = f"the scenario rests on itself ({circle}), by way of {name}:{own.id}."
            raise self._fail(name, f"{cause} Take that out of what it sets or is quoted for.")
        lookup, line = self._calculate(name)[1].lookup, own.figure_id.line
        if not (figure := lookup.find(own.id)):
            raise self._fail(name, f"there is then no figure {own.id}.")
        base = self._filing.lookup
        if line._replace(filing=name) in base.rows_taken and base.rows(line) != lookup.rows(line):
            raise self._fail(name, f"{line} then has other rows, so quote each by its own key.")
        self._open.append(name)
        try:
            figure.evaluate()
        except CalculationError as error:
            raise self._fail(name, f"{error.figure.id} then {error}.") from None
        finally:
            self._open.pop()
        if quote := self._filing.figures.get(f"{name}:{own.id}"):
            quote.format = figure.format  # which may have more decimals
        return figure

    def check(self) -> None:
        """Even one that nothing quotes. Each warning that it brings is the filing's too."""
        inputs, problems = self._filing.inputs, self._problems
        known = {*problems.warnings, *problems.falsehoods}
        for name in self._given:
            with suppress(ReportedError), problems.gather():
                trial, changed = self._calculate(name)
                for figure in list(changed.figures.values()):
                    if figure.source in trial.typed:  # it may link to a scenario
                        self.figure(name, figure)
                checks = inputs.identity.checks
                changed.warnings += failed_checks(checks, changed.lookup, inputs.folder, Problems())
                problems.warnings += trial.brought(changed, known)
