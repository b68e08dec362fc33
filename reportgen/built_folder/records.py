"""figures.csv, a row for each figure. Every later release must read it."""

import codecs
import csv
import io
import re
from collections.abc import Iterable, Sequence
from decimal import Decimal
from functools import lru_cache
from itertools import chain
from typing import NamedTuple

from reportgen.keys import FigureId, read_stored
from reportgen.problems import InputError

# A spreadsheet would take a cell that begins so for a formula.
_FORMULA_SIGNS = tuple("=+-@\t\r'")
_NEGATIVE = re.compile(r"[-+]\$?[\d,]*\.?\d+%?")


class Record(NamedTuple):
    """One row of figures.csv."""

    id: str
    label: str
    value: str
    printed: str
    format: str
    kind: str
    exhibit: str
    page: str
    line: str
    source: str
    reason: str
    inferred: str

    @property
    def number(self) -> Decimal:
        return Decimal(self.value)

    @property
    def figure_id(self) -> FigureId:
        return read_stored(self.id, self.label)[0]

    @property
    def title(self) -> str:
        """Its line's title. The file has no column for it: the label adds the key of the id."""
        return read_stored(self.id, self.label)[1]


def _as_text(text: str) -> str:
    """Marked with an apostrophe if a spreadsheet would otherwise run it."""
    if text.startswith(_FORMULA_SIGNS) and not _NEGATIVE.fullmatch(text):
        return f"'{text}"
    return text


def write_csv(header: Sequence[str], rows: Iterable[Iterable[str]]) -> bytes:
    """A CSV file for Excel. The csv module takes several times as long over a statewide filing."""
    out = io.BytesIO()
    out.write(codecs.BOM_UTF8)  # without the mark, Excel garbles accents
    for row in chain([header], rows):
        out.write(f"{','.join(map(_quoted, row))}\n".encode())
    return out.getvalue()


@lru_cache(maxsize=4096)
def _quoted(cell: str) -> str:
    cell = _as_text(cell)
    if "," in cell or '"' in cell or "\n" in cell or "\r" in cell:
        return '"' + cell.replace('"', '""') + '"'
    return cell


def read_records(data: bytes, place: str) -> dict[str, Record]:
    try:
        rows = csv.reader(io.TextIOWrapper(io.BytesIO(data), "utf-8-sig", newline=""))
        header = next(rows)
        columns = [header.index(name) for name in Record._fields]
        # Most cells repeat one not far above, and are then held once.
        text = lru_cache(maxsize=4096)(lambda cell: cell.removeprefix("'"))
        records = [Record(*[text(row[at]) for at in columns]) for row in rows]
        if all(record.number.is_finite() for record in records):
            return {record.id: record for record in records}
    except (ValueError, LookupError, ArithmeticError, StopIteration, csv.Error):
        pass
    raise InputError.at(place, "this is not a table of figures that reportgen wrote.")
