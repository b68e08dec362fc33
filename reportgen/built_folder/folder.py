"""A built folder on disk, whose files are read only as they were built."""

import os
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Self

from reportgen.built_folder.line_ends import hash_if_mixed
from reportgen.built_folder.manifest import Manifest, parse_manifest
from reportgen.built_folder.names import EARLIER_FIGURES, FIGURES, INPUTS, MANIFEST
from reportgen.built_folder.records import Record, read_records
from reportgen.problems import InputError
from reportgen.reading.folder.files import SETTINGS_FILE, Folder, digest, is_input
from reportgen.reading.methods import read_filing_folder, with_method


def is_built(path: Path) -> bool:
    return (path / MANIFEST).is_file() and not (path / SETTINGS_FILE).exists()


@dataclass(frozen=True)
class BuiltFolder:
    """What `build` or `amend` wrote. Its manifest lists its pages and files."""

    path: Path
    manifest: Manifest

    @classmethod
    def open(cls, path: Path) -> Self:
        try:
            data = (path / MANIFEST).read_bytes()
        except OSError:
            cause = "this is not a built folder. Run `reportgen build`."
            raise InputError.at(path, cause) from None
        return cls(path, parse_manifest(data, str(path / MANIFEST)))

    @classmethod
    def at(cls, path: Path) -> Self | None:
        """The built folder at a path, or None for a folder of any other kind."""
        return cls.open(path) if is_built(path) else None

    @classmethod
    def around(cls, inputs: Path) -> Self | None:
        """The one whose inputs/ this is, if any."""
        whole = Path(os.path.abspath(inputs))
        return cls.at(whole.parent) if whole.name == INPUTS else None

    def read(self, name: str) -> bytes:
        file = self.path / name
        try:
            original = self.manifest.as_built(name, file.read_bytes())
        except OSError as error:
            raise InputError.at(file, f"the file cannot be read ({error.strerror}).") from None
        if original is None:
            raise InputError.at(file, "the file has changed since it was built.")
        return original

    def figures(self) -> dict[str, Record]:
        return read_records(self.read(FIGURES), str(self.path))

    def inputs(self, settings_only: bool = False) -> Folder:
        """All the inputs that it keeps, with their method."""
        names = [n for n in self._input_names() if not settings_only or n.endswith(SETTINGS_FILE)]
        files = {name: self.read(f"{INPUTS}/{name}") for name in names}
        release, style = self.manifest.reading, self.manifest.first_style
        folder = Folder(self.path / INPUTS, files, built=True, release=release, first_style=style)
        return with_method(folder)

    def _input_names(self) -> list[str]:
        split = (name.partition("/") for name in sorted(self.manifest.files))
        return [name for folder, _, name in split if folder == INPUTS]

    def has_inputs(self, folder: Folder) -> bool:
        """Whether it was built from this folder's files."""
        return {*self._input_names()} <= {*folder.kept, EARLIER_FIGURES} and all(
            self.manifest.as_built(f"{INPUTS}/{name}", data) is not None
            for name, data in folder.kept.items()
        )

    def differences(self) -> list[str]:
        """Where it is no longer as it was built."""
        found, listed = [], self.manifest.files
        for name in listed:
            try:
                if self.manifest.as_built(name, (self.path / name).read_bytes()) is None:
                    found.append(f"{name}: the file has changed since it was built.")
            except OSError:
                found.append(f"{name}: the file is missing or cannot be read.")
        for file in sorted((self.path / INPUTS).rglob("*")):
            name = file.relative_to(self.path).as_posix()
            if file.is_file() and name not in listed and all(map(is_input, name.split("/"))):
                found.append(f"{name}: the file was added after the build.")
        return found


def read_input_folder(path: Path) -> Folder:
    """An input folder. One that a built folder keeps, and no one has edited, counts as built."""
    folder = read_filing_folder(path)
    with suppress(InputError):
        built = BuiltFolder.around(path)
        if built and (kept := built.inputs()).kept.keys() == folder.kept.keys():
            return replace(kept, path=path)
    return folder


def hashes_of_what_is_taken(path: Path) -> list[str]:
    """Hashes of the files that a later filing reads from the built folder at `path`, if any."""
    read = (path / FIGURES, path / INPUTS / SETTINGS_FILE) if is_built(path) else ()
    return [digest(file.read_bytes()) for file in read if file.is_file()]


def with_manifest(files: Mapping[str, bytes], manifest: Manifest) -> dict[str, bytes]:
    """All the files of a new built folder."""
    hashes = {name: digest(files[name]) for name in sorted(files)}
    mixed = {name: found for name in hashes if (found := hash_if_mixed(files[name]))}
    return {**files, MANIFEST: replace(manifest, files=hashes, mixed=mixed).as_file()}
