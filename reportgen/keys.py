"""What names a row, and what names a figure. Each is parsed once, where it is typed or read."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple, Self

_DASHES = str.maketrans("−–—", "---")
# A hyphen parts two words only if it stands alike between them. Otherwise it is a sign.
_BETWEEN_WORDS = re.compile(r"(?<=[^\s_-])(?:[\s_]+-[\s_]+|-(?=[^\s_-])|[\s_]+)")
_DROPPED_ZEROS = re.compile(r"^0+(?=\d)")
_PLAIN = re.compile(r"[a-z1-9][a-z0-9]*")


class Key(str):
    """One part of a row's name, in the one spelling by which rows are matched.

    Case and spacing do not count, nor the zeros that a spreadsheet drops from a code: 0005 is 5,
    and Non-Serious is non_serious. A sign does count: A- is not A, and -5% is not 5%.
    """

    __slots__ = ()

    def __new__(cls, typed: object) -> Self:
        return super().__new__(cls, _spelt(str(typed)))


@lru_cache(maxsize=2**16)
def _spelt(text: str) -> str:
    if _PLAIN.fullmatch(text):
        return text
    text = unicodedata.normalize("NFC", text).translate(_DASHES).casefold().strip().strip("_")
    return _DROPPED_ZEROS.sub("", _BETWEEN_WORDS.sub("_", text))


class FigureId(NamedTuple):
    """The parts of an id such as `prior:paid.amount[2021,12]`. Without a key it names a line."""

    exhibit: str
    name: str
    key: tuple[str, ...] = ()
    # The short name of an earlier filing.
    filing: str = ""

    @classmethod
    def parse(cls, text: str) -> Self:
        """Anything parses, so that a wrong id can be named. A bare name has no exhibit."""
        line, _, key = text.strip().removesuffix("]").partition("[")
        filing, _, line = line.strip().casefold().rpartition(":")
        exhibit, _, name = line.rpartition(".")
        return cls(exhibit, name, tuple(key.split(",")) if key else (), filing)

    def __str__(self) -> str:
        line = (
            f"{self.filing and f'{self.filing}:'}{self.exhibit and f'{self.exhibit}.'}{self.name}"
        )
        return f"{line}[{','.join(self.key)}]" if self.key else line

    @property
    def line(self) -> Self:
        return self._replace(key=())

    def at(self, key: Iterable[object]) -> Self:
        return self._replace(key=tuple(map(str, key)))

    @property
    def matched(self) -> Self:
        """As it is compared with other ids, whatever the spelling of its key."""
        return self._replace(key=tuple(Key(p) for part in self.key for p in part.split(",")))
