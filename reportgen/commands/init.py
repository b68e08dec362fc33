"""`init`: a new filing folder from an example, or on a method."""

import csv
import io
from datetime import date
from pathlib import Path

from reportgen.built.publishing import create_folder, require_new, require_outside
from reportgen.commands.folders import StrPath, filings_in
from reportgen.next_year.carrying import extending, path_from, with_method_within
from reportgen.next_year.starting import starting_files
from reportgen.problems import InputError, listing, suggest, suggest_or_list
from reportgen.reading.folder.files import SETTINGS_FILE, read_folder
from reportgen.reading.methods import SHIPPED, read_filing_folder, shipped_methods
from reportgen.reading.settings.source import source_files
from reportgen.resources import DEFAULT_EXAMPLE, EXAMPLES, METHODS

# The example that is a folder of filings, with their method.
_STATES = "example-states"


def examples() -> dict[str, str]:
    """What each shipped example is, by name: the comment that opens its filing.toml."""
    return {
        folder.name: (folder / SETTINGS_FILE).read_text("utf-8").partition("\n")[0].lstrip("# ")
        for folder in filings_in(EXAMPLES)
    }


def init(
    new: StrPath, example: str = DEFAULT_EXAMPLE, *, xlsx: bool = False, method: str | None = None
) -> Path:
    """Start a folder from a shipped example, or a blank one on a `method`, shipped or a folder.

    With `xlsx`, its tables are sheets of one workbook.
    """
    files, extracts = _on_method(Path(new), method) if method else _from_example(example)
    if xlsx and SETTINGS_FILE not in files:
        raise InputError.at("--xlsx", f"{example} is several folders, and has only CSV files.")
    require_new(Path(new))
    as_kept = {"expected.csv", *extracts, *(name for name in files if "/" in name)}
    if xlsx and (names := [n for n in files if n.endswith(".csv") and n not in as_kept]):
        tables = {name.removesuffix(".csv"): files.pop(name) for name in names}
        files["tables.xlsx"] = _as_workbook(tables)
    create_folder(Path(new), files)
    return Path(new)


def copy_method(new: Path, name: str) -> None:
    """A shipped method as a folder, to be changed and extended."""
    files = read_folder(_shipped(name, "--copy-method")).own
    require_new(new)
    create_folder(new, files)


def _shipped(name: str, flag: str) -> Path:
    if (name := name.removeprefix(SHIPPED)) not in shipped_methods():
        hint = suggest_or_list(name, shipped_methods())
        raise InputError.at(
            flag, f"{name} is no shipped method, nor a folder with a {SETTINGS_FILE}.{hint}"
        )
    return METHODS / name


def _from_example(example: str) -> tuple[dict[str, bytes], set[str]]:
    """Its files, and which of them are extracts."""
    shipped = {folder.name: folder for folder in filings_in(EXAMPLES)}
    if example == _STATES:
        folders = map(read_folder, filings_in(EXAMPLES / _STATES))
        return {f"{f.path.name}/{n}": data for f in folders for n, data in f.own.items()}, set()
    if example not in shipped:
        names = [*shipped, _STATES]
        hint = suggest(example, names) or f" They are {listing(names)}."
        raise InputError.at("--example", f"there is no example named {example}.{hint}")
    folder = read_filing_folder(shipped[example])
    return with_method_within(folder, folder.own), source_files(folder.document)


def _on_method(new: Path, method: str) -> tuple[dict[str, bytes], set[str]]:
    is_folder = (Path(method) / SETTINGS_FILE).is_file()
    path = Path(method) if is_folder else _shipped(method, "--method")
    require_outside(new, path)
    extends = path_from(new, path) if is_folder else SHIPPED + path.name
    return extending(starting_files(path), extends), set()


def _as_workbook(tables: dict[str, bytes]) -> bytes:
    from reportgen.workbook.saving import new_workbook

    out = io.BytesIO()
    with new_workbook(out) as book:
        bold, text = book.add_format({"bold": True}), book.add_format({"num_format": "@"})
        day = book.add_format({"num_format": "yyyy-mm-dd"})
        for name, data in tables.items():
            header, *rows = csv.reader(io.StringIO(data.decode()))
            sheet = book.add_worksheet(name)
            sheet.write_row(0, 0, header, bold)
            sheet.freeze_panes(1, 0)
            for at, (title, *cells) in enumerate(zip(header, *rows, strict=True)):
                # As text, a class code keeps its zeros.
                coded, width = title == "class_code", max(map(len, [title, *cells])) + 3
                sheet.set_column(at, at, width, text if coded else None)
                for row, cell in enumerate(cells, 1):
                    if title.endswith("_date"):
                        sheet.write_datetime(row, at, date.fromisoformat(cell), day)
                    elif not coded and cell.lstrip("-").replace(".", "", 1).isdigit():
                        sheet.write_number(row, at, float(cell))
                    elif cell:
                        sheet.write_string(row, at, cell)
    return out.getvalue()
