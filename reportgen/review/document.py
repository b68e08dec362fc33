"""The one file: sheets, styles, figure data and scripts, under a policy that allows no more."""

import base64
import gzip
import hashlib
import json
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined, Template
from markupsafe import Markup

from reportgen.reading.folder.files import digest
from reportgen.resources import REVIEW
from reportgen.review.sheets import ShownChapter

_STYLES = ("page.css", "sheets.css")
_SCRIPTS = ("figures", "places", "panel", "navigation", "search", "keyboard", "changes", "start")
_POLICY = (
    "default-src 'none'; style-src 'unsafe-inline'; img-src data:; font-src data:; "
    "base-uri 'none'; form-action 'none'; script-src 'sha256-{}'"
)


@dataclass(frozen=True)
class Review:
    """All that a review page holds."""

    title: str
    # "filing" or "comparison".
    kind: str = "filing"
    organization: str = ""
    # At the foot of each sheet.
    foot: str = ""
    watermark: str = ""
    warnings: Sequence[str] = ()
    chapters: Sequence[ShownChapter] = ()
    # The filing's own style, already confined to its sheets.
    css: str = ""
    # From `packed`.
    data: str = ""
    # Each headline's id, label and printed value.
    headlines: Sequence[tuple[str, str, str]] = ()

    def as_html(self, version: int | None = None) -> bytes:
        """The file. With a `version` it is to be served, and asks its server for later ones."""
        names = [*_SCRIPTS, *([] if version is None else ["live"])]
        script = "\n".join(['"use strict";', *(_read(f"{name}.js") for name in names)])
        script = f"(() => {{\n{script}}})();"
        policy = _POLICY.format(base64.b64encode(hashlib.sha256(script.encode()).digest()).decode())
        html = _shell().render(
            review=self,
            version=version,
            policy=policy if version is None else f"{policy}; connect-src 'self'",
            css=Markup("\n".join([self.css, *map(_read, _STYLES)])),
            data=Markup(self.data),
            script=Markup(script),
        )
        return _signed(html.encode(), self.kind)


def packed(data: Mapping[str, Any]) -> str:
    """Data as gzipped JSON, a tenth of the size; in base 64, so that no text ends its element."""
    text = json.dumps(data, separators=(",", ":"), check_circular=False)
    zipped = bytearray(gzip.compress(text.encode(), 4, mtime=0))
    zipped[9] = 255  # the byte that names the operating system
    return base64.b64encode(zipped).decode()


def is_unchanged(file: Path, kind: str) -> bool:
    """Whether the file is a page of this kind, as it was written."""
    with suppress(OSError):
        data = file.read_bytes()
        return data == _signed(data.rpartition(b"\n<!-- reportgen ")[0], kind)
    return False


def _signed(html: bytes, kind: str) -> bytes:
    return html + f"\n<!-- reportgen {kind} {digest(html)[:16]} -->\n".encode()


def _read(name: str) -> str:
    return (REVIEW / name).read_text("utf-8")


@cache
def _shell() -> Template:
    loader = FileSystemLoader(REVIEW)
    return Environment(
        loader=loader, autoescape=True, undefined=StrictUndefined, trim_blocks=True
    ).get_template("page.html")
