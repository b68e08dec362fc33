"""The widths of the typeface's characters, so that columns can be set before layout."""

import re
from functools import cache, lru_cache
from itertools import combinations_with_replacement

from fontTools.ttLib import TTFont

from reportgen.resources import FONTS

EM = 1000
REGULAR, BOLD = "STIXGeneral.ttf", "STIXGeneralBol.ttf"

# Unicode's fixed spaces. The shaper makes them from the em, exactly, in any weight.
SPACES = {
    "\u2003": EM,
    "\u2002": EM / 2,
    "\u2004": EM / 3,
    " ": EM / 4,
    "\u2009": EM / 5,
    "\u2006": EM / 6,
    "\u200a": EM / 16,
}
# Controls, the soft hyphen and combining accents.
_UNMEASURED = re.compile("[\x00-\x1f\x7f-\x9f\xad\u0300-\u036f]")


@cache
def _advances(bold: bool) -> dict[str, int]:
    with TTFont(FONTS / (BOLD if bold else REGULAR), lazy=True) as font:
        metrics = font["hmtx"].metrics
        return {chr(code): metrics[name][0] for code, name in font.getBestCmap().items()}


@lru_cache(maxsize=100_000)
def width(text: str, bold: bool = False) -> int:
    """A text's width in thousandths of an em. A character of another typeface counts as one em."""
    advances = _advances(bold)
    return sum([advances.get(character, EM) for character in text])


def has(text: str) -> bool:
    return all(character in _advances(False) for character in text)


def is_measurable(text: str) -> bool:
    """Whether the shaper will give the text exactly the width that `width` does."""
    return (text.isascii() and text.isprintable()) or all(
        character in _advances(True) and not _UNMEASURED.match(character) for character in text
    )


@cache
def _small_gaps() -> list[tuple[float, str]]:
    gaps = {0.0: ""}
    for count in range(1, 6):
        for spaces in combinations_with_replacement(SPACES, count):
            gaps.setdefault(round(sum(SPACES[space] for space in spaces), 3), "".join(spaces))
    return [(size, spaces) for size, spaces in gaps.items() if size < 2.1 * EM]


@cache
def gap(size: int) -> tuple[str, float]:
    """Spaces that come as near as possible to a width, and the width that they make."""
    ems = max(0, size // EM - 1)
    made, spaces = min(_small_gaps(), key=lambda small: abs(small[0] + ems * EM - size))
    return "\u2003" * ems + spaces, ems * EM + made


def wrap(text: str, room: float, bold: bool = False) -> list[str]:
    lines: list[str] = []
    used, space = 0, width(" ", bold)
    for word in text.split(" "):
        length = width(word, bold)
        if lines and used + space + length <= room:
            lines[-1] += f" {word}"
            used += space + length
        else:
            lines.append(word)
            used = length
    return lines
