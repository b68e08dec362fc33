"""manifest.json: what was built, from what and with what. It holds no path and no time."""

import json
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from reportgen.problems import Problem
from reportgen.reading import built_folder, finals, line_ends
from reportgen.reading.folder import SETTINGS_FILE, Folder, digest, is_input
from reportgen.render import toolchain
from reportgen.version import FORMAT


def earlier_paths(folder: Folder) -> dict[str, Path]:
    """The folders under [earlier_filings], by name."""
    earlier = folder.document.get("earlier_filings")
    named = earlier.items() if isinstance(earlier, dict) else ()
    return {name: folder.path / str(path) for name, path in named}


def fingerprint(folder: Folder, extras: Sequence[str] = ()) -> str:
    """A hash of all that goes into a build. If it has not changed, nor has the output.

    `extras` are the files that it has only when asked.
    """
    linked: list[list[object]] = []
    for path in earlier_paths(folder).values():
        figures = path / built_folder.FIGURES
        if built_folder.is_built(path) and figures.is_file():
            read = figures, path / built_folder.INPUTS / SETTINGS_FILE
            hashes = [digest(file.read_bytes()) for file in read if file.is_file()]
            linked.append([*hashes, bool(finals.displaced_from(path))])
        else:
            linked.append([])
    parts = [folder.hashes, linked, extras, toolchain.versions(), toolchain.templates_hash()]
    return digest(json.dumps(parts).encode())


def is_from_this_program(manifest: Mapping[str, Any]) -> bool:
    """Only then can the hashes of its pages be compared with today's."""
    made_with = manifest.get("versions"), manifest.get("templates")
    return made_with == (toolchain.versions(), toolchain.templates_hash())


def has_inputs(manifest: Mapping[str, Any], folder: Folder) -> bool:
    """Whether the build was made from this folder's files."""
    given = {f"{built_folder.INPUTS}/{name}": data for name, data in folder.files.items()}
    kept = {name for name in manifest["files"] if name.startswith(f"{built_folder.INPUTS}/")}
    return kept - given.keys() <= {f"{built_folder.INPUTS}/{built_folder.EARLIER_FIGURES}"} and all(
        built_folder.as_built(manifest, name, data) is not None for name, data in given.items()
    )


def with_manifest(files: Mapping[str, bytes], facts: Mapping[str, object]) -> dict[str, bytes]:
    names = sorted(files)
    manifest = {
        "format": FORMAT,
        "reading": 2,  # the rules by which its inputs were read
        "versions": toolchain.versions(),
        "templates": toolchain.templates_hash(),
        **facts,
        "files": {name: digest(files[name]) for name in names},
        "mixed": {name: found for name in names if (found := line_ends.hash_if_mixed(files[name]))},
    }
    return {**files, built_folder.MANIFEST: as_file(manifest)}


def as_file(manifest: Mapping[str, object]) -> bytes:
    return (json.dumps(manifest, indent=1, ensure_ascii=False) + "\n").encode()


def differences(path: Path, manifest: Mapping[str, Any]) -> list[str]:
    """Where a built folder is no longer as it was built."""
    found = []
    for name in manifest["files"]:
        try:
            if built_folder.as_built(manifest, name, (path / name).read_bytes()) is None:
                found.append(f"{name}: the file has changed since it was built.")
        except OSError:
            found.append(f"{name}: the file is missing or cannot be read.")
    for file in sorted((path / built_folder.INPUTS).rglob("*")):
        name = file.relative_to(path).as_posix()
        if file.is_file() and name not in manifest["files"] and all(map(is_input, name.split("/"))):
            found.append(f"{name}: the file was added after the build.")
    return found


def page_changes(
    before: Mapping[str, str], after: Mapping[str, str]
) -> tuple[list[str], list[str]]:
    """The pages that are new or show something else, and those that are gone."""
    changed = [label for label, content in after.items() if before.get(label) != content]
    return changed, [label for label in before if label not in after]


def warnings_of(manifest: Mapping[str, Any]) -> list[str]:
    """With their names, which releases before 1.2.0 did not keep."""
    names = manifest.get("warning_names", {})
    return [Problem(text, names.get(text, "")) for text in manifest.get("warnings", [])]
