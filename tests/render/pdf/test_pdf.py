"""What a reader, a viewer and a filing portal see."""

import io

import pdfplumber
import pikepdf
import pytest
from pikepdf import pdfa

import reportgen
from helpers import (
    INDICATION,
    KINDS_OF_EXAMPLE,
    build,
    document,
    edit,
    line,
    page_labels,
    pages,
    problems,
    refusal,
    set_identity,
    small_filing,
    words,
    write,
)

pytestmark = pytest.mark.usefixtures("typeset_once")


def is_pdfa(file):
    return pdfa.validate_written(io.BytesIO(file.read_bytes()), "2b").passed


def claims_pdfa(file):
    with pikepdf.open(file) as pdf:
        return pdf.open_metadata().pdfa_status == "2B"


@pytest.mark.parametrize("name", KINDS_OF_EXAMPLE)
def test_every_pdf_is_pdfa(built, name):
    files = list(built(name).rglob("*.pdf"))
    assert len(files) > 1
    assert [file.name for file in files if not (is_pdfa(file) and claims_pdfa(file))] == []


def test_labels_bookmarks_and_links(built):
    file = built(INDICATION) / "filing.pdf"
    assert page_labels(file) == ["Cover", "i", "12", "12.1", "12.2", "12.3", "12.4", "12.5"]
    assert "Page 12.3" in pages(file)["12.3"]
    assert "Page 12\n" not in pages(file)["12"] + "\n"
    with pikepdf.open(file) as pdf, pdf.open_outline() as outline:
        assert not pdf.is_encrypted
        exhibit = outline.root[-1]
        assert exhibit.title.startswith("Exhibit 12")
        assert [pikepdf.Page(c.destination[0]).label for c in exhibit.children] == page_labels(
            file
        )[3:]
        linked = {pikepdf.Page(link.Dest[0]).label for link in pdf.pages[1].Annots}
        assert linked == set(page_labels(file)[2:])


def test_wide_tables_turn_the_page(built):
    with pdfplumber.open(built("de-2022-residual-market") / "filing.pdf") as pdf:
        assert [(page.width, page.height) for page in pdf.pages[3:5]] == [(612, 792), (792, 612)]


def test_charts_are_searchable_and_set_excluded_years_apart(built):
    text = words(built(INDICATION) / "filing.pdf", "12.2")
    assert "Excluded from some fits" in text
    assert "Actual" in text


def test_the_columns_of_a_class_sheet_align_on_the_decimal_point(built):
    with pdfplumber.open(built("example-f-class") / "exhibits" / "class_book.pdf") as pdf:
        rows = [row for row in pdf.pages[3].extract_text_lines() if row["text"].startswith("(")]
    points = [[char["x0"] for char in row["chars"] if char["text"] == "."] for row in rows]
    columns = list(zip(*filter(None, points), strict=True))
    assert len(columns) == 4
    assert all(max(column) - min(column) < 0.2 for column in columns)  # points


def test_a_long_table_breaks_with_its_head_repeated(tmp_path):
    more = '[[exhibits]]\nid = "long"\ntype = "worksheet"\nnumber = "2"\ntitle = "Long"\n'
    more += '[long]\ncolumns = [{ name = "Indemnity" }]\n'
    more += "".join(line(f"row{at}", f"value = {at}", "long") for at in range(70))
    more += document("letter", "prose", "l.md")
    made = build(
        small_filing(tmp_path / "f", more, {"l.md": "See {{ page: long.row69[Indemnity] }}."})
    )
    pdf = made.folder / "filing.pdf"
    assert "Indemnity" in pages(pdf)["2.2"]
    assert "Long (continued), Exhibit 2" in pages(pdf)["2.2"]
    assert "continued" not in pages(pdf)["2.1"]
    assert "69.0000" in pages(pdf)["2.2"]
    assert "See 2.2." in words(pdf)
    assert reportgen.read_figures(made.folder).loc["long.row69[Indemnity]", "page"] == "2.2"


def test_a_wide_table_loses_no_column(tmp_path):
    names = ", ".join(f'{{ name = "c{at}" }}' for at in range(14))
    amounts = ", ".join(f"c{at} = {100_000_000 + at}" for at in range(14))
    more = '[[exhibits]]\nid = "wide"\ntype = "worksheet"\ntitle = "Wide"\n'
    more += f"[wide]\ncolumns = [{names}]\n" + line("row", f"value = {{ {amounts} }}", "wide")
    text = words(build(small_filing(tmp_path / "f", more)).folder / "filing.pdf")
    assert all(f"{100_000_000 + at:,}.0000" in text for at in range(14))


@pytest.mark.parametrize(
    "css",
    [
        ".figures { margin-left: 300px }",
        ".figures .number { font-size: 60px }",
        ".figures { margin-top: -20px } h1 { margin: 0 }",
    ],
)
def test_a_figure_cut_off_or_run_into_fails_the_build_and_names_the_page(small, css):
    write(small, {"templates/extra.css": css})
    assert "page 1.1 (Loading): " in refusal(build, small)


def test_runs_of_text_whose_columns_would_drift_fail_the_build(example):
    folder = write(
        example("de-2022-f-class"), {"templates/extra.css": ".runs { letter-spacing: -0.1px }"}
    )
    assert "would not line up" in refusal(build, folder)


def test_a_watermark_is_on_every_page(small):
    set_identity(small, 'watermark = "Draft"')
    pdf = build(small).folder / "filing.pdf"
    assert all("Draft" in text for text in pages(pdf).values())
    assert is_pdfa(pdf)


def with_attachment(tmp_path, data):
    return small_filing(
        tmp_path / "f", document("study", "attachment", "s.pdf", "5"), {"s.pdf": data}
    )


def test_an_attachment_is_numbered_bookmarked_and_listed(tmp_path, built):
    data = (built("de-2022-residual-market") / "exhibits" / "experience_rating.pdf").read_bytes()
    made = build(with_attachment(tmp_path, data))
    pdf = made.folder / "filing.pdf"
    assert page_labels(pdf)[-4:] == ["5.1", "5.2", "5.3", "5.4"]
    assert "406,987,562" in words(pdf, "5.2")
    assert "Page 5.2" in words(pdf, "5.2")
    assert "Exhibit 5 Study 5.1" in words(pdf, "i")
    assert is_pdfa(pdf)
    assert not made.warnings
    with pikepdf.open(pdf) as opened, opened.open_outline() as outline:
        assert outline.root[-1].title == "Exhibit 5: Study"


def test_an_attachment_that_breaks_pdfa_is_warned_of_and_no_claim_is_made(tmp_path):
    pdf, out = pikepdf.new(), io.BytesIO()
    page = pdf.add_blank_page()
    font = pikepdf.Dictionary(
        Type=pikepdf.Name.Font, Subtype=pikepdf.Name.Type1, BaseFont=pikepdf.Name.Helvetica
    )
    page.Resources = pikepdf.Dictionary(Font=pikepdf.Dictionary(F1=font))
    page.Contents = pdf.make_stream(b"BT /F1 12 Tf 100 400 Td (Not embedded) Tj ET")
    pdf.save(out)
    made = build(with_attachment(tmp_path, out.getvalue()))
    assert any("filing.pdf: this is not PDF/A" in w and "s.pdf" in w for w in made.warnings)
    assert not claims_pdfa(made.folder / "filing.pdf")
    assert claims_pdfa(made.folder / "exhibits" / "loading.pdf")


def test_an_attachment_that_is_no_pdf(tmp_path):
    assert "s.pdf: this is not a PDF" in problems(with_attachment(tmp_path, b"hello"))


def test_a_filing_over_the_cap_is_also_given_in_volumes(example):
    folder = example("de-2022-residual-market")
    set_identity(folder, 'max_file_size = "45 KB"')
    made = build(folder).folder
    volumes = sorted((made / "volumes").iterdir())
    assert len(volumes) > 1
    assert all(file.stat().st_size <= 45_000 and is_pdfa(file) for file in volumes)
    assert [page for file in volumes for page in pages(file).items()] == list(
        pages(made / "filing.pdf").items()
    )


def test_no_two_pages_bear_one_number(example):
    folder = example(INDICATION)
    edit(folder / "filing.toml", 'number = "12"', 'number = "i"')
    assert "would both have a page i" in refusal(build, folder)


def test_a_column_has_a_formula_only_if_it_is_true_of_every_row(built):
    text = words(built("de-2017-f-class") / "filing.pdf", "3.1")
    assert "(A) - (B)" in text
    assert "average of (3a)" not in text


def test_a_class_sheet_shows_a_factor_that_follows_the_blend(example):
    folder = example("example-f-class")
    edit(folder / "filing.toml", "in multiplier", "after blend")
    made = build(folder, only="class_book").folder
    factor = reportgen.read_figures(made).loc["class_rates.balancing_factor", "printed"]
    assert factor in words(made / "exhibits" / "class_book.pdf", "11.3")
