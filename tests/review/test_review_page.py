"""What the review page holds, read without a browser."""

import base64
import io
import re
import shutil
from urllib.parse import unquote

import pikepdf
import pytest
from PIL import Image
from review_pages import (
    ODD,
    data_of,
    everything_in,
    hostile_filing,
    parsed,
    text_of,
    view,
    with_rows,
)

import reportgen
from helpers import INDICATION, INPUTS, build, document, edit, line, read_rows, small_filing
from reportgen.commands.opening import open_filing
from reportgen.figures.figure import precedents
from reportgen.review.figure_data import figure_data

pytestmark = pytest.mark.usefixtures("typeset_once")


@pytest.fixture(scope="module")
def published(tmp_path_factory):
    return reportgen.view(INPUTS / INDICATION, tmp_path_factory.mktemp("page"), browser=False)


def test_every_figure_of_the_pdf_has_an_element_with_its_printed_text(published, built):
    shown = {}
    for element in parsed(published).xpath("//*[@data-figure]"):
        shown.setdefault(element.get("data-figure"), set()).add(element.text_content())
    rows = [row for row in read_rows(built(INDICATION) / "figures.csv") if row["page"]]
    assert {row["id"] for row in rows} == set(shown)
    assert shown["indication.rate_change_percent"] == {"-4.83%", "a decrease of 4.83%"}
    for row in rows:
        plain = {text for text in shown[row["id"]] if "crease of" not in text}
        assert plain <= {row["printed"].lstrip("'")}, row["id"]


def test_tables_have_names_and_heads_and_charts_have_words(published):
    page = parsed(published)
    tables = page.xpath("//table[not(@role)]")
    assert len(tables) > 8
    for table in tables:
        assert table.get("aria-label") and table.xpath("thead//th[@scope='col']")
        assert table.xpath("tbody//th[@scope='row']") and not table.xpath(".//th[not(@scope)]")
    charts = [chart.get("aria-label") for chart in page.xpath("//svg[@role='img']")]
    assert len(charts) == 4  # indemnity, medical, the CPI and frequency
    assert charts[0].startswith("Chart of Severity Loss Ratio by Policy Year: it runs from 0.")
    assert "a trend of 0.3% a year (Selected) is carried on to 12/1/2025" in charts[0]
    ids = page.xpath("//@id")
    assert len(ids) == len(set(ids))


def test_a_reference_is_a_link_that_claims_no_page_number(published):
    page = parsed(published)
    words = text_of(page.get_element_by_id("review-sheets"))
    assert "(page “Determination of Trend: Medical”)" in words
    assert not re.search(r"[Pp]age (\d|[ivx]+\b)", words)
    assert not re.search(r"12\.\d", text_of(page.get_element_by_id("/contents")))
    links = page.xpath("//article//a/@href")
    assert links and {unquote(link[1:]) for link in links} <= set(page.xpath("//article/@id"))


@pytest.mark.parametrize("name", ["example-carrier", "example-loss-costs", "example-f-class"])
def test_the_data_says_what_each_figure_rests_on(name):
    filing = open_filing(INPUTS / name)
    data = figure_data(filing, str)

    def ids(nodes):
        for node in nodes:
            yield from [data["ids"][node]] if node >= 0 else ids(data["groups"][-1 - node])

    for at, figure in enumerate(filing.figures.values()):
        nodes = [at - back for back in data["operands"][at]] + data["unwritten"][at]
        assert set(ids(nodes)) == {earlier.id for earlier in precedents(figure)}, figure.id
        for shape in data["shared"][data["shapes"][at]]:
            assert shape.count("\0") == len(data["operands"][at])


def test_a_sum_that_every_row_shares_is_listed_once(tmp_path):
    data = data_of(view(with_rows(tmp_path / "long", {f"R{n}": n + 1 for n in range(300)})))
    assert sum(map(len, [*data["groups"], *data["unwritten"], *data["operands"]])) < 300 * 8


def test_a_wide_table_is_one_table(tmp_path):
    folder = with_rows(tmp_path / "wide", {"A": 1_000_000_000, "B": -2})
    more = "".join(f'{{ name = "c{n}", formula = "amount * 9" }},\n' for n in range(20))
    edit(folder / "filing.toml", "columns = [\n", f"columns = [\n{more}")
    (table,) = parsed(view(folder)).xpath("//article[contains(@id, 'rows')]//table")
    rows = [[cell.text_content() for cell in row] for row in table.xpath("tbody/tr")]
    assert [(len(row), row[0], row[21]) for row in rows] == [
        (23, "A", "$1,000,000,000"),
        (23, "B", "-$2"),
    ]


def test_pictures_attachments_blanks_and_warnings(tmp_path):
    picture, attached, pdf = io.BytesIO(), io.BytesIO(), pikepdf.new()
    Image.new("RGB", (4, 4)).save(picture, "png")
    for size in (612, 792), (792, 612):
        pdf.add_blank_page(page_size=size)
    pdf.attachments["secret.txt"] = b"kept back"
    pdf.save(attached)
    letter = "![A map](<my map.png>) See page {{ page: form }}. {{ filing.actuary }}\n\n"
    files = {
        "letter.md": letter + "| Item | Value |\n|---|---|\n| Ours | {{ loading.expenses }} |\n",
        "my map.png": picture.getvalue(),
        "form.pdf": attached.getvalue(),
    }
    more = document("letter", "prose", "letter.md") + document("form", "attachment", "form.pdf")
    file = view(small_filing(tmp_path / "small", more, files))
    page, first = parsed(file), file.read_bytes()
    (image,) = page.xpath("//img[@alt='A map']/@src")
    assert base64.b64decode(image.removeprefix("data:image/png;base64,")) == picture.getvalue()
    assert "See page “Form”. [To be completed" in text_of(page)
    assert "letter.md, line 1: still to be" in text_of(page.get_element_by_id("review-warnings"))
    assert page.xpath("//th[@scope='row'][.='Ours']/../../../thead//th[@scope='col']")
    assert "the attached file form.pdf, a PDF of 2 pages" in text_of(page)
    (address,) = page.xpath("//a[@download]/@href")
    with pikepdf.open(io.BytesIO(base64.b64decode(address.partition(",")[2]))) as copy:
        assert [int(own.mediabox[2]) for own in copy.pages] == [612, 792]
        assert not copy.attachments
    assert view(tmp_path / "small").read_bytes() == first


def test_text_stays_text_and_own_templates_are_cleaned(tmp_path):
    file = view(hostile_filing(tmp_path / "hostile"))
    page = parsed(file)
    assert page.findtext("head/title") == f"</title>{ODD}"
    assert f"Typed {ODD}, -0.5000." in text_of(page) and ODD in data_of(file)["labels"]
    assert [script.get("id") for script in page.xpath("//script")] == ["review-data", None]
    assert "window.ran" not in page.xpath("//script")[1].text
    cover = page.get_element_by_id("/cover")
    assert [h1.attrib for h1 in cover.iter("h1")] == [{"class": "own"}]
    assert cover.xpath(".//*[@data-figure='loading.expenses']") and cover.xpath(".//circle")
    assert not cover.xpath(".//iframe | .//meta | .//base | .//link | .//form | .//@href | .//@src")
    assert not cover.xpath(".//@*[starts-with(name(), 'on')]")
    assert "templates/review/page.html: no page uses this template" in text_of(page)


def test_a_comparison_counts_claims_and_names_none(tmp_path):
    more = '[[exhibits]]\nid = "excess"\ntype = "excess_losses"\n[excess]\nlimits = [1000]\n'
    claims = "claim_id,amount\nKX-1,500\nKX-2,70123\nKX-3,900\nKX-4,2500\n"
    old = small_filing(tmp_path / "old", more, {"claims.csv": claims})
    new = shutil.copytree(old, tmp_path / "new")
    edit(new / "claims.csv", "70123", "80456")
    compared = reportgen.diff(old, new)
    assert "claims.csv, row 3" in compared.to_csv() and "KX-" not in compared.to_csv()
    compared.to_html(tmp_path / "diff.html")
    found = everything_in(tmp_path / "diff.html")
    assert "1 row of claims new or changed" in found
    assert not re.search("KX-|70,?123|80,?456", found)

    sets = {"claims.csv, row 3, column claim_id": "KX-7", "claims.csv, row 3, column amount": 80456}
    reportgen.what_if(old, sets | {"loading.expenses": 0.3}).to_html(tmp_path / "trial.html")
    found = everything_in(tmp_path / "trial.html")
    assert "claims.csv, row 3, column amount: set to a value" in found
    assert "loading.expenses=0.3" in found and not re.search("KX-|70,?123|80,?456", found)


def test_a_warning_about_claims_is_only_counted(example):
    folder = example("example-f-class")
    edit(folder / "claims.csv", "A0001", "KX-9")
    edit(folder / "claims.csv", "A0002", "KX-9")
    assert "KX-9 has claims in two policy years" in str(reportgen.check(folder).warnings)
    found = everything_in(view(folder))
    assert "claims.csv: 1 warning, left out here" in found and "KX-9" not in found


def test_no_path_of_the_machine(tmp_path, small):
    earlier = build(small).folder
    more = line("before", 'value = "prior:loading.expenses"')
    later = small_filing(tmp_path / "later", f"{more}[earlier_filings]\nprior = '{earlier}'\n")
    reportgen.diff(small, later).to_html(tmp_path / "diff.html")
    for file in view(later), tmp_path / "diff.html":
        assert "the built filing …/small" in everything_in(file)
        assert tmp_path.name not in everything_in(file)


def test_a_column_of_pages_has_short_links(tmp_path):
    more = line("odd", 'value = { value = 2, reason = "Judged." }')
    more += document("letter", "prose", "letter.md")
    folder = small_filing(tmp_path / "small", more, {"letter.md": "{{ selections }}\n"})
    (link,) = parsed(view(folder)).xpath("//tr[td='Judged.']//a")
    assert (link.text, link.get("data-to")) == ("View", "loading.odd")


def test_a_comparison_s_summary_leads_to_its_figures(tmp_path):
    old = with_rows(tmp_path / "old", {"A & B": 1, "C": 2})
    reportgen.what_if(old, {"rows.amount[A & B]": 5}).to_html(tmp_path / "trial.html")
    (link,) = parsed(tmp_path / "trial.html").xpath("//article[1]//table//a")
    assert (link.text, unquote(link.get("href"))) == ("Amount, A & B", "#rows.amount[A & B]")


def test_a_calculated_selection_has_its_reason():
    data = figure_data(open_filing(INPUTS / "example-2026"), str)
    reasons = {id: data["shared"][at] for id, at in zip(data["ids"], data["reasons"], strict=True)}
    assert reasons["indication.selected_trend[frequency]"].startswith("Seven years smooth out")
    assert reasons["indication.weight[2022]"].startswith("Equal weights, as in earlier filings.")
    assert reasons["indication.rate_change"] == ""
