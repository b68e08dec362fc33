"""The docs' commands, edits and scripts run, and say what the docs show."""

import re
import runpy

import pytest
from typer.main import get_command

from following import TABLE, follow
from helpers import ROOT, build, small_filing, words, write
from reportgen.cli.app import app
from reportgen.commands.opening import open_filing
from reportgen.exhibits.registry import TYPES

pytestmark = pytest.mark.usefixtures("typeset_once")

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
RUNNABLE = [page for page in PAGES if re.search("```(sh|python)", page.read_text("utf-8"))]


@pytest.mark.parametrize("page", RUNNABLE, ids=lambda page: page.name)
def test_a_page_runs(page, tmp_path, monkeypatch, attributing_once):
    monkeypatch.chdir(tmp_path)
    with attributing_once():
        follow(page)


def test_the_recipes_give_what_they_say(tmp_path):
    text = (ROOT / "docs" / "recipes.md").read_text("utf-8")
    settings = re.findall(r"```toml\n(.*?)```", text, re.DOTALL)
    last_year = '[[exhibits]]\nid = "blend"\ntype = "schedule"\ntitle = "Blend"\n[blend]\n'
    last_year += 'key = "year"\ncolumns = [{ name = "ultimate" }]\n'
    old = small_filing(tmp_path / "old", last_year, {"blend.csv": "year,ultimate\n2024,700\n"})
    settings.append(f"[earlier_filings]\nprior = '{build(old).folder}'\n")
    write(tmp_path, {**dict(TABLE.findall(text)), "recipes/filing.toml": "\n".join(settings)})
    opened = open_filing(tmp_path / "recipes")
    said = dict(re.findall(r"^Then `(.*)` is (.*)\.$", text, re.MULTILINE))
    assert len(said) == text.count("\n## ") - 1
    said["moved.change[total]"] = "15"  # 715 − 700
    assert {id: opened.figure(id).text for id in said} == said
    assert opened.warnings == []


def test_the_input_reference_is_up_to_date():
    reference = runpy.run_path(str(ROOT / "docs" / "tools" / "reference.py"))["reference"]()
    assert (ROOT / "docs" / "inputs.md").read_text("utf-8") == reference, "Run `make docs`."


def test_every_flag_is_documented():
    text = (ROOT / "docs" / "commands.md").read_text("utf-8")
    flags = {flag for c in get_command(app).commands.values() for p in c.params for flag in p.opts}
    assert [flag for flag in flags if flag.startswith("-") and f"`{flag}" not in text] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / file if file else page
        assert target.is_file(), file
        if anchor:
            headings = re.findall("^#+ (.*)", target.read_text("utf-8").lower(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h).replace(" ", "-") for h in headings]


def test_the_model_exhibit_gives_its_page(tmp_path, monkeypatch):
    text = (ROOT / "docs" / "extending.md").read_text("utf-8")
    *_, module, template = re.findall(r"```(?:py|jinja)\n(.*?)```", text, re.DOTALL)
    exec(module, names := {})
    monkeypatch.setitem(TYPES, "discount", names["TYPE"])
    files = {
        "bands.csv": "band,discount,share\nSmall,0%,40%\nLarge,9.1%,60%\n",
        "templates/discount/discount.html": template,
    }
    section = '[[exhibits]]\nid = "discount"\n[discount]\neligible = 0.5\n'
    page = words(build(small_filing(tmp_path / "f", section, files)).folder / "filing.pdf")
    assert "Large 9.1% 60.0% 0.0546" in page and "0.9727" in page  # 1 − 0.0546 × 0.5
