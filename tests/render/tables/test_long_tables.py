"""Tables that take more than a page, and sheets that nearly do."""

import re

import pdfplumber
import pytest

import reportgen
from benchmarks.real_size import make_real_size
from helpers import build, line, page_labels, pages, read_rows, small_filing, write
from reportgen.render.typesetting import layout

# In points from the top of the page, by its height: where the text begins and ends.
TEXT = {792: (57, 739), 612: (52, 563)}


@pytest.fixture(scope="module")
def real(tmp_path_factory):
    folder = make_real_size(tmp_path_factory.mktemp("real") / "f", groups=2, states=0)
    slow = ("class_rates/swing", "class_rates/class_sheet")
    write(folder, {f"templates/{name}.html": "{{ m.heading(title) }}" for name in slow})
    made = build(folder, only="class_rates").folder
    file = made / "exhibits" / "class_rates.pdf"
    with pdfplumber.open(file) as pdf:
        found = {
            label: body(page) for label, page in zip(page_labels(file), pdf.pages, strict=True)
        }
    return folder, made, found


def body(page):
    """Its lines of text, and the share of the page that they fill."""
    top, foot = TEXT[page.height]
    lines = [it for it in page.extract_text_lines(x_tolerance=1.5) if top < it["bottom"] < foot + 2]
    return [it["text"] for it in lines], (lines[-1]["bottom"] - top) / (foot - top)


def codes_on(lines):
    return [text[:4] for text in lines if re.match(r"\d{4} .*\d\.\d\d ", text)]


def test_real_tables_fill_their_pages_and_keep_their_footnotes(real):
    folder, _, found = real
    tables = []
    for lines, filled in list(found.values())[1:]:
        if lines[0].startswith(("Proposed Manual Rates", "Rates, Loss Costs")):
            tables.append([])
        if lines != ["Change in Rate by Class"]:
            tables[-1].append((lines, filled))
    assert [len(table) > 2 for table in tables] == [False, True, True]
    for table in tables:
        assert all(filled > 0.65 for _, filled in table[:-1])
        assert all(len(codes_on(lines)) >= 4 for lines, _ in table)
        assert all(any(text.startswith("Class ") for text in lines) for lines, _ in table)
    printed = [code for table in tables for lines, _ in table for code in codes_on(lines)]
    assert sorted(printed) == sorted(
        2 * [r["class_code"] for r in read_rows(folder / "classes.csv")]
    )


def test_a_wrapped_name_loses_no_word(real):
    folder, _, found = real
    rows = (text for lines, _ in found.values() for text in lines)
    text = re.sub(r"( \d+\.\d\d)+", "", " ".join(rows))
    for row in read_rows(folder / "classes.csv"):
        assert f"{row['class_code']} {row['description']} " in text


def test_each_row_of_a_long_table_has_its_own_page_in_figures_csv(real):
    folder, made, found = real
    page_of = reportgen.read_figures(made)["page"]
    for code in (row["class_code"] for row in read_rows(folder / "classes.csv")):
        assert [label for label, (lines, _) in found.items() if code in codes_on(lines)] == [
            page_of[f"class_rates.manual_rate[{code}]"],
            page_of[f"class_rates.expected_loss_rate[{code},2024]"],
        ]


def worksheet(id, rows, notes):
    text = f'\n[[exhibits]]\nid = "{id}"\ntype = "worksheet"\nnumber = "{id}"\ntitle = "Long"\n'
    for at in range(rows):
        text += line(f"row{at}", "value = 1" + f'\nwording = "Note {at}."' * (at < notes), id)
    return text


def test_a_sheet_is_closed_up_or_else_takes_rows_along_with_its_footnotes(tmp_path):
    more = worksheet("near", 42, 4) + worksheet("over", 40, 24)
    found = pages(build(small_filing(tmp_path / "f", more)).folder / "filing.pdf")
    assert "Note 3." in found["near.1"]
    assert "near.2" not in found
    assert "Note" not in found["over.1"]
    assert found["over.2"].count("1.0000") >= 6


def test_the_sheets_after_a_long_table_are_set_only_once(example, monkeypatch):
    rows = "{% for at in range(120) %}{{ t.row(at, 'Words') }}{% endfor %}"
    index = "{% call(t) table(runs=true) %}{{ t.head('No.', 'Name') }}" + rows + "{% endcall %}"
    templates = {"index.html": index, "class_sheet.html": "<p>Sheet of {{ code }}</p>"}
    folder = example("example-f-class")
    write(folder, {f"templates/class_rates/{name}": text for name, text in templates.items()})
    parts, typeset = [], layout.typeset
    monkeypatch.setattr(
        layout, "typeset", lambda part, drawn: parts.append(part.html) or typeset(part, drawn)
    )
    found = pages(build(folder, only="class_book").folder / "exhibits" / "class_book.pdf")
    assert "Sheet of 9101F" in found["11.4"]
    assert "".join(parts).count("Sheet of 9101F") == 1
