"""A setting's value as it would be typed in filing.toml, where quotation marks may be left off."""

import tomllib
from collections.abc import Mapping
from datetime import date
from decimal import Decimal
from numbers import Real
from typing import Any

import tomlkit


def is_number(value: object) -> bool:
    return isinstance(value, Real | Decimal) and not isinstance(value, bool)


def write_value(value: object, quoted: bool = False) -> str:
    """A value as text, None as nothing. Raises ValueError for what filing.toml cannot hold."""
    if value is None and not quoted:
        return ""
    if isinstance(value, str):
        return tomlkit.string(value).as_string() if quoted else value
    if isinstance(value, bool):
        return str(value).lower()
    if is_number(value):
        return f"{Decimal(str(value)):f}"  # a float by the digits that it prints
    if isinstance(value, date):
        return value.isoformat().partition("T")[0]
    if isinstance(value, list | tuple):
        return f"[{', '.join(write_value(item, True) for item in value)}]"
    if isinstance(value, Mapping):
        pairs = (
            f"{tomlkit.key(str(key)).as_string()} = {write_value(item, True)}"
            for key, item in value.items()
        )
        return f"{{{', '.join(pairs)}}}"
    raise ValueError("give text, a number, a date, true or false, or a list or dict of these.")


def read_value(text: str, is_text: bool) -> Any:
    """A typed value, or None. Where a setting `is_text`, 2026.10 and [draft] stay as they are."""
    if not (text := text.strip()):
        return None
    if is_text and text[0] not in "\"'":
        return text
    try:
        (value,) = tomllib.loads(f"value = {text}", parse_float=Decimal).values()
    except (ValueError, ArithmeticError, RecursionError):
        if text[0] in "[{":
            raise ValueError(
                "this is not valid TOML. Close every bracket, put text in quotation marks, and "
                'write a table as {points = 6, series = "cpi"}.'
            ) from None
        return text
    return value
