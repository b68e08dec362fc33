from helpers import INPUTS, values
from reportgen.filing import writing


def test_no_figure_depends_on_the_order_of_the_registry(monkeypatch):
    usual = values(INPUTS / "example-2026")
    assert "class_rates.expected_loss_rate[2001,2024]" in usual
    monkeypatch.setattr(writing, "TYPES", dict(reversed(writing.TYPES.items())))
    assert values(INPUTS / "example-2026") == usual
