"""One cell's text to its value, or to the reason that it has none."""

import re
import unicodedata
from calendar import monthrange
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal

from reportgen import limits
from reportgen.reading.units import Unit

NO_STORED_RESULT = "#NO STORED RESULT"
DASHES = frozenset("-–—−")

LINK = re.compile(r"(?:[a-z]\w*:)?[a-z]\w*\.[a-z]\w*(?:\[[^\]]+\])?", re.ASCII)
_EXCEL_ERROR = re.compile(r"#(REF!|DIV/0!|VALUE!|NAME\?|NUM!|NULL!|N/A|SPILL!|CALC!|#+)")
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u2060"))
_TEXT_FORMULA = re.compile(r'\s*="((?:[^"]|"")*)"\s*')
_SIGNS = (
    r"(?P<before>[-+]? ?\$? ?[-+]?) ?(?P<digits>[\d.,' ]*\d[.,]?)(?:[eE](?P<power>[-+]?\d{1,3}))?"
)
_NUMBER = re.compile(rf"{_SIGNS} ?(?P<percent>%?)", re.ASCII)
_GROUPED = {
    ".": re.compile(r"(\d*|[1-9]\d{0,2}([, '])\d{3}(?:\2\d{3})*)(?:\.(\d*))?", re.ASCII),
    ",": re.compile(r"(\d*|[1-9]\d{0,2}([. '])\d{3}(?:\2\d{3})*)(?:,(\d*))?", re.ASCII),
}
TIME_OF_DAY = re.compile(r"[ T]\d\d?:\d\d(:\d\d(\.\d+)?)?( ?[AP]M|Z|[-+]\d\d:?\d\d)?$", re.ASCII)
_MONTH = re.compile(r"((?:19|20|21)\d\d)[-/]?(0[1-9]|1[0-2])", re.ASCII)
_MONTHS = "january february march april may june july august september october november december"
MONTH_NAMES = _MONTHS.split()


class CellError(ValueError):
    pass


class _AmbiguousError(CellError):
    pass


@dataclass(frozen=True, slots=True)
class Link:
    """An input that takes its value from another figure."""

    target: str


def tidy(text: str) -> str:
    """Without stray, doubled, non-breaking or invisible spaces. ="0005" is 0005, as in Excel."""
    if '="' in text and (quoted := _TEXT_FORMULA.fullmatch(text)):
        text = quoted[1].replace('""', '"')
    if not text.isascii():
        text = unicodedata.normalize("NFC", text.translate(_INVISIBLE))
    return " ".join(text.split())


def normal(name: str) -> str:
    """A header or name, whatever its case and spacing."""
    return re.sub(r"[\s_-]+", "_", tidy(name).casefold()).strip("_")


def squashed(name: str) -> str:
    """A header with its words run together: AccidentYear is Accident Year."""
    return re.sub(r"[\s_.-]+", "", tidy(name).casefold())


def require_content(text: str) -> None:
    """Refuse what a spreadsheet leaves in place of a value."""
    if len(text) > limits.CELL_CHARACTERS:
        raise CellError(f"the cell is past the limit of {limits.CELL_CHARACTERS:,} characters.")
    if text == NO_STORED_RESULT:
        raise CellError("the formula has no stored result. Open the workbook in Excel and save it.")
    if is_spreadsheet_error(text):
        raise CellError(f"the cell holds the spreadsheet error {text}. Mend it at its source.")


def is_spreadsheet_error(text: str) -> bool:
    return bool(_EXCEL_ERROR.fullmatch(text))


def is_dash(text: str) -> bool:
    return text.replace("$", "").strip() in DASHES


def decimal_marks(text: str) -> set[str]:
    """The decimal marks under which the text is a number."""
    match = re.search(r"[\d.,' ]*\d", text)
    return {mark for mark, form in _GROUPED.items() if match and form.fullmatch(match[0].strip())}


def parse_number(text: str, unit: Unit, mark: str = ".") -> Decimal:
    if is_dash(text):
        if unit.amount:
            return Decimal(0)
        raise CellError("a dash stands for zero only among amounts. Write the number.")
    bare = text.replace("−", "-").replace("–", "-").replace("’", "'")
    bracketed = re.fullmatch(r"(\$?) ?\((.*)\) ?(%?)", bare)
    match = _NUMBER.fullmatch("".join(bracketed.groups()).strip() if bracketed else bare)
    grouped = match and _GROUPED[mark].fullmatch(match["digits"])
    signs = len(re.findall("[-+]", match["before"])) + bool(bracketed) if match else 0
    if not match or not grouped or signs > 1:
        wrong_mark = match and signs < 2 and decimal_marks(text)
        hint = f' The decimal mark here is "{mark}".' if wrong_mark else ""
        raise CellError(f'"{text}" is not a number.{hint}')
    if "$" in match["before"] and (match["percent"] or not unit.money):
        raise CellError(f'"{text}" is in dollars, but the unit here is {unit.name}.')
    if match["percent"] and unit.percent == "refused":
        raise CellError(f'"{text}" is a percentage, but the unit here is {unit.name}.')
    fraction, power = grouped[3] or "", int(match["power"] or 0)
    if unit.amount and power > len(fraction):
        raise CellError(f'"{text}" may have lost digits. Save the number in full.')
    if match["percent"] and unit.percent == "fraction":
        power -= 2
    sign = "-" if bracketed or "-" in match["before"] else ""
    whole = re.sub(r"\D", "", grouped[1])
    return within_size(Decimal(f"{sign}{whole or 0}.{fraction}E{power}"))


def within_size(value: Decimal) -> Decimal:
    if not value.is_finite() or (value and not -30 < value.adjusted() < limits.NUMBER_DIGITS):
        raise CellError(
            f"{value} is out of range. The limit is {limits.NUMBER_DIGITS} digits before the point."
        )
    return value if value else Decimal(0)


def parse_quantity(text: str, unit: Unit, mark: str = ".") -> Decimal | Link:
    """A number that the unit allows, or a link to a figure."""
    if LINK.fullmatch(text):
        return Link(text)
    return possible(parse_number(text, unit, mark), unit)


def possible(value: Decimal, unit: Unit) -> Decimal:
    if cause := unit.impossible(value):
        raise CellError(cause)
    return value


def parse_year(text: str) -> int:
    match = re.fullmatch(r"(19|20|21),?(\d\d)(?:[.,]0+)?", text, re.ASCII)
    if not match:
        raise CellError(f'"{text}" is not a year. Write all four digits.')
    return int(match[1] + match[2])


def parse_month(text: str, last_day: bool) -> date | None:
    """The first or last day of a month written 2025-06 or 202506. None for anything else."""
    if not (match := _MONTH.fullmatch(text)):
        return None
    year, month = map(int, match.groups())
    return date(year, month, monthrange(year, month)[1] if last_day else 1)


def parse_date(text: str, month_first: bool = True, from_1904: bool = False) -> date:
    """`month_first` is False for a file from a country that may put the day first."""
    bare = TIME_OF_DAY.sub("", text).lower()
    try:
        if re.fullmatch(r"[2-7]\d{4}(\.0+)?", bare):
            first = date(1904, 1, 1) if from_1904 else date(1899, 12, 30)
            return first + timedelta(days=int(bare[:5]))
        if match := re.fullmatch(r"(\d{4})([-/.]?)(\d\d|\b\d\b)\2(\d\d|\b\d)", bare):
            year, _, month, day = match.groups()
        elif match := re.fullmatch(r"(\d\d?)([-/.])(\d\d?)\2(\d{4}|\d\d)", bare):
            month, sign, day, year = match.groups()
            # Dots are the custom where the day comes first, and slashes where the month does.
            if (sign == ".") == month_first and int(month) != int(day) <= 12 and int(month) <= 12:
                raise _AmbiguousError(
                    f'"{text}" could be day or month first. Write it as YYYY-MM-DD.'
                )
            if int(day) <= 12 and (sign == "." or not month_first):
                month, day = day, month
            elif int(day) <= 12 < int(month) <= 31:
                raise _AmbiguousError(
                    f'"{text}" is not a date with its month first. If the file puts the day first, '
                    "write all its dates as YYYY-MM-DD."
                )
        elif match := re.fullmatch(r"(\d\d?)[- ]([a-z]{3,})\.?[- ](\d{4}|\d\d)", bare):
            day, month, year = match.groups()
        elif match := re.fullmatch(r"([a-z]{3,})\.? (\d\d?),? (\d{4})", bare):
            month, day, year = match.groups()
        else:
            raise ValueError
        if not month.isdigit():
            month = str([name.startswith(month) for name in MONTH_NAMES].index(True) + 1)
        century = 0 if len(year) == 4 else 2000 if int(year) < 70 else 1900
        return date(parse_year(str(century + int(year))), int(month), int(day))
    except _AmbiguousError:
        raise
    except ValueError:
        raise CellError(f'"{text}" is not a date. Write it as YYYY-MM-DD or M/D/YYYY.') from None
