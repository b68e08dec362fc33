"""Opens a filing for any command: reads it, calculates it, and checks what it overrides."""

from reportgen.commands.folders import StrPath, read_filing
from reportgen.filing.calculation import calculate_folder
from reportgen.filing.filing import Filing
from reportgen.reading.folder import Folder
from reportgen.render.overrides import check_overrides


def open_filing(filing: Folder | StrPath) -> Filing:
    opened = calculate_folder(filing if isinstance(filing, Folder) else read_filing(filing))
    opened.warnings += check_overrides(opened)
    return opened
