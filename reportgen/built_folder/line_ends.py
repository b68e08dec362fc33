"""Knows a text file again after git or a file transfer has converted its line ends."""

import codecs
import re
from collections.abc import Iterator
from itertools import chain, combinations, cycle, islice, pairwise

from reportgen.reading.folder.files import digest

_LINE_END = re.compile(r"\r*\n|\r")
_WIDE = {codecs.BOM_UTF16_LE: "utf-16-le", codecs.BOM_UTF16_BE: "utf-16-be"}
# How long to look for a mixture of line ends that was not recorded.
_MOST_TRIES, _MOST_BYTES = 20_000, 100_000_000


def _decoded(data: bytes) -> tuple[str, str] | None:
    """The text and its codec, or None for a file that conversion would ruin."""
    codec = _WIDE.get(data[:2], "latin-1")
    try:
        text = data.decode(codec)
    except UnicodeError:
        return None
    return None if "\0" in text or text.startswith("%PDF") else (text, codec)


def hash_if_mixed(data: bytes) -> str:
    """A hash that ignores line ends, for a file with several kinds: no conversion restores it."""
    if b"\r" not in data or not (found := _decoded(data)):
        return ""
    text = found[0]
    returns, feeds = text.count("\r"), text.count("\n")
    if not returns or not feeds or returns == feeds == text.count("\r\n"):
        return ""
    return digest(_LINE_END.sub("\n", text).encode())


def restored(data: bytes, expected: str, if_mixed: str | None) -> bytes | None:
    """The file whose hash is `expected`, or None if more than its line ends has changed.

    `if_mixed` is what `hash_if_mixed` gave for that file, or None if that is not known.
    """
    if digest(data) == expected:
        return data
    if not (found := _decoded(data)):
        return None
    text, codec = found
    plain = _LINE_END.sub("\n", text)
    tries: Iterator[str] = chain(
        [text.replace("\r\n", "\n")], (plain.replace("\n", end) for end in ("\n", "\r\n", "\r"))
    )
    if if_mixed is None:
        most = min(_MOST_TRIES, _MOST_BYTES // (len(data) + 1) + 1)
        tries = chain(tries, islice(_mixtures(plain), most))
    for attempt in tries:
        if digest(original := attempt.encode(codec)) == expected:
            return original
    return plain.encode(codec) if digest(plain.encode()) == if_mixed else None


def _mixtures(plain: str) -> Iterator[str]:
    """The text with both kinds of line end, the likeliest ways first."""
    # Excel ends a row with CRLF, and a line within a quoted cell with LF.
    pieces = plain.split('"')
    pieces[::2] = [piece.replace("\n", "\r\n") for piece in pieces[::2]]
    yield '"'.join(pieces)
    # Lines added in another editor, most often at the end.
    starts = [end.end() for end in re.finditer("\n", plain)][:-1]
    for switches in range(1, len(starts) + 1):
        for cuts in combinations(reversed(starts), switches):
            edges = [0, *reversed(cuts), len(plain)]
            runs = [plain[start:end] for start, end in pairwise(edges)]
            for ends in (("\r\n", "\n"), ("\n", "\r\n")):
                yield "".join(run.replace("\n", end) for run, end in zip(runs, cycle(ends)))
