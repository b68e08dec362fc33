"""xlsb, Excel's binary workbook. The records are those of Microsoft's specification, [MS-XLSB]."""

import struct
import zipfile
from collections.abc import Iterator

from openpyxl.styles.numbers import BUILTIN_FORMATS

from reportgen import limits
from reportgen.reading.workbooks.parts import related
from reportgen.reading.workbooks.texts import ERRORS, cell_text, marked, number_text, staleness
from reportgen.reading.workbooks.workbook import Merged, Workbook

_ROW, _SHORT_NUMBER, _SHARED_TEXT, _RICH_TEXT = 0, 2, 7, 62
# Each as it is typed, and as a formula's result.
_ERROR, _TRUTH, _NUMBER, _TEXT = (3, 11), (4, 10), (5, 9), (6, 8)
_CELLS = {_SHORT_NUMBER, _SHARED_TEXT, _RICH_TEXT, *_ERROR, *_TRUTH, *_NUMBER, *_TEXT}
# Records 12 to 18 are 1 to 7 without their column, which is the next one.
_BLANK, _SHORT_FORMS = 1, range(12, 19)
_STRING, _FORMAT, _STYLE, _CELL_STYLES_BEGIN = 19, 44, 47, 617
_PROPERTIES, _SHEET, _CALCULATION, _MERGED = 153, 156, 157, 176
_FORMULAS = range(8, 12)


class Xlsb(Workbook):
    """An xlsb workbook, read record by record."""

    def __init__(self, file: str, archive: zipfile.ZipFile, main: str, early_release: bool) -> None:
        super().__init__(file, early_release)
        self._archive = archive
        self._strings: list[str] = []
        self._formats: list[str] = []
        sheets = {}
        for link_id, kind, part in related(archive, main):
            if kind == "worksheet":
                sheets[link_id] = part
            elif kind == "styles":
                self._formats = _number_formats(archive.read(part))
            elif kind == "sharedStrings":
                records = _records(archive.read(part))
                self._strings = [_string(body, 1)[0] for id, body in records if id == _STRING]
        self._parts: dict[str, str] = {}
        self._uncalculated, self._stale = False, None
        for id, body in _records(archive.read(main)):
            if id == _PROPERTIES:
                self.from_1904 = bool(body[0] & 1)
            elif id == _CALCULATION:
                flags = _whole(body, 24)
                self._uncalculated = bool(flags & 1)  # it asks Excel to calculate on opening
                self._stale = staleness(bool(flags & 16), not _whole(body, 4), bool(flags & 32))
            elif id == _SHEET:
                link_id, end = _string(body, 8)
                if link_id in sheets:
                    self._parts[_string(body, end)[0]] = sheets[link_id]
        self.names = list(self._parts)

    def rows(self, name: str) -> Iterator[list[str]]:
        row: list[str] = []
        at, column = 0, -1
        for id, body in _records(self._archive.read(self._parts[name])):
            if id in _SHORT_FORMS:
                id, body = id - _SHORT_FORMS[0] + _BLANK, struct.pack("<I", column + 1) + body
            if id == _ROW:
                for _ in range(at, at := min(_whole(body, 0), limits.ROWS + 1)):
                    yield row
                    row = []
                column = -1
            elif id == _BLANK:
                column = _whole(body, 0)
            elif id in _CELLS:
                column = min(_whole(body, 0), limits.COLUMNS)
                row += [""] * (column + 1 - len(row))
                row[column] = text = self._text(id, body)
                if id == _NUMBER[1] and self._uncalculated and not _double(body[8:16]):
                    row[column] = self._no_result(text)
                elif id in _FORMULAS:
                    row[column] = marked(text, self._stale)
        yield row

    def merged(self, name: str) -> Iterator[Merged]:
        for id, body in _records(self._archive.read(self._parts[name])):
            if id == _MERGED:
                top, bottom, left, right = struct.unpack("<4I", body)
                yield range(top, bottom + 1), range(left, right + 1)

    def _text(self, id: int, body: bytes) -> str:
        if id in _ERROR:
            return ERRORS.get(body[8], "#N/A")
        if id in _TRUTH:
            return cell_text(bool(body[8]))
        if id == _SHARED_TEXT:
            return cell_text(self._strings[_whole(body, 8)])
        if id in _TEXT or id == _RICH_TEXT:
            return cell_text(_string(body, 9 if id == _RICH_TEXT else 8)[0])
        number = _short_number(body[8:12]) if id == _SHORT_NUMBER else _double(body[8:16])
        style = _whole(body, 4) & 0xFFFFFF
        return number_text(number, self._formats[style] if self._formats else "", self.from_1904)


def _records(data: bytes) -> Iterator[tuple[int, bytes]]:
    """A record is its id, its length and its body."""
    at = 0
    while at < len(data):
        id, at = _seven_bit(data, at)
        length, at = _seven_bit(data, at)
        if at + length > len(data):
            raise ValueError("a record is cut short")
        yield id, data[at : (at := at + length)]


def _seven_bit(data: bytes, at: int) -> tuple[int, int]:
    """A number of seven bits a byte, the eighth saying that more follow, and where it ends."""
    number = 0
    for shift in (0, 7, 14, 21):
        number |= (data[at] & 0x7F) << shift
        at += 1
        if data[at - 1] < 0x80:
            break
    return number, at


def _whole(body: bytes, at: int) -> int:
    return int.from_bytes(body[at : at + 4], "little")


def _double(data: bytes) -> float:
    return float(struct.unpack("<d", data)[0])


def _short_number(data: bytes) -> float:
    """Thirty bits of an integer or of a double. Two more say which, and if it is in hundredths."""
    bits = int.from_bytes(data, "little", signed=True)
    number = bits >> 2 if bits & 2 else _double(bytes(4) + struct.pack("<i", bits & ~3))
    return number / 100 if bits & 1 else number


def _string(body: bytes, at: int) -> tuple[str, int]:
    """A text and where it ends."""
    length = _whole(body, at)
    end = at + 4 + (0 if length == 0xFFFFFFFF else 2 * length)
    return body[at + 4 : end].decode("utf-16-le", "replace"), end


def _number_formats(styles: bytes) -> list[str]:
    """The number format of each cell style."""
    known: dict[int, str] = dict(BUILTIN_FORMATS)
    used: list[int] = []
    for id, body in _records(styles):
        if id == _FORMAT:
            known[int.from_bytes(body[:2], "little")] = _string(body, 2)[0]
        elif id == _CELL_STYLES_BEGIN:
            used = []  # the named styles come first, and no cell points at those
        elif id == _STYLE:
            used.append(int.from_bytes(body[2:4], "little"))
    return [known.get(number, "") for number in used]
