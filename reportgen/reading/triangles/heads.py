"""The usual heads of a long triangle and of a loss run, and what their columns hold."""

import re
from collections import Counter
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from functools import cache
from itertools import pairwise

import pandas as pd

from reportgen.dates import parse_date, parse_month, parse_year
from reportgen.problems import CellError, InputError, listing
from reportgen.reading.grids import Grid
from reportgen.reading.headers.header import Header
from reportgen.reading.settings.source import Source
from reportgen.reading.sources import advice
from reportgen.reading.sources.where import chosen_rows
from reportgen.reading.tables.layout import body_rows, named_terms
from reportgen.reading.values import cells, units
from reportgen.reading.values.cells import squashed, tidy

# A year that does not say of which kind it is.
ORIGIN = "origin"
YEARS = ("accident_year", "policy_year")
# In the order in which they are preferred.
AGES = ("valuation_date", "age", "lag", "valuation_year")
BEGINNINGS = ("accident_date", "policy_date")
DATINGS = ("transaction_date", "valuation_date")

_AS_OF = "valuation,valuation date,evaluation,evaluation date,eval date,as of,as of date"
# By our name. Those under "age" may hold any of AGES, which their values show.
USUAL_HEADS = {
    name: [name, *heads.replace(" ", "_").split(",")]
    for name, heads in {
        "accident_year": "ay,loss year",
        "policy_year": "py",
        ORIGIN: "origin year,year",
        "age": "lag,development lag,dev lag,development year,dev year,calendar year,development,"
        f"dev,development age,valuation year,evaluation year,{_AS_OF}",
        "amount": "value,values",
        "claim_id": "claim no,claim number",
        "accident_date": "loss date,date of loss,injury date,date of injury",
        "policy_date": "policy effective date",
        "transaction_date": "trans date,txn date",
        "valuation_date": _AS_OF,
    }.items()
}
NOT_WHOLE_YEARS = (
    "months, quarters or half years. A triangle has whole years. "
    "Give it by year, or give the claims' own rows."
)
_PART_OF_A_YEAR = re.compile(r"\d{4} ?-?[QHS]\d|[QHS]\d[ -]?\d{4}", re.IGNORECASE)
_LOOKED_AT = 2_000


def kind_of(text: str) -> str:
    """A "year", a "date", another "number", or "text"."""
    with suppress(CellError):
        parse_year(text)
        return "year"
    if not re.fullmatch(r"[\d.]+", text) or re.fullmatch(r"\d{8}", text):
        with suppress(CellError):
            parse_month(text, True) or parse_date(re.sub(r"\.(?=.*\D)", "-", text))
            return "date"
    for mark in ".,":
        with suppress(CellError):
            cells.parse_number(text, units.NUMBER, mark)
            return "number"
    return "text"


class Heads:
    """Finds the column for each role in one file. `found` gathers their heads, by our names."""

    def __init__(self, grid: Grid, header: Header, source: Source) -> None:
        self.grid, self.header, self.source = grid, header, source
        self.found: dict[str, list[str]] = {}
        self._questions: list[str] = []
        self._remarks: list[str] = []
        self._taken = {squashed(head) for head in source.heads}
        self._rows = cache(lambda: chosen_rows(grid, header, body_rows(grid, header, 0), source))

    def has(self, *roles: str) -> bool:
        return any(role in self.source.columns or self.under(role) for role in roles)

    def under(self, role: str) -> list[int]:
        """The columns under a role's usual heads, but for those that the source uses otherwise."""
        heads = set(map(squashed, USUAL_HEADS.get(role, [role])))
        heads -= {squashed(own[0]) for own in self.source.columns.values() if not own[1:]}
        return [at for at, title in enumerate(self.header.titles) if squashed(title) in heads]

    def at(self, name: str) -> int:
        source = replace(self.source, given=False, found=self.found)
        return named_terms(self.grid, self.header, source, name)[0].at

    def texts(self, at: int) -> list[str]:
        """The first different texts of a column, in the rows that are read."""
        texts = pd.unique(self.grid.cells[self._rows()[: 50 * _LOOKED_AT], at])[:_LOOKED_AT]
        return [text for text in map(tidy, texts) if text]

    def holds(self, at: int) -> str:
        """What most of a column is, so that one wrong cell is named as such."""
        kinds = Counter(map(kind_of, self.texts(at)))
        return kinds.most_common(1)[0][0] if kinds else ""

    def others(self, *kinds: str) -> list[int]:
        """The columns of these kinds that have no role."""
        usual = {at for role in USUAL_HEADS if role != "amount" for at in self.under(role)}
        return [
            at
            for at, title in enumerate(self.header.titles)
            if kind_of(title) == "text" and squashed(title) not in {"", *self._taken}
            if at not in usual and self.holds(at) in kinds
        ]

    def named(self, roles: Iterable[str]) -> str:
        """Which of these roles the source gives a column, if any."""
        named = [role for role in roles if role in self.source.columns]
        if named[1:]:
            raise InputError.at(self.source.place("columns"), f"it has {listing(named)}. Keep one.")
        return "".join(named)

    def take(self, role: str, at: int) -> str:
        self.found[role] = [self.header.titles[at]]
        self._taken.add(squashed(self.header.titles[at]))
        return role

    def ask(self, question: str, choices: list[tuple[str, int]], remark: str = "") -> str:
        """Note a choice that is the user's. The first of `choices` goes in the section to paste."""
        if not choices:
            cause = f"{question}. Name its column in [{self.source.place('columns')}]."
            has = f"The file's columns are {self.header.listed}."
            raise InputError.at(self.grid.place, f"{cause} {has}")
        others: dict[str, list[str]] = {}
        for role, at in choices[1:]:
            others.setdefault(role, []).append(f'"{self.header.titles[at]}"')
        self._questions.append(question)
        self._remarks += [f"Or {n} = {listing(own, 'or', most=30)}." for n, own in others.items()]
        self._remarks += [remark] * bool(remark)
        return self.take(*choices[0])

    def one_of(self, roles: tuple[str, ...], what: str, *kinds: str) -> str:
        """The one of these roles that has a column. Without any, columns of `kinds` are offered."""
        if named := self.named(roles):
            return named
        choices = [(role, at) for role in roles for at in self.under(role)]
        if len(choices) == 1:
            return self.take(*choices[0])
        if choices:
            return self.ask(f"several columns could be {what}", choices)
        offered = [at for at in self.others(*kinds) if at not in self.under("amount")]
        choices = [(role, at) for role in roles for at in offered]
        return self.ask(f"no column is headed {listing(roles, 'or')}", choices)

    def amount(self) -> None:
        if self.named(["amount"]):
            return
        numbers = self.others("number", "year")
        headed = sorted(self.under("amount"), key=lambda at: self._is(at, "amount"), reverse=True)
        if headed and (not headed[1:] or self._is(headed[0], "amount")):
            self.take("amount", headed[0])
        elif len(numbers) == 1:
            self.take("amount", numbers[0])
        else:
            word = squashed(self.source.table)[:4]
            heads = {at: squashed(self.header.titles[at]) for at in numbers}
            # The likeliest first: named most like the table, or else with many different values.
            numbers.sort(
                key=lambda at: (len(heads[at]) if word in heads[at] else 999, -len(self.texts(at)))
            )
            several = "several columns could be the amount"
            none = "the column amount is missing"
            self.ask(several if numbers else none, [("amount", at) for at in numbers])

    def age(self, year: str) -> str:
        """Which of AGES the file has."""
        if named := self.named(AGES):
            return named
        ours = [(n, at) for n in AGES[:2] for at in self.under(n) if self._is(at, n)]
        if ours[1:]:
            raise InputError.at(self.grid.place, "there is both age and valuation_date. Keep one.")
        usual = self.under("age")
        # A date that is the same on every row is that of the extract.
        varied = [at for at in usual if self.texts(at)[1:]] or usual
        kinds = ours or [(kind, at) for at in varied if (kind := self._kind_of_age(at))]
        kinds.sort(key=lambda pair: AGES.index(pair[0]))
        columns = [self.at(year), *(at for _, at in kinds)]
        rows = pd.DataFrame(self.grid.cells[self._rows()[:, None], columns], dtype=object)
        counts = {len(rows.drop_duplicates([0, at])) for at in rows.columns[1:]}
        if counts == {len(rows.drop_duplicates())} and len(dict(kinds)) == len(kinds):
            return self.take(*kinds[0])
        if kinds:
            return self.ask("several columns could be the age, and they do not agree", kinds)
        unclear = varied or self.others("number", "year", "date")
        choices = [(self._kind_of_age(at), at) for at in unclear]
        choices = [pair for pair in choices if pair[0]]
        if choices or not varied:
            return self.ask("no column is headed by the age", choices)
        head, year_head = (self.header.titles[at] for at in (varied[0], self.at(year)))
        return self.ask(
            f"it is not plain whether {head} holds years, lags or months",
            [(role, varied[0]) for role in ("lag", "age", "valuation_year")],
            f'The first lag is 1. If it is 0 here, valuation_year = ["{year_head}", "{head}"].',
        )

    def _is(self, at: int, name: str) -> bool:
        return squashed(self.header.titles[at]) == squashed(name)

    def _kind_of_age(self, at: int) -> str:
        kind, texts = self.holds(at), self.texts(at)
        whole = sorted({int(float(t)) for t in texts if re.fullmatch(r"\d{1,6}(\.0*)?", t)})
        # Excel's day numbers, and months written 202506.
        if kind == "date" or (kind == "number" and whole and whole[0] > 20_000):
            return "valuation_date"
        if kind == "year":
            return "valuation_year"
        gaps = Counter(after - before for before, after in pairwise(whole))
        by_one = not gaps or gaps.most_common(1)[0][0] == 1
        if not whole or not whole[0] or whole[-1] > 999:
            return ""
        return "lag" if by_one and whole[0] == 1 else "" if by_one else "age"

    def year_holds(self, year: str) -> str:
        """A "year", or its "first day". Raises InputError if they are parts of years."""
        at = self.at(year)
        texts, months = self.texts(at), set()
        for text in texts:
            with suppress(CellError):
                months.add((parse_month(text, False) or parse_date(text)).month)
        dated = 2 * sum(kind_of(text) == "year" for text in texts) < len(texts) and bool(months)
        if (dated and len(months) > 1) or any(map(_PART_OF_A_YEAR.fullmatch, texts)):
            cause = f"the origins, {listing(sorted(texts), most=3)}, are {NOT_WHOLE_YEARS}"
            raise InputError.at(self.grid.place.cell(column=self.header.titles[at]), cause)
        return "first day" if dated else "year"

    def require_answers(self, *key: str) -> None:
        """Raises InputError, with the section to paste, if a choice is left."""
        if not self._questions:
            return
        grid, header, rows = self.grid, self.header, self._rows()
        parting = []
        if key and not self.source.settings.add_rows:
            read = [self.at(name) for name in self.found]
            parting = advice.telling_apart(grid, header, rows, list(map(self.at, key)), read)
        columns = {**self.found, **self.source.settings.columns}
        section = advice.section(grid, header, rows, self.source, parting, columns, self._remarks)
        raise InputError.at(grid.place, f"{', and '.join(self._questions)}. {section}")
