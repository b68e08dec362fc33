"""Hidden folders in which an output is written, and the removal of those left by a killed run."""

import os
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from uuid import uuid4

from filelock import FileLock

from reportgen.built.removing import remove
from reportgen.reading.folder.files import is_system_file

_PREFIX, _DIGITS = ".reportgen-", 12
# All that one holds: the output, its writer's lock, and a mark that the lock was taken.
_NEW, _LOCK, _LOCKED = "new", "lock", "locked"
# Releases 1.0.0 and 1.1.0 took no lock, so only its age tells that such a folder was left.
_LEFT_SECONDS = 3600


@contextmanager
def scratch_in(parent: Path) -> Iterator[Path]:
    """A free name for a file or a folder, on the same disk as `parent`."""
    parent.mkdir(parents=True, exist_ok=True)
    remove_abandoned(parent)
    # Not a TemporaryDirectory: on Windows, what is moved out of one stays its owner's alone.
    scratch = parent / f"{_PREFIX}{uuid4().hex[:_DIGITS]}"
    scratch.mkdir()
    lock = FileLock(scratch / _LOCK, timeout=0)
    try:
        with suppress(OSError, NotImplementedError):  # some disks have no locks
            lock.acquire()
            (scratch / _LOCKED).touch()
        yield scratch / _NEW
    finally:
        lock.release()
        remove(scratch)


def remove_abandoned(parent: Path) -> None:
    """The system frees a lock when its holder is killed, and not before."""
    with suppress(OSError):
        for scratch in list(parent.glob(_PREFIX + "[0-9a-f]" * _DIGITS)):
            with suppress(OSError, NotImplementedError):  # a lock that is held, among them
                if _may_be_abandoned(scratch):
                    FileLock(scratch / _LOCK, timeout=0).acquire().lock.release()
                    remove(scratch)


def _may_be_abandoned(scratch: Path) -> bool:
    names = {name for name in os.listdir(scratch) if not is_system_file(name)}
    if names - {_NEW, _LOCK, _LOCKED} or any(p.is_symlink() for p in (scratch, *scratch.iterdir())):
        return False
    return _LOCKED in names or time.time() - scratch.stat().st_mtime > _LEFT_SECONDS
