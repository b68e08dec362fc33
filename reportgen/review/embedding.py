"""Pictures, fonts and attachments, as addresses that hold the file itself."""

import base64
import io
import posixpath
from functools import cache
from urllib.parse import unquote

import pikepdf
from fontTools.ttLib import TTFont

from reportgen.reading.folder.files import Folder
from reportgen.render.attachments.attachment import Attachment
from reportgen.resources import FONTS

_KINDS = {
    ".png": "image/png",
    ".jpg": "image/jpeg",
    ".jpeg": "image/jpeg",
    ".gif": "image/gif",
    ".svg": "image/svg+xml",
    ".ttf": "font/ttf",
    ".otf": "font/otf",
}


def data_address(kind: str, data: bytes) -> str:
    return f"data:{kind};base64,{base64.b64encode(data).decode()}"


def file_named(address: str, folder: Folder) -> str:
    """The folder's file that an address in a page or a stylesheet means, or nothing."""
    name = posixpath.normpath(unquote(address))
    return name if name in folder.files else ""


def embedded(address: str, folder: Folder) -> str:
    """The data address of a picture or font of the folder or the package; otherwise nothing."""
    if address.startswith("data:"):
        return address
    name = file_named(address, folder)
    if kind := _KINDS.get(posixpath.splitext(name)[1].lower()):
        return data_address(kind, folder.files[name])
    bundled = {f"/fonts/{file.name}": file.name for file in FONTS.glob("*.ttf")}
    return _bundled_font(bundled[address]) if address in bundled else ""


@cache
def _bundled_font(name: str) -> str:
    out = io.BytesIO()
    with TTFont(FONTS / name, lazy=True, recalcTimestamp=False, recalcBBoxes=False) as font:
        font.flavor = "woff"
        font.save(out, reorderTables=None)
    return data_address("font/woff", out.getvalue())


def drawings_alone(attachment: Attachment) -> bytes:
    """An attachment's pages as the filing prints them: no script or embedded file comes along."""
    pdf, out, name = pikepdf.new(), io.BytesIO(), pikepdf.Name("/Page")
    for at, original in enumerate(attachment.pdf.pages):
        box = pikepdf.Rectangle(original.cropbox)
        width, height = sorted((box.width, box.height), reverse=attachment.is_landscape(at))
        page, form = pdf.add_blank_page(), pdf.copy_foreign(attachment.form(at))
        page.obj.MediaBox = [0, 0, width, height]
        page.add_resource(form, pikepdf.Name.XObject, name)
        whole = pikepdf.Rectangle(0, 0, width, height)
        page.contents_add(page.calc_form_xobject_placement(form, name, whole))
    pdf.save(out, deterministic_id=True)
    return out.getvalue()
