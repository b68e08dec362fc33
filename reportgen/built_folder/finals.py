"""Where the final builds that a later build replaced are kept."""

import os
import re
from contextlib import suppress
from itertools import chain, count
from pathlib import Path

from reportgen.built_folder.folder import BuiltFolder, is_built
from reportgen.built_folder.names import MANIFEST
from reportgen.problems import InputError
from reportgen.reading.folder.files import SETTINGS_FILE

EARLIER_FINALS = "earlier-finals"


def _is_taken(path: Path) -> bool:
    """Whether a filing or a file already has this name."""
    marked = any((path / name).exists() for name in (MANIFEST, SETTINGS_FILE))
    return marked or (os.path.lexists(path) and not path.is_dir())


def set_aside_from(target: Path) -> list[Path]:
    """The final builds that once stood at `target`, oldest first."""
    numbered = _numbered(target)
    return [numbered[number] for number in sorted(numbered) if is_built(numbered[number])]


def displaced_from(path: Path) -> Path | None:
    """The last final build that stood at `path`, if one that is not final has taken its place."""
    if earlier := set_aside_from(Path(os.path.realpath(path))):
        with suppress(InputError):
            return None if BuiltFolder.open(path).manifest.final else earlier[-1]
    return None


def next_place(target: Path) -> Path:
    names = chain([EARLIER_FINALS], (f"{EARLIER_FINALS}-{number}" for number in count(2)))
    parent = next(p for name in names if not _is_taken(p := target.parent / name))
    return parent / f"{target.name}-{max(_numbered(target), default=0) + 1}"


def _numbered(target: Path) -> dict[int, Path]:
    own = re.compile(re.escape(target.name) + "-([0-9]+)", re.IGNORECASE)
    found = sorted(target.parent.glob(f"{EARLIER_FINALS}*/*"))
    return {int(match[1]): path for path in found if (match := own.fullmatch(path.name))}
