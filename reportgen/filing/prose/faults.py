"""Finds what prose says and its page would not."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple
from urllib.parse import unquote

from markdown_it.token import Token

from reportgen import limits
from reportgen.filing.prose.markdown import (
    LIVE_ADDRESS,
    SLOTS,
    first_line,
    is_comment,
    parse,
    spans,
    too_deep,
)
from reportgen.filing.prose.pictures import picture_fault
from reportgen.reading.folder.files import Folder

_LANGUAGES = ("", "text", "txt", "csv", "toml", "json", "sh", "python", "r", "sql")


class ProseFault(NamedTuple):
    """Something in prose that would not print as it was typed."""

    # Counting from 0.
    line: int
    message: str
    refused: bool = False


def find_faults(markdown: str, folder: Folder, may_be_footnote: bool) -> Iterator[ProseFault]:
    """A footnote has no blocks, so what is code in a paragraph may be a picture or link in it."""
    lines = re.split(r"\r\n?|\n", markdown)
    for inline in (False, True) if may_be_footnote else (False,):
        tokens = parse(markdown, inline)
        for line, what in too_deep(tokens):
            cause = f"{what} are nested past the limit of {limits.PROSE_DEPTH} deep. Use fewer."
            yield ProseFault(line, cause, refused=True)
        yield from _in_blocks(tokens, lines)
        yield from _in_spans(tokens, folder)


def _cells(row: str) -> list[str]:
    return re.split(r"(?<!\\)\|", re.sub(r"^[\s>]*\|?", "", row))


def _in_blocks(tokens: Sequence[Token], lines: Sequence[str]) -> Iterator[ProseFault]:
    columns = 0
    for token in tokens:
        line = first_line(token)
        if token.type in ("table_open", "th_open"):
            columns = columns + 1 if token.type == "th_open" else 0
        elif token.type == "tr_open" and columns and token.markup != "\t":
            if "".join(_cells(lines[line])[columns:]).strip():
                cause = (
                    "the row has more cells than the table's header, and they would not print. "
                    "Add a column, or write a | in the text as \\|."
                )
                yield ProseFault(line, cause, refused=True)
        elif token.type == "fence" and token.info.strip() not in _LANGUAGES:
            yield ProseFault(
                line, "words after ``` or ~~~ do not print. Move them to the next line."
            )
        elif token.type == "definition" and is_comment(token):
            yield ProseFault(line, "Markdown takes this for a remark, and it does not print.")
        elif token.type == "blockquote_open" and re.match("\\s*>(=|[-$.]?\\d|\x03)", lines[line]):
            yield ProseFault(
                line, "a > that begins a line makes a quotation. To print it, write \\>."
            )


def _in_spans(tokens: Sequence[Token], folder: Folder) -> Iterator[ProseFault]:
    for line, token in spans(tokens):
        if token.type not in ("link_open", "image") or token.markup == "autolink":
            continue
        address = str(token.attrs.get("href", token.attrs.get("src")))
        shown = SLOTS.sub("{{ … }}", unquote(address))
        if SLOTS.search(unquote(address)):
            yield ProseFault(
                line, "{{ }} is not filled in within an address. Move it into the text."
            )
        if token.attrs.get("title"):
            cause = "the title of a link or picture does not print. Move it into the text."
            yield ProseFault(line, cause)
        if token.type == "link_open":
            if not LIVE_ADDRESS.match(address):
                cause = f'"{shown}" is taken for the address of a link, and does not print.'
                yield ProseFault(line, f"{cause} To print it, put a space before the (.")
            continue
        inner = {child.type for child in token.children or ()}
        if SLOTS.search(token.content) or inner & {"link_open", "image"}:
            cause = "a picture's description does not print, nor a figure or link in it."
            yield ProseFault(line, f"{cause} Move it into the text.")
        if cause := picture_fault(address, folder):
            yield ProseFault(line, SLOTS.sub("{{ … }}", cause), refused=True)
    for block in tokens:
        for (line, before), (_, token) in pairwise(spans([block])):
            if (before.type, token.type) == ("link_open", "link_close"):
                yield ProseFault(
                    line, "a link has no words, so nothing prints. Put some in the [ ]."
                )
            elif (
                token.nesting > 0
                and "*" in token.markup
                and re.search("[\\w)%\x04]$", before.content)
            ):
                cause = "a * within a word or sum makes emphasis, and does not print."
                yield ProseFault(line, f"{cause} To print it, write \\* or ×.")
