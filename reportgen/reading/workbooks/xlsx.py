"""xlsx and xlsm, in the usual form and in Strict Open XML."""

import io
import re
import zipfile
from collections.abc import Iterator
from itertools import tee
from typing import Any
from xml.sax.saxutils import quoteattr

import openpyxl
from openpyxl.utils.cell import range_boundaries
from openpyxl.utils.escape import unescape
from openpyxl.xml import constants

from reportgen.reading.values.cells import NO_STORED_RESULT
from reportgen.reading.workbooks.parts import related
from reportgen.reading.workbooks.texts import cell_text, marked, staleness
from reportgen.reading.workbooks.workbook import Merged, Workbook

_STRICT = re.compile(rb'(?<==["\'])http://purl\.oclc\.org/ooxml/(\w+)/')
_SINGLE_PARTS = ("styles", "sharedStrings")
# A formula's tag, or a sign of UTF-16, in which the tag would be missed.
_FORMULA = re.compile(rb"[<:]f[\s/>]|\0")
_MERGED = re.compile(rb"<(?:\w+:)?mergeCell\s[^>]*?ref=[\"']([A-Z]+\d+:[A-Z]+\d+)")


class Xlsx(Workbook):
    """An xlsx workbook, opened twice by openpyxl: for its results and for its formulas."""

    def __init__(
        self, file: str, data: bytes, archive: zipfile.ZipFile, main: str, unescaped: bool
    ) -> None:
        """With `unescaped`, _x000D_ and the like are read as the characters that they stand for."""
        super().__init__(file)
        self._unescaped = unescaped
        about = archive.read(main)
        # Programs that cannot calculate store 0 and ask Excel to do it on opening.
        self._uncalculated = bool(re.search(rb'fullCalcOnLoad="(1|true)"', about))
        self._stale = staleness(
            bool(re.search(rb"calcCompleted=.(0|false)", about)),
            bool(re.search(rb"calcMode=.manual", about)),
            not re.search(rb"calcOnSave=.(0|false)", about),
        )
        self.is_later_kind = bool(_STRICT.search(about))
        parts = [(kind, part) for _, kind, part in related(archive, main)]
        if self.is_later_kind or main != "xl/workbook.xml" or not all(_is_usual(*p) for p in parts):
            data = _in_usual_form(archive, main)
        self._archive = zipfile.ZipFile(io.BytesIO(data))
        self._results, self._formulas = (
            openpyxl.load_workbook(
                io.BytesIO(data), read_only=True, data_only=results, keep_links=False
            )
            for results in (True, False)
        )
        self.names = [sheet.title for sheet in self._results.worksheets]
        self.from_1904 = self._results.epoch.year == 1904

    def rows(self, name: str) -> Iterator[list[str]]:
        results, formulas = self._results[name], self._formulas[name]
        results.reset_dimensions()
        formulas.reset_dimensions()
        if _FORMULA.search(self._archive.read(results._worksheet_path)):
            pairs = zip(results.iter_rows(), formulas.iter_rows(), strict=True)
        else:  # a second reading would tell nothing more
            pairs = zip(*tee(results.iter_rows()), strict=True)
        for stored, typed in pairs:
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
        text = cell_text(value, cell.number_format or "")
        return marked(text, self._stale) if typed.data_type == "f" else text


def _is_usual(kind: str, part: str) -> bool:
    if kind == "worksheet":
        return bool(re.fullmatch(r"xl/worksheets/sheet\d*\.xml", part))
    return kind not in _SINGLE_PARTS or part == f"xl/{kind}.xml"


def _in_usual_form(archive: zipfile.ZipFile, main: str) -> bytes:
    """The parts that are read, under the names and the XML namespaces that openpyxl expects."""
    parts, links = {"workbook": main}, ""
    types = f'<Override PartName="/xl/workbook.xml" ContentType="{constants.XLSX}"/>'
    for id, kind, part in related(archive, main):
        name = kind if kind in _SINGLE_PARTS else f"sheet{len(parts)}"
        if kind in ("worksheet", *_SINGLE_PARTS):
            parts[name] = part
        else:
            name = "absent"  # openpyxl passes over such a sheet, which may be a chart
        links += f'<Relationship Id={quoteattr(id)} Type="{constants.REL_NS}/{kind}" '
        links += f'Target="{name}.xml"/>'
        if kind == "sharedStrings":
            types += (
                f'<Override PartName="/xl/{kind}.xml" ContentType="{constants.SHARED_STRINGS}"/>'
            )
    with zipfile.ZipFile(out := io.BytesIO(), "w") as usual:
        usual.writestr("[Content_Types].xml", f"<Types>{types}</Types>")
        usual.writestr("xl/_rels/workbook.xml.rels", f"<Relationships>{links}</Relationships>")
        for name, part in parts.items():
            data = _STRICT.sub(rb"http://schemas.openxmlformats.org/\1/2006/", archive.read(part))
            usual.writestr(f"xl/{name}.xml", data)
    return out.getvalue()
