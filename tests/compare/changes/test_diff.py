import csv
import io
import json
import shutil
from decimal import Decimal as D
from itertools import pairwise

import openpyxl
import pdfplumber
import pytest

import reportgen
from benchmarks.statewide import make_statewide
from helpers import (
    INDICATION,
    INPUTS,
    edit,
    pages,
    printed,
    read_rows,
    refusal,
    run,
    values,
    words,
    write_rows,
)
from reportgen.exhibits.indication import rate_level
from reportgen.figures.functions import round2

pytestmark = pytest.mark.usefixtures("typeset_once")

FILED = INPUTS / INDICATION
HEADLINE = "indication.rate_change"


@pytest.fixture
def corrected(example):
    folder = example(INDICATION)
    edit(folder / "experience.csv", "0.3358", "0.3458")
    return folder


@pytest.fixture(scope="module")
def years(attributing_once):
    with attributing_once():
        return reportgen.diff(INPUTS / "example-2025", INPUTS / "example-2026")


def ids(diff, section):
    return list(diff.changes["id"][diff.changes["section"] == section])


def parts(diff):
    return list(zip(diff.why["cause"], diff.why["change"], strict=True))


def test_exit_status(built, corrected):
    assert run("diff", built(INDICATION), FILED).status == 0
    assert run("diff", built(INDICATION), corrected).status == 1
    assert run("diff", FILED, corrected / "nowhere").status == 2


def test_a_correction_is_reported_headlines_first(corrected):
    out = run("diff", FILED, corrected).out
    order = [
        "0.9517 → 0.9654 (+0.0137)",
        "+0.0137  experience",
        "experience.csv, row 12, column medical_loss_ratio",
        "Figures that followed",
    ]
    assert sorted(order, key=out.index) == order


def test_renumbering_and_reordering_move_no_figure(example):
    folder = example(INDICATION)
    edit(folder / "filing.toml", 'number = "12"', 'number = "4"')
    write_rows(folder / "experience.csv", read_rows(folder / "experience.csv")[::-1])
    assert list(reportgen.diff(FILED, folder).changes["id"]) == ["exhibits.indication.number"]


def test_years_are_matched_with_themselves(years):
    assert "medical_incurred.amount[2022,36]" in ids(years, "input")
    assert "indication.loss_ratio[2022,medical]" in ids(years, "figure")
    assert "indication.loss_ratio[2024,medical]" in ids(years, "added")
    assert "indication.loss_ratio[2014,medical]" in ids(years, "dropped")
    assert "class_rates.manual_rate[5950]" in ids(years, "added")
    assert "indication.average_loss_ratio[total]" in ids(years, "figure")


def test_the_parts_add_up_exactly(years, example):
    old, new, why = INPUTS / "example-2025", INPUTS / "example-2026", years.why
    before, after = values(old)[HEADLINE], values(new)[HEADLINE]
    assert sum(why["change"]) == after - before
    assert not {"method", "other inputs", "other settings"} & set(why["cause"])
    # Any steps from the old value to the new would add up, so one is also worked out apart.
    between = example("example-2025")
    shutil.copy(new / "cpi.csv", between)
    edit(between / "filing.toml", "assumed_from = 2025", "assumed_from = 2026")
    assert parts(years)[0] == ("CPI-U", values(between)[HEADLINE] - before)


def test_each_part_is_what_swapping_its_inputs_gives(corrected):
    levels = [values(FILED)[HEADLINE], values(corrected)[HEADLINE]]
    for old, new in (
        ("{ points = 7 }", "{ points = 5 }"),
        ("0.7489", "0.76"),
        ("= 2024-12-01", "= 2025-03-01"),
    ):
        edit(corrected / "filing.toml", old, new)
        levels.append(values(corrected)[HEADLINE])
    causes = ["experience", "trend selections", "expenses", "effective and trend dates"]
    steps = [after - before for before, after in pairwise(levels)]
    assert parts(reportgen.diff(FILED, corrected)) == list(zip(causes, steps, strict=True))


def test_inputs_that_cannot_be_swapped_apart_move_together(example):
    folder = example(INDICATION)
    (folder / "cpi.csv").unlink()
    edit(folder / "filing.toml", 'points = 6, series = "cpi"', "trend = 0.01")
    assert [cause for cause, _ in parts(reportgen.diff(FILED, folder))] == [
        "CPI-U with trend selections"
    ]


def test_a_change_of_method_is_a_part_of_its_own(built, corrected, monkeypatch):
    filed = built(INDICATION)
    monkeypatch.setattr(rate_level, "round4", round2)
    today, new = values(FILED)[HEADLINE], values(corrected)[HEADLINE]
    assert parts(reportgen.diff(filed, corrected)) == [
        ("method", today - D("0.9517")),
        ("experience", new - today),
    ]
    assert printed(filed)[HEADLINE] == "0.9517"


def test_thresholds_and_the_filter_by_exhibit(corrected):
    large = reportgen.diff(FILED, corrected, threshold="2%").changes.query("section == 'figure'")
    assert 0 < len(large) < len(ids(reportgen.diff(FILED, corrected), "figure"))
    assert all(
        abs(row.new_value - row.old_value) >= abs(row.old_value) / 50 for row in large.itertuples()
    )
    one = reportgen.diff(INPUTS / "example-2025", INPUTS / "example-2026", exhibits=["3"])
    assert set(one.changes["exhibit"]) == {"expense_study"}
    assert "Did you mean indication" in refusal(
        reportgen.diff, FILED, FILED, exhibits=["indicaton"]
    )


def test_prose_and_single_claims_are_compared(typed):
    folder = typed()
    edit(folder / "letter.md", "Respectfully", "Humbly")
    edit(folder / "claims.csv", "98683", "98684")
    changes = reportgen.diff(typed("last"), folder).changes.set_index("id")
    assert changes.loc["letter.md", "new"] == "Humbly submitted,"
    assert list(changes.loc["claims.indemnity[row 2]", ["old", "new"]]) == ["98683", "98684"]


def test_csv_json_and_xlsx(corrected, tmp_path):
    rows = list(csv.DictReader(io.StringIO(run("diff", FILED, corrected, "--format", "csv").out)))
    assert (rows[0]["id"], rows[0]["old"], rows[0]["new"]) == (HEADLINE, "0.9517", "0.9654")
    report = json.loads(
        run("diff", FILED, corrected, "--format", "json", "--xlsx", tmp_path / "d.xlsx").out
    )
    assert report["why"]["parts"][0]["change"] == "0.0137"
    assert len(report["changes"]) == len(rows) - 1
    assert openpyxl.load_workbook(tmp_path / "d.xlsx")["Headlines"]["J2"].value == 0.9654


def test_a_csv_file_has_the_mark_that_excel_needs_and_replaces_only_its_like(corrected, tmp_path):
    file = tmp_path / "d.csv"
    out = run("diff", FILED, corrected, "--format", "csv", "--csv", file).out
    assert not out.startswith("\ufeff")
    assert file.read_bytes() == b"\xef\xbb\xbf" + out.encode()
    same = reportgen.diff(FILED, FILED)
    same.to_csv(file)
    assert read_rows(file) == []
    file.write_text("my,own\n")
    assert "Choose another name" in refusal(same.to_csv, file)


def test_the_terminal_view_stays_short_at_350_classes(tmp_path):
    old, new = (make_statewide(tmp_path / str(seed), 350, 3_000, seed) for seed in (1, 2))
    status, out, _ = run("diff", old, new)
    assert status == 1
    assert len(out.splitlines()) < 75


def test_the_redline(built, corrected, tmp_path):
    file = tmp_path / "redline.pdf"
    reportgen.diff(built(INDICATION), corrected).to_pdf(file, jobs=1)
    assert list(pages(file)) == ["i", "12", "12.1", "12.3"]
    assert "Experience +0.0137 0.9654" in words(file, "i")
    assert "0.9517 0.9654" in words(file, "12.1")
    with pdfplumber.open(file) as pdf:
        page = pdf.pages[2]
        old = page.search("0.9517")[0]
        shapes = [
            s for s in page.lines + page.rects if old["top"] - 4 < s["top"] < old["bottom"] - 3
        ]
    assert any(abs(shape["x0"] - old["x0"]) < 1 and shape["height"] < 2 for shape in shapes)
    assert any(shape["x1"] < 54 and shape["height"] > 8 for shape in shapes)


def test_the_redline_marks_the_equation_of_another_selected_fit(example, tmp_path):
    folder = example(INDICATION)
    edit(folder / "filing.toml", "{ points = 4 }", "{ points = 6 }")
    reportgen.diff(FILED, folder).to_pdf(tmp_path / "redline.pdf", jobs=1)
    assert "y = 0.701406 0.694866 × 1.002782 1.003926" in words(tmp_path / "redline.pdf", "12.2")
