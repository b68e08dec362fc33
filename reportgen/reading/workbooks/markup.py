"""What web systems export under the name .xls: a page of HTML tables, or Excel 2003 XML."""

import re
from collections.abc import Iterator
from itertools import product
from pathlib import PurePosixPath
from typing import Any

from lxml import etree

from reportgen.reading.folder.encodings import as_utf8
from reportgen.reading.grids import require_size
from reportgen.reading.values.cells import NO_STORED_RESULT, tidy
from reportgen.reading.workbooks.texts import cell_text, marked, shown_number, staleness
from reportgen.reading.workbooks.workbook import Merged, Workbook

_SS = "{urn:schemas-microsoft-com:office:spreadsheet}"
_BLOCKS = ("p", "div", "caption", "table", "tr", "li", "h1", "h2", "h3", "h4", "h5", "h6")


class Markup(Workbook):
    """A web page or an Excel 2003 XML file, read as a workbook."""

    def __init__(self, file: str, data: bytes) -> None:
        super().__init__(file)
        self._cells: dict[str, dict[int, dict[int, str]]] = {}
        self._merged: dict[str, list[Merged]] = {}
        data = as_utf8(data, file).strip()
        if re.search(rb"<(\w+:)?Workbook[^>]*office:spreadsheet", data[:2000]):
            parser = etree.XMLParser(encoding="utf-8", resolve_entities=False)
            self._read_xml(etree.fromstring(data, parser))
        else:
            self.delimiter = "\t"  # its numbers are text, and may have decimal commas
            parser = etree.HTMLParser(encoding="utf-8", huge_tree=True, remove_comments=True)
            self._read_html(etree.fromstring(data, parser))
        self.names = list(self._cells)

    def rows(self, name: str) -> Iterator[list[str]]:
        for at in range(max(self._cells[name], default=-1) + 1):
            row = self._cells[name].get(at, {})
            yield [row.get(column, "") for column in range(max(row, default=-1) + 1)]

    def merged(self, name: str) -> list[Merged]:
        return self._merged.get(name, [])

    def _put(self, name: str, text: str, top: int, left: int, down: int, across: int) -> None:
        require_size(self.file, top + down, left + across)
        area, rows = (range(top, top + down), range(left, left + across)), self._cells[name]
        for row, column in product(*area):
            rows.setdefault(row, {}).setdefault(column, "")
        rows[top][left] = text
        if down * across > 1:
            self._merged.setdefault(name, []).append(area)

    def _read_html(self, page: Any) -> None:
        """One sheet, as in Excel, with the tables and the words round them one under another."""
        if page is None or page.find(".//tr") is None:
            raise ValueError("it is a web page with no table")
        etree.strip_elements(page, "title", "style", "script", "xml", with_tail=False)
        for element in page.iter("br", *_BLOCKS):
            element.tail = f" {element.tail or ''}"
        rows = self._cells[name := PurePosixPath(self.file).stem] = {}
        for top, line in enumerate(_lines(page)):
            if isinstance(line, str):
                self._put(name, cell_text(line), top, 0, 1, 1)
                continue
            left = 0
            for cell in line.iter("td", "th"):
                while left in rows.get(top, ()):
                    left += 1
                down, across = (max(1, int(cell.get(s) or 1)) for s in ("rowspan", "colspan"))
                text = cell_text(tidy("".join(cell.itertext())))
                # Excel and LibreOffice keep the number in full, beside what shows.
                held = cell.get("x:num") or cell.get("sdval")
                if held and not re.search(r"\d[-/]\w|[a-z]{3}|\.\d+\.", text, re.IGNORECASE):
                    text = shown_number(float(held), text, "%" in text)
                self._put(name, text, top, left, down, across)

    def _read_xml(self, book: Any) -> None:
        forms = {
            style.get(f"{_SS}ID"): form.get(f"{_SS}Format", "").replace("Percent", "0%")
            for style in book.iter(f"{_SS}Style")
            for form in style.iter(f"{_SS}NumberFormat")
        }
        stale = staleness(
            book.find(".//{*}Uncalced") is not None,
            book.findtext(".//{*}Calculation") == "ManualCalculation",
            book.find(".//{*}DoNotCalculateBeforeSave") is None,
        )
        for sheet in book.iter(f"{_SS}Worksheet"):
            self._cells[name := sheet.get(f"{_SS}Name")] = {}
            for top, row in _placed(sheet, "Row", "Span"):
                for left, cell in _placed(row, "Cell", "MergeAcross"):
                    text = _xml_text(cell, forms.get(cell.get(f"{_SS}StyleID"), ""))
                    down, across = (int(cell.get(f"{_SS}Merge{w}", 0)) for w in ("Down", "Across"))
                    text = marked(text, stale if cell.get(f"{_SS}Formula") else None)
                    self._put(name, text, top, left, down + 1, across + 1)


def _lines(element: Any) -> Iterator[Any]:
    """Each row of a table, and each text outside one. A table that holds tables is only layout."""
    if element.tag == "tr" and element.find(".//tr") is None:
        yield element
    elif next(element.iterdescendants(*_BLOCKS), None) is None:
        yield from filter(None, [tidy("".join(element.itertext()))])
    else:
        yield from filter(None, [tidy(element.text or "")])
        for child in element:
            yield from _lines(child)
            yield from filter(None, [tidy(child.tail or "")])


def _placed(parent: Any, tag: str, more: str) -> Iterator[tuple[int, Any]]:
    """Each row or cell with its place, which is the next unless it gives one."""
    at = 0
    for element in parent.iter(f"{_SS}{tag}"):
        at = int(element.get(f"{_SS}Index", at + 1))
        yield at - 1, element
        at += int(element.get(f"{_SS}{more}", 0))


def _xml_text(cell: Any, number_format: str) -> str:
    data = cell.find(f"{_SS}Data")
    kind, text = ("", "") if data is None else (data.get(f"{_SS}Type"), "".join(data.itertext()))
    if not text.strip():
        return NO_STORED_RESULT if cell.get(f"{_SS}Formula") and kind != "String" else ""
    if kind == "Number":
        return cell_text(float(text), number_format)
    if kind == "DateTime":
        return text[:10]
    return cell_text(text == "1" if kind == "Boolean" else text)
