"""Figures taken from filings that were built earlier."""

from collections.abc import Mapping

from reportgen.problems import InputError, Problems
from reportgen.reading import built_folder, finals
from reportgen.reading.built_folder import Record
from reportgen.reading.folder import Folder
from reportgen.reading.settings import setting_place

# A build keeps what it took in this file of its inputs, and can then be recalculated alone.
KEPT_FILE = built_folder.EARLIER_FIGURES


def source_of(path: str) -> str:
    return f"the built filing {path}"


def read_earlier(folder: Folder, paths: Mapping[str, str], problems: Problems) -> dict[str, Record]:
    """Every figure on offer, by ids such as `prior:indication.rate_change`."""
    kept = (
        built_folder.read_records(folder.files[KEPT_FILE], KEPT_FILE)
        if KEPT_FILE in folder.files
        else None
    )
    figures: dict[str, Record] = {}
    for name, path in paths.items():
        if kept is not None:
            own = {id: record for id, record in kept.items() if id.startswith(f"{name}:")}
            if all(record.source == source_of(path) for record in own.values()):
                figures |= own
                continue
        try:
            for id, record in built_folder.read_kept_figures(folder.path / path).items():
                figures[f"{name}:{id}"] = record._replace(id=f"{name}:{id}", source=source_of(path))
        except InputError as error:
            problems.error(setting_place("earlier_filings", name), str(error))
        if final := finals.displaced_from(folder.path / path):
            problems.warn(
                setting_place("earlier_filings", name),
                f"{path} is not a final build. The last one that was is now beside it, in "
                f"{final.parent.name}/{final.name}. Name that, if it is what was filed.",
            )
    if kept is not None:
        cause = "earlier filings' figures are read from this file. Delete it to read them afresh."
        problems.warn(KEPT_FILE, cause)
    return figures
