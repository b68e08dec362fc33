"""The book, the rates and the settings of a rate impact exhibit."""

from dataclasses import replace
from typing import Annotated

from reportgen.exhibits.identity import whole_number
from reportgen.reading.headers.columns import Column, TableSpec
from reportgen.reading.settings.sections import Number, Settings, setting
from reportgen.reading.values import units
from reportgen.reading.values.entry import Entry

SIDES = ("current", "proposed")
PER_CAPITA = "per capita"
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
    ),
    key=("tier", "class_code"),
    cause="classes rated",
)

Charge = Annotated[Entry, Number(_CHARGE)]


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
