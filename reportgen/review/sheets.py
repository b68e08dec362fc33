"""Composed sheets made ready for a browser, and the contents that lead to them."""

import re
from collections.abc import Mapping, Sequence
from html import escape, unescape
from typing import NamedTuple

from markupsafe import Markup

from reportgen.problems import counted
from reportgen.reading.folder.files import Folder
from reportgen.render.html.compose import Composed
from reportgen.render.typesetting.chapters import Chapter
from reportgen.review import cleaning
from reportgen.review.charts import with_charts
from reportgen.review.embedding import data_address, drawings_alone, embedded
from reportgen.review.references import References, anchor, link

# Of all attachments together. Past it, the page would be too large to send.
_MOST_ATTACHED = 1_500_000
_PICTURE = re.compile(r'(<img (?:[^<>]* )?)src="([^"]*)"')
_HEADING_OR_TABLE = re.compile(r"<h([1-4])\b[^>]*>(.*?)</h\1>|<table\b([^>]*)>", re.DOTALL)
_TAG = re.compile("<[^>]*>")
_PLAIN_TABLE = re.compile(r"<table>.*?</table>", re.DOTALL)
_FIRST_CELL = re.compile(r"(<tr>\s*)<td\b([^>]*>.*?)</td>", re.DOTALL)
_HEAD_CELL = re.compile(r"<th(?![^>]*scope=)(?=[ >])")


class ShownSheet(NamedTuple):
    """One sheet, as page.html shows it."""

    anchor: str
    link: str
    title: str
    # Of its <section>, as in the PDF.
    style: str
    html: Markup
    changed: bool
    # Where there is a PDF: "12.1" or "12.1–12.3", and the dates of any revisions.
    folio: str
    revised: list[str]


class ShownChapter(NamedTuple):
    """One chapter, as page.html shows it."""

    # "Exhibit 12", if it has a number.
    name: str
    title: str
    head: str
    sheets: list[ShownSheet]


def sheets_of(chapter: Chapter) -> list[Composed]:
    """The sheets to show. One stands for all of an attachment's pages."""
    return chapter.sheets[:1] if chapter.attachment else chapter.sheets


def show(
    chapters: Sequence[Chapter],
    folder: Folder,
    references: References,
    own_templates: bool,
    revised: Mapping[str, str],
) -> list[ShownChapter]:
    shown = {sheet for chapter in chapters for sheet in sheets_of(chapter)}
    room, found = _MOST_ATTACHED, []
    for chapter in chapters:
        sheets = []
        for sheet in sheets_of(chapter):
            title = sheet.title or chapter.title
            if chapter.attachment:
                html, room = _attached(chapter, room)
            else:
                html = references.fill(sheet, shown)
                html = cleaning.cleaned(html) if own_templates else html
                html = _with_pictures(with_charts(_with_heads(html, title), sheet.charts), folder)
            pages = references.pages(sheet)
            wide = sheet.landscape and not chapter.attachment
            style = "cover" if chapter.id == "_cover" else "landscape" if wide else ""
            folio = "–".join(dict.fromkeys(pages[:1] + pages[-1:]))
            dates = list(dict.fromkeys(revised[page] for page in pages if page in revised))
            heading = anchor(sheet), link(sheet), title
            sheets.append(ShownSheet(*heading, style, Markup(html), sheet.changed, folio, dates))
        name = chapter.head if chapter.bookmark else ""
        found.append(ShownChapter(name, chapter.title, chapter.head, sheets))
    return [chapter for chapter in found if chapter.sheets]


def _attached(chapter: Chapter, room: int) -> tuple[str, int]:
    """The sheet, and the room that is left for later attachments."""
    assert chapter.attachment
    file, pdf = chapter.attachment.file, drawings_alone(chapter.attachment)
    offer = Markup("It is too large to be held in this page. The filing’s PDF has it.")
    if len(pdf) <= room:
        room -= len(pdf)
        offer = Markup('<a download="{}" href="{}">Save a copy of its pages</a>.').format(
            f"{chapter.id}.pdf", data_address("application/pdf", pdf)
        )
    pages = counted(len(chapter.sheets), "page")
    html = Markup("<h1>{}</h1><p>This is the attached file {}, a PDF of {}. {}</p>")
    return f'<div class="prose">{html.format(chapter.title, file, pages, offer)}</div>', room


def _with_pictures(html: str, folder: Folder) -> str:
    def picture(image: re.Match[str]) -> str:
        data = embedded(unescape(image[2]), folder)
        return f'{image[1]}src="{escape(data)}"' if data else image[1]

    return _PICTURE.sub(picture, html) if "<img" in html else html


def _with_heads(html: str, title: str) -> str:
    """Names each table after the heading above it, and gives those of prose their heads."""
    name = title

    def named(match: re.Match[str]) -> str:
        nonlocal name
        if match[1]:
            name = unescape(_TAG.sub("", match[2])).strip() or title
            return match[0]
        if 'class="contents"' in match[3]:  # a list of links, set as a table
            return f'<table role="presentation"{match[3]}>'
        return f'<table aria-label="{escape(name)}"{match[3]}>'

    def plain(table: re.Match[str]) -> str:
        headed = _HEAD_CELL.sub('<th scope="col"', table[0])
        headed = _FIRST_CELL.sub(r'\1<th scope="row"\2</th>', headed)
        return f'<div class="scrolls">{headed}</div>'

    return _HEADING_OR_TABLE.sub(named, _PLAIN_TABLE.sub(plain, html))
