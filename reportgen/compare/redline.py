"""A comparison for the regulator: a summary, then the pages with old values struck out."""

from collections.abc import Callable, Collection, Mapping, Sequence
from functools import cache, partial
from typing import NamedTuple

from reportgen.built.typeset_filing import TypesetFiling
from reportgen.compare.changes import matched
from reportgen.compare.comparison import Comparison
from reportgen.compare.exports import TITLE
from reportgen.compare.sides import WHAT_IF, Side
from reportgen.compare.summary import filing_to_mark, summary_of, title_of
from reportgen.exhibits.identity import Identity
from reportgen.filing.filing import Filing
from reportgen.problems import InputError
from reportgen.reading.built_folder import pages_of
from reportgen.render.figure_writer import FigureWriter
from reportgen.render.html.compose import Composer
from reportgen.render.pdf.binding import Binder, Metadata
from reportgen.render.pdf.volumes import in_volumes
from reportgen.render.typesetting.chapters import (
    Chapter,
    Numbering,
    PageNumbers,
    compose_chapters,
    without_marks,
)
from reportgen.render.typesetting.pagination import (
    PdfPage,
    collect_pages,
    make_batch,
    paginate,
    split_for_batches,
)
from reportgen.render.typesetting.typesetter import Typesetter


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


class _Pages(NamedTuple):
    """The new filing's page numbers: by sheet, by figure, and all in order."""

    sheets: Mapping[str, str]
    figures: Mapping[str, str]
    labels: list[str]

    @classmethod
    def of(cls, pages: Sequence[PdfPage], numbering: Numbering) -> "_Pages":
        return cls(numbering.sheets, numbering.figures, [page.label for page in pages])


def _page_numbers(
    side: Side,
    typesetter: Typesetter,
    composer: Composer,
    marked: Sequence[Chapter],
    only: Collection[str],
) -> _Pages:
    """Unless the side is built, they hold for `only` and for the chapters that they quote."""
    if side.manifest and not side.manifest.get("only"):
        sheets = side.manifest.get("sheets", {})
        if all(s.key in sheets for section in composer.filing.sections for s in section.sheets):
            figures = {id: record.page for id, record in side.records.items()}
            return _Pages(sheets, figures, list(pages_of(side.manifest)))
    return _Pages.of(*paginate(*without_marks(composer, marked), typesetter, only, counting=True))


def _folios(firsts: Collection[str], pages: Sequence[str]) -> dict[str, str]:
    """A redline breaks in other places than the filing, so a long sheet bears its whole range."""
    folios, first = {}, ""
    for page in pages:
        first = page if page in firsts else first
        folios[first] = page if page == first else f"{first}–{page.rpartition('-')[2]}"
    return folios


def _marked_pages(
    comparison: Comparison,
    filing: Filing,
    numbers: Callable[[Composer, Sequence[Chapter], Collection[str]], _Pages],
    typesetter: Typesetter,
    meanwhile: Callable[[], object],
) -> list[PdfPage]:
    old = {id: (r.number, r.printed) for id, r in matched(comparison.old, comparison.new).items()}
    composer = Composer(filing, FigureWriter(old=old))
    owners = {section.id: section.exhibit.id for section in filing.sections}
    marked = compose_chapters(composer)
    chapters = [
        chapter
        for chapter in marked
        if chapter.id in owners
        and (not comparison.exhibits or {chapter.id, owners[chapter.id]} & {*comparison.exhibits})
    ]
    changed = [c.id for c in chapters if any(s.changed for s in c.sheets)]
    sheets, figures, pages = numbers(composer, marked, changed)
    folios = _folios(set(sheets.values()), pages)
    fill = PageNumbers(list(composer.writer.targets), sheets, figures).fill
    plan = [
        (c, batch)
        for c in chapters
        for batch in split_for_batches([s for s in c.sheets if s.changed])
    ]
    results = typesetter.run(
        [
            make_batch(
                composer,
                batch,
                fill,
                head=f"{c.head}, {WHAT_IF.lower() if comparison.new.what_if else 'redline'}",
                count=None,
                cover=False,
                folio=[folios[sheets[s.key]] for s in batch],
            )
            for c, batch in plan
        ],
        meanwhile,
    )
    labels = {
        sheet.key: _labels(sheets[sheet.key], result.typeset_pages)
        for (_, batch), result in zip(plan, results, strict=True)
        for sheet in batch
    }
    return list(collect_pages(plan, results, labels))


def _labels(first: str, typeset_pages: Sequence[object]) -> list[str]:
    return [first, *(f"{first} ({at})" for at in range(2, len(typeset_pages) + 1))]


def redline(
    comparison: Comparison, typesetter: Typesetter, typeset_filing: TypesetFiling | None = None
) -> Redline:
    """The PDF of old beside new. Giving the new filing's `typeset_filing` saves numbering it."""
    filing = filing_to_mark(comparison)
    # Its chart is drawn while the workers set the marked pages.
    summary = cache(
        partial(
            front_pages,
            Composer(filing, FigureWriter()),
            typesetter,
            title_of(comparison),
            "comparison/summary.html",
            comparison,
            summary_alone=not filing.exhibits,
        )
    )
    marked: list[PdfPage] = []
    if typeset_filing:
        known = _Pages.of(typeset_filing.pages, typeset_filing.numbering)
        marked = _marked_pages(comparison, filing, lambda *_: known, typesetter, summary)
    elif filing.exhibits:
        numbers = partial(_page_numbers, comparison.new, typesetter)
        marked = _marked_pages(comparison, filing, numbers, typesetter, summary)
    return _bound([*summary(), *marked], filing.inputs.identity)


def _bound(pages: Sequence[PdfPage], identity: Identity) -> Redline:
    binder = Binder()

    def bind(some: Sequence[PdfPage], volume: int = 0) -> bytes:
        title = f"Volume {volume} of the {TITLE}" if volume else TITLE
        return binder.bind(some, Metadata(f"{identity.title}: {title}", identity.organization))[0]

    whole, cap = bind(pages), identity.max_file_size
    try:
        return Redline(whole, in_volumes(pages, cap, bind) if len(whole) > cap else [], [])
    except InputError as error:
        return Redline(whole, [], [f"this is too large, and cannot be given in volumes. {error}"])
