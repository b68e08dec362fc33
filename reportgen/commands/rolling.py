"""`roll`: next year's folder from this year's."""

from pathlib import Path

from reportgen.built import publishing
from reportgen.commands.folders import StrPath, input_folder
from reportgen.commands.opening import open_filing
from reportgen.compare.sides import open_side
from reportgen.filing.earlier import KEPT_FILE
from reportgen.filing.tie_out import EXPECTED
from reportgen.next_year.links import Links
from reportgen.next_year.settings import roll_settings
from reportgen.next_year.tables import roll_tables
from reportgen.problems import Problems
from reportgen.reading.folder import SETTINGS_FILE
from reportgen.reading.shelf import Shelf
from reportgen.reading.stored import is_built


def roll(filing: StrPath, new: StrPath) -> Path:
    """Start next year's folder. `check` then lists what is left to fill in and review."""
    target = Path(new)
    publishing.require_new(target)
    publishing.require_outside(target, input_folder(filing), Path(filing))
    # A built folder hands on the rates that were filed, whatever they would come to today.
    opened = open_side(Path(filing)).as_built() if is_built(Path(filing)) else open_filing(filing)
    links = Links(opened)
    files = dict(opened.inputs.folder.files)
    tables, review = roll_tables(opened, links)
    files.pop(KEPT_FILE, None)  # like the expected figures, it speaks of this year alone
    if expected := Shelf(opened.inputs.folder, Problems()).grid(EXPECTED.name, EXPECTED):
        if expected.sheet:
            review[expected.place] = "These are the last filing's figures. Replace or delete them."
        else:
            del files[expected.file]
    files |= tables | {SETTINGS_FILE: roll_settings(opened, links, review, target).encode()}
    publishing.create_folder(target, files)
    return target
