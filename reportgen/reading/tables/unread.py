"""Names the files that look meant as tables, and are in a place or a form that is not read."""

import re
from collections import defaultdict
from collections.abc import Collection, Mapping
from pathlib import PurePosixPath

from reportgen.origins import Origin
from reportgen.problems import InputError, Problems, listing
from reportgen.reading.folder.encodings import as_utf8
from reportgen.reading.values.cells import normal

TEXT_TABLES = (".csv", ".tsv")
WORKBOOKS = (".xlsx", ".xlsm")
LATER_WORKBOOKS = (".xls", ".xlsb", ".ods")
TABLE_FILES = (*TEXT_TABLES, *WORKBOOKS, *LATER_WORKBOOKS)
_OTHER_TABLES = re.compile(
    r"\.(accdb|dat|dbf|dif|feather|fods|gnumeric|gsheet|mdb|numbers|ots|parquet|prn|psv|sas7bdat"
    r"|slk|tab|wk1|xlt[mx]?|xlw)"
)


def looks_like_a_table(data: bytes) -> bool:
    """Whether lines of a text file have the same number of tabs, commas, semicolons or bars."""
    try:
        lines = as_utf8(data[:20_000], "").splitlines()[:100]
    except InputError:
        lines = data[:20_000].replace(b"\0", b"").splitlines()[:100]
    # Unlike most lines of prose, a row begins or ends with a digit, or has tabs.
    rows = [line for line in lines if line.strip(b"0123456789") != line or b"\t" in line]
    for sign in b"\t,;|":
        counts = [line.count(sign) for line in rows if sign in line]
        if len(counts) > len(set(counts)) and 2 * len(counts) >= sum(map(bool, lines)):
            return True
    return False


def warn_of_unread(
    files: Mapping[str, bytes], asked: Collection[str], absent: Collection[str], problems: Problems
) -> None:
    """Warn of files that look like tables. Of the tables `asked` for, some may be `absent`."""
    below: dict[str, list[str]] = defaultdict(list)
    for file, data in files.items():
        path = PurePosixPath(file)
        name, suffix = normal(path.name.partition(".")[0]), path.suffix.lower()
        readable = suffix in TABLE_FILES or (suffix == ".txt" and looks_like_a_table(data))
        # A page or a picture may well share a table's name.
        named = name in asked and (name in absent or suffix not in (".md", ".html", ".png", ".svg"))
        if path.parts[0] == "templates" or not (
            readable or named or _OTHER_TABLES.fullmatch(suffix)
        ):
            continue
        if len(path.parts) == 1 or not readable:
            lacking = f", so the filing has no table {name}" if name in absent else ""
            message = f"this kind of file is not read{lacking}. Save it as CSV or xlsx."
            problems.warn(Origin(file), message, "unread_table")
        elif name in absent:
            cause = f"a subfolder is not searched, so the filing has no table {name}."
            problems.warn(Origin(file), f"{cause} Move it beside filing.toml.", "unread_table")
        else:
            below[path.parts[0]].append(file)
    for found in below.values():
        cause = "tables in a subfolder are not read, unless [filing.sources] names them."
        problems.warn(Origin(listing(found, most=30)), cause, "unread_table")
