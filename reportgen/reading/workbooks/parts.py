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


def related(archive: zipfile.ZipFile, part: str) -> list[Related]:
    """What a part links to. The part "" is the file itself. Case does not count in a name."""
    names = {_plain(name): name for name in archive.namelist()}
    folder, name = posixpath.split(part)
    listed = names.get(_plain(f"{folder}/_rels/{name}.rels"))
    found = []
    for link in ElementTree.fromstring(archive.read(listed)) if listed else ():
        kind = link.attrib["Type"].rpartition("/")[2]
        target = link.attrib["Target"].replace("\\", "/")
        if path := names.get(_plain(posixpath.join(folder, target))):
            found.append(Related(link.attrib["Id"], kind, path))
    return found


def main_part(archive: zipfile.ZipFile) -> str:
    """The part that lists the sheets."""
    linked = [link.part for link in related(archive, "") if link.kind == "officeDocument"]
    usual = [name for name in ("xl/workbook.xml", "xl/workbook.bin") if name in archive.namelist()]
    if not (linked or usual):
        raise ValueError("it is a zip file with no sheets")
    return (linked or usual)[0]


def _plain(name: str) -> str:
    return posixpath.normpath(unquote(name).replace("\\", "/")).lstrip("/").lower()
