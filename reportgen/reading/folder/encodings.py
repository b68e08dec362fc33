"""Text files in UTF-8, however Windows, a Mac or a spreadsheet saved them."""

import codecs
import re
from contextlib import suppress
from itertools import product

from reportgen.origins import Origin
from reportgen.problems import InputError

_MARKS = (
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_ENCODINGS = ("utf-8", "utf-16-le", "utf-16-be", "cp1252", "mac_roman")
_CONTROL_BYTES = bytes([*range(9), 11, 12, *range(14, 32), 127])
# Almost any bytes decode as Windows-1252. These show UTF-8 mixed in, or another code page.
_NOT_WESTERN = re.compile(
    rb"\xc3[\x80-\xbf]|\xe2\x80|[\xc0-\xff]{3}|[\x80-\x9f\xa1-\xff]{4}|[\x81\x8d\x8f\x90\x9d]"
)
_SMALL, _CAPITAL = "àáâãäåæçèéêëíîïñóôõöøúûüßœ", "ÀÁÂÃÄÅÆÇÈÉÊËÍÎÏÑÓÔÖØÚÜŠ"
_LETTER = f"[A-Za-z{_SMALL}{_CAPITAL}]"
# What hardly occurs in text that is decoded rightly.
_ODD = re.compile(
    "|".join(
        (
            rf"[^\x00-\x7f{_SMALL}{_CAPITAL}\xa0‘’“”–—…•§¶°±×÷¢£€®©™½¼¾²³·†≤≥]",
            rf"(?<=[a-z{_SMALL}])[{_CAPITAL}]|(?<=[A-Z]{{2}})[{_CAPITAL}](?=[a-z])",
            rf"(?<=[A-Z]{{2}})[{_SMALL}]|[{_SMALL}](?=[A-Z])",
            rf"(?<!{_LETTER})(?!à )[{_SMALL}{_CAPITAL}](?!{_LETTER})",
            rf"(?<={_LETTER})[‘“”•§¶°±×÷¢£€®©™½¼¾²³·†≤≥](?={_LETTER})",
            # í, ñ and ó on a Mac are ’, – and — on Windows: García, Peña, Construcción.
            r"(?<=[a-z]{2})’(?!(?:[stdmn]|ll|re|ve)\b)(?=[a-z])|í(?=s\b)|(?<=s)í\b",
            r"(?<=[a-z])(?:–(?=(?:[ao]s?|or|ez|oz)\b)|—(?=n\b))",
        )
    )
)


def as_utf8(data: bytes, name: str, code_page: str = "") -> bytes:
    """A text file as UTF-8. What is not Unicode is in `code_page`, or else in the likelier one."""
    encoding = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), "")
    if not encoding and b"\0" in data[:200]:
        encoding = "utf-16-le" if data[1:200:2].count(0) > data[:200:2].count(0) else "utf-16-be"
    if encoding or not data.isascii():
        try:
            data = data.decode(encoding or "utf-8").encode()
        except UnicodeError:
            if encoding or not (encoding := code_page or _code_page(data)):
                cause = "this is not UTF-8, UTF-16, Windows-1252 or Mac Roman. Save it as UTF-8."
                raise InputError.at(name, cause) from None
            data = data.decode(encoding, "replace").encode()
    data = data.rstrip(b"\x1a")  # the end-of-file mark of old DOS exports
    if len(data.translate(None, _CONTROL_BYTES)) != len(data):
        first = min(at for byte in _CONTROL_BYTES if (at := data.find(byte)) >= 0)
        line = len(data[: first + 1].splitlines())
        cause = "there is a control character. Save it as text."
        raise InputError.at(Origin(name, line=line), cause)
    return data


def encoded_like(text: str, old: bytes, name: str) -> bytes | None:
    """The text in the encoding of an old file, if it would be read back rightly."""
    was = as_utf8(old, name).decode()
    for encoding, mark in product(_ENCODINGS, ("", "\ufeff")):
        with suppress(UnicodeError, InputError):
            new = (mark + text).encode(encoding)
            # A code page is told from the words, and the telling ones may have been dropped.
            if (mark + was).encode(encoding) == old and as_utf8(new, "") == text.encode():
                return new
    return None


def _code_page(data: bytes) -> str:
    """Windows-1252 or Mac Roman, whichever gives likelier words. Nothing if it is neither."""
    sample = b"\n".join([line for line in data.splitlines() if not line.isascii()][:2000])
    windows, mac = (
        len(_ODD.findall(sample.decode(page, "replace"))) for page in ("cp1252", "mac_roman")
    )
    if _NOT_WESTERN.search(data):
        return "" if mac else "mac_roman"
    only_returns = b"\r" in data and b"\n" not in data  # as Excel's "CSV (Macintosh)" ends lines
    return "mac_roman" if mac < windows or (only_returns and mac == windows) else "cp1252"
