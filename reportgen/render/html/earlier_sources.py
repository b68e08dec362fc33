"""What a sheet says of the figures that it takes from earlier filings."""

from collections.abc import Iterable, Sequence

from reportgen.built_folder.records import Record
from reportgen.figures.expression import Expr
from reportgen.figures.figure import Figure, Line, behind_links, precedents
from reportgen.filing.lookup import Lookup
from reportgen.problems import listing

_MOST_PAGES = 4


def earlier_sources(figures: Iterable[Figure], lookup: Lookup) -> dict[str, list[Figure]]:
    """Sentences, each with those of a sheet's figures that it is about."""
    alike: dict[tuple[Line, bool], list[Figure]] = {}
    # An earlier figure itself comes last: a caption may quote it for a line that has its note.
    for figure in sorted(figures, key=lambda figure: not figure.line.page):
        alike.setdefault((figure.line, figure.kind == "formula"), []).append(figure)
    notes: dict[str, list[Figure]] = {}
    cited: set[str] = set()
    for (_, calculated), cells in alike.items():
        if calculated:  # as one formula, since every row may share a long sum
            used = precedents(Expr("line", tuple(cell.args[0] for cell in cells)))
        else:
            used = [cell for cell in cells if cell.id not in cited]
        by_filing: dict[str, dict[Figure, Record]] = {}
        for figure in used:
            if record := lookup.as_filed((figure if calculated else behind_links(figure)).id):
                by_filing.setdefault(record.source, {})[figure] = record
        for found in by_filing.values():
            taken = list(found.values())
            cited.update(record.id for record in taken)
            uses = "Uses figures of" if taken[1:] else "Uses a figure of"
            name = lookup.heading(taken[0], "filing")
            filing = f"the filing {name}" if name else "an earlier filing"
            place = _place(taken, lookup)
            text = f"{uses if calculated else 'From'} {filing}{place and ': '}{place}."
            notes.setdefault(text, []).extend(cells if calculated else found)
    return notes


def _place(records: Sequence[Record], lookup: Lookup) -> str:
    exhibits = dict.fromkeys(lookup.heading(r, r.exhibit) for r in records if r.exhibit != "filing")
    pages = list(dict.fromkeys(record.page for record in records if record.page))
    words = [listing(filter(None, exhibits))]
    if pages == ["Cover"]:
        words.append("the cover")
    elif 0 < len(pages) <= _MOST_PAGES:
        words.append(f"page{'s' * (len(pages) > 1)}\u00a0{listing(pages)}")
    if len({(r.exhibit, r.page, r.line) for r in records}) == 1 and records[0].line:
        # A built folder does not say which way a figure with a key runs.
        axis = "line or column" if records[0].figure_id.key else "line"
        words.append(f"{axis}\u00a0({records[0].line})")
    return ", ".join(filter(None, words))
