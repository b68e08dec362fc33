"""Clears away folders of our own, however their permissions were changed."""

import os
import shutil
import stat
import sys
from contextlib import suppress
from pathlib import Path
from uuid import uuid4

_STUCK = "stuck-"


def allow_writing(path: Path) -> None:
    """A read-only folder cannot be moved or emptied, nor on Windows a read-only file deleted."""
    with suppress(OSError):
        mode = path.lstat().st_mode
        if stat.S_ISDIR(mode):
            path.chmod(mode | stat.S_IRWXU)
        elif sys.platform == "win32" and stat.S_ISREG(mode):
            path.chmod(mode | stat.S_IWUSR)


def remove(folder: Path) -> None:
    """Delete as much of a folder as can be."""
    allow_writing(folder)
    for parent, folders, names in os.walk(folder):
        for name in (*folders, *names):
            allow_writing(Path(parent, name))
    shutil.rmtree(folder, ignore_errors=True)


def clear(folder: Path) -> None:
    """Frees the folder's name. What cannot be deleted is renamed, and tried again next time."""
    for doomed in (*folder.parent.glob(f"{_STUCK}*"), folder):
        remove(doomed)
    if os.path.lexists(folder):
        folder.rename(folder.with_name(_STUCK + uuid4().hex))
