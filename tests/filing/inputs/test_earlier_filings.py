"""What a filing says of the figures that it takes from another."""

import shutil

import pytest

import reportgen
from helpers import build, document, edit, line, problems, small_filing, warnings, words
from reportgen.commands.opening import open_filing
from reportgen.render.figure_writer import FigureWriter
from reportgen.render.html.compose import Composer

pytestmark = pytest.mark.usefixtures("typeset_once")

FILED = "the filing “Last Filing”, effective 12/1/2025: Exhibit 17, page 17.1, line (2)."


@pytest.fixture(scope="module")
def filed(tmp_path_factory):
    folder = small_filing(tmp_path_factory.mktemp("earlier") / "last")
    for old, new in ('"1"', '"17"'), ("2026", "2025"), ("Made-Up Filing", "Last Filing"):
        edit(folder / "filing.toml", old, new)
    return build(folder).folder


def quoting(folder, filed, more="", letter="Hello."):
    more += document("letter", "prose", "letter.md")
    more += f"[earlier_filings]\nfiled = '{filed}'\n"
    return small_filing(folder / "next", more, {"letter.md": letter})


def sheet(folder, id):
    filing = open_filing(folder)
    (section,) = (section for section in filing.sections if section.id == id)
    html = Composer(filing, FigureWriter()).sheet(section, section.sheets[0]).html
    return html.replace("\u00a0", " ")


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        ("page: filed:loading.permissible", "17.1"),
        ("line: filed:loading.permissible", "(2)"),
        ("exhibit: filed:loading.permissible", "Exhibit 17"),
        ("page: filed:loading", "17.1"),
        ("exhibit: filed:loading", "Exhibit 17"),
    ],
)
def test_a_place_is_the_earlier_filings_own(tmp_path, filed, typed, expected):
    html = sheet(quoting(tmp_path, filed, letter=f"See {{{{ {typed} }}}}."), "letter")
    assert f"See {expected}." in html and "href" not in html


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        ("line: filed:filing.effective_date", "gives no numbered line for"),
        ("page: filed:loading.permisible", "Did you mean filed:loading.permissible?"),
        ("filed:loading", "there is no figure filed:loading."),
    ],
)
def test_a_place_that_it_lacks(tmp_path, filed, typed, expected):
    assert expected in problems(quoting(tmp_path, filed, letter=f"{{{{ {typed} }}}}"))


def test_a_page_names_the_filing_even_when_that_is_gone(tmp_path, filed):
    more = line("last", 'value = "filed:loading.permissible"')
    more += line("change", 'formula = "permissible / filed:loading.permissible"')
    copy = shutil.copytree(filed, tmp_path / "copy")
    made = build(quoting(tmp_path, copy, more, "It was {{ filed:loading.permissible }}.")).folder
    shutil.rmtree(copy)
    assert (
        f"an earlier filing) 1.0000 Last. From {FILED} Change. Uses a figure of {FILED}"
        in words(made / "filing.pdf", "1.1")
    )
    assert f"From {FILED}" in sheet(made / "inputs", "letter")
    assert reportgen.check(made).ok


@pytest.mark.parametrize(("day", "warned"), [("2025-11-30", True), ("2025-12-01", False)])
def test_a_later_filing_is_questioned(tmp_path, filed, day, warned):
    folder = quoting(tmp_path, filed)
    edit(folder / "filing.toml", "2026-12-01", day)
    assert ("takes effect on 12/1/2025, after this" in warnings(folder)) == warned
