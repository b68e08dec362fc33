"""Parses prose, in the same way for `check` and for the page."""

import re
from collections.abc import Iterator, Sequence
from functools import cache

from markdown_it import MarkdownIt
from markdown_it.rules_block import StateBlock, reference
from markdown_it.rules_inline import StateInline, entity
from markdown_it.token import Token

from reportgen import limits
from reportgen.filing.prose import pasted

# Marks where a placeholder stood. Reading refuses control characters, so no text can forge one.
SLOT = "\x03{}\x04"
SLOTS = re.compile("\x03(\\d+)\x04")
# The addresses that a PDF's links keep.
LIVE_ADDRESS = re.compile("https?:|mailto:|page:", re.IGNORECASE)
CONTAINERS = ("ul", "ol", "blockquote")


@cache
def parser() -> MarkdownIt:
    options = {
        "html": False,
        "typographer": True,
        # Past this the parser drops text. A list takes two levels, so our own limit comes first.
        "maxNesting": 2 * limits.PROSE_DEPTH + 6,
        "inline_definitions": True,
        "store_labels": True,
    }
    markdown = MarkdownIt("commonmark", options).enable(["table", "smartquotes"])
    markdown.block.ruler.at("reference", _definition_or_text)
    markdown.inline.ruler.at("entity", _entity_or_text)
    pasted.add_rules(markdown)
    return markdown


def _definition_or_text(state: StateBlock, start: int, end: int, silent: bool) -> bool:
    until = state.env["as_text"].get(start)
    if until is None or silent:
        return reference(state, start, end, silent)
    state.push("paragraph_open", "p", 1).map = [start, until]
    text = state.push("inline", "", 0)
    text.content = state.getLines(start, until, state.blkIndent, False).strip()
    text.map, text.children = [start, until], []
    state.push("paragraph_close", "p", -1)
    state.line = until
    return True


def _entity_or_text(state: StateInline, silent: bool) -> bool:
    """&#1; names no character, so it prints as typed."""
    found = entity(state, silent)
    if found and not silent and state.tokens[-1].content == "\ufffd":
        state.tokens[-1].content = state.tokens[-1].markup
    return found


def parse(text: str, inline: bool = False) -> list[Token]:
    """A line such as "[1]: source" is text, unless a live link or a picture takes its address."""
    if inline:
        return parser().parseInline(text)
    tokens = parser().parse(text, {"as_text": {}})
    used = {
        token.meta.get("label")
        for _, token in spans(tokens)
        if token.type == "image" or LIVE_ADDRESS.match(str(token.attrs.get("href")))
    }
    as_text = {}
    for token in tokens:
        if token.type == "definition" and token.map and not is_comment(token):
            if token.meta["id"] not in used:
                as_text[token.map[0]] = token.map[1]
            used.discard(token.meta["id"])  # a second definition of it is never used
    return parser().parse(text, {"as_text": as_text}) if as_text else tokens


def is_comment(definition: Token) -> bool:
    """Markdown's custom for a remark that is not to be printed: [//]: # (remark)."""
    return definition.meta["url"] in ("", "#")


def first_line(token: Token) -> int:
    return token.map[0] if token.map else 0


def spans(tokens: Sequence[Token]) -> Iterator[tuple[int, Token]]:
    """Everything inside the paragraphs, headings and cells, each with its line, counting from 0."""
    for block in tokens:
        line = first_line(block)
        for token in block.children or ():
            yield line, token
            line += token.type.endswith("break") + token.content.count("\n")


def too_deep(tokens: Sequence[Token]) -> Iterator[tuple[int, str]]:
    """The lines at which the limit is passed, and what is nested there."""
    depth = 0
    for token in tokens:
        if token.tag in CONTAINERS:
            depth += token.nesting
            if token.nesting > 0 and depth == limits.PROSE_DEPTH + 1:
                yield first_line(token), "lists and quotations"
        if token.children and (line := _too_deep_within(token)) is not None:
            yield line, "emphasis, links and brackets"


def _too_deep_within(block: Token) -> int | None:
    depth = 0
    # For each bracket that is open, how deep the pairs inside it go. One left open nests nothing.
    brackets = [0]
    for line, token in spans([block]):
        depth += token.nesting
        if depth > limits.PROSE_DEPTH:
            return line
        for sign in re.findall(r"[\[\]]", token.content) if token.type != "code_inline" else ():
            if sign == "[":
                brackets.append(0)
            elif len(brackets) > 1:
                if (pairs := brackets.pop() + 1) + depth > limits.PROSE_DEPTH:
                    return line
                brackets[-1] = max(brackets[-1], pairs)
    return None
