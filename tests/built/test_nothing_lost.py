import errno
import os
import subprocess
import sys
from pathlib import Path

import pytest

import reportgen
from helpers import build, contents, edit, printed, refusal, spawn, write
from reportgen.built import publishing

pytestmark = pytest.mark.usefixtures("typeset_once")


@pytest.fixture
def made(small):
    """A good build, whose inputs have changed since."""
    folder = build(small).folder
    edit(small / "filing.toml", "0.25", "0.30")
    return folder


def fail(number):
    def failing(*arguments):
        raise OSError(number, os.strerror(number))

    return failing


def test_a_build_stands_alone_and_leaves_its_inputs_alone(small):
    before = contents(small)
    after = contents(build(small).folder)
    assert contents(small) == before
    assert sorted(after) == [
        "exhibits/loading.pdf",
        "figures.csv",
        "filing.pdf",
        "inputs/filing.toml",
        "manifest.json",
    ]
    assert after["inputs/filing.toml"] == before["filing.toml"]


def test_bad_input_leaves_the_last_output_whole(small, made):
    before = contents(made)
    edit(small / "filing.toml", "0.30", '"x"')
    assert "is not a number" in refusal(build, small)
    assert contents(made) == before


def test_a_full_disk(small, made, monkeypatch):
    before = contents(made)
    monkeypatch.setattr(os, "fsync", fail(errno.ENOSPC))
    assert "No space left on device" in refusal(build, small)
    assert contents(made) == before


@pytest.mark.parametrize("held", ["small", "next"])
def test_a_pdf_held_open_as_on_windows(small, made, monkeypatch, held):
    before, rename = contents(made), Path.rename
    monkeypatch.setattr(publishing, "_exchange", lambda one, other: False)
    monkeypatch.setattr(
        Path,
        "rename",
        lambda path, to: (fail(errno.EACCES) if path.name == held else rename)(path, to),
    )
    assert "Close any program that has a file of it open" in refusal(build, small)
    assert contents(made) == before


def test_a_kill_while_writing(small, made):
    before = contents(made)
    script = "import os, sys, reportgen; os.fsync = lambda file: os._exit(9); "
    script += "reportgen.build(*sys.argv[1:], jobs=1)"
    assert subprocess.run([sys.executable, "-c", script, small, made.parent]).returncode == 9
    assert contents(made) == before
    assert printed(build(small).folder)["loading.permissible"] == "0.7000"


def test_a_kill_between_two_renames_is_put_right_by_the_next_build(small, made):
    write(made, {"notes.txt": "mine"})
    made.rename(publishing.workings(made) / "previous")
    assert (build(small).folder / "notes.txt").read_text() == "mine"


def test_two_builds_at_once(small, made):
    both = [spawn("build", small, "-o", made.parent, "-j", "1") for _ in range(2)]
    said = [process.communicate()[0] for process in both]
    assert [process.returncode for process in both] == [0, 0], said
    assert reportgen.check(made).ok
    assert printed(made)["loading.permissible"] == "0.7000"


def test_what_people_add_or_edit_in_the_output_survives(small, made):
    write(made, {"exhibits/notes.txt": "mine", "filing.pdf": "signed"})
    assert "filing.pdf: this is not as the last build left it" in build(small).warnings[0]
    assert (made / "exhibits" / "notes.txt").read_text() == "mine"
    assert [file.read_text() for file in (made / "kept").rglob("*.pdf")] == ["signed"]


def test_a_folder_that_we_did_not_make_is_not_replaced(small, tmp_path):
    write(tmp_path / "output" / "small", {"thesis.doc": "mine"})
    assert "reportgen did not make this" in refusal(build, small)


def test_no_command_writes_into_its_inputs(small, made):
    before = contents(small), contents(made)
    for action, *arguments in [
        (reportgen.build, small, small / "output"),
        (reportgen.build, small, small.parent),
        (reportgen.build, made, made.parent),
        (reportgen.roll, small, small / "next"),
        (reportgen.diff(made, small).to_xlsx, small / "changes.xlsx"),
        (reportgen.diff(made, small).to_pdf, made / "filing.pdf"),
    ]:
        assert "writing here would change" in refusal(action, *arguments)
    for action, *arguments in [(reportgen.init, small), (reportgen.roll, small, made)]:
        assert "already exists" in refusal(action, *arguments)
    assert (contents(small), contents(made)) == before


@pytest.mark.parametrize("form", ["xlsx", "pdf"])
def test_a_comparison_replaces_only_a_comparison(small, made, tmp_path, form):
    save = getattr(reportgen.diff(made, small), f"to_{form}")
    save(tmp_path / f"changes.{form}")
    save(tmp_path / f"changes.{form}")
    write(tmp_path, {"mine.xlsx": "mine", "mine.pdf": (made / "filing.pdf").read_bytes()})
    assert "is not a comparison" in refusal(save, tmp_path / f"mine.{form}")


def test_a_built_folders_inputs_are_trusted_only_as_built(made, tmp_path):
    edit(made / "inputs" / "filing.toml", "0.25", "0.20")
    assert "has changed since it was built" in refusal(reportgen.explain, made, "loading.expenses")
    for action in (reportgen.roll, reportgen.build):
        assert "has changed since it was built" in refusal(action, made, tmp_path / "next")
