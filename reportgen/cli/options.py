"""Arguments and flags that several commands share."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

FilingFolder = Annotated[
    Path, Argument(metavar="FILING", help="An input folder or a built folder.")
]
Filings = Annotated[
    list[Path], Argument(metavar="FILING...", help="Input folders or built folders.")
]
Jobs = Annotated[
    int | None,
    Option("--jobs", "-j", min=1, help="Processes to work in. [default: all cores, up to 8]"),
]
