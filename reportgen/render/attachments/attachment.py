"""PDFs made elsewhere. Each of their pages is set, a little smaller, on a numbered page of ours."""

import io
from collections.abc import Iterator
from dataclasses import dataclass

import pikepdf

from reportgen.exhibits.documents import ATTACHMENT
from reportgen.filing.filing import Filing
from reportgen.origins import Origin
from reportgen.problems import InputError, Problem, Problems, listing
from reportgen.reading.folder.files import digest
from reportgen.render.attachments.annotations import flatten_annotations
from reportgen.render.attachments.layers import Layers


@dataclass(frozen=True)
class Attachment:
    """An attached PDF, with its annotations and layers made part of its pages."""

    file: str
    pdf: pikepdf.Pdf
    # What a viewer shows of it and the filing cannot.
    warnings: tuple[str, ...] = ()

    def is_landscape(self, index: int) -> bool:
        page = self.pdf.pages[index]
        box = pikepdf.Rectangle(page.cropbox)
        return (box.width > box.height) != (int(page.obj.get("/Rotate", 0)) % 180 == 90)

    def content(self, index: int) -> str:
        """A hash of one page, which changes to the others leave alone."""
        alone, out = pikepdf.new(), io.BytesIO()
        alone.Root.Page = alone.copy_foreign(self.form(index))
        alone.save(out, deterministic_id=True, compress_streams=False)
        return digest(out.getvalue())[:16]

    def form(self, index: int) -> pikepdf.Object:
        """The page's drawing alone: no script, link or embedded file comes with it."""
        page = self.pdf.pages[index]
        page.obj.TrimBox = page.cropbox  # what a viewer shows, and so what must be kept
        return page.as_form_xobject()


def open_attachments(filing: Filing) -> dict[str, Attachment]:
    """The filing's attachments, by exhibit id."""
    problems, found = Problems(), {}
    for exhibit in filing.exhibits.values():
        if exhibit.kind is ATTACHMENT:
            with problems.gather():
                file = exhibit.settings.file
                data = filing.inputs.folder.data(file, exhibit.place("file"))
                found[exhibit.id] = _open(file, data, filing.inputs.folder.shown(file))
    problems.raise_errors()
    return found


def _open(name: str, data: bytes, file: str) -> Attachment:
    """`file` is what messages call it."""
    try:
        pdf = pikepdf.open(io.BytesIO(data))
        if not pdf.pages or any("ERROR" in fault for fault in pdf.check_pdf_syntax()):
            raise pikepdf.PdfError
        for page in pdf.pages:
            _settle_geometry(page)
        layers = Layers(pdf)
        faults = flatten_annotations(pdf, layers)
        layers.flatten()
        warnings = (*_of_whole_file(file, pdf), *_of_pages(file, faults))
    except pikepdf.PasswordError:
        raise InputError.at(file, "the PDF has a password. Save it without one.") from None
    except (pikepdf.PdfError, AttributeError, IndexError, RuntimeError, TypeError, ValueError):
        raise InputError.at(file, "this is not a PDF that can be read. Make it again.") from None
    return Attachment(name, pdf, warnings)


def _settle_geometry(page: pikepdf.Page) -> None:
    """Mends a page's crop and turn as a viewer does. Sound ones stay, as they are in its hash."""
    media, crop = pikepdf.Rectangle(page.mediabox), pikepdf.Rectangle(page.cropbox)
    left, right = max(media.llx, crop.llx), min(media.urx, crop.urx)
    bottom, top = max(media.lly, crop.lly), min(media.ury, crop.ury)
    shown = [left, bottom, right, top]
    if left >= right or bottom >= top:
        shown = [media.llx, media.lly, media.urx, media.ury]
    if shown != [float(side) for side in page.cropbox.as_list()]:
        page.obj.CropBox = page.mediabox if pikepdf.Rectangle(*shown) == media else shown
    if (turn := int(page.obj.get("/Rotate", 0))) not in (0, 90, 180, 270):
        page.obj.Rotate = turn // 90 % 4 * 90


def _of_whole_file(file: str, pdf: pikepdf.Pdf) -> Iterator[str]:
    cover = Origin(file, words="page 1")
    if pdf.Root.get("/NeedsRendering", False):
        cause = "this is an XFA form, whose pages only some viewers can make."
        yield Problem(cover, cause, "Print it to a PDF, and attach that.", kind="attachment")
    if "/Collection" in pdf.Root:
        cause = "this is the cover of a portfolio, and the files in it are left out."
        yield Problem(cover, cause, "Attach each of them.", kind="attachment")


def _of_pages(file: str, faults: list[tuple[int, str]]) -> Iterator[str]:
    for fault in dict.fromkeys(fault for _, fault in faults):
        pages = list(dict.fromkeys(str(number) for number, own in faults if own == fault))
        where = f"page{'s' * (len(pages) > 1)} {listing(pages, most=len(pages))}"
        cause = f"{fault}. If that matters, change it in the PDF, or print that to a new one."
        yield Problem(Origin(file, words=where), cause, kind="attachment")
