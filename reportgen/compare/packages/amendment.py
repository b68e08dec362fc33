"""The package that replaces filed pages after a correction."""

from dataclasses import dataclass, replace
from datetime import date

from reportgen.built.fingerprint import fingerprint
from reportgen.built.typeset_filing import TypesetFiling
from reportgen.built_folder.folder import BuiltFolder, with_manifest
from reportgen.built_folder.names import AMENDED, FILING_PDF, VOLUMES
from reportgen.compare.comparison import compare
from reportgen.compare.packages.filed_pages import pages_to_replace
from reportgen.compare.packages.redline import amendment_redline, front_pages
from reportgen.compare.sides import Side
from reportgen.figures.arithmetic import to_serial
from reportgen.figures.formats import DATE
from reportgen.problems import InputError, ranges
from reportgen.render.pdf.volumes import volume_names
from reportgen.render.typesetting.batch import TypesetBatch
from reportgen.render.typesetting.chapters import Chapter
from reportgen.render.typesetting.pagination import PdfPage


@dataclass(frozen=True)
class Package:
    files: dict[str, bytes]
    replaced: list[str]
    withdrawn: list[str]


def make_package(
    filed: Side, corrected: Side, typeset_filing: TypesetFiling, reason: str, day: date
) -> Package:
    assert filed.built
    replaced, withdrawn = pages_to_replace(filed, corrected, typeset_filing)
    if not replaced and not withdrawn:
        cause = f"no page differs from {filed.path}, so there is nothing to amend."
        raise InputError.at(corrected.path, cause)
    dated = DATE.write(to_serial(day))
    earlier = filed.built.manifest.revised
    stages = "before this amendment" if earlier else "as filed", f"as amended on {dated}"
    comparison = replace(compare(filed, corrected), stages=stages)
    marked, unmarked = amendment_redline(comparison, typeset_filing, replaced)
    note = front_pages(
        typeset_filing.composer,
        typeset_filing.typesetter,
        "Amendment",
        "comparison/cover_note.html",
        comparison,
        filed=filed.name,
        reason_given=reason,
        dated=dated,
        replaced=replaced,
        withdrawn=withdrawn,
        unmarked=unmarked,
        replaced_ranges=ranges(replaced, list(typeset_filing.contents)),
        unmarked_ranges=ranges(unmarked, list(typeset_filing.contents)),
        withdrawn_ranges=ranges(withdrawn, list(filed.built.manifest.pages)),
        earlier=list(dict.fromkeys(earlier.values())),
    )
    files = typeset_filing.bind("cover-note.pdf", note, "Amendment")
    names = volume_names(f"{VOLUMES}/redline-", len(marked.volumes))
    files |= {"redline.pdf": marked.whole} | dict(zip(names, marked.volumes, strict=True))
    typeset_filing.warnings += [f"redline.pdf: {warning}" for warning in marked.warnings]
    typeset_filing.revised = {page: day for page, day in earlier.items() if page not in withdrawn}
    typeset_filing.revised |= dict.fromkeys(replaced, dated)
    typeset_filing.amended = day.isoformat()
    if replaced:
        pages = [page for page in typeset_filing.pages if page.label in replaced]
        files |= typeset_filing.bind("replacement-pages.pdf", pages, "Replacement Pages")
    if superseded := _filed_pages(filed.built, {*replaced, *withdrawn}):
        stamp = typeset_filing.stamp(f"Superseded {dated}", "Superseded", aside=True)
        files |= typeset_filing.bind("superseded-pages.pdf", superseded, "Superseded Pages", stamp)
    # The whole corrected filing, which a later amendment starts from.
    whole = with_manifest(
        typeset_filing.pdf_files() | typeset_filing.record_files(),
        typeset_filing.manifest(fingerprint(corrected.folder), final=True),
    )
    files |= {f"{AMENDED}/{name}": data for name, data in whole.items()}
    return Package(files, replaced, withdrawn)


def _filed_pages(filed: BuiltFolder, labels: set[str]) -> list[PdfPage]:
    """The very pages that were filed, and not a new printing of them."""
    pdf = TypesetBatch(filed.read(FILING_PDF), [], [])
    chapter = Chapter("superseded", "Superseded Pages", [])
    return [
        PdfPage(label, chapter, f"Page {label}", pdf, index, "", foreign=True)
        for index, label in enumerate(filed.manifest.pages)
        if label in labels
    ]
