"""ods, the OpenDocument spreadsheet."""

import re
import zipfile
from collections.abc import Iterator
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from reportgen import limits
from reportgen.reading.values.cells import NO_STORED_RESULT, is_spreadsheet_error
from reportgen.reading.workbooks.texts import cell_text, marked, shown_number, staleness
from reportgen.reading.workbooks.workbook import Merged, Workbook

_OFFICE, _TABLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("office", "table", "text")
)
_CALC_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_FORMULA = f"{_TABLE}formula"
_CELLS = (f"{_TABLE}table-cell", f"{_TABLE}covered-table-cell")
_SPACES = (f"{_TEXT}s", f"{_TEXT}tab", f"{_TEXT}line-break")


class Ods(Workbook):
    """An OpenDocument spreadsheet, read from its XML."""

    def __init__(self, file: str, archive: zipfile.ZipFile, early_release: bool) -> None:
        super().__init__(file, early_release)
        content = ElementTree.fromstring(archive.read("content.xml"))
        sheets = content.iterfind(f"{_OFFICE}body/{_OFFICE}spreadsheet/{_TABLE}table")
        self._sheets = {sheet.attrib[f"{_TABLE}name"]: sheet for sheet in sheets}
        # What a formula takes from another file is kept in a hidden sheet named 'file'#sheet.
        self.names = [n for n in self._sheets if early_release or not re.match("'.+'#", n)]
        first_day = content.find(f".//{_TABLE}null-date")
        self.from_1904 = first_day is not None and "1904" in "".join(first_day.attrib.values())
        settings = archive.read("settings.xml") if "settings.xml" in archive.namelist() else b""
        manual = bool(re.search(rb'"AutoCalculate"[^>]*>false', settings))
        self._stale = staleness(False, manual, calculated_on_saving=False)

    def rows(self, name: str) -> Iterator[list[str]]:
        # Blanks are stored as one cell or row with a count, and may run to the edge of the sheet.
        done = 0
        for top, height, row in _runs(self._rows_of(name), "rows"):
            texts: list[str] = []
            for left, width, cell in _runs((c for c in row if c.tag in _CELLS), "columns"):
                if text := _text(cell):
                    text = marked(text, self._stale if _FORMULA in cell.attrib else None)
                    texts += [""] * (min(left, limits.COLUMNS) - len(texts))
                    texts += [text] * min(width, limits.COLUMNS + 1)
            if texts:
                for at in range(done, done := top + height):
                    yield list(texts) if at >= top else []

    def merged(self, name: str) -> Iterator[Merged]:
        for top, height, row in _runs(self._rows_of(name), "rows"):
            for left, _, cell in _runs((c for c in row if c.tag in _CELLS), "columns"):
                down, across = (_count(cell, f"{what}-spanned") for what in ("rows", "columns"))
                if down * across > 1 and _text(cell):
                    for at in range(top, top + height):
                        yield range(at, at + down), range(left, left + across)

    def _rows_of(self, name: str) -> Iterator[Element]:
        return self._sheets[name].iter(f"{_TABLE}table-row")


def _count(element: Element, what: str) -> int:
    return int(element.get(f"{_TABLE}number-{what}", 1))


def _runs(elements: Iterator[Element], what: str) -> Iterator[tuple[int, int, Element]]:
    """Each row or cell, with where it begins and how many times it repeats."""
    at = 0
    for element in elements:
        yield at, (count := _count(element, f"{what}-repeated")), element
        at += count


def _text(cell: Element) -> str:
    kind = cell.get(f"{_OFFICE}value-type")
    shown = " ".join(map(_words, cell.iterfind(f"{_TEXT}p")))
    formula = _FORMULA in cell.attrib
    if cell.get(_CALC_TYPE) == "error" or is_spreadsheet_error(shown):
        return shown if is_spreadsheet_error(shown) else "#VALUE!"
    if kind == "date":
        return cell.attrib[f"{_OFFICE}date-value"][:10]
    if kind == "boolean" or (formula and shown in ("TRUE", "FALSE")):
        return cell_text(cell.get(f"{_OFFICE}boolean-value") == "true" or shown == "TRUE")
    if kind in ("float", "currency", "percentage") and f"{_OFFICE}value" in cell.attrib:
        return shown_number(float(cell.attrib[f"{_OFFICE}value"]), shown, kind == "percentage")
    # A formula whose result is "" has an empty paragraph.
    if formula and kind != "string" and cell.find(f"{_TEXT}p") is None:
        return NO_STORED_RESULT
    return cell_text(cell.get(f"{_OFFICE}string-value") or shown)


def _words(element: Element) -> str:
    if element.tag in _SPACES:
        return " "
    return (element.text or "") + "".join(_words(part) + (part.tail or "") for part in element)
