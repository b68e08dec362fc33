"""Every type of exhibit that a filing can list."""

from typing import Any

from reportgen.exhibits import (
    alternatives,
    class_rates,
    development,
    documents,
    excess_losses,
    expense_study,
    experience_rating,
    f_class,
    indication,
    on_level,
    rate_impact,
    schedule,
    worksheet,
)
from reportgen.exhibits.exhibit import ExhibitType

# Headlines are ranked, and figures listed, in this order. No value depends on it.
TYPES: dict[str, ExhibitType[Any]] = {
    kind.name: kind
    for kind in (
        indication.TYPE,
        f_class.TYPE,
        experience_rating.TYPE,
        class_rates.TYPE,
        expense_study.TYPE,
        on_level.TYPE,
        excess_losses.TYPE,
        rate_impact.TYPE,
        worksheet.TYPE,
        development.TYPE,
        schedule.TYPE,
        alternatives.TYPE,
        documents.PROSE,
        documents.ATTACHMENT,
    )
}
# No figure rests on an exhibit of these types.
WRITTEN_ABOUT_OTHERS = (alternatives.TYPE, documents.PROSE, documents.ATTACHMENT)
