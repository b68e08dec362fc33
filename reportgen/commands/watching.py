"""`build --watch`: says which filings to build again, each time one is saved."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from watchfiles import watch

from reportgen.commands.folders import input_folder
from reportgen.problems import InputError
from reportgen.reading.folder import is_input


def saved(filings: Sequence[Path]) -> Iterator[list[Path]]:
    """Gives all the filings once watching has begun, so that no save can slip by unseen."""
    folders = {filing: input_folder(filing).resolve() for filing in filings}
    for filing, folder in folders.items():
        if not folder.is_dir():
            raise InputError(f"{filing}: there is no such folder.")
    begun = False
    for changes in watch(
        *folders.values(), watch_filter=None, rust_timeout=300, yield_on_timeout=True
    ):
        paths = [Path(path) for _, path in changes if is_input(Path(path).name)]
        touched = [
            f for f, folder in folders.items() if any(p.is_relative_to(folder) for p in paths)
        ]
        if touched or not begun:
            yield touched if begun else list(filings)
        begun = True
