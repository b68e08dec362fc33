"""`build` and `check`, as they are typed."""

import os
import subprocess
import sys
import threading

import pytest

from helpers import (
    EXAMPLES,
    INDICATION,
    build,
    contents,
    document,
    edit,
    run,
    set_identity,
    small_filing,
    spawn,
    words,
)
from reportgen.render.pango import install_advice

pytestmark = pytest.mark.usefixtures("typeset_once")


def test_build_takes_all_of_inputs_and_goes_on_past_a_bad_one(tmp_path, monkeypatch):
    edit(small_filing(tmp_path / "inputs" / "bad") / "filing.toml", "0.25", "")
    small_filing(tmp_path / "inputs" / "good")
    monkeypatch.chdir(tmp_path)
    status, out, err = run("build", "-j", "1")
    assert status == 2
    assert "filing.toml, line 18: this is not valid TOML" in err
    assert os.path.join("output", "good", "filing.pdf: 3 pages") in out


def test_a_rebuild_says_which_headlines_and_pages_changed(example):
    folder = example(INDICATION)
    build(folder)
    edit(folder / "experience.csv", "0.3358", "0.3458")
    out = run("build", folder, "-o", folder.parent / "output", "-j", "1").out
    assert "indication.rate_change: 0.9517 → 0.9654" in out
    assert "3 pages changed: 12, 12.1 and 12.3." in out


def test_only_never_leaves_a_filing_that_disagrees(small):
    made = build(small).folder
    assert "filing.pdf" in contents(build(small, only="1").folder)
    edit(small / "filing.toml", "0.25", "0.30")
    assert "filing.pdf" not in contents(build(small, only="loading").folder)
    assert "0.7000" in words(made / "exhibits" / "loading.pdf")
    assert "0.7000" in words(build(small).folder / "filing.pdf")


@pytest.mark.parametrize(
    ("letter", "more", "setting", "cause"),
    [
        ("{{ blank: the purpose }}", "", "", "l.md, line 1: still to be filled in: the purpose"),
        ("{{ filing.actuary }}", "", "", "the actuary, under [filing]"),
        (
            "Done.",
            '[review]\n"loading.expenses" = ""\n',
            "",
            "loading.expenses is not yet reviewed",
        ),
        ("Done.", "", 'watermark = "DRAFT 2"', "filing.watermark"),
    ],
)
def test_final_refuses_what_is_unfinished(tmp_path, letter, more, setting, cause):
    folder = small_filing(
        tmp_path / "f", document("letter", "prose", "l.md") + more, {"l.md": letter}
    )
    set_identity(folder, setting)
    for _ in ("before a build", "after one"):
        status, _, err = run("build", folder, "-o", tmp_path / "output", "--final", "-j", "1")
        assert status == 2
        assert cause in err
        build(folder)


def test_check_verifies_a_built_folder(small):
    made = build(small, final=True).folder
    assert run("check", made).status == 0
    edit(made / "figures.csv", "0.7500", "0.7600")
    (made / "filing.pdf").unlink()
    status, out, _ = run("check", made)
    assert status == 1
    assert "figures.csv: the file has changed" in out
    assert "filing.pdf: the file is missing" in out


def test_watch_rebuilds_on_save_and_survives_bad_input(small, tmp_path):
    process = spawn("build", small, "-o", tmp_path / "output", "--watch", "-j", "1")
    guard = threading.Timer(120, process.kill)
    guard.start()

    def says(text):
        return any(text in line for line in process.stdout)

    try:
        assert says("Watching")
        edit(small / "filing.toml", "0.25", '"oops"')
        assert says('"oops" is not a number')
        edit(small / "filing.toml", '"oops"', "0.30")
        assert says("1 page changed: 1.1")
    finally:
        guard.cancel()
        process.kill()
        process.communicate()


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_a_terminal_gets_a_progress_bar(small, tmp_path):
    import pty

    ours, theirs = pty.openpty()
    command = [
        sys.executable,
        "-m",
        "reportgen",
        "build",
        small,
        "-o",
        tmp_path / "output",
        "-j",
        "1",
    ]
    environment = {**os.environ, "TERM": "xterm"}
    process = subprocess.Popen(command, stderr=theirs, stdout=subprocess.DEVNULL, env=environment)
    os.close(theirs)
    shown = b""
    with pytest.raises((OSError, EOFError)):
        while True:
            shown += (chunk := os.read(ours, 4096))
            if not chunk:
                raise EOFError
    os.close(ours)
    assert process.wait() == 0
    assert b"100%" in shown


def test_help_imports_nothing_heavy():
    command = [sys.executable, "-X", "importtime", "-m", "reportgen", "--help"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "typer" in imported
    assert not imported & {"pandas", "matplotlib", "weasyprint"}


@pytest.mark.parametrize("jobs", ["1", "2"])
def test_without_pango_the_message_says_how_to_install_it(small, tmp_path, jobs):
    (tmp_path / "shadow").mkdir()
    (tmp_path / "shadow" / "weasyprint.py").write_text("raise OSError('cannot load library')")
    process = spawn(
        "build", small, "-o", tmp_path / "o", "-j", jobs, PYTHONPATH=str(tmp_path / "shadow")
    )
    out, _ = process.communicate()
    assert process.returncode == 2
    assert out.startswith("Pango: this library is needed") and "`reportgen view`" in out


@pytest.mark.parametrize(
    ("system", "family", "command"),
    [
        ("linux", "ubuntu debian", "apt-get install"),
        ("darwin", "", "brew install"),
        ("win32", "", "conda env create -f environment.yml"),
    ],
)
def test_each_system_has_its_own_advice(system, family, command):
    assert command in install_advice(system, family)


def test_init_lists_the_examples_and_otherwise_needs_a_folder():
    status, out, _ = run("init", "--list")
    listed = dict(line.split(maxsplit=1) for line in out.splitlines())
    assert (status, list(listed)) == (0, EXAMPLES)
    assert all(about.endswith(".") for about in listed.values())
    assert run("init").status == run("init", "--xlsx").status == 2
