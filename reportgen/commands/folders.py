"""Which folder a command's argument stands for."""

import os
from collections.abc import Sequence
from pathlib import Path

from reportgen.problems import InputError
from reportgen.reading import built_folder
from reportgen.reading.folder import SETTINGS_FILE, Folder

StrPath = str | os.PathLike[str]


def filings_in(parent: Path) -> list[Path]:
    found = sorted(file.parent for file in parent.glob(f"*/{SETTINGS_FILE}"))
    if not found:
        raise InputError(f"{parent}: there is no filing here. Name one, or run `reportgen init`.")
    return found


def named_folder(path: StrPath) -> Path:
    """filing.toml stands for the folder that holds it."""
    path = Path(path)
    return path.parent if path.name == SETTINGS_FILE and path.is_file() else path


def input_folder(path: StrPath) -> Path:
    """A built folder stands for the inputs that it keeps."""
    path = Path(path)
    if built_folder.is_built(path):
        built_folder.read_manifest(path)
        return path / built_folder.INPUTS
    return named_folder(path)


def folder_name(path: StrPath) -> str:
    source = input_folder(path)
    source = source.parent if built_folder.is_built(source.parent) else source
    return Path(os.path.abspath(source)).name


def require_distinct(filings: Sequence[Path]) -> None:
    seen: dict[str, Path] = {}
    for filing in filings:
        first = seen.setdefault(folder_name(filing).casefold(), filing)
        if first.resolve() != filing.resolve():
            raise InputError(
                f"{filing}: this would be built over {first}. Build them apart, with -o."
            )


def read_filing(path: StrPath) -> Folder:
    built = built_folder.is_built(Path(path))
    return (
        built_folder.read_kept_inputs(Path(path))
        if built
        else built_folder.read_inputs(input_folder(path))
    )
