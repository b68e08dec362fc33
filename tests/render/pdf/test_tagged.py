"""What a screen reader finds in a tagged PDF."""

import pikepdf
import pytest

from helpers import build, document, edit, one_cache, pages, set_identity
from tagged import claims, structure, tagged_filing

pytestmark = pytest.mark.usefixtures("typeset_once")


@pytest.fixture(scope="module")
def made(tmp_path_factory, of_all_workers):
    with one_cache(of_all_workers):
        return build(tagged_filing(tmp_path_factory.mktemp("tagged") / "f"))


@pytest.fixture(scope="module")
def tree(made):
    return structure(made.folder / "filing.pdf")


def said(nodes):
    return [" ".join(node.words.split()) for node in nodes]


def cells(table):
    """Each row, with a head's scope and a cell's span after its words."""

    def cell(node):
        assert (node.role == "TH") == ("Scope" in node.attributes)
        marks = [node.attributes.get(name, "") for name in ("Scope", "ColSpan")]
        return "".join([*said([node]), *marks])

    return [[cell(node) for node in row.kids] for row in table.kids]


def test_tagging_adds_a_claim_and_changes_no_word(made, tmp_path):
    plain = build(tagged_filing(tmp_path / "f", tagged=False)).folder / "filing.pdf"
    tagged = made.folder / "filing.pdf"
    assert not made.warnings
    assert claims(tagged) == {"pdfaid", "pdfuaid"}
    assert claims(plain) == {"pdfaid"}  # though it has a picture
    one, other = (
        {label: text.split() for label, text in pages(f).items()} for f in (plain, tagged)
    )
    assert one == other
    with pikepdf.open(plain) as pdf:
        assert "/StructTreeRoot" not in pdf.Root


def test_headings_come_in_order_and_skip_no_level(tree):
    headings = tree.all("H1", "H2", "H3", "H4")
    assert [(node.role, node.words) for node in headings] == [
        ("H1", "Made-Up Filing"),
        ("H1", "Contents"),
        ("H1", "Loading"),
        ("H1", "Summary"),
        ("H2", "Reasons"),
    ]


def test_running_heads_page_numbers_and_watermarks_are_not_read(made, tree):
    for words in ("Made-Up Bureau", "Page 1.1", "Draft"):
        assert words in pages(made.folder / "filing.pdf")["1.1"]
        assert words not in tree.words


def test_rows_that_are_runs_of_text_have_cells(tree):
    label = "Makers of stone, clay and glass products, with their drivers and salespersons"
    assert cells(tree.all("Table")[0]) == [
        ["", "Ratios/Column2"],
        ["Class/Column", "Low/Column", "High/Column"],
        ["Clerical/Row", "", "0.2500"],
        [f"{label}/Row", "0.7500", "0.2500"],
    ]


def test_other_tables_have_heads_and_the_contents_are_no_table(tree):
    _, worksheet, typed = tree.all("Table")
    assert ["(1)/Row", "Expenses/Row", "0.2500"] in cells(worksheet)
    assert cells(typed) == [["Year/Column", "Change/Column"], ["2025", ""]]
    assert said(tree.all("TOCI")[0].kids) == ["Exhibit 1", "Loading", "1.1"]


def test_prose_is_read_in_order(tree):
    letter = tree.kids[-1]
    roles = ["H1", "P", "H2", "L", "BlockQuote", "Table", "P"]
    assert [node.role for node in letter.kids] == roles
    assert letter.kids[1].words == (
        "The expenses are 0.2500, as page 1.1 shows. This sentence is long enough that it must go "
        "on to a second line, and the statute agrees."
    )
    first, second = letter.kids[3].kids
    assert said(second.kids) == ["2.", "Second reason"]
    assert said(first.all("L")) == ["◦ Beneath it"]
    assert [figure.alt for figure in letter.all("Figure")] == ["A grey square"]


def test_a_link_is_described_and_is_plain_words_in_a_file_without_its_page(made, tree):
    statute = "the statute (https://example.org/law)"
    assert said(tree.kids[0].all("annotation")) == ["Clerical 0.2500 (page 1.1)"]
    assert said(tree.kids[-1].all("annotation")) == ["page 1.1", statute]
    alone = structure(made.folder / "exhibits" / "letter.pdf")
    assert said(alone.all("Link", "annotation")) == ["the statute", statute]


def test_what_cannot_be_tagged_is_named_and_no_claim_is_made(made, tmp_path):
    tagged = (made.folder / "exhibits" / "loading.pdf").read_bytes()
    with pikepdf.new() as blank:
        blank.add_blank_page()
        blank.save(tmp_path / "blank.pdf")
    more = document("one", "attachment", "a.pdf", "3") + document("two", "attachment", "b.pdf", "4")
    files = {"a.pdf": (tmp_path / "blank.pdf").read_bytes(), "b.pdf": tagged}
    folder = tagged_filing(tmp_path / "f", more, files)
    edit(folder / "l.md", "A grey square", "")
    edit(folder / "templates" / "cover.html", "<h1>", '<h1 style="opacity: 0.5">')
    set_identity(folder, 'accepted = { one_not_accessible_pdf = "It is a scan." }')
    made = build(folder)
    start = "filing.pdf: this does not claim to be PDF/UA, because "
    assert [w.removeprefix(start).partition(". ")[0] for w in made.warnings if start in w] == [
        "something on page Cover has an opacity, and cannot be tagged",
        'the picture "square.png" on page 2.1 has no description',
        "the attachment a.pdf is not tagged",
        "the attachment b.pdf loses its tags when it is bound in",
    ]
    assert not any("one" in warning.partition(":")[0] for warning in made.warnings)
    files = [made.folder / "filing.pdf", *(made.folder / "exhibits").iterdir()]
    claimed = [file.name for file in files if "pdfuaid" in claims(file)]
    assert claimed == ["loading.pdf"]
    assert "pdfaid" in claims(made.folder / "filing.pdf")
