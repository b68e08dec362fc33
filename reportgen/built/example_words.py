"""Finds the passages and reasons that a filing still has word for word from an example."""

import re
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import NamedTuple

from reportgen.problems import listing
from reportgen.reading.folder import SETTINGS_FILE, Folder, digest, read_folder
from reportgen.reading.settings import setting_place
from reportgen.resources import EXAMPLES

# Hashes of the words of earlier releases' examples, from which folders were started too.
_RELEASED = Path(__file__).with_name("example_words.txt")
_WORDED = re.compile(r"(\w+_)?reason|notice|introduction|note")
_BREAK = re.compile(r"\n\s*\n|\n(?=[ \t]*(?:[-*+] |\d+[.)] |[#|]))|(?<=\|)\n")
_HEADING = re.compile(r"^#.*", re.MULTILINE)
_PLACEHOLDER = re.compile(r"\{\{.*?\}\}", re.DOTALL)
_FEWEST_WORDS = 4  # fewer in a paragraph, as in "Respectfully submitted", are anyone's


class Paragraph(NamedTuple):
    place: str
    # In a prose file.
    line: int | None
    key: str


def example_warnings(folder: Folder) -> list[str]:
    """One for each setting or prose file that has an example's words."""
    lines: dict[str, list[int]] = {}
    for place, line, key in paragraphs(folder):
        if key in _known():
            lines.setdefault(place, []).extend([line] if line else [])
    warnings = []
    for place, found in lines.items():
        if found:
            place += f", line{'s' * (len(found) > 1)} {listing(found, most=len(found))}"
        warnings.append(
            f"{place}: this is still word for word an example's. "
            "Rewrite it unless it is true of this filing."
        )
    return warnings


@cache
def _known() -> set[str]:
    shipped = (read_folder(file.parent) for file in EXAMPLES.glob(f"*/{SETTINGS_FILE}"))
    today = {paragraph.key for folder in shipped for paragraph in paragraphs(folder)}
    return today | set(_RELEASED.read_text("utf-8").split())


def paragraphs(folder: Folder) -> Iterator[Paragraph]:
    for place, text in _worded_settings(folder.document, ()):
        yield from (Paragraph(place, None, _key(words)) for _, words in _split(text))
    for file in prose_files(folder):
        for line, words in _split(folder.text(file)):
            if len(re.findall(r"\w+", _PLACEHOLDER.sub("", words))) >= _FEWEST_WORDS:
                yield Paragraph(file, line, _key(words))


def prose_files(folder: Folder) -> list[str]:
    document = folder.document
    ids = [e["id"] for e in document["exhibits"] if (e.get("type") or e["id"]) == "prose"]
    return list(dict.fromkeys(str(document[id.strip()]["file"]).strip() for id in ids))


def _worded_settings(value: object, path: tuple[str | int, ...]) -> Iterator[tuple[str, str]]:
    if isinstance(value, dict | list):
        for step, part in value.items() if isinstance(value, dict) else enumerate(value):
            yield from _worded_settings(part, (*path, step))
    elif isinstance(value, str) and (path[0] == "paragraphs" or _WORDED.fullmatch(str(path[-1]))):
        yield setting_place(*path), value


def _split(text: str) -> Iterator[tuple[int, str]]:
    """Each paragraph or item of a list, with its first line. Headings and tables are left out."""
    text, at, line = _HEADING.sub("", text), 0, 1
    for piece in _BREAK.split(text):
        if words := piece.strip():
            start = text.index(words, at)
            line += text.count("\n", at, start)
            if not words.startswith("|"):
                yield line, words
            at, line = start + len(words), line + words.count("\n")


def _key(words: str) -> str:
    """The same however the words are wrapped, spaced or punctuated."""
    return digest(" ".join(re.findall(r"\w+", words.casefold())).encode())[:16]
