"""Which folder a command's argument stands for."""

import os
from collections.abc import Sequence
from pathlib import Path

from reportgen.built_folder.folder import BuiltFolder, is_built, read_input_folder
from reportgen.built_folder.names import INPUTS
from reportgen.problems import InputError
from reportgen.reading.folder.files import SETTINGS_FILE, Folder

StrPath = str | os.PathLike[str]


def filings_in(parent: Path) -> list[Path]:
    found = sorted(file.parent for file in parent.glob(f"*/{SETTINGS_FILE}"))
    if not found:
        raise InputError.at(parent, "there is no filing here. Name one, or run `reportgen init`.")
    return found


def named_folder(path: StrPath) -> Path:
    """filing.toml stands for the folder that holds it."""
    path = Path(path)
    return path.parent if path.name == SETTINGS_FILE and path.is_file() else path


def input_folder(path: StrPath) -> Path:
    """A built folder stands for the inputs that it keeps."""
    return Path(path) / INPUTS if BuiltFolder.at(Path(path)) else named_folder(path)


def folder_name(path: StrPath) -> str:
    source = input_folder(path)
    source = source.parent if is_built(source.parent) else source
    return Path(os.path.abspath(source)).name


def require_distinct(filings: Sequence[Path]) -> None:
    seen: dict[str, Path] = {}
    for filing in filings:
        first = seen.setdefault(folder_name(filing).casefold(), filing)
        if first.resolve() != filing.resolve():
            cause = f"this would be built over {first}. Build them apart, with -o."
            raise InputError.at(filing, cause)


def read_filing(path: StrPath) -> Folder:
    built = BuiltFolder.at(Path(path))
    return built.inputs() if built else read_input_folder(named_folder(path))
