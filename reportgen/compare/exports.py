"""A comparison as CSV, JSON and xlsx."""

import csv
import io
import json
from collections.abc import Callable
from decimal import Decimal
from typing import Any

from reportgen.compare.changes import Change
from reportgen.compare.comparison import Comparison
from reportgen.figures.arithmetic import in_full
from reportgen.reading.built_folder import write_csv
from reportgen.version import FORMAT

TITLE = "Comparison of Filings"
_SHEETS = {
    "Headlines": ("headline",),
    "Why": ("why",),
    "Inputs": ("input", "text"),
    "Figures": ("figure",),
    "Added and dropped": ("added", "dropped"),
}


def _with_parts(comparison: Comparison) -> list[Change]:
    """The changes, with a row for each part of the attribution after the headlines."""
    parts = []
    if why := comparison.attribution:
        level = why.old
        for part in why.parts:
            before, after = why.format.write(level), why.format.write(part.level)
            parts.append(
                Change(
                    "why",
                    "",
                    why.id,
                    part.cause,
                    before,
                    after,
                    part.printed,
                    "",
                    level,
                    part.level,
                )
            )
            level = part.level
    headlines = comparison.of("headline")
    return [*headlines, *parts, *comparison.changes[len(headlines) :]]


def _cell(value: object) -> str:
    return in_full(value) if isinstance(value, Decimal) else "" if value is None else str(value)


def as_csv_file(comparison: Comparison) -> bytes:
    rows = (map(_cell, change) for change in _with_parts(comparison))
    return write_csv(Change._fields, rows)


def as_csv(comparison: Comparison) -> str:
    return as_csv_file(comparison).decode("utf-8-sig")


def is_csv_file(data: bytes) -> bool:
    """Whether it has the form that `as_csv_file` gives. Excel saves with other line ends."""
    if not data.startswith(write_csv(Change._fields, [])):
        return False
    try:
        rows = list(csv.reader(io.StringIO(data.decode("utf-8-sig"), newline="")))
    except (csv.Error, UnicodeDecodeError):
        return False
    return data.endswith(b"\n") and all(len(row) == len(Change._fields) for row in rows)


def as_json(comparison: Comparison) -> str:
    """Decimals are strings, so that no digit is lost."""
    why = comparison.attribution
    report = {
        "format": FORMAT,
        "old": comparison.old.name,
        "new": comparison.new.name,
        "why": why
        and {
            "id": why.id,
            "old": why.old,
            "new": why.new,
            "parts": [p._asdict() for p in why.parts],
        },
        "changes": [change._asdict() for change in comparison.changes],
    }
    return json.dumps(report, indent=1, ensure_ascii=False, default=_cell) + "\n"


def as_xlsx(comparison: Comparison, new_workbook: Callable[[io.BytesIO], Any]) -> bytes:
    out, changes = io.BytesIO(), _with_parts(comparison)
    with new_workbook(out) as book:
        book.set_properties({**book.doc_properties, "title": TITLE})
        bold = book.add_format({"bold": True, "bottom": 1})
        for title, sections in _SHEETS.items():
            sheet, rows = book.add_worksheet(title), [c for c in changes if c.section in sections]
            sheet.write_row(0, 0, Change._fields, bold)
            for row, change in enumerate(rows, 1):
                for column, value in enumerate(change):
                    if isinstance(value, Decimal):
                        sheet.write_number(row, column, float(value))
                    elif isinstance(value, str) and value:
                        sheet.write_string(row, column, value)
            for column, width in enumerate((10, 18, 46, 56, 16, 16, 12, 40, 14, 14)):
                sheet.set_column(column, column, width)
            sheet.freeze_panes(1, 0)
            sheet.autofilter(0, 0, len(rows), len(Change._fields) - 1)
    return out.getvalue()
