"""`--watch`: says which filings to make again, each time what they rest on changes.

It looks the paths up afresh. The system's notices follow a folder, and not the copy in its place.
"""

import os
import time
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice
from pathlib import Path

from reportgen import limits
from reportgen.built.fingerprint import earlier_paths
from reportgen.built_folder.names import MANIFEST
from reportgen.commands.folders import folder_name, input_folder, named_folder
from reportgen.problems import InputError
from reportgen.reading.folder.files import is_input
from reportgen.reading.methods import settings_along

_PAUSE_SECONDS = 0.15


def saved(filings: Sequence[Path], output: Path | None = None) -> Iterator[list[Path]]:
    """Gives all the filings first. `output` is where they are built, if they are."""
    for filing in filings:
        if not input_folder(filing).is_dir():
            raise InputError.at(filing, "there is no such folder.")
    home = Path.cwd()
    places = {f: (named_folder(f), output and output / folder_name(f)) for f in filings}

    def look() -> dict[Path, object]:
        with suppress(OSError):  # the working directory may be what was replaced
            os.chdir(home)
        return {filing: list(_state(folder, built)) for filing, (folder, built) in places.items()}

    made = last = look()
    yield list(filings)
    while True:
        time.sleep(_PAUSE_SECONDS)
        now = look()
        if now == last != made:  # and not while a save or a copy is under way
            yield [filing for filing in filings if now[filing] != made[filing]]
            made = now
        last = now


def _files(folder: Path) -> Iterator[tuple[str, tuple[int, ...]]]:
    for parent, folders, names in os.walk(folder):
        folders[:] = filter(is_input, folders)
        for path in (os.path.join(parent, name) for name in filter(is_input, names)):
            with suppress(OSError):
                found = os.stat(path)
                yield path, (found.st_ino, found.st_size, found.st_mtime_ns, found.st_ctime_ns)


def _state(folder: Path, built: Path | None) -> Iterator[object]:
    """The files of a filing and of its methods, and each earlier filing's manifest."""
    layers = settings_along(folder)
    for layer in layers:
        # A folder with no settings may be any folder at all.
        if layer.own or layer is layers[0]:
            yield dict(islice(_files(layer.path), 2 * limits.FILES))
    with suppress(InputError):
        for path in (p for p in earlier_paths(layers[0]).values() if "\0" not in str(p)):
            # One that is the filing's own output would never settle.
            if not built or os.path.realpath(path) != os.path.realpath(built):
                yield _read(path / MANIFEST)


def _read(file: Path) -> bytes | None:
    with suppress(OSError):
        return file.read_bytes() if file.is_file() else None
    return None
