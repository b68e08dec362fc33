"""The filing as chapters of sheets, and the number of every page."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from reportgen.figures.figure import Figure
from reportgen.filing.filing import Filing, Section
from reportgen.origins import NOWHERE, Origin
from reportgen.problems import InputError
from reportgen.render.attachments.attachment import Attachment, open_attachments
from reportgen.render.figure_writer import PAGE_TOKEN, FigureWriter, Target
from reportgen.render.html.compose import Composed, Composer
from reportgen.render.typesetting.sharing import fits_under, may_share

_ROMAN = (("x", 10), ("ix", 9), ("v", 5), ("iv", 4), ("i", 1))

# For each sheet that runs over, the markers of the rows on each later page.
Overruns = Mapping[str, Sequence[Sequence[int]]]


@dataclass(eq=False)
class Chapter:
    """Sheets that are numbered together: the cover, the contents or an exhibit."""

    id: str
    title: str
    sheets: list[Composed]
    # In the running head.
    head: str = ""
    # Before the count in a page number: "12." gives 12.1.
    prefix: str = ""
    roman: bool = False
    # If the first sheet bears no number: what a PDF viewer calls it.
    opening: str = ""
    attachment: Attachment | None = None
    bookmark: str = ""
    # Where an exhibit is given its number.
    listed: Origin = NOWHERE

    @property
    def unnumbered(self) -> Composed | None:
        return self.sheets[0] if self.opening else None


def _roman(number: int) -> str:
    letters, value = next((pair for pair in _ROMAN if pair[1] <= number), ("", 0))
    return letters and letters + _roman(number - value)


def compose_chapters(
    composer: Composer,
    on_new_sheet: Callable[[Chapter], None] = lambda chapter: None,
    ready: Mapping[str, Composed] | None = None,
) -> list[Chapter]:
    """Fill the template of every sheet, and give them back as a chapter for each exhibit.

    `on_new_sheet` is called after each sheet with its chapter so far, so typesetting can begin.
    Sheets that are `ready`, by key, are not filled again.
    """
    filing = composer.filing
    attachments = open_attachments(filing)
    cover = composer.compose("cover", "Cover", "cover.html", {})
    entries = {"sections": list(_entries(filing))}
    contents = composer.compose("contents", "Contents", "contents.html", entries)
    chapters = [
        Chapter("_cover", "Cover", [cover], opening="Cover"),
        Chapter("_contents", "Contents", [contents], roman=True),
    ]
    for section in filing.sections:
        attachment = attachments.get(section.id)
        chapters.append(_chapter(composer, section, attachment, on_new_sheet, ready or {}))
    composer.writer.targets = references_sent_home(composer, chapters)
    return chapters


def without_marks(marked: Composer, chapters: Sequence[Chapter]) -> tuple[Composer, list[Chapter]]:
    """The filing's own chapters, from a redline's. A sheet with no mark is the same in both."""
    targets = {target._replace(home=""): at for target, at in marked.writer.targets.items()}
    composer = Composer(marked.filing, FigureWriter(targets=targets))
    same = {s.key: s for chapter in chapters for s in chapter.sheets if not s.changed}
    return composer, compose_chapters(composer, ready=same)


def _has_table(sheet: Composed) -> bool:
    return bool(sheet.page and sheet.page.lines and sheet.page.numbered)


def references_sent_home(composer: Composer, chapters: Sequence[Chapter]) -> dict[Target, int]:
    """The writer's targets, with none leading to a letter or another exhibit that only quotes."""
    quoted: dict[str, Figure] = {}
    tables: dict[str, list[dict[Figure, int]]] = {}
    for sheet in (sheet for chapter in chapters for sheet in chapter.sheets):
        own = sheet.page.exhibit if sheet.page and _has_table(sheet) else ""
        tables.setdefault(own, []).append(sheet.placed)
        quoted |= {figure.id: figure for figure in sheet.placed if figure.line.exhibit != own}
    targets = {}
    for target, index in composer.writer.targets.items():
        figure = quoted.get(target.figure)
        if figure and not any(figure in placed for placed in tables.get(figure.line.exhibit, ())):
            target = target._replace(home=figure.line.page)
        targets[target] = index
    return targets


def _entries(filing: Filing) -> Iterator[dict[str, object]]:
    for section in filing.sections:
        sheets = [sheet for sheet in section.sheets if sheet.in_contents]
        numbered = (sheet for sheet in section.sheets if sheet.page.numbered)
        yield {
            "id": section.id,
            "number": section.listing.number,
            "title": section.title,
            # Its own line bears a page number only if no line under it does.
            "first": None if sheets else next(numbered, section.id),
            "sheets": sheets,
        }


def _chapter(
    composer: Composer,
    section: Section,
    attachment: Attachment | None,
    on_new_sheet: Callable[[Chapter], None],
    ready: Mapping[str, Composed],
) -> Chapter:
    number = section.listing.number
    alone = len(composer.filing.sections) == 1
    name = number or section.id.replace("_", "-").capitalize()
    opens = any(not sheet.page.numbered for sheet in section.sheets[:1])
    chapter = Chapter(
        section.id,
        section.title,
        [],
        head=section.name,
        prefix=f"{number}." if number else "" if alone else f"{name}-",
        opening=(name if number or not alone else "Introduction") if opens else "",
        attachment=attachment,
        bookmark=f"{section.name}: {section.title}" if number else "",
        listed=composer.filing.inputs.folder.place("exhibits"),
    )
    if attachment:
        chapter.sheets += [
            Composed(f"{section.id}/{at}", "", "", attachment.is_landscape(at))
            for at in range(len(attachment.pdf.pages))
        ]
    for sheet in section.sheets:
        composed = ready.get(sheet.key) or composer.sheet(section, sheet)
        if may_share(composer.filing, section):
            composed.shares = fits_under(composed, chapter.sheets)
        chapter.sheets.append(composed)
        on_new_sheet(chapter)
    return chapter


@dataclass
class Numbering:
    """Page numbers, given which sheets run over."""

    chapters: Sequence[Chapter]
    overruns: Overruns
    # By sheet: the label of each of its pages, and the count that its first one bears.
    labels: dict[str, list[str]] = field(default_factory=dict)
    counts: dict[str, int] = field(default_factory=dict)

    def __post_init__(self) -> None:
        owners: dict[str, Chapter] = {}
        for chapter in self.chapters:
            count = 1
            for sheet in chapter.sheets:
                pages = range(1 + len(self.overruns.get(sheet.key, ())))
                if sheet is chapter.unnumbered:
                    labels = [chapter.opening + f"-{_roman(at + 1)}" * (at > 0) for at in pages]
                else:
                    count -= sheet.shares
                    write = _roman if chapter.roman else str
                    labels = [chapter.prefix + write(count + at) for at in pages]
                    self.counts[sheet.key] = count
                    count += len(pages)
                self.labels[sheet.key] = labels
                for label in labels:
                    if (other := owners.setdefault(label, chapter)) is not chapter:
                        cause = f"{other.title} and {chapter.title} would both have a page {label}."
                        raise InputError.at(chapter.listed, f"{cause} Change an exhibit's number.")

    @cached_property
    def sheets(self) -> dict[str, str]:
        """The first page of each sheet, and of each chapter."""
        first = {key: labels[0] for key, labels in self.labels.items()}
        return first | {chapter.id: first[chapter.sheets[0].key] for chapter in self.chapters}

    @cached_property
    def figures(self) -> dict[str, str]:
        """The page of each printed figure: where it is worked out, or else where it first shows."""
        pages: dict[str, str] = {}
        at_home: dict[str, str] = {}
        sheets = [sheet for chapter in self.chapters for sheet in chapter.sheets]
        # Going backwards leaves the first place standing. Tables come before prose.
        sheets.reverse()
        sheets.sort(key=_has_table)
        for sheet in sheets:
            first, *later = self.labels[sheet.key]
            overruns = zip(later, self.overruns.get(sheet.key, ()), strict=True)
            moved = {marker: label for label, markers in overruns for marker in markers}
            key = sheet.page.key if sheet.page else "filing" if sheet.key == "cover" else ""
            for figure, marker in sheet.placed.items():
                found = at_home if figure.line.page == key else pages
                found[figure.id] = moved.get(marker, first)
        return pages | at_home

    def of(self, targets: Iterable[Target]) -> "PageNumbers":
        return PageNumbers(list(targets), self.sheets, self.figures)


@dataclass(frozen=True)
class PageNumbers:
    """Puts page numbers in place of their tokens."""

    targets: Sequence[Target]
    sheets: Mapping[str, str]
    figures: Mapping[str, str]

    def label(self, index: int) -> str:
        figure, sheet, home = self.targets[index]
        label = self.sheets.get(home) or self.figures.get(figure) or self.sheets.get(sheet)
        if not label:
            name = figure or sheet
            raise InputError.at(name, "a page refers to where this prints, but it prints nowhere.")
        return label

    def fill(self, html: str) -> str:
        return PAGE_TOKEN.sub(lambda token: self.label(int(token[1])), html)
