"""Finds words such as "in thousands" round a table, which must agree with how it is read."""

import re
from collections.abc import Collection

from reportgen.problems import listing
from reportgen.reading.headers.columns import Column
from reportgen.reading.settings.source import Source
from reportgen.reading.values.units import Unit

_DOLLARS = r"(?:\$|usd\b|(?:u\.?s\.? )?dollars\b)"
# "per $100 of payroll", "a limit of $1 million" and "to the nearest thousand" give no scale.
_NO_SCALE = re.compile(
    r"\b(?:per|not(?: in)?|nearest|(?:tens|hundreds) of) (?:\$ ?)?[\w,']+"
    r"|(?<![\w,.])(?<!in \$)(?:\d[\d.,]*|an?|one|two|five|ten)[ -]"
    r"(?:hundred|thousand|[mb]illion)\b"
    r"|(?:\bin |\()mn\b|\bmm[/-]",  # Minnesota, and the form of a date
    re.IGNORECASE,
)


def _forms(word: str, zeros: str, letters: str) -> re.Pattern[str]:
    power = zeros.count("0")
    count = {2: "two", 3: "three", 6: "six", 9: "nine"}[power]
    forms = (
        rf"\bin (?:\$1 )?{word}",
        rf"(?<![a-z]){word}s\b(?! of (?!{_DOLLARS}|payroll|premium|loss|expos))",
        rf"{_DOLLARS},? ?{word}\b|\b{word}\.? {_DOLLARS}|\({word}\.?\)|^{word}$",
        rf"(?<![\d:])(?<!0,)(?:1,?)?{zeros}(?:['’]?s\b| omitted)",
        rf"(?:[$(] ?|(?<!\d)['’]|\bin |usd ?){zeros}(?![\d,.]?\d)",
        rf"(?<![\w,.:]){zeros} ?{_DOLLARS}|\b10(?:\^|\*\*){power}\b",
        rf"(?:\bin \$|(?:units of|divided by|\bx|[×÷]) ?\$?)1,?{zeros}(?!,?\d)",
        rf"\(\$1,?{zeros}\)|\bin 1,?{zeros}\)?$",
        rf"(?:{_DOLLARS} ?|\bin |\((?=\w\w+\)))(?:{letters})\b",
        rf"\b(?:{letters}) ?(?:\$(?!\d)|usd\b)",
        rf"\b(?:{count}|{power}) zeroe?s (?:omitted|dropped)",
    )
    return re.compile("|".join(forms), re.IGNORECASE)


_SCALES = {
    "billions": _forms("billion", "000,?000,?000", r"bn|bil|(?<=\$)b"),
    "millions": _forms("million", "000,?000", "m|mm|mn|mln|mio|mill?s?"),
    "thousands": _forms("thousand", "000", "k|thous?|thsd|ths"),
    "hundreds": _forms("hundred", "00", "hds"),
}
_SIZES = {"ones": 1, "hundreds": 100, "thousands": 1000, "millions": 10**6, "billions": 10**9}
_IN_FULL = re.compile(r"\b(?:in|whole) (?:u\.?s\.? )?dollars\b", re.IGNORECASE)


def scales_in(text: str) -> list[str]:
    text = _NO_SCALE.sub("", text.replace("_", " "))
    return [scale for scale, forms in _SCALES.items() if forms.search(text)]


def own_scale(column: Column) -> int:
    """A column is in ones unless its description gives a scale."""
    return _SIZES[(scales_in(column.about) or ["ones"])[0]]


def scale_fault(text: str, columns: Collection[Column], source: Source | None = None) -> str:
    """Why these columns cannot be read under this text, or nothing. Weights may be in any scale."""
    stated, given = scales_in(text), source.settings.scale if source else None
    if source and given:
        stated = stated or ["ones"] * bool(_IN_FULL.search(text))
        if other := next((scale for scale in stated if _SIZES[scale] != given), ""):
            return (
                f'"{text[:200]}" says that amounts are in {other}, but [{source.place("scale")}] '
                f"is {given:f}. Correct the one that is wrong."
            )
        return ""
    own = {
        column.name: own_scale(column)
        for column in columns
        if isinstance(unit := column.holds, Unit) and unit.amount and unit.percent == "refused"
    }
    for scale in stated:
        if wrong := [name for name in own if own[name] != _SIZES[scale]]:
            size = next(name for name in _SIZES if _SIZES[name] == own[wrong[0]])
            table = source.table if source and source.table else "NAME"
            return (
                f'"{text[:200]}" says that amounts are in {scale}, but they are read as they '
                f"stand. Give {listing(wrong)} in {size.replace('ones', 'full')}, and then remove "
                f"those words. Or, for money, set scale = {_SIZES[scale]} under "
                f"[filing.sources.{table}]."
            )
    return ""
