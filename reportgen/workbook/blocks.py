"""A page's HTML read back as paragraphs and tables, so that its layout is written only once."""

import re
from dataclasses import dataclass, field
from html.parser import HTMLParser
from itertools import groupby
from typing import NamedTuple

_PARAGRAPHS = {"h1", "h2", "h3", "h4", "p", "li", "pre"}


class Shown(NamedTuple):
    """A figure, or its change in words."""

    id: str
    in_words: bool = False


@dataclass
class Wording:
    """A paragraph, or a table's cell."""

    style: str
    pieces: list[str | Shown] = field(default_factory=list)
    span: int = 1

    def tidy(self) -> None:
        merged: list[str | Shown] = []
        for is_text, run in groupby(self.pieces, lambda piece: isinstance(piece, str)):
            pieces = list(run)
            merged += [re.sub(r"\s+", " ", "".join(map(str, pieces)))] if is_text else pieces
        for end, strip in ((0, str.lstrip), (-1, str.rstrip)):
            if merged and isinstance(text := merged[end], str):
                merged[end] = strip(text)
        self.pieces = [piece for piece in merged if piece != ""]


@dataclass
class TableRow:
    style: str
    head: bool = False
    cells: list[Wording] = field(default_factory=list)


Block = Wording | list[TableRow]


class _Reader(HTMLParser):
    """Gathers a sheet's blocks from its tagged HTML."""

    def __init__(self) -> None:
        super().__init__()
        self.blocks: list[Block] = []
        self._table: list[TableRow] | None = None
        self._words: Wording | None = None
        self._hidden = ""  # the tag whose text is a figure's, or is not for reading
        self._spaced = False
        self._lead = False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        attributes = {name: value or "" for name, value in attrs}
        style = attributes.get("class", "")
        if tag in ("style", "script", "svg"):
            self._hidden = tag
        elif tag == "br":
            self.handle_data(" ")
        elif tag == "table":
            self._table = []
            self.blocks.append(self._table)
        elif tag == "tr" and self._table is not None:
            self._table.append(TableRow(style))
        elif tag in ("td", "th") and self._table:
            span = attributes.get("colspan", "")
            self._words = Wording(style, span=min(int(span), 200) if span.isdecimal() else 1)
            self._table[-1].cells.append(self._words)
            self._table[-1].head = tag == "th"
        elif tag in _PARAGRAPHS and self._table is None and not self._lead:
            self._words = Wording(f"{tag} {style}", ["• "] if tag == "li" else [])
            self.blocks.append(self._words)
        # A step's number, or a bullet, stands before its paragraph and shares its row.
        self._lead = style == "step-number" or tag == "li"
        self._spaced = style in ("mark", "step-number")
        if id := attributes.get("data-figure") or attributes.get("data-change"):
            self._current().pieces.append(Shown(id, "data-change" in attributes))
            self._hidden = tag

    def handle_endtag(self, tag: str) -> None:
        if tag == self._hidden:
            self._hidden = ""
        if self._spaced:
            self._spaced = False
            self.handle_data(" ")
        if tag == "table":
            self._table = None
        if tag in ("td", "th") or (tag in (*_PARAGRAPHS, "div") and self._table is None):
            self._words, self._lead = None, False

    def handle_data(self, data: str) -> None:
        if not self._hidden and (self._words or data.strip()):
            self._current().pieces.append(data)

    def _current(self) -> Wording:
        if self._words is None:
            self._words = Wording("p")
            self.blocks.append(self._words)
        return self._words


def read_blocks(html: str) -> list[Block]:
    reader = _Reader()
    reader.feed(html)
    reader.close()
    for block in reader.blocks:
        cells = [block] if isinstance(block, Wording) else [c for row in block for c in row.cells]
        for words in cells:
            words.tidy()
    return [b for b in reader.blocks if (b.pieces if isinstance(b, Wording) else b)]
