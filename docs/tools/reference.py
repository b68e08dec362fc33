"""Writes docs/inputs.md from the settings and tables that the exhibits declare."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any, Literal, get_args, get_origin

from reportgen.exhibits.identity import Identity
from reportgen.exhibits.registry import TYPES
from reportgen.filing.inputs.contents import Contents
from reportgen.filing.tie_out import EXPECTED
from reportgen.reading.headers.columns import Column, TableSpec
from reportgen.reading.settings import sections
from reportgen.reading.settings.sections import Number, Settings
from reportgen.reading.settings.source import Condition
from reportgen.reading.values.units import Unit
from reportgen.render.html.overrides import paragraph_names
from reportgen.resources import TEMPLATES

FILE = Path(__file__).parent.parent / "inputs.md"
OPENING = """# Input reference

`make docs` generates this page from the schema. [A filing's folder](folder.md) says how the parts
fit together. An amount, ratio, factor or share may be a [link](linking.md) to a figure, and in
filing.toml may be `{ value = …, reason = "…" }`. A setting with no default is required.
"""
_KINDS = {
    "Decimal": "number",
    "str": "text",
    "int": "whole number",
    "bool": "true or false",
    "date": "date",
}


def _holds(kind: Any, marks: tuple[Any, ...] = ()) -> str:
    arguments = get_args(kind)
    for mark in (*marks, *arguments):
        if isinstance(mark, Number):
            return mark.unit.name
        for alias, name in ((sections.Year, "year"), (sections.DateOrLink, "date or link")):
            if mark is get_args(alias)[1]:
                return name
    if kind is Any:
        return "anything"
    if kind == Condition:
        return "value, list or range"
    if get_origin(kind) is Literal:
        return " or ".join(f'`"{a}"`' if isinstance(a, str) else f"`{a}`" for a in arguments)
    if get_origin(kind) in (list, dict):
        return f"{'list' if get_origin(kind) is list else 'table'}: {_holds(arguments[-1])}"
    return _holds(arguments[0]) if arguments else _KINDS.get(kind.__name__, "see below")


def _nested(kind: Any) -> Iterator[type[Settings]]:
    if isinstance(kind, type) and issubclass(kind, Settings):
        yield kind
    for argument in get_args(kind):
        yield from _nested(argument)


def _default(field: Any) -> str:
    if field.is_required():
        return ""
    value = field.default
    if isinstance(value, bool | int):
        return f"`{str(value).lower()}`"
    return f'`"{value}"`' if value and isinstance(value, str) else "none"


def _section(model: type[Settings], path: str, seen: dict[type[Settings], str]) -> Iterator[str]:
    yield f"\n### {f'`{path}`' if path else 'At the top level'}\n"
    if seen.setdefault(model, path) != path:
        yield f"As `{seen[model]}`."
        return
    yield "| Setting | Holds | Default | Meaning |\n|---|---|---|---|"
    for name, field in model.model_fields.items():
        holds = _holds(field.annotation, tuple(field.metadata))
        yield f"| `{name}` | {holds} | {_default(field)} | {field.description} |"
    for name, field in model.model_fields.items():
        for inner in _nested(field.annotation):
            yield from _section(inner, f"{path}.{name}".lstrip("."), seen)


def _column(column: Column) -> str:
    holds = column.holds
    words = ", ".join(f"`{word}`" for word in holds) if isinstance(holds, tuple) else holds
    words = "date" if holds == "last day" else words
    words = holds.name if isinstance(holds, Unit) else words
    name = column.name if " " in column.name else f"`{column.name}`"
    return f"| {name}{' (optional)' * column.optional} | {words} | {column.about} |"


def _table(spec: TableSpec) -> Iterator[str]:
    yield f"\n### {spec.name}.csv{' (optional)' * spec.optional}\n\n{spec.about}\n"
    yield "| Column | Holds | Meaning |\n|---|---|---|"
    yield from map(_column, filter(None, (*spec.columns, spec.by_class)))


def reference() -> str:
    seen: dict[type[Settings], str] = {}
    lines = [OPENING, "## Every filing"]
    lines += [*_section(Identity, "filing", seen), *_section(Contents, "", seen), *_table(EXPECTED)]
    for kind in TYPES.values():
        lines.append(f"\n## Type `{kind.name}`")
        if kind.parts:
            parts = ", ".join(f"`{part}`" for part in kind.parts)
            lines.append(f"\nParts that may be listed as exhibits of their own: {parts}.")
        lines += _section(kind.settings, kind.name, seen)
        lines += [line for spec in kind.tables for line in _table(spec)]
    lines.append("\n## Paragraphs and footnotes that a filing can replace\n")
    lines.append("| Template | Names |\n|---|---|")
    for name in sorted(f.relative_to(TEMPLATES).as_posix() for f in TEMPLATES.glob("*/*.html")):
        if names := dict.fromkeys(paragraph_names((TEMPLATES / name).read_text("utf-8"))):
            lines.append(f"| {name} | {', '.join(f'`{own}`' for own in names)} |")
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    FILE.write_text(reference(), "utf-8")
