"""Which classes print on each sheet of the index, the charts and the final table."""

from collections.abc import Mapping, Sequence
from typing import Any

from reportgen.exhibits.exhibit import in_batches
from reportgen.exhibits.manual_rates import Derivation
from reportgen.exhibits.page import Page, Sheet
from reportgen.figures.figure import Figure, Line

_INDEX_ROWS, _INDEX_LETTERS = 44, 55
_CHART_ROWS = 60
_FINAL_ROWS = 44


def show_index(index: Page, class_pages: Sequence[Page], codes: Sequence[str]) -> None:
    sheet_of = {sheet.context["code"]: sheet for page in class_pages for sheet in page.sheets}
    for at, batch in enumerate(_index_pages([sheet_of[code] for code in codes])):
        index.show(at, in_contents=not at, sheets=batch)


def _index_pages(sheets: list[Sheet]) -> list[list[Sheet]]:
    """With room for long descriptions: an index that ran over would renumber every class sheet."""
    lines = [1 + len(sheet.context["description"]) // _INDEX_LETTERS for sheet in sheets]
    most = len(in_batches(range(sum(lines)), _INDEX_ROWS)[0])
    pages: list[list[Sheet]] = []
    room = 0
    for sheet, needed in zip(sheets, lines, strict=True):
        if needed > room:
            pages.append([])
            room = most
        pages[-1].append(sheet)
        room -= needed
    return pages


def show_swing(
    page: Page, derivation: Derivation, rates: Mapping[str, Line | Figure], group: str
) -> None:
    for at, batch in enumerate(in_batches(derivation.rated, _CHART_ROWS)):
        marks = {code: "‡" for code in batch if code in derivation.rules.overrides}
        page.show(at, subtitle=group, in_contents=not at, codes=batch, rates=rates, marks=marks)


def show_final_table(page: Page, names: Mapping[str, str], **context: Any) -> None:
    for at, batch in enumerate(in_batches(list(names), _FINAL_ROWS)):
        classes = {code: names[code] for code in batch}
        page.show(at, in_contents=not at, classes=classes, **context)
