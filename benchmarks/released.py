"""example-2026 as release 1.1.0 shipped it: an ordinary filing, whose inputs never change."""

import io
import subprocess
import sys
import zipfile
from pathlib import Path

_IN_GIT = "4f8dbaf3661c417829a88d62d1c0d3cc9b1fe62f:inputs/example-2026"


def make_released(folder: Path) -> Path:
    command = "git", "archive", "--format=zip", _IN_GIT
    found = subprocess.run(command, cwd=Path(__file__).parents[1], capture_output=True)
    if found.returncode:
        sys.exit(f"This needs a clone with its whole history, for {_IN_GIT}.")
    with zipfile.ZipFile(io.BytesIO(found.stdout)) as archive:
        archive.extractall(folder)
    return folder
