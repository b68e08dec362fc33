"""Puts the exhibit's pages together, in the order in which they print."""

from reportgen.exhibits.exhibit import Exhibit, ExhibitType, Passage
from reportgen.exhibits.worksheet.inputs import Worksheet
from reportgen.exhibits.worksheet.lines import write_lines


def write(exhibit: Exhibit[Worksheet]) -> None:
    given = exhibit.settings
    if given.introduction:
        exhibit.passages["text"] = Passage(exhibit.place("introduction"), given.introduction)
        exhibit.opening()
    page = exhibit.page("worksheet", exhibit.title, landscape=given.landscape)
    page.show(in_contents=False, **write_lines(exhibit, page, given.lines, given.columns))


TYPE = ExhibitType("worksheet", "", Worksheet, (), write)
