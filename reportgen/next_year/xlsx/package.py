"""The parts of an xlsx file, which is a zip of XML files that name one another."""

import io
import posixpath
import zipfile
from typing import Any
from urllib.parse import unquote

from lxml import etree

from reportgen.problems import InputError

Element = Any


def is_editable(data: bytes) -> bool:
    """Whether a workbook is xlsx or xlsm, by what it holds and not by its name."""
    if not data.startswith(b"PK"):
        return False
    package = XlsxParts("", data)
    return any(part.endswith(".xml") for part in package.related("", "officeDocument").values())


def name_of(element: Element) -> str:
    """Without its namespace, which differs in Strict Open XML."""
    return str(element.tag).rpartition("}")[2]


def new_child(parent: Element, name: str, /, **attributes: str) -> Element:
    return etree.SubElement(parent, parent.tag.removesuffix(name_of(parent)) + name, attributes)


def remove(element: Element) -> None:
    """Excel refuses an empty list of merged cells or the like, so that goes with its last item."""
    parent = element.getparent()
    parent.remove(element)
    if parent.get("count"):
        parent.set("count", str(len(parent)))
    lists = "mergeCells hyperlinks dataValidations ignoredErrors protectedRanges sortState ext"
    lists += " extLst conditionalFormattings sparklines sparklineGroup sparklineGroups"
    if name_of(parent) in lists.split() and not len(parent):
        remove(parent)


class XlsxParts:
    """A part is written anew only if its tree was changed."""

    def __init__(self, file: str, data: bytes) -> None:
        self._file = file
        self._zip = zipfile.ZipFile(io.BytesIO(data))
        self.parts = dict.fromkeys(self._zip.namelist())
        self._trees: dict[str, Element] = {}
        self._as_read: dict[str, int] = {}

    def data(self, part: str) -> bytes:
        return self._zip.read(part)

    def tree(self, part: str) -> Element:
        if part not in self._trees:
            # Excel's notes are drawn in VML, which is not always well formed.
            parser = etree.XMLParser(resolve_entities=False, recover=part.endswith(".vml"))
            try:
                self._trees[part] = etree.fromstring(self.data(part), parser)
            except (etree.XMLSyntaxError, zipfile.BadZipFile):
                raise InputError(
                    f"{self._file}: its part {part} is damaged. Save it again from Excel."
                ) from None
            self._as_read[part] = hash(self._written(part))
        return self._trees[part]

    def _written(self, part: str) -> bytes:
        declared = {} if part.endswith(".vml") else {"standalone": True}
        return bytes(etree.tostring(self._trees[part].getroottree(), encoding="UTF-8", **declared))

    def _relations(self, part: str, kind: str) -> list[tuple[Element, str]]:
        folder, name = posixpath.split(part)
        listed = posixpath.join(folder, "_rels", f"{name}.rels")
        found = []
        for relation in self.tree(listed) if listed in self.parts else ():
            if relation.get("Type", "").endswith(f"/{kind}"):
                path = posixpath.join("/", folder, unquote(relation.get("Target")))
                found.append((relation, posixpath.normpath(path).lstrip("/")))
        return [(relation, target) for relation, target in found if target in self.parts]

    def related(self, part: str, kind: str) -> dict[str, str]:
        """The parts of one kind that a part names, by the id that it knows them by."""
        return {relation.get("Id"): target for relation, target in self._relations(part, kind)}

    def drop_related(self, part: str, kind: str) -> None:
        for relation, target in self._relations(part, kind):
            remove(relation)
            del self.parts[target]
            for entry in list(self.tree("[Content_Types].xml")):
                if entry.get("PartName") == f"/{target}":
                    remove(entry)

    def changed(self) -> dict[str, bytes]:
        written = {part: self._written(part) for part in self._trees}
        return {part: data for part, data in written.items() if hash(data) != self._as_read[part]}

    def save(self) -> bytes:
        out, changed = io.BytesIO(), self.changed()
        with zipfile.ZipFile(out, "w") as archive:
            for part in self.parts:
                entry = zipfile.ZipInfo(part, self._zip.getinfo(part).date_time)
                archive.writestr(entry, changed.get(part) or self.data(part), zipfile.ZIP_DEFLATED)
        return out.getvalue()
