"""From pure premiums to manual rates and loss costs.

The F-class exhibit and the nineteen-step procedure both end here.
"""

from reportgen.exhibits.manual_rates.checks import check_rates, rounding_cure
from reportgen.exhibits.manual_rates.derivation import Derivation
from reportgen.exhibits.manual_rates.rules import (
    CLASS_CODE,
    CURRENT_COLUMNS,
    RateSettings,
    Rules,
    check_classes,
    write_rules,
)

__all__ = [
    "CLASS_CODE",
    "CURRENT_COLUMNS",
    "Derivation",
    "RateSettings",
    "Rules",
    "check_classes",
    "check_rates",
    "rounding_cure",
    "write_rules",
]
