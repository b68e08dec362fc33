"""What names a row, and what names a figure. Each is parsed once, where it is typed or read."""

import re
import unicodedata
from collections.abc import Callable, Iterable
from functools import lru_cache
from typing import NamedTuple, Self

from reportgen.dates import MONTH_NAMES, day_of

INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u2060"))
_DASHES = str.maketrans("−–—", "---")
# Hyphens part two words only if they stand alike between them. Otherwise they are a sign.
_BETWEEN_WORDS = re.compile(r"(?<=[^\s_-])(?:[\s_]+-+[\s_]+|-+(?=[^\s_-])|[\s_]+)")
_COMMA_IN_DATE = re.compile(
    rf"(?i)\b((?:{'|'.join(name[:3] for name in MONTH_NAMES)})[a-z]*\.? \d\d?), ?(?=\d{{4}})"
)


class Key(str):
    """One part of a row's name, in the one spelling by which rows are matched.

    Case and spacing do not count, nor the form of a date, nor the zeros that a spreadsheet drops:
    Non-Serious is non_serious, and 0005 is 5. A sign does count: A- is not A, and -5% is not 5%.
    """

    __slots__ = ()

    def __new__(cls, typed: object) -> Self:
        return str.__new__(cls, _in_one_form(str(typed)))

    @classmethod
    def strict(cls, typed: object) -> Self:
        """With its zeros and its form of date, since one table may have rows for both 01 and 1."""
        return str.__new__(cls, _in_one_case(str(typed)))

    @classmethod
    def of_code(cls, code: object) -> Self:
        """Without leading zeros even where letters follow: class 0771N is 771N."""
        return cls(str(code).lstrip("0"))


@lru_cache(maxsize=2**14)
def _in_one_case(text: str) -> str:
    text = unicodedata.normalize("NFC", text.translate(INVISIBLE)).casefold()
    return _BETWEEN_WORDS.sub("_", text.strip()).strip("_")


@lru_cache(maxsize=2**14)
def _in_one_form(text: str) -> str:
    if (text := text.strip().translate(_DASHES)).isdigit():
        return text.lstrip("0") or "0"
    return _in_one_case(str(day_of(text) or text))


class FigureId(NamedTuple):
    """The parts of an id such as `prior:paid.amount[2021,12]`. Without a key it names a line."""

    exhibit: str
    name: str
    key: tuple[str, ...] = ()
    # The short name of an earlier filing.
    filing: str = ""

    @classmethod
    def parse(cls, typed: "str | FigureId") -> "FigureId":
        """Anything parses, so that a wrong id can be named. A bare name has no exhibit."""
        if isinstance(typed, FigureId):
            return typed
        line, bracket, key = typed.strip().partition("[")
        filing, _, line = line.rpartition(":")
        exhibit, name = line.split(".", 1) if "." in line else ("", line)
        parts = tuple(key.removesuffix("]").split(",")) if bracket else ()
        return cls(exhibit, name, parts, filing)

    def __str__(self) -> str:
        line = f"{self.exhibit}.{self.name}" if self.exhibit else self.name
        return written(f"{self.filing}:{line}" if self.filing else line, self.key)

    @property
    def line(self) -> "FigureId":
        return self.at(())

    def at(self, key: Iterable[object]) -> "FigureId":
        return FigureId(self.exhibit, self.name, tuple(map(str, key)), self.filing)

    def for_row(self, *key: str) -> "FigureId":
        """With a row's key in place of each *."""
        return self.at(part.replace("*", ",".join(key)) for part in self.key)

    @property
    def home(self) -> str:
        """The exhibit to look in: `paid`, or `prior:paid`, which is none of this filing's."""
        return str(FigureId("", self.exhibit or self.name, (), self.filing)).strip().casefold()

    @property
    def typed_key(self) -> list[str]:
        """The parts of its key, without the spaces that may be typed around them."""
        return [part.strip() for part in self.key]

    @property
    def may_be_column(self) -> bool:
        """Whether it has no key, or one with `all` for a part that runs."""
        return not any(self.key) or "all" in self.typed_key

    @property
    def ends(self) -> list[str]:
        """The parts of its key that mean whichever row is first or latest."""
        return [part for part in self.typed_key if part in ("first", "latest")]

    @property
    def matched(self) -> "FigureId":
        """As it is compared with other ids, whatever the case and the spelling of its key."""
        exhibit, name = self.exhibit.casefold(), self.name.strip().casefold()
        return FigureId(exhibit, name, as_keys(self.key), self.filing.casefold())


@lru_cache(maxsize=1 << 16)
def read_stored(text: str, label: str) -> tuple[FigureId, str]:
    """An id of figures.csv, and its label without the key.

    A comma in the id may part the key or stand within a part. Only the label tells which: it ends
    with the same parts, each after a comma and a space.
    """
    id = FigureId.parse(text)
    parts, within = list[str](), False
    for piece in reversed(id.key):
        parts = [f"{piece},{parts[0]}", *parts[1:]] if within else [piece, *parts]
        words = piece.replace("_", " ")
        within = label.endswith(f",{words}")
        label = label.removesuffix(f",{words}" if within else f", {words}")
    return id.at(parts), label


@lru_cache(maxsize=2**12)
def as_keys(parts: tuple[str, ...], form: Callable[[str], Key] = Key) -> tuple[Key, ...]:
    """The parts of a key as they are matched. A typed id cannot say which commas part them."""
    text = ",".join(parts)
    text = _COMMA_IN_DATE.sub(r"\1 ", text) if " " in text else text
    return tuple(map(form, text.split(","))) if parts else ()


def written(line: str, key: tuple[object, ...]) -> str:
    """The text of an id, from the text of its line's."""
    return f"{line}[{','.join(map(str, key))}]" if key else line


def line_of(id: str) -> str:
    """The text of a line's id, from a figure's: for going through all of a filing's, quickly."""
    return id.partition("[")[0]
