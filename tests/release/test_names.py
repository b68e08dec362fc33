"""The names that users type. Add to names.txt; never take away or rename."""

from pathlib import Path
from typing import get_args

from helpers import EXAMPLES, INPUTS, values
from reportgen.exhibits.identity import Identity
from reportgen.exhibits.registry import TYPES
from reportgen.filing.inputs.contents import Contents
from reportgen.reading.settings.sections import Settings


def settings_in(kind, path):
    if isinstance(kind, type) and issubclass(kind, Settings):
        yield f"settings {path}", list(kind.model_fields)
        for name, field in kind.model_fields.items():
            yield from settings_in(field.annotation, f"{path}.{name}")
    for argument in get_args(kind):
        yield from settings_in(argument, path)


def names():
    yield from settings_in(Identity, "filing")
    yield from settings_in(Contents, "top")
    for kind in TYPES.values():
        yield from settings_in(kind.settings, kind.name)
        for table in kind.tables:
            yield f"table {kind.name}.{table.name}", [column.name for column in table.columns]
    for example in EXAMPLES:
        lines = {}
        for id in values(INPUTS / example):
            exhibit, _, line = id.partition("[")[0].partition(".")
            lines.setdefault(f"figures {example}/{exhibit}", {})[line] = None
        yield from lines.items()


def test_every_released_setting_column_and_line_of_an_example_is_kept():
    now = {(place, name) for place, own in names() for name in own}
    text = Path(__file__).with_name("names.txt").read_text("utf-8")
    rows = (line.split("\t") for line in text.splitlines())
    released = {(place, name) for place, *own in rows for name in own}
    assert len(released) > 1_600
    assert released - now == set()
