"""Figures taken from filings that were built earlier."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from datetime import date
from pathlib import Path

from reportgen.built_folder import finals
from reportgen.built_folder.folder import BuiltFolder
from reportgen.built_folder.names import EARLIER_FIGURES
from reportgen.built_folder.records import Record, read_records
from reportgen.exhibits.registry import TYPES
from reportgen.figures.arithmetic import from_serial, to_serial
from reportgen.figures.formats import DATE
from reportgen.filing.inputs.contents import Listing
from reportgen.keys import FigureId
from reportgen.origins import Origin
from reportgen.problems import InputError, Problems
from reportgen.reading.folder.files import Folder


def source_of(path: str) -> str:
    return f"the built filing {path}"


def is_heading(record: Record) -> bool:
    """Whether it is no figure, but names an earlier filing or one of its exhibits."""
    return record.kind == "heading"


def _records(path: Path) -> Iterator[Record]:
    """Its figures, and then headings, with the id of an exhibit or `filing`."""
    built = BuiltFolder.open(path)
    yield from built.figures().values()
    heading = Record(*[""] * len(Record._fields))._replace(kind="heading", value="0")
    # Its figures serve even if its own inputs are gone.
    with suppress(InputError, KeyError, ValueError):
        about = built.manifest.filing
        day = DATE.write(to_serial(date.fromisoformat(about["effective_date"])))
        yield heading._replace(id="filing", label=f"“{about['title']}”, effective {day}")
        for typed in built.inputs(settings_only=True).document["exhibits"]:
            entry = Listing.model_validate(typed)
            title = entry.title or (TYPES[entry.kind].title if entry.kind in TYPES else "")
            name = f"Exhibit\u00a0{entry.number}" if entry.number else title
            page = built.manifest.sheets.get(entry.id, "")
            yield heading._replace(id=entry.id, label=name, exhibit=entry.id, page=page)


def figures_of(path: Path, name: str, typed: str) -> Iterator[Record]:
    """A built folder's figures, as a filing has them that lists it as `name = "typed"`."""
    for record in _records(path):
        yield record._replace(id=f"{name}:{record.id}", source=source_of(typed))


def question_dates(
    earlier: Mapping[str, Record], name: str, day: date, folder: Folder, problems: Problems
) -> None:
    theirs = earlier.get(f"{name}:filing.effective_date")
    if theirs and from_serial(theirs.number) > day:
        problems.warn(
            folder.place("earlier_filings", name),
            f"that filing takes effect on {theirs.printed}, after this one's "
            f"{DATE.write(to_serial(day))}. Check its path, and filing.effective_date.",
            "later_filing",
        )


def read_earlier(folder: Folder, paths: Mapping[str, str], problems: Problems) -> dict[str, Record]:
    """Every figure on offer, by ids such as `prior:indication.rate_change`, and headings."""
    kept = None
    if EARLIER_FIGURES in folder.files:
        kept = read_records(folder.files[EARLIER_FIGURES], EARLIER_FIGURES)
    figures: dict[str, Record] = {}
    for name, path in paths.items():
        if kept is not None:
            own = {id: record for id, record in kept.items() if FigureId.parse(id).filing == name}
            if all(record.source == source_of(path) for record in own.values()):
                figures |= own
                continue
        try:
            figures |= {own.id: own for own in figures_of(folder.path / path, name, path)}
        except InputError as error:
            problems.error(folder.place("earlier_filings", name), str(error))
        if final := finals.displaced_from(folder.path / path):
            problems.warn(
                folder.place("earlier_filings", name),
                f"{path} is not a final build. The last one that was is now beside it, in "
                f"{final.parent.name}/{final.name}. Name that, if it is what was filed.",
                "not_final",
            )
    if kept is not None:
        cause = "earlier filings' figures are read from this file. Delete it to read them afresh."
        problems.warn(Origin(EARLIER_FIGURES), cause, "kept_figures_used")
    return figures


def with_headings(kept: Mapping[str, Record], today: Mapping[str, Record]) -> dict[str, Record]:
    """Releases up to 1.1.0 kept an earlier filing's figures without its name."""
    sources = {record.source for record in kept.values()}
    return {id: r for id, r in today.items() if is_heading(r) and r.source in sources} | dict(kept)
