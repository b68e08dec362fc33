"""`init`: a new filing folder from a shipped example."""

import csv
import io
from datetime import date
from pathlib import Path

from reportgen.built.publishing import create_folder, require_new
from reportgen.commands.folders import StrPath, filings_in
from reportgen.problems import InputError, listing, suggest
from reportgen.reading.folder.files import SETTINGS_FILE, read_folder
from reportgen.reading.settings.source import source_files
from reportgen.resources import DEFAULT_EXAMPLE, EXAMPLES


def examples() -> dict[str, str]:
    """What each shipped example is, by name: the comment that opens its filing.toml."""
    return {
        folder.name: (folder / SETTINGS_FILE).read_text("utf-8").partition("\n")[0].lstrip("# ")
        for folder in filings_in(EXAMPLES)
    }


def init(new: StrPath, example: str = DEFAULT_EXAMPLE, *, xlsx: bool = False) -> Path:
    """Start a folder from a shipped example. With `xlsx`, its tables are sheets of one workbook."""
    shipped = {folder.name: folder for folder in filings_in(EXAMPLES)}
    if example not in shipped:
        hint = suggest(example, shipped) or f" They are {listing(shipped)}."
        raise InputError.at("--example", f"there is no example named {example}.{hint}")
    require_new(Path(new))
    folder = read_folder(shipped[example])
    files, as_kept = dict(folder.files), {"expected.csv", *source_files(folder.document)}
    if xlsx and (names := [n for n in files if n.endswith(".csv") and n not in as_kept]):
        tables = {name.removesuffix(".csv"): files.pop(name) for name in names}
        files["tables.xlsx"] = _as_workbook(tables)
    create_folder(Path(new), files)
    return Path(new)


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
