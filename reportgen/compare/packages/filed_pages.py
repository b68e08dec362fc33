"""Which filed pages a correction replaces, even if another release set them."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import pairwise

from reportgen.built.fingerprint import is_from_this_program
from reportgen.built.since_last import page_changes
from reportgen.built.typeset_filing import TypesetFiling
from reportgen.compare.sides import Side
from reportgen.filing.inputs.assembly import read_inputs
from reportgen.filing.inputs.earlier import with_headings
from reportgen.problems import InputError
from reportgen.render.figure_writer import PAGE_TOKEN
from reportgen.render.typesetting.chapters import PageNumbers
from reportgen.scenarios.calculating import calculate_inputs


def pages_to_replace(
    filed: Side, corrected: Side, typeset_filing: TypesetFiling
) -> tuple[list[str], list[str]]:
    """The pages replaced and those withdrawn. `typeset_filing` is the corrected filing, typeset."""
    assert filed.built
    manifest = filed.built.manifest
    replaced, withdrawn = page_changes(manifest.pages, typeset_filing.contents)
    if is_from_this_program(manifest):
        return replaced, withdrawn
    reworded = set(page_changes(manifest.words, typeset_filing.words)[0])
    try:
        again = _set_again(filed, typeset_filing)
    except InputError:
        typeset_filing.warnings.append(
            "the filed folder: this release cannot set its inputs, so every page is replaced "
            "whose words or figures differ, for whatever cause."
        )
        return [label for label in typeset_filing.contents if label in reworded], withdrawn
    # Where the two releases put different things on a page, today's is no guide to the filed one.
    moved = {
        *(label for label in typeset_filing.contents if label not in manifest.words),
        *_with_other_figures(filed, corrected, typeset_filing),
        *_renumbered(manifest.sheets, list(manifest.words), typeset_filing),
        *_quoting_moved_pages(filed, manifest.sheets, typeset_filing),
    }
    chosen = set(page_changes(again.contents, typeset_filing.contents)[0]) | (moved & reworded)
    # A break that today's release has moved would lose or repeat the lines beside it.
    unlike = set(page_changes(manifest.words, again.words)[0])
    for labels in typeset_filing.numbering.labels.values():
        for one, other in (*pairwise(labels), *pairwise(reversed(labels))):
            if one in chosen and other in reworded and {one, other} <= unlike:
                chosen.add(other)
    return [label for label in typeset_filing.contents if label in chosen], withdrawn


def _set_again(filed: Side, typeset_filing: TypesetFiling) -> TypesetFiling:
    """The filed inputs as today's release sets them, with each figure as it was printed."""
    inputs = read_inputs(filed.folder)
    inputs.earlier = with_headings(inputs.earlier, typeset_filing.filing.inputs.earlier)
    filing = calculate_inputs(inputs)
    for id, figure in filing.figures.items():
        if (record := filed.records.get(id)) and record.printed != figure.text:
            figure.restore(record.number, record.printed)
    return TypesetFiling(filing, typeset_filing.typesetter)


def _with_other_figures(
    filed: Side, corrected: Side, typeset_filing: TypesetFiling
) -> Iterator[str]:
    """Pages on which a figure now prints otherwise, or between which rows of a table have moved."""
    numbering = typeset_filing.numbering
    tables = {
        label: sheet.page
        for chapter in numbering.chapters
        for sheet in chapter.sheets
        for label in numbering.labels[sheet.key]
    }
    for id, record in filed.records.items():
        now, page = corrected.records.get(id), numbering.figures.get(id)
        if record.page and (now is None or now.printed != record.printed):
            yield record.page
        # New wording that quotes a figure elsewhere can change its page too, and moves nothing.
        if not record.page or not page or page == record.page:
            continue
        if record.page not in tables or tables[record.page] is tables[page]:
            yield from (record.page, page)


def built_pages(sheets: Mapping[str, str], labels: Iterable[str]) -> dict[str, list[str]]:
    """All the pages of each sheet, from a manifest's first pages and its list of pages."""
    firsts, runs = set(sheets.values()), dict[str, list[str]]()
    run: list[str] = []
    for label in labels:
        if label in firsts:
            run = runs[label] = []
        run.append(label)
    return {key: runs.get(first, [first]) for key, first in sheets.items()}


def _renumbered(
    sheets: Mapping[str, str], labels: Sequence[str], typeset_filing: TypesetFiling
) -> set[str]:
    """The old and new pages of each sheet that begins or ends on another page."""
    pages = built_pages(sheets, labels)
    runs = {run[0]: run for run in pages.values()}
    found = set()
    for key, now in typeset_filing.numbering.labels.items():
        if (before := runs.get(sheets.get(key, now[0]), [])) != now:
            found |= {*before, *now}
    return found


def _quoting_moved_pages(
    filed: Side, sheets: Mapping[str, str], typeset_filing: TypesetFiling
) -> Iterator[str]:
    numbering, targets = typeset_filing.numbering, list(typeset_filing.composer.writer.targets)
    figures = {id: record.page for id, record in filed.records.items()}
    before = PageNumbers(targets, sheets, figures)
    now = PageNumbers(targets, numbering.sheets, numbering.figures)

    def has_moved(target: int) -> bool:
        try:
            return before.label(target) != now.label(target)
        except InputError:  # it was not in the filed pages, so they cannot have quoted it
            return False

    for sheet in (sheet for chapter in numbering.chapters for sheet in chapter.sheets):
        if any(has_moved(int(target)) for target in PAGE_TOKEN.findall(sheet.html)):
            yield from numbering.labels[sheet.key]
