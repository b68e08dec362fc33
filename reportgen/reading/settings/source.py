"""A section of [filing.sources]: which file, rows and columns a table is taken from."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from datetime import date, datetime
from decimal import Decimal
from pathlib import Path
from typing import Annotated, Any

from pydantic import PlainValidator

from reportgen.origins import Origin
from reportgen.reading.folder.files import Folder
from reportgen.reading.settings.sections import Settings, Words, setting
from reportgen.reading.values import cells
from reportgen.reading.values.cells import squashed
from reportgen.reading.values.units import Unit

Wanted = str | Decimal | date | bool
# The values that a row may have, or the ends of a range by "from" and "to".
Condition = list[Wanted] | dict[str, Decimal | date]

_SCALE = Unit("number, above 0", above=0)
_IDS = ("claim_id", "policy_id", "accident_id")
_NAMES_AN_ID = re.compile(r"(claim|clm|policy|pol|accident)(id|no|num|nbr|number|key)?")


def _wanted(raw: object) -> Wanted:
    if isinstance(raw, datetime):
        return raw.date()
    if isinstance(raw, bool | str | date):
        return raw
    if isinstance(raw, int | Decimal) and Decimal(raw).is_finite():
        return Decimal(raw)
    raise ValueError("give a value, a list of values, or { from = …, to = … }.")


def _condition(raw: object) -> Condition:
    if not isinstance(raw, dict):
        if raw == []:
            raise ValueError("the list is empty, so no row could match. Give a value.")
        return [_wanted(value) for value in (raw if isinstance(raw, list) else [raw])]
    if not raw or raw.keys() - {"from", "to"}:
        raise ValueError("a range has from, to, or both: { from = 2019, to = 2023 }.")
    given = {name: _wanted(value) for name, value in raw.items()}
    ends = {name: end for name, end in given.items() if isinstance(end, Decimal | date)}
    if len(ends) < len(given) or len(set(map(type, ends.values()))) > 1:
        raise ValueError("a range is of two numbers or two dates, without quotation marks.")
    return ends


def _heads(raw: object) -> list[str]:
    heads = raw if isinstance(raw, list) else [raw]
    if not heads or not all(type(head) in (str, int) for head in heads):
        raise ValueError('give the name of a column, or a list to add up: ["Paid", "-Recovered"].')
    return [cells.tidy(str(head)) for head in heads]


def _code(raw: object) -> str:
    if isinstance(raw, list | dict):
        raise ValueError("give the word or number that the code stands for.")
    return f"{raw:f}" if isinstance(raw, Decimal) else str(raw)


def _scale(raw: object) -> Decimal:
    if type(raw) not in (int, Decimal):
        raise ValueError("give a number: 1000 for a file in thousands.")
    return cells.possible(cells.within_size(Decimal(str(raw))), _SCALE)


class SourceSettings(Settings):
    file: Words = setting("The file, from the filing's folder. By default the table's own.", "")
    sheet: Words = setting("For a workbook with several sheets, the one to read.", "")
    where: dict[str, Annotated[Condition, PlainValidator(_condition)]] = setting(
        "The rows to take, by the file's own columns: a value, a list, or `{ from = …, to = … }`.",
        {},
    )
    columns: dict[str, Annotated[list[str], PlainValidator(_heads)]] = setting(
        "By our name, the file's: one column, or a list to add up, in which `-` subtracts.", {}
    )
    values: dict[str, dict[str, Annotated[str, PlainValidator(_code)]]] = setting(
        "By our name of a column: what each of the file's codes stands for.", {}
    )
    scale: Annotated[Decimal | None, PlainValidator(_scale)] = setting(
        "Multiplies amounts of money: 1000 for a file in thousands.", None
    )
    add_rows: bool = setting("Add up the rows that have the same key.", False)

    def holds_ids(self, head: str) -> bool:
        """Whether a column of the file names claims or policies, so that its values are private."""
        named = (own for name in _IDS for own in self.columns.get(name, ()))
        name = squashed(head)
        return name in map(squashed, named) or bool(_NAMES_AN_ID.fullmatch(name))


@dataclass(frozen=True)
class Source:
    """How one table is taken from its file. Most tables have one that is not `given`."""

    table: str = ""
    settings: SourceSettings = field(default_factory=SourceSettings)
    # Whether filing.toml has its section.
    given: bool = False
    # The columns that were known by their usual heads, as a long triangle's are.
    found: Mapping[str, list[str]] = field(default_factory=dict)
    setting_place: Callable[..., Origin] = field(default=Folder(Path(), {}).place, compare=False)

    @property
    def columns(self) -> dict[str, list[str]]:
        return {**self.found, **self.settings.columns}

    @property
    def heads(self) -> list[str]:
        """Every column of the file that it names."""
        named = (head.removeprefix("-") for heads in self.columns.values() for head in heads)
        return [*filter(None, named), *self.settings.where]

    def place(self, *path: str) -> Origin:
        return self.setting_place("filing", "sources", self.table, *path)


def typed_sources(document: Mapping[str, Any]) -> dict[str, Any]:
    """The sections of [filing.sources] as they were typed. Reading [filing] names their faults."""
    filing = document.get("filing")
    sources = filing.get("sources") if isinstance(filing, dict) else None
    return sources if isinstance(sources, dict) else {}


def source_files(document: Mapping[str, Any]) -> set[str]:
    """The files that sources name."""
    sections = (raw for raw in typed_sources(document).values() if isinstance(raw, dict))
    return {str(raw["file"]).strip().removeprefix("./") for raw in sections if "file" in raw}
