"""Saves a PDF as PDF/A-2b, with no date in it, and claims so only if it is."""

import io
from functools import cache, partial
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

import pikepdf
from pikepdf import Array, Dictionary, Name, Pdf

from reportgen.version import __version__

# The validator lists a font that is not embedded with what it does not check.
_NOT_EMBEDDED = "ISO_19005_2:6.2.11.4.1-1"
# The claim to PDF/UA-1. PDF/A does not know its schema, so wants that described.
_PDF_UA = b"""<x:xmpmeta xmlns:x="adobe:ns:meta/">
<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">
<rdf:Description rdf:about="" xmlns:pdfuaid="http://www.aiim.org/pdfua/ns/id/"
 xmlns:pdfaExtension="http://www.aiim.org/pdfa/ns/extension/"
 xmlns:pdfaSchema="http://www.aiim.org/pdfa/ns/schema#"
 xmlns:pdfaProperty="http://www.aiim.org/pdfa/ns/property#">
<pdfuaid:part>1</pdfuaid:part>
<pdfaExtension:schemas><rdf:Bag><rdf:li rdf:parseType="Resource">
<pdfaSchema:schema>PDF/UA identification</pdfaSchema:schema>
<pdfaSchema:namespaceURI>http://www.aiim.org/pdfua/ns/id/</pdfaSchema:namespaceURI>
<pdfaSchema:prefix>pdfuaid</pdfaSchema:prefix>
<pdfaSchema:property><rdf:Seq><rdf:li rdf:parseType="Resource">
<pdfaProperty:name>part</pdfaProperty:name>
<pdfaProperty:valueType>Integer</pdfaProperty:valueType>
<pdfaProperty:category>internal</pdfaProperty:category>
<pdfaProperty:description>The part of ISO 14289 that is met</pdfaProperty:description>
</rdf:li></rdf:Seq></pdfaSchema:property>
</rdf:li></rdf:Bag></pdfaExtension:schemas>
</rdf:Description></rdf:RDF></x:xmpmeta>"""


class PdfaFault(NamedTuple):
    message: str
    # False if the validator only met something that it does not check, such as a Type 3 font.
    certain: bool


def _colour_profile() -> bytes:
    """WeasyPrint's sRGB profile, found without the cost of importing it."""
    spec = find_spec("weasyprint")
    assert spec is not None and spec.origin is not None
    return next(Path(spec.origin).parent.rglob("sRGB*.icc")).read_bytes()


def _written(pdf: Pdf, title: str, author: str, claim: bool, accessible: bool) -> bytes:
    packet = _PDF_UA if accessible else b""
    pdf.Root.Metadata = pdf.make_stream(packet, Type=Name.Metadata, Subtype=Name.XML)
    with pdf.open_metadata(set_pikepdf_as_editor=False) as metadata:
        metadata["dc:title"] = title
        metadata["dc:creator"] = [author]
        metadata["pdf:Producer"] = f"reportgen {__version__}"
        if claim:
            metadata["pdfaid:part"], metadata["pdfaid:conformance"] = "2", "B"
    out = io.BytesIO()
    packed = pikepdf.ObjectStreamMode.generate
    pdf.save(out, deterministic_id=True, force_version="1.7", object_stream_mode=packed)
    return out.getvalue()


def save(
    pdf: Pdf, title: str, author: str, validate: bool, accessible: bool = False
) -> tuple[bytes, PdfaFault | None]:
    """The PDF's bytes, and any reasons that it cannot be marked as PDF/A.

    `validate` is slow, and is needed only if the PDF has pages or pictures made elsewhere.
    An `accessible` one also claims to be PDF/UA-1.
    """
    profile = pdf.make_stream(_colour_profile(), N=3)
    intent = Dictionary(
        Type=Name.OutputIntent,
        S=Name.GTS_PDFA1,
        OutputConditionIdentifier="sRGB IEC61966-2.1",
        DestOutputProfile=profile,
    )
    pdf.Root.OutputIntents = Array([intent])
    pdf.Root.Lang = "en-US"
    written = cache(partial(_written, pdf, title, author))
    # The validator refuses any schema but its own, so it is not shown the claim to PDF/UA.
    fault = first_fault(written(claim=True, accessible=False)) if validate else None
    return written(claim=fault is None, accessible=accessible), fault


def first_fault(data: bytes) -> PdfaFault | None:
    from pikepdf import pdfa

    report = pdfa.validate_written(io.BytesIO(data), "2b")
    if report.passed:
        return None
    certain = [*report.violations, *(own for own in report.findings if own.rule == _NOT_EMBEDDED)]
    return PdfaFault((certain or report.findings)[0].message, bool(certain))
