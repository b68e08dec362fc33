"""A CSV file or a worksheet as a grid of text. Row 0 of a grid is row 1 in a spreadsheet."""

import io
import re
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from reportgen import limits
from reportgen.keys import Key
from reportgen.origins import NOWHERE, Origin
from reportgen.problems import InputError
from reportgen.reading.folder.encodings import as_utf8
from reportgen.reading.values.cells import normal
from reportgen.version import Release

HEADER_WITHIN_ROWS = 100
# Why a workbook's cell may mislead: by its format, or as a formula whose result may be old.
Mark = Literal["percent sign", "scaled", "unfinished", "manual"]


@dataclass(frozen=True)
class Grid:
    """The cells of one file or sheet as text, before any header has been found."""

    file: str
    sheet: str
    cells: NDArray[np.object_]
    delimiter: str = ","
    # The rows and the columns of each merged range. Only its first cell holds its text.
    merged: tuple[tuple[range, range], ...] = ()
    # The workbook counts its dates from 1904, as Excel for the Mac once did.
    from_1904: bool = False
    # Each with its row and column.
    marks: tuple[tuple[int, int, Mark], ...] = ()
    release: Release = Release.CURRENT
    # The schedule whose cells these are, if one stands in for the table.
    schedule: Origin = NOWHERE

    @property
    def place(self) -> Origin:
        return self.schedule or Origin(self.file, sheet=self.sheet)

    def key(self, text: str) -> str:
        """What tells its rows apart. Releases 1.0.0 and 1.1.0 took A- for A."""
        return normal(text) if self.release <= Release.V1_1 else Key.strict(text)


def require_size(place: Origin | str, rows: int, columns: int) -> None:
    for count, limit, what in (
        (rows, limits.ROWS, "rows"),
        (columns, limits.COLUMNS, "columns"),
        (rows * columns, limits.CELLS, "cells"),
    ):
        if count > limit:
            raise InputError.at(place, f"the table is past the limit of {limit:,} {what}.")


def _delimiter(data: bytes, headers: set[str]) -> str:
    """The delimiter that sets apart the most known headers on one line."""
    lines = data[:200_000].decode(errors="ignore").split("\n")[:HEADER_WITHIN_ROWS]

    # A header that takes two rows may have only a word of each name on a line.
    words = {word for header in headers for word in header.split("_")}

    def headers_found(sign: str) -> tuple[int, int]:
        rows = [{normal(cell.strip('" ')) for cell in line.split(sign)} for line in lines]
        whole = max(len(headers & row) for row in rows)
        return whole, max(sum(cell.split("_")[-1] in words for cell in row) for row in rows)

    best = max(",;\t|", key=headers_found)
    # With no header known, as under a source's wrong names: the commonest.
    return best if any(headers_found(best)) else max(",;\t|", key="".join(lines).count)


def csv_grid(file: str, data: bytes, headers: set[str], code_page: str = "") -> Grid:
    data = as_utf8(data, file, code_page).replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    rows = data.count(b"\n") + 1
    require_size(file, rows, 1)
    sign = _delimiter(data, headers)
    separators = data.translate(None, bytes(set(range(256)) - {10, ord(sign)}))
    width = max(map(len, set(separators.split(b"\n")))) + 1
    # A quoted cell may run over lines, so that a row is wider than any one line.
    for columns in (width, 2 * width + 20):
        require_size(file, rows, columns)
        try:
            frame = pd.read_csv(
                # A full first row fixes the width, whatever titles stand above the header.
                io.BytesIO(sign.join(["-"] * columns).encode() + b"\n" + data),
                sep=sign,
                dtype=object,
                header=None,
                names=range(columns),
                na_filter=False,
                skip_blank_lines=False,
                skipinitialspace=True,
            )
        except pd.errors.ParserError as error:
            opened = re.search(r"starting at row (\d+)", str(error))
            continue
        return Grid(file, "", frame.to_numpy()[1:], sign)
    place = Origin(file).cell(int(opened[1]) if opened else None)
    raise InputError.at(place, "a quotation mark is opened and not closed.")
