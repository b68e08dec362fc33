"""Finds a table's header: the rows that name its columns, and any numbers or units under them."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise

from reportgen.origins import NOWHERE, Origin
from reportgen.problems import CellError, InputError, listing, suggest
from reportgen.reading.grids import HEADER_WITHIN_ROWS, Grid
from reportgen.reading.headers.columns import Column, TableSpec
from reportgen.reading.headers.scale import scales_in
from reportgen.reading.values.cells import is_dash, normal, parse_number, possible, squashed, tidy
from reportgen.reading.values.units import Unit
from reportgen.version import Release

_MOST_ROWS = 3
_REFERENCE = r"(?:[(\[](?:\d\d?[a-z]?|[a-z])[)\]]|col(?:umn|\.)? ?\(?\d\d?\)?)"
_BESIDE_NAME = re.compile(r"^\(\d\d?[a-z]?\) ?| ?\(\d\d?[a-z]?\)$")
_NUMBERED = re.compile(rf"({_REFERENCE})(?: ?[=:].+)?", re.IGNORECASE)
# Excel turns a typed (1) into -1.
_COUNTED = re.compile(r"(-?\d\d?)(?:\.0*)?(?: ?=.+)?")
_FORMULA = re.compile(rf"(?=.*{_REFERENCE})(?:{_REFERENCE}|[-+−–*x×/÷=^%.,\d ()\[\]]){{4,80}}")
_DOLLARS = re.compile(r"[(\[]?(?:in )?(?:(?:us ?)?\$|usd|(?:whole )?dollars)[)\]]?", re.IGNORECASE)
_PERCENT = re.compile(r"[(\[]?(?:in )?(?:%|percent)[)\]]?", re.IGNORECASE)


@dataclass(frozen=True)
class Header:
    """The rows of a grid that name its columns, and the names that they give."""

    # The rows that hold the columns' names, and what they call each column of the grid.
    rows: range
    titles: list[str]
    # The last row before the data. It may hold column numbers or units.
    last: int
    # A row of 1, 2, 3 … that could be either data or column numbers.
    doubtful: int | None = None

    @property
    def listed(self) -> str:
        return listing(filter(None, self.titles), most=60)


def find_header(grid: Grid, spec: TableSpec) -> Header:
    rows, titles = _find_names(grid, spec)
    declared = {normal(column.name): column for column in spec.columns}
    columns = {
        at: declared[name] for at, name in enumerate(map(normal, titles)) if name in declared
    }
    keys = [at for at, column in columns.items() if column.name in spec.key]
    last, doubtful = rows[-1], None
    for row in range(rows.stop, min(rows.stop + 2 * _MOST_ROWS, len(grid.cells))):
        cells = [tidy(cell) for cell in grid.cells[row]]
        if not any(cells):
            continue
        if _are_column_numbers(cells, keys):
            if all(_could_hold(column, cells[at]) for at, column in columns.items()):
                doubtful = row
                if grid.release is Release.V1_0 or not keys:
                    break
                if _is_like_the_rest(cells[keys[0]], grid.cells[row + 1 :, keys[0]]):
                    break
        elif not all(_is_unit(cell, columns.get(at), at in keys) for at, cell in enumerate(cells)):
            break
        last = row
    return Header(rows, titles, last, doubtful)


def find_column(grid: Grid, header: Header, head: str, place: Origin = NOWHERE) -> int:
    """The column that the setting at `place` names, whatever the case and spacing."""
    for same in (tidy, squashed):
        found = [at for at, title in enumerate(header.titles) if same(title) == same(head)]
        if not head:  # the first column that has something under no name
            found = [at for at in found if any(grid.cells[header.last + 1 :, at])][:1]
        if found[1:]:
            raise InputError.at(place, f"{grid.place} has two columns headed {head}. Rename one.")
        if found:
            return found[0]
    hint = suggest(head, filter(None, header.titles))
    cause = f'{grid.place} has no column "{head}".{hint} Its columns are {header.listed}.'
    raise InputError.at(place, cause)


def fullest_row(grid: Grid) -> Header:
    """What is taken for the header where no name is known, so that a message can list it."""
    top = [[tidy(cell) for cell in row] for row in grid.cells[:HEADER_WITHIN_ROWS]]
    counts = [sum(map(bool, row)) for row in top]
    if not any(counts):
        raise InputError.at(grid.place, "there is nothing in it.")
    row = next(at for at, count in enumerate(counts) if count >= max(counts) - (max(counts) > 2))
    return Header(range(row, row + 1), top[row], row)


def _find_names(grid: Grid, spec: TableSpec) -> tuple[range, list[str]]:
    """The rows that name the most columns. More rows are taken only if they name more."""
    names = {normal(column.name) for column in spec.columns}
    words = {word for name in names for word in name.split("_")}
    top = [[tidy(cell) for cell in row] for row in grid.cells[:HEADER_WITHIN_ROWS]]
    worded = [bool(words.intersection(normal(" ".join(row)).split("_"))) for row in top]
    most, best = 0, None
    for height in range(1, _MOST_ROWS + 1):
        for first in range(len(top) - height + 1):
            rows = range(first, first + height)
            if most < len(names) and all(worded[row] for row in rows):
                titles = _titles(top[first : rows.stop], names, bool(spec.by_class))
                if (found := len(names.intersection(map(normal, titles)))) > most:
                    most, best = found, (rows, titles)
    if best is None:
        needed = listing((c.name for c in spec.columns if not c.optional), most=20)
        raise InputError.at(grid.place, f"no header row was found. The columns are {needed}.")
    rows, titles = best
    return _with_classes(top, rows, titles, names) if spec.by_class else best


def _with_classes(
    top: list[list[str]], rows: range, titles: list[str], names: set[str]
) -> tuple[range, list[str]]:
    """Class codes may stand under a label, on a row that has nothing under the other heads."""
    named = [at for at, title in enumerate(titles) if normal(title) in names]
    for stop in range(rows.stop + 1, min(rows.start + _MOST_ROWS, len(top)) + 1):
        if any(top[stop - 1][at] not in ("", top[rows[-1]][at]) for at in named):
            break
        lower = _titles(top[rows.start : stop], names, by_class=True)
        if sum(map(_is_code, lower)) > sum(map(_is_code, titles)):
            rows, titles = range(rows.start, stop), lower
    return rows, titles


def _is_code(text: str) -> bool:
    return bool(re.fullmatch(r"\d\w*", text))


def _titles(rows: list[list[str]], names: set[str], by_class: bool) -> list[str]:
    """Each column's words, read down. A label in the top row may span the blanks to its right."""
    titles: list[str] = []
    label = ""
    for top, *under in zip(*rows, strict=True):
        label = top or label
        # A merged cell repeats its words down the rows.
        parts = list(dict.fromkeys(filter(None, (top, *under))))
        words = [part for part in parts if not (_DOLLARS.fullmatch(part) or scales_in(part))]
        lower = [word for word in words if word != top]
        forms = [words] if top else []
        if lower:
            spanning = [[label, *lower], [*lower, label]]
            taken = set() if top else set(map(normal, titles))
            forms += [form for form in spanning if normal(" ".join(form)) not in taken]
            forms += [lower, lower[-1:]]
        joined = (_BESIDE_NAME.sub("", " ".join(form)) for form in forms)
        title = next((text for text in joined if normal(text) in names), "")
        if by_class and not title:
            title = next((part for part in words[::-1] if _is_code(part)), "")
        titles.append(title or " ".join(parts))
    return titles


def _are_column_numbers(cells: list[str], keys: list[int]) -> bool:
    """ "(1)", "(4) = (2)/(3)", or a count from 1. Every cell that is filled must be one."""
    numbers, bare, formulas = [], False, False
    for cell in filter(None, cells):
        if match := _NUMBERED.fullmatch(cell) or _COUNTED.fullmatch(cell):
            numbers.append(int(re.sub(r"\D", "", match[1]) or 0))
            bare |= match.re is _COUNTED
        elif _FORMULA.fullmatch(cell):
            formulas = True
        else:
            return False
    if bare:
        in_order = numbers == list(range(1, len(numbers) + 1))
        return len(numbers) > 1 and (in_order or (formulas and numbers[0] == 1))
    # With no key, (12) and (7) may be amounts in a row that is half filled in.
    named = any(cells[at] for at in keys)
    in_order = all(after - before in (0, 1) for before, after in pairwise(numbers))
    return formulas or (len(numbers) > 1 and (named or in_order))


def _could_hold(column: Column, number: str) -> bool:
    if not number:
        return column.may_be_blank
    if not isinstance(column.holds, Unit):
        return column.holds in ("class", "code", "industry group", "text") and number.isdigit()
    try:
        possible(parse_number(number, column.holds), column.holds)
    except CellError:
        return False
    return True


def _is_like_the_rest(key: str, others: Iterable[str]) -> bool:
    """Whether a small number could name a row, as other small numbers do and it does not yet."""
    texts = set(map(tidy, others)) - {""}
    small = {float(text) for text in texts if re.fullmatch(r"\d\d?(\.0*)?", text)}
    return not texts or (bool(small) and key.isdigit() and int(key) not in small)


def _is_unit(cell: str, column: Column | None, is_key: bool) -> bool:
    """Only what is so anyway, or is a scale, which is checked with the titles."""
    unit = column.holds if column and isinstance(column.holds, Unit) else None
    if is_dash(cell):
        return not is_key
    if _DOLLARS.fullmatch(cell):
        return not column or bool(unit and unit.money)
    if _PERCENT.fullmatch(cell):
        return not column or bool(unit and unit.percent == "points")
    return not cell or (bool(scales_in(cell)) and (is_key or not unit or unit.amount))
