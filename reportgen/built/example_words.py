"""Finds the passages and reasons that a filing still has word for word from an example."""

import re
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import NamedTuple

from reportgen.exhibits.registry import TYPES
from reportgen.origins import Origin
from reportgen.problems import Problem, Problems, listing, numbered
from reportgen.reading.folder.files import SETTINGS_FILE, Folder, digest
from reportgen.reading.methods import SHIPPED, read_filing_folder, shipped_methods
from reportgen.reading.settings.sections import read_settings
from reportgen.reading.tables.finder import TableFinder
from reportgen.resources import EXAMPLES, METHODS

# Hashes of the words of earlier releases' examples, from which folders were started too.
_RELEASED = Path(__file__).with_name("example_words.txt")
_WORDED = re.compile(r"(\w+_)?reason|notice|introduction|note")
_BREAK = re.compile(r"\n\s*\n|\n(?=[ \t]*(?:[-*+] |\d+[.)] |[#|]))|(?<=\|)\n")
_HEADING = re.compile(r"^#.*", re.MULTILINE)
_PLACEHOLDER = re.compile(r"\{\{.*?\}\}", re.DOTALL)
_FEWEST_WORDS = 4  # fewer in a paragraph, as in "Respectfully submitted", are anyone's
# How the examples' passages begin that claim nothing: they address the reader, point to other
# pages, or put a formula into words.
_BOILERPLATE = (
    "to the insurance commissioner",
    "filing no",
    "each class s rate and minimum premium are in",
    "the manual s pages begin with",
    "the actuarial memorandum from page",
    "a class s minimum premium is its rate",
    "the impact is measured by rating",
    "this exhibit gathers every expense",
)


class Paragraph(NamedTuple):
    place: Origin
    # In a prose file.
    line: int | None
    words: str
    # In a table.
    row: int | None = None
    column: str = ""


def example_warnings(folder: Folder) -> list[str]:
    """One for each setting, prose file or table's column that has an example's words."""
    found: dict[tuple[Origin, str], list[Paragraph]] = {}
    # A shipped method's notes and starting prose speak only of it, so are true of all who use it.
    name = folder.layers[-1].prefix.removeprefix(SHIPPED)
    prose = (METHODS / name / "start").glob("*.md") if name[:-1] in shipped_methods() else ()
    known = _known() - {_key(w) for file in prose for _, w in _split(file.read_text("utf-8"))}
    for paragraph in paragraphs(folder):
        if _key(paragraph.words) in known and not paragraph.place.file.startswith(SHIPPED):
            found.setdefault((paragraph.place, paragraph.column), []).append(paragraph)
    warnings: list[str] = []
    for (place, column), alike in found.items():
        if lines := [paragraph.line for paragraph in alike if paragraph.line]:
            place = place.part(f"line{'s' * (len(lines) > 1)} {listing(lines, most=len(lines))}")
        if rows := [paragraph.row for paragraph in alike if paragraph.row]:
            place = place.part(f"{numbered('row', rows, most=len(rows))}, column {column}")
        cause = "this is still word for word an example's."
        cure = "Rewrite it unless it is true of this filing."
        warnings.append(Problem(place, cause, cure, kind="example_words"))
    return warnings


@cache
def _known() -> set[str]:
    shipped = (read_filing_folder(file.parent) for file in EXAMPLES.glob(f"*/{SETTINGS_FILE}"))
    today = {_key(paragraph.words) for folder in shipped for paragraph in paragraphs(folder)}
    return today | set(_RELEASED.read_text("utf-8").split())


def paragraphs(folder: Folder) -> Iterator[Paragraph]:
    for path, text in folder.texts().items():
        is_worded = path[0] == "paragraphs" or _WORDED.fullmatch(str(path[-1]))
        if is_worded and "marks" not in path:  # their notes are only a legend
            yield from (Paragraph(folder.place(*path), None, words) for _, words in _split(text))
    for file in prose_files(folder):
        for line, words in _split(folder.text(file)):
            if len(re.findall(r"\w+", _PLACEHOLDER.sub("", words))) >= _FEWEST_WORDS:
                yield Paragraph(Origin(folder.shown(file)), line, words)
    yield from _reasons_in_tables(folder)


def _reasons_in_tables(folder: Folder) -> Iterator[Paragraph]:
    """Reads no other table, as a book of policies may be long."""
    document, problems = folder.document, Problems()
    finder = TableFinder(folder, problems)
    for entry in document["exhibits"]:
        id, kind = entry["id"].strip(), TYPES.get(entry.get("type") or entry["id"])
        if kind is None:
            continue
        settings = read_settings(kind.settings, document.get(id, {}), [id], folder, problems)
        for spec in kind.declared_tables(id, settings):
            columns = [column.name for column in spec.columns if column.is_reason]
            name = entry.get("tables", {}).get(spec.name, spec.name)
            if columns and (table := finder.table(name, spec)):
                for column in filter(table.has, columns):
                    head = table.head(column)
                    for row, words in table.frame[column].dropna().items():
                        home = table.merged_from.get(row)
                        origin = home.table.origin if home else table.origin
                        number = home.number if home else int(str(row))
                        yield Paragraph(origin, None, words, number, head)


def prose_files(folder: Folder) -> list[str]:
    document = folder.document
    ids = [e["id"] for e in document["exhibits"] if (e.get("type") or e["id"]) == "prose"]
    return list(dict.fromkeys(str(document[id.strip()]["file"]).strip() for id in ids))


def _split(text: str) -> Iterator[tuple[int, str]]:
    """Each paragraph or item of a list, with its first line. No heading, table or boilerplate."""
    text, at, line = _HEADING.sub("", text), 0, 1
    for piece in _BREAK.split(text):
        if words := piece.strip():
            start = text.index(words, at)
            line += text.count("\n", at, start)
            if not words.startswith("|") and not _plain(words).startswith(_BOILERPLATE):
                yield line, words
            at, line = start + len(words), line + words.count("\n")


def _plain(words: str) -> str:
    """The same however the words are wrapped, spaced or punctuated."""
    return " ".join(re.findall(r"\w+", words.casefold()))


def _key(words: str) -> str:
    return digest(_plain(words).encode())[:16]
