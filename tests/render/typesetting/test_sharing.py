"""Short sheets of one exhibit share a page."""

import pytest

import reportgen
from helpers import HEAD, build, edit, pages, read_rows, set_identity, write
from reportgen.render.typesetting import sharing

pytestmark = pytest.mark.usefixtures("typeset_once")

REGIONS = """
[[exhibits]]
id = "paid"
type = "schedule"
number = "1"
title = "Paid"

[paid]
key = ["region", "year"]
for_each = "regions.size"
table = "years"
columns = [{ name = "amount", formula = "regions.size[region] * years.paid[year]", round = 0 }]

[[exhibits]]
id = "regions"
type = "schedule"
title = "Given"
print = false

[regions]
key = "region"
columns = [{ name = "size" }]

[[exhibits]]
id = "years"
type = "schedule"
title = "Given"
print = false

[years]
key = "year"
columns = [{ name = "paid" }]
"""
NAMES = ("East", "North", "South", "West")


@pytest.fixture
def folder(tmp_path):
    files = {
        "filing.toml": HEAD + REGIONS,
        "regions.csv": "region,size\n" + "".join(f"{name},1\n" for name in NAMES),
        "years.csv": "year,paid\n" + "".join(f"{year},101\n" for year in range(1960, 1974)),
    }
    return write(tmp_path / "filing", files)


def first_pages(built):
    page = {row["id"]: row["page"] for row in read_rows(built / "figures.csv")}
    return [page[f"paid.amount[{region},1960]"] for region in NAMES]


def test_two_short_sheets_share_a_page_and_are_cited_there(folder):
    built = build(folder).folder
    assert first_pages(built) == ["1.1", "1.1", "1.2", "1.2"]
    printed = pages(built / "filing.pdf")
    assert "Region: East" in printed["1.1"]
    assert "Region: North" in printed["1.1"]
    assert "Page 1.2" in printed["1.2"]
    assert "Region: North 1.1" in " ".join(printed["i"].split())


def test_a_sheet_that_proves_not_to_fit_gets_its_own_page(folder, monkeypatch):
    monkeypatch.setattr(sharing, "_height", lambda sheet: 1)
    built = build(folder).folder
    assert first_pages(built) == ["1.1", "1.1", "1.2", "1.2"]
    assert "Region: West" in pages(built / "filing.pdf")["1.2"]


def test_a_filing_may_keep_a_page_for_each(folder):
    set_identity(folder, "share_pages = false")
    assert first_pages(build(folder).folder) == ["1.1", "1.2", "1.3", "1.4"]


def test_a_shared_page_is_replaced_and_marked(folder, tmp_path):
    filed = build(folder).folder
    edit(folder / "regions.csv", "North,1", "North,9")
    amendment = reportgen.amend(filed, folder, tmp_path / "out", reason="A slip.", jobs=1)
    assert amendment.replaced_pages == ["1.1"]
    assert "Region: East" in pages(amendment.folder / "replacement-pages.pdf")["1.1"]
    assert "909" in pages(amendment.folder / "redline.pdf")["1.1"]
