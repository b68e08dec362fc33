"""Exhibits with no arithmetic: prose in Markdown, and a PDF made elsewhere."""

from reportgen.exhibits.exhibit import Exhibit, ExhibitType, Passage
from reportgen.reading.settings.sections import Settings, Words, setting


class Document(Settings):
    file: Words = setting("The file, named from the filing's folder.")


def write_prose(exhibit: Exhibit[Document]) -> None:
    page = exhibit.page("text", exhibit.title, template="prose.html")
    exhibit.passages["text"] = Passage(exhibit.place("file"), file=exhibit.settings.file)
    page.show(in_contents=False)


def write_attachment(exhibit: Exhibit[Document]) -> None:
    """Its sheets depend on the PDF, so rendering makes them."""


PROSE = ExhibitType("prose", "", Document, (), write_prose)
ATTACHMENT = ExhibitType("attachment", "", Document, (), write_attachment)
