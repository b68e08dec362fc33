"""Typeset batches, kept by the hash of all that goes into them."""

import json
from contextlib import suppress
from pathlib import Path

from reportgen.reading.folder.files import digest
from reportgen.render import toolchain
from reportgen.render.typesetting.batch import Batch, TypesetBatch, TypesetPage
from reportgen.resources import FONTS


class Cache:
    """Batches in a folder, or with none in memory. A damaged entry is a miss."""

    def __init__(self, folder: Path | None) -> None:
        self._folder = folder
        self._used: dict[str, bytes] = {}
        fonts = digest(b"".join(font.read_bytes() for font in sorted(FONTS.glob("*.ttf"))))
        self._salt = json.dumps([toolchain.versions(), fonts])

    def key(self, batch: Batch) -> str:
        files = {name: digest(data) for name, data in batch.files.items()}
        ways = batch.may_repeat, batch.counting, batch.tagged
        return self._key([batch.html, batch.stylesheet, list(batch.charts), files, ways])

    def batch(self, key: str) -> TypesetBatch | None:
        if (data := self._read(key)) is None:
            return None
        header, _, pdf = data.partition(b"\n")
        pages, complaints = json.loads(header)
        return TypesetBatch(pdf, [TypesetPage(*page) for page in pages], complaints)

    def keep_batch(self, key: str, typeset: TypesetBatch) -> None:
        header = json.dumps([typeset.typeset_pages, typeset.complaints])
        self._write(key, header.encode() + b"\n" + typeset.pdf)

    def prune(self) -> None:
        """Drop what this build did not use."""
        for file in self._folder.glob("*.part") if self._folder else ():
            if file.stem not in self._used:
                with suppress(OSError):
                    file.unlink()

    def _key(self, content: object) -> str:
        return digest(json.dumps([self._salt, content]).encode())[:40]

    def _read(self, key: str) -> bytes | None:
        if key not in self._used and self._folder:
            with suppress(OSError):
                stored = (self._folder / f"{key}.part").read_bytes()
                if digest(key.encode() + stored[64:]).encode() == stored[:64]:
                    self._used[key] = stored[64:]
        return self._used.get(key)

    def _write(self, key: str, data: bytes) -> None:
        self._used[key] = data
        if self._folder:
            with suppress(OSError):  # which only makes the next build slower
                self._folder.mkdir(parents=True, exist_ok=True)
                file = self._folder / f"{key}.part"
                file.unlink(missing_ok=True)  # never write through a link
                file.write_bytes(digest(key.encode() + data).encode() + data)
