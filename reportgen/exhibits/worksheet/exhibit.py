"""Puts the exhibit's pages together, in the order in which they print."""

from reportgen.exhibits.exhibit import Exhibit, ExhibitType, Passage
from reportgen.exhibits.worksheet.inputs import Worksheet
from reportgen.exhibits.worksheet.lines import write_lines
from reportgen.exhibits.worksheet.named_values import declared_table, write_values


def write(exhibit: Exhibit[Worksheet]) -> None:
    given = exhibit.settings
    if given.introduction:
        exhibit.passages["text"] = Passage(exhibit.place("introduction"), given.introduction)
        exhibit.opening()
    if given.note:
        exhibit.passages["note"] = Passage(exhibit.place("note"), given.note)
    page = exhibit.page("worksheet", exhibit.title, landscape=given.landscape)
    values = write_values(exhibit, page)
    written = write_lines(exhibit, page, given.lines, given.columns, first_number=len(values) + 1)
    page.show(in_contents=False, lines=values + written["lines"], columns=written["columns"])


TYPE = ExhibitType("worksheet", "", Worksheet, (), write, declared_tables=declared_table)
