"""manifest.json: what was built, from what and with what. Every later release must read it."""

import json
from contextlib import suppress
from dataclasses import dataclass, field, fields
from datetime import date
from typing import Any

from reportgen.built_folder import line_ends
from reportgen.dates import parse_date
from reportgen.origins import NOWHERE, Origin
from reportgen.problems import CellError, InputError, Problem, name_of
from reportgen.reading.folder.files import require_format
from reportgen.version import FORMAT, Release


@dataclass(frozen=True, kw_only=True)
class Manifest:
    """What a built folder says of itself, in the order of the file. It has no path and no time."""

    # The rules by which its inputs were read.
    reading: Release = Release.CURRENT
    versions: dict[str, str]
    templates: str
    # Its organization, title, effective_date and watermark.
    filing: dict[str, str]
    fingerprint: str
    final: bool
    # The ids of the exhibits that were set, if not all.
    only: list[str] | None
    warnings: list[str]
    # The reason for each warning that was accepted.
    accepted: dict[str, str]
    unfinished: list[str]
    # By the id of a headline: as it prints, its label, and its change in words.
    headlines: dict[str, str]
    labels: dict[str, str]
    in_words: dict[str, str]
    # By label, in the order of the PDF: a hash of what each page shows, and one of its words
    # alone, which compares across releases.
    pages: dict[str, str]
    words: dict[str, str]
    # The date on each page that an amendment replaced, and the latest amendment's as YYYY-MM-DD.
    revised: dict[str, str]
    amended: str
    # The first page of each sheet and chapter.
    sheets: dict[str, str]
    # Its notes and pages are set as releases up to 1.1.0 set them.
    first_style: bool = False
    # By name: each file's hash, and another if its line ends are of several kinds.
    files: dict[str, str] = field(default_factory=dict)
    mixed: dict[str, str] = field(default_factory=dict)

    @property
    def watermark(self) -> str:
        return self.filing.get("watermark", "")

    @property
    def last_amended(self) -> date | None:
        """The latest amendment's date. Release 1.0.0 kept only the dates on the pages."""
        days = []
        for written in {self.amended, *self.revised.values()}:
            with suppress(CellError):
                days.append(parse_date(written))
        return max(days, default=None)

    def as_built(self, name: str, data: bytes) -> bytes | None:
        """A file with the line ends that it was built with, or None if more has changed."""
        if name not in self.files:
            return None
        if_mixed = None if self.reading is Release.V1_0 else self.mixed.get(name, "")
        return line_ends.restored(data, self.files[name], if_mixed)

    def as_file(self) -> bytes:
        written: dict[str, object] = {"format": FORMAT}
        for key in (own.name for own in fields(self) if own.name != "words"):
            written[key] = getattr(self, key)
            if key == "warnings":
                written["warning_names"] = {w: name_of(w) for w in self.warnings if name_of(w)}
        written["pages"] = [
            {"label": label, "content": content, "words": self.words[label]}
            for label, content in self.pages.items()
        ]
        return (json.dumps(written, indent=1, ensure_ascii=False) + "\n").encode()


def is_draft(watermark: str) -> bool:
    return "draft" in watermark.casefold()


def parse_manifest(data: bytes, place: str) -> Manifest:
    try:
        written = json.loads(data)
        if isinstance(written, dict):
            require_format(written.get("format"), Origin(place))
            return _parsed(written)
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        pass
    raise InputError.at(place, "the manifest is damaged. Restore the folder, or build it anew.")


def _parsed(written: dict[str, Any]) -> Manifest:
    """What an earlier release did not record is empty, or is worked out from what it did."""
    release = Release.CURRENT if "reading" in written else Release.V1_1
    filing, files = _texts(written["filing"]), _texts(written["files"])
    if any(map(_leads_out, files)):
        raise ValueError
    optional = "versions", "accepted", "labels", "in_words", "revised", "sheets", "mixed"
    names, pages = _texts(written.get("warning_names", {})), written["pages"]
    only, unfinished = written.get("only"), list(written.get("unfinished", []))
    # Release 1.0.0 did not say, so its amendments are final, and all that would pass `--final`.
    draft = unfinished or is_draft(filing.get("watermark", ""))
    final = not only and (written.get("revised") or not draft)
    return Manifest(
        reading=release if "mixed" in written else Release.V1_0,
        templates=str(written.get("templates", "")),
        filing=filing,
        fingerprint=str(written.get("fingerprint", "")),
        final=bool(written.get("final", final)),
        only=only,
        warnings=[
            Problem(NOWHERE, text, name=names.get(text, "")) for text in written.get("warnings", [])
        ],
        unfinished=unfinished,
        headlines=_texts(written["headlines"]),
        pages=_texts({page["label"]: page["content"] for page in pages}),
        words={page["label"]: page.get("words", page["content"]) for page in pages},
        amended=str(written.get("amended", "")),
        first_style=bool(written.get("first_style", True)),
        files=files,
        **{key: _texts(written.get(key, {})) for key in optional},
    )


def _texts(part: Any) -> dict[str, str]:
    if not all(isinstance(value, str) for value in part.values()):
        raise TypeError
    return dict(part)


def _leads_out(name: str) -> bool:
    return ":" in name.split("/")[0] or bool({"", ".."} & {*name.replace("\\", "/").split("/")})
