"""A change in the words that the filing prints, for a reader who has never seen its inputs."""

import re
from decimal import Decimal
from itertools import pairwise

from reportgen.compare.changes.figures import Change
from reportgen.compare.packages.excerpts import excerpts
from reportgen.compare.sides import Side
from reportgen.keys import FigureId

_WIDTH = 400
_DATE = re.compile(r"\b(\d{4})-0?(\d\d?)-0?(\d\d?)\b")
_NAME = re.compile(r"(?<![\w.])[a-z]\w*(?:\.[a-z]\w*)?(?:\[[^\]]*\])?(?![\w(])")
_AMOUNT, _CODE = re.compile(r"\d+(\.\d+)?"), re.compile(r"(year|code|id)\[")
_PLACEHOLDER = re.compile(r"\{\{\s*(.*?)\s*\}\}")
# Settings whose bare words are the names of lines or columns, and those that name exhibits.
_OF_LINES = {"formula", "total", "next_year", "key", "points", "lines", "bars"}
_OF_EXHIBITS = {"exhibits", "of"}
# Steps of a setting's path that only say where it is typed.
_UNSAID = {"lines", "columns", "exhibits", "paragraphs"}
_BEFORE_AN_ID = ("", "exhibits", "paragraphs")


def with_dates(text: str) -> str:
    return _DATE.sub(r"\2/\3/\1", text)


def in_printed_words(change: Change, old: Side, new: Side) -> Change:
    """A change with labels for ids. Its exhibit is not named, as it is listed under that."""
    if change.is_of_a_number:
        was, now = change.old or "blank", change.new or "blank"
        return change._replace(label=with_dates(change.label), old=was, new=now)
    if change.section == "input":  # a count of rows, or a cell of a table of claims
        was, now = change.old, change.new
        if not _CODE.search(change.id) and _AMOUNT.fullmatch(was) and _AMOUNT.fullmatch(now):
            was, now = f"{Decimal(was):,}", f"{Decimal(now):,}"
        return change._replace(label=change.label.replace("_", " "), old=was, new=now)
    label, last = with_dates(change.label), ""
    if change.place == new.folder.place():
        label, last = _setting(change, old, new), change.id.rpartition(".")[2]
    elif change.place.line:
        label = f"File {change.id}" if change.exhibit == "filing" else "Wording"
    was, now = (
        _value(text, side, change.exhibit, last)
        for text, side in ((change.old, old), (change.new, new))
    )
    if was == now:  # two ids may have one label
        was, now = change.old, change.new
    was, now = excerpts(was, now, _WIDTH)
    return change._replace(label=label, old=was, new=now)


def _labels(side: Side, exhibit: str) -> dict[str, str]:
    own = side.exhibits.get(exhibit)
    return own.labels if own else {}


def _setting(change: Change, old: Side, new: Side) -> str:
    labels = _labels(old, change.exhibit) | _labels(new, change.exhibit)
    steps = change.id.split(".")
    words = [
        labels.get(step, step) if before in ("lines", "columns", "labels") else step
        for before, step in pairwise(["", *steps])
        if step not in _UNSAID and (step != change.exhibit or before not in _BEFORE_AN_ID)
    ]
    label = with_dates(", ".join(words or steps[-1:]).replace("_", " "))
    return label[0].upper() + label[1:]


def _value(text: str, side: Side, exhibit: str, setting: str) -> str:
    """With a label in place of each id."""
    titles = side.titles

    def label(name: re.Match[str]) -> str:
        id = FigureId.parse(name[0])
        if not id.exhibit and setting in _OF_EXHIBITS:
            return titles.get(id.name, name[0])
        home, line = id.exhibit or exhibit * (setting in _OF_LINES), id.name
        record = side.records.get(f"{home}.{line}")
        found = record.label if record else _labels(side, home).get(line)
        if not found:
            return name[0]
        parts = [part.replace("_", " ") for part in id.key if part.strip("* ")]
        where = f" ({titles[home].partition(':')[0]})" if home != exhibit and home in titles else ""
        return found + (f" [{', '.join(parts)}]" if parts else "") + where

    def placeholder(match: re.Match[str]) -> str:
        typed = match[1].rpartition(":")[2].partition("|")[0].strip()
        return f"[{titles.get(typed) or _NAME.sub(label, typed).removeprefix('filing.')}]"

    return with_dates(_NAME.sub(label, _PLACEHOLDER.sub(placeholder, text)))
