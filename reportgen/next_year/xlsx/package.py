"""The parts of an xlsx file, which is a zip of XML files that name one another."""

import io
import zipfile
from typing import Any

from lxml import etree

from reportgen.problems import InputError
from reportgen.reading.workbooks.parts import PartNames

Element = Any


def is_editable(data: bytes) -> bool:
    """Whether a workbook is xlsx or xlsm, by what it holds and not by its name."""
    if not data.startswith(b"PK"):
        return False
    main = XlsxParts("", data).main
    return bool(main) and not main.lower().endswith(".bin")


def relation_id(element: Element) -> str:
    """The id of the part or file that an element names, if it names one."""
    return next((id for key, id in element.items() if key.endswith("}id")), "")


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
    """An xlsx file's parts as XML trees. A part is written anew only if its tree was changed."""

    def __init__(self, file: str, data: bytes) -> None:
        self.file = file
        self._zip = zipfile.ZipFile(io.BytesIO(data))
        self.parts = dict.fromkeys(self._zip.namelist())
        self._trees: dict[str, Element] = {}
        self._as_read: dict[str, int] = {}
        self._names = PartNames(self._zip)
        self.main = next(iter(self.related("", "officeDocument").values()), "")

    def tree(self, part: str) -> Element:
        if part not in self._trees:
            # Excel's notes are drawn in VML, which is not always well formed.
            parser = etree.XMLParser(resolve_entities=False, recover=part.lower().endswith(".vml"))
            try:
                self._trees[part] = etree.fromstring(self._zip.read(part), parser)
            except (etree.XMLSyntaxError, zipfile.BadZipFile):
                cause = f"its part {part} is damaged. Save it again from Excel."
                raise InputError.at(self.file, cause) from None
            self._as_read[part] = hash(self._written(part))
        return self._trees[part]

    def _written(self, part: str) -> bytes:
        declared = {} if part.lower().endswith(".vml") else {"standalone": True}
        return bytes(etree.tostring(self._trees[part].getroottree(), encoding="UTF-8", **declared))

    def _relations(self, part: str) -> list[Element]:
        listed = self._names.links_of(part)
        return list(self.tree(listed)) if listed else []

    def target(self, part: str, id: str) -> str:
        """What a part names by this id, as it is written."""
        return next((r.get("Target", "") for r in self._relations(part) if r.get("Id") == id), "")

    def related(self, part: str, kind: str) -> dict[str, str]:
        """The parts of one kind that a part names, by the id that it knows them by."""
        return {
            relation.get("Id"): found
            for relation in self._relations(part)
            if relation.get("Type", "").endswith(f"/{kind}")
            if (found := self._names.find(relation.get("Target"), part))
        }

    def of_kind(self, *kinds: str) -> list[str]:
        """The parts of these kinds, whichever part names them."""
        found = (self.related(part, kind) for part in self.parts for kind in kinds)
        return list(dict.fromkeys(part for by_id in found for part in by_id.values()))

    def drop_related(self, part: str, kind: str) -> None:
        for id, target in self.related(part, kind).items():
            del self.parts[target]
            types = self.tree(self._names.find("[Content_Types].xml"))
            for entry in (*self._relations(part), *types):
                if entry.get("Id") == id or self._names.find(entry.get("PartName", "")) == target:
                    remove(entry)

    def save(self) -> bytes:
        out, written = io.BytesIO(), {part: self._written(part) for part in self._trees}
        changed = {p: data for p, data in written.items() if hash(data) != self._as_read[p]}
        with zipfile.ZipFile(out, "w") as archive:
            for part in self.parts:
                entry = zipfile.ZipInfo(part, self._zip.getinfo(part).date_time)
                data = changed.get(part) or self._zip.read(part)
                archive.writestr(entry, data, zipfile.ZIP_DEFLATED)
        return out.getvalue()
