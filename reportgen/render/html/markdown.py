"""Prose to HTML. HTML typed in the Markdown prints as it was typed."""

import re
from collections.abc import Callable, Sequence
from urllib.parse import quote, unquote

from markdown_it.token import Token
from markupsafe import Markup, escape

from reportgen.filing.prose.markdown import SLOTS, parse, parser, spans, too_deep
from reportgen.filing.prose.placeholders import Placeholder, Prose

# To Markdown a control character is neither a letter nor punctuation, so emphasis still closes.
_ALONE = re.compile(f"<p>({SLOTS.pattern})</p>")
_TAG = re.compile("<[^>]*>")
# Deeper quotations are indented less, or no room would be left for their words.
_WIDE_QUOTATIONS = 3


def to_html(prose: Prose, fill: Callable[[Placeholder], Markup], inline: bool = False) -> Markup:
    html = _render(prose.markdown, inline)
    html = _TAG.sub(lambda tag: SLOTS.sub("", tag[0]), html)  # no figure inside an attribute
    # A table cannot stand inside a paragraph.
    html = _ALONE.sub(
        lambda m: m[1] if prose.placeholders[int(m[2])].kind == "selections" else m[0], html
    )
    return Markup(SLOTS.sub(lambda slot: fill(prose.placeholders[int(slot[1])]), html))


def _render(markdown: str, inline: bool) -> str:
    tokens = [token for token in parse(markdown, inline) if token.type != "definition"]
    if any(too_deep(tokens)):  # only a built folder's prose comes this far; it prints as typed
        typed = str(escape(markdown))
        return typed if inline else "".join(f"<p>{part}</p>\n" for part in typed.split("\n\n"))
    _keep_numbers(tokens)
    depth = 0
    for token in tokens:
        if token.tag == "blockquote":
            depth += token.nesting
            if token.nesting > 0 and depth > _WIDE_QUOTATIONS:
                token.attrs["style"] = "margin-left:12px;margin-right:0"
    for _, token in spans(tokens):
        if token.type == "image" and not str(token.attrs["src"]).startswith("data:"):
            # The spelling by which a part finds its files.
            token.attrs["src"] = quote(unquote(str(token.attrs["src"])))
    return str(parser().renderer.render(tokens, parser().options, {}))


def _keep_numbers(tokens: Sequence[Token]) -> None:
    """An item prints the number that was typed, as it may be a year. A list of 1s is counted."""
    lists: list[list[Token]] = []
    for token in tokens:
        if token.type == "ordered_list_open":
            lists.append([token])
        elif token.type == "list_item_open" and token.info:
            lists[-1].append(token)
        elif token.type == "ordered_list_close":
            opening, *items = lists.pop()
            typed = [int(item.info) for item in items]
            if set(typed) != {1} and typed != list(range(1, len(items) + 1)):
                if (digits := max(len(item.info) for item in items)) > 2:
                    opening.attrs["style"] = f"padding-left:{digits / 2 + 0.75}em"
                for item in items:
                    item.attrs["style"] = f'list-style-type:"{item.info}{item.markup} "'
