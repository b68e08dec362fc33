"""Opens a filing for any command: reads it, calculates it, and checks what it overrides."""

from pathlib import Path

from reportgen.built_folder.folder import is_built
from reportgen.commands.folders import StrPath, read_filing
from reportgen.compare.sides import open_side
from reportgen.filing.filing import Filing
from reportgen.origins import Origin
from reportgen.problems import InputError, Problem
from reportgen.reading.folder.files import Folder
from reportgen.render.html.overrides import check_overrides
from reportgen.render.typesetting.fonts import check_families
from reportgen.scenarios.calculating import calculate_folder


def open_filing(filing: Folder | StrPath) -> Filing:
    opened = calculate_folder(filing if isinstance(filing, Folder) else read_filing(filing))
    try:
        opened.warn(check_overrides(opened) + check_families(opened.inputs.folder))
    except InputError as error:
        if not opened.inputs.folder.built:
            raise
        opened.unfinished += error.problems
    opened.unfinished += _left_empty(opened)
    return opened


def open_as_built(filing: StrPath) -> Filing:
    """A built folder has the values that were filed, whatever they would come to today."""
    return open_side(Path(filing)).as_built() if is_built(Path(filing)) else open_filing(filing)


def _left_empty(filing: Filing) -> list[str]:
    identity, folder = filing.inputs.identity, filing.inputs.folder
    texts = {
        folder.place("filing", name): getattr(identity, name)
        for name in ("title", "organization", "state")
    }
    for exhibit in filing.exhibits.values():
        texts |= {
            Origin(folder.shown(p.file)): folder.text(p.file)
            for p in exhibit.passages.values()
            if p.file
        }
    return [
        Problem(place, "still to be filled in: it is empty.")
        for place, text in texts.items()
        if not any(character.isprintable() and character != " " for character in text)
    ]
