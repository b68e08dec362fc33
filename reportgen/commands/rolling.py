"""`roll`: next year's folder from this year's."""

from pathlib import Path

from reportgen.built import publishing
from reportgen.commands.building import StrPath, input_folder
from reportgen.commands.opening import open_filing
from reportgen.filing.earlier import KEPT_FILE
from reportgen.next_year.settings import roll_settings
from reportgen.next_year.tables import roll_tables
from reportgen.reading.folder import SETTINGS_FILE


def roll(filing: StrPath, new: StrPath) -> Path:
    """Start next year's folder. `check` then lists what is left to fill in and review."""
    target = Path(new)
    publishing.require_new(target)
    publishing.require_outside(target, input_folder(filing), Path(filing))
    opened = open_filing(filing)
    files = dict(opened.inputs.folder.files)
    for name in ("expected.csv", KEPT_FILE):  # they speak of this year alone
        files.pop(name, None)
    tables, review = roll_tables(opened)
    files |= tables | {SETTINGS_FILE: roll_settings(opened, review, target).encode()}
    publishing.create_folder(target, files)
    return target
