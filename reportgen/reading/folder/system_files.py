"""The files that Finder and Explorer leave in any folder that someone has looked at."""

from pathlib import Path

_NAMES = {".ds_store", "thumbs.db", "ehthumbs.db", "desktop.ini", "icon\r", "__macosx"}


def is_system_file(name: str) -> bool:
    return name.casefold() in _NAMES or name.startswith("._")


def is_empty_folder(path: Path) -> bool:
    return path.is_dir() and all(is_system_file(entry.name) for entry in path.iterdir())
