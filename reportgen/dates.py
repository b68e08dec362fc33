"""Years, months and dates, from the ways in which they are typed."""

import re
from calendar import monthrange
from contextlib import suppress
from datetime import date, timedelta

from reportgen.problems import CellError

YEAR = r"(?:19|20|21)\d\d"
TIME_OF_DAY = re.compile(r"[ T]\d\d?:\d\d(:\d\d(\.\d+)?)?( ?[AP]M|Z|[-+]\d\d:?\d\d)?$", re.ASCII)
_MONTH = re.compile(rf"({YEAR})[-/]?(0[1-9]|1[0-2])", re.ASCII)
_MONTHS = "january february march april may june july august september october november december"
MONTH_NAMES = _MONTHS.split()
# Not 1.2.10, which numbers a rule, nor 45000, which is an amount.
_DAY = re.compile(rf"(?=.*(?:/|[a-zA-Z]|{YEAR}))\w+[-/. ]+\w+[-/., ]+\d.*|{YEAR}\d{{4}}")


class _AmbiguousError(CellError):
    """A date whose day may come first."""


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
                cure = "Write it as YYYY-MM-DD."
                raise _AmbiguousError(f'"{text}" could be day or month first. {cure}')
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


def day_of(text: str) -> date | None:
    with suppress(CellError):
        return parse_date(text) if _DAY.fullmatch(text) else None
    return None
