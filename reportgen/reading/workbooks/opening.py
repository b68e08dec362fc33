"""Opens a workbook as what it holds, which its extension may not say."""

from reportgen.reading.workbooks.workbook import Workbook, reading, unzipped

_OLD_BINARY = b"\xd0\xcf\x11\xe0"


def open_workbook(file: str, data: bytes, as_first_release: bool = False) -> Workbook:
    """Each kind's library is loaded only if a folder needs it."""
    with reading(file):
        if data.startswith(_OLD_BINARY) or (file.lower().endswith(".xls") and data[:2] != b"PK"):
            from reportgen.reading.workbooks.xls import Xls

            return Xls(file, data)
        archive = unzipped(file, data)
        if "xl/workbook.bin" in archive.namelist():
            from reportgen.reading.workbooks.xlsb import Xlsb

            return Xlsb(file, archive)
        if "content.xml" in archive.namelist():
            from reportgen.reading.workbooks.ods import Ods

            return Ods(file, archive)
        from reportgen.reading.workbooks.xlsx import Xlsx

        return Xlsx(file, data, archive, unescaped=not as_first_release)
