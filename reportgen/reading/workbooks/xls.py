"""xls, the binary workbook of Excel 97 to 2003."""

import io
from collections.abc import Iterator
from typing import Any

import xlrd

from reportgen.reading.workbooks.workbook import ERRORS, Merged, Workbook, cell_text, number_text


class Xls(Workbook):
    def __init__(self, file: str, data: bytes, early_release: bool) -> None:
        super().__init__(file, early_release)
        self._book = xlrd.open_workbook(
            file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
        )
        self.names = self._book.sheet_names()
        self.from_1904 = bool(self._book.datemode)

    def rows(self, name: str) -> Iterator[list[str]]:
        for row in self._book.sheet_by_name(name).get_rows():
            yield list(map(self._text, row))

    def merged(self, name: str) -> Iterator[Merged]:
        for top, bottom, left, right in self._book.sheet_by_name(name).merged_cells:
            yield range(top, bottom), range(left, right)

    def _text(self, cell: Any) -> str:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return ERRORS.get(cell.value, "#N/A")
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return cell_text(bool(cell.value))
        if cell.ctype in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
            form = self._book.format_map[self._book.xf_list[cell.xf_index].format_key].format_str
            usual = "m/d/yy" if cell.ctype == xlrd.XL_CELL_DATE else ""
            return number_text(cell.value, form or usual, self.from_1904)
        return cell_text(cell.value)
