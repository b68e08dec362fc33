"""Opens a workbook as what it holds, which its extension may not say."""

from reportgen.reading.workbooks.parts import main_part
from reportgen.reading.workbooks.workbook import Workbook, reading, unzipped

_OLD_BINARY = b"\xd0\xcf\x11\xe0"


def open_workbook(
    file: str, data: bytes, first_release: bool = False, early_release: bool = False
) -> Workbook:
    """Each kind's library is loaded only if a folder needs it. The flags are those of a Folder."""
    with reading(file):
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

        return Xlsx(file, data, archive, main, unescaped=not first_release)
