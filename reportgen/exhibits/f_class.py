"""F-class rates and loss costs, from pure premiums that were selected elsewhere."""

from reportgen.exhibits import other_states
from reportgen.exhibits.exhibit import Exhibit, ExhibitType
from reportgen.exhibits.manual_rates.checks import check_rates
from reportgen.exhibits.manual_rates.derivation import Derivation
from reportgen.exhibits.manual_rates.rules import (
    CLASS_CODE,
    CURRENT_COLUMNS,
    RateSettings,
    check_classes,
    write_rules,
)
from reportgen.figures.expression import Expr
from reportgen.figures.formats import WHOLE, Format
from reportgen.figures.functions import round4
from reportgen.reading.headers.columns import Column, TableSpec
from reportgen.reading.settings.sections import Factor, Words, setting
from reportgen.reading.values import units

CLASSES = TableSpec(
    "classes",
    "One row a class.",
    (
        CLASS_CODE,
        Column(
            "exposure",
            units.AMOUNT,
            "Payroll in hundreds, to balance on.",
            renewed=True,
            cause="exposure",
        ),
        Column(
            "pure_premium",
            units.PURE_PREMIUM,
            "The indicated pure premium.",
            renewed=True,
            cause="indicated pure premiums",
        ),
        *CURRENT_COLUMNS,
    ),
    key=("class_code",),
    cause="classes added or dropped",
)


class FClass(RateSettings):
    """The settings of the F-class exhibit."""

    multiplier: Factor = setting(
        "The composite pure premium multiplier.", cause="multiplier", roll="blank"
    )
    exposure_period: Words = setting(
        'The years of payroll in the exposure column, such as "Three Year".', "", roll="keep"
    )
    procedure_source: Words = setting("Where the procedure is described, if elsewhere.", "")


def write(exhibit: Exhibit[FClass]) -> None:
    check_classes(exhibit)
    exhibit.stop_if_wrong()
    given, classes = exhibit.settings, exhibit.tables["classes"]
    exhibit.opening()
    title = "Proposed F-Class Manual Rates and Loss Costs"
    page = exhibit.page("rates", title, template="manual_rates/derivation.html", landscape=True)
    title = "F-Class Assigned Risk Rates from Selected States"
    states = exhibit.page(
        "states", title, template="manual_rates/other_states.html", landscape=True
    )
    rules = write_rules(exhibit, page, states)
    target = exhibit.setting(page, "overall_change", "Overall Change")
    base = page.figure("base_multiplier", "Multiplier Before Balancing", value=given.multiplier)
    label = f"{given.exposure_period} Exposure (00’s)".strip()
    exposure = page.column("exposure", label, number="1", values=classes, format=WHOLE)
    label, format = "Indicated Pure Premium", Format(given.rate_decimals)
    pure_premium = page.column("pure_premium", label, number="2", values=classes, format=format)
    pure_premium.shown_rounded = True

    def multiplier(factor: Expr | None) -> Expr:
        return base if factor is None else round4(base * factor)

    derivation = Derivation(exhibit, page, rules, target, exposure, pure_premium, multiplier)
    derivation.write()
    check_rates(exhibit, [derivation])


TABLES = CLASSES, other_states.TABLE
TYPE = ExhibitType("f_class", "Derivation of F-Class Rates and Loss Costs", FClass, TABLES, write)
