"""Cuts chapters into parts and typesets them, until every page number is right."""

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass
from urllib.parse import quote

from markupsafe import Markup

from reportgen.problems import InputError, Problems
from reportgen.reading.folder import Folder
from reportgen.render.attachments import Attachment
from reportgen.render.book import Chapter, Numbering, Overruns, PageNumbers
from reportgen.render.compose import Composed, Composer
from reportgen.render.part import Part, Typeset
from reportgen.render.pen import PAGE_TOKEN
from reportgen.render.press import Press
from reportgen.render.sandbox import OVERRIDES
from reportgen.resources import TEMPLATES

# Fixed, so that the bytes do not depend on the number of jobs.
_SHEETS_TO_A_PART = 12
_MOST_ROUNDS = 6
_ASSETS = (".png", ".jpg", ".jpeg", ".gif", ".svg", ".css", ".ttf", ".otf")


@dataclass(frozen=True)
class PdfPage:
    """One page of the filing, and where to find it."""

    label: str
    chapter: Chapter
    # Its bookmark, on the first page of a sheet.
    title: str
    part: Typeset
    index: int
    content: str
    attached: tuple[Attachment, int] | None = None
    # It may hold what we did not make, so its PDF/A conformance must be checked.
    foreign: bool = False


def stylesheet(folder: Folder) -> str:
    own, extra = f"{OVERRIDES}style.css", f"{OVERRIDES}extra.css"
    base = folder.text(own) if own in folder.files else (TEMPLATES / "style.css").read_text("utf-8")
    return base + (folder.text(extra) if extra in folder.files else "")


def make_part(
    composer: Composer, sheets: Sequence[Composed], fill: Callable[[str], str], **page: object
) -> Part:
    """`page` goes to part.html: the running head, and how pages are numbered."""
    folder = composer.filing.inputs.folder
    bodies = [(sheet.landscape, sheet.title, Markup(fill(sheet.html))) for sheet in sheets]
    html = composer.compose(
        "", "", "part.html", {"sheets": bodies, "running_over": False, **page}
    ).html
    css = stylesheet(folder)
    files = {
        name: data
        for name, data in folder.files.items()
        if name.lower().endswith(_ASSETS)
        and any(base in text for base in _spellings(name) for text in (html, css))
    }
    return Part(
        html, css, {n: chart for sheet in sheets for n, chart in sheet.charts.items()}, files
    )


def _spellings(name: str) -> tuple[str, str]:
    base = name.rpartition("/")[2]
    return base, quote(base)


def batches(sheets: Sequence[Composed], alone: Composed | None = None) -> Iterator[list[Composed]]:
    """A sheet with a chart is slow to set, and an opening page bears no number: each goes alone."""
    batch: list[Composed] = []
    for sheet in sheets:
        single = sheet is alone or bool(sheet.charts)
        if batch and (single or len(batch) == _SHEETS_TO_A_PART):
            yield batch
            batch = []
        if single:
            yield [sheet]
        else:
            batch.append(sheet)
    if batch:
        yield batch


def _numbered_part(
    composer: Composer,
    chapter: Chapter,
    sheets: Sequence[Composed],
    fill: Callable[[str], str],
    count: int | None,
    overruns: Collection[str] = (),
) -> Part:
    page = {
        "running_over": bool(chapter.head) and any(s.key in overruns for s in sheets),
        "head": chapter.head,
        "prefix": chapter.prefix,
        "roman": chapter.roman,
    }
    return make_part(composer, sheets, fill, count=count, cover=chapter.id == "_cover", **page)


def head_start(composer: Composer, press: Press) -> Callable[[Chapter], None]:
    """Parts that quote no page number go to the press while later sheets are still composed."""
    taken: dict[Chapter, int] = {}

    def grown(chapter: Chapter) -> None:
        at = taken.get(chapter, 0)
        *whole, _ = batches(chapter.sheets[at:], chapter.unnumbered)
        for batch in whole:
            if not any(PAGE_TOKEN.search(sheet.html) for sheet in batch):
                count = at if chapter.opening else at + 1
                press.start(_numbered_part(composer, chapter, batch, str, count or None))
            at = taken[chapter] = at + len(batch)

    return grown


def paginate(
    composer: Composer,
    chapters: Sequence[Chapter],
    press: Press,
    only: Collection[str] | None = None,
    meanwhile: Callable[[], object] = lambda: None,
) -> tuple[list[PdfPage], Numbering]:
    """Each sheet is first taken to fill one page. Where it runs over, later parts are set again.

    With `only`, just those chapters are set, and the ones whose page numbers they quote.
    """
    wanted = chapters if only is None else _with_quoted(composer, chapters, only)
    plan = [
        (chapter, batch)
        for chapter in wanted
        for batch in batches(chapter.sheets, chapter.unnumbered)
    ]
    overruns: Overruns = {}
    for _ in range(_MOST_ROUNDS):
        numbering = Numbering(chapters, overruns)
        fill = PageNumbers(list(composer.pen.targets), numbering.sheets, numbering.figures).fill
        parts = [
            _numbered_part(
                composer, chapter, batch, fill, numbering.counts.get(batch[0].key), overruns
            )
            for chapter, batch in plan
        ]
        results = press.run(parts, meanwhile)
        found: dict[str, list[list[int]]] = {}
        for (_, batch), result in zip(plan, results, strict=True):
            for before, leaf in zip(result.leaves, result.leaves[1:], strict=False):
                if leaf.sheet == before.sheet:
                    found.setdefault(batch[leaf.sheet].key, []).append(leaf.markers)
        if found == overruns:
            pages = list(collect_pages(plan, results, numbering.labels))
            return [page for page in pages if only is None or page.chapter.id in only], numbering
        overruns = found
    raise InputError("filing.pdf: page numbers in the text keep moving the page breaks. Reword it.")


def _with_quoted(
    composer: Composer, chapters: Sequence[Chapter], only: Collection[str]
) -> list[Chapter]:
    guess = Numbering(chapters, {})
    numbers = PageNumbers(list(composer.pen.targets), guess.sheets, guess.figures)
    owner = {
        guess.labels[sheet.key][0]: chapter for chapter in chapters for sheet in chapter.sheets
    }
    needed = [chapter for chapter in chapters if chapter.id in only]
    quoted = {
        owner[numbers.label(int(index))]
        for chapter in needed
        for sheet in chapter.sheets
        for index in PAGE_TOKEN.findall(sheet.html)
    }
    return [chapter for chapter in chapters if chapter in needed or chapter in quoted]


def collect_pages(
    plan: Sequence[tuple[Chapter, Sequence[Composed]]],
    results: Sequence[Typeset],
    labels: dict[str, list[str]],
) -> Iterator[PdfPage]:
    """Raises InputError, naming the page, for anything that would not print whole."""
    problems = Problems()
    for (chapter, batch), result in zip(plan, results, strict=True):
        first, last = labels[batch[0].key][0], labels[batch[-1].key][-1]
        for complaint in result.complaints:
            where = f"page {first}" if first == last else f"pages {first} to {last}"
            problems.error(
                "templates" if complaint.startswith("in the stylesheet") else where, complaint
            )
        seen: dict[int, int] = {}
        for index, leaf in enumerate(result.leaves):
            sheet = batch[leaf.sheet]
            at = seen[leaf.sheet] = seen.get(leaf.sheet, -1) + 1
            label = labels[sheet.key][at]
            for fault in leaf.faults[:3]:
                problems.error(f"page {label} ({sheet.title or chapter.title})", f"{fault}.")
            attached, content = None, leaf.content
            if chapter.attachment:
                attached = chapter.attachment, chapter.sheets.index(sheet)
                content += chapter.attachment.content(attached[1])
            title = "" if at else sheet.title
            yield PdfPage(
                label, chapter, title, result, index, content, attached, foreign=leaf.has_picture
            )
    problems.raise_errors()
