"""A rate impact's workbook, diff and amendment, and that none names a policy. Data is made up."""

import zipfile

import pytest
from test_workbook import Book

import reportgen
from helpers import HEAD, build, edit, run, words, write
from reportgen.compare import sides
from reportgen.problems import InputError

pytestmark = pytest.mark.usefixtures("typeset_once")

FILES = {
    "filing.toml": HEAD
    + """
[[exhibits]]
id = "impact"
type = "rate_impact"
number = "1"

[impact]
current_expense_constant = 100
proposed_expense_constant = 120
""",
    "rates.csv": "class_code,current_rate,proposed_rate\n"
    + "".join(f"{1000 + n},2.00,2.10\n" for n in range(25)),
    "policies.txt": "policy_id\tclass_code\tpayroll\n"
    + "".join(f"SECRET{n}\t{1000 + n}\t100000\n" for n in range(25)),
}


@pytest.fixture(scope="module")
def filed(tmp_path_factory):
    folder = write(tmp_path_factory.mktemp("impact") / "filing", FILES)
    build(folder, workbook=True)
    return folder.parent / "output" / "filing"


@pytest.fixture
def corrected(tmp_path):
    folder = write(tmp_path / "filing", FILES)
    edit(folder / "rates.csv", "1000,2.00,2.10", "1000,1.90,2.40")
    edit(folder / "policies.txt", "SECRET7\t1007\t100000", "SECRET77\t1007\t300000")
    edit(folder / "filing.toml", "= 120", "= 130")
    return folder


def said_in(file):
    if file.suffix == ".pdf":
        return words(file) + file.read_text("latin-1")
    if zipfile.is_zipfile(file):
        with zipfile.ZipFile(file) as archive:
            return "".join(archive.read(name).decode("latin-1") for name in archive.namelist())
    return file.read_text("latin-1")


def test_one_line_says_that_a_column_of_rates_has_changed(filed, tmp_path):
    book = Book(filed)
    book.recalculate(tmp_path)
    assert book.disagreements(reportgen.read_figures(filed)) == {}
    cover = book.book.sheetnames[0]
    assert sum("As built" in text for text in book.texts(cover)) == 4
    book.cells["impact.proposed_rate[1003]"].value = 2.11
    book.recalculate(tmp_path)
    (stale,) = (text for text in book.texts(cover) if "CHANGED" in text)
    assert stale.startswith("Proposed Rate:")


def test_causes_are_told_apart(filed, corrected):
    out = " ".join(run("diff", filed, corrected, "--why", "impact.premium_change").out.split())
    for cause, amount in {
        "current rates": 100,
        "proposed rates": 300,
        "book of policies": 200,
        "expense constants": 250,
    }.items():
        assert f"+${amount} {cause}" in out
    assert "1 row of policies new or changed" in out


def test_no_output_names_a_policy(filed, corrected, tmp_path, monkeypatch):
    out = tmp_path / "out"
    reportgen.amend(filed, corrected, out, reason="Corrected.", date="2026-08-01", jobs=1)
    files = ["--csv", out / "diff.csv", "--xlsx", out / "diff.xlsx"]
    said = [run("diff", filed, corrected, "--all", *files), run("explain", filed, "1.1 (6)")]
    said.append(run("diff", filed, corrected, "--format", "json"))
    # A build that a later release cannot calculate is compared file by file.
    calculate = sides.calculate_folder

    def refuse_if_built(folder):
        if folder.built:
            raise InputError("refused")
        return calculate(folder)

    monkeypatch.setattr(sides, "calculate_folder", refuse_if_built)
    said.append(run("diff", filed, corrected, "--all"))
    assert "a file whose hash begins" in said[-1].out
    assert [each.status for each in said] == [1, 0, 1, 1]
    assert "SECRET" not in str(said).upper()
    everything = [file for top in (filed, out) for file in top.rglob("*") if file.is_file()]
    assert {".pdf", ".xlsx", ".csv", ".json"} <= {file.suffix for file in everything}
    naming = {file.parts[-2:] for file in everything if "SECRET" in said_in(file).upper()}
    assert naming == {("inputs", "policies.txt")}
    (redline,) = out.rglob("redline.pdf")
    assert "2.10 2.40" in words(redline)
