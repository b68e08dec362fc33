"""Calculates a whole filing, with its exhibits of alternatives. Each raises InputError."""

from collections.abc import Collection

from reportgen.filing.calculation import calculate
from reportgen.filing.filing import Filing
from reportgen.filing.inputs.assembly import Inputs, read_inputs
from reportgen.garbage import collector_paused
from reportgen.reading.folder.files import Folder
from reportgen.scenarios.scenario import Scenario
from reportgen.scenarios.trials import write_alternatives


def calculate_folder(folder: Folder) -> Filing:
    with collector_paused():
        return calculate_inputs(read_inputs(folder))


def calculate_inputs(inputs: Inputs) -> Filing:
    return calculate(inputs, write_alternatives, refuse_untrue=True)


def calculate_scenario(scenario: Scenario, only: Collection[str] | None = None) -> Filing:
    """A filing of `only` some exhibits is not checked for printing."""
    return calculate(scenario.changed_inputs(only), write_alternatives, refuse_untrue=only is None)
