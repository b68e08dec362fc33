"""Calculates a whole filing, with its exhibits of alternatives. Each raises InputError."""

from collections.abc import Collection

from reportgen.filing.calculation import calculate
from reportgen.filing.filing import Filing
from reportgen.filing.inputs.assembly import Inputs, read_inputs
from reportgen.garbage import collector_paused
from reportgen.reading.folder.files import Folder
from reportgen.scenarios.named import open_scenarios
from reportgen.scenarios.scenario import Scenario
from reportgen.scenarios.trials import write_alternatives
from reportgen.scenarios.what_if import WhatIf


def calculate_folder(folder: Folder) -> Filing:
    with collector_paused():
        return calculate_inputs(read_inputs(folder))


def calculate_inputs(inputs: Inputs) -> Filing:
    return calculate(inputs, write_alternatives, open_scenarios, refuse_untrue=True)


def calculate_scenario(scenario: Scenario, only: Collection[str] | None = None) -> Filing:
    """A filing of `only` some exhibits is not checked for printing."""
    inputs = scenario.changed_inputs(only)
    return calculate(inputs, write_alternatives, open_scenarios, refuse_untrue=only is None)


def calculate_what_if(base: Filing, trial: WhatIf) -> Filing:
    """Its `warnings` are only those that the changes bring."""
    changed = trial.calculate(calculate_scenario)
    # A built folder may hold falsehoods of its own.
    known = {*base.warnings, *base.unfinished, *base.falsehoods}
    changed.warnings = [*trial.brought(changed, known)]
    return changed
