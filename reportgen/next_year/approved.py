"""The inputs of an approved filing: those filed, with the order typed in and a page added."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from reportgen.built_folder.names import EARLIER_FIGURES
from reportgen.built_folder.records import Record, write_csv
from reportgen.exhibits.identity import APPROVAL, AS_FILED, Approval
from reportgen.exhibits.registry import WRITTEN_ABOUT_OTHERS
from reportgen.figures.figure import Figure, behind_links
from reportgen.filing.filing import Filing
from reportgen.next_year.typing_in import as_settings_file, own_settings, typed_in
from reportgen.problems import InputError, listing
from reportgen.reading.folder.files import SETTINGS_FILE, Folder
from reportgen.reading.methods import with_method
from reportgen.scenarios.what_if import WhatIf


def manual_of(filing: Filing) -> list[str]:
    """The ids of the sections marked as the manual's, or else of those with the new rates."""
    if marked := [section.id for section in filing.listed if section.listing.manual]:
        return marked
    exhibits = filing.exhibits.values()
    columns = (own for exhibit in exhibits for own in exhibit.carried_columns.values())
    carried = (cell for column in columns for cell in column.values() if isinstance(cell, Figure))
    pages = {behind_links(figure).line.page for figure in carried}
    own = (s for s in filing.sections if s.exhibit.kind not in WRITTEN_ABOUT_OTHERS)
    return [section.id for section in own if any(page.key in pages for page in section.pages)]


def approved_inputs(
    filed: Filing,
    ordered: Filing,
    trial: WhatIf,
    approval: Approval,
    name: str,
    records: Sequence[Record],
) -> Folder:
    """`ordered` has the order's changes. `records` are those of the filed folder, `name`."""
    folder, contents = filed.inputs.folder, filed.inputs.contents
    if APPROVAL in folder.document or AS_FILED in contents.earlier_filings:
        cause = f"an approved filing needs the names {APPROVAL} and {AS_FILED} for its own page."
        raise InputError.at(folder.place(), cause)
    folder = replace(folder, own=folder.own | typed_in(trial))
    toml = own_settings(folder)
    toml.remove(("review",))
    if filed.inputs.identity.watermark:
        toml.set(("filing", "watermark"), "")
    toml.add(("filing", "approved"), approval.model_dump(exclude_none=True))
    toml.add(("earlier_filings",), {AS_FILED: name})
    toml.append(("exhibits",), {"id": APPROVAL, "type": "worksheet", "title": "Filed and Approved"})
    columns = [{"name": "filed", "label": "As Filed"}, {"name": "approved", "label": "As Approved"}]
    toml.add((APPROVAL,), {"captions": False, "note": _note(filed, trial), "columns": columns})
    for at, line in enumerate(_lines(filed, ordered, trial, approval), 1):
        toml.append((APPROVAL, "lines"), {"name": f"line_{at}", **line})
    earlier = write_csv(Record._fields, sorted([*filed.inputs.earlier.values(), *records]))
    files = folder.kept | {SETTINGS_FILE: as_settings_file(toml, folder), EARLIER_FIGURES: earlier}
    return with_method(Folder(folder.path, files, built=True, release=folder.release))


def _is_set(figure: Figure, trial: WhatIf) -> bool:
    typed = (place for place in trial.typed if figure.source and figure.source.within(place))
    return figure.kind in ("input", "link") and any(typed)


def _lines(
    filed: Filing, ordered: Filing, trial: WhatIf, approval: Approval
) -> Iterator[dict[str, Any]]:
    def pair(label: str, before: str, after: str, **format: object) -> dict[str, Any]:
        formulas = {"filed": f"{AS_FILED}:{before}", "approved": after}
        return {"label": label, "formulas": formulas, **format}

    yield pair(
        "Effective Date", "filing.effective_date", "filing.approved_effective_date", format="date"
    )
    if filed.inputs.identity.renewal_date or approval.renewal_date:
        before = (
            "filing.renewal_date" if filed.inputs.identity.renewal_date else "filing.effective_date"
        )
        yield pair(
            "Effective Date for Renewals", before, "filing.approved_renewal_date", format="date"
        )
    changes = (e.history.own_change() for e in filed.exhibits.values() if e.history)
    inputs = (f for f in filed.figures.values() if _is_set(f, trial) and f.line.exhibit != "filing")
    for figure in dict.fromkeys([*inputs, *filed.headlines, *filter(None, changes)]):
        if now := ordered.figures.get(figure.id):
            style = "percent" if figure.format.style == "points" else figure.format.style
            decimals = max(own.format.decimals_for(own.value) for own in (figure, now))
            yield pair(figure.label, figure.id, figure.id, format=style, decimals=decimals)


def _note(filed: Filing, trial: WhatIf) -> str:
    """What the lines do not show of the order, as Markdown."""
    shown = {f.source for f in filed.figures.values() if _is_set(f, trial)}
    others = [t for place, t in trial.typed.items() if not any(s.within(place) for s in shown)]
    if not trial.typed:
        return "The rates are approved as they were filed."
    said = f" The order also sets {listing(others, most=len(others))}." if others else ""
    return "The approved figures are those filed, worked out again with what was ordered." + re.sub(
        r"([][\\`*_<>&]|\{\{)", r"\\\1", said
    )
