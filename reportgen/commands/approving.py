"""`approve`: the manual's pages, as the regulator approved them."""

import datetime
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path

from reportgen.built import publishing
from reportgen.built.fingerprint import fingerprint
from reportgen.built.typeset_filing import TypesetFiling
from reportgen.built_folder.folder import BuiltFolder, with_manifest
from reportgen.built_folder.names import AMENDED
from reportgen.commands.amending import day_of_flag, whole_filing
from reportgen.commands.folders import StrPath
from reportgen.commands.opening import open_filing
from reportgen.exhibits.identity import APPROVAL, AS_FILED, Approval
from reportgen.filing.filing import Filing
from reportgen.filing.inputs.earlier import figures_of
from reportgen.garbage import collector_paused
from reportgen.next_year.approved import approved_inputs, manual_of
from reportgen.origins import Origin
from reportgen.problems import InputError, Problem, listing
from reportgen.render.typesetting.cache import Cache
from reportgen.render.typesetting.typesetter import Typesetter
from reportgen.scenarios.calculating import calculate_what_if
from reportgen.scenarios.what_if import WhatIf


@dataclass(frozen=True)
class Approved:
    """The built folder that `approve` wrote."""

    folder: Path
    pages: list[str]
    # Printed values by id, as approved and as filed.
    headlines: dict[str, str]
    filed_headlines: dict[str, str]
    warnings: list[str]


def approve(
    filed: StrPath,
    output: StrPath = "output",
    *,
    date: datetime.date | str,
    changes: Mapping[str, object] | None = None,
    effective: datetime.date | str | None = None,
    jobs: int | None = None,
) -> Approved:
    """Write `output`/<filed>-approved-<date> from the built folder that was filed.

    `changes` are what the order sets, as for `what_if`. `effective` is its date for the rates.
    """
    return approve_with(Path(filed), Path(output), date, (changes or {}).items(), effective, jobs)


def approve_with(
    filed: Path,
    output: Path,
    date: datetime.date | str,
    changes: Iterable[tuple[str, object]],
    effective: datetime.date | str | None,
    jobs: int | None,
) -> Approved:
    day, built = day_of_flag(date, "--date"), whole_filing(filed)
    first = day_of_flag(effective, "--effective") if effective else None
    whole = filed.resolve()
    name = whole.parent.name if whole.name == AMENDED else whole.name
    target = output / f"{name}-approved-{day.isoformat()}"
    publishing.require_outside(target, filed)
    publishing.require_new(target)
    with Typesetter(Cache(None), jobs) as typesetter, collector_paused():
        before = open_filing(filed)
        if before.inputs.identity.approved:
            raise InputError.at(filed, "this is approved already. Name the folder that was filed.")
        manual = manual_of(before)
        _require_as_filed(built, before, manual)
        trial = WhatIf(before, changes)
        ordered = calculate_what_if(before, trial)
        trial.give_reason(f"As ordered on {day.month}/{day.day}/{day.year}.")
        identity = ordered.inputs.identity
        first = first or identity.effective_date
        renewal = identity.renewal_date and max(identity.renewal_date, first)
        approval = Approval(
            date=day, effective_date=first, renewal_date=renewal, exhibits=[APPROVAL, *manual]
        )
        records = list(figures_of(filed, AS_FILED, f"../{name}"))
        folder = approved_inputs(before, ordered, trial, approval, f"../{name}", records)
        after = open_filing(folder)
        _require_as_ordered(ordered, after)
        after.warnings, after.unfinished = [*_doubts(built, approval), *ordered.warnings], []
        pages = TypesetFiling(after, typesetter)
        files = pages.pdf_files() | pages.record_files()
        manifest = pages.manifest(fingerprint(folder), final=True)
    publishing.create_folder(target, with_manifest(files, manifest))
    warnings = [*after.warnings, *pages.warnings]
    return Approved(
        target, list(manifest.pages), manifest.headlines, built.manifest.headlines, warnings
    )


def _require_as_filed(built: BuiltFolder, filing: Filing, manual: list[str]) -> None:
    """A later release may have corrected a result."""
    kept = built.figures()
    for record in filing.records():
        old = kept.get(record.id)
        if old and record.exhibit in manual and old.number != record.number:
            cause = f"{old.id} was filed as {old.printed}, and now comes to {record.printed}."
            raise InputError.at(built.path, f"{cause} Amend the filing first.")


def _require_as_ordered(ordered: Filing, written: Filing) -> None:
    """Its stored inputs must give what the order does, and its pages must be whole."""
    pairs = ((own, ordered.figures.get(id)) for id, own in written.figures.items())
    if moved := [own.id for own, other in pairs if other and other.value != own.value]:
        cause = f"typed into the files, this would also move {listing(moved, most=3)}."
        raise InputError.at("--set", f"{cause} A workbook's formula may rest on the cell.")
    for name, prose in written.prose.items():
        for blank in (own for own in prose.placeholders if own.kind == "blank"):
            raise InputError.at(name, f"the manual is still to be filled in: {blank.text}.")


def _doubts(built: BuiltFolder, approval: Approval) -> list[Problem]:
    found = []
    if not built.manifest.final:
        cause = "this was not built with --final. Is it what was filed?"
        found.append(Problem(Origin(built.path.name), cause, kind="not_final"))
    if abs(approval.effective_date - approval.date).days > 366:
        cause = (
            f"the rates take effect on {approval.effective_date}, over a year from the approval."
        )
        found.append(Problem(Origin("--date"), cause, "Check both dates.", kind="unlikely_date"))
    return found
