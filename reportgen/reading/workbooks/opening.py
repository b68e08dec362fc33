"""Opens a workbook as what it holds, which its extension may not say."""

import re

from reportgen.reading.workbooks.parts import main_part
from reportgen.reading.workbooks.workbook import Workbook, reading, unzipped
from reportgen.version import Release

_OLD_BINARY = b"\xd0\xcf\x11\xe0"


def _start(data: bytes) -> bytes:
    """The first characters, whatever their encoding."""
    return data[:2000].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xfe\xff \t\r\n")


def is_plain_text(file: str, data: bytes) -> bool:
    """Whether a file named .xls is delimited text, which Excel opens all the same."""
    other = re.search(rb"^(<|%PDF|MIME-V|$)|[\x01-\x08]", _start(data))
    return file.lower().endswith(".xls") and not data.startswith(_OLD_BINARY) and not other


def open_workbook(file: str, data: bytes, release: Release = Release.CURRENT) -> Workbook:
    """A workbook of whichever kind. Each kind's library is loaded only if a folder needs it."""
    early_release = release <= Release.V1_1
    with reading(file):
        if _start(data).startswith(b"<") and not early_release:
            from reportgen.reading.workbooks.markup import Markup

            return Markup(file, data)
        if data.startswith(_OLD_BINARY) or (file.lower().endswith(".xls") and data[:2] != b"PK"):
            from reportgen.reading.workbooks.xls import Xls

            return Xls(file, data, early_release)
        archive = unzipped(file, data)
        if "content.xml" in archive.namelist():
            from reportgen.reading.workbooks.ods import Ods

            return Ods(file, archive, early_release)
        if (main := main_part(archive)).lower().endswith(".bin"):
            from reportgen.reading.workbooks.xlsb import Xlsb

            return Xlsb(file, archive, main, early_release)
        from reportgen.reading.workbooks.xlsx import Xlsx

        return Xlsx(file, data, archive, main, unescaped=release > Release.V1_0)
