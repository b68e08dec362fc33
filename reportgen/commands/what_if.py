"""`what-if`: what a filing would give with other inputs, or under each of its alternatives."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from decimal import Decimal
from pathlib import Path

import pandas as pd

from reportgen.built import publishing
from reportgen.commands.diffing import Diff, target_file
from reportgen.commands.folders import StrPath, named_folder, read_filing
from reportgen.compare.comparison import compare
from reportgen.compare.packages.alternatives import Outcome, Outcomes
from reportgen.compare.sides import Side, open_side
from reportgen.exhibits.alternatives import TYPE
from reportgen.garbage import collector_paused
from reportgen.problems import InputError
from reportgen.scenarios import solving
from reportgen.scenarios.calculating import calculate_folder, calculate_what_if
from reportgen.scenarios.trials import has_alternatives, try_alternatives
from reportgen.scenarios.what_if import WhatIf
from reportgen.workbook.saving import new_workbook


def what_if(
    filing: StrPath,
    changes: Mapping[str, object],
    *,
    why: str | None = None,
    exhibits: Collection[str] = (),
    threshold: str | None = None,
) -> Diff:
    """Compare a filing with itself as it would be with `changes`. No file is changed.

    Each key is an input figure's id or a setting's path. Text is read as if it were typed there,
    and None takes a setting out. The other arguments are those of `diff`.
    """
    if not isinstance(changes, Mapping):
        cause = 'give a dict by name, such as {"filing.months_in_force": 6}.'
        raise InputError.at("changes", cause)
    return compare_with(filing, changes.items(), why, exhibits, threshold)


def solve(
    filing: StrPath, name: str, figure: str, value: object, *, decimals: int | None = None
) -> Decimal:
    """The input `name` that brings `figure` nearest to `value`, such as 0.01 or "1%".

    It has at most `decimals`, by default six. Raises InputError if no input reaches the value.
    """
    return solve_with(filing, name, figure, value, decimals, ()).value


def solve_with(
    filing: StrPath,
    name: str,
    figure: str,
    value: object,
    decimals: int | None,
    others: Sequence[tuple[str, object]],
) -> solving.Solution:
    if decimals is not None and decimals not in range(11):
        raise InputError.at("--decimals", "give a whole number from 0 to 10.")
    with collector_paused():
        opened = open_side(named_folder(filing)).as_built()
        return solving.solve(opened, name.strip(), figure.strip(), value, decimals, others)


def compare_with(
    filing: StrPath,
    changes: Iterable[tuple[str, object]],
    why: str | None,
    exhibits: Collection[str],
    threshold: str | None,
) -> Diff:
    """As `what_if`, from pairs, in which a name may be repeated by mistake."""
    with collector_paused():
        old = open_side(named_folder(filing))
        trial = WhatIf(old.as_built(), changes)
        changed = calculate_what_if(old.as_built(), trial)
        new, warnings = Side.of(changed, old), changed.warnings
        new.path, new.what_if = old.path, list(trial.typed.values())
        del trial, changed  # so that a comparison can free their formulas
        return Diff(compare(old, new, why, exhibits, threshold), warnings)


def alternatives(filing: StrPath, *, why: str | None = None) -> pd.DataFrame:
    """A row for each alternative that the pages show, tried alone, with the widest swing first.

    `why` is the figure to list, by default the first headline.
    """
    return pd.DataFrame(try_each(filing, why).rows, columns=Outcome._fields)


def try_each(filing: StrPath, why: str | None) -> Outcomes:
    with collector_paused():
        opened = calculate_folder(read_filing(filing))
        figure = opened.lookup.find(why) if why else next(iter(opened.headlines), None)
        if why and not figure:
            raise InputError.at("--why", opened.lookup.not_found(why))
        if not has_alternatives(opened):
            return Outcomes(None)
        if not figure:
            raise InputError.at(filing, "there is no headline. Name a figure with --why.")
        if (home := opened.exhibits.get(figure.line.exhibit)) and home.kind is TYPE:
            cause = f"{figure.id} comes of trying the alternatives. Name another."
            raise InputError.at("--why", cause)
        return Outcomes(try_alternatives(opened, figure))


def write_outcomes(outcomes: Outcomes, filing: Path, csv: Path | None, xlsx: Path | None) -> None:
    folder = named_folder(filing)
    if csv:
        publishing.replace_file(target_file(csv, ".csv", folder), outcomes.as_csv_file())
    if xlsx:
        publishing.replace_file(target_file(xlsx, ".xlsx", folder), outcomes.as_xlsx(new_workbook))
