"""`approve`, and the year after. All data is made up, and each result is worked by hand."""

import json
from datetime import date
from decimal import Decimal as D

import openpyxl
import pytest

import reportgen
from helpers import (
    HEAD,
    ROOT,
    build,
    contents,
    edit,
    pages,
    read_rows,
    refusal,
    run,
    values,
    words,
    write,
)

pytestmark = pytest.mark.usefixtures("typeset_once")

METHOD = """format = 1
[filing]
headlines = ["impact.rate_impact"]

[[exhibits]]
id = "given"
type = "worksheet"
number = "1"
title = "Given"
[given]
table = "given"
lines = [{ name = "load", label = "Load", value = 1, reason = "None is needed." }]

[[exhibits]]
id = "level"
type = "on_level"
number = "2"
[level]
basis = "calendar year"
years = [2023, 2024]

[[exhibits]]
id = "rates"
type = "schedule"
number = "3"
title = "Rates"
manual = true
[rates]
key = "class_code"
captions = false
note = "From {{ filing.effective_date }}."
columns = [
  { name = "loss_cost", unit = "rate", print = false },
  { name = "current_rate", unit = "rate", next_year = "proposed_rate", print = false },
  { name = "proposed_rate", formula = "loss_cost * given.multiplier * given.load", round = 2 },
]

[[exhibits]]
id = "impact"
type = "rate_impact"
number = "4"
"""
FILES = {
    "own/filing.toml": HEAD + 'extends = "../method"  # shared\n',
    "own/rates.csv": "class_code,loss_cost,current_rate\r\n0005,2.00,2.50\r\n8810,1.00,1.25\r\n",
    "own/policies.csv": "policy_id,class_code,payroll\nA,0005,100000\nB,8810,200000\n",
    "own/changes.csv": "effective_date,change,applies_to\n2024-01-01,2.0%,new and renewal\n",
    "method/filing.toml": METHOD,
    "method/given.csv": "name,value,reason\nmultiplier,1.50,By formula.\nspare,7,\n",
}


@pytest.fixture
def filed(tmp_path):
    return build(write(tmp_path, FILES) / "own", final=True).folder


def approve(filed, **options):
    return reportgen.approve(filed, filed.parent, **{"date": "2026-11-02", "jobs": 1, **options})


def test_as_filed_it_issues_the_manual_and_one_page_more(filed):
    approved = approve(filed)
    found = pages(approved.folder / "filing.pdf")
    assert list(found) == ["Cover", "i", "3.1", "Approval-1"] and not approved.warnings
    assert "Approved 11/2/2026, effective 12/1/2026" in found["3.1"] and "0005 3.00" in found["3.1"]
    assert "Overall Rate Impact 20.000% 20.000%" in found["Approval-1"]
    assert "approved as they were filed" in found["Approval-1"]
    assert json.loads((approved.folder / "manifest.json").read_text())["final"]
    assert "already exists" in refusal(approve, filed)
    assert "approved already" in refusal(approve, approved.folder)


def test_an_order_moves_the_manual_and_next_year_and_never_the_filed_record(filed, tmp_path):
    before = contents(filed), contents(tmp_path / "method")
    sets = "--set", "given.multiplier=1.4", "--set", "rates.loss_cost[8810]=0.9"
    dates = "--date", "2026-11-02", "--effective", "2027-02-01"
    said = run("approve", filed, *sets, *dates, "-o", filed.parent)
    assert (said.status, said.err) == (0, "") and "6.400%, where 20.000% was filed" in said.out
    approved = filed.with_name("own-approved-2026-11-02")
    text = words(approved / "filing.pdf")
    assert "0005 2.80 8810 1.26" in text and "From 2/1/2027." in text  # 5,320 on 5,000
    assert "Effective Date 12/1/2026 2/1/2027" in text and "Multiplier 1.50 1.40" in text
    assert "Proposed effective" not in text and "Correction" not in text
    assert (contents(filed), contents(tmp_path / "method")) == before

    assert reportgen.check(approved).ok
    steps = reportgen.explain(approved, "rates.proposed_rate[0005]").set_index("id")
    assert steps.loc["given.multiplier", "note"] == "Reason: As ordered on 11/2/2026."
    again = reportgen.build(approved, tmp_path / "again", jobs=1)
    assert words(again.folder / "filing.pdf") == text

    rolled = reportgen.roll(approved, tmp_path / "next")
    assert [row["current_rate"] for row in read_rows(rolled / "rates.csv")] == ["2.80", "1.26"]
    assert (rolled / "changes.csv").read_text().endswith("\n2027-02-01,6.400%,new and renewal\n")
    settings = (rolled / "filing.toml").read_text()
    assert "effective_date = 2028-02-01" in settings and "# shared" in settings
    assert "approval" not in settings and "as_filed" not in settings and "proposal" not in settings
    assert values(rolled)["impact.rate_impact"] == 0
    assert "[earlier_filings]" not in settings and not (rolled / "earlier_figures.csv").exists()


def test_a_methods_line_and_a_workbooks_cell_can_be_ordered(tmp_path):
    write(tmp_path, FILES)
    (tmp_path / "own" / "rates.csv").unlink()
    book = openpyxl.Workbook()
    for row in (["class_code", "loss_cost", "current_rate"], ["0005", 2, 2.5], ["8810", 1, 1.25]):
        book.active.append(row)
    book.active.title = "rates"
    book.save(tmp_path / "own" / "data.xlsx")
    changes = {"given.load": D("0.9"), "rates.loss_cost[0005]": 3, "impact.band_percent": 10}
    approved = approve(build(tmp_path / "own").folder, changes=changes, date=date(2026, 11, 2))
    assert values(approved.folder)["rates.proposed_rate[0005]"] == D("4.05")
    assert "The order also sets impact.band_percent=10." in words(approved.folder / "filing.pdf")
    assert ["not built with --final" in warning for warning in approved.warnings] == [True]
    assert (
        openpyxl.load_workbook(approved.folder / "inputs" / "data.xlsx")["rates"]["B2"].value == 3
    )


def test_renewals_keep_their_later_date(tmp_path):
    write(tmp_path, FILES)
    edit(tmp_path / "own" / "filing.toml", "extends", "renewal_date = 2027-03-01\nextends")
    approved = approve(build(tmp_path / "own", final=True).folder, effective="1/1/2027").folder
    assert "1/1/2027 for new business and 3/1/2027 for renewals" in words(approved / "filing.pdf")
    settings = (reportgen.roll(approved, tmp_path / "next") / "filing.toml").read_text()
    assert "renewal_date = 2028-03-01" in settings and "that for new business" in settings


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ({"changes": {"given.multiplyer": 1}}, "Did you mean given.multiplier?"),
        ({"changes": {"rates.proposed_rate[0005]": 1}}, "is calculated, so it cannot be set"),
        ({"effective": "soon"}, "--effective: "),
    ],
)
def test_a_faulty_order_writes_nothing(filed, options, said):
    assert said in refusal(approve, filed, **options)
    assert not list(filed.parent.glob("*approved*"))


def test_what_an_earlier_release_built_is_approved_with_its_pages_of_rates(tmp_path):
    frozen = ROOT / "tests" / "release" / "format-1"
    approved = reportgen.approve(frozen, tmp_path, date="2026-11-02", jobs=1)
    rates = [id for id in values(frozen) if ".proposed_rate[" in id or ".loss_cost[" in id]
    stored = reportgen.read_figures(approved.folder)
    assert rates and stored.loc[rates, "page"].any()
    assert (
        stored.loc[rates, "value"].to_dict()
        == reportgen.read_figures(frozen).loc[rates, "value"].to_dict()
    )
