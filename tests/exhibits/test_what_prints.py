"""print = false, captions = false, and the pages of a rate manual. All data is made up."""

import pytest
from schedules import by_year, caption, column, exhibit, filing
from sheets import compose, text_of

import reportgen
from helpers import build, document, edit, pages, problems, set_identity, values, words, write
from reportgen.commands.opening import open_filing

SECRET = exhibit(
    "secret",
    """lines = [
  { name = "load", label = "Hidden Load", value = { value = 0.25, reason = "Hidden reason." } },
]""",
    "worksheet",
)
SHEET = exhibit(
    "sheet",
    """lines = [
  { name = "a", label = "First", value = 2 },
  { name = "b", label = "Step", formula = "a * 3", print = false },
  { name = "c", label = "Last", formula = "a + b" },
  { name = "d", label = "Linked", value = "secret.load" },
  { name = "e", label = "Sum", formula = "SUM(years.y)" },
]""",
    "worksheet",
)
COLUMNS = column("premium * secret.load", "print = false"), column("x + losses", name="y")


def hiding(folder, prose="{{ secret.load }} {{ years.x[2021] }}\n\n{{ selections }}"):
    secret = SECRET.replace('number = "SEC"', 'number = "SEC"\nprint = false')
    filing(folder, secret, by_year(*COLUMNS), SHEET, document("memo", "prose", "memo.md"))
    return write(folder, {"memo.md": prose})


def test_what_does_not_print_is_calculated_and_never_cited(tmp_path, typeset_once):
    folder = hiding(tmp_path / "own")
    built = build(folder, workbook=True, html=True).folder
    text = words(built / "filing.pdf")
    assert list(pages(built / "filing.pdf")) == ["Cover", "i", "YEA.1", "SHE.1", "Memo-1"]
    assert "SEC" not in text and "Hidden reason" not in text
    assert "X (not shown) + (2)" in text
    assert "(1) First 2.0000 (2) Last (1) + 6.0000 (Step) 8.0000" in text.replace("\u00a0", " ")
    assert "(3) Linked from figures that are not shown" in text
    assert "0.2500 250.0000" in text  # prose may still quote them
    stored = reportgen.read_figures(built)
    assert stored.loc["years.y[2021]", "value"] == 750
    assert (
        stored.loc["years.x[2022]", "page"] == ""
        and stored.loc["secret.load", "exhibit"] == "secret"
    )
    assert not (built / "exhibits" / "secret.pdf").exists()
    assert "not printed" in reportgen.explain(folder, "sheet.b")["where"][0]


def test_an_exhibit_may_say_so_in_its_own_section(tmp_path):
    folder = filing(tmp_path, SECRET + "print = false\n", by_year(*COLUMNS))
    assert [section.id for section in open_filing(folder).sections] == ["years"]
    edit(folder / "filing.toml", "[years]", "[years]\nprint = false")
    assert "exhibits: no exhibit prints" in problems(folder)


@pytest.mark.parametrize(
    "cited", ["page: secret", "exhibit: secret", "page: sheet.b", "line: secret.load"]
)
def test_prose_cannot_cite_what_does_not_print(tmp_path, cited):
    said = problems(hiding(tmp_path, f"See\n{{{{ {cited} }}}}"))
    assert f"memo.md, line 2: {cited.split()[1]} does not print, so it cannot be cited." in said


def test_a_worksheets_column_can_be_kept_off_the_page(tmp_path):
    sheet = """columns = [
  { name = "old", print = false }, { name = "new" }, { name = "both", formula = "old + new" },
]
lines = [
  { name = "a", label = "First", value = { old = 7, new = 2 } },
  { name = "b", label = "Next", value = { old = 5, new = 1 } },
]"""
    folder = filing(tmp_path, exhibit("sheet", sheet, "worksheet"))
    text = text_of(compose(folder, "sheet.worksheet"))
    assert values(folder)["sheet.a[both]"] == 9
    assert "First 2.0000 9.0000" in text and "7.0" not in text and "not shown" in text


def test_without_captions_no_column_has_a_number_to_cite(tmp_path):
    years = by_year(column("losses / premium"), column("x * 2", name="y"), more="captions = false")
    other = exhibit(
        "other", f'key = "year"\nrows = "years.y"\ncolumns = [{column("years.y[*] + 1")}]'
    )
    folder = filing(tmp_path, years, other)
    text = text_of(compose(folder, "years.schedule"))
    assert "2021 $1,000 $500 5.0% 0.5000 1.0000" in text.replace("$ ", "$")
    assert "(" not in text and "unrounded" not in text
    assert "column" not in caption(open_filing(folder), "other.x[2021]")


def test_a_manuals_classes_run_down_and_across_each_page(tmp_path, typeset_once):
    rates = "class_code,rate\n" + "".join(f"{1000 + n},{n + 1}.25\n" for n in range(150))
    settings = 'key = "class_code"\nacross = 3\ncaptions = false\ncolumns = [{ name = "rate" }]'
    manual = exhibit("rates", settings).replace("\n\n[rates]", "\nmanual = true\n[rates]")
    folder = filing(tmp_path / "own", manual, rates=rates)
    set_identity(folder, "renewal_date = 2027-02-01")
    found = pages(build(folder).folder / "filing.pdf")
    assert "1000 1.25 1025 26.25 1050 51.25" in " ".join(found["RAT.1"].split())
    assert "1099 100.25 1124 125.25 1149 150.25" in " ".join(found["RAT.2"].split())
    dates = "Proposed effective 12/1/2026 for new business and 2/1/2027 for renewals"
    assert all(dates in found[page] and "Nowhere" in found[page] for page in ("Cover", "RAT.2"))


def test_the_renewal_date_is_the_effective_date_unless_it_is_given(tmp_path):
    assert "filing.renewal_date" not in values(filing(tmp_path, SECRET))
    edit(tmp_path / "filing.toml", "0.25", '"filing.renewal_date"')
    found = values(tmp_path)
    assert found["secret.load"] == found["filing.effective_date"]
