"""How large a result may be, for the operations that can make a large one out of little."""

import re
from collections.abc import Callable, Mapping, Sequence, Sized
from typing import Any

# Filters and methods that repeat their text arguments, and pad to their number arguments.
_ONCE = {"center", "ljust", "rjust", "zfill", "to_bytes", "batch", "slice"}
_BY_LINE = {"indent"}
_BY_CHARACTER = {"expandtabs", "translate", "wordwrap", "urlize", "tojson"}
_FORMATS = {"%", "format", "format_map"}
_WIDTH = re.compile(r"(?:%(?:\([^)]*\))?|\{[^{}:]*:)((?:.[<>=^])?[^a-zA-Z%}]*)")
# What an item of a list counts as, in characters: about what a table's cell comes to.
ITEM = 50


def growth(name: str, subject: Any, args: Sequence[Any], size: Callable[[Any], int]) -> int:
    """At most how many characters the filter, method or operator adds to its subject."""
    if name in _FORMATS:
        return _formatted(str(subject), args, size)
    # Either may come first: the filter `join` is given the items, and the method the separator.
    pairs = [(subject, args[0]), (args[0], subject)] if args else []
    if name == "*":
        return max((size(a) * b for a, b in pairs if isinstance(b, int)), default=0)
    if name == "join" and args:
        return max(len(a) * size(b) * _is_text(b) if isinstance(a, Sized) else 0 for a, b in pairs)
    if name == "replace" and len(args) > 1:
        text = str(subject)
        found = text.count(args[0]) if isinstance(args[0], str) else len(text)
        return max(found * size(args[1]), text.count(str(args[1])) * size(args[0]))
    if name == "round":  # it works out ten to the power of its argument
        return sum(arg * arg for arg in args if isinstance(arg, int))
    if name in _ONCE | _BY_LINE | _BY_CHARACTER:
        is_width = name not in ("wordwrap", "urlize")
        each = sum(abs(a) * is_width if isinstance(a, int) else size(a) for a in args)
        if name in _ONCE:
            return each * (ITEM if name in ("batch", "slice") else 1)
        return each * (len(str(subject).splitlines()) + 1 if name in _BY_LINE else size(subject))
    return 0


def _is_text(value: object) -> bool:
    return isinstance(value, str | bytes | int)


def _formatted(pattern: str, args: Sequence[Any], size: Callable[[Any], int]) -> int:
    specs = " ".join(_WIDTH.findall(pattern))
    widths = sum(int(digits[:18]) for digits in re.findall(r"[1-9]\d*", specs))
    values: list[Any] = []
    for arg in args:
        several = arg.values() if isinstance(arg, Mapping) else arg
        values += several if isinstance(arg, Mapping | tuple) else [arg]
    widest = max(map(size, values), default=0)
    if "*" in specs or "{" in specs:  # a width that is itself an argument
        widest += max((abs(int(v)) for v in values if str(v).lstrip("-").isdecimal()), default=0)
    return widths + widest * (pattern.count("%") + pattern.count("{"))
