"""What the templates of the index, the charts and the final table are given."""

from collections.abc import Mapping, Sequence
from typing import Any

from reportgen.exhibits.exhibit import in_batches
from reportgen.exhibits.manual_rates import Derivation
from reportgen.exhibits.page import Page
from reportgen.figures.figure import Figure, Line

_CHART_ROWS = 60


def show_index(index: Page, class_pages: Sequence[Page], codes: Sequence[str]) -> None:
    sheet_of = {sheet.context["code"]: sheet for page in class_pages for sheet in page.sheets}
    index.show(sheets=[sheet_of[code] for code in codes])


def show_swing(
    page: Page, derivation: Derivation, rates: Mapping[str, Line | Figure], group: str
) -> None:
    for at, batch in enumerate(in_batches(derivation.rated, _CHART_ROWS)):
        marks = {code: "‡" for code in batch if code in derivation.rules.overrides}
        page.show(at, subtitle=group, in_contents=not at, codes=batch, rates=rates, marks=marks)


def show_final_table(page: Page, names: Mapping[str, str], **context: Any) -> None:
    page.show(classes=names, **context)
