"""A comparison as CSV, JSON and xlsx."""

import csv
import io
import json
from collections.abc import Callable, Sequence
from decimal import Decimal
from itertools import pairwise
from typing import Any

from reportgen.built_folder.records import write_csv
from reportgen.compare.changes.figures import Change
from reportgen.compare.comparison import Comparison
from reportgen.compare.sides import WHAT_IF
from reportgen.figures.arithmetic import in_full
from reportgen.origins import NOWHERE
from reportgen.version import FORMAT

TITLE = "Comparison of Filings"
SUMMARY_FIELDS = ("filing", "state", "organization", "effective_date", "status", "note")
_SHEETS = {
    "Headlines": ("headline",),
    "Why": ("why",),
    "Inputs": ("input", "text"),
    "Figures": ("figure",),
    "Added and dropped": ("added", "dropped"),
}


def _with_parts(comparison: Comparison) -> list[Change]:
    """The changes, after any note that they are not all, with a row for each cause."""
    parts = []
    if why := comparison.attribution:
        levels = pairwise([why.old, *(part.level for part in why.parts)])
        for part, (was, now) in zip(why.parts, levels, strict=True):
            printed = why.format.write(was), why.format.write(now), part.printed
            parts.append(Change("why", "", why.id, part.cause, *printed, NOWHERE, was, now))
    headlines = comparison.of("headline")
    note = [Change("narrowed", "", "", comparison.narrowed, "", "")] * bool(comparison.narrowed)
    return [*note, *headlines, *parts, *comparison.changes[len(headlines) :]]


def cell_text(value: object) -> str:
    return in_full(value) if isinstance(value, Decimal) else "" if value is None else str(value)


def as_csv_file(comparison: Comparison) -> bytes:
    rows = (map(cell_text, change) for change in _with_parts(comparison))
    return write_csv(Change._fields, rows)


def is_csv_file(data: bytes, header: Sequence[str]) -> bool:
    """Whether it has the form that `as_csv_file` gives. Excel saves with other line ends."""
    if not data.startswith(write_csv(header, [])):
        return False
    try:
        rows = list(csv.reader(io.StringIO(data.decode("utf-8-sig"), newline="")))
    except (csv.Error, UnicodeDecodeError):
        return False
    return data.endswith(b"\n") and all(len(row) == len(header) for row in rows)


def as_json(comparison: Comparison) -> str:
    why = None
    if own := comparison.attribution:
        parts = [part._asdict() for part in own.parts]
        why = {"id": own.id, "old": own.old, "new": own.new, "parts": parts}
    report: dict[str, Any] = {
        "old": comparison.names[0],
        "new": comparison.names[1],
        "why": why,
        "changes": [change.as_row() for change in comparison.changes],
    }
    if comparison.new.what_if:
        report["set"] = list(comparison.new.what_if)
    if comparison.narrowed:
        limits = {"exhibits": comparison.exhibits, "threshold": comparison.threshold or None}
        report["narrowed"] = limits | {"note": comparison.narrowed}
    return write_json(report)


def write_json(report: dict[str, Any]) -> str:
    """Decimals are strings, so that no digit is lost."""
    whole = {"format": FORMAT} | report
    return json.dumps(whole, indent=1, ensure_ascii=False, default=cell_text) + "\n"


def as_xlsx(comparison: Comparison, new_workbook: Callable[[io.BytesIO], Any]) -> bytes:
    out, changes = io.BytesIO(), _with_parts(comparison)
    with new_workbook(out) as book:
        book.set_properties({**book.doc_properties, "title": TITLE})
        if sets := comparison.new.what_if:
            _write_note(book, "What if", f"{WHAT_IF}. The new values come of setting these:", *sets)
        if comparison.narrowed:
            _write_note(book, "Narrowed", comparison.narrowed)
        for title, sections in _SHEETS.items():
            rows = [[*change.as_row().values()] for change in changes if change.section in sections]
            widths = 10, 18, 46, 56, 16, 16, 12, 40, 14, 14
            write_sheet(book, title, Change._fields, rows, widths)
    return out.getvalue()


def _write_note(book: Any, title: str, heading: str, *lines: str) -> None:
    sheet = book.add_worksheet(title)
    sheet.write_string(0, 0, heading, book.add_format({"bold": True, "text_wrap": True}))
    for row, line in enumerate(lines, 1):
        sheet.write_string(row, 0, line)
    sheet.set_column(0, 0, 100)


def write_sheet(
    book: Any, title: str, header: Sequence[str], rows: list[list[object]], widths: Sequence[int]
) -> None:
    sheet = book.add_worksheet(title)
    sheet.write_row(0, 0, header, book.add_format({"bold": True, "bottom": 1}))
    for row, cells in enumerate(rows, 1):
        for column, value in enumerate(cells):
            if isinstance(value, Decimal):
                sheet.write_number(row, column, float(value))
            elif isinstance(value, str) and value:
                sheet.write_string(row, column, value)
    for column, width in enumerate(widths):
        sheet.set_column(column, column, width)
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, len(rows), len(header) - 1)
