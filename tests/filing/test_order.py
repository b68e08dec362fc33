from extracts import cells, csv, development, filing
from helpers import INPUTS, problems, values
from reportgen.filing import writing
from reportgen.filing.inputs.assembly import read_inputs
from reportgen.reading.methods import read_filing_folder


def test_no_figure_depends_on_the_order_of_the_registry(monkeypatch):
    usual = values(INPUTS / "example-2026")
    assert "class_rates.expected_loss_rate[2001,2024]" in usual
    monkeypatch.setattr(writing, "TYPES", dict(reversed(writing.TYPES.items())))
    assert values(INPUTS / "example-2026") == usual


def test_exhibits_are_read_in_the_order_listed():
    """Messages name them in this order, which must not vary from run to run."""
    inputs = read_inputs(read_filing_folder(INPUTS / "example-2026"))
    listed = [entry.id for entry in inputs.listings if entry.id in inputs.settings]
    assert list(inputs.settings) == list(inputs.tables) == listed


def test_tables_that_a_schedule_stands_in_for_are_named_in_the_order_listed(tmp_path):
    ids, settings, table = "abcdef", "", csv(("AY", "Lag", "value"), *cells())
    for id in ids:
        settings += (
            f'\n[[exhibits]]\nid = "of_{id}"\ntype = "development"\ntables.triangle = "{id}"\n'
            f'[[exhibits]]\nid = "{id}"\ntype = "schedule"\ntitle = "Amounts"\n'
            f'[{id}]\nkey = "n"\nrows = "paid.age"\ncolumns = [{{ name = "x", formula = "1" }}]\n'
        )
    folder = filing(tmp_path, development(), settings, paid=table, **dict.fromkeys(ids, table))
    said = problems(folder)
    places = [said.index(f"the schedule {id} stands in for this table") for id in ids]
    assert places == sorted(places)
