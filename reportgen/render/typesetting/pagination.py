"""Cuts chapters into batches and typesets them, until every page number is right."""

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise, takewhile
from urllib.parse import quote

from markupsafe import Markup

from reportgen.origins import Origin
from reportgen.problems import InputError, Problems
from reportgen.reading.folder.files import Folder
from reportgen.render.attachments.attachment import Attachment
from reportgen.render.figure_writer import PAGE_TOKEN
from reportgen.render.html.compose import Composed, Composer
from reportgen.render.html.own_style import Reach, reach
from reportgen.render.html.sandbox import OVERRIDES
from reportgen.render.tables.table_html import height_of_tables
from reportgen.render.typesetting.batch import Batch, TypesetBatch
from reportgen.render.typesetting.chapters import Chapter, Numbering
from reportgen.render.typesetting.sharing import on_each_page
from reportgen.render.typesetting.typesetter import Typesetter
from reportgen.resources import TEMPLATES

# Fixed, so that the bytes do not depend on the number of jobs.
SHEETS_TO_A_BATCH = 36
_MOST_ROUNDS = 8
# The height of tables, in pixels, past which a portrait or a landscape sheet may well run over.
_LONG = {False: 700, True: 450}
_LONG_PROSE = 6_000  # characters of HTML
_ASSETS = (".png", ".jpg", ".jpeg", ".gif", ".svg", ".css", ".ttf", ".otf")


@dataclass(frozen=True)
class PdfPage:
    """One page of the filing, and where to find it."""

    label: str
    chapter: Chapter
    # Its bookmark, on the first page of a sheet.
    title: str
    batch: TypesetBatch
    index: int
    content: str
    attached: tuple[Attachment, int] | None = None
    # It may hold what we did not make, so its PDF/A conformance must be checked.
    foreign: bool = False


def stylesheet(folder: Folder) -> str:
    own, extra = f"{OVERRIDES}style.css", f"{OVERRIDES}extra.css"
    base = folder.text(own) if own in folder.files else (TEMPLATES / "style.css").read_text("utf-8")
    return base + (folder.text(extra) if extra in folder.files else "")


def own_templates(folder: Folder, sheets: Sequence[Composed]) -> tuple[str, ...]:
    """The filing's own templates and stylesheets that shape these sheets."""
    styles = {f"{OVERRIDES}style.css", f"{OVERRIDES}extra.css"} & folder.files.keys()
    return tuple(sorted(styles.union(*(sheet.own_templates for sheet in sheets))))


def make_batch(
    composer: Composer, sheets: Sequence[Composed], fill: Callable[[str], str], **page: object
) -> Batch:
    """Sheets as one document. `page` gives part.html the running head and page numbering."""
    folder = composer.filing.inputs.folder
    bodies = [(sheet.landscape, sheet.title, Markup(fill(sheet.html))) for sheet in sheets]
    part = composer.compose(
        "", "", "part.html", {"sheets": bodies, "running_over": False, "sharing": [], **page}
    )
    html, css = part.html, stylesheet(folder)
    files = {name: data for name, data in folder.files.items() if _is_used(name, html, css)}
    charts = {name: chart for sheet in sheets for name, chart in sheet.charts.items()}
    own, tagged = own_templates(folder, [*sheets, part]), composer.filing.inputs.identity.tagged
    return Batch(html, css, charts, files, own, _is_stock(folder, html), tagged=tagged)


def _is_stock(folder: Folder, html: str) -> bool:
    """Whether `repeated` can set it, which writes a redline's marks in our own colours."""
    marked = "<ins>" in html or "<del>" in html
    return reach(folder) <= (Reach.NOTHING if marked else Reach.COLOURS_OF_CELLS)


def _is_used(name: str, *texts: str) -> bool:
    base = name.rpartition("/")[2]
    return name.lower().endswith(_ASSETS) and any(base in t or quote(base) in t for t in texts)


def is_long(sheet: Composed) -> bool:
    return height_of_tables(sheet.html) > _LONG[sheet.landscape]


def _may_run_over(sheet: Composed) -> bool:
    """Whether to have "continued" ready in its running head, which spares setting it again."""
    if 'class="prose' in sheet.html and len(sheet.html) > _LONG_PROSE:
        return True
    tables = height_of_tables(sheet.html)
    charts = sum(chart["size"][1] for chart in sheet.charts.values()) if tables else 0
    return bool(tables + charts > _LONG[sheet.landscape])


def _may_close_up(sheet: Composed, later_pages: Sequence[object]) -> bool:
    """Tables and notes that run onto a second page may fit on one with less space between lines."""
    return len(later_pages) == 1 and 'class="prose' not in sheet.html


def _closed_up(sheet: Composed) -> Composed:
    return replace(sheet, html=f'<div class="close">{sheet.html}</div>')


def split_for_batches(
    sheets: Sequence[Composed], alone: Composed | None = None
) -> Iterator[list[Composed]]:
    """The sheets in batches. A chart or long table is slow, so goes alone, as `alone` does."""
    batch: list[Composed] = []
    for page in on_each_page(sheets):
        single = any(sheet is alone or sheet.charts or is_long(sheet) for sheet in page)
        if batch and (single or len(batch) >= SHEETS_TO_A_BATCH):
            yield batch
            batch = []
        if single:
            yield page
        else:
            batch += page
    if batch:
        yield batch


def numbered_batch(
    composer: Composer,
    chapter: Chapter,
    sheets: Sequence[Composed],
    fill: Callable[[str], str],
    count: int | None,
    overruns: Collection[str] = (),
    close: Collection[str] = (),
) -> Batch:
    close = {*close, *(sheet.key for page in on_each_page(sheets) if page[1:] for sheet in page)}
    sheets = [_closed_up(sheet) if sheet.key in close else sheet for sheet in sheets]
    running_over = any(sheet.key in overruns or _may_run_over(sheet) for sheet in sheets)
    page = {"head": chapter.head, "prefix": chapter.prefix, "roman": chapter.roman}
    page |= {"running_over": bool(chapter.head) and running_over, "cover": chapter.id == "_cover"}
    sharing = [at for at, sheet in enumerate(sheets) if at and sheet.shares]
    return make_batch(composer, sheets, fill, count=count, sharing=sharing, **page)


def trial(composer: Composer, chapter: Chapter, sheet: Composed) -> Batch:
    """A sheet set only to count its pages."""
    batch = numbered_batch(composer, chapter, [sheet], lambda html: PAGE_TOKEN.sub("0.0", html), 1)
    return replace(batch, counting=True)


def to_measure(chapters: Sequence[Chapter]) -> list[tuple[Chapter, Composed]]:
    """The long tables on which the numbers of later pages depend."""
    return [(c, s) for c in chapters for s in c.sheets[:-1] if is_long(s) and s is not c.unnumbered]


def measure(
    composer: Composer, typesetter: Typesetter, sheets: Sequence[tuple[Chapter, Composed]]
) -> tuple[dict[str, list[list[int]]], set[str]]:
    """Which of these sheets run over, and which fit one page only if they are closed up."""
    results = typesetter.run([trial(composer, chapter, sheet) for chapter, sheet in sheets])
    found = _overruns([[sheet] for _, sheet in sheets], results)
    near = [(c, sheet) for c, sheet in sheets if _may_close_up(sheet, found.get(sheet.key, ()))]
    results = typesetter.run([trial(composer, c, _closed_up(sheet)) for c, sheet in near])
    still_over = _overruns([[sheet] for _, sheet in near], results)
    close = {sheet.key for _, sheet in near} - still_over.keys()
    return {key: pages for key, pages in found.items() if key not in close}, close


def _overruns(
    batches: Sequence[Sequence[Composed]], results: Sequence[TypesetBatch]
) -> dict[str, list[list[int]]]:
    found: dict[str, list[list[int]]] = {}
    for sheets, result in zip(batches, results, strict=True):
        for before, page in pairwise(result.typeset_pages):
            if page.sheet == before.sheet:
                found.setdefault(sheets[page.sheet].key, []).append(page.markers)
    return found


def paginate(
    composer: Composer,
    chapters: Sequence[Chapter],
    typesetter: Typesetter,
    only: Collection[str] | None = None,
    meanwhile: Callable[[], object] = lambda: None,
    counting: bool = False,
) -> tuple[list[PdfPage], Numbering]:
    """Typesets the chapters, and gives their pages and numbering.

    Long tables are measured first, and every other sheet is taken to fill one page.
    One that runs over is closed up if that makes it fit. If not, later batches are set again.
    With `only`, just those chapters are set, and the ones whose page numbers they quote.
    With `counting`, the pages are numbered but cannot be bound.
    """
    wanted = chapters if only is None else _with_quoted(composer, chapters, only)
    plan = [(c, batch) for c in wanted for batch in split_for_batches(c.sheets, c.unnumbered)]
    long = to_measure(wanted)
    overruns, close = measure(composer, typesetter, long)
    untried = {s.key: s for c in wanted for s in c.sheets if (c, s) not in long}
    for _ in range(_MOST_ROUNDS):
        numbering = Numbering(chapters, overruns)
        fill = numbering.of(composer.writer.targets).fill
        # A page's own number moves no break, so a batch that was counted once is not counted again.
        counts = dict.fromkeys(numbering.counts, 1) if counting else numbering.counts
        batches = [
            numbered_batch(composer, c, batch, fill, counts.get(batch[0].key), overruns, close)
            for c, batch in plan
        ]
        results = typesetter.run([replace(b, counting=counting) for b in batches], meanwhile)
        found = _overruns([batch for _, batch in plan], results)
        pairs = zip(plan, results, strict=True)
        leading = (batch[page.sheet] for (_, batch), set_ in pairs for page in set_.typeset_pages)
        for sheet in (crowded := [sheet for sheet in leading if sheet.shares]):
            sheet.shares = False
        near = {key for key in found if key in untried and _may_close_up(untried[key], found[key])}
        in_vain = close & found.keys()
        close = close - in_vain | near
        for key in near:
            del found[key], untried[key]
        if found == overruns and not (near or in_vain or crowded):
            pages = list(collect_pages(plan, results, numbering.labels))
            return [page for page in pages if only is None or page.chapter.id in only], numbering
        overruns = found
    cause = "page numbers in the text keep moving the page breaks. Reword it."
    raise InputError.at("filing.pdf", cause)


def _with_quoted(
    composer: Composer, chapters: Sequence[Chapter], only: Collection[str]
) -> list[Chapter]:
    guess = Numbering(chapters, {})
    numbers = guess.of(composer.writer.targets)
    owner = {guess.labels[sheet.key][0]: c for c in chapters for sheet in c.sheets}
    html = "".join(sheet.html for c in chapters if c.id in only for sheet in c.sheets)
    quoted = {owner[numbers.label(int(index))] for index in PAGE_TOKEN.findall(html)}
    return [chapter for chapter in chapters if chapter.id in only or chapter in quoted]


def collect_pages(
    plan: Sequence[tuple[Chapter, Sequence[Composed]]],
    results: Sequence[TypesetBatch],
    labels: dict[str, list[str]],
) -> Iterator[PdfPage]:
    """The batches' pages. Raises InputError, naming the page, for what would not print whole."""
    problems = Problems()
    for (chapter, batch), result in zip(plan, results, strict=True):
        first, last = labels[batch[0].key][0], labels[batch[-1].key][-1]
        for complaint in result.complaints:
            where = f"page {first}" if first == last else f"pages {first} to {last}"
            of_style = complaint.startswith("in the stylesheet")
            problems.error(Origin("templates" if of_style else where), complaint)
        seen: dict[int, int] = {}
        for index, page in enumerate(result.typeset_pages):
            sheet = batch[page.sheet]
            at = seen[page.sheet] = seen.get(page.sheet, -1) + 1
            label = labels[sheet.key][at]
            for fault in page.faults[:3]:
                place = Origin(f"page {label}", which=sheet.title or chapter.title)
                problems.error(place, f"{fault}.")
            attached, content = None, page.content
            if chapter.attachment:
                attached = chapter.attachment, chapter.sheets.index(sheet)
                content += chapter.attachment.content(attached[1])
            under = takewhile(lambda other: other.shares, batch[page.sheet + 1 :])
            title = "" if at else "; ".join(dict.fromkeys(s.title for s in (sheet, *under)))
            yield PdfPage(label, chapter, title, result, index, content, attached, page.has_picture)
    problems.raise_errors()
