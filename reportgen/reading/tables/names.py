"""One spelling for each class and industry group, however each table spells it."""

import re
from collections.abc import Iterable, Mapping, Sequence

from reportgen.keys import Key
from reportgen.problems import Problems, listing, numbered, suggest
from reportgen.reading.tables.table import Table

_FEW = 12


def by_number(name: str) -> tuple[list[str | tuple[int, str]], str]:
    """Sorts 771, 0771N, 951 and 7651 in that order, and Tier 2 before Tier 10."""
    pieces = re.split(r"0*([0-9]+)", name.casefold())
    return [(len(p), p) if at % 2 else p for at, p in enumerate(pieces)], name


def class_spellings(tables: Iterable[Table], problems: Problems) -> dict[str, str]:
    """0005 and 5 are one class, and it prints with its zeros."""
    found: list[tuple[Table, str]] = []
    for table in tables:
        codes = [code for name in table.columns_of("class") for code in table.distinct(name)]
        seen: dict[Key, str] = {}
        twins = []
        for code in [*codes, *table.class_columns]:
            twin = seen.setdefault(Key.of_code(code), code)
            if twin != code and not table.spec.bulk:
                twins.append((code, twin))
            found.append((table, code))
        if twins:
            (code, twin), *rest = twins
            more = f" Likewise {listing(code for code, _ in rest)}." if rest else ""
            problems.error(table.place, f"class {code} is also written {twin}. Use one form.{more}")
    longest = {Key.of_code(code): code for _, code in sorted(found, key=lambda pair: len(pair[1]))}
    warned = set()
    for table, code in found:
        if (full := longest[Key.of_code(code)]) != code and table not in warned:
            warned.add(table)
            cause = f"class codes have lost zeros: {code} is read as {full}."
            problems.warn(table.place, cause, "lost_zeros")
    if short := _too_short(list(longest.values())):
        first = next(table for table, code in found if code in short)
        problems.warn(
            first.place,
            f"class codes may have lost zeros: {listing(short)} will print so, among longer codes. "
            "If Excel dropped the zeros, format the column as text and type them again.",
            "lost_zeros",
        )
    return {code: longest[Key.of_code(code)] for _, code in found}


def _too_short(codes: Sequence[str]) -> list[str]:
    """Some states mix codes of three and four digits, so those pass where any zero has survived."""
    width = min(4, max((len(re.sub(r"\D", "", code)) for code in codes), default=0))
    if any(code.startswith("0") for code in codes):
        width = min(width, 3)
    return sorted((code for code in codes if code.isdecimal() and len(code) < width), key=int)


def group_spellings(tables: Iterable[Table], declared: Sequence[str]) -> dict[str, str]:
    """The spelling in filing.toml if it has one, and otherwise one in mixed case."""
    names = {
        name
        for table in tables
        for column in table.columns_of("industry group")
        for name in table.distinct(column)
    }
    ranked = sorted(names, key=lambda name: (name.isupper() or name.islower(), "_" in name, name))
    preferred = {Key.strict(name): name for name in reversed([*declared, *ranked])}
    return {name: preferred[Key.strict(name)] for name in names}


def require_known(table: Table, column: str, home: Table, problems: Problems) -> None:
    """Every class, group or year in a column must be in the same column of the table `home`."""
    if home.frame[column].isna().any():  # a fault of its own, already reported
        return
    known = home.distinct(column)
    cells = table.frame[column].dropna()
    unknown = cells[~cells.isin(known)]
    if unknown.empty:
        return
    first, *others = unknown.unique().tolist()
    cause = f"{first} is not in {home.home_of(column)}.{_nor(others)}"
    if len(unknown) > 1:
        cause += f" This goes for {numbered('row', unknown.index.tolist())}."
    names = [str(name) for name in known]
    few = f" {home.home_of(column)} has {listing(names)}." if len(names) <= _FEW else ""
    hint = "" if others else suggest(str(first), names)
    problems.error(table.cell_place(unknown.index[0], column), cause + (hint or few))


def check_across(tables: Mapping[str, Table], problems: Problems) -> None:
    """Whether one exhibit's tables know each other's classes, groups and years."""
    for table in tables.values():
        for column in table.spec.columns:
            if column.within in tables and table.has(column.name):
                require_known(table, column.name, tables[column.within], problems)
        if table.spec.by_class and (home := tables.get(table.spec.by_class.within)):
            known = home.distinct("class_code")
            if unknown := [code for code in table.class_columns if code not in known]:
                first, *others = unknown
                cause = f"class {first} is not in {home.home_of('class_code')}.{_nor(others)}"
                problems.error(table.column_place(first), cause)


def _nor(others: Sequence[object]) -> str:
    return f" Nor {'are' if others[1:] else 'is'} {listing(others)}." if others else ""
