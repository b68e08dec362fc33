from decimal import Decimal

from helpers import contents, refusal
from reportgen.commands.opening import open_filing
from reportgen.scenarios.calculating import calculate_scenario
from reportgen.scenarios.scenario import Scenario

EXPENSES = "loading", "lines", 0, "value"


def test_a_changed_setting_moves_what_follows_and_leaves_the_filing_alone(small):
    filing, files = open_filing(small), contents(small)
    changed = calculate_scenario(Scenario(filing.inputs, {EXPENSES: "30%"}))
    assert changed.figure("loading.permissible").value == Decimal("0.7")
    same = calculate_scenario(Scenario(filing.inputs))
    assert same.figure("loading.permissible").value == Decimal("0.75")
    assert contents(small) == files


def test_changes_that_make_no_filing_are_refused_by_place(small):
    scenario = Scenario(open_filing(small).inputs, {EXPENSES: None})
    assert "loading.lines[1]: the line needs a value" in refusal(calculate_scenario, scenario)
