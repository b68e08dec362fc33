"""The parts of an xlsx or xlsb file, which may have any names and are found by their links."""

import posixpath
import zipfile
from typing import NamedTuple
from urllib.parse import unquote
from xml.etree import ElementTree


class Related(NamedTuple):
    id: str
    kind: str
    part: str


class PartNames:
    """Finds a part as the zip file spells it, whatever the case, slashes and escapes of a link."""

    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._spelt = {_plain(name): name for name in archive.namelist()}

    def find(self, path: str, linked_from: str = "") -> str:
        """The name of the part that a link leads to, or nothing."""
        path, linked_from = path.replace("\\", "/"), linked_from.replace("\\", "/")
        return self._spelt.get(_plain(posixpath.join(posixpath.dirname(linked_from), path)), "")

    def links_of(self, part: str) -> str:
        """The part that lists another's links, if there is one."""
        return self.find(f"_rels/{posixpath.basename(_plain(part))}.rels", part)


def related(archive: zipfile.ZipFile, part: str) -> list[Related]:
    """What a part links to. The part "" is the file itself."""
    names = PartNames(archive)
    listed = names.links_of(part)
    return [
        Related(link.attrib["Id"], link.attrib["Type"].rpartition("/")[2], path)
        for link in (ElementTree.fromstring(archive.read(listed)) if listed else ())
        if (path := names.find(link.attrib["Target"], part))
    ]


def main_part(archive: zipfile.ZipFile) -> str:
    """The part that lists the sheets."""
    linked = [link.part for link in related(archive, "") if link.kind == "officeDocument"]
    usual = [name for name in ("xl/workbook.xml", "xl/workbook.bin") if name in archive.namelist()]
    if not (linked or usual):
        raise ValueError("it is a zip file with no sheets")
    return (linked or usual)[0]


def _plain(name: str) -> str:
    return posixpath.normpath("/" + unquote(name).replace("\\", "/")).lstrip("/").lower()
