"""`build`: an input folder to a built folder."""

import os
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from pathlib import Path

from reportgen.built import publishing, since_last
from reportgen.built.fingerprint import earlier_paths, fingerprint
from reportgen.built_folder import finals
from reportgen.built_folder.folder import BuiltFolder, with_manifest
from reportgen.built_folder.manifest import Manifest, is_draft
from reportgen.built_folder.names import REVIEW, WORKBOOK
from reportgen.commands.folders import StrPath, folder_name, input_folder, read_filing
from reportgen.filing.inputs.exhibit_ids import exhibit_id
from reportgen.origins import NOWHERE
from reportgen.problems import InputError, Problem, name_of
from reportgen.reading.folder.files import Folder
from reportgen.render.typesetting.cache import Cache
from reportgen.render.typesetting.typesetter import Typesetter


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
    # A sentence that names its methods, which the command prints.
    _lineage: str = ""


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
        cause = "one exhibit alone is no filing. Leave out --final, --workbook and --html."
        raise InputError.at("--only", cause)
    extras = [name for name, asked in ((WORKBOOK, workbook), (REVIEW, html)) if asked]
    with publishing.locked(target):
        last = publishing.last_build(target)
        before, marked = last.manifest if last else None, _amendment_of(folder, last)
        # A whole build of these inputs has the exhibit, whatever else it has.
        had = [name for name in (WORKBOOK, REVIEW) if before and name in before.files]
        if last and _is_current(last, fingerprint(folder, had if only else extras), marked):
            now = last.manifest
            if only:
                _only(folder, only)
            if final:
                _require_final(now.unfinished, now.watermark, folder)
                if not now.final:
                    publishing.replace_manifest(target, replace(now, final=True))
            _note_source(folder, target)
            built = _result(target, now, now, _notes(folder, target, final))
            return replace(built, _lineage=folder.lineage)
        with Typesetter(Cache(publishing.workings(target) / "cache"), jobs, progress) as typesetter:
            files, now = _make(folder, typesetter, extras, final, only, marked)
            changed, dropped = since_last.pages(last, files, now) if last else ([], [])
            notes = _notes(folder, target, final)
            kept, aside = publishing.publish(target, with_manifest(files, now), before)
            _note_source(folder, target)
            if not only:
                typesetter.cache.prune()
    built = _result(target, now, before, [*notes, *kept])
    return replace(
        built,
        changed_pages=changed,
        dropped_pages=dropped,
        set_aside=aside,
        _lineage=folder.lineage,
    )


def _note_source(folder: Folder, target: Path) -> None:
    if not folder.built:
        publishing.note_source(target, folder.path)


def _amendment_of(folder: Folder, last: BuiltFolder | None) -> Manifest | None:
    """The manifest of the amended filing that these inputs are, for its Revised marks."""
    if folder.built and (around := BuiltFolder.around(folder.path)):
        return around.manifest if around.manifest.revised else None
    return last.manifest if last and last.manifest.revised and last.has_inputs(folder) else None


def _is_current(last: BuiltFolder, wanted: str, marked: Manifest | None) -> bool:
    return (
        last.manifest.fingerprint == wanted
        and not last.manifest.only
        and last.manifest.revised == (marked.revised if marked else {})
        and not last.differences()
    )


def _notes(folder: Folder, target: Path, final: bool) -> list[str]:
    """Warnings that depend on how the build was asked for, and so are not in its manifest."""
    notes: list[str] = [
        Problem(
            folder.place("earlier_filings", name),
            "this is the folder that the filing is built into, so later builds take its own "
            "figures. Name a copy of the earlier filing; a final one is set aside in "
            f"{target.parent / finals.EARLIER_FINALS}.",
            kind="own_figures",
        )
        for name, path in earlier_paths(folder).items()
        if os.path.realpath(path) == os.path.realpath(target)
    ]
    if final:
        from reportgen.built.example_words import example_warnings

        notes += example_warnings(folder)
    accepted = folder.document["filing"].get("accepted", {})
    return [note for note in notes if name_of(note) not in accepted]


def _make(
    folder: Folder,
    typesetter: Typesetter,
    extras: list[str],
    final: bool,
    only: str | None,
    marked: Manifest | None,
) -> tuple[dict[str, bytes], Manifest]:
    # Imported late, so that a build with nothing to do starts quickly.
    from reportgen.built.typeset_filing import TypesetFiling
    from reportgen.commands.opening import open_filing
    from reportgen.garbage import collector_paused

    made_from = fingerprint(folder, extras)  # first, as an earlier filing may be built meanwhile
    with collector_paused():
        filing = open_filing(folder)
        if final:
            _require_final(filing.unfinished, filing.inputs.identity.watermark, folder)
        typeset_filing = TypesetFiling(filing, typesetter, _only(folder, only) if only else None)
        if marked:
            typeset_filing.keep_marks(marked)
        files = typeset_filing.pdf_files() | typeset_filing.record_files()
        if WORKBOOK in extras:
            from reportgen.workbook.book import write_workbook

            files[WORKBOOK] = write_workbook(filing, typeset_filing.numbering)
        if REVIEW in extras:
            from reportgen.review.making import review_filing

            numbering, revised = typeset_filing.numbering, typeset_filing.revised
            files[REVIEW] = review_filing(filing, numbering, revised).as_html()
    return files, typeset_filing.manifest(made_from, final)


def _require_final(unfinished: list[str], watermark: str, folder: Folder) -> None:
    problems = [Problem(NOWHERE, text) for text in unfinished]
    if is_draft(watermark):
        cause = f'a final filing is no "{watermark}".'
        problems.append(Problem(folder.place("filing", "watermark"), cause, "Remove it."))
    if problems:
        raise InputError(*problems)


def _only(folder: Folder, name: str) -> list[str]:
    return [exhibit_id(name, [folder], "--only", "no exhibit has the id or number")]


def _result(target: Path, now: Manifest, last: Manifest | None, notes: list[str]) -> Build:
    warnings = list(dict.fromkeys([*now.warnings, *now.unfinished, *notes]))
    return Build(target, list(now.pages), now.headlines, warnings, last.headlines if last else None)
