"""xls, the binary workbook of Excel 97 to 2003."""

import io
import struct
from collections.abc import Iterator
from typing import Any

import xlrd

from reportgen.reading.workbooks.texts import ERRORS, cell_text, marked, number_text, staleness
from reportgen.reading.workbooks.workbook import Merged, Workbook

# Records of Microsoft's specification, [MS-XLS], of which xlrd tells nothing.
_FORMULA, _END, _AUTOMATIC, _UNFINISHED, _ON_SAVING, _CALCULATED_BY = 6, 10, 13, 94, 95, 449
# What programs that cannot calculate store as a formula's result: 0, or an empty text.
_NOTHING = (bytes(8), b"\3\0\0\0\0\0\xff\xff")


class Xls(Workbook):
    """An xls workbook, read by xlrd, and by its records for what xlrd leaves out."""

    def __init__(self, file: str, data: bytes, early_release: bool) -> None:
        super().__init__(file, early_release)
        self._book = xlrd.open_workbook(
            file_contents=data,
            formatting_info=True,
            ragged_rows=True,
            on_demand=True,
            logfile=io.StringIO(),
        )
        self.names = self._book.sheet_names()
        self.from_1904 = bool(self._book.datemode)
        self._uncalculated = _CALCULATED_BY not in dict(self._records(self._book.base)) and all(
            body[6:14] in _NOTHING
            for start in self._book._sh_abs_posn
            for id, body in self._records(start)
            if id == _FORMULA
        )

    def rows(self, name: str) -> Iterator[list[str]]:
        formulas, said = set(), {}
        for id, body in self._records(self._book._sh_abs_posn[self.names.index(name)]):
            said[id] = body
            if id == _FORMULA:
                formulas.add(struct.unpack_from("<HH", body))
        off = {id for id, body in said.items() if not any(body)}
        stale = staleness(_UNFINISHED in said, _AUTOMATIC in off, _ON_SAVING not in off)
        for row, cells in enumerate(self._book.sheet_by_name(name).get_rows()):
            texts = list(map(self._text, cells))
            for at, text in enumerate(texts):
                if (row, at) in formulas:
                    texts[at] = self._no_result(text) if self._uncalculated else marked(text, stale)
            yield texts

    def _records(self, at: int) -> Iterator[tuple[int, bytes]]:
        """The id and body of each record of a sheet, or of the workbook's own."""
        data, id = self._book.mem or b"", 0
        while id != _END and at + 4 <= len(data):
            id, length = struct.unpack_from("<HH", data, at)
            yield id, data[at + 4 : (at := at + 4 + length)]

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
