"""The sheets of an xlsx workbook as grids."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from decimal import Decimal
from typing import Any

import numpy as np

from reportgen import limits
from reportgen.problems import InputError
from reportgen.reading.cells import NO_STORED_RESULT
from reportgen.reading.folder import CONTROL_CHARACTER, too_large
from reportgen.reading.grids import Grid, require_size


@contextmanager
def _reading_workbook(file: str) -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which are not read
            yield
    except InputError:
        raise
    except Exception as error:  # openpyxl has no error of its own for a damaged file
        raise InputError(
            f"{file}: this cannot be read as an xlsx workbook ({error}). "
            "Save it again from Excel, with no password."
        ) from None


class Workbook:
    def __init__(self, file: str, data: bytes) -> None:
        import openpyxl

        self.file = file
        with _reading_workbook(file):
            with zipfile.ZipFile(io.BytesIO(data)) as archive:
                size = sum(member.file_size for member in archive.infolist())
                if size > limits.UNPACKED_XLSX_BYTES:
                    cause = too_large(size, limits.UNPACKED_XLSX_BYTES)
                    raise InputError(f"{file}: unpacked, its {cause}")
                # Programs that cannot calculate store 0 and ask Excel to do it on opening.
                self._uncalculated = bool(
                    re.search(rb'fullCalcOnLoad="(1|true)"', archive.read("xl/workbook.xml"))
                )
            self._results, self._formulas = (
                openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=results)
                for results in (True, False)
            )
        self.sheets: list[str] = [sheet.title for sheet in self._results.worksheets]

    def grid(self, name: str) -> Grid:
        results, formulas = self._results[name], self._formulas[name]
        results.reset_dimensions()
        formulas.reset_dimensions()
        rows: list[list[str]] = []
        width = 1
        with _reading_workbook(self.file):
            for stored, typed in zip(results.iter_rows(), formulas.iter_rows(), strict=True):
                row = list(map(self._text, stored, typed))
                while row and not row[-1]:
                    row.pop()
                rows.append(row)
                width = max(width, len(row))
                require_size(f"{self.file}, sheet {name}", len(rows), width)
        cells = np.full((len(rows), width), "", dtype=object)
        for index, row in enumerate(rows):
            cells[index, : len(row)] = row
        return Grid(self.file, name, cells)

    def _text(self, cell: Any, typed: Any) -> str:
        value = cell.value
        if typed.data_type == "f" and (
            (value is None and cell.data_type not in ("s", "str"))
            or (value == 0 and self._uncalculated)
        ):
            return NO_STORED_RESULT
        if value is None:
            return ""
        if isinstance(value, date):
            return value.isoformat()[:10]
        if isinstance(value, bool) or not isinstance(value, int | float):
            return CONTROL_CHARACTER.sub(" ", str(value))
        number = Decimal(f"{value:.15g}")  # the digits that Excel shows
        form = re.sub(r'"[^"]*"|[\\_*].', "", cell.number_format or "")
        if "%" in form and number.is_finite():
            sign, digits, exponent = number.as_tuple()
            return f"{Decimal((sign, digits, int(exponent) + 2)):f}%"
        text = f"{number:f}"
        return text.zfill(len(form)) if re.fullmatch("00+", form) and text.isdigit() else text
