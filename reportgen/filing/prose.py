"""Markdown with live figures in it. Placeholders are parsed here; nothing in them is run."""

import re
from collections.abc import Collection
from dataclasses import dataclass

from reportgen.exhibits.identity import Identity
from reportgen.figures.figure import Figure
from reportgen.filing.lookup import Lookup
from reportgen.problems import Problems, suggest

# Marks where a placeholder stood. Reading refuses control characters, so no text can forge one.
SLOT = "\x03{}\x04"
SLOTS = re.compile("\x03(\\d+)\x04")

_PLACEHOLDER = re.compile(r"\\\{\{|\{\{(.*?)\}\}|\{\{", re.DOTALL)
_WORDS = ("organization", "title", "state", "short_name", "number", "actuary")
_KINDS = ("change", "line", "page", "exhibit", "blank")


@dataclass(frozen=True)
class Placeholder:
    """`kind` is figure, words, selections, or one of the words that may stand before a colon."""

    kind: str
    text: str = ""
    figure: Figure | None = None


@dataclass(frozen=True)
class Prose:
    markdown: str
    placeholders: list[Placeholder]


@dataclass
class ProseReader:
    identity: Identity
    lookup: Lookup
    exhibit_ids: Collection[str]
    # Exhibits that could not be written, whose figures are therefore not to be missed.
    failed: Collection[str]
    problems: Problems
    blanks: list[str]

    def read(self, text: str, place: str) -> Prose:
        placeholders: list[Placeholder] = []

        def slot(match: re.Match[str]) -> str:
            if match[0].startswith("\\"):
                return "{{"
            where = f"{place}, line {text.count(chr(10), 0, match.start()) + 1}"
            try:
                if match[1] is None:
                    raise ValueError("{{ is not closed. To print it, write \\{{.")
                placeholders.append(self._placeholder(" ".join(match[1].split())))
            except ValueError as error:
                self.problems.error(where, str(error))
                return ""
            if placeholders[-1].kind == "blank":
                self.blanks.append(f"{where}: still to be filled in: {placeholders[-1].text}.")
            return SLOT.format(len(placeholders) - 1)

        return Prose(_PLACEHOLDER.sub(slot, text), placeholders)

    def _placeholder(self, typed: str) -> Placeholder:
        if typed == "selections":
            return Placeholder("selections")
        if typed.startswith("filing.") and (name := typed.removeprefix("filing.")) in _WORDS:
            words = getattr(self.identity, name)
            missing = f"the {name.replace('_', ' ')}, under [filing]"
            return Placeholder("words", words) if words else Placeholder("blank", missing)
        kind, _, rest = typed.partition(":")
        kind, id = (kind, rest.strip()) if kind in _KINDS else ("figure", typed)
        if kind == "blank" or (kind in ("exhibit", "page") and id in self.exhibit_ids):
            return Placeholder(kind, id)
        if kind == "exhibit":
            raise ValueError(f"no exhibit has the id {id}.{suggest(id, self.exhibit_ids)}")
        if id.partition(".")[0] in self.failed:
            return Placeholder("words")
        figure = self.lookup.find(id)
        if figure is None:
            raise ValueError(self.lookup.not_found(id))
        if kind == "line" and not figure.line.number:
            raise ValueError(f"{id} stands on no numbered line.")
        if kind == "change" and figure.format.style not in ("percent", "points"):
            raise ValueError(f"{id} is not a percentage change. Use one, or leave out `change:`.")
        return Placeholder(kind, id, figure)
