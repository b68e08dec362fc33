"""`roll`: next year's folder from this year's."""

from pathlib import Path

from reportgen.built import publishing
from reportgen.built_folder.names import EARLIER_FIGURES
from reportgen.commands.folders import StrPath, input_folder
from reportgen.commands.opening import open_as_built
from reportgen.next_year.carrying import with_method_from
from reportgen.next_year.links import Links
from reportgen.next_year.settings import roll_settings
from reportgen.next_year.tables import roll_tables
from reportgen.reading.folder.files import SETTINGS_FILE


def roll(filing: StrPath, new: StrPath) -> Path:
    """Start next year's folder. `check` then lists what is left to fill in and review."""
    roll_with_warnings(filing, new)
    return Path(new)


def roll_with_warnings(filing: StrPath, new: StrPath) -> list[str]:
    """Roll, and return what the workbooks could not keep. That is also under [review]."""
    target = Path(new)
    publishing.require_new(target)
    publishing.require_outside(target, input_folder(filing), Path(filing))
    opened = open_as_built(filing)
    publishing.require_outside(target, *(own.path for own in opened.inputs.folder.layers))
    links = Links(opened)
    rolled = roll_tables(opened, links)
    rolled.files.pop(EARLIER_FIGURES, None)  # it speaks of this year alone
    settings = roll_settings(opened, links, rolled.review | rolled.not_kept, target)
    files = rolled.files | {SETTINGS_FILE: settings}
    publishing.create_folder(target, with_method_from(target, opened.inputs.folder, files))
    return [f"{place}: {note}" for place, note in rolled.not_kept.items()]
