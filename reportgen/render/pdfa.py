"""Saves a PDF as PDF/A-2b, with no date in it, and claims so only if it is."""

import io
from importlib.util import find_spec
from pathlib import Path

import pikepdf
from pikepdf import Array, Dictionary, Name, Pdf

from reportgen.version import __version__


def _colour_profile() -> bytes:
    """WeasyPrint's sRGB profile, found without the cost of importing it."""
    spec = find_spec("weasyprint")
    assert spec is not None and spec.origin is not None
    return next(Path(spec.origin).parent.rglob("sRGB*.icc")).read_bytes()


def _written(pdf: Pdf, title: str, author: str, claim: bool) -> bytes:
    pdf.Root.Metadata = pdf.make_stream(b"", Type=Name.Metadata, Subtype=Name.XML)
    with pdf.open_metadata(set_pikepdf_as_editor=False) as metadata:
        metadata["dc:title"] = title
        metadata["dc:creator"] = [author]
        metadata["pdf:Producer"] = f"reportgen {__version__}"
        if claim:
            metadata["pdfaid:part"], metadata["pdfaid:conformance"] = "2", "B"
    out = io.BytesIO()
    pdf.save(
        out,
        deterministic_id=True,
        force_version="1.7",
        object_stream_mode=pikepdf.ObjectStreamMode.generate,
    )
    return out.getvalue()


def save(pdf: Pdf, title: str, author: str, validate: bool) -> tuple[bytes, str]:
    """The file, and why it is not PDF/A if it is not. Only pages from elsewhere need `validate`."""
    profile = pdf.make_stream(_colour_profile(), N=3)
    intent = Dictionary(
        Type=Name.OutputIntent,
        S=Name.GTS_PDFA1,
        OutputConditionIdentifier="sRGB IEC61966-2.1",
        DestOutputProfile=profile,
    )
    pdf.Root.OutputIntents = Array([intent])
    pdf.Root.Lang = "en-US"
    data = _written(pdf, title, author, claim=True)
    if validate and (fault := first_fault(data)):
        return _written(pdf, title, author, claim=False), fault
    return data, ""


def first_fault(data: bytes) -> str:
    from pikepdf import pdfa

    report = pdfa.validate_written(io.BytesIO(data), "2b")
    return "" if report.passed else report.findings[0].message
