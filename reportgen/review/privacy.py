"""The page is passed around, so it holds no claim or policy row and no path of this machine."""

from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import replace
from pathlib import PureWindowsPath

from reportgen.compare.changes.figures import SECTIONS
from reportgen.compare.changes.texts import unnamed_row_changes
from reportgen.compare.comparison import Comparison
from reportgen.filing.filing import Filing
from reportgen.origins import Origin
from reportgen.problems import Problem, counted
from reportgen.reading.folder.files import Folder


def path_shortener(*folders: Folder) -> Callable[[str], str]:
    """Cuts each absolute path of these folders, or that they name, to its last part."""
    paths = {str(folder.path) for folder in folders}
    for folder in folders:
        earlier = folder.document.get("earlier_filings")
        paths.update(map(str, earlier.values()) if isinstance(earlier, dict) else ())
    # A Windows path reads both kinds of slash.
    names = {p: own.name for p in paths if (own := PureWindowsPath(p)).root and own.name}
    longest_first = sorted(names, key=lambda path: (-len(path), path))

    def shorten(text: str) -> str:
        for path in longest_first:
            text = text.replace(path, f"…/{names[path]}")
        return text

    return shorten


def _tables_of_rows(filing: Filing) -> set[Origin]:
    tables = (table for own in filing.inputs.tables.values() for table in own.values())
    return {table.origin for table in tables if table.spec.bulk}


def shown_sets(filing: Filing, sets: Iterable[str]) -> list[str]:
    """Each NAME=VALUE of a what-if, but for the value of a claim's or a policy's cell."""
    rows = tuple(f"{place}, row " for place in _tables_of_rows(filing))
    withheld = ": set to a value that this page does not quote"
    return [own.partition("=")[0] + withheld if own.startswith(rows) else own for own in sets]


def shown_warnings(filing: Filing, warnings: Iterable[str]) -> list[str]:
    """The warnings to show. One on a table of claims or policies may quote it, and is counted."""
    places = _tables_of_rows(filing)
    shorten, shown, withheld = path_shortener(filing.inputs.folder), [], Counter[Origin]()
    for warning in dict.fromkeys(warnings):
        if isinstance(warning, Problem) and warning.origin.whole in places:
            withheld[warning.origin.whole] += 1
        else:
            shown.append(shorten(warning))
    return shown + [
        f"{place}: {counted(count, 'warning')}, left out here as this page quotes none of its "
        "rows. Run `reportgen check`."
        for place, count in withheld.items()
    ]


def without_rows(comparison: Comparison) -> Comparison:
    """The comparison with its changed claims and policies counted, and not named."""
    old, new, chosen = comparison.old, comparison.new, comparison.exhibits
    shorten = path_shortener(old.folder, new.folder)
    changes = [
        c._replace(old=shorten(c.old), new=shorten(c.new)) if c.section == "text" else c
        for c in comparison.changes
        if c.section != "input" or c.is_of_a_number
    ]
    changes += [c for c in unnamed_row_changes(old, new) if not chosen or c.exhibit in chosen]
    return replace(comparison, changes=sorted(changes, key=lambda c: SECTIONS.index(c.section)))
