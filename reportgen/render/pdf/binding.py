"""Binds pages into one PDF/A file, with its labels, bookmarks, links and any tags."""

import io
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from urllib.parse import unquote

import pikepdf
from pikepdf import Array, Dictionary, Name, OutlineItem, Pdf

from reportgen.render.pdf import pdfa
from reportgen.render.pdf.structure_tree import StructureTree, read_page
from reportgen.render.typesetting.elements import Element
from reportgen.render.typesetting.pagination import PdfPage

# Where an attached page stands: inside the running head and foot, in points.
_FRAME = 40, 50
# In a tagged file. The page under an attached one has nothing of its own to mark.
_ATTACHED = b"/P <</MCID 0>> BDC\n%b\nEMC"
_STAMP = b"/Artifact <</Type /Pagination /Subtype /Watermark>> BDC\n%b\nEMC"


@dataclass(frozen=True)
class Metadata:
    """What the file says of itself."""

    title: str
    author: str
    # Two pages to lay over every page, portrait and landscape.
    stamp: bytes | None = None
    # In place of that, for single pages by label.
    own_stamps: Mapping[str, bytes] = field(default_factory=dict)
    tagged: bool = False


class PdfJoiner:
    """Joins typeset pages into PDF files. A batch is opened once, however many files use it."""

    def __init__(self) -> None:
        self._opened: dict[bytes, tuple[Pdf, list[pikepdf.Page]]] = {}
        self._faults: dict[tuple[str, ...], pdfa.PdfaFault | None] = {}

    def _pages(self, data: bytes) -> list[pikepdf.Page]:
        if data not in self._opened:
            pdf = pikepdf.open(io.BytesIO(data))
            self._opened[data] = pdf, list(pdf.pages)
        return self._opened[data][1]

    def bind(self, pages: Sequence[PdfPage], metadata: Metadata) -> tuple[bytes, list[str]]:
        """The file, and the reasons why it does not claim to be PDF/A if it does not."""
        data, fault = self._bind(pages, metadata)
        if fault is None:
            return data, []
        groups: dict[str, list[PdfPage]] = {}
        for page in pages:
            if page.attached or page.foreign:
                groups.setdefault(page.attached[0].file if page.attached else "", []).append(page)
        faults = [fault] if len(groups) == 1 else map(self._fault_of, groups.values())
        reasons = [_reason(file, own) for file, own in zip(groups, faults, strict=True) if own]
        return data, reasons or [_reason("", fault)]

    def _fault_of(self, pages: Sequence[PdfPage]) -> pdfa.PdfaFault | None:
        """Why these pages, bound alone, would not be PDF/A."""
        key = tuple(page.label + page.content for page in pages)
        if key not in self._faults:
            self._faults[key] = self._bind(pages, Metadata("Trial", "Trial"))[1]
        return self._faults[key]

    def _bind(
        self, pages: Sequence[PdfPage], metadata: Metadata
    ) -> tuple[bytes, pdfa.PdfaFault | None]:
        pdf = pikepdf.new()
        pdf.pages.extend([self._pages(page.batch.pdf)[page.index] for page in pages])
        bound = list(pdf.pages)

        @cache
        def forms(stamp: bytes) -> list[pikepdf.Object]:
            return [pdf.copy_foreign(page.as_form_xobject()) for page in self._pages(stamp)]

        tree = StructureTree(pdf) if metadata.tagged and self._have_tags(pages) else None
        marks = (_ATTACHED, _STAMP) if tree else (b"%b", b"%b")
        chapter = None
        places = {page.label: own for page, own in zip(pages, bound, strict=True)}
        for page, own in zip(pages, bound, strict=True):
            box = pikepdf.Rectangle(own.mediabox)
            if page.attached:
                attachment, index = page.attached
                x, y = _FRAME
                frame = pikepdf.Rectangle(x, y, box.width - x, box.height - y)
                form = pdf.copy_foreign(attachment.form(index))
                _lay_over(own, form, "/Attached", frame, marks[0])
            if stamp := metadata.own_stamps.get(page.label, metadata.stamp):
                _lay_over(own, forms(stamp)[box.width > box.height], "/Stamp", box, marks[1])
            links = _resolve_links(own, places)
            if tree:
                if page.chapter is not chapter:
                    chapter = page.chapter
                    tree.begin_section(chapter.bookmark or chapter.title)
                tree.add_page(own, self._structure(page), links)
        if tree:
            tree.finish()
        numbers = [item for at, page in enumerate(pages) for item in (at, Dictionary(P=page.label))]
        pdf.Root.PageLabels = Dictionary(Nums=Array(numbers))
        _add_bookmarks(pdf, pages, bound)
        foreign = any(page.attached or page.foreign for page in pages)
        accessible = tree is not None and not barriers(pages)
        return pdfa.save(pdf, metadata.title, metadata.author, foreign, accessible)

    def _have_tags(self, pages: Sequence[PdfPage]) -> bool:
        """Pages taken from a filed PDF are tagged again only if that claimed to be PDF/UA."""
        filed = {page.batch.pdf for page in pages if not page.batch.typeset_pages}
        return all("pdfuaid:part" in self._opened[data][0].open_metadata() for data in filed)

    def _structure(self, page: PdfPage) -> Sequence[Element]:
        if page.attached:  # its words can be read, in the order in which they are drawn
            return [Element(role="P", kids=[0])]
        if page.batch.typeset_pages:
            return page.batch.typeset_pages[page.index].structure
        filed, filed_pages = self._opened[page.batch.pdf]
        return read_page(filed, filed_pages[page.index])


def barriers(pages: Sequence[PdfPage]) -> list[str]:
    """The reasons why a tagged file of these pages does not claim to be PDF/UA."""
    causes = dict.fromkeys(cause for page in pages for cause in _barriers(page))
    return [f"this does not claim to be PDF/UA, because {cause}" for cause in causes]


def _barriers(page: PdfPage) -> Iterator[str]:
    if page.attached:
        attachment = page.attached[0]
        tagged = "/StructTreeRoot" in attachment.pdf.Root
        fault = "loses its tags when it is bound in" if tagged else "is not tagged"
        yield f"the attachment {attachment.file} {fault}. For the claim, file it separately."
    elif page.batch.typeset_pages:
        for cause in page.batch.typeset_pages[page.index].barriers:
            yield page.label.join(cause.rsplit("{}", 1))


def _reason(file: str, fault: pdfa.PdfaFault) -> str:
    cause = file or "what it holds"
    if fault.certain:
        return f"this is not PDF/A, and does not claim to be, because of {cause}: {fault.message}"
    return (
        f"this could not be verified as PDF/A, and so does not claim to be. It may well conform, "
        f"but the validator cannot check all of {cause}: {fault.message}"
    )


def _lay_over(
    page: pikepdf.Page, form: pikepdf.Object, name: str, frame: pikepdf.Rectangle, mark: bytes
) -> None:
    """Draws a form on a page, as add_overlay does, but under the same name on every run."""
    # The pages of a batch share their resources, and this must stay on one page.
    resources = Dictionary(dict(page.obj.Resources.items()))
    forms = resources.XObject = Dictionary(dict(resources.get("/XObject", Dictionary()).items()))
    while name in forms:
        name += "+"
    forms[name] = form
    page.obj.Resources = resources
    placing = page.calc_form_xobject_placement(
        form, Name(name), frame, invert_transformations=True, allow_shrink=True, allow_expand=False
    )
    page.contents_add(b"q\n", prepend=True)
    page.contents_add(b"\nQ\n" + mark % placing)


def _resolve_links(
    page: pikepdf.Page, places: dict[str, pikepdf.Page]
) -> list[pikepdf.Object | None]:
    """Points each link written as page:12.1 at its page. One to a page of another file goes."""
    if "/Annots" not in page.obj:
        return []
    kept: list[pikepdf.Object | None] = []
    for link in page.obj.Annots.as_list():
        address = unquote(str(link.get("/A", Dictionary()).get("/URI", "")))
        if address.startswith("page:") and (target := places.get(address[5:])) is not None:
            del link["/A"]
            link.Dest = Array([target.obj, Name.Fit])
        elif not address.startswith(("https:", "http:", "mailto:")):
            kept.append(None)
            continue
        link.F = 4  # PDF/A wants every annotation printable
        kept.append(link)
    page.obj.Annots = Array([link for link in kept if link is not None])
    return kept


def _add_bookmarks(pdf: Pdf, pages: Sequence[PdfPage], bound: Sequence[pikepdf.Page]) -> None:
    with pdf.open_outline() as outline:
        chapter, titles = None, set()
        for page, own in zip(pages, bound, strict=True):
            place = Array([own.obj, Name.Fit])
            if page.chapter is not chapter:
                chapter, titles = page.chapter, {"", page.chapter.title}
                outline.root.append(OutlineItem(chapter.bookmark or chapter.title, place))
                outline.root[-1].is_closed = True
            if page.title not in titles:
                titles.add(page.title)
                outline.root[-1].children.append(OutlineItem(page.title, place))
    pdf.Root.PageMode = Name.UseOutlines
