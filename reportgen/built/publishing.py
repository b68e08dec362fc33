"""Replaces an output folder in one step, and never deletes a file that we did not make."""

import ctypes
import os
import shutil
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from filelock import FileLock, Timeout

from reportgen.problems import InputError
from reportgen.reading import stored
from reportgen.reading.folder import digest

WORKINGS = ".reportgen"
# Where a built file goes if someone has edited it, or has put their own in its place.
KEPT = "kept"
_WAIT_SECONDS = 600
_NOT_CHANGED = "The last output is unchanged."


def workings(target: Path) -> Path:
    """For the lock, the cache and a folder being written: beside the output, on the same disk."""
    return target.parent / WORKINGS / target.name


def require_outside(target: Path, *sources: Path) -> None:
    """No command writes into its inputs, nor replaces a folder that holds them."""
    where = Path(os.path.realpath(target))
    for source in sources:
        own = Path(os.path.realpath(source))
        if where.is_relative_to(own) or own.is_relative_to(where):
            raise InputError(f"{target}: writing here would change {source}. Choose another place.")


@contextmanager
def reporting(place: Path, advice: str = "") -> Iterator[None]:
    try:
        yield
    except OSError as error:
        held = (
            " Close any program that has a file of it open."
            if isinstance(error, PermissionError)
            else ""
        )
        cause = error.strerror or error
        raise InputError(
            f"{place}: this cannot be written ({cause}).{held} {advice}".strip()
        ) from None


@contextmanager
def locked(target: Path) -> Iterator[None]:
    """One build at a time. The system frees the lock if its holder is killed."""
    with reporting(target, _NOT_CHANGED):
        workings(target).mkdir(parents=True, exist_ok=True)
        lock = FileLock(workings(target) / "lock", timeout=_WAIT_SECONDS)
        try:
            lock.acquire()
        except Timeout:
            raise InputError(f"{target}: another build is still writing this folder.") from None
    try:
        with reporting(target):
            _recover(target)
        yield
    finally:
        lock.release()


def _recover(target: Path) -> None:
    """After a kill between the two renames that some systems need, put the last output back."""
    previous = workings(target) / "previous"
    if previous.is_dir() and not target.exists():
        previous.rename(target)
    for leftover in (previous, workings(target) / "next"):
        shutil.rmtree(leftover, ignore_errors=True)


def last_manifest(target: Path) -> dict[str, Any] | None:
    """Raises InputError if the folder is there but is not ours to replace."""
    if not target.exists() or (target.is_dir() and not any(target.iterdir())):
        return None
    if not stored.is_built(target):
        raise InputError(
            f"{target}: reportgen did not make this, and will not replace it. Move it, or use -o."
        )
    return stored.read_manifest(target)


def publish(target: Path, files: Mapping[str, bytes], made_before: Mapping[str, str]) -> list[str]:
    """Call within `locked`. `made_before` has the last build's hashes. Gives back warnings."""
    staging, previous = workings(target) / "next", workings(target) / "previous"
    try:
        with reporting(target, _NOT_CHANGED):
            write_files(staging, files)
            warnings = _carry_over(target, staging, files, made_before)
            if target.is_symlink():
                raise InputError(f"{target}: this is a link. Give the folder above it with -o.")
            if not target.exists():
                staging.rename(target)
            elif not _exchange(staging, target):
                target.rename(previous)
                staging.rename(target)
    finally:
        with suppress(OSError):
            _recover(target)
    return warnings


def write_files(folder: Path, files: Mapping[str, bytes]) -> None:
    for name, data in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        with (folder / name).open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())


def _carry_over(
    target: Path, staging: Path, files: Mapping[str, bytes], made_before: Mapping[str, str]
) -> list[str]:
    """Copy in what people have added to the folder or edited there."""
    warnings = []
    for parent, folders, names in os.walk(target):
        for path in (Path(parent, name) for name in [*folders, *names]):
            name = path.relative_to(target).as_posix()
            if path.is_dir() and not path.is_symlink():
                if not any(path.iterdir()):
                    (staging / name).mkdir(parents=True, exist_ok=True)
                continue
            if name == stored.MANIFEST:
                continue
            # A stray file among the stored inputs would be read as one of them.
            if name in made_before or name in files or name.startswith(f"{stored.INPUTS}/"):
                found = digest(path.read_bytes() if path.is_file() else name.encode())
                if found == made_before.get(name):
                    continue
                name = f"{KEPT}/{found[:8]}/{name}"
                warnings.append(f"{path}: this is not as the last build left it. It is now {name}.")
            (staging / name).parent.mkdir(parents=True, exist_ok=True)
            if not os.path.lexists(staging / name):
                shutil.copy2(path, staging / name, follow_symlinks=False)
    return warnings


def _exchange(one: Path, other: Path) -> bool:
    """Swap two folders in a single step, where the system can."""
    if sys.platform == "win32":
        return False
    system, paths = ctypes.CDLL(None), (os.fsencode(one), os.fsencode(other))
    with suppress(AttributeError):
        if sys.platform == "darwin":
            return bool(system.renamex_np(*paths, 2) == 0)  # RENAME_SWAP
        here, exchange = -100, 2  # AT_FDCWD, RENAME_EXCHANGE
        return bool(system.renameat2(here, paths[0], here, paths[1], exchange) == 0)
    return False


@contextmanager
def _beside(target: Path) -> Iterator[Path]:
    """A scratch folder on the same disk as `target`."""
    with reporting(target):
        target.parent.mkdir(parents=True, exist_ok=True)
        with TemporaryDirectory(prefix=f"{WORKINGS}-", dir=target.parent) as scratch:
            yield Path(scratch)


def require_new(target: Path) -> None:
    if os.path.lexists(target) and not (target.is_dir() and not any(target.iterdir())):
        raise InputError(f"{target}: this already exists, and is left as it is. Choose a new name.")


def create_folder(target: Path, files: Mapping[str, bytes]) -> None:
    """Whole or not at all, and never over anything."""
    require_new(target)
    with _beside(target) as scratch:
        write_files(scratch / "new", files)
        if target.exists():  # empty, and perhaps the working directory: fill it in place
            for entry in sorted((scratch / "new").iterdir()):
                entry.rename(target / entry.name)
        else:
            (scratch / "new").rename(target)


def replace_file(target: Path, data: bytes) -> None:
    with _beside(target) as scratch:
        write_files(scratch, {"new": data})
        (scratch / "new").replace(target)
