"""`summary`: a row for each of many filings, with its headlines and how it stands."""

import io
import os
from collections.abc import Iterable, Mapping
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

from reportgen.built import publishing
from reportgen.built_folder.folder import BuiltFolder, is_built
from reportgen.built_folder.records import write_csv
from reportgen.commands.diffing import diff, target_file
from reportgen.commands.folders import StrPath, folder_name, named_folder, read_filing, settings_of
from reportgen.commands.many import each
from reportgen.commands.opening import open_filing
from reportgen.compare.packages import exports
from reportgen.problems import InputError, counted, listing
from reportgen.workbook.saving import new_workbook

FINAL, DRAFT, OUT_OF_DATE, IN_ERROR = "final", "draft", "out of date", "in error"
_IDENTITY = ("state", "organization", "effective_date")
_NO_INPUTS = "Its input folder was not found. Name that too, to learn if this is out of date."


def summary(
    filings: Iterable[StrPath] | StrPath, output: StrPath = "output", *, jobs: int | None = None
) -> pd.DataFrame:
    """A row for each input or built folder, and after `note` a column for each headline's id.

    An input folder stands as its build in `output` does, and is a draft if it has none.
    """
    named = [filings] if isinstance(filings, str | os.PathLike) else filings
    paths = [Path(filing) for filing in named]
    identities = {path: _identity(path) for path in paths}
    inputs = {path: own for path, own in identities.items() if not is_built(path)}
    rows = []
    for path, found in each(partial(_standing, Path(output), inputs), paths, jobs):
        if isinstance(found, InputError):
            more = len(found.problems) - 1
            rest = f" `reportgen check` lists {counted(more, 'more error')}." * bool(more)
            found = {"status": IN_ERROR, "note": found.problems[0] + rest}
        rows.append({"filing": str(path), **identities[path], **found})
    columns = dict.fromkeys([*exports.SUMMARY_FIELDS, *(name for row in rows for name in row)])
    return pd.DataFrame(rows, columns=list(columns), dtype=object).fillna("")


def _identity(path: Path) -> dict[str, str]:
    """Read from the settings alone, so that a filing in error still says whose it is."""
    said: Any = {}
    with suppress(InputError, IndexError):
        built = BuiltFolder.at(path)
        settings = built.inputs(settings_only=True) if built else settings_of(path)[0]
        said = settings.document.get("filing")
    return {name: str(said.get(name, "")) if isinstance(said, dict) else "" for name in _IDENTITY}


def _standing(output: Path, inputs: Mapping[Path, dict[str, str]], path: Path) -> dict[str, str]:
    if built := BuiltFolder.at(path):
        if altered := built.differences():
            return {"status": IN_ERROR, "note": altered[0]}
        return _of_build(built, _source(path, inputs)) | built.manifest.headlines
    headlines = {figure.id: figure.text for figure in open_filing(path).headlines}
    built = BuiltFolder.at(output / folder_name(path))
    source = publishing.source_of(built.path) if built else None
    if built is None or (source and not source.samefile(named_folder(path))):
        return {"status": DRAFT, "note": f"It has no build in {output}."} | headlines
    return _of_build(built, path) | headlines


def _source(built: Path, inputs: Mapping[Path, dict[str, str]]) -> Path | None:
    """The input folder that it was built from here, or else the one named with its identity."""
    own = _identity(built)
    alike = [path for path, theirs in inputs.items() if theirs == own]
    return publishing.source_of(built) or (alike[0] if len(alike) == 1 else None)


def _of_build(built: BuiltFolder, source: Path | None) -> dict[str, str]:
    status = FINAL if built.manifest.final else DRAFT
    if source is None:
        return {"status": status, "note": _NO_INPUTS}
    try:
        folder = read_filing(source)
        if built.has_inputs(folder) and "earlier_filings" not in folder.document:
            return {"status": status}
        # Other bytes may be no change: a comment, or a method's value that the filing overrides.
        changes = diff(built.path, source).changes
    except InputError as error:
        return {"status": OUT_OF_DATE, "note": f"{source} now has an error. {error.problems[0]}"}
    if changes.empty:
        return {"status": status}
    places = changes["place"][changes["section"].isin(("input", "text"))]
    files = [name for name in folder.hashes if any(p.startswith(name) for p in places)]
    moved = changes[changes["section"] == "headline"]
    said = [f"Changed since the {status} build: {listing(files, most=4) or 'its inputs'}."]
    said += [f"{row.id}: {row.old} → {row.new}." for row in moved[:1].itertuples()]
    return {"status": OUT_OF_DATE, "note": " ".join(said)}


def as_csv_file(rows: pd.DataFrame) -> bytes:
    return write_csv(list(rows.columns), rows.to_numpy().tolist())


def write_summary(rows: pd.DataFrame, csv: Path | None, xlsx: Path | None) -> None:
    filings = [named_folder(filing) for filing in rows["filing"]]
    if csv:
        publishing.replace_file(target_file(csv, ".csv", *filings), as_csv_file(rows))
    if xlsx:
        target, out = target_file(xlsx, ".xlsx", *filings), io.BytesIO()
        with new_workbook(out) as book:
            book.set_properties({**book.doc_properties, "title": f"Summary: {exports.TITLE}"})
            widths = [30, 18, 34, 16, 12, 60, *[26] * (len(rows.columns) - 6)]
            exports.write_sheet(
                book, "Summary", list(rows.columns), rows.to_numpy().tolist(), widths
            )
        publishing.replace_file(target, out.getvalue())
