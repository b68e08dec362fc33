"""xlsx and xlsm, in the usual form and in Strict Open XML."""

import io
import re
import zipfile
from collections.abc import Iterator
from typing import Any

import openpyxl
from openpyxl.utils.cell import range_boundaries
from openpyxl.utils.escape import unescape

from reportgen.reading.cells import NO_STORED_RESULT
from reportgen.reading.workbooks.workbook import Merged, Workbook, cell_text

_STRICT = re.compile(rb'(?<==["\'])http://purl\.oclc\.org/ooxml/(\w+)/')
_MERGED = re.compile(rb"<(?:\w+:)?mergeCell\s[^>]*?ref=[\"']([A-Z]+\d+:[A-Z]+\d+)")


class Xlsx(Workbook):
    def __init__(self, file: str, data: bytes, archive: zipfile.ZipFile, unescaped: bool) -> None:
        """With `unescaped`, _x000D_ and the like are read as the characters that they stand for."""
        super().__init__(file)
        self._archive, self._unescaped = archive, unescaped
        about = archive.read("xl/workbook.xml")
        # Programs that cannot calculate store 0 and ask Excel to do it on opening.
        self._uncalculated = bool(re.search(rb'fullCalcOnLoad="(1|true)"', about))
        self.is_later_kind = bool(_STRICT.search(about))
        if self.is_later_kind:
            data = _in_usual_form(archive)
        self._results, self._formulas = (
            openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=results)
            for results in (True, False)
        )
        self.names = [sheet.title for sheet in self._results.worksheets]
        self.from_1904 = self._results.epoch.year == 1904

    def rows(self, name: str) -> Iterator[list[str]]:
        results, formulas = self._results[name], self._formulas[name]
        results.reset_dimensions()
        formulas.reset_dimensions()
        for stored, typed in zip(results.iter_rows(), formulas.iter_rows(), strict=True):
            yield list(map(self._text, stored, typed))

    def merged(self, name: str) -> Iterator[Merged]:
        # openpyxl reports these only if it loads the whole workbook into memory.
        for area in _MERGED.findall(self._archive.read(self._results[name]._worksheet_path)):
            left, top, right, bottom = range_boundaries(area.decode())
            yield range(top - 1, bottom), range(left - 1, right)

    def _text(self, cell: Any, typed: Any) -> str:
        value = cell.value
        if typed.data_type == "f" and (
            (value is None and cell.data_type not in ("s", "str"))
            or (value == 0 and self._uncalculated)
        ):
            return NO_STORED_RESULT
        if self._unescaped and isinstance(value, str) and "_x" in value:
            value = unescape(value).encode("utf-16", "surrogatepass").decode("utf-16", "replace")
        return cell_text(value, cell.number_format or "")


def _in_usual_form(archive: zipfile.ZipFile) -> bytes:
    """For what is read here, Strict differs only in the names of its XML namespaces."""
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w") as usual:
        for name in archive.namelist():
            if name.endswith((".xml", ".rels")):
                part = _STRICT.sub(
                    rb"http://schemas.openxmlformats.org/\1/2006/", archive.read(name)
                )
                usual.writestr(name, part)
    return out.getvalue()
