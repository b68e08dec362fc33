"""The same inputs give the same bytes: cached or cold, wherever and however they are built."""

import shutil

import pytest

import reportgen
from helpers import INDICATION, build, contents, edit, one_cache, spawn, write
from reportgen.render import toolchain
from reportgen.render.html import sandbox
from reportgen.render.typesetting import pagination, typesetter
from reportgen.resources import TEMPLATES


@pytest.fixture
def typeset(monkeypatch):
    """The parts that WeasyPrint has been given."""
    parts, real = [], typesetter._typeset
    monkeypatch.setattr(
        typesetter, "_typeset", lambda part, drawn: parts.append(part) or real(part, drawn)
    )
    return parts


@pytest.fixture
def shipped(tmp_path, monkeypatch):
    """A copy of the package's templates, used in their place."""
    copy = shutil.copytree(TEMPLATES, tmp_path / "templates")
    for module in (pagination, sandbox, toolchain):
        monkeypatch.setattr(module, "TEMPLATES", copy)
    return copy


def cold(folder):
    return contents(reportgen.build(folder, folder.parent / "cold", jobs=1).folder)


@pytest.mark.parametrize(
    ("change", "parts"),
    [("input", 1), ("own template", 1), ("template", 1), ("stylesheet", 3), ("version", 3)],
)
def test_a_cached_build_equals_a_cold_one(small, shipped, typeset, monkeypatch, change, parts):
    first = contents(build(small).folder)
    typeset.clear()
    if change == "input":
        edit(small / "filing.toml", "0.25", "0.26")
    elif change == "own template":
        write(small, {"templates/worksheet/worksheet.html": "<p>Other words</p>"})
    elif change == "template":
        edit(shipped / "cover.html", "Workers’", "Employers’")
    elif change == "stylesheet":
        edit(shipped / "style.css", "#1f3f66", "#000000")
    else:
        libraries = toolchain._libraries() | {"weasyprint": "0"}
        monkeypatch.setattr(toolchain, "_libraries", lambda: libraries)
    cached = contents(build(small).folder)
    assert len(typeset) == parts
    assert cached != first
    assert cached == cold(small)


def test_a_chart_follows_its_data(example, of_all_workers):
    folder = example(INDICATION)
    with one_cache(of_all_workers):  # only to fill the folder's own cache
        build(folder)
    edit(folder / "experience.csv", "0.6131", "0.6531")
    assert contents(build(folder).folder) == cold(folder)


def test_a_build_with_nothing_changed_typesets_nothing(small, typeset):
    build(small)
    typeset.clear()
    assert build(small).changed_pages == []
    assert typeset == []


def test_a_damaged_cache_is_rebuilt(small):
    made = build(small).folder
    first = contents(made)
    one, two, three = (small.parent / "output").rglob("*.part")
    one.write_bytes(two.read_bytes())
    two.write_bytes(two.read_bytes()[:-9])
    three.write_bytes(b"")
    shutil.rmtree(made)
    assert contents(build(small).folder) == first


def test_the_same_bytes_whatever_the_folder_clock_locale_or_jobs(example, built, tmp_path):
    (temporary := tmp_path / "temporary").mkdir()
    names = INDICATION, "example-f-class"
    for name in names:
        folder = example(name, f"dépôt légal/{name}")
    settings = {
        "TZ": "Pacific/Kiritimati",
        "LC_ALL": "C",
        "LANG": "tr_TR",
        "PYTHONHASHSEED": "7",
        "TMPDIR": str(temporary),
        "SOURCE_DATE_EPOCH": "86400",
    }
    flags = "-o", "../é", "-j", "3", "--workbook"
    process = spawn("build", *names, *flags, cwd=folder.parent, **settings)
    out, _ = process.communicate()
    assert not list(temporary.iterdir())
    assert process.returncode == 0, out
    assert "━" not in out  # no progress bar in a pipe
    for name in names:
        assert contents(tmp_path / "é" / name) == contents(built(name))
