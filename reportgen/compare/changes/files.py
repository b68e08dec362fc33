"""Changes to a filing's files that are not tables. Only words that print are quoted."""

import re
from collections.abc import Iterator
from contextlib import suppress
from difflib import SequenceMatcher
from pathlib import PurePosixPath

from reportgen.built_folder.names import EARLIER_FIGURES
from reportgen.compare.changes.figures import Change
from reportgen.compare.sides import Side
from reportgen.filing.prose.markdown import is_comment, parse
from reportgen.origins import Origin
from reportgen.problems import InputError
from reportgen.reading.folder.files import SETTINGS_FILE
from reportgen.reading.settings.source import source_files
from reportgen.reading.tables.unread import TABLE_FILES
from reportgen.render.html.sandbox import OVERRIDES
from reportgen.resources import TEMPLATES

_COMMENT = re.compile(r"\{#.*?#\}|<!--.*?-->|/\*.*?\*/", re.DOTALL)


def file_changes(old: Side, new: Side) -> Iterator[Change]:
    sides = old, new
    named = {text for side in sides for text in side.folder.texts().values()}
    extracts = source_files(old.folder.document) | source_files(new.folder.document)
    owners = {
        section["file"]: id
        for side in sides
        for id in side.listed
        if "file" in (section := side.folder.document.get(id, {}))
    }
    unlisted = {SETTINGS_FILE, EARLIER_FIGURES, "expected.csv"}
    for name in sorted({*old.folder.files, *new.folder.files} - unlisted):
        is_table = name.lower().endswith((*TABLE_FILES, ".txt")) and name not in named
        if _content(old, name) == _content(new, name) or (
            (is_table or name in extracts) and old.exhibits and new.exhibits
        ):
            continue
        exhibit = owners.get(name, "filing")
        shown = (new if name in new.folder.files else old).folder.shown(name)
        before, after = (_printed_text(side, name).splitlines() for side in sides)
        if before == after:
            was, now = (_unquoted(side, name) for side in sides)
            yield Change("text", exhibit, name, f"File {shown}", was, now, "", Origin(shown))
        for tag, i, j, k, m in SequenceMatcher(None, before, after, autojunk=False).get_opcodes():
            if tag != "equal":
                was, now = " ".join(before[i:j]).strip(), " ".join(after[k:m]).strip()
                place = Origin(shown, line=k + 1)
                yield Change("text", exhibit, name, str(place), was, now, "", place)


def _content(side: Side, name: str) -> bytes | list[bytes] | None:
    """A text's line ends are no part of it, as git and file transfers convert them."""
    data = side.folder.files.get(name)
    is_text = name.lower().endswith((".md", ".txt", ".html", ".css"))
    return data.splitlines() if data and is_text else data


def _unquoted(side: Side, name: str) -> str:
    digest = side.folder.hashes.get(side.folder.shown(name), "")
    return digest and f"a file whose hash begins {digest[:8]}"


def without_remarks(markdown: str) -> str:
    """Markdown without its comments. Each line keeps its number."""
    lines = markdown.split("\n")
    for token in parse(markdown) if "]:" in markdown else ():
        if token.type == "definition" and token.map and is_comment(token):
            first, end = token.map
            lines[first:end] = [""] * (end - first)
    return "\n".join(lines)


def _printed_text(side: Side, name: str) -> str:
    prose = (id for id, entry in side.listed.items() if (entry.get("type") or id) == "prose")
    with suppress(InputError):
        if any(side.folder.document.get(id, {}).get("file") == name for id in prose):
            return without_remarks(side.folder.text(name))
        if name.startswith(OVERRIDES):
            return _templates_in_use(side).get(name.removeprefix(OVERRIDES), "")
    return ""


def _templates_in_use(side: Side) -> dict[str, str]:
    """The filing's own that stand for ours on its pages, and those that they name. No comments."""
    own = {
        name.removeprefix(OVERRIDES): _COMMENT.sub(
            lambda comment: "\n" * comment[0].count("\n"), side.folder.text(name)
        )
        for name in side.folder.files
        if name.startswith(OVERRIDES) and name.endswith((".html", ".css"))
    }
    folders = {".", "comparison", *(str(PurePosixPath(name).parent) for name in side.templates)}
    ours = {f.relative_to(TEMPLATES).as_posix() for d in folders for f in (TEMPLATES / d).iterdir()}
    used = [name for name in own if name in ours or name == "extra.css"]
    for user in used:
        named = set(re.findall(r"""["'(]([^"'()]+)(?=["')])""", own[user]))
        used += sorted(named.intersection(own).difference(used))
    return {name: own[name] for name in used}
