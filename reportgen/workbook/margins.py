"""The header and footer that a tab prints with."""

from typing import Any


def _literal(text: str, room: int) -> str:
    """& begins a code unless it is doubled. Text that is too long is cut between characters."""
    pieces = [character.replace("&", "&&") for character in text[: room + 1]]
    if _length("".join(pieces)) <= room:
        return "".join(pieces)
    while _length("".join(pieces)) >= room:
        pieces.pop()
    return "".join(pieces) + "…"


def _length(text: str) -> int:
    return len(text.encode("utf-16-le")) // 2


def set_header_and_footer(sheet: Any, left: str, middle: str, right: str, foot: str) -> None:
    # XlsxWriter's setters take the "&&G" of "P&G" for a picture, and then drop the whole text.
    sheet.set_header()
    sheet.set_footer()
    # Excel allows each 255 characters, codes included.
    sheet.header = f"&L{_literal(left, 80)}&C{_literal(middle, 30)}&R{_literal(right, 80)}"
    sheet.footer = f"&L{_literal(foot, 120)}&R&A"
