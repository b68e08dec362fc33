"""Markdown with live figures in it. Placeholders are parsed here; nothing in them is run."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from itertools import accumulate

from reportgen.exhibits.identity import Identity
from reportgen.figures.figure import Figure
from reportgen.filing.inputs.contents import PLACEHOLDERS
from reportgen.filing.lookup import Lookup
from reportgen.filing.prose.faults import find_faults
from reportgen.filing.prose.markdown import SLOT
from reportgen.keys import FigureId
from reportgen.origins import Origin
from reportgen.problems import Problem, Problems, numbered, suggest_or_list
from reportgen.reading.folder.files import Folder

_PLACEHOLDER = re.compile(r"\\\{\{|\{\{(.*?)\}\}|\{\{", re.DOTALL)
_IN_LARGE_UNITS = re.compile(r"[*_]*\s*(thousand|[mb]illion|[kmb]\b|mm\b|bn\b)", re.IGNORECASE)
_WORDS = ("organization", "title", "state", "short_name", "number", "actuary")


@dataclass(frozen=True)
class Placeholder:
    """What stands between {{ and }}.

    `kind` is figure, words, selections, or one of the words that may stand before a colon.
    """

    kind: str
    text: str = ""
    figure: Figure | None = None
    money: bool = False


@dataclass(frozen=True)
class Prose:
    """Markdown in which a numbered slot stands for each placeholder."""

    markdown: str
    placeholders: list[Placeholder]


def _typed_lines(text: str) -> list[int]:
    """The number of each line of the Markdown, in which a placeholder takes only one."""
    joined = _PLACEHOLDER.sub(lambda match: match[0].replace("\n", "\0"), text)
    return list(accumulate((line.count("\0") + 1 for line in joined.split("\n")), initial=1))


def _is_money(figure: Figure | None, at: re.Match[str]) -> bool:
    """In dollars, or after a dollar sign. "$12.5 million" has no cents."""
    if figure is None or _IN_LARGE_UNITS.match(at.string, at.end()):
        return False
    signed = at.string[: at.start()].rstrip("*_ ").endswith("$")
    return figure.format.style == "dollars" or (signed and figure.format.style == "number")


def _not_printed(id: str) -> str:
    return f"{id} does not print, so it cannot be cited. Let it print, or take this out."


@dataclass
class ProseReader:
    """Reads prose: finds what its placeholders name, and reports what would not print."""

    identity: Identity
    lookup: Lookup
    # Whether each exhibit prints, by its id.
    exhibit_ids: Mapping[str, bool]
    # Exhibits that could not be written, whose figures are therefore not to be missed.
    failed: Collection[str]
    problems: Problems
    blanks: list[Problem]
    # Where pictures are looked for.
    folder: Folder

    def read(self, text: str, place: Origin) -> Prose:
        placeholders: list[Placeholder] = []

        def slot(match: re.Match[str]) -> str:
            if match[0].startswith("\\"):
                return "{{"
            where = place.at_line(text.count("\n", 0, match.start()) + 1)
            try:
                if match[1] is None:
                    raise ValueError("{{ is not closed. To print it, write \\{{.")
                found = self._placeholder(" ".join(match[1].split()), where)
                placeholders.append(replace(found, money=_is_money(found.figure, match)))
            except ValueError as error:
                self.problems.error(where, str(error))
                return ""
            if placeholders[-1].kind == "blank":
                self.blanks.append(Problem(where, f"still to be filled in: {found.text}."))
            return SLOT.format(len(placeholders) - 1)

        markdown = _PLACEHOLDER.sub(slot, text)
        self._report_faults(markdown, place, _typed_lines(text))
        return Prose(markdown, placeholders)

    def _report_faults(self, markdown: str, place: Origin, typed_lines: list[int]) -> None:
        may_be_footnote = place.path[:1] == ("paragraphs",)
        lines: dict[tuple[str, bool], list[int]] = {}
        for fault in find_faults(markdown, self.folder, may_be_footnote):
            line = typed_lines[min(fault.line, len(typed_lines) - 1)]
            lines.setdefault((fault.message, fault.refused), []).append(line)
        for (message, refused), found in lines.items():
            at = place.part(numbered("line", found))
            self.problems.question(at, message, "prose", refused)

    def _placeholder(self, typed: str, where: Origin) -> Placeholder:
        if typed == "selections":
            return Placeholder("selections")
        if typed.startswith("filing.") and (name := typed.removeprefix("filing.")) in _WORDS:
            words = getattr(self.identity, name)
            missing = f"the {name.replace('_', ' ')}, under [filing]"
            return Placeholder("words", words) if words else Placeholder("blank", missing)
        kind, _, rest = typed.partition(":")
        kind, id = (kind, rest.strip()) if kind in PLACEHOLDERS else ("figure", typed)
        if id in ("filing.effective_date", "filing.renewal_date") and self.identity.approved:
            id = id.replace(".", ".approved_")
        if kind == "blank" or (kind in ("exhibit", "page") and id in self.exhibit_ids):
            if kind != "blank" and not self.exhibit_ids[id]:
                raise ValueError(_not_printed(id))
            return Placeholder(kind, id)
        if kind in ("exhibit", "line", "page") and FigureId.parse(id).filing:
            return Placeholder("words", self._in_earlier_filing(kind, id, where))
        if kind == "exhibit":
            raise ValueError(f"no exhibit has the id {id}.{suggest_or_list(id, self.exhibit_ids)}")
        if FigureId.parse(id).home in self.failed:
            return Placeholder("words")
        figure = self.lookup.find(id)
        if figure is None:
            raise ValueError(self.lookup.not_found(id))
        if kind in ("line", "page") and not figure.line.prints:
            raise ValueError(_not_printed(id))
        if kind == "line" and not figure.line.number:
            raise ValueError(f"{id} stands on no numbered line.")
        if kind == "change" and figure.format.style not in ("percent", "points"):
            raise ValueError(f"{id} is not a percentage change. Use one, or leave out `change:`.")
        return Placeholder(kind, id, figure)

    def _in_earlier_filing(self, kind: str, id: str, where: Origin) -> str:
        """Its own page, line or exhibit, as plain words: no link of this PDF leads there."""
        if (name := FigureId.parse(id).filing) in self.identity.scenarios:
            raise ValueError(
                f"a scenario has no pages. To cite the filing's own, leave out {name}:"
            )
        figure = self.lookup.find(id)
        record = self.lookup.as_filed(figure.id if figure else id)
        if record is None:
            raise ValueError(self.lookup.not_found(id))
        exhibit = self.lookup.heading(record, record.exhibit) if record.exhibit != "filing" else ""
        found = {
            "page": record.page,
            "line": record.line and f"({record.line})",
            "exhibit": exhibit,
        }
        if not found[kind]:
            what = "numbered line" if kind == "line" else kind
            cause = f"{record.source} gives no {what} for {id}. Type the place in words."
            self.problems.untrue(where, cause)
        return found[kind] or "[not known]"
