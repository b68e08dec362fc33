"""A workbook's links to other workbooks, with the copy that it keeps of their cells."""

import posixpath
from collections.abc import Iterator, Mapping
from typing import NamedTuple
from urllib.parse import unquote

from reportgen.next_year.xlsx.formulas import Sheet
from reportgen.next_year.xlsx.moves import moved
from reportgen.next_year.xlsx.package import XlsxParts, relation_id, remove
from reportgen.next_year.xlsx.references import Area, address


class Linked(NamedTuple):
    """Another workbook, as this one's formulas refer to it."""

    # As formulas write it: [1].
    number: str
    part: str
    target: str
    # From the filing's folder, in lower case.
    path: str

    def may_be(self, file: str) -> bool:
        """Whether it has this file's name, wherever it leads."""
        return posixpath.basename(self.path) == posixpath.basename(file).casefold()


def links_of(package: XlsxParts) -> Iterator[Linked]:
    parts = package.related(package.main, "externalLink")
    for number, reference in enumerate(package.tree(package.main).iter("{*}externalReference"), 1):
        part = parts.get(relation_id(reference), "")
        for book in package.tree(part).iter("{*}externalBook") if part else ():
            target = unquote(package.target(part, relation_id(book)))
            path = posixpath.join(posixpath.dirname(package.file), target.replace("\\", "/"))
            yield Linked(f"[{number}]", part, target, posixpath.normpath(path).casefold())


def move_copy(package: XlsxParts, link: Linked, sheets: Mapping[str, Sheet]) -> None:
    """Formulas are calculated from the copy until the user lets Excel update its links."""
    root = package.tree(link.part)
    names = [name.get("val", "").casefold() for name in root.iter("{*}sheetName")]
    for data in root.iter("{*}sheetData"):
        if (sheet := sheets.get(names[int(data.get("sheetId"))])) is None:
            continue
        for row in data.findall("{*}row"):
            number = sheet.move.row(int(row.get("r"))) if sheet.move else int(row.get("r"))
            for cell in row.findall("{*}cell"):
                if sheet.changes(area := Area.parse(cell.get("r"))):
                    remove(cell)
                else:
                    cell.set("r", address(number or 0, area.left))
            row.set("r", str(number))
            if not len(row):
                remove(row)
    moves = {name: sheet.move for name, sheet in sheets.items() if sheet.move}
    for name in root.iter("{*}definedName"):
        if name.get("refersTo"):
            name.set("refersTo", moved(name.get("refersTo"), "", moves))
