"""The book, the rates and the settings of a rate impact exhibit."""

from dataclasses import replace
from decimal import Decimal
from typing import Annotated, Self

from pydantic import Field, PlainValidator, model_validator

from reportgen.exhibits.identity import whole_number
from reportgen.exhibits.schedule.inputs import UNITS, UnitName
from reportgen.exhibits.worksheet.inputs import Decimals, as_heading
from reportgen.reading.headers.columns import PER_CAPITA, Column, TableSpec
from reportgen.reading.settings.sections import Name, Number, Settings, Words, read_entry, setting
from reportgen.reading.values import units
from reportgen.reading.values.entry import Entry

SIDES = ("current", "proposed")
MIDWAY_RATE = "rate_at_current_multiplier"
MIDWAY_MINIMUMS = ("minimum_at_current_multiplier", "minimum_at_current_rules")
# What a step may name of any policy, with the words for each.
OF_EVERY_POLICY = {
    "manual": "Manual Premium",
    "payroll": "Payroll",
    "modification": "Modification",
    "minimum": "Minimum Premium",
}
CONSTANT = "expense_constant"
_RATE = units.Unit("per $100 of payroll or per person, 0 or more", money=True, least=0)
# A minimum premium is no amount: a total of them means nothing.
_CHARGE = replace(units.AMOUNT, amount=False)
_CONSTANTS = "expense constants"

POLICIES = TableSpec(
    "policies",
    "The book: a policy has a row for each of its classes, or several.",
    (
        Column("policy_id", "code", "The same on all of a policy's rows. It never prints."),
        Column("class_code", "class", "The class.", within="rates"),
        Column("payroll", units.AMOUNT, "In dollars; for a per capita class, the people."),
        Column(
            "modification",
            units.FACTOR,
            "The same on all of a policy's rows. A blank is 1.",
            optional=True,
            may_be_blank=True,
        ),
        Column("tier", "text", "The same on all of a policy's rows.", optional=True),
    ),
    key=("policy_id",),
    cause="book of policies",
    bulk=True,
    repeats=True,
    confidential=True,
    roll_note="This is the last filing's book. Replace it with the policies now in force.",
)

RATES = TableSpec(
    "rates",
    "One row a class, or a tier and class.",
    (
        Column("tier", "text", "If rates differ by tier.", optional=True),
        Column("class_code", "class", "The class."),
        Column("description", "text", "The class's name.", optional=True, may_be_blank=True),
        Column(
            "basis",
            ("payroll", PER_CAPITA),
            "A blank is payroll.",
            optional=True,
            may_be_blank=True,
        ),
        Column(
            "current_rate",
            _RATE,
            "Blank for a new class.",
            may_be_blank=True,
            cause="current rates",
        ),
        Column(
            "proposed_rate",
            _RATE,
            "Blank for a withdrawn class.",
            may_be_blank=True,
            renewed=True,
            cause="proposed rates",
        ),
        *(
            Column(
                f"{side}_minimum_premium",
                _CHARGE,
                "With the expense constant in it; 0 for none. Give both columns or neither.",
                optional=True,
                may_be_blank=True,
                renewed=side == "proposed",
                cause=f"{side} minimum premiums",
            )
            for side in SIDES
        ),
        Column(
            MIDWAY_RATE,
            _RATE,
            "The proposed loss cost × the current multiplier. It tells the two causes apart.",
            optional=True,
            may_be_blank=True,
            renewed=True,
            cause="proposed rates",
        ),
        *(
            Column(
                name,
                _CHARGE,
                f"The minimum premium that the current rules give at {rate}.",
                optional=True,
                may_be_blank=True,
                renewed=True,
                cause="proposed minimum premiums",
            )
            for name, rate in zip(MIDWAY_MINIMUMS, ("that rate", "the proposed rate"), strict=True)
        ),
    ),
    key=("tier", "class_code"),
    cause="classes rated",
)

Charge = Annotated[Entry, Number(_CHARGE)]


class _Named(Settings):
    name: Name = setting("Its name in formulas.")
    label: Words = setting("What the pages call it; by default its name in words.", "")

    @property
    def title(self) -> str:
        return self.label or as_heading(self.name)


class PolicyColumn(_Named):
    """A further column of the book, which is the same on all of a policy's rows."""

    unit: UnitName = setting("What it holds.", "number")
    if_blank: Annotated[Decimal | str | None, PlainValidator(lambda raw: raw)] = setting(
        "What a blank means. Without it, a blank is an error.", None
    )
    optional: bool = setting("The book may lack the column, which is then all blank.", False)

    @model_validator(mode="after")
    def _blank_in_its_unit(self) -> Self:
        unit = UNITS[self.unit]
        if self.if_blank is None:
            if self.optional:
                raise ValueError("an optional column needs if_blank.")
        elif isinstance(unit, units.Unit):
            if not isinstance(value := read_entry(self.if_blank, unit).value, Decimal):
                raise ValueError("if_blank must be a number, and no link.")
            self.if_blank = value
        elif unit != "text" or not isinstance(self.if_blank, str):
            raise ValueError("if_blank is a number, or for text a word in quotation marks.")
        return self


class BothSides(Settings):
    """A number or link for each side. A link may name a whole column, such as a discount's."""

    current: Annotated[Entry, Number(units.NUMBER)] = setting("At current rates.")
    proposed: Annotated[Entry, Number(units.NUMBER)] = setting("At proposed rates.")
    label: Words = setting("What the pages call it; by default its name in words.", "")


class Step(_Named):
    """A step of the premium algorithm."""

    formula: Words = setting("What it is for one policy.")
    round: Decimals | None = setting("Round each policy's to these decimals.", None)
    print: bool = setting("With false its total does not print, as for a factor.", True)


class RateImpact(Settings):
    """The settings of a rate impact exhibit."""

    current_expense_constant: Charge | None = setting(
        "Added to each policy's premium. Give both constants or neither.", None, cause=_CONSTANTS
    )
    proposed_expense_constant: Charge | None = setting(
        "The same, at proposed rates.", None, cause=_CONSTANTS
    )
    band_percent: Annotated[int, whole_number(25, "the percent")] = setting(
        "The width of a band of change: 5 is 5%.", 5, roll="keep"
    )
    steps: list[Step] = setting(
        "The [premium algorithm](rate-impact.md#the-premium-algorithm). The last is the premium.",
        [],
        cause="premium algorithm",
    )
    values: dict[Name, BothSides] = setting(
        "What the steps name that differs between the sides.", {}, cause="rating values"
    )
    policy_columns: list[PolicyColumn] = setting(
        "Further columns of the book.", [], cause=POLICIES.cause, roll="keep"
    )
    by: list[Name] = setting("Columns of the book to give the change by.", [], roll="keep")
    sizes: list[Annotated[int, Field(gt=0)]] = setting(
        "The premiums, in dollars, at which each size of policy but the first begins.",
        [1_000, 5_000, 10_000, 25_000, 100_000],
        roll="keep",
    )

    @property
    def columns(self) -> list[PolicyColumn]:
        """With those that only `by` names, which are text."""
        known = {c.name for c in self.policy_columns} | {c.name for c in POLICIES.columns}
        others = (name for name in dict.fromkeys(self.by) if name not in known)
        return [*self.policy_columns, *(PolicyColumn(name=n, unit="text") for n in others)]

    @model_validator(mode="after")
    def _sound(self) -> Self:
        taken = [*OF_EVERY_POLICY, *(c.name for c in POLICIES.columns)]
        taken += [CONSTANT] * bool(self.current_expense_constant)
        for name in (*(c.name for c in self.columns), *self.values, *(s.name for s in self.steps)):
            if name in taken:
                raise ValueError(f"the name {name} already means something in a step. Rename it.")
            taken.append(name)
        for name in {"policy_id", "class_code", "payroll"}.intersection(self.by):
            raise ValueError(f"by cannot name {name}: only what a policy has one of, and no id.")
        if self.values and not self.steps:
            raise ValueError("only steps use values. Add the steps.")
        if self.steps and not self.steps[-1].print:
            raise ValueError("the last step is the premium, so it prints.")
        if not self.sizes or self.sizes != sorted(set(self.sizes)):
            raise ValueError("sizes must rise, as in [5000, 25000].")
        return self


def declared_book(id: str, given: RateImpact) -> tuple[TableSpec, ...]:
    """The book, with the columns that the settings add."""
    more = (
        Column(c.name, UNITS[c.unit], "", c.optional, may_be_blank=c.if_blank is not None)
        for c in given.columns
    )
    return (replace(POLICIES, columns=(*POLICIES.columns, *more)),)
