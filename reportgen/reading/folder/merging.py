"""One filing.toml laid over another's settings. Each setting remembers the file that it is in."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from reportgen.origins import Origin, SettingPath
from reportgen.problems import Problems, suggest_or_list

# Lists whose items are matched, with what they are matched by. Any other list is replaced whole.
_MATCHED_BY = {"exhibits": "id", "lines": "name", "columns": "name", "checks": "name"}
# An item with none of these cannot stand alone, so it was meant to change one of the method's.
_DEFINING = {
    "after",
    "type",
    "number",
    "value",
    "formula",
    "formulas",
    "solve",
    "unit",
    "choices",
    "that",
}
# A setting that is given anew takes the method's others with it: its reason, and what it excludes.
_DISPLACES = {
    "selected": ("reason",),
    "weights": ("weights_reason",),
    "solve": ("reason", "formula", "value"),
    "value": (
        "reason",
        "solve",
        "near",
        "formula",
        "round",
        "unit",
        "choices",
        "next_year",
        "reasons",
    ),
    "formula": ("reason", "solve", "near", "value", "unit", "choices", "next_year", "reasons"),
    "formulas": ("reason",),
    "unit": ("formula", "value", "round"),
    "rows": ("table", "years"),
    "table": ("rows",),
    "years": ("rows",),
}
_NEVER_INHERITED = (("format",), ("filing", "extends"))


@dataclass(frozen=True)
class Typed:
    """A value of filing.toml, with where it stands. Those of a table or list are Typed too."""

    value: Any
    origin: Origin

    @classmethod
    def of(cls, value: Any, origin: Origin) -> "Typed":
        def part(step: str | int, own: Any) -> Typed:
            return cls.of(own, origin._replace(path=(*origin.path, step)))

        if isinstance(value, dict):
            return cls({name: part(name, own) for name, own in value.items()}, origin)
        if isinstance(value, list):
            return cls([part(at, own) for at, own in enumerate(value)], origin)
        return cls(value, origin)

    def plain(self) -> Any:
        if isinstance(self.value, dict):
            return {name: part.plain() for name, part in self.value.items()}
        return [part.plain() for part in self.value] if isinstance(self.value, list) else self.value

    def get(self, step: str | int) -> "Typed | None":
        if isinstance(self.value, dict):
            return self.value.get(step)
        is_item = isinstance(self.value, list) and isinstance(step, int)
        return next(iter(self.value[step:]), None) if is_item else None

    def find(self, path: SettingPath) -> Origin:
        """Of the setting at a path. One that is not there would be typed in the nearest file."""
        found, depth = self, 0
        while depth < len(path) and (part := found.get(path[depth])):
            found, depth = part, depth + 1
        in_a_list = any(isinstance(step, int) for step in path[:depth])
        if depth < len(path) and isinstance(found.value, dict) and not in_a_list:
            return Origin(self.origin.file, path)
        typed = (*found.origin.path, *path[depth:])
        return Origin(found.origin.file, path, typed_at=() if typed == path else typed)

    def path_of(self, typed: Origin) -> SettingPath:
        """The way to what is typed at a place in one of the files. Empty if it is not in force."""
        pending: list[tuple[SettingPath, Typed]] = [((), self)]
        for path, found in pending:
            if found.origin == typed:
                return path
            if isinstance(parts := found.value, dict | list):
                steps = parts.items() if isinstance(parts, dict) else enumerate(parts)
                pending += [((*path, step), part) for step, part in steps]
        return ()


@dataclass
class Merger:
    """Lays a filing's settings over its method's. `overrides` says what each one does to those."""

    problems: Problems = field(default_factory=Problems)
    overrides: list[str] = field(default_factory=list)

    def merged(self, method: Typed, own: Typed) -> Typed:
        """Raises InputError for a change or a `drop` that matches nothing."""
        whole = self._merge(method, own)
        self.problems.raise_errors()
        before, after = (set(self._names(typed.get("exhibits"), "id")) for typed in (method, whole))
        gone = (before - after) - own.value.keys()
        return Typed({k: v for k, v in whole.value.items() if k not in gone}, whole.origin)

    def _merge(self, method: Typed, own: Typed) -> Typed:
        last = own.origin.path[-1] if own.origin.path else ""
        kinds = type(method.value), type(own.value)
        if kinds == (dict, dict) and (
            isinstance(last, int) or not _is_selection(last, method, own)
        ):
            return self._by_key(method, own)
        if kinds == (list, list) and (by := _MATCHED_BY.get(str(last))) and _has_items(method, own):
            return self._by_name(method, own, by)
        if method.plain() != own.plain() and own.origin.path not in _NEVER_INHERITED:
            self.overrides.append(f"{own.origin} overrides {method.origin.file}.")
        return own

    def _by_key(self, method: Typed, own: Typed) -> Typed:
        parts: dict[str, Typed] = dict(method.value)
        is_section = len(own.origin.path) == 1 or "selected" in parts or "name" in parts
        for name, part in own.value.items() if is_section else ():
            if name not in parts or parts[name].plain() != part.plain():
                displaced = {*_DISPLACES.get(name, ())} - own.value.keys()
                gone = [parts.pop(other) for other in sorted(displaced & parts.keys())]
                if gone and name not in parts:
                    self.overrides.append(f"{part.origin} overrides {gone[0].origin.file}.")
        for name, part in own.value.items():
            parts[name] = self._merge(parts[name], part) if name in parts else part
        return Typed(parts, own.origin)

    def _by_name(self, method: Typed, own: Typed, by: str) -> Typed:
        items: list[Typed] = list(method.value)
        given: list[str] = []
        for item in own.value:
            parts, names = dict(item.value), self._names(Typed(items, own.origin), by)
            drop, after = parts.pop("drop", None), parts.pop("after", None)
            name, merged = self._names(Typed([item], own.origin), by)[0], Typed(parts, item.origin)
            at = len(items)
            if name in names and name not in given:
                at = names.index(name)
                inherited = items.pop(at)
                merged = self._by_key(inherited, merged)
                names.remove(name)
            elif drop or (name and not item.value.keys() & _DEFINING and name not in given):
                cause = f"the method has none with the {by} {name}.{suggest_or_list(name, names)}"
                new = "" if drop else ' If it is new, say where it goes: after = "…".'
                self.problems.error(item.origin, cause + new)
            given.append(name)
            if drop and not isinstance(drop.value, bool):
                self.problems.error(drop.origin, "this must be true or false.")
            if after and after.value in names:
                at = names.index(after.value) + 1
            elif after:
                hint = suggest_or_list(str(after.value), names)
                self.problems.error(
                    after.origin, f"there is none with the {by} {after.value}.{hint}"
                )
            if drop and drop.value:
                self.overrides.append(f"{item.origin} drops {name}.")
            else:
                items.insert(at, merged)
        return Typed(items, own.origin)

    @staticmethod
    def _names(items: Typed | None, by: str) -> list[str]:
        named = (item.get(by) for item in items.value) if items and _has_items(items) else ()
        return [str(name.value).strip() if name else "" for name in named]


def override_of(document: Mapping[str, Any], path: SettingPath) -> tuple[tuple[Any, ...], Any]:
    """The least that a filing must type to change a method's setting: its path, and its value.

    A step into a matched list is a table of what the item is matched by, such as {"name": "a"}.
    """
    found: Any = document
    way: list[Any] = []
    for before, step in zip(("", *path), path, strict=False):
        by = _MATCHED_BY.get(str(before))
        if isinstance(found, list) and by and isinstance(step, int) and found[step:]:
            way.append({by: found[step][by]})
        elif isinstance(found, dict) and (
            isinstance(before, int)
            or not way
            or not _is_selection(before, Typed.of(found, Origin(path=path)))
        ):
            way.append(step)
        else:
            break
        found = found[int(step)] if isinstance(found, list) else found.get(step)
    return tuple(way), found


def _has_items(*lists: Typed) -> bool:
    """A chart's `lines` are only names."""
    return all(
        isinstance(own.value, list) and all(isinstance(item.value, Mapping) for item in own.value)
        for own in lists
    )


def _is_selection(name: object, *tables: Typed) -> bool:
    """A number with its reason, a fitted tail or a choice of trend. Each is replaced whole."""
    is_source = tables[-1].origin.path[:2] == ("filing", "sources")
    keys = {key for table in tables for key in table.value}
    return not is_source and (name == "selected" or bool(keys & {"value", "curve"}))
