"""A filing's own copies of the templates of release 1.1.0 still fill, beside today's others."""

import shutil
from pathlib import Path
from zipfile import ZipFile

import pytest

import reportgen
from helpers import edit, words
from reportgen.commands.opening import open_filing
from reportgen.render.figure_writer import FigureWriter
from reportgen.render.html.compose import Composer
from reportgen.render.typesetting.chapters import compose_chapters

HERE = Path(__file__).parent


def with_own(release, folder, names=None):
    shutil.copytree(HERE / release / "inputs", folder)
    with ZipFile(HERE / "templates-1.1.zip") as templates:
        templates.extractall(folder, names and [f"templates/{name}" for name in names])
    return folder


@pytest.mark.parametrize(
    ("release", "names"),
    [
        ("release-1.1", ["macros.html"]),
        ("release-1.1", ["worksheet/lines.html"]),
        ("format-1", None),
    ],
)
def test_every_sheet_is_filled(tmp_path, release, names):
    composer = Composer(open_filing(with_own(release, tmp_path / "f", names)), FigureWriter())
    sheets = [sheet for chapter in compose_chapters(composer) for sheet in chapter.sheets]
    assert any(sheet.own_templates for sheet in sheets) or names == ["macros.html"]
    assert "Proposed effective" in sheets[0].html


def test_the_rate_impact_still_gives_its_tiers_by_name(example):
    folder = example("example-carrier")
    with ZipFile(HERE / "templates-1.1.zip") as templates:
        templates.extract("templates/rate_impact/summary.html", folder)
    filing = open_filing(folder)
    section, page = filing.homes["impact.summary"]
    assert "Preferred" in Composer(filing, FigureWriter()).sheet(section, page.sheets[0]).html


@pytest.mark.usefixtures("typeset_once")
def test_an_amendment_is_made_with_them_all(tmp_path):
    folder = with_own("release-1.1", tmp_path / "f")
    edit(folder / "policies.csv", "900000", "950000")
    made = reportgen.amend(HERE / "release-1.1", folder, tmp_path, reason="A slip.", jobs=1)
    assert "950,000" in words(made.folder / "replacement-pages.pdf")
