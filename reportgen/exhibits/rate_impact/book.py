"""A book's rows, matched with their policies and their rates. Messages name rows, never ids."""

import re
from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from reportgen.exhibits.exhibit import Exhibit
from reportgen.exhibits.rate_impact.exact import Fractions, Wholes, as_wholes
from reportgen.exhibits.rate_impact.inputs import (
    MIDWAY_MINIMUMS,
    MIDWAY_RATE,
    SIDES,
    PolicyColumn,
    RateImpact,
)
from reportgen.figures.arithmetic import ONE, in_full, to_serial
from reportgen.keys import Key
from reportgen.origins import Origin
from reportgen.problems import listing, numbered
from reportgen.reading.headers.columns import PER_CAPITA
from reportgen.reading.tables.names import by_number
from reportgen.reading.tables.table import Row

_SHORTENED = re.compile(r"^\d(?:[.,]\d+)?E\+\d+$", re.MULTILINE)
# More people than one employer has in a class that is rated per person.
_CROWD = 1000
_CURES = {
    "current_rate": "For a new class, give that of the class that it comes from.",
    "proposed_rate": "For a withdrawn class, give that of the class that it goes to.",
}


def _distinct(cells: "pd.Series[Any]") -> tuple[Wholes, list[Any]]:
    """Each cell's place among the distinct values, and those values. A blank's place is -1."""
    codes, values = pd.factorize(cells.to_numpy())
    return codes, values.tolist()


class Values(NamedTuple):
    """A column that each policy has one value of."""

    title: str
    # Each policy's place among the values, which are distinct and in order.
    places: Wholes
    values: Sequence[Any]

    @property
    def is_text(self) -> bool:
        return isinstance(self.values[0], str)

    @property
    def texts(self) -> list[str]:
        """Each value as a row's key."""
        return [in_full(v) if isinstance(v, Decimal) else str(v) for v in self.values]

    def as_numbers(self) -> Fractions:
        numbers = (to_serial(v) if isinstance(v, date) else Decimal(v) for v in self.values)
        tops, scale = as_wholes(numbers)
        return Fractions.over(tops[self.places], scale)


class Book:
    """A book of policies, each row with its rate. Raises InputError if one has none.

    Policies, tiers and rates are numbered from 0.
    """

    def __init__(self, exhibit: Exhibit[RateImpact]) -> None:
        self.table, self._rates = exhibit.tables["policies"], exhibit.tables["rates"]
        self._problems, frame = exhibit.problems, self.table.frame
        self.policy_of_row, ids = _distinct(frame["policy_id"])
        self.ids, self.policies = ids, len(ids)
        self._first_rows = np.full(self.policies, len(frame))
        np.minimum.at(self._first_rows, self.policy_of_row, np.arange(len(frame)))
        self._refuse_shortened(ids)
        modification = PolicyColumn(name="modification", unit="factor", if_blank=ONE)
        self.columns = {c.name: self._column(c) for c in (modification, *exhibit.settings.columns)}
        self.tiers, tier_of_row = self._tiers()
        self.tier = self._of_policy(tier_of_row, "tier")
        if self.tiers:
            self.columns["tier"] = Values("Tier", self.tier, self.tiers)
        exhibit.stop_if_wrong()
        # The keys of the rates that the book uses, and each one's row in their table.
        self.rate_of_row, self.rates = self._match(tier_of_row)
        self._require_rates()
        exhibit.stop_if_wrong()
        self.per_capita = [row["basis"] == PER_CAPITA for row in self.rates.values()]
        self._question_people()

    @cached_property
    def payroll(self) -> tuple[Wholes, int]:
        return as_wholes(self.table.frame["payroll"].to_numpy())

    def place(self, rows: Wholes, column: str) -> tuple[Origin, str]:
        """The first of the rows that are marked, and a sentence on the others."""
        first, *others = numbers = self.table.frame.index[rows].tolist()
        rest = f" This goes for {numbered('row', numbers)}." if others else ""
        return self.table.cell_place(first, column), rest

    def _question_people(self) -> None:
        payroll, scale = self.payroll
        many = np.array(self.per_capita)[self.rate_of_row] & (payroll >= _CROWD * scale)
        if many.any():
            place, rest = self.place(many, "payroll")
            code, people = self.table.frame.loc[many, ["class_code", "payroll"]].iloc[0]
            cause = (
                f"class {code} is rated per person, so {people:,f} is taken as that many people."
            )
            cure = "If it is dollars, give the number of people."
            self._problems.warn(place, f"{cause} {cure}{rest}", "dollars_for_people")

    def _refuse_shortened(self, ids: list[str]) -> None:
        if shortened := _SHORTENED.findall("\n".join(ids)):
            rows = self.table.frame["policy_id"].isin(shortened).to_numpy()
            place, rest = self.place(rows, "policy_id")
            cause = "a spreadsheet has cut the id to a power of ten, so policies may run together."
            self._problems.error(place, f"{cause} Export the ids again, as text.{rest}")

    def _of_policy(self, of_row: Wholes, column: str) -> Wholes:
        """What all of a policy's rows must agree on."""
        own: Wholes = of_row[self._first_rows]
        if (differs := own[self.policy_of_row] != of_row).any():
            place, rest = self.place(differs, column)
            first = self.table.frame.index[self._first_rows[self.policy_of_row[differs][0]]]
            self._problems.error(
                place,
                f"the same policy has another {column} on row {first}. Give it one {column} on "
                f"all its rows, or an id for each term.{rest}",
            )
        return own

    def _column(self, column: PolicyColumn) -> Values:
        name = column.name
        if not self.table.has(name):
            return Values(column.title, np.zeros(self.policies, np.intp), [column.if_blank])
        codes, typed = _distinct(self.table.frame[name])
        if column.unit not in ("text", "year", "date"):
            doubt = self.table.unit(name).implausible
            if odd := [at for at, value in enumerate(typed) if doubt(value)]:
                place, rest = self.place(np.isin(codes, odd), name)
                self._problems.warn(place, doubt(typed[odd[0]]) + rest, "unusual_value")
        typed += [column.if_blank] * bool((codes < 0).any())  # a blank's place is the last
        same = [Key.strict(value) if isinstance(value, str) else value for value in typed]
        spelt = dict(zip(reversed(same), reversed(typed), strict=True))
        order = sorted(spelt, key=by_number if column.unit == "text" else None)
        places = {value: at for at, value in enumerate(order)}
        own = self._of_policy(np.array([places[value] for value in same])[codes], name)
        return Values(column.title, own, [spelt[value] for value in order])

    def rows_of(self, policies: Wholes, column: str) -> tuple[Origin, str]:
        """As `place`, for the first row of each of some policies."""
        rows = np.zeros(len(self.policy_of_row), bool)
        rows[self._first_rows[policies]] = True
        place, rest = self.place(rows, column or "policy_id")
        return place if column else self.table.origin.cell(place.rows[0]), rest

    def _tiers(self) -> tuple[list[str], Wholes]:
        """The tiers, spelt and ordered as in the rates if those have any, and each row's tier."""
        table, rates = self.table, self._rates
        if not table.has("tier"):
            if rates.has("tier"):
                cause = f"{rates.place} has rates by tier. Add the column tier, with each policy's."
                self._problems.error(table.place, cause)
            return [], np.zeros(len(table.frame), np.intp)
        codes, typed = _distinct(table.frame["tier"])
        used = {Key.strict(name): name for name in sorted(typed, key=by_number)}
        if rates.has("tier"):
            known = {Key.strict(name): name for name in rates.frame["tier"]}
            if unknown := [at for at, name in enumerate(typed) if Key.strict(name) not in known]:
                place, rest = self.place(np.isin(codes, unknown), "tier")
                home = rates.home_of("tier")
                cause = f"the tier is not in {home}, which has {listing(known.values())}."
                self._problems.error(place, f"{cause} Correct it, or add its rates.{rest}")
                return [], np.zeros(len(table.frame), np.intp)
            used = {same: name for same, name in known.items() if same in used}
        elif len(used) > 1:
            cause = f"{rates.place} has no column tier, so every tier is given the same rates."
            self._problems.warn(table.column_place("tier"), cause, "one_rate_for_all_tiers")
        order = {same: at for at, same in enumerate(used)}
        return list(used.values()), np.array([order[Key.strict(name)] for name in typed])[codes]

    def _match(self, tier_of_row: Wholes) -> tuple[Wholes, dict[Any, Row]]:
        by_tier = self._rates.has("tier")
        class_of_row, classes = _distinct(self.table.frame["class_code"])
        codes, pairs = pd.factorize(tier_of_row * by_tier * len(classes) + class_of_row)
        wanted = [
            (self.tiers[pair // len(classes)] if by_tier else "", classes[pair % len(classes)])
            for pair in pairs.tolist()
        ]
        pair_at = {(Key.strict(tier), code): at for at, (tier, code) in enumerate(wanted)}
        used: dict[Any, Row] = {}
        rate_of_pair = np.full(len(wanted), -1)
        for key, row in self._rates.rows.items():
            if (at := pair_at.get((Key.strict(row["tier"] or ""), row["class_code"]))) is not None:
                rate_of_pair[at] = len(used)
                used[key] = row
        if missing := [wanted[at] for at in np.flatnonzero(rate_of_pair < 0)]:
            place, rest = self.place(rate_of_pair[codes] < 0, "class_code")
            names = listing(f"class {code} in tier {tier}" for tier, code in missing)
            cause = f"{self._rates.place} has no row for {names}."
            self._problems.error(place, f"{cause} Add the rates, or correct the book.{rest}")
        return rate_of_pair[codes], used

    def _require_rates(self) -> None:
        names = [f"{side}_{what}" for what in ("rate", "minimum_premium") for side in SIDES]
        names += [MIDWAY_RATE, *MIDWAY_MINIMUMS]
        told = set()  # one blank loss cost leaves both a rate and a minimum premium blank
        for name in filter(self._rates.has, names):
            blank = [row for row in self.rates.values() if row[name] is None]
            if blank := [row for row in blank if row.place(name) not in told]:
                told |= {row.place(name) for row in blank}
                blank.sort(key=lambda row: row.number)
                codes = list(dict.fromkeys(row["class_code"] for row in blank))
                self._problems.error(
                    blank[0].place(name),
                    f"there is no {name.replace('_', ' ')} for class{'es' * (len(codes) > 1)} "
                    f"{listing(codes)}, which {self.table.place} has. Fill in this cell, or move "
                    "the payroll. " + _CURES.get(name, "Write 0 for none."),
                )
        first: dict[str, Row] = {}
        for row in self._rates.rows.values():
            other = first.setdefault(row["class_code"], row)
            if (row["basis"] == PER_CAPITA) != (other["basis"] == PER_CAPITA):
                cause = f"class {row['class_code']} has another basis in tier {other['tier']}."
                self._problems.error(row.place("basis"), f"{cause} Give it one.")
