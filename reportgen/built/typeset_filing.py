"""A filing typeset and bound, and the files that a built folder keeps of it."""

import io
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, cached_property, partial

from reportgen.built_folder import names
from reportgen.built_folder.manifest import Manifest
from reportgen.built_folder.names import FIGURES, FILING_PDF, INPUTS, VOLUMES
from reportgen.built_folder.records import Record, write_csv
from reportgen.filing.filing import Filing
from reportgen.filing.headlines import changes_in_words
from reportgen.filing.inputs.earlier import is_heading
from reportgen.origins import Origin
from reportgen.problems import InputError, Problem
from reportgen.reading.folder.files import digest
from reportgen.render import toolchain
from reportgen.render.figure_writer import FigureWriter
from reportgen.render.html.compose import Composer
from reportgen.render.pdf.binding import Metadata, PdfJoiner, barriers
from reportgen.render.pdf.volumes import in_volumes, volume_names
from reportgen.render.typesetting.chapters import compose_chapters
from reportgen.render.typesetting.head_start import head_start
from reportgen.render.typesetting.pagination import PdfPage, paginate
from reportgen.render.typesetting.stamps import make_stamp
from reportgen.render.typesetting.typesetter import Typesetter

_PAGE_MARK = "\x01"  # no input can hold a control character


@dataclass
class TypesetFiling:
    """A filing laid out in pages, from which its PDFs and its manifest are made."""

    filing: Filing
    typesetter: Typesetter
    # Ids of the exhibits to set, if not all.
    only: list[str] | None = None
    # The date of revision of each page that an amendment replaced, by label.
    revised: dict[str, str] = field(default_factory=dict)
    # The date of the latest amendment, as YYYY-MM-DD.
    amended: str = ""
    warnings: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.composer = Composer(self.filing, FigureWriter())
        self._joiner = PdfJoiner()
        self.stamp = cache(partial(make_stamp, self.composer, self.typesetter))
        early = head_start(self.composer, self.typesetter) if self.only is None else lambda _: None
        chapters = compose_chapters(self.composer, early)
        self.pages, self.numbering = paginate(
            self.composer, chapters, self.typesetter, self.only, lambda: self._figures_without_pages
        )
        self._warn(text for p in self.pages if p.attached for text in p.attached[0].warnings)

    def _warn(self, warnings: Iterable[str]) -> None:
        left = self.filing.acceptances.sift(dict.fromkeys(warnings))
        self.warnings += [text for text in left if text not in self.warnings]

    @cached_property
    def _figures_without_pages(self) -> bytes:
        """Written while the workers typeset, with a mark where each page number will go."""
        marks = dict.fromkeys(self.filing.figures, _PAGE_MARK)
        return write_csv(Record._fields, self.filing.records(marks))

    def _figures_csv(self) -> bytes:
        pages = self.numbering.figures
        if self.only is not None:  # other exhibits' pages were not counted
            labels = {page.label for page in self.pages}
            pages = {id: label for id, label in pages.items() if label in labels}
        numbers = (pages.get(id, "").encode() for id in self.filing.figures)
        out, text, start = io.BytesIO(), self._figures_without_pages, 0
        for number in numbers:
            end = text.index(_PAGE_MARK.encode(), start)
            out.writelines((text[start:end], number))
            start = end + 1
        out.write(text[start:])
        return out.getvalue()

    @cached_property
    def metadata(self) -> Metadata:
        identity = self.filing.inputs.identity
        stamp = self.stamp(identity.watermark, identity.watermark) if identity.watermark else None
        return Metadata(identity.title, identity.organization, stamp, tagged=identity.tagged)

    @cached_property
    def contents(self) -> dict[str, str]:
        """A hash of all that each page shows but a Revised mark, by label."""
        stamp = digest(self.metadata.stamp)[:16] if self.metadata.stamp else ""
        return {page.label: page.content + stamp for page in self.pages}

    @cached_property
    def words(self) -> dict[str, str]:
        """A hash of what each page says, by label. It must stay as release 1.0.0 made it."""
        pairs = ((page, page.batch.typeset_pages[page.index]) for page in self.pages)
        # An attached page's hash follows that of the page under it.
        return {p.label: own.words + p.content.removeprefix(own.content) for p, own in pairs}

    def keep_marks(self, amended: Manifest) -> None:
        """Mark the pages as they are marked in the amended filing that has this manifest."""
        self.revised, self.amended = dict(amended.revised), amended.amended
        if self.only is None and list(amended.pages) != list(self.contents):
            cause = "its pages are numbered otherwise than when it was amended."
            cure = "Check that the Revised marks are on the right ones."
            self._warn([Problem(Origin(FILING_PDF), cause, cure, kind="renumbered_pdf")])

    def _bind(
        self, pages: Sequence[PdfPage], subtitle: str, stamp: bytes | None
    ) -> tuple[bytes, list[str]]:
        metadata = self.metadata
        title = f"{metadata.title}: {subtitle}" if subtitle else metadata.title
        watermark = self.filing.inputs.identity.watermark
        revised = {} if stamp else self.revised
        own = {label: self.stamp(f"Revised {day}", watermark) for label, day in revised.items()}
        return self._joiner.bind(
            pages, replace(metadata, title=title, stamp=stamp or metadata.stamp, own_stamps=own)
        )

    def bind(
        self, name: str, pages: Sequence[PdfPage], subtitle: str = "", stamp: bytes | None = None
    ) -> dict[str, bytes]:
        """The file by its name, and its volumes if it is over max_file_size."""
        data, reasons = self._bind(pages, subtitle, stamp)
        self._warn(Problem(Origin(name), reason, kind="not_archival_pdf") for reason in reasons)
        self._warn(
            Problem(Origin(name), why, kind="not_accessible_pdf")
            for why in barriers(pages)
            if self.metadata.tagged
        )
        cap = self.filing.inputs.identity.max_file_size
        if len(data) <= cap:
            return {name: data}
        last_tried: dict[int, list[str]] = {}

        def volume(some: Sequence[PdfPage], number: int) -> bytes:
            title = f"{subtitle}, Volume {number}".removeprefix(", ")
            bound, last_tried[number] = self._bind(some, title, stamp)
            return bound

        try:
            volumes = in_volumes(pages, self.filing, volume)
        except InputError as error:
            if name == FILING_PDF:
                raise
            cause = f"this is too large, and cannot be given in volumes. {error}"
            self._warn([Problem(Origin(name), cause, kind="too_large_pdf")])
            return {name: data}
        folder, slash, file = name.rpartition("/")
        stem = "" if name == FILING_PDF else f"{file.removesuffix('.pdf')}-"
        files = volume_names(f"{folder}{slash}{VOLUMES}/{stem}", len(volumes))
        self._warn(
            Problem(Origin(own), why, kind="not_archival_pdf")
            for n, own in enumerate(files, 1)
            for why in last_tried[n]
        )
        return {name: data} | dict(zip(files, volumes, strict=True))

    def pdf_files(self) -> dict[str, bytes]:
        files = self.bind(FILING_PDF, self.pages) if self.only is None else {}
        for section in self.filing.sections:
            if pages := [page for page in self.pages if page.chapter.id == section.id]:
                title = pages[0].chapter.bookmark or section.title
                files |= self.bind(names.exhibit_pdf(section.id), pages, title)
        return files

    def record_files(self) -> dict[str, bytes]:
        """The figures, and all that is needed to calculate them again."""
        inputs = self.filing.inputs
        kept = dict(inputs.folder.kept)
        if inputs.contents.earlier_filings:
            taken = sorted(
                r for id, r in inputs.earlier.items() if id in self.filing.figures or is_heading(r)
            )
            kept[names.EARLIER_FIGURES] = write_csv(Record._fields, taken)
        return {FIGURES: self._figures_csv()} | {f"{INPUTS}/{n}": data for n, data in kept.items()}

    def manifest(self, fingerprint: str, final: bool) -> Manifest:
        """What its built folder says. Binding adds to the warnings, so this comes last."""
        identity, acceptances = self.filing.inputs.identity, self.filing.acceptances
        idle = acceptances.unanswered(pages_made=self.only is None)
        return Manifest(
            versions=toolchain.versions(),
            templates=toolchain.templates_hash(),
            filing={
                "organization": identity.organization,
                "title": identity.title,
                "effective_date": (identity.approved or identity).effective_date.isoformat(),
                "watermark": identity.watermark,
            },
            fingerprint=fingerprint,
            final=final,
            only=self.only,
            warnings=list(dict.fromkeys([*self.filing.warnings, *self.warnings, *idle])),
            accepted=acceptances.accepted,
            unfinished=self.filing.unfinished,
            headlines={figure.id: figure.text for figure in self.filing.headlines},
            labels={figure.id: figure.label for figure in self.filing.headlines},
            in_words=changes_in_words(self.filing),
            pages=self.contents,
            words=self.words,
            revised=self.revised,
            amended=self.amended,
            sheets=self.numbering.sheets,
            first_style=self.filing.first_style,
        )
