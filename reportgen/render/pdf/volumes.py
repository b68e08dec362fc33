"""A PDF in volumes, for a portal that caps the size of a file."""

from collections.abc import Callable, Sequence

from reportgen.filing.filing import Filing
from reportgen.problems import InputError
from reportgen.render.typesetting.pagination import PdfPage


def volume_names(stem: str, count: int) -> list[str]:
    """volume-1.pdf and so on, after `stem`, with as many digits as sort them in order."""
    return [f"{stem}volume-{n:0{len(str(count))}}.pdf" for n in range(1, count + 1)]


def in_volumes(
    pages: Sequence[PdfPage], filing: Filing, bind: Callable[[Sequence[PdfPage], int], bytes]
) -> list[bytes]:
    """Split pages into files under max_file_size, each ending with an exhibit where it can.

    `bind` makes one file from its pages and its number.
    """
    volumes: list[bytes] = []
    while pages:
        count, data = _most_that_fit(pages, filing, lambda some: bind(some, len(volumes) + 1))
        if count < len(pages):
            start = [page.chapter for page in pages].index(pages[count].chapter)
            if count / 2 < start < count:
                count, data = start, bind(pages[:start], len(volumes) + 1)
        volumes.append(data)
        pages = pages[count:]
    return volumes


def _most_that_fit(
    pages: Sequence[PdfPage], filing: Filing, bind: Callable[[Sequence[PdfPage]], bytes]
) -> tuple[int, bytes]:
    """How many pages fit one file, and the file: a guess, shrunk by as much as it overshoots."""
    count, size, cap = 0, 0.0, filing.inputs.identity.max_file_size
    while count < len(pages) and size < cap * 1.15:
        batch = pages[count].batch  # one read from a filed PDF has no batch to guess from
        size += len(batch.pdf) / len(batch.typeset_pages) if batch.typeset_pages else 0
        count += 1
    while len(data := bind(pages[:count])) > cap:
        if count == 1:
            cause = f"page {pages[0].label} alone takes {len(data):,} bytes, and the cap is {cap:,}"
            place = filing.inputs.folder.place("filing", "max_file_size")
            raise InputError.at(place, f"{cause}. Raise the cap or lighten the page.")
        count = max(1, count // 2, min(count - 1, int(count * cap / len(data) * 0.98)))
    return count, data
