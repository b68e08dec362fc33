"""Whether a picture that prose names can be printed."""

import base64
import io
import posixpath
import re
from urllib.parse import unquote, unquote_to_bytes
from xml.etree import ElementTree

from reportgen.problems import listing, suggest
from reportgen.reading.folder.files import Folder

_KINDS = (".png", ".jpg", ".jpeg", ".gif", ".svg")
_SAVE = "Save it as PNG, JPEG, GIF or SVG."


def picture_fault(address: str, folder: Folder) -> str:
    """Why the picture cannot be printed, or nothing."""
    if address.startswith("data:"):
        return "" if _readable(_embedded(address)) else f"the picture cannot be read. {_SAVE}"
    typed = unquote(address)
    name = posixpath.normpath(typed)
    if re.match(r"[A-Za-z][\w+.-]*:|[/\\]|\.\.[/\\]", name):
        return f'the picture "{typed}" is outside the folder, and is not fetched. Copy it in.'
    if name not in folder.files:
        pictures = [file for file in folder.files if file.lower().endswith(_KINDS)]
        others = f" It has {listing(pictures)}." if pictures else " Copy it in."
        hint = " Write a path with /." if "\\" in name else suggest(name, pictures) or others
        return f'the folder has no picture "{typed}".{hint}'
    if not name.lower().endswith(_KINDS) or not _readable(folder.files[name]):
        return f'the picture "{typed}" cannot be read. {_SAVE}'
    return ""


def _embedded(address: str) -> bytes:
    kind, _, text = address.partition(",")
    data = unquote_to_bytes(text)
    try:
        return base64.b64decode(data + b"==") if kind.endswith(";base64") else data
    except ValueError:
        return b""


def _readable(data: bytes) -> bool:
    from PIL import Image

    try:
        if b"<svg" in data and ElementTree.fromstring(data).tag.endswith("svg"):
            return True
    except (ElementTree.ParseError, ValueError, LookupError):
        pass  # a photograph's metadata may hold "<svg"
    try:
        Image.open(io.BytesIO(data)).verify()
    except Exception:  # each of Pillow's formats has errors of its own
        return False
    return True
