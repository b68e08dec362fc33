"""What every kind of workbook shares: a cell as text, and a sheet as a grid."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from datetime import date
from decimal import Decimal
from functools import cached_property, lru_cache

import numpy as np

from reportgen import limits
from reportgen.origins import Origin
from reportgen.problems import InputError
from reportgen.reading.folder.files import CONTROL_CHARACTER, too_large
from reportgen.reading.grids import Grid, Mark, require_size
from reportgen.reading.values.cells import NO_STORED_RESULT

# The rows and the columns of a merged range.
Merged = tuple[range, range]

# How the binary kinds store a spreadsheet's errors.
ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!"}


class _Marked(str):
    """A cell's text, on its way to a grid, with the reasons that it may mislead."""

    marks: tuple[Mark, ...]


def marked(text: str, mark: Mark | None) -> str:
    if not mark:
        return text
    cell = _Marked(text)
    cell.marks = (*getattr(text, "marks", ()), mark)
    return cell


def staleness(unfinished: bool, manual: bool, calculated_on_saving: bool) -> Mark | None:
    """The mark of a formula's result, by what its workbook says of its calculation."""
    return "unfinished" if unfinished else "manual" if manual and not calculated_on_saving else None


class Workbook:
    """A kind of workbook gives `names`, `rows` and `merged`."""

    names: list[str]
    from_1904 = False
    delimiter = ","
    # Release 1.0.0 did not read this kind, so a table in a kind that it did read goes first.
    is_later_kind = True

    def __init__(self, file: str, early_release: bool = False) -> None:
        """With `early_release`, it gives the values that release 1.1.0 gave."""
        self.file, self._early_release = file, early_release

    def rows(self, name: str) -> Iterator[list[str]]:
        raise NotImplementedError

    def merged(self, name: str) -> Iterable[Merged]:
        """Asked for after the sheet's rows have been read."""
        raise NotImplementedError

    def _no_result(self, stored: str) -> str:
        """For a formula that was never calculated, and has a zero or a blank for its result."""
        return marked(stored, "unfinished") if self._early_release else NO_STORED_RESULT

    @cached_property
    def filled(self) -> list[str]:
        """The sheets that are not empty."""
        with reading(self.file):
            return [n for n in self.names if any("".join(row).strip() for row in self.rows(n))]

    def grid(self, name: str) -> Grid:
        rows: list[list[str]] = []
        marks: list[tuple[int, int, Mark]] = []
        width = 1
        with reading(self.file):
            for row in self.rows(name):
                for at, text in enumerate(row):
                    if isinstance(text, _Marked):
                        marks += [(len(rows), at, mark) for mark in text.marks]
                        row[at] = str(text)
                while row and not row[-1]:
                    row.pop()
                rows.append(row)
                width = max(width, len(row))
                require_size(Origin(self.file, sheet=name), len(rows), width)
            merged = tuple(self.merged(name))
        cells = np.full((len(rows), width), "", dtype=object)
        for index, row in enumerate(rows):
            cells[index, : len(row)] = row
        return Grid(
            self.file, name, cells, self.delimiter, merged, self.from_1904, marks=tuple(marks)
        )


@contextmanager
def reading(file: str) -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which are not read
            yield
    except InputError:
        raise
    except Exception as error:  # the libraries have no error of their own for a damaged file
        raise InputError.at(
            file,
            f"this cannot be read as an {file.rpartition('.')[2].lower()} workbook "
            f"({error}). Save it again from Excel, with no password.",
        ) from None


def unzipped(file: str, data: bytes) -> zipfile.ZipFile:
    archive = zipfile.ZipFile(io.BytesIO(data))
    size = sum(member.file_size for member in archive.infolist())
    if size > limits.UNPACKED_XLSX_BYTES:
        raise InputError.at(file, f"unpacked, its {too_large(size, limits.UNPACKED_XLSX_BYTES)}")
    return archive


def cell_text(value: object, number_format: str = "") -> str:
    """A number keeps all its digits, and the percent sign or leading zeros of its format."""
    if value is None:
        return ""
    if isinstance(value, date):
        return value.isoformat()[:10]
    if isinstance(value, bool) or not isinstance(value, int | float):
        return CONTROL_CHARACTER.sub(" ", str(value))
    number = Decimal(f"{value:.15g}")  # the digits that Excel shows
    form, mark = _bare(number_format)
    if "%" in form and number.is_finite():
        sign, digits, exponent = number.as_tuple()
        return f"{Decimal((sign, digits, int(exponent) + 2)):f}%"
    text = f"{number:f}"
    if re.fullmatch("00+", form) and text.isdigit():
        text = text.zfill(len(form))
    return marked(text, mark if number else None)


@lru_cache
def _bare(number_format: str) -> tuple[str, Mark | None]:
    """A format without its literal text, and how it shows another number than the cell holds."""
    form = re.sub(r'"[^"]*"|[\\_*].', "", number_format)
    if "%" in re.sub(r"[_*].", "", number_format):
        return form, "percent sign"
    return form, "scaled" if re.search(r"[0#?],+(?![,0#?])", form) else None


def shown_number(value: float, shown: str, is_percentage: bool) -> str:
    """For the kinds that store the text that a cell shows, beside its number."""
    digits = re.sub(r"[^\d.,]", "", shown).strip(".,")
    # The most that it can show, whichever sign is the decimal mark.
    most = float(re.sub(r"\D", "", re.sub(r"[.,](\d\d?|\d{4,})$", "", digits)) or "inf")
    if "%" in shown:
        # A true percentage shows a hundred times its number.
        literal = not is_percentage or most + 1 < abs(value) * 100
        return cell_text(value, '"%"' if literal else "%")
    if is_percentage:
        return cell_text(value, "%")
    if shown.isdigit() and shown.startswith("0") and abs(value) < most + 1:
        return cell_text(value, "0" * len(shown))
    return cell_text(value, "0," if most + 1 < abs(value) and "E" not in shown.upper() else "")


def number_text(value: float, number_format: str, from_1904: bool) -> str:
    """For the binary kinds, where only its format tells a date from a number."""
    from openpyxl.styles.numbers import is_date_format
    from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel

    if is_date_format(number_format) and 0 <= value < 2_900_000:
        return cell_text(from_excel(value, MAC_EPOCH if from_1904 else WINDOWS_EPOCH))
    return cell_text(value, number_format)
