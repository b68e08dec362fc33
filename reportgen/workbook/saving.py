"""How every workbook that we write is opened."""

import io
from datetime import datetime
from typing import Any

import xlsxwriter

MADE = datetime(2000, 1, 1)


def new_workbook(out: io.BytesIO) -> Any:
    """An empty workbook, in which text stays text and which holds no time of making."""
    options = {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False}
    book = xlsxwriter.Workbook(out, options)
    book.set_properties({"created": MADE})
    return book
