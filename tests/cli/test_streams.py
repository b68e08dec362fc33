"""Standard output that cannot be written."""

import os
import subprocess
import sys

import pytest


def said(stdout, *arguments):
    command = [sys.executable, "-m", "reportgen", *arguments]
    done = subprocess.run(command, stdout=stdout, stderr=subprocess.PIPE, text=True)
    return done.returncode, done.stderr


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a device that is always full")
def test_a_full_disk_and_a_closed_pipe_exit_2_with_one_line():
    start = "standard output: this cannot be written"
    with open("/dev/full", "w") as full:
        assert said(full, "--version") == (2, f"{start} (No space left on device).\n")
    reading, writing = os.pipe()
    os.close(reading)
    with os.fdopen(writing, "w") as closed:
        assert said(closed, "--help") == (2, f"{start} (Broken pipe).\n")
