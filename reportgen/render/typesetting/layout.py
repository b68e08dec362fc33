"""WeasyPrint's share of the work: one batch to one PDF. Runs in any process."""

import logging
import mimetypes
import os
import re
import shutil
import weakref
import zlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import lru_cache, partial
from posixpath import basename
from typing import Any
from urllib.parse import unquote

from reportgen.garbage import collector_paused, free_recent
from reportgen.reading.folder.files import digest
from reportgen.render import pango
from reportgen.render.typeface import SPACES
from reportgen.render.typesetting.batch import Batch, TypesetBatch, TypesetPage
from reportgen.render.typesetting.page_hashes import Drawings
from reportgen.resources import FONTS

weasyprint = pango.import_weasyprint()

from reportgen.render.typesetting import repeated, shortcuts  # noqa: E402  (needs Pango)
from reportgen.render.typesetting.inspection import inspect  # noqa: E402
from reportgen.render.typesetting.tagging import PageTagger  # noqa: E402

shortcuts.install()

BASE_URL = "file:///filing/"
# So that a search for -4.83% finds it, and copied figures are parted by plain spaces.
_SEARCH_AS = {"−": "-", "–": "-", "\u00a0": " ", **dict.fromkeys(SPACES, " ")}
_PLAIN = {
    f"<{ord(fancy):04x}>".encode(): f"<{ord(plain):04x}>".encode()
    for fancy, plain in _SEARCH_AS.items()
}


class _Fetcher(weasyprint.urls.URLFetcher):  # type: ignore[misc,name-defined]
    """Serves what it was handed and the package's fonts. It opens no other file, and no socket."""

    def __init__(self, files: Mapping[str, bytes]) -> None:
        self._files = files
        self._fail_on_errors = False  # the failure is logged, and any log fails the build

    def fetch(self, url: str, headers: Any = None) -> Any:
        if url.startswith("data:"):
            return weasyprint.urls.URLFetcher(allowed_protocols={"data"}).fetch(url)
        path = unquote(url.removeprefix("file://"))
        data = self._files.get(path)
        if data is None and re.fullmatch(r"/fonts/STIX\w+\.ttf", path):
            data = (FONTS / path.removeprefix("/fonts/")).read_bytes()
        if data is None:
            raise ValueError("only files in the filing's folder can be used")
        suffix = path[path.rfind(".") :]
        kind = "image/svg+xml" if suffix == ".svg" else mimetypes.types_map.get(suffix, "")
        # No file: address in the answer, or WeasyPrint would look for it on disk.
        return weasyprint.urls.URLFetcherResponse(f"filing:{path}", data, {"Content-Type": kind})


class _Complaints(logging.Handler):
    """Collects the warnings that WeasyPrint logs."""

    def __init__(self) -> None:
        super().__init__(logging.WARNING)
        self.messages: list[str] = []

    def emit(self, record: logging.LogRecord) -> None:
        message = record.getMessage().replace(BASE_URL, "")
        if "HarfBuzz" not in message:  # advice on speed, not a fault of the page
            self.messages.append(message)


@contextmanager
def _watched() -> Iterator[list[str]]:
    handler, logger = _Complaints(), logging.getLogger("weasyprint")
    before = logger.level, logger.propagate, logger.disabled
    logger.addHandler(handler)
    logger.setLevel(logging.WARNING)
    logger.propagate = logger.disabled = False
    # Without HarfBuzz's subsetter, fontTools would stamp each font with the time.
    epoch = os.environ.get("SOURCE_DATE_EPOCH")
    os.environ["SOURCE_DATE_EPOCH"] = "0"
    try:
        with collector_paused():
            yield handler.messages
            free_recent()  # the batch's boxes refer to each other
    finally:
        logger.removeHandler(handler)
        logger.setLevel(before[0])
        logger.propagate, logger.disabled = before[1:]
        del os.environ["SOURCE_DATE_EPOCH"]
        os.environ.update({} if epoch is None else {"SOURCE_DATE_EPOCH": epoch})


def _remove_font_copies(fonts: Mapping[str, Any]) -> None:
    """WeasyPrint leaves this to the collection of garbage at exit, which a process is spared."""
    if fonts["_folder"]:
        shutil.rmtree(fonts["_folder"], ignore_errors=True)


@lru_cache(maxsize=2)
def _styles(stylesheet: str, files: tuple[tuple[str, bytes], ...]) -> tuple[Any, Any, list[str]]:
    with _watched() as complaints:
        fonts = weasyprint.text.fonts.FontConfiguration()
        weakref.finalize(fonts, _remove_font_copies, vars(fonts))
        url, fetch = f"{BASE_URL}templates/", _Fetcher(dict(files))
        css = weasyprint.CSS(string=stylesheet, base_url=url, url_fetcher=fetch, font_config=fonts)
    return css, fonts, [f"in the stylesheet: {complaint}" for complaint in complaints]


def typeset(batch: Batch, drawn: Mapping[str, bytes]) -> TypesetBatch:
    """Lay a batch out as PDF pages. `drawn` has the SVG of each of its charts, by name."""
    files = {f"/filing/{name}": data for name, data in batch.files.items()}
    styling = tuple((p, data) for p, data in files.items() if basename(p) in batch.stylesheet)
    css, fonts, style_complaints = _styles(batch.stylesheet, styling)
    files |= {f"/charts/{name}.svg": svg for name, svg in drawn.items()}
    with _watched() as complaints:
        typeset_pages, pdf = _lay_out(batch, files, css, fonts)
    return TypesetBatch(pdf, typeset_pages, list(dict.fromkeys([*style_complaints, *complaints])))


def _render(css: Any, fonts: Any, files: Mapping[str, bytes], html: str) -> Any:
    parsed = weasyprint.HTML(string=html, base_url=BASE_URL, url_fetcher=_Fetcher(files))
    return parsed.render(stylesheets=[css], font_config=fonts)


@lru_cache(maxsize=1)
def _without_files(css: Any, fonts: Any) -> repeated.Render:
    """The same function each time, as what it lays out is kept under it."""
    return partial(_render, css, fonts, {})


def _lay_out(
    batch: Batch, files: Mapping[str, bytes], css: Any, fonts: Any
) -> tuple[list[TypesetPage], bytes]:
    render = partial(_render, css, fonts, files)
    plain = _without_files(css, fonts)
    if batch.may_repeat and (made := repeated.lay_out(batch.html, plain, render)):
        document, inspections = made
    else:
        document = render(batch.html)
        inspections = [inspect(page._page_box) for page in document.pages]
    pages: list[TypesetPage] = []
    sheet = 0
    for found in inspections:
        sheet = sheet if found.sheet is None else found.sheet
        markers = sorted(set(found.markers)) if pages and pages[-1].sheet == sheet else []
        named = map(unquote, found.content)
        pictures = [digest(batch.files[name]) for name in named if name in batch.files]
        words = digest(" ".join([*found.content, *pictures]).encode())[:16]
        pages.append(TypesetPage(sheet, markers, "", found.faults, bool(pictures), words))
    if batch.counting:
        return pages, b""
    taggers = [PageTagger(page) for page in document.pages] if batch.tagged else []
    pdf = document.write_pdf(finisher=_finish)
    for at, tagger in enumerate(taggers):
        pages[at] = pages[at]._replace(structure=tagger.structure, barriers=tagger.barriers)
    drawn = Drawings(pdf, _own_fonts(batch, document)).hashes()
    return [page._replace(content=own) for page, own in zip(pages, drawn, strict=True)], pdf


def _own_fonts(batch: Batch, document: Any) -> dict[str, str]:
    """A hash of each of the filing's own fonts, as a file of the same name may hold another."""
    own = {data for name, data in batch.files.items() if name.lower().endswith((".ttf", ".otf"))}
    whole = {
        font.hash: weasyprint.text.fonts.get_hb_object_data(font.hb_face)
        for font in (document.fonts.values() if own else ())
    }
    return {name: digest(data) for name, data in whole.items() if data in own}


def _finish(document: Any, pdf: Any) -> None:
    for item in pdf.objects:
        getattr(item, "extra", {}).pop("Interpolate", None)  # PDF/A lets no picture ask for it
        if isinstance(item, dict):
            for name in ("Pattern", "Shading"):  # a PDF/A validator objects even to empty ones
                if name in item and not item[name]:
                    del item[name]
        elif b"begincmap" in getattr(item, "stream", ())[:4]:
            item.stream = [
                line[:-6] + _PLAIN.get(line[-6:], line[-6:]) if line.count(b"<") == 2 else line
                for line in item.stream
            ]
        elif isinstance(item, weasyprint.pdf.stream.Stream) and item.compress:
            _compress(item)


def _compress(drawing: Any) -> None:
    """Compresses a drawing. WeasyPrint's own level takes several times as long on a table."""
    if all(isinstance(part, bytes) for part in drawing.stream):
        drawing.stream, drawing.compress = [zlib.compress(b"\n".join(drawing.stream), 6)], False
        drawing.extra["Filter"] = "/FlateDecode"
