"""Whether a source's settings suit the table that it is for."""

from collections.abc import Sequence
from decimal import Decimal

from reportgen.problems import Problems, listing
from reportgen.reading.headers.columns import Column, TableSpec
from reportgen.reading.headers.scale import own_scale
from reportgen.reading.settings.source import Source
from reportgen.reading.sources.combining import EXACT
from reportgen.reading.values import units
from reportgen.reading.values.units import Unit


def require_fitting(source: Source, spec: TableSpec) -> None:
    """Raises InputError for a sum of what is no number, and for ids typed as codes."""
    problems = Problems()
    for column in spec.columns:
        heads = source.settings.columns.get(column.name, [])
        if (heads[1:] or "".join(heads).startswith("-")) and not isinstance(column.holds, Unit):
            cause = f"{column.name} is no number, so it cannot be added up. Name one column."
            problems.error(source.place("columns", column.name), cause)
        if column.holds == "code" and source.settings.values.get(column.name, {}).keys() - {""}:
            cause = "ids are private, and are read as they stand. Delete this."
            problems.error(source.place("values", column.name), cause)
    problems.raise_errors()


def scales_of(source: Source, columns: Sequence[Column], problems: Problems) -> dict[str, Decimal]:
    """What to multiply each column of money by, if the source has a scale."""
    if (scale := source.settings.scale) is None:
        return {}
    money = [c for c in columns if isinstance(c.holds, Unit) and c.holds.scales]
    plain = listing(column.name for column in columns if column.holds == units.NUMBER)
    cure = f'Give unit = "dollars" to whichever of {plain} is money.' if plain else "Delete this."
    if not money and scale != 1:
        cause = f"it multiplies amounts of money, and the table {source.table} has none."
        problems.error(source.place("scale"), f"{cause} {cure}")
    elif plain and scale != 1:
        cause = "it multiplies amounts of money, and not a column that is only a number."
        problems.warn(source.place("scale"), f"{cause} {cure}", "number_not_scaled")
    return {column.name: EXACT.divide(scale, own_scale(column)) for column in money}
