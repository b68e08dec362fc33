"""Which folder a command's argument stands for."""

import os
from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path

from reportgen.built_folder.folder import BuiltFolder, is_built, read_input_folder
from reportgen.built_folder.names import INPUTS, MANIFEST
from reportgen.problems import InputError
from reportgen.reading.folder.files import SETTINGS_FILE, Folder
from reportgen.reading.methods import settings_along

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


def settings_of(path: StrPath) -> list[Folder]:
    """An input folder's settings and then each method's, or nothing if they cannot be read."""
    with suppress(InputError):
        layers = settings_along(named_folder(path))
        return layers if layers[0].document else []
    return []


def among(paths: Sequence[Path]) -> tuple[list[Path], list[Path]]:
    """The filings that some paths stand for, and apart from them their methods that name no state.

    A folder of folders stands for those in it.
    """
    found: list[Path] = []
    for path in paths:
        inner = sorted(file.parent for file in path.glob(f"*/{SETTINGS_FILE}"))
        inner += sorted(filter(is_built, (file.parent for file in path.glob(f"*/{MANIFEST}"))))
        is_one = (path / SETTINGS_FILE).exists() or is_built(path)
        found += [path] if is_one or not inner else inner
    chains = [settings_of(path) for path in found] if found[1:] else []
    used = (method for chain in chains for method in chain[1:])
    stateless = {
        m.path.resolve() for m in used if "state" not in _names_in(m.document.get("filing"))
    }
    methods = [path for path in found if path.resolve() in stateless]
    return [path for path in found if path not in methods], methods


def _names_in(section: object) -> Iterable[str]:
    return section if isinstance(section, dict) else ()
