"""`explain`: from a figure's id, or its page and line, back to its inputs."""

import re
from pathlib import Path

import pandas as pd

from reportgen.built.fingerprint import is_from_this_program
from reportgen.built_folder.folder import BuiltFolder
from reportgen.built_folder.records import Record
from reportgen.commands.folders import StrPath
from reportgen.commands.opening import open_filing
from reportgen.figures.figure import Figure
from reportgen.filing import explanation
from reportgen.filing.filing import Filing
from reportgen.problems import InputError, listing, suggest

_PAGE_AND_LINE = re.compile(
    r"(?:page\s+)?(?P<page>(?:[\w-]+[.-])?\d+)[\s,:]*(?:line|column|step|[\s,:(])[\s(]*(?P<line>\w+(?:\(\w+\))?)\)?",
    re.IGNORECASE,
)


def explain(
    filing: StrPath, figure: str, *, depth: int | None = None, to: str = ""
) -> pd.DataFrame:
    """One row for each step from a figure back to its inputs.

    `figure` is an id, or a page and line such as "12.1 (8)". `to` keeps only the branches that
    end at an id or a place containing it.
    """
    opened = open_filing(filing)
    built = BuiltFolder.at(Path(filing))
    kept = built.figures() if built else {}
    elsewhere = built and not is_from_this_program(built.manifest)
    roots = _as_filed(kept if elsewhere else {}, opened, figure) or find_figures(opened, figure)
    steps = list(explanation.explain(opened, roots, depth, to))
    if to and len(steps) == len(roots) and depth != 0:
        raise InputError.at("--to", f'{figure} rests on nothing whose id or place contains "{to}".')
    for at, step in enumerate(steps):
        if step.id in kept and kept[step.id].printed != step.printed:
            note = f"It was built as {kept[step.id].printed}; the method has changed since."
            steps[at] = step._replace(note=f"{note} {step.note}".strip())
    return pd.DataFrame(steps, columns=explanation.Step._fields)


def _as_filed(kept: dict[str, Record], filing: Filing, name: str) -> list[Figure]:
    """A page and line of a folder that another release built, and may have numbered otherwise."""
    match = _PAGE_AND_LINE.fullmatch(name.strip())
    if not match or filing.lookup.find(name.strip()):
        return []
    wanted = match["page"].casefold(), match["line"].casefold()
    return [
        filing.figures[id]
        for id, record in kept.items()
        if (record.page.casefold(), record.line.casefold()) == wanted and id in filing.figures
    ]


def find_figures(filing: Filing, name: str) -> list[Figure]:
    name = name.strip()
    if figure := filing.lookup.find(name):
        return [figure]
    if match := _PAGE_AND_LINE.fullmatch(name):
        return _on_page(filing, match["page"], match["line"])
    return [filing.figure(name)]


def _on_page(filing: Filing, label: str, number: str) -> list[Figure]:
    """Only layout knows where a long table breaks, so the page's exhibit is typeset."""
    from reportgen.render.figure_writer import FigureWriter
    from reportgen.render.html.compose import Composer
    from reportgen.render.typesetting.cache import Cache
    from reportgen.render.typesetting.chapters import Numbering, compose_chapters
    from reportgen.render.typesetting.pagination import paginate
    from reportgen.render.typesetting.typesetter import Typesetter

    composer = Composer(filing, FigureWriter())
    chapters = compose_chapters(composer)
    numbering = Numbering(chapters, {})
    prefix = label.rstrip("0123456789").casefold()
    owners = [c for c in chapters if c.head and c.prefix.casefold() == prefix]
    if owners:
        with Typesetter(Cache(None), jobs=1 if len(owners[0].sheets) < 30 else None) as typesetter:
            numbering = paginate(composer, chapters, typesetter, [owners[0].id])[1]
    for sheet in (sheet for chapter in owners for sheet in chapter.sheets):
        if sheet.page and label.casefold() in map(str.casefold, numbering.labels[sheet.key]):
            lines = {
                line.number: figures
                for line in sheet.page.lines
                if line.number and (figures := [f for f in line if f in sheet.placed])
            }
            if number.casefold() in (known := {n.casefold(): n for n in lines}):
                return list(dict.fromkeys(lines[known[number.casefold()]]))
            hint = f" It has {listing((f'({n})' for n in lines), most=40)}." if lines else ""
            raise InputError.at(f"page {label}", f"there is no line or column ({number}).{hint}")
    pages = [page for labels in numbering.labels.values() for page in labels]
    raise InputError.at(f"page {label}", f"the filing has no such page.{suggest(label, pages, 3)}")
