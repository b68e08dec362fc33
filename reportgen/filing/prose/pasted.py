"""Markdown rules for lists and tables pasted from a word processor or a spreadsheet.

They read the lines where they stand, so messages keep their line numbers.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from markdown_it import MarkdownIt
from markdown_it.rules_block import StateBlock, paragraph

# Word's own bullets are private characters of the Symbol and Wingdings fonts.
BULLET = re.compile(r"[•·◦▪▫■□●○‣⁃➢➤►❖✓\uf0b7\uf0a7\uf0a8\uf0d8\uf0fc\uf076\uf06e\uf02d]")
_COUNT = r"(?:\d{1,3}|[a-zA-Z]|[ivx]{2,6}|[IVX]{2,6})"
_NUMBER = re.compile(rf"\({_COUNT}\)|{_COUNT}[.)]")
_ITEM = re.compile(
    rf"(?P<bullet>{BULLET.pattern}(?=\s)|[oØü](?=\t|\s\s)|[§–](?=\t|\s\s)(?!\s*[$.]?\d))"
    rf"|(?:{_NUMBER.pattern})(?=\s)|\d\d?(?:\.\d\d?)+\.?(?=\t[^\W\d][^\t]*$)"
)
_MARKDOWN_NUMBER = re.compile(r"\d+[.)]")
_MARKDOWN_BLOCK = re.compile(r"#+ |[>|]|```|~~~|[-+*]\s|\d+[.)] |\[.*\]:")
# \x03 and \x04 enclose a placeholder.
_AMOUNT = re.compile(r"[-+−–($ ]*(?:\d[\d,.]*|\.\d+|\x03\d+\x04)[%) ]*")
_LONGEST_HEAD = 40
_NO_AMOUNT = ("", "-", "–", "—", "n/a", "N/A")


def add_rules(markdown: MarkdownIt) -> None:
    ruler = markdown.block.ruler
    ruler.before("code", "pasted_table", _table, {"alt": ["paragraph"]})
    ruler.before("code", "pasted_list", _list, {"alt": ["paragraph"]})
    ruler.at("paragraph", _paragraph)


def _text(state: StateBlock, line: int) -> str:
    return state.src[state.bMarks[line] + state.tShift[line] : state.eMarks[line]]


def _push_text(state: StateBlock, text: str, line: int) -> None:
    token = state.push("inline", "", 0)
    token.content, token.map, token.children = text, [line, line + 1 + text.count("\n")], []


def _paragraph(state: StateBlock, start: int, end: int, silent: bool) -> bool:
    """Markdown lets no indented line end a paragraph, but a header's first cell may be empty."""
    last = state.lineMax
    for line in range(start + 1, end):
        if state.isEmpty(line):
            break
        if _table(state, line, end, True) or _list(state, line, end, True):
            state.lineMax = line
            break
    paragraph(state, start, end, silent)
    state.lineMax = last
    return True


@dataclass
class _Item:
    """One item of a pasted list."""

    line: int
    indent: int
    marker: str
    is_bullet: bool
    text: str


def _items(state: StateBlock, start: int, end: int) -> tuple[list[_Item], int]:
    """The items that begin here, and the line after them."""
    items: list[_Item] = []
    after = start
    for line in range(start, end):
        if state.isEmpty(line):
            continue
        text, indent = _text(state, line), state.sCount[line] - state.blkIndent
        if indent < 0:
            break
        if found := _ITEM.match(text):
            rest = text[found.end() :]
            if items and not found["bullet"] and line > after and _table(state, line, end, True):
                break
            items.append(_Item(line, indent, found[0], bool(found["bullet"]), rest))
        elif items and line == after and _runs_on(text, indent > items[-1].indent):
            items[-1].text += f"\n{text}"
        else:
            break
        after = line + 1
    return items, after


def _runs_on(text: str, indented: bool) -> bool:
    """Word puts no blank line before the next paragraph, so only a plain sequel joins an item."""
    return (indented or text[0].islower()) and "\t" not in text and not _MARKDOWN_BLOCK.match(text)


def _is_pasted(state: StateBlock, items: Sequence[_Item], after: int, end: int) -> bool:
    first = items[0]
    tabbed = first.text.startswith("\t")
    if not first.is_bullet and not tabbed:
        # One alone may be an initial, or a sentence's "(a)" that fell at the start of a line.
        return len(items) > 1 and first.indent < 4 and not _MARKDOWN_NUMBER.fullmatch(first.marker)
    if all(_MARKDOWN_NUMBER.fullmatch(item.marker) for item in items):
        # Markdown's own list may hold further blocks, and counts a list of 1s.
        following = state.skipEmptyLines(after)
        holds_more = following < end and state.sCount[following] > state.sCount[first.line]
        ones = len(items) > 1 and all(item.marker == first.marker for item in items)
        return not holds_more and not ones
    return True


def _series(item: _Item, latest: dict[str, str]) -> str:
    """What the markers of one level share: (a) for (c). `latest` has each open level's last."""
    if item.is_bullet:
        return f"{item.indent} {item.marker}"
    count = item.marker.strip("().")
    if count[0].isdigit():
        return f"{item.indent} {re.sub(r'[0-9]+', '1', item.marker)}"
    letters, roman = (
        f"{item.indent} {item.marker.replace(count, first.upper() if count.isupper() else first)}"
        for first in "ai"
    )
    follows_letter = latest.get(letters, "").strip("().") == chr(ord(count[0]) - 1)
    return roman if len(count) > 1 or (count in "ivxIVX" and not follows_letter) else letters


def _list(state: StateBlock, start: int, end: int, silent: bool) -> bool:
    """Pasting loses the indents, so a new kind of marker begins a list within the list."""
    if not _ITEM.match(_text(state, start)):
        return False
    items, after = _items(state, start, end)
    if not items or not _is_pasted(state, items, after, end):
        return False
    if silent:
        return True
    latest: dict[str, str] = {}
    levels: list[tuple[str, str]] = []

    def close_level() -> None:
        latest.popitem()
        kind, tag = levels.pop()
        state.push("list_item_close", "li", -1)
        state.push(f"{kind}_close", tag, -1)

    widest = max(len(item.marker) for item in items)
    previous = items[0]
    for item in items:
        series = _series(item, latest)
        if series not in latest and item.line > previous.line + previous.text.count("\n") + 1:
            # After a blank line, a new kind of marker that is not indented begins a new list.
            while levels and item.indent <= items[0].indent:
                close_level()
        if series in latest:
            while next(reversed(latest)) != series:
                close_level()
            state.push("list_item_close", "li", -1)
        else:
            kind, tag = ("bullet_list", "ul") if item.is_bullet else ("ordered_list", "ol")
            levels.append((kind, tag))
            opening = state.push(f"{kind}_open", tag, 1)
            opening.map = [item.line, after]
            room = f"padding-left:{widest / 2 + 0.75}em;" * (widest > 3 and not item.is_bullet)
            if style := room + "margin-bottom:0" * (len(levels) > 1):
                opening.attrs["style"] = style
        latest[series], previous = item.marker, item
        entry = state.push("list_item_open", "li", 1)
        if not item.is_bullet:  # it prints as typed, since other text may refer to it
            entry.attrs["style"] = f'list-style-type:"{item.marker} "'
        _push_text(state, item.text.strip(), item.line)
    while levels:
        close_level()
    state.line = after
    return True


def _rows(state: StateBlock, start: int, end: int) -> list[list[str]]:
    lines: list[str] = []
    for line in range(start, end):
        text = _text(state, line)
        if not state.blkIndent:  # a tab that begins the line follows an empty cell
            text = state.src[state.bMarks[line] : state.eMarks[line]].lstrip(" ")
        if "\t" not in text or not text.strip() or state.sCount[line] < state.blkIndent:
            break
        indented_words = "\t" not in text.lstrip() and not _AMOUNT.fullmatch(text.strip())
        if BULLET.match(text.lstrip()) or (lines and indented_words):
            break
        lines.append(text)
    rows = [line.split("\t") for line in lines]
    if len(set(map(len, rows))) > 1:  # columns may have been lined up with several tabs
        closed_up = [re.split(r"\t+", line.rstrip()) for line in lines]
        rows = closed_up if len(set(map(len, closed_up))) == 1 else rows
    width = max(map(len, rows), default=0)
    return [[cell.strip() for cell in row] + [""] * (width - len(row)) for row in rows]


def _has_header(first: Sequence[str]) -> bool:
    """Not if it begins as a memo or a numbered line does, or holds an amount that is no year."""
    if all(_NUMBER.fullmatch(cell) for cell in first if cell):
        return True
    amounts = any(_AMOUNT.fullmatch(cell) and not cell.isdigit() for cell in first[1:])
    return not (amounts or first[0].endswith(":") or _NUMBER.fullmatch(first[0]))


def _table(state: StateBlock, start: int, end: int, silent: bool) -> bool:
    """Two or more lines whose cells are parted by tabs."""
    text = _text(state, start).strip()
    if _MARKDOWN_BLOCK.match(text) or ("\t" not in text and not state.is_code_block(start)):
        return False
    cells = re.split(r"\t+", text)
    if (item := _ITEM.match(text)) and (item["bullet"] or len(cells) < 3):
        return False
    if len(cells) == 1 and len(text) > _LONGEST_HEAD:  # a paragraph whose first line is indented
        return False
    rows = _rows(state, start, end)
    lines = range(start, start + len(rows))
    if len(rows) < 2 or all(state.is_code_block(line) for line in lines):
        return False
    if silent:
        return True
    heads = int(_has_header(rows[0]))
    of_amounts = [
        any(column) and all(_AMOUNT.fullmatch(cell) or cell in _NO_AMOUNT for cell in column)
        for column in zip(*rows[heads:], strict=True)
    ]
    state.push("table_open", "table", 1).map = [start, lines.stop]
    for part, tag, own in (("thead", "th", lines[:heads]), ("tbody", "td", lines[heads:])):
        if not own:
            continue
        state.push(f"{part}_open", part, 1)
        for line in own:
            row = state.push("tr_open", "tr", 1)
            row.map, row.markup = [line, line + 1], "\t"
            for column, cell in enumerate(rows[line - start]):
                opening = state.push(f"{tag}_open", tag, 1)
                if column and of_amounts[column]:
                    opening.attrs["style"] = "text-align:right"
                _push_text(state, cell, line)
                state.push(f"{tag}_close", tag, -1)
            state.push("tr_close", "tr", -1)
        state.push(f"{part}_close", part, -1)
    state.push("table_close", "table", -1)
    state.line = lines.stop
    return True
