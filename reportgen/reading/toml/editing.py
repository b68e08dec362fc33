"""TOML text that is edited by path, with every other character left where it was.

tomlkit would not do: it gathers the entries of an array of tables that stand apart.
"""

import re
import tomllib
from collections.abc import Mapping
from copy import deepcopy
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache
from typing import Any

from reportgen.origins import SettingPath
from reportgen.reading.toml.typed_values import write_value

_BARE = r"[A-Za-z0-9_-]+"
_STRING = r""""(?:[^"\\\n]|\\.)*"|'[^'\n]*'"""
ANY_STRING = r'"""(?:[^\\]|\\[\s\S])*?"{3,5}|' r"'''[\s\S]*?'{3,5}|" + _STRING
_KEY = re.compile(rf"[ \t]*({_BARE}|{_STRING})[ \t]*(\.?)")
_SCALAR = re.compile(rf"{ANY_STRING}|[^\s,\]}}#]+(?: \d\d:[^\s,\]}}#]+)?")
_GAP = re.compile(r"(?:[\s,=]|#.*)*")
_COMMA = re.compile(r"(?:\s|#.*\n)*,[ \t]*")
_REST_OF_LINE = re.compile(r"[ \t]*(?:#.*)?(?:\r?\n|\Z)")


@dataclass
class _Item:
    """A header, a key with its value, or a value in a list."""

    path: SettingPath
    # Of each part of its key: the path that far, and where the part starts and ends.
    keys: list[tuple[SettingPath, int, int]]
    start: int
    end: int
    value: int | None = None  # where that starts. A header has none
    inline: bool = False

    def is_under(self, path: SettingPath) -> bool:
        return self.path[: len(path)] == path


class TomlText:
    """Valid TOML, to be edited in place. A value is whatever `write_value` takes."""

    def __init__(self, text: str) -> None:
        self.text = text
        self._newline = "\r\n" if "\r\n" in text else "\n"

    def get(self, path: SettingPath) -> Any:
        """The value at a path, or None if there is no such key."""
        found: Any = _load(self.text)
        try:
            for part in path:
                found = found[part]
        except (LookupError, TypeError):
            return None
        return deepcopy(found)  # as what is loaded is kept

    def set(self, path: SettingPath, value: object) -> None:
        """Change a value, or add a key after the last of its table."""
        typed = write_value(value, quoted=True)
        for item in _items(self.text):
            if item.path == path and item.value is not None:
                old = _load(f"old = {self.text[item.value : item.end]}")["old"]
                if write_value(old, quoted=True) != typed:
                    self._replace(item.value, item.end, typed)
                return
        if isinstance(path[-1], int):
            raise LookupError(f"There is no single value at {path}.")
        self.remove(path)  # a table with a header, or of dotted keys
        self.add(path[:-1], {path[-1]: value})

    def add(self, table: SettingPath, values: Mapping[str, object], comment: str = "") -> None:
        """Add keys that a table lacks. `comment` follows its header, if that must be added too."""
        if not values:
            return
        items = _items(self.text)
        home = table  # the nearest table that there is
        while home and not any(item.is_under(home) for item in items):
            home = home[:-1]
        if any(isinstance(part, int) for part in table[len(home) :]):
            raise LookupError(f"There is no table at {table}.")

        def pairs(depth: int) -> list[str]:
            return [
                f"{_dotted((*table[depth:], key))} = {write_value(value, quoted=True)}"
                for key, value in values.items()
            ]

        inside = [item for item in items if item.is_under(home)]
        own = [
            item
            for item in inside
            if item.value is not None and item.keys and len(item.keys[0][0]) <= len(home) + 1
            if item.path != home and (home or not table)
        ]
        if own:
            last = own[-1]
            added = pairs(len(last.keys[0][0]) - 1)
            if last.inline:
                self._replace(last.end, last.end, "".join(f", {pair}" for pair in added))
            else:
                indent = self.text[len(self.text[: last.start].rstrip(" \t")) : last.start]
                self._add_lines(last.end, [indent + pair for pair in added])
        elif opening := next((item for item in inside if item.path == home), None):
            if opening.value is None:
                self._add_lines(opening.end, pairs(len(home)))
            else:
                self._replace(opening.value, opening.end, f"{{ {', '.join(pairs(len(home)))} }}")
        elif table:
            lines = ["", f"[{_dotted(table)}]", *[f"# {comment}"] * bool(comment)]
            self._add_lines(inside[-1].end if home else len(self.text), lines + pairs(len(table)))
        else:
            self._replace(0, 0, "".join(pair + self._newline for pair in pairs(0)))

    def append(self, path: SettingPath, values: Mapping[str, object]) -> None:
        """Add a table to the end of a list of tables, which need not be there yet."""
        items, typed = _items(self.text), write_value(values, quoted=True)
        listed = next((item for item in items if item.path == path and item.value), None)
        if listed and (own := [item for item in items if item.path[:-1] == path]):
            before = self.text[: own[-1].start]
            gap = before[len(before.rstrip()) :] or " "
            self._replace(own[-1].end, own[-1].end, f",{gap}{typed}")
        elif listed or any(item.inline and item.path[:-1] == path[:-1] for item in items):
            self.set(path, [values])
        else:
            pairs = (f"{_dotted((key,))} = {write_value(v, True)}" for key, v in values.items())
            self._add_lines(len(self.text), ["", f"[[{_dotted(path)}]]", *pairs])

    def remove(self, path: SettingPath) -> None:
        """Remove a key, a table or an entry of a list. A comment on a line of its own stays."""
        found: list[_Item] = []
        for item in _items(self.text):
            if item.is_under(path):  # what a value holds is listed before it, and goes with it
                found = [*(other for other in found if other.start < item.start), item]
        for item in reversed(found):
            start, end = item.start, item.end
            before = self.text[:start].rstrip(" \t")
            comma = _COMMA.match(self.text, end) if item.inline else None
            end = comma.end() if comma else end
            if before[-1:] in "\n" and (rest := _REST_OF_LINE.match(self.text, end)):
                start, end = len(before), rest.end()
            elif not comma and before.endswith(","):
                start = len(before) - 1
            self._replace(start, end, "")

    def rename(self, path: SettingPath, name: str) -> None:
        """Give a key another name, which its table must lack."""
        for item in reversed(_items(self.text)):
            for _, start, end in (key for key in item.keys if key[0] == path):
                quoted = self.text[start] in "\"'"
                self._replace(start, end, write_value(name, True) if quoted else _dotted((name,)))

    def _add_lines(self, after: int, lines: list[str]) -> None:
        """Below the line that holds this place."""
        at = self.text.find("\n", after) + 1 or len(self.text)
        unended = [""] if at and self.text[at - 1] != "\n" else []
        self._replace(at, at, "".join(line + self._newline for line in unended + lines))

    def _replace(self, start: int, end: int, new: str) -> None:
        self.text = self.text[:start] + new + self.text[end:]


@lru_cache(maxsize=4)
def _load(text: str) -> dict[str, Any]:
    return tomllib.loads(text, parse_float=Decimal)


def _dotted(path: SettingPath) -> str:
    keys = (key for key in path if isinstance(key, str))
    return ".".join(key if re.fullmatch(_BARE, key) else write_value(key, True) for key in keys)


def _items(text: str) -> list[_Item]:
    """Every header, key and value of the text, in the order in which they end."""
    items: list[_Item] = []
    latest: dict[SettingPath, int] = {}  # the entry that each array of tables has reached

    def match(pattern: re.Pattern[str], at: int) -> re.Match[str]:
        if found := pattern.match(text, at):
            return found
        raise ValueError(f"This is not valid TOML: {text[at : at + 40]}")

    def read_key(path: SettingPath, at: int) -> _Item:
        item, more = _Item(path, [], at, at), True
        while more:
            part = match(_KEY, item.end)
            name = _load(f"key = {part[1]}")["key"] if part[1][0] in "\"'" else part[1]
            item.path, item.end, more = (*item.path, name), part.end(), bool(part[2])
            item.keys.append((item.path, *part.span(1)))
            if more and item.path in latest:
                item.path += (latest[item.path],)
        return item

    def read_value(item: _Item, inline: bool) -> int:
        at = item.value = match(_GAP, item.end).end()
        if (bracket := text[at]) in "[{":
            at, count = at + 1, 0
            while text[at := match(_GAP, at).end()] not in "]}":
                listed = _Item((*item.path, count), [], at, at)
                at = read_value(listed if bracket == "[" else read_key(item.path, at), True)
                count += 1
        item.end, item.inline = at + 1 if bracket in "[{" else match(_SCALAR, at).end(), inline
        items.append(item)
        return item.end

    table: SettingPath = ()
    at = 0
    while (at := match(_GAP, at).end()) < len(text):
        if brackets := text.startswith("[", at) + text.startswith("[[", at):
            header = read_key((), at + brackets)
            if brackets == 2:
                latest[header.path] = latest.get(header.path, -1) + 1
                header.path += (latest[header.path],)
            items.append(_Item(header.path, header.keys, at, header.end + brackets))
            table, at = header.path, header.end + brackets
        else:
            at = read_value(read_key(table, at), False)
    return items
