"""What every kind of workbook shares: a sheet as a grid, and the refusal of a damaged file."""

import io
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import cached_property

import numpy as np

from reportgen import limits
from reportgen.origins import Origin
from reportgen.problems import InputError
from reportgen.reading.folder.files import too_large
from reportgen.reading.grids import Grid, Mark, require_size
from reportgen.reading.values.cells import NO_STORED_RESULT
from reportgen.reading.workbooks.texts import Marked, marked

# The rows and the columns of a merged range.
Merged = tuple[range, range]


class Workbook:
    """A workbook's sheets as grids. Each kind of file gives `names`, `rows` and `merged`."""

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
        """A sheet's merged ranges. They are asked for after its rows have been read."""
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
                    if isinstance(text, Marked):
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
        return Grid(self.file, name, cells, self.delimiter, merged, self.from_1904, tuple(marks))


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
