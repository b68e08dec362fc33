"""Prose to HTML. HTML typed in the Markdown prints as it was typed."""

import re
from collections.abc import Callable
from functools import cache

from markdown_it import MarkdownIt
from markupsafe import Markup

from reportgen.filing.prose import SLOTS, Placeholder, Prose

# To Markdown a control character is neither a letter nor punctuation, so emphasis still closes.
_ALONE = re.compile(f"<p>({SLOTS.pattern})</p>")
_TAG = re.compile("<[^>]*>")


@cache
def _parser() -> MarkdownIt:
    options = {"html": False, "typographer": True}
    return MarkdownIt("commonmark", options).enable(["table", "smartquotes"])


def to_html(prose: Prose, fill: Callable[[Placeholder], Markup], inline: bool = False) -> Markup:
    html = (_parser().renderInline if inline else _parser().render)(prose.markdown)
    html = _TAG.sub(lambda tag: SLOTS.sub("", tag[0]), html)  # no figure inside an attribute
    # A table cannot stand inside a paragraph.
    html = _ALONE.sub(
        lambda m: m[1] if prose.placeholders[int(m[2])].kind == "selections" else m[0], html
    )
    return Markup(SLOTS.sub(lambda slot: fill(prose.placeholders[int(slot[1])]), html))
