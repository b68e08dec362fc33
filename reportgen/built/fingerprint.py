"""What a build is made from and with, by which it is known to be current."""

import json
from collections.abc import Sequence
from pathlib import Path

from reportgen.built_folder import finals
from reportgen.built_folder.folder import hashes_of_what_is_taken
from reportgen.built_folder.manifest import Manifest
from reportgen.reading.folder.files import Folder, digest
from reportgen.render import toolchain


def earlier_paths(folder: Folder) -> dict[str, Path]:
    """The folders under [earlier_filings], by name."""
    earlier = folder.document.get("earlier_filings")
    named = earlier.items() if isinstance(earlier, dict) else ()
    return {name: folder.path / str(path) for name, path in named}


def fingerprint(folder: Folder, extras: Sequence[str] = ()) -> str:
    """A hash of all that goes into a build. If it has not changed, nor has the output.

    `extras` are the files that it has only when asked.
    """
    linked = [
        [hashes_of_what_is_taken(path), bool(finals.displaced_from(path))]
        for path in earlier_paths(folder).values()
    ]
    parts = [folder.hashes, linked, extras, toolchain.versions(), toolchain.templates_hash()]
    return digest(json.dumps(parts).encode())


def is_from_this_program(manifest: Manifest) -> bool:
    """Only then can the hashes of its pages be compared with today's."""
    made_with = manifest.versions, manifest.templates
    return made_with == (toolchain.versions(), toolchain.templates_hash())
