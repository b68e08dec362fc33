"""One cell's text to its value, or to the reason that it has none."""

import re
import unicodedata
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache

from reportgen import limits
from reportgen.keys import INVISIBLE, FigureId
from reportgen.problems import CellError
from reportgen.reading.values.units import Unit

NO_STORED_RESULT = "#NO STORED RESULT"
DASHES = frozenset("-–—−")

LINK = re.compile(r"(?:[a-z]\w*:)?[a-z]\w*\.[a-z]\w*(?:\[[^\]]+\])?", re.ASCII)
_EXCEL_ERROR = re.compile(r"#(REF!|DIV/0!|VALUE!|NAME\?|NUM!|NULL!|N/A|SPILL!|CALC!|#+)")
_TEXT_FORMULA = re.compile(r'\s*="((?:[^"]|"")*)"\s*')
_SIGNS = (
    r"(?P<before>[-+]? ?\$? ?[-+]?) ?(?P<digits>[\d.,' ]*\d[.,]?)(?:[eE](?P<power>[-+]?\d{1,3}))?"
)
_NUMBER = re.compile(rf"{_SIGNS} ?(?P<percent>%?)", re.ASCII)
_GROUPED = {
    ".": re.compile(r"(\d*|[1-9]\d{0,2}([, '])\d{3}(?:\2\d{3})*)(?:\.(\d*))?", re.ASCII),
    ",": re.compile(r"(\d*|[1-9]\d{0,2}([. '])\d{3}(?:\2\d{3})*)(?:,(\d*))?", re.ASCII),
}


@dataclass(frozen=True, slots=True)
class Link:
    """An input that takes its value from another figure."""

    target: FigureId


def tidy(text: str) -> str:
    """Without stray, doubled, non-breaking or invisible spaces. ="0005" is 0005, as in Excel."""
    if '="' in text and (quoted := _TEXT_FORMULA.fullmatch(text)):
        text = quoted[1].replace('""', '"')
    if not text.isascii():
        text = unicodedata.normalize("NFC", text.translate(INVISIBLE))
    return " ".join(text.split())


@lru_cache(maxsize=4096)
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
        return Link(FigureId.parse(text))
    return possible(parse_number(text, unit, mark), unit)


def possible(value: Decimal, unit: Unit) -> Decimal:
    if cause := unit.impossible(value):
        raise CellError(cause)
    return value
