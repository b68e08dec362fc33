"""`build`: an input folder to a built folder."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from reportgen.built import manifest, publishing
from reportgen.commands.folders import StrPath, folder_name, input_folder, read_filing
from reportgen.problems import InputError, suggest
from reportgen.reading import stored
from reportgen.reading.folder import SETTINGS_FILE, Folder
from reportgen.render.cache import Cache
from reportgen.render.press import Press

if TYPE_CHECKING:
    from reportgen.filing.filing import Filing


@dataclass(frozen=True)
class Build:
    """A built folder, and how it differs from the build that it replaced."""

    folder: Path
    pages: list[str]
    # Printed values by id.
    headlines: dict[str, str]
    warnings: list[str]
    previous_headlines: dict[str, str] | None = None
    changed_pages: list[str] = field(default_factory=list)
    dropped_pages: list[str] = field(default_factory=list)


def build(
    filing: StrPath,
    output: StrPath = "output",
    *,
    workbook: bool = False,
    final: bool = False,
    only: str | None = None,
    jobs: int | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> Build:
    """Build an input folder into `output`/<its name>.

    `only` is one exhibit's id or number. `progress` is told the parts done and the parts to do.
    """
    source, target = input_folder(filing), Path(output) / folder_name(filing)
    folder = read_filing(filing)
    publishing.require_outside(target, source)
    if only and (final or workbook):
        raise InputError(
            "--only: one exhibit alone is no filing. Leave out --final and --workbook."
        )
    fingerprint = manifest.fingerprint(folder, workbook)
    with publishing.locked(target):
        last = publishing.last_manifest(target)
        current = bool(last and last.get("fingerprint") == fingerprint and not last.get("only"))
        if last and current and not manifest.differences(target, last):
            if only:
                _section_id(_calculate(folder), only)
            if final:
                _require_final(last["unfinished"], last["filing"]["watermark"])
            return _result(target, last, last, [])
        with Press(Cache(publishing.workings(target) / "cache"), jobs, progress) as press:
            files, facts = _make(folder, fingerprint, press, workbook, final, only)
            notes = publishing.publish(
                target, manifest.with_manifest(files, facts), last["files"] if last else {}
            )
            if not only:
                press.cache.prune()
    return _result(target, facts, last, notes)


def _calculate(folder: Folder) -> Filing:
    # Imported late, so that a build with nothing to do starts quickly.
    from reportgen.commands.opening import open_filing

    return open_filing(folder)


def _make(
    folder: Folder, fingerprint: str, press: Press, workbook: bool, final: bool, only: str | None
) -> tuple[dict[str, bytes], dict[str, Any]]:
    from reportgen.built.edition import Edition
    from reportgen.filing.calculation import collector_paused

    with collector_paused():
        filing = _calculate(folder)
        if final:
            _require_final(filing.unfinished, filing.inputs.identity.watermark)
        edition = Edition(filing, press, [_section_id(filing, only)] if only else None)
        files = edition.pdf_files() | edition.record_files()
        if workbook:
            from reportgen.workbook.book import write_workbook

            files["workbook.xlsx"] = write_workbook(filing, edition.numbering)
    return files, edition.facts(fingerprint)


def _require_final(unfinished: list[str], watermark: str) -> None:
    problems = list(unfinished)
    if "draft" in watermark.casefold():
        problems.append(
            f'{SETTINGS_FILE}, filing.watermark: a final filing is no "{watermark}". Remove it.'
        )
    if problems:
        raise InputError(*problems)


def _section_id(filing: Filing, name: str) -> str:
    known = {s.listing.number.casefold(): s.id for s in filing.sections} | {
        s.id: s.id for s in filing.sections
    }
    if name.casefold() not in known:
        hint = suggest(name, known) or f" The ids are {', '.join(s.id for s in filing.sections)}."
        raise InputError(f"--only: no exhibit has the id or number {name}.{hint}")
    return known[name.casefold()]


def _result(
    target: Path, now: dict[str, Any], last: dict[str, Any] | None, notes: list[str]
) -> Build:
    warnings = [*now["warnings"], *now["unfinished"], *notes]
    pages = stored.pages_of(now)
    if last is None:
        return Build(target, list(pages), now["headlines"], warnings)
    before = stored.pages_of(last)
    changed, dropped = manifest.page_changes(before, pages)
    # Pages that one of the two builds did not set cannot be compared.
    if last.get("only"):
        changed = [label for label in changed if label in before]
    if now.get("only"):
        dropped = []
    return Build(
        target, list(pages), now["headlines"], warnings, last["headlines"], changed, dropped
    )
