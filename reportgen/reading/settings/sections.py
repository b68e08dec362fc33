"""How an exhibit declares its part of filing.toml, and the reading of that part."""

import re
from collections.abc import Iterator, Mapping, Sequence
from datetime import date, datetime
from decimal import Decimal
from typing import Annotated, Any, Literal, TypeVar

from pydantic import BaseModel, ConfigDict, Field, PlainValidator, ValidationError, model_validator
from pydantic_core import PydanticUndefined

from reportgen.dates import parse_date, parse_year
from reportgen.keys import FigureId
from reportgen.origins import SettingPath
from reportgen.problems import Problems, misspells, suggest_or_list
from reportgen.reading.folder.files import CONTROL_CHARACTER, Folder
from reportgen.reading.values import cells, units
from reportgen.reading.values.entry import Entry
from reportgen.reading.values.units import Unit

# What `roll` does with a setting. To drop is to empty a table, and to advance is to add a year.
Roll = Literal["review", "blank", "drop", "advance", "keep"]
BLANK = "the value is blank. Fill it in."
_TYPES = {
    "bool_type": "true or false",
    "int_type": "a whole number",
    "list_type": "a list, in square brackets",
}


def setting(
    about: str,
    default: Any = PydanticUndefined,
    *,
    cause: str = "",
    roll: Roll = "review",
    selection: bool = False,
) -> Any:
    """`cause` is what `diff` calls a change to it; a `selection` is listed in the memorandum."""
    extra: dict[str, Any] = {"cause": cause, "roll": roll, "selection": selection}
    return Field(default, description=about, json_schema_extra=extra)


def read_entry(raw: object, unit: Unit) -> Entry:
    """A number, a number as text, a link, or any of these as { value = …, reason = "…" }."""
    reason = ""
    if isinstance(raw, dict):
        for key in raw.keys() - {"value", "reason"}:
            hint = suggest_or_list(key, ["value", "reason"])
            raise ValueError(f'"{key}" is not known here.{hint}')
        reason = _words(raw.get("reason", ""))
        raw = raw.get("value", "")
    if isinstance(raw, str):
        if not (text := cells.tidy(raw)):
            raise ValueError(BLANK)
        cells.require_content(text)
        return Entry(cells.parse_quantity(text, unit), unit, reason=reason, setting=True)
    if isinstance(raw, bool) or not isinstance(raw, int | Decimal):
        what = str(raw).lower() if isinstance(raw, bool) else f"the {type(raw).__name__} given"
        raise ValueError(f"{what} is not a number.")
    value = cells.possible(cells.within_size(Decimal(raw)), unit)
    return Entry(value, unit, reason=reason, setting=True)


class Number(PlainValidator):
    """Marks a setting as a number in a unit; with `keyed`, also as a list or table of them."""

    unit: Unit

    def __init__(self, unit: Unit, keyed: Literal["", "table", "list or table"] = "") -> None:
        def read(raw: object) -> Any:
            if keyed and isinstance(raw, dict) and not raw.keys() & {"value", "reason"}:
                return {key: _part(key, value, unit) for key, value in raw.items()}
            if keyed == "list or table":
                if not isinstance(raw, list):
                    raise ValueError("give a list such as [0.5, 0.5], or a table by year.")
                return [_part(f"item {at}", value, unit) for at, value in enumerate(raw, 1)]
            return read_entry(raw, unit)

        super().__init__(read)
        object.__setattr__(self, "unit", unit)

    __eq__, __hash__ = object.__eq__, object.__hash__


def _part(name: str, raw: object, unit: Unit) -> Entry:
    try:
        return read_entry(raw, unit)
    except ValueError as error:
        raise ValueError(f"for {name}, {error}") from None


def _words(raw: object) -> str:
    if isinstance(raw, bool) or not isinstance(raw, str | int):
        raise ValueError("this must be text, in quotation marks.")
    if CONTROL_CHARACTER.search(str(raw)):
        raise ValueError("the text has a control character. Write a backslash as \\\\.")
    return str(raw).strip()


def _name(raw: object) -> str:
    if not re.fullmatch(r"[a-z][a-z0-9_]*", name := _words(raw)):
        raise ValueError(f'"{name}" cannot be a name. Use small letters, digits and underscores.')
    return name


def _date(raw: object) -> date:
    if raw == "":
        raise ValueError(BLANK)
    return parse_date(str(raw.date() if isinstance(raw, datetime) else raw))


def _date_or_link(raw: object) -> date | cells.Link:
    if isinstance(raw, str) and cells.LINK.fullmatch(raw):
        return cells.Link(FigureId.parse(raw))
    return _date(raw)


def _year(raw: object) -> int:
    if raw == "":
        raise ValueError(BLANK)
    return parse_year(str(raw))


Words = Annotated[str, PlainValidator(_words)]
Name = Annotated[str, PlainValidator(_name)]
Date = Annotated[date, PlainValidator(_date)]
DateOrLink = Annotated[date | cells.Link, PlainValidator(_date_or_link)]
Year = Annotated[int, PlainValidator(_year)]
Amount = Annotated[Entry, Number(units.POSITIVE_AMOUNT)]
Count = Annotated[Entry, Number(units.COUNT)]
Factor = Annotated[Entry, Number(units.FACTOR)]
LevelChange = Annotated[Entry, Number(units.LEVEL_CHANGE)]
SmallChange = Annotated[Entry, Number(units.SMALL_CHANGE)]
LossLimit = Annotated[Entry, Number(units.LOSS_LIMIT)]
Tolerance = Annotated[Entry, Number(units.TOLERANCE)]
Ratio = Annotated[Entry, Number(units.RATIO)]
Share = Annotated[Entry, Number(units.SHARE)]
ProperShare = Annotated[Entry, Number(units.PROPER_SHARE)]
RelativeChange = Annotated[Entry, Number(units.CHANGE)]
Rate = Annotated[Entry, Number(units.RATE)]


class Settings(BaseModel):
    """A section of filing.toml, in which each field is a `setting` and no other key may stand."""

    model_config = ConfigDict(
        extra="forbid", strict=True, arbitrary_types_allowed=True, defer_build=True
    )

    @model_validator(mode="wrap")
    @classmethod
    def _suggest_keys(cls, raw: Any, validate: Any) -> Any:
        """Pydantic's error for an unknown key does not say which keys are known; this adds them."""
        if isinstance(raw, dict):
            unused = [name for name in cls.model_fields if name not in raw]
            raw = {k: v if k in cls.model_fields else _Unknown(unused) for k, v in raw.items()}
        return validate(raw)

    @classmethod
    def declared(cls, name: str) -> Mapping[str, Any]:
        """The `cause`, `roll` and `selection` of a setting."""
        extra = cls.model_fields[name].json_schema_extra
        return extra if isinstance(extra, dict) else {}


class _Unknown(list[str]):
    """Stands for the value of an unknown key, and holds the keys that it might have been."""


Model = TypeVar("Model", bound=Settings)


def read_settings(
    model: type[Model], raw: object, path: Sequence[str], folder: Folder, problems: Problems
) -> Model:
    """A section, checked. Raises InputError with all its faults; warnings go to `problems`."""
    try:
        settings = model.model_validate(raw)
    except ValidationError as error:
        faults = Problems()
        unknown = [fault["loc"] for fault in error.errors() if fault["type"] == "extra_forbidden"]
        for fault in error.errors():
            *parents, name = fault["loc"] or ("",)
            misspelt = fault["type"] == "missing" and any(
                list(other[:-1]) == parents and misspells(str(other[-1]), str(name))
                for other in unknown
            )
            if not misspelt:  # which has its own message
                faults.error(folder.place(*path, *fault["loc"]), _explain(fault))
        faults.raise_errors()
        raise
    for where, entry, selection in entries_in(settings, tuple(path)):
        entry.place, entry.selection = folder.place(*where), selection
        if isinstance(entry.value, Decimal) and (cause := entry.unit.implausible(entry.value)):
            problems.warn(entry.place, cause, "unusual_value")
    return settings


def _explain(fault: Any) -> str:
    if fault["type"] == "extra_forbidden":
        return f"there is no such setting.{suggest_or_list(str(fault['loc'][-1]), fault['input'])}"
    if fault["type"] == "missing":
        return "this setting is missing. Add it."
    if fault["type"] == "value_error":
        return str(fault["ctx"]["error"])
    if fault["type"] in ("model_type", "dict_type"):
        return "this must be a table of settings."
    if fault["type"] in _TYPES:
        quoted = isinstance(fault["input"], str) and fault["type"] != "list_type"
        return f"this must be {_TYPES[fault['type']]}{', without quotation marks' * quoted}."
    return f"{fault['msg'].replace('Input should', 'this must').replace('valid ', '')}."


def entries_in(
    value: object, path: SettingPath = (), selection: bool = False
) -> Iterator[tuple[SettingPath, Entry, bool]]:
    """Each number within a setting, with its path and whether it is a selection."""
    if isinstance(value, Entry):
        yield path, value, selection
    elif isinstance(value, Settings):
        for name, part in value:
            if name in value.model_fields_set:
                chosen = selection or bool(value.declared(name).get("selection"))
                yield from entries_in(part, (*path, name), chosen)
    elif isinstance(value, dict | list):
        for step, part in value.items() if isinstance(value, dict) else enumerate(value):
            yield from entries_in(part, (*path, step), selection)
