"""A filing's stylesheet, rewritten to reach its own sheets and nothing else."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any

import tinycss2
from tinycss2.serializer import serialize_string_value

from reportgen.reading.folder.files import Folder
from reportgen.review.embedding import embedded, file_named

# Stands for the PDF's <html> and <body>. It has no sibling, and its parent clips it.
_PAPER = ".review-paper"
# The PDF's tables have <th> for the head and <td> for the body; a browser's have both in each.
_ELEMENTS = {
    "td": ":is(td:where(:not(.corner)),th:where(tbody *))",
    "th": ":is(th:where(:not(tbody *)),td:where(.corner))",
}


def scoped(css: str, folder: Folder) -> str:
    rules: list[str] = []
    with suppress(RecursionError):  # `build` reports CSS that it cannot use
        rules.extend(_rules(css, folder, set()))
    return "\n".join(rules).replace("<", "\\3c ")


def _rules(css: Any, folder: Folder, imported: set[str]) -> Iterator[str]:
    for rule in tinycss2.parse_stylesheet(css, skip_comments=True, skip_whitespace=True):
        keyword = getattr(rule, "lower_at_keyword", "")
        if rule.type == "qualified-rule" and _is_sound(rule.prelude):
            yield f"{','.join(_selectors(rule.prelude))}{{{_declarations(rule.content, folder)}}}"
        elif keyword == "font-face" and rule.content:
            yield f"@font-face{{{_declarations(rule.content, folder)}}}"
        elif keyword == "media" and rule.content:  # the sheets look as they print
            if any(t.type == "ident" and t.lower_value in ("print", "all") for t in rule.prelude):
                yield from _rules(rule.content, folder, imported)
        elif keyword == "import":
            named = (t.value if t.type == "string" else _address(t) for t in rule.prelude)
            name = file_named(next(filter(None, named), ""), folder)
            if name.endswith(".css") and name not in imported:
                imported.add(name)
                yield from _rules(folder.text(name), folder, imported)


def _inside(token: Any) -> Sequence[Any]:
    return getattr(token, "arguments", None) or getattr(token, "content", None) or ()


def _is_sound(tokens: Sequence[Any]) -> bool:
    """Whether a browser will read the tokens as they were read here."""
    return all(
        token.type not in ("error", "{} block") and token != ";" and _is_sound(_inside(token))
        for token in tokens
    )


def _selectors(prelude: Sequence[Any]) -> Iterator[str]:
    parts: list[list[str]] = [[]]
    for token in prelude:
        if token == ",":
            parts.append([])
        elif token.type == "ident" and parts[-1][-1:] not in (["."], [":"]):
            parts[-1].append(_ELEMENTS.get(token.lower_value) or token.serialize())
        else:
            parts[-1].append(token.serialize())
    for own in parts:
        words = "".join(own).split(" ")
        while words and words[0].strip().lower() in ("html", "body", ":root", ">", ""):
            del words[0]
        yield f"{_PAPER} {' '.join(words)}".strip()


def _address(token: Any) -> str:
    if token.type == "function" and token.lower_name == "url":
        return next((str(own.value) for own in token.arguments if own.type == "string"), "")
    return str(token.value) if token.type == "url" else ""


def _declarations(content: Sequence[Any], folder: Folder) -> str:
    """A rule's declarations, less nested rules and files that cannot be embedded."""
    kept = []
    for own in tinycss2.parse_blocks_contents(content, skip_comments=True):
        if own.type == "declaration" and _is_sound(own.value):
            value = "".join(_with_file(token, folder) for token in own.value).strip()
            name = tinycss2.serialize_identifier(own.name)
            kept.append(f"{name}:{value}{'!important' * own.important}")
    return ";".join(kept)


def _with_file(token: Any, folder: Folder) -> str:
    if address := _address(token):
        data = embedded(address, folder)
        return f'url("{serialize_string_value(data)}")' if data else "none"
    return str(token.serialize())
