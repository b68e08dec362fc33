"""The header and footer that a tab prints with."""

from typing import Any


def _literal(text: str, room: int) -> str:
    """The text with & doubled, as that begins a code, and cut between characters to fit."""
    pieces = [character.replace("&", "&&") for character in text[: room + 1]]
    if _length("".join(pieces)) <= room:
        return "".join(pieces)
    while _length("".join(pieces)) >= room:
        pieces.pop()
    return "".join(pieces) + "…"


def _length(text: str) -> int:
    return len(text.encode("utf-16-le")) // 2


def set_header_and_footer(worksheet: Any, left: str, middle: str, right: str, foot: str) -> None:
    # XlsxWriter's setters take the "&&G" of "P&G" for a picture, and then drop the whole text.
    worksheet.set_header()
    worksheet.set_footer()
    # Excel allows each 255 characters, codes included.
    worksheet.header = f"&L{_literal(left, 80)}&C{_literal(middle, 30)}&R{_literal(right, 80)}"
    worksheet.footer = f"&L{_literal(foot, 120)}&R&A"
