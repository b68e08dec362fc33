"""manifest.json: what was built, from what and with what. It holds no path and no time."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from reportgen.reading import stored
from reportgen.reading.folder import Folder, digest, is_input
from reportgen.render import toolchain
from reportgen.version import FORMAT


def fingerprint(folder: Folder, workbook: bool) -> str:
    """A hash of all that goes into a build. If it has not changed, nor has the output."""
    earlier = folder.document.get("earlier_filings")
    linked = []
    for path in earlier.values() if isinstance(earlier, dict) else ():
        figures = folder.path / str(path) / stored.FIGURES
        linked.append(
            digest(figures.read_bytes())
            if stored.is_built(figures.parent) and figures.is_file()
            else ""
        )
    parts = [folder.hashes, linked, workbook, toolchain.versions(), toolchain.templates_hash()]
    return digest(json.dumps(parts).encode())


def with_manifest(files: Mapping[str, bytes], facts: Mapping[str, object]) -> dict[str, bytes]:
    manifest = {
        "format": FORMAT,
        "versions": toolchain.versions(),
        **facts,
        "files": {name: digest(data) for name, data in sorted(files.items())},
    }
    text = json.dumps(manifest, indent=1, ensure_ascii=False) + "\n"
    return {**files, stored.MANIFEST: text.encode()}


def differences(path: Path, manifest: Mapping[str, Any]) -> list[str]:
    """Where a built folder is no longer as it was built."""
    found = []
    for name, expected in manifest["files"].items():
        try:
            if digest((path / name).read_bytes()) != expected:
                found.append(f"{name}: the file has changed since it was built.")
        except OSError:
            found.append(f"{name}: the file is missing or cannot be read.")
    for file in sorted((path / stored.INPUTS).rglob("*")):
        name = file.relative_to(path).as_posix()
        if file.is_file() and name not in manifest["files"] and is_input(file.name):
            found.append(f"{name}: the file was added after the build.")
    return found


def page_changes(
    before: Mapping[str, str], after: Mapping[str, str]
) -> tuple[list[str], list[str]]:
    """The pages that are new or say something else, and those that are gone."""
    changed = [label for label, content in after.items() if before.get(label) != content]
    return changed, [label for label in before if label not in after]
