"""A hash of what a PDF page draws, whatever else is in its file."""

import io
import re
from collections.abc import Mapping
from typing import Any

import pikepdf

from reportgen.reading.folder.files import digest

_RESOURCES = {b"Do": "/XObject", b"gs": "/ExtGState", b"sh": "/Shading", b"Tf": "/Font"}
_USE = re.compile(rb"(/[^\s/<>\[\]()]+)(\s+[\d.]+)?\s+(Do|gs|sh|Tf|scn|SCN)\b")
_UNSEEN = {"/Resources", "/Length", "/Filter", "/DecodeParms", "/Parent", "/Metadata"}
_DEEPEST = 60


class Drawings:
    """Hashes what each page of a PDF draws.

    Resources count by what they hold, as their names and numbers depend on the other pages.
    `fonts` gives a hash of each whole font file, by the font's name in the PDF's pages.
    """

    def __init__(self, pdf: bytes, fonts: Mapping[str, str] | None = None) -> None:
        self._pdf, self._fonts = pikepdf.open(io.BytesIO(pdf)), fonts or {}
        self._known: dict[tuple[int, int], bytes] = {}

    def hashes(self) -> list[str]:
        return [self._page(page) for page in self._pdf.pages]

    def by_label(self) -> dict[str, str]:
        return {page.label: self._page(page) for page in self._pdf.pages}

    def _page(self, page: pikepdf.Page) -> str:
        page.contents_coalesce()
        drawn = self._content(page.obj.Contents.read_bytes(), page.obj.Resources, 0)
        return digest(self._object(page.mediabox, 0) + drawn)[:16]

    def _content(self, content: bytes, resources: Any, depth: int) -> bytes:
        meanings: dict[bytes, bytes] = {}

        def meaning(use: re.Match[bytes]) -> bytes:
            if use[0] not in meanings:
                name, kind = use[1].decode("latin-1"), _RESOURCES.get(use[3], "/Pattern")
                found = resources.get(kind, {}).get(name)
                # Our own fonts keep each glyph's number, so which others are embedded is nothing.
                if kind == "/Font" and found and str(found.get("/BaseFont")).startswith(f"{name}+"):
                    held = self._fonts.get(name[1:], name).encode() + use[1]
                else:
                    held = self._object(found, depth + 1)
                meanings[use[0]] = held + (use[2] or b"") + use[3]
            return meanings[use[0]]

        return _USE.sub(meaning, content)

    def _object(self, item: Any, depth: int) -> bytes:
        if not isinstance(item, pikepdf.Object):
            return str(item).encode()
        if item.is_indirect and item.objgen in self._known:
            return self._known[item.objgen]
        if depth > _DEEPEST:
            return b""
        if item.is_indirect:
            self._known[item.objgen] = b""  # should it lead back to itself
        if isinstance(item, pikepdf.Array):
            parts = [self._object(part, depth + 1) for part in item.as_list()]
        elif isinstance(item, pikepdf.Dictionary | pikepdf.Stream):
            keys = sorted(set(item.keys()) - _UNSEEN)
            parts = [key.encode() + self._object(item[key], depth + 1) for key in keys]
            if isinstance(item, pikepdf.Stream) and "/Resources" in item:
                parts.append(self._content(item.read_bytes(), item.Resources, depth))
            elif isinstance(item, pikepdf.Stream):
                parts.append(item.read_raw_bytes())
        else:
            parts = [item.unparse(resolved=True)]
        found = digest(b" ".join(parts)).encode()
        if item.is_indirect:
            self._known[item.objgen] = found
        return found
