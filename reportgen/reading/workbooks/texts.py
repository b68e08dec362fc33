"""A workbook's cell as text, whatever kind of workbook holds it."""

import re
from datetime import date
from decimal import Decimal
from functools import lru_cache

from reportgen.reading.folder.files import CONTROL_CHARACTER
from reportgen.reading.grids import Mark

# How the binary kinds store a spreadsheet's errors.
ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!"}


class Marked(str):
    """A cell's text, on its way to a grid, with the reasons that it may mislead."""

    marks: tuple[Mark, ...]


def marked(text: str, mark: Mark | None) -> str:
    if not mark:
        return text
    cell = Marked(text)
    cell.marks = (*getattr(text, "marks", ()), mark)
    return cell


def staleness(unfinished: bool, manual: bool, calculated_on_saving: bool) -> Mark | None:
    """The mark of a formula's result, by what its workbook says of its calculation."""
    return "unfinished" if unfinished else "manual" if manual and not calculated_on_saving else None


def cell_text(value: object, number_format: str = "") -> str:
    """A value as text. A number keeps all its digits, and its format's % sign or leading zeros."""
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
    """A number as text, for the kinds that store what a cell shows beside its number."""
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
    """A number or date as text, for the binary kinds, where only its format tells which."""
    from openpyxl.styles.numbers import is_date_format
    from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel

    if is_date_format(number_format) and 0 <= value < 2_900_000:
        return cell_text(from_excel(value, MAC_EPOCH if from_1904 else WINDOWS_EPOCH))
    return cell_text(value, number_format)
