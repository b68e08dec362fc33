"""A final build is never lost, and `--final` passes nothing that is left undone."""

import json
import os
import shutil
import sys

import pytest

import reportgen
from helpers import (
    INPUTS,
    build,
    contents,
    document,
    edit,
    line,
    printed,
    refusal,
    run,
    set_identity,
    small_filing,
    warnings,
    write,
)
from reportgen.built import publishing, removing
from reportgen.built.example_words import example_warnings
from reportgen.reading.folder.files import read_folder

pytestmark = pytest.mark.usefixtures("typeset_once")


@pytest.fixture(scope="module")
def plain_output(tmp_path_factory):
    return build(small_filing(tmp_path_factory.mktemp("once") / "small")).folder.parent


@pytest.fixture
def plain(small, plain_output, tmp_path):
    return shutil.copytree(plain_output, tmp_path / "output") / "small"


@pytest.fixture
def final(small, plain):
    """Made final with nothing to rebuild. Its inputs have changed since."""
    build(small, final=True)
    build(small)
    edit(small / "filing.toml", "0.25", "0.30")
    return plain


def touch_inputs(small):
    """A change that needs no typesetting."""
    (small / "filing.toml").write_bytes((small / "filing.toml").read_bytes() + b"# more\n")


def test_a_final_build_is_set_aside_whole_and_can_be_used_there(small, final):
    before = contents(write(final, {"receipt.txt": "mine"}))
    said = run("build", small, "-o", final.parent, "--only", "1", "-j", "1").out
    aside = final.parent / "earlier-finals" / "small-1"
    assert f"set aside in {aside}\n" in said
    assert contents(aside) == before
    assert reportgen.check(aside).ok
    assert reportgen.diff(aside, small).differs
    assert build(small).set_aside is None


def test_each_final_build_has_its_own_place(small, plain, tmp_path):
    build(small, final=True)
    other = small_filing(tmp_path / "elsewhere" / "small", "# another filing\n")
    first = reportgen.build(other, plain.parent, final=True, jobs=1).set_aside
    second = build(small).set_aside
    assert [first.name, second.name] == ["small-1", "small-2"]
    assert contents(second / "inputs") == contents(other)
    assert "set aside here" in refusal(build, small_filing(tmp_path / "earlier-finals"))
    assert contents(first / "inputs") == contents(small)


def test_a_filing_that_had_the_name_first_is_left_alone(small, plain):
    taken = shutil.copytree(plain, plain.with_name("earlier-finals"))
    before = contents(taken)
    build(small, final=True)
    touch_inputs(small)
    assert build(small).set_aside == plain.parent / "earlier-finals-2" / "small-1"
    assert contents(taken) == before


@pytest.mark.parametrize(
    ("facts", "kept"),
    [
        ({}, True),
        ({"unfinished": ["A blank."]}, False),
        ({"filing": {"watermark": "Draft"}}, False),
        ({"only": ["loading"]}, False),
        ({"unfinished": ["A blank."], "revised": {"1.1": "1/2/2027"}}, True),
    ],
)
def test_a_build_that_does_not_say_is_final_if_it_would_pass(small, plain, facts, kept):
    manifest = json.loads((plain / "manifest.json").read_bytes()) | facts
    del manifest["final"]
    write(plain, {"manifest.json": json.dumps(manifest)})
    touch_inputs(small)
    assert bool(build(small).set_aside) == kept


@pytest.mark.parametrize("swapped", [False, True])
def test_a_kill_at_the_swap_loses_nothing_and_makes_no_twin(small, final, monkeypatch, swapped):
    before, exchange = contents(final), publishing._exchange

    def killed(one, other):
        if swapped:
            exchange(one, other)
        raise KeyboardInterrupt

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(publishing, "_exchange", killed)
        build(small)
    assert printed(build(small).folder)["loading.expenses"] == "0.3000"
    assert [contents(kept) for kept in (final.parent / "earlier-finals").iterdir()] == [before]


def test_a_link_to_a_final_build_that_was_replaced_is_questioned(small, plain, tmp_path):
    link = line("last", 'value = "prior:loading.expenses"')
    later = small_filing(tmp_path / "later", link + '[earlier_filings]\nprior = "../output/small"')
    build(small, final=True)
    assert not warnings(later)
    touch_inputs(small)
    build(small)
    assert "now beside it, in earlier-finals/small-1" in warnings(later)
    shutil.copy(later / "filing.toml", small)
    assert "the folder that the filing is built into" in build(small).warnings[-1]


@pytest.mark.parametrize("name", ["Made-Up Bureau", "Made-Up Filing", "Nowhere", "Words."])
def test_final_takes_what_is_empty_for_a_blank(tmp_path, name):
    folder = small_filing(tmp_path / "f", document("note", "prose", "n.md"), {"n.md": "Words.\n"})
    edit(folder / ("n.md" if name == "Words." else "filing.toml"), name, " \u200b")
    assert "still to be filled in: it is empty" in refusal(build, folder, final=True)


def test_final_warns_of_an_examples_words_with_nothing_to_rebuild(small, plain):
    edit(small / "filing.toml", "0.25", '0.25\nreason = "The statutory rate."')
    assert not build(small).warnings
    (warning,) = build(small, final=True).warnings
    assert warning.startswith("filing.toml, loading.lines[1].reason: this is still word for word")


def test_an_examples_words_are_found_by_paragraph_however_wrapped(tmp_path):
    text = (
        "# Limitations\n\nOur own words on the data.\n\n"
        "- Our own first assumption here.\n"
        "- Expenses, taxes, assessments and profit take {{ expense_loading.expenses }}\n"
        "  of standard premium.\n\nRespectfully submitted,\n\n"
        "*This letter, like the rest of the filing,\nis a made-up example.*\n"
    )
    folder = small_filing(tmp_path / "f", document("note", "prose", "n.md"), {"n.md": text})
    notice = read_folder(INPUTS / "example-2026").document["filing"]["notice"]
    set_identity(folder, f'notice = "{notice}"')
    places = [warning.partition(":")[0] for warning in example_warnings(read_folder(folder))]
    assert places == ["filing.toml, filing.notice", "n.md, lines 6 and 11"]


def test_an_examples_reasons_are_found_in_tables_and_its_boilerplate_is_not(example):
    folder = example("example-carrier")
    edit(folder / "assumptions.csv", "Falling frequency", "Our falling frequency")
    places = [warning.partition(":")[0] for warning in example_warnings(read_folder(folder))]
    assert [place for place in places if ".csv" in place] == [
        "assumptions.csv, rows 2 and 4 to 10, column reason",
        "tiers.csv, rows 2 and 3, column reason",
        "rules.csv, rows 2 to 4, column reason",
    ]
    notes = [place.partition(", ")[2] for place in places if place.endswith("note")]
    assert {"experience.note", "trend.note", "tiers.note"} < set(
        notes
    ) and "rules.note" not in notes
    assert "letter.md, lines 7 and 25" in places


@pytest.mark.skipif(sys.platform == "win32", reason="folders there have no write permission")
def test_read_only_files_and_folders_never_jam_a_build(small, plain, monkeypatch):
    def heeding_permissions(action):
        """As for any user but root."""

        def act(path, *, dir_fd=None):
            parent = os.stat(os.path.dirname(path) if dir_fd is None else dir_fd)
            if not parent.st_mode & 0o200:
                raise PermissionError(13, "Permission denied")
            action(path, dir_fd=dir_fd)

        return act

    monkeypatch.setattr(os, "unlink", heeding_permissions(os.unlink))
    for _ in range(2):
        for path in (*write(plain, {"mine/notes.txt": "mine"}).rglob("*"), plain):
            path.chmod(0o555 if path.is_dir() else 0o444)
        touch_inputs(small)
        assert reportgen.check(build(small, final=True).folder).ok
        (plain / "mine" / "notes.txt").chmod(0o644)
    left = {path.name for path in publishing.workings(plain).iterdir()}
    assert left <= {"cache", "lock", "built-from"}


def test_what_cannot_be_deleted_is_moved_out_of_the_way(tmp_path, monkeypatch):
    folder = write(tmp_path / "next", {"held.pdf": "open"})
    with monkeypatch.context() as patch:
        patch.setattr(shutil, "rmtree", lambda path, ignore_errors: None)
        removing.clear(folder)
    assert not folder.exists()
    removing.clear(folder)
    assert not list(tmp_path.iterdir())
