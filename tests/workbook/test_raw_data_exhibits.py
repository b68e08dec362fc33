"""On-level factors and excess ratios, recalculated and redlined. All data is made up."""

import pytest
from test_workbook import Book

import reportgen
from helpers import HEAD, build, edit, words, write

pytestmark = pytest.mark.usefixtures("typeset_once")

FILES = {
    "filing.toml": HEAD
    + """policy_year_start_month = 7

[[exhibits]]
id = "level"
type = "on_level"
number = "1"

[[exhibits]]
id = "xs"
type = "excess_losses"
number = "2"

[level]
basis = "policy year"
years = [2022, 2023]
term_months = 12
level_date = 2026-12-01

[xs]
limits = [50000]
selected_limit = 250000
total_losses = 2000000
total_is = "limited"
""",
    "changes.csv": """effective_date,change,applies_to
2022-10-16,0.08,new and renewal
2023-03-01,-0.03,in force
2024-02-10,0.045,new and renewal
2027-07-01,0.002,in force
""",
    "claims.csv": "claim_id,amount\nA1,40000\nA2,90000\nA3,550000\n",
}
FIRST = "[2022-10-16,new and renewal]"


@pytest.fixture(scope="module")
def filed(tmp_path_factory):
    folder = write(tmp_path_factory.mktemp("raw") / "filing", FILES)
    build(folder, workbook=True)
    return folder.parent / "output" / "filing"


def test_changed_cells_give_what_a_rebuild_does(filed, tmp_path):
    book, folder = Book(filed), write(tmp_path / "filing", FILES)
    book.recalculate(tmp_path)
    assert book.disagreements(reportgen.read_figures(filed)) == {}
    for id, file, old, new in (
        (f"level.change{FIRST}", "changes.csv", "0.08", "0.11"),
        ("level.term_months", "filing.toml", "term_months = 12", "term_months = 11"),
        ("xs.total_losses", "filing.toml", "2000000", "3000000"),
    ):
        book.cells[id].value = float(new.split()[-1])
        edit(folder / file, old, new)
    book.recalculate(tmp_path)
    assert book.disagreements(reportgen.read_figures(folder)) == {}


@pytest.mark.parametrize(("days", "follows"), [(200, True), (300, False), (600, False)])
def test_a_date_is_live_until_it_cuts_other_areas(filed, tmp_path, days, follows):
    book, before = Book(filed), reportgen.read_figures(filed)["value"]
    book.cells[f"level.date{FIRST}"].value = int(before[f"level.date{FIRST}"]) + days
    book.recalculate(tmp_path)
    factor = book.cells["level.factor[2022]"]
    assert any("MOVED TOO FAR" in text for text in book.texts(factor.parent.title)) != follows
    if follows:
        folder = write(tmp_path / "filing", FILES)
        edit(folder / "changes.csv", "2022-10-16", "2023-05-04")
        after = reportgen.read_figures(folder)["value"]["level.factor[2022]"]
        assert book.value(factor) == float(after) != float(before["level.factor[2022]"])


def test_the_redline_has_the_old_figure_beside_the_new(filed, tmp_path):
    folder = write(tmp_path / "filing", FILES)
    edit(folder / "changes.csv", "0.08", "0.11")
    edit(folder / "claims.csv", "550000", "650000")
    reportgen.amend(filed, folder, tmp_path / "out", reason="Corrected.", date="2026-08-01", jobs=1)
    (redline,) = (tmp_path / "out").rglob("redline.pdf")
    assert "8.0% 11.0%" in words(redline) and "0.1304 0.1667" in words(redline)
