"""Keys that are dates, years or other periods, known by their text."""

import re
from collections.abc import Sequence
from datetime import date
from itertools import takewhile

from reportgen.dates import MONTH_NAMES, YEAR, day_of

_DAY_FIRST = re.compile(r"^(\d\d?)(?:/|[-.](?=\d+\D\d{4}))(\d\d?)[-/.]")
_YEAR_OR_MONTH = re.compile(rf"{YEAR}(0[1-9]|1[0-2])?")
_MONTHS = {name[:size]: at for at, name in enumerate(MONTH_NAMES, 1) for size in (3, 4, 9)}
# What may stand beside a year of two digits.
_SHORT = {"ay", "cay", "cy", "fy", "py", "ry", "uy", "q", "h"}
_PLAIN = re.compile(
    "accident|calendar|fiscal|policy|report|underwriting|year|yr|half|quarter|qtr|month|m"
    "|as|at|of|end(ed|ing)?|ye|st|nd|rd|th"
)
_EARLIER = {"prior", "earlier", "before", "older", "pre", "<"}
_LATER = {"later", "after", "subsequent", "post", ">"}
_JOINING = {"and", "or", "to", "through", "all", "years"}


def _days(texts: Sequence[str]) -> list[date]:
    """The day comes first only if some of them can be read no other way."""
    for way in (texts, (_DAY_FIRST.sub(r"\2/\1/", text) for text in texts)):
        days = [day for day in takewhile(bool, map(day_of, way)) if day]
        if len(days) == len(texts):
            return days
    return []


def as_days(texts: Sequence[str]) -> list[date]:
    """Empty unless all are dates. 01/04/2024 and 01/07/2024 may not be in January."""
    days = _days(texts)
    in_doubt = all(
        day.month == 1 and day.day <= 12 and re.match(r"0?1\D\d", text)
        for day, text in zip(days, texts, strict=False)
    )
    return [] if in_doubt and any(day.day > 1 for day in days) else days


def are_years_or_months(texts: Sequence[str]) -> bool:
    """Written as numbers: 2021, or 202106."""
    return all(map(_YEAR_OR_MONTH.fullmatch, texts))


def _period(text: str) -> tuple[tuple[int, ...], set[str]] | None:
    """What to sort 2024Q1, "AY 2021" or 2021-22 by, and the words for its kind of period."""
    found = re.findall(r"\d+|[^\W\d_]+|[<>]", text.lower())
    words = {word for word in found if not word.isdecimal()}
    kind = words - _MONTHS.keys() - _EARLIER - _LATER - _JOINING
    if not all(map(_PLAIN.fullmatch, kind - _SHORT)):
        return None
    years = [word for word in found if re.fullmatch(YEAR, word)]
    if not years and words & {*_SHORT, *_MONTHS}:
        years = [word for word in found if re.fullmatch(r"\d\d", word)]
        years = years if len(years) == 1 or not words & _MONTHS.keys() else []
    side = bool(words & _LATER) - bool(words & _EARLIER)
    if not years:
        return ((side * 9999,), kind) if side else None
    found.remove(years[0])
    year = int(years[0])
    year += 0 if year > 99 else 2000 if year < 70 else 1900
    months = [_MONTHS[word] for word in found if word in _MONTHS]
    return (year, side, *months, *(int(word) for word in found if word.isdecimal())), kind


def in_time(texts: Sequence[str]) -> list[str]:
    """Oldest first. Empty unless all are dates, or periods of one kind."""
    if days := _days(texts):
        return [text for _, text in sorted(zip(days, texts, strict=True))]
    stamps, kinds = {}, set()
    for text in texts:
        if not (period := _period(text)):
            return []
        stamps[period[0]] = text
        kinds.add(frozenset(period[1]))
    dated = any(stamp[1:] for stamp in stamps)
    alike = dated and len(stamps) == len(texts) and len(kinds - {frozenset()}) < 2
    return [stamps[stamp] for stamp in sorted(stamps)] if alike else []
