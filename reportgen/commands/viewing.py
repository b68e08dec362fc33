"""`view`: the review page alone. Nothing is typeset, so Pango is not needed."""

import os
import sys
import webbrowser
from pathlib import Path

from reportgen.built import publishing
from reportgen.built_folder.folder import is_built
from reportgen.built_folder.names import FIGURES
from reportgen.commands.folders import StrPath, folder_name, named_folder
from reportgen.commands.opening import open_as_built
from reportgen.garbage import collector_paused
from reportgen.problems import InputError
from reportgen.review.document import Review, is_unchanged
from reportgen.review.making import review_filing


def view(filing: StrPath, output: StrPath = "output", *, browser: bool = True) -> Path:
    """Write a filing's review page, open it in the `browser`, and give back its path.

    `output` is the page's name if it ends in .html, or else the folder for <its name>.html.
    """
    target = page_path(filing, output)
    write_page(filing, target)
    if browser:
        open_in_browser(target.resolve().as_uri())
    return target


def page_path(filing: StrPath, output: StrPath) -> Path:
    target = Path(output)
    if target.suffix.lower() not in (".html", ".htm"):
        target /= f"{folder_name(filing)}.html"
    publishing.require_outside(target, named_folder(filing))
    for folder in Path(os.path.realpath(target)).parents:
        if is_built(folder) and (folder / FIGURES).exists():
            cause = "this is in a built folder. Choose another place, or use `build --html`."
            raise InputError.at(target, cause)
    _require_ours(target)
    return target


def _require_ours(target: Path) -> None:
    with publishing.reporting(target):
        free = not target.exists() or (target.is_file() and not target.stat().st_size)
    if not free and not is_unchanged(target, "filing"):
        cause = "this exists, and is not a filing's page as reportgen left it."
        raise InputError.at(target, f"{cause} Choose another name, with -o.")


def write_page(filing: StrPath, target: Path) -> tuple[Review, list[str]]:
    """Gives back the page and the filing's warnings. A built folder has its values as built."""
    with collector_paused():
        opened = open_as_built(filing)
        review = review_filing(opened)
        _require_ours(target)
        publishing.replace_file(target, review.as_html())
    return review, [*opened.warnings, *opened.unfinished]


def open_in_browser(address: str) -> bool:
    """False where there is no screen, as a browser of text would take over the terminal."""
    asked = any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY", "BROWSER")))
    return (asked or sys.platform in ("win32", "darwin")) and webbrowser.open(address)
