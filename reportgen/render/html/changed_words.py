"""Strikes out and inserts, word by word, where one piece of HTML reads otherwise than another."""

import re
from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from functools import lru_cache
from html import unescape
from typing import NamedTuple

from reportgen.render.figure_writer import BAR, PAGE_TOKEN

# Stand round what is marked in its own way, as a table and a chart are.
OPEN, CLOSE = "\x03", "\x04"

_SPAN = r"<span[^>]*>(?:(?!</?span).)*</span>"
_PIECES = re.compile(
    rf"(?P<apart>{OPEN}.*?{CLOSE}|<(?P<whole>style|svg)\b.*?</(?P=whole)>)"
    rf'|(?P<figure><span data-at="\d+"[^>]*>(?:{_SPAN}|(?!</?span).)*</span>)'
    r"|(?P<block></?(?:p|h\d|div|li|t[dhr]|d[td]|address|blockquote|pre|section)\b[^>]*>)"
    r"|<!--.*?-->|<[^>]*>"
    rf"|(?P<word>{PAGE_TOKEN.pattern}|(?:&#?\w+;|[.,](?=\d)|[^\s<.,;:()\x01{OPEN}])+|[.,;:()])",
    re.DOTALL,
)
_TAG, _NEW, _OLD = (
    re.compile("<[^>]*>"),
    re.compile("<ins>.*?</ins>"),
    re.compile("<del>.*?</del> "),
)
_LONG_WORD = re.compile(r"(?<![^\s>])[^\s<>]{25,}(?![^\s<])")
_CLOSING_ZEROS = re.compile(r"\.0+(?!\d)|(?<=\d)(\.\d*[1-9])0+")
_END_OF_PARAGRAPH = re.compile(r"(?:\s|</(?!p>|h\d>|li>)\w+>)*</(p|h\d|li)>")
# Two passages with less than this share of their words in common are not picked apart.
_LEAST_ALIKE = 0.4


class Word(NamedTuple):
    """A word, a mark of punctuation, a figure or a page number."""

    # What it is compared by. A figure that a redline has marked goes by its old value.
    key: str
    # As it prints when struck out, after any space.
    text: str
    start: int
    end: int


# A paragraph, a heading or the like. What is set apart is one word with no key.
Block = list[Word]
Keys = tuple[str, ...]


def blocks_of(html: str) -> list[Block]:
    blocks: list[Block] = [[]]
    end = 0
    for piece in _PIECES.finditer(html):
        if piece["apart"]:
            blocks += [[Word("", "", *piece.span())], []]
        elif piece["block"]:
            blocks.append([])
        elif piece["figure"] or piece["word"]:
            # Which page the old filing cited is not known, and pages that move are no new wording.
            text = PAGE_TOKEN.sub("…", piece[0])
            text = _TAG.sub("", _NEW.sub("", text) if "<del>" in text else text).strip()
            key = unescape(text)
            key = _CLOSING_ZEROS.sub(r"\1", key) if piece["figure"] else key
            between = html[end : piece.start()]
            spaced = not blocks[-1] or "<br" in between or _TAG.sub("", between)
            blocks[-1].append(Word(key, " " * bool(spaced) + text, *piece.span()))
            end = piece.end()
    return [block for block in blocks if block]


def reading(html: str) -> Keys:
    """What the HTML is compared by."""
    return tuple(word.key for block in blocks_of(html) for word in block)


@lru_cache(maxsize=50_000)
def likeness(one: Keys, other: Keys) -> float:
    """The share of their words that they have in common, or 0 if that is too few to count."""
    share = SequenceMatcher(None, one, other, autojunk=False).ratio()
    return share if share >= _LEAST_ALIKE else 0


def marked(old: str, new: str) -> str:
    """The `new` HTML, with its changes from the `old`."""
    if old == new:
        return new
    pieces: list[str] = []
    at = 0
    edits = _edits(blocks_of(old), blocks_of(new), new)
    for start, end, html in sorted(edits, key=lambda edit: edit[:2]):
        pieces += new[at:start], html
        at = end
    return "".join([*pieces, new[at:]])


# A part of the new HTML, and what takes its place.
_Edit = tuple[int, int, str]


def _keys(block: Block) -> Keys:
    return tuple(word.key for word in block)


def _edits(old: list[Block], new: list[Block], html: str) -> Iterator[_Edit]:
    was, now = list(map(_keys, old)), list(map(_keys, new))
    for change, i, j, k, m in SequenceMatcher(None, was, now, autojunk=False).get_opcodes():
        if change == "equal":
            continue
        for before, at in _paired(was, now, range(i, j), range(k, m)):
            if before is None:
                yield from _inserted(new[at], html) if new[at][0].key else ()
            elif at >= 0:
                yield from _word_edits(old[before], new[at], html)
            elif old[before][0].key:
                yield _struck_paragraph(old[before], new[:~at], html)


def _paired(
    was: Sequence[Keys], now: Sequence[Keys], old: range, new: range
) -> Iterator[tuple[int | None, int]]:
    """Old blocks with the new that they became. For one that is gone, ~ the place that it had."""
    pairs = [(likeness(was[i], now[k]), -i, -k) for i in old for k in new]
    share, i, k = max(pairs, default=(0, 0, 0))
    if share:
        i, k = -i, -k
        yield from _paired(was, now, range(old.start, i), range(new.start, k))
        yield i, k
        yield from _paired(was, now, range(i + 1, old.stop), range(k + 1, new.stop))
        return
    worded = [i for i in old if was[i][0]], [k for k in new if now[k][0]]
    count = min(map(len, worded))
    yield from zip(*worded, strict=False)
    yield from ((i, ~new.stop) for i in worded[0][count:])
    yield from ((None, k) for k in worded[1][count:])


def _word_edits(old: Block, new: Block, html: str) -> Iterator[_Edit]:
    was, now = _keys(old), _keys(new)
    changes = SequenceMatcher(None, was, now, autojunk=False).get_opcodes()
    if not likeness(was, now) and len(now) > 8:
        changes = [("replace", 0, len(was), 0, len(now))]
    for change, i, j, k, m in changes:
        if change == "equal":
            continue
        if i < j and (k < m or not k):
            yield new[k].start, new[k].start, f"{_struck(old[i:j])} "
        elif i < j:
            # It keeps the space that it had on one side.
            after = " " * any(word.text.startswith(" ") for word in old[j : j + 1])
            struck = _struck(old[i:j])
            struck = f" {struck}" if old[i].text.startswith(" ") else struck + after
            yield new[k - 1].end, new[k - 1].end, struck
        yield from _inserted(new[k:m], html)


def _breakable(html: str) -> str:
    """A marked word is kept whole, unless it may be longer than its line."""
    return _LONG_WORD.sub(r'<span style="overflow-wrap:break-word">\g<0></span>', html)


def _struck(words: Block) -> str:
    return f"{BAR}<del>{_breakable(''.join(word.text for word in words).lstrip())}</del>"


def _struck_paragraph(words: Block, before: Sequence[Block], html: str) -> _Edit:
    at, tag = before[-1][-1].end if before else 0, "p"
    if not html.strip():  # a cell that is left empty
        return 0, 0, _struck(words)
    if end := _END_OF_PARAGRAPH.match(html, at):
        at, tag = end.end(), "li" if end[1] == "li" else "p"
    # A struck item takes no number from those that stand.
    style = ' style="display:block"' * (tag == "li")
    return at, at, f"<{tag}{style}>{_struck(words)}</{tag}>"


def _inserted(words: Block, html: str) -> Iterator[_Edit]:
    """An insertion for each run of words that no tag divides."""
    runs: list[list[int]] = []
    for word in words:
        if runs and "<" not in html[runs[-1][1] : word.start]:
            runs[-1][1] = word.end
        else:
            runs.append([word.start, word.end])
    for start, end in runs:
        # A figure that is new to the sentence had no old value in it.
        yield start, end, f"{BAR}<ins>{_breakable(_OLD.sub('', html[start:end]))}</ins>"
