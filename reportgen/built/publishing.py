"""Replaces an output folder in one step, and never deletes a file that we did not make."""

import ctypes
import os
import shutil
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock, Timeout

from reportgen.built.removing import allow_writing, clear
from reportgen.built.scratch import remove_abandoned, scratch_in
from reportgen.built_folder import finals
from reportgen.built_folder.folder import BuiltFolder, is_built
from reportgen.built_folder.manifest import Manifest
from reportgen.built_folder.names import INPUTS, MANIFEST
from reportgen.problems import InputError
from reportgen.reading.folder.files import SETTINGS_FILE, digest, is_system_file

WORKINGS = ".reportgen"
# Where a built file goes if someone has edited it, or has put their own in its place.
KEPT = "kept"
_WAIT_SECONDS = 600
_NOT_CHANGED = "The last output is unchanged."
_SOURCE = "built-from"


def workings(target: Path) -> Path:
    """For the lock, the cache and a folder being written: beside the output, on the same disk."""
    return target.parent / WORKINGS / target.name


def note_source(target: Path, source: Path) -> None:
    """Remember a build's input folder. A built folder holds no path, so that it can be sent."""
    with suppress(OSError, ValueError):  # `summary` then says that it was not found
        path = os.path.relpath(source.resolve(), target.resolve())
        (workings(target) / _SOURCE).write_bytes(os.fsencode(path))


def source_of(target: Path) -> Path | None:
    """The input folder that a built folder was made from, if both are still where they were."""
    with suppress(OSError, ValueError):
        whole = Path(os.path.abspath(target))
        path = os.fsdecode((workings(whole) / _SOURCE).read_bytes())
        found = Path(os.path.relpath((whole.resolve() / path).resolve()))
        return found if (found / SETTINGS_FILE).is_file() else None
    return None


def require_outside(target: Path, *sources: Path) -> None:
    """No command writes into its inputs, nor replaces a folder that holds them."""
    where = Path(os.path.realpath(target))
    for source in sources:
        own = Path(os.path.realpath(source))
        if where.is_relative_to(own) or own.is_relative_to(where):
            cause = f"writing here would change {source}. Choose another place."
            raise InputError.at(target, cause)


@contextmanager
def reporting(place: Path, advice: str = "") -> Iterator[None]:
    try:
        yield
    except OSError as error:
        held = " Close any program that has a file of it open." * isinstance(error, PermissionError)
        cause = f"this cannot be written ({error.strerror or error}).{held} {advice}"
        raise InputError.at(place, cause.strip()) from None


@contextmanager
def locked(target: Path) -> Iterator[None]:
    """One build at a time. The system frees the lock if its holder is killed."""
    with reporting(target, _NOT_CHANGED):
        workings(target).mkdir(parents=True, exist_ok=True)
        lock = FileLock(workings(target) / "lock", timeout=_WAIT_SECONDS)
        try:
            lock.acquire()
        except Timeout:
            raise InputError.at(target, "another build is still writing this folder.") from None
    try:
        with reporting(target):
            _recover(target)
        remove_abandoned(target.parent)
        yield
    finally:
        lock.release()


def _recover(target: Path) -> None:
    """After a kill between the two renames that some systems need, put the last output back."""
    previous = workings(target) / "previous"
    if previous.is_dir() and not target.exists():
        allow_writing(previous)
        previous.rename(target)
    for leftover in (previous, workings(target) / "next", workings(target) / "final"):
        clear(leftover)


def _is_empty_folder(path: Path) -> bool:
    return path.is_dir() and all(is_system_file(entry.name) for entry in path.iterdir())


def last_build(target: Path) -> BuiltFolder | None:
    """The build that stands there, if any. Raises InputError if it is not ours to replace."""
    if not target.exists() or _is_empty_folder(target):
        return None
    if not is_built(target):
        cause = "reportgen did not make this, and will not replace it. Move it, or use -o."
        if target.name.casefold().startswith(finals.EARLIER_FINALS):
            cause = "final builds are set aside here. Rename the filing's folder, or use -o."
        raise InputError.at(target, cause)
    return BuiltFolder.open(target)


def publish(
    target: Path, files: Mapping[str, bytes], last: Manifest | None
) -> tuple[list[str], Path | None]:
    """Put a new build in place of the last, whose manifest is given. Call within `locked`.

    Gives back warnings, and where the last build was set aside if it was final.
    """
    staging, previous = workings(target) / "next", workings(target) / "previous"
    try:
        with reporting(target, _NOT_CHANGED):
            if target.is_symlink():
                raise InputError.at(target, "this is a link. Give the folder above it with -o.")
            write_files(staging, files)
            warnings = _carry_over(target, staging, files, last)
            aside = _set_aside(target) if last and last.final else None
            allow_writing(target)
            if not target.exists():
                staging.rename(target)
            elif not _exchange(staging, target):
                target.rename(previous)
                staging.rename(target)
    finally:
        with suppress(OSError):
            _recover(target)
    return warnings, aside


def _set_aside(target: Path) -> Path:
    """Copied and not moved, so that a kill at any moment leaves the build whole in its place."""
    earlier = finals.set_aside_from(target)
    if earlier and _hashes(earlier[-1]) == _hashes(target):
        return earlier[-1]
    place, copy = finals.next_place(target), workings(target) / "final"
    shutil.copytree(target, copy, symlinks=True, copy_function=_copy_to_disk)
    place.parent.mkdir(exist_ok=True)
    for folder in (copy, place.parent):
        allow_writing(folder)
    copy.rename(place)
    return place


def _hashes(folder: Path) -> dict[Path, str]:
    return {
        path.relative_to(folder): digest(path.read_bytes()) if path.is_file() else ""
        for path in folder.rglob("*")
        if not is_system_file(path.name)
    }


def _copy_to_disk(source: str, copy: str) -> None:
    shutil.copyfile(source, copy)
    with open(copy, "ab") as file:
        os.fsync(file.fileno())
    shutil.copystat(source, copy)


def replace_manifest(target: Path, manifest: Manifest) -> None:
    """Put a new manifest in a built folder. Call within `locked`."""
    staging = workings(target) / "next"
    with reporting(target, _NOT_CHANGED):
        write_files(staging, {MANIFEST: manifest.as_file()})
        for path in (target, target / MANIFEST):
            allow_writing(path)
        (staging / MANIFEST).replace(target / MANIFEST)
        staging.rmdir()


def write_files(folder: Path, files: Mapping[str, bytes]) -> None:
    for name, data in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        with (folder / name).open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())


def _carry_over(
    target: Path, staging: Path, files: Mapping[str, bytes], last: Manifest | None
) -> list[str]:
    """Copy in what people have added to the folder or edited there."""
    warnings, ours = [], {*files, *(last.files if last else ())}
    for parent, folders, names in os.walk(target, onerror=_unless_missing):
        for path in (Path(parent, name) for name in [*folders, *names]):
            name = path.relative_to(target).as_posix()
            if path.is_dir() and not path.is_symlink():
                if not any(path.iterdir()) and not is_system_file(path.name):
                    (staging / name).mkdir(parents=True, exist_ok=True)
                continue
            if name == MANIFEST or is_system_file(path.name):
                continue
            # A stray file among the stored inputs would be read as one of them.
            if name in ours or name.startswith(f"{INPUTS}/"):
                found = path.read_bytes() if path.is_file() else name.encode()
                if last and last.as_built(name, found) is not None:
                    continue
                name = f"{KEPT}/{digest(found)[:8]}/{name}"
                warnings.append(f"{path}: this is not as the last build left it. It is now {name}.")
            (staging / name).parent.mkdir(parents=True, exist_ok=True)
            if not os.path.lexists(staging / name):
                shutil.copy2(path, staging / name, follow_symlinks=False)
    return warnings


def _unless_missing(error: OSError) -> None:
    """A folder that cannot be listed may hold someone's files."""
    if not isinstance(error, FileNotFoundError):
        raise error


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


def require_new(target: Path) -> None:
    for folder in (target.parent, target):  # what a killed run left does not take the name
        remove_abandoned(folder)
    if os.path.lexists(target) and not _is_empty_folder(target):
        raise InputError.at(target, "this already exists, and is left as it is. Choose a new name.")


def create_folder(target: Path, files: Mapping[str, bytes]) -> None:
    """Write a new folder whole or not at all, and never over anything."""
    require_new(target)
    with reporting(target), scratch_in(target.parent) as new:
        write_files(new, files)
        if target.exists():  # empty, and perhaps the working directory: fill it in place
            for entry in sorted(new.iterdir()):
                entry.rename(target / entry.name)
        else:
            new.rename(target)


def replace_file(target: Path, data: bytes) -> None:
    with reporting(target), scratch_in(target.parent) as new:
        write_files(new.parent, {new.name: data})
        new.replace(target)
