"""[[filing.checks]]: what the filing's own actuary requires of its figures."""

from collections.abc import Sequence
from functools import partial

from reportgen.exhibits.formulas.binding import Binder
from reportgen.exhibits.formulas.rule import Rule, names_by_row
from reportgen.exhibits.formulas.scope import Gap, RowKey, Scope, as_spelt_in
from reportgen.exhibits.identity import Check
from reportgen.figures.expression import Expr, ReportedError, UndefinedError
from reportgen.figures.figure import Figure, ancestors, behind_links, precedents
from reportgen.figures.notation import as_used
from reportgen.figures.parser import FormulaError, parse_comparison
from reportgen.filing.lookup import Lookup
from reportgen.keys import FigureId
from reportgen.origins import NOWHERE
from reportgen.problems import Problem, Problems, counted, listing
from reportgen.reading.folder.files import Folder

_MOST_ROWS, _MOST_FIGURES, _MOST_PLACES = 3, 4, 3


def failed_checks(
    checks: Sequence[Check], lookup: Lookup, folder: Folder, problems: Problems
) -> list[Problem]:
    """A warning for each that does not hold. One that cannot be worked out is an error."""
    failed = []
    for at, check in enumerate(checks):
        place = partial(folder.place, "filing", "checks", at)
        try:
            if any(other.name == check.name for other in checks[:at]):
                raise FormulaError(f"another check is named {check.name}. Rename one.")
            wrong = [test for test in _tests(check.that, lookup) if not test.evaluate()]
        except ReportedError:  # it quotes a scenario that has a fault
            continue
        except FormulaError as error:
            problems.error(place("that"), str(error))
        except UndefinedError as error:
            problems.error(place("that"), f"it {error}.{_values(error.operand)}")
        else:
            if wrong:
                rest = len(wrong) - _MOST_ROWS
                said = check.message or f"{check.that} does not hold."
                said += "".join(map(_values, wrong[:_MOST_ROWS]))
                said += f" It fails in {counted(rest, 'more row')}." * (rest > 0)
                failed.append(Problem(place()._replace(which=check.name), said, name=check.name))
    return failed


def _tests(text: str, lookup: Lookup) -> list[Expr]:
    """The comparison, once, or for each row that all the columns in it have."""
    rule = Rule(parse_comparison(text), NOWHERE)
    columns = {}
    for name in names_by_row(rule.formula):
        if rows := _rows(name.id, lookup):
            # Within SUM and the like, the same name still means the whole column.
            name.word += "" if "*" in name.word else " "
            columns[name.word] = rows
    keys: list[RowKey] = [("",)]
    if columns:
        first = next(iter(columns.values()))
        for word, rows in columns.items():
            pairs = zip(first, as_spelt_in(rows, first), strict=True)
            columns[word] = {key: rows[spelt] for key, spelt in pairs if spelt in rows}
        keys = [key for key in first if all(key in rows for rows in columns.values())]
    scope = Scope(keys, lambda n: [columns.get(n.word, {}).get(key, n.id) for key in keys])
    cells = Binder(rule, lookup, str).formulas(scope) if keys else []
    if not cells:
        raise FormulaError(
            f"{listing(map(str.strip, columns))} have no row in common, so nothing is checked."
        )
    if missing := [cell for cell in cells if isinstance(cell, Gap) and not cell.blank]:
        raise FormulaError(lookup.not_found(missing[0].name))
    return [cell for cell in cells if not isinstance(cell, Gap)]


def _rows(id: FigureId, lookup: Lookup) -> dict[RowKey, FigureId]:
    """The ids of a column's rows. It may be written with [*], or with `all` in its key."""
    id = id.line if id.key == ("*",) else id.for_row("all")
    return lookup.rows(id) if id.may_be_column and not lookup.find(id) else {}


def _values(test: Expr) -> str:
    figures = [test] if isinstance(test, Figure) else precedents(test)
    said = (f"{f.id} is {_shown(f)}{_typed_at(f)}" for f in figures)
    return f" {listing(said, most=_MOST_FIGURES)}." if figures else ""


def _shown(figure: Figure) -> str:
    return as_used(figure) if figure.hides_digits else figure.text


def _typed_at(figure: Figure) -> str:
    """Where it is typed, or else the nearest inputs that it rests on."""
    read = (f for f in ancestors(behind_links(figure)) if f.kind in ("input", "sum of rows"))
    places = list(dict.fromkeys(f"[{f.origin}]" for f in read if f.origin))
    if len(places) < 2:
        return f" {''.join(places)}".rstrip()
    return f", from {listing(places, most=_MOST_PLACES)}"
