"""What a killed run leaves behind is removed by the next, and nothing else is."""

import os
import subprocess
import sys

import pytest

import reportgen
from helpers import build, contents, small_filing, write

# Stops for good once the first file is written.
STALLED = """
import os, sys, reportgen
os.fsync = lambda _: (print("writing", flush=True), sys.stdin.read())
reportgen.init(sys.argv[1])
"""


def stalled(target, cwd):
    command = [sys.executable, "-c", STALLED, target]
    process = subprocess.Popen(command, cwd=cwd, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
    assert process.stdout.readline().strip() == b"writing"
    return process


def hidden(folder):
    return sorted(path.name for path in folder.glob(".reportgen-*"))


def test_a_folder_is_left_while_it_is_written_and_removed_once_its_writer_is_killed(tmp_path):
    with stalled("first", tmp_path) as process:
        (scratch,) = hidden(tmp_path)
        os.utime(tmp_path / scratch, (0, 0))
        reportgen.init(tmp_path / "second")
        assert hidden(tmp_path) == [scratch] and contents(tmp_path / scratch / "new")
        process.kill()
    reportgen.init(tmp_path / "third")
    assert hidden(tmp_path) == []


def test_a_killed_run_does_not_take_the_working_directory(tmp_path):
    with stalled(".", tmp_path) as process:
        process.kill()
    reportgen.init(tmp_path)
    assert hidden(tmp_path) == [] and (tmp_path / "filing.toml").is_file()


@pytest.mark.usefixtures("typeset_once")
def test_a_build_removes_an_old_folder_with_no_lock_and_none_of_anyone_else(tmp_path):
    kept = {
        ".reportgen-backup/new/book.csv": b"mine",
        ".reportgen-00000000000a/new/book.csv": b"beside notes",
        ".reportgen-00000000000a/notes.txt": b"mine",
        ".reportgen-00000000000b": b"a file",
        "stuck-here/notes.txt": b"mine",
    }
    output = write(tmp_path / "output", kept | {".reportgen-00000000000c/new/book.csv": "left"})
    for path in output.iterdir():
        os.utime(path, (0, 0))
    recent = {".reportgen-00000000000d/new/book.csv": b"an older release is writing this"}
    write(output, recent)
    build(small_filing(tmp_path / "small"))
    assert (kept | recent).items() <= contents(output).items()
    assert ".reportgen-00000000000c" not in hidden(output)
