"""Makes the fields, stamps and notes that a viewer shows part of their pages."""

from collections.abc import Iterator
from typing import Any

import pikepdf
from pikepdf import Array, Dictionary, Name, Pdf, Stream, String

from reportgen.render.attachments.appearances import Appearances, inherited, typed_text
from reportgen.render.attachments.layers import Layers

_HIDDEN, _NO_VIEW = 2, 32
# Hides only a kind of annotation that the viewer does not know, though qpdf takes it to hide any.
_INVISIBLE = 1
_NOT_KEPT = {
    "/Text": "the text of a sticky note is left out",
    "/FileAttachment": "a file attached to the page is left out",
    "/Redact": "a redaction is marked but not applied, so what it covers still prints",
} | dict.fromkeys(
    ("/Sound", "/Movie", "/Screen", "/RichMedia", "/3D"), "a sound, film or model is left out"
)


def flatten_annotations(pdf: Pdf, layers: Layers) -> list[tuple[int, str]]:
    """Draws annotations on their pages. Gives what could not be kept, by page number."""
    form = pdf.Root.get("/AcroForm")
    stale = isinstance(form, Dictionary) and bool(form.get("/NeedAppearances", False))
    faults = []
    for number, page in enumerate(pdf.pages, 1):
        if isinstance(page.obj.get("/Annots"), Array):
            faults += [(number, fault) for fault in _prepare(pdf, page, layers, stale)]
    if stale:  # or qpdf would leave the fields out
        del pdf.Root.AcroForm["/NeedAppearances"]
    pdf.flatten_annotations("screen")
    return faults


def _prepare(pdf: Pdf, page: pikepdf.Page, layers: Layers, stale: bool) -> Iterator[str]:
    appearances = Appearances(pdf)
    notes: list[Any] = [note for note in page.obj.Annots.as_list() if isinstance(note, Dictionary)]
    for note in notes:
        kind, flags = str(note.get("/Subtype")), int(note.get("/F", 0))
        if flags & (_HIDDEN | _NO_VIEW) or layers.hides(note) or kind == "/Popup":
            note.F = _HIDDEN
            continue
        note.F = flags & ~_INVISIBLE
        if kind in _NOT_KEPT:
            yield _NOT_KEPT[kind]
        elif kind not in ("/Link", "/Widget", "/FreeText", "/Stamp") and "/Popup" in note:
            yield from ["the comment on a mark is left out"] if typed_text(note) else []
        if kind in _NOT_KEPT or kind == "/Link" or _is_drawn(note, stale):
            continue
        try:
            drawn = appearances.draw(note)
        except (AttributeError, IndexError, KeyError, TypeError, ValueError):  # it is malformed
            drawn = False
        if not drawn:
            yield f"an annotation of the kind {kind[1:]!r} cannot be drawn, and is left out"
    appearances.finish()
    yield from appearances.faults
    if any("/AP" in note for note in notes):
        _close_states(page)


def _is_drawn(note: Any, stale: bool) -> bool:
    """Whether it has a drawing to trust. In a `stale` file, a field's value may be newer."""
    looks = note.get("/AP")
    look = looks.get("/N") if isinstance(looks, Dictionary) else None
    if isinstance(look, Dictionary):  # a check box or the like, with a drawing for each state
        value = inherited(note, "/V")
        if "/AS" not in note and isinstance(value, Name):
            note.AS = value
        return True
    if not isinstance(look, Stream):
        return False
    if not stale or inherited(note, "/FT") not in (Name.Tx, Name.Ch):
        return True
    shown = "".join(_strings(look))
    if shown and "/F" in inherited(note, "/AA", {}):  # a script formats it: 1234.5 as $1,234.50
        return _digits(shown) == _digits(typed_text(note))
    wanted, shown = "".join(typed_text(note).split()), "".join(shown.split())
    return wanted == shown or (inherited(note, "/FT") == Name.Ch and "" != wanted in shown)


def _digits(text: str) -> str:
    return "".join(filter(str.isdigit, text)).strip("0")


def _strings(look: Any) -> Iterator[str]:
    for step in pikepdf.parse_content_stream(look, "Tj TJ ' \""):
        for operand in list[Any](step.operands):
            for item in operand.as_list() if isinstance(operand, Array) else [operand]:
                if isinstance(item, String):
                    yield bytes(item).decode("cp1252", "replace")


def _close_states(page: pikepdf.Page) -> None:
    """Restores what a page leaves changed, which would move all that is drawn after it."""
    depth = 0
    for step in pikepdf.parse_content_stream(page, "q Q"):
        depth = max(0, depth + (1 if str(step.operator) == "q" else -1))
    if depth:
        page.contents_add(b"\nQ" * depth)
