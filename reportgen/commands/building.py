"""`build`: an input folder to a built folder."""

from __future__ import annotations

import os
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from reportgen.built import manifest, publishing, since_last
from reportgen.commands.folders import StrPath, folder_name, input_folder, read_filing
from reportgen.problems import InputError, name_of, suggest, warning
from reportgen.reading import built_folder, finals
from reportgen.reading.folder import SETTINGS_FILE, Folder
from reportgen.render.typesetting.cache import Cache
from reportgen.render.typesetting.typesetter import Typesetter

if TYPE_CHECKING:
    from reportgen.filing.filing import Filing

_WORKBOOK, _REVIEW = "workbook.xlsx", "review.html"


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
    # Where the build that it replaced now is, if that was final.
    set_aside: Path | None = None


def build(
    filing: StrPath,
    output: StrPath = "output",
    *,
    workbook: bool = False,
    html: bool = False,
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
    if only and (final or workbook or html):
        raise InputError(
            "--only: one exhibit alone is no filing. Leave out --final, --workbook and --html."
        )
    extras = [name for name, asked in ((_WORKBOOK, workbook), (_REVIEW, html)) if asked]
    fingerprint = manifest.fingerprint(folder, extras)
    with publishing.locked(target):
        last = publishing.last_manifest(target)
        marked = _amendment_of(folder, last)
        wanted = fingerprint
        if only and last:  # a whole build of these inputs has the exhibit, whatever else it has
            had = [name for name in (_WORKBOOK, _REVIEW) if name in last["files"]]
            wanted = manifest.fingerprint(folder, had)
        if last and _is_current(target, last, wanted, marked):
            if only:
                _section_id(_calculate(folder), only)
            if final:
                _require_final(last["unfinished"], last["filing"]["watermark"])
                if not finals.is_final(last):
                    publishing.replace_manifest(target, manifest.as_file(last | {"final": True}))
            return _result(target, last, last, _notes(folder, target, final))
        with Typesetter(Cache(publishing.workings(target) / "cache"), jobs, progress) as typesetter:
            files, facts = _make(folder, fingerprint, typesetter, extras, final, only, marked)
            changed, dropped = since_last.pages(target, last, files, facts) if last else ([], [])
            notes = _notes(folder, target, final)
            kept, aside = publishing.publish(target, manifest.with_manifest(files, facts), last)
            if not only:
                typesetter.cache.prune()
    built = _result(target, facts, last, [*notes, *kept])
    return replace(built, changed_pages=changed, dropped_pages=dropped, set_aside=aside)


def _amendment_of(folder: Folder, last: dict[str, Any] | None) -> dict[str, Any]:
    """The manifest of the amended filing that these inputs are, for its Revised marks."""
    if folder.built and (around := built_folder.built_around(folder.path)):
        found = built_folder.read_manifest(around)
        return found if found.get("revised") else {}
    return last if last and last.get("revised") and manifest.has_inputs(last, folder) else {}


def _is_current(
    target: Path, last: dict[str, Any], fingerprint: str, marked: dict[str, Any]
) -> bool:
    return (
        last.get("fingerprint") == fingerprint
        and not last.get("only")
        and last.get("revised", {}) == marked.get("revised", {})
        and not manifest.differences(target, last)
    )


def _notes(folder: Folder, target: Path, final: bool) -> list[str]:
    """Warnings that depend on how the build was asked for, and so are not in its manifest."""
    notes: list[str] = [
        warning(
            f"{SETTINGS_FILE}, earlier_filings.{name}",
            "this is the folder that the filing is built into, so later builds take its own "
            "figures. Name a copy of the earlier filing; a final one is set aside in "
            f"{target.parent / finals.EARLIER_FINALS}.",
            "own_figures",
        )
        for name, path in manifest.earlier_paths(folder).items()
        if os.path.realpath(path) == os.path.realpath(target)
    ]
    if final:
        from reportgen.built.example_words import example_warnings

        notes += example_warnings(folder)
    accepted = folder.document["filing"].get("accepted", {})
    return [note for note in notes if name_of(note) not in accepted]


def _calculate(folder: Folder) -> Filing:
    # Imported late, so that a build with nothing to do starts quickly.
    from reportgen.commands.opening import open_filing

    return open_filing(folder)


def _make(
    folder: Folder,
    fingerprint: str,
    typesetter: Typesetter,
    extras: list[str],
    final: bool,
    only: str | None,
    marked: dict[str, Any],
) -> tuple[dict[str, bytes], dict[str, Any]]:
    from reportgen.built.typeset_filing import TypesetFiling
    from reportgen.garbage import collector_paused

    with collector_paused():
        filing = _calculate(folder)
        if final:
            _require_final(filing.unfinished, filing.inputs.identity.watermark)
        typeset_filing = TypesetFiling(
            filing, typesetter, [_section_id(filing, only)] if only else None
        )
        if marked:
            typeset_filing.keep_marks(marked)
        files = typeset_filing.pdf_files() | typeset_filing.record_files()
        if _WORKBOOK in extras:
            from reportgen.workbook.book import write_workbook

            files[_WORKBOOK] = write_workbook(filing, typeset_filing.numbering)
        if _REVIEW in extras:
            from reportgen.review.making import review_filing

            numbering, revised = typeset_filing.numbering, typeset_filing.revised
            files[_REVIEW] = review_filing(filing, numbering, revised, jobs=1).as_html()
    return files, typeset_filing.facts(fingerprint, final)


def _require_final(unfinished: list[str], watermark: str) -> None:
    problems = list(unfinished)
    if finals.is_draft(watermark):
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
    warnings = list(dict.fromkeys([*manifest.warnings_of(now), *now["unfinished"], *notes]))
    before = last["headlines"] if last else None
    return Build(target, list(built_folder.pages_of(now)), now["headlines"], warnings, before)
