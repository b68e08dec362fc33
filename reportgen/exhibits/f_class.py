"""F-class rates and loss costs, from pure premiums that were selected elsewhere."""

from reportgen.exhibits import manual_rates, other_states
from reportgen.exhibits.exhibit import Exhibit, ExhibitType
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
        manual_rates.CLASS_CODE,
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
        *manual_rates.CURRENT_COLUMNS,
    ),
    key=("class_code",),
    cause="classes added or dropped",
)


class FClass(manual_rates.RateSettings):
    multiplier: Factor = setting(
        "The composite pure premium multiplier.", cause="multiplier", roll="blank"
    )
    exposure_period: Words = setting(
        'The years of payroll in the exposure column, such as "Three Year".', "", roll="keep"
    )
    procedure_source: Words = setting("Where the procedure is described, if elsewhere.", "")


def write(exhibit: Exhibit[FClass]) -> None:
    manual_rates.check_classes(exhibit)
    exhibit.stop_if_wrong()
    given, classes = exhibit.settings, exhibit.tables["classes"]
    exhibit.opening()
    page = exhibit.page(
        "rates",
        "Proposed F-Class Manual Rates and Loss Costs",
        template="manual_rates/derivation.html",
        landscape=True,
    )
    states = exhibit.page(
        "states",
        "F-Class Assigned Risk Rates from Selected States",
        template="manual_rates/other_states.html",
        landscape=True,
    )
    rules = manual_rates.write_rules(exhibit, page, states)
    target = exhibit.setting(page, "overall_change", "Overall Change")
    base = page.figure("base_multiplier", "Multiplier Before Balancing", value=given.multiplier)
    exposure = page.column(
        "exposure",
        f"{given.exposure_period} Exposure (00’s)".strip(),
        number="1",
        values=classes,
        format=WHOLE,
    )
    pure_premium = page.column(
        "pure_premium",
        "Indicated Pure Premium",
        number="2",
        values=classes,
        format=Format(given.rate_decimals),
    )
    pure_premium.shown_rounded = True

    def multiplier(factor: Expr | None) -> Expr:
        return base if factor is None else round4(base * factor)

    derivation = manual_rates.Derivation(
        exhibit, page, rules, target, exposure, pure_premium, multiplier
    )
    derivation.write()
    manual_rates.check_rates(exhibit, [derivation])


TYPE = ExhibitType(
    "f_class",
    "Derivation of F-Class Rates and Loss Costs",
    FClass,
    (CLASSES, other_states.TABLE),
    write,
)
