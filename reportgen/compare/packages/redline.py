"""A comparison for the regulator: a summary, then the pages with old values struck out."""

import re
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache, partial
from typing import NamedTuple

from reportgen.built.typeset_filing import TypesetFiling
from reportgen.compare.changes.figures import matched
from reportgen.compare.comparison import Comparison
from reportgen.compare.packages.cutting import Part, marked_parts, pages_of_rows
from reportgen.compare.packages.exports import TITLE
from reportgen.compare.packages.filed_pages import built_pages
from reportgen.compare.packages.old_wording import old_wording, only_numbers_differ
from reportgen.compare.packages.summary import filing_to_mark, printed_in, summary_of, title_of
from reportgen.compare.sides import WHAT_IF, Side
from reportgen.filing.filing import Filing
from reportgen.problems import InputError
from reportgen.render.figure_writer import FigureWriter
from reportgen.render.html.compose import Composed, Composer
from reportgen.render.html.redlining import SheetWording, WordingComposer
from reportgen.render.pdf.binding import Metadata, PdfJoiner, barriers
from reportgen.render.pdf.volumes import in_volumes
from reportgen.render.typesetting import pagination
from reportgen.render.typesetting.batch import RUNS
from reportgen.render.typesetting.chapters import (
    Chapter,
    Numbering,
    PageNumbers,
    compose_chapters,
    without_marks,
)
from reportgen.render.typesetting.pagination import PdfPage, collect_pages, make_batch, paginate
from reportgen.render.typesetting.typesetter import Typesetter

_UNMARKED = "Revised, but its changes are not marked"
_RUN_OVER = re.compile(r" \(\d+\)$")


class Redline(NamedTuple):
    whole: bytes
    # The same pages in files under the new filing's max_file_size, if the whole is over it.
    volumes: list[bytes]
    warnings: list[str]


def front_pages(
    composer: Composer,
    typesetter: Typesetter,
    title: str,
    template: str,
    comparison: Comparison,
    **context: object,
) -> list[PdfPage]:
    """A summary or a cover note, numbered apart from the filing's pages."""
    context |= {"title": title, **summary_of(comparison)}
    sheet = composer.compose("front", title, template, context)
    chapter = Chapter("front", title, [sheet], head=title, roman=True)
    return paginate(composer, [chapter], typesetter)[0]


class _FilingPages(NamedTuple):
    """The new filing's page numbers."""

    # The first page of each sheet and chapter, and the page of each figure.
    sheets: Mapping[str, str]
    figures: Mapping[str, str]
    # By sheet: all its pages, and if there are several, the page of each row of its tables.
    labels: Mapping[str, Sequence[str]]
    rows: Mapping[str, list[list[int]]]

    @classmethod
    def of(cls, numbering: Numbering) -> "_FilingPages":
        rows = {
            sheet.key: pages_of_rows(sheet, later)
            for chapter in numbering.chapters
            for sheet in chapter.sheets
            if (later := numbering.overruns.get(sheet.key))
        }
        return cls(numbering.sheets, numbering.figures, numbering.labels, rows)


def _page_numbers(
    side: Side,
    typesetter: Typesetter,
    composer: Composer,
    marked: Sequence[Chapter],
    only: Collection[str],
) -> _FilingPages:
    """Unless the side is built, they hold for `only` and for the chapters that they quote."""
    sheets, order = (side.paged.sheets, side.paged.pages) if side.paged else ({}, {})
    if not all(s.key in sheets for section in composer.filing.sections for s in section.sheets):
        plain, chapters = without_marks(composer, marked)
        return _FilingPages.of(paginate(plain, chapters, typesetter, only, counting=True)[1])
    labels = built_pages(sheets, order)
    changed = (s.key for c in marked if c.id in only for s in c.sheets if s.changed)
    rows = {}
    if long := {key for key in changed if labels[key][1:]}:
        # A built folder does not keep which rows each page has, so they are counted again.
        plain, chapters = without_marks(composer, marked)
        again = [(c, sheet) for c in chapters for sheet in c.sheets if sheet.key in long]
        overruns = pagination.measure(plain, typesetter, again)[0]
        for _, sheet in again:
            if len(later := overruns.get(sheet.key, ())) == len(labels[sheet.key]) - 1:
                rows[sheet.key] = pages_of_rows(sheet, later)
    return _FilingPages(
        sheets, {id: record.page for id, record in side.records.items()}, labels, rows
    )


def _parts(composer: Composer, chapter: Chapter, pages: _FilingPages) -> Iterator[Part]:
    """What is marked in a chapter, page for page with the filing."""
    sections = (section for section in composer.filing.sections if section.id == chapter.id)
    sheets = {sheet.key: (section, sheet) for section in sections for sheet in section.sheets}
    for sheet in (sheet for sheet in chapter.sheets if sheet.changed):
        if sheets and (rows := pages.rows.get(sheet.key)):
            composer.writer.row_pages = rows
            again = composer.sheet(*sheets[sheet.key])
            composer.writer.row_pages = ()
            yield from marked_parts(again, pages.labels[sheet.key])
        else:
            yield Part(sheet, pages.labels[sheet.key])


def _marked_pages(
    comparison: Comparison,
    filing: Filing,
    wording: Mapping[str, SheetWording] | None,
    numbers: Callable[[Composer, Sequence[Chapter], Collection[str]], _FilingPages],
    typesetter: Typesetter,
    meanwhile: Callable[[], object],
) -> tuple[list[PdfPage], set[str]]:
    """The pages, and which of the filing's they show."""
    old = {id: (r.number, r.printed) for id, r in matched(comparison.old, comparison.new).items()}
    composer = WordingComposer(filing, FigureWriter(old=old), wording)
    owners = {section.id: section.exhibit.id for section in filing.sections}
    marked = compose_chapters(composer)
    comparison.new.printed = printed_in(marked)
    chapters = [
        chapter
        for chapter in marked
        if (
            not comparison.exhibits or {chapter.id, owners.get(chapter.id)} & {*comparison.exhibits}
        )
        and any(sheet.changed for sheet in chapter.sheets)
        # A cover has no running head, to say that it is of a what-if.
        and not (chapter.id == "_cover" and comparison.new.what_if)
    ]
    pages = numbers(composer, marked, [chapter.id for chapter in chapters])
    parts: dict[Composed, Part] = {}
    plan: list[tuple[Chapter, list[Composed]]] = []
    for chapter in chapters:
        own = {part.sheet: part for part in _parts(composer, chapter, pages)}
        for sheet in own:  # old values need room, so each marked sheet has a page
            sheet.shares = False
        parts |= own
        plan += [(chapter, batch) for batch in pagination.split_for_batches(list(own))]
    fill = PageNumbers(list(composer.writer.targets), pages.sheets, pages.figures).fill
    kind = WHAT_IF.lower() if comparison.new.what_if else "redline"
    results = typesetter.run(
        [
            make_batch(
                composer,
                batch,
                fill,
                head=f"{c.head or c.title}, {kind}",
                count=None,
                cover=c.id == "_cover",
                folio=[parts[sheet].folio for sheet in batch],
                # A title in the running head would keep a class book from being laid out once.
                running_over=len(batch) == 1 or any(RUNS not in sheet.html for sheet in batch),
            )
            for c, batch in plan
        ],
        meanwhile,
    )
    labels: dict[str, list[str]] = {}
    for (_, batch), result in zip(plan, results, strict=True):
        ends = ["", *(f" ({at})" for at in range(2, len(result.typeset_pages) + 1))]
        labels |= {sheet.key: [parts[sheet].pages[0] + end for end in ends] for sheet in batch}
    shown = {page for part in parts.values() for page in part.pages}
    return list(collect_pages(plan, results, labels)), shown


def _summary(
    comparison: Comparison, filing: Filing, typesetter: Typesetter, **context: bool
) -> Callable[[], list[PdfPage]]:
    """To be called while the workers set the marked pages."""
    composer, title = Composer(filing, FigureWriter()), title_of(comparison)
    pages = partial(front_pages, composer, typesetter, title, "comparison/summary.html", comparison)
    return cache(partial(pages, summary_alone=not filing.exhibits, **context))


def redline(comparison: Comparison, typesetter: Typesetter) -> Redline:
    """The PDF of old beside new."""
    wording, alike = None, only_numbers_differ(comparison)
    if not alike:
        if not comparison.old.filing:
            comparison.new.release()
        wording = old_wording(comparison, comparison.new.folder.first_style)
        comparison.old.release()
    filing = filing_to_mark(comparison)
    unread = not alike and wording is None
    summary = _summary(comparison, filing, typesetter, amended=False, old_unread=unread)
    marked: list[PdfPage] = []
    if filing.exhibits:
        numbers = partial(_page_numbers, comparison.new, typesetter)
        marked = _marked_pages(comparison, filing, wording, numbers, typesetter, summary)[0]
    return _bound([*summary(), *marked], filing, {})


def amendment_redline(
    comparison: Comparison, corrected: TypesetFiling, replaced: Collection[str]
) -> tuple[Redline, list[str]]:
    """A redline with every replaced page, and those of them that have nothing to mark."""
    filing, typesetter = corrected.filing, corrected.typesetter
    wording = old_wording(comparison, filing.first_style)
    summary = _summary(comparison, filing, typesetter, amended=True, old_unread=wording is None)
    known = _FilingPages.of(corrected.numbering)
    marked, shown = _marked_pages(
        comparison, filing, wording, lambda *_: known, typesetter, summary
    )
    labels = [label for label in replaced if label not in shown]
    own = {page.label: page for page in corrected.pages}
    # A bookmark belongs to one chapter, whether its page is marked or not.
    chapters = {page.chapter.id: page.chapter for page in corrected.pages}
    pages = [replace(page, chapter=chapters[page.chapter.id]) for page in marked]
    pages += [own[label] for label in labels]
    order = {label: at for at, label in enumerate(own)}
    pages.sort(key=lambda page: order[_RUN_OVER.sub("", page.label)])
    stamps = {label: corrected.stamp(_UNMARKED) for label in labels}
    return _bound([*summary(), *pages], filing, stamps), labels


def _bound(pages: Sequence[PdfPage], filing: Filing, stamps: Mapping[str, bytes]) -> Redline:
    joiner, identity = PdfJoiner(), filing.inputs.identity

    def bind(some: Sequence[PdfPage], volume: int = 0) -> bytes:
        title = f"Volume {volume} of the {TITLE}" if volume else TITLE
        metadata = Metadata(f"{identity.title}: {title}", identity.organization, own_stamps=stamps)
        return joiner.bind(some, replace(metadata, tagged=identity.tagged))[0]

    whole, cap = bind(pages), identity.max_file_size
    warnings = barriers(pages) if identity.tagged else []
    try:
        return Redline(whole, in_volumes(pages, filing, bind) if len(whole) > cap else [], warnings)
    except InputError as error:
        warnings.append(f"this is too large, and cannot be given in volumes. {error}")
        return Redline(whole, [], warnings)
