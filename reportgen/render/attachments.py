"""PDFs made elsewhere. Each of their pages is set, a little smaller, on a numbered page of ours."""

import io
from dataclasses import dataclass

import pikepdf

from reportgen.exhibits.documents import ATTACHMENT
from reportgen.filing.filing import Filing
from reportgen.problems import InputError, Problems
from reportgen.reading.folder import digest


@dataclass(frozen=True)
class Attachment:
    file: str
    pdf: pikepdf.Pdf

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
    """By exhibit id."""
    problems, found = Problems(), {}
    for exhibit in filing.exhibits.values():
        if exhibit.kind is ATTACHMENT:
            with problems.gather():
                file = exhibit.settings.file
                found[exhibit.id] = _open(
                    file, filing.inputs.folder.data(file, exhibit.place("file"))
                )
    problems.raise_errors()
    return found


def _open(file: str, data: bytes) -> Attachment:
    try:
        pdf = pikepdf.open(io.BytesIO(data))
        if not pdf.pages or any("ERROR" in fault for fault in pdf.check_pdf_syntax()):
            raise pikepdf.PdfError
        # Filled fields, stamps and signatures become part of the page, or they would be lost.
        pdf.generate_appearance_streams()
        pdf.flatten_annotations("screen")
    except pikepdf.PasswordError:
        raise InputError(f"{file}: the PDF has a password. Save it without one.") from None
    except (pikepdf.PdfError, RuntimeError, ValueError):
        raise InputError(f"{file}: this is not a PDF that can be read. Make it again.") from None
    return Attachment(file, pdf)
