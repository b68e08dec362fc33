"""Spares WeasyPrint computing the same style over and over. No byte of a PDF changes."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from weasyprint import css


def _shared(find: Callable[..., Iterator[Any]], *args: Any, **named: Any) -> Iterator[Any]:
    """Elements share a computed style only if their style attributes are the very same object."""
    first: dict[str, Any] = {}
    for found in find(*args, **named):
        match found:
            case (1, 0, 0) as specificity, element, declarations, url:  # a style attribute
                shared = first.setdefault(element.get("style"), declarations)
                yield specificity, element, shared, url
            case _:
                yield found


def install() -> None:
    """A WeasyPrint that finds styles in another way is left as it is, and is only slower."""
    if find := getattr(css, "find_style_attributes", None):
        css.find_style_attributes = partial(_shared, find)
