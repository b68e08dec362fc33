"""The commands that report a comparison, and the flags that they share."""

from __future__ import annotations

from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, NoReturn

import typer
from typer import Argument, Option

import reportgen
from reportgen.cli import messages
from reportgen.cli.options import Jobs

if TYPE_CHECKING:
    from reportgen.commands.diffing import Diff


class Form(StrEnum):
    text = "text"
    csv = "csv"
    json = "json"


Why = Annotated[
    str | None, Option(metavar="FIGURE", help="Split this figure's change, not the headline's.")
]
Exhibits = Annotated[
    list[str] | None,
    Option(metavar="EXHIBIT", help="Only this exhibit, by id or number. May be repeated."),
]
Threshold = Annotated[
    str | None, Option(metavar="SIZE", help="Leave out figures that moved less: 0.01 or 2%.")
]
Everything = Annotated[bool, Option("--all", help="List every change, however many.")]
Format = Annotated[Form, Option("--format", help="What goes to standard output.")]
CsvFile = Annotated[
    Path | None, Option(metavar="FILE", help="Also write the changes as a CSV file for Excel.")
]
XlsxFile = Annotated[
    Path | None, Option(metavar="FILE", help="Also write the comparison as a workbook.")
]
PdfFile = Annotated[Path | None, Option(metavar="FILE", help="Also write a summary and redline.")]


def diff(
    old: Annotated[Path, Argument(metavar="OLD", help="An input folder or a built folder.")],
    new: Annotated[Path, Argument(metavar="NEW", help="An input folder or a built folder.")],
    why: Why = None,
    exhibit: Exhibits = None,
    threshold: Threshold = None,
    everything: Everything = False,
    form: Format = Form.text,
    csv: CsvFile = None,
    xlsx: XlsxFile = None,
    pdf: PdfFile = None,
    jobs: Jobs = None,
) -> None:
    """Show what changed between two filings, and why."""
    compared = reportgen.diff(old, new, why=why, exhibits=exhibit or (), threshold=threshold)
    _report(compared, everything, form, csv=csv, xlsx=xlsx, pdf=pdf, jobs=jobs)


def _report(
    compared: Diff,
    everything: bool,
    form: Form,
    *,
    csv: Path | None,
    xlsx: Path | None,
    pdf: Path | None,
    jobs: int | None,
) -> NoReturn:
    from reportgen.cli.diff_report import report_diff

    if csv:
        compared.to_csv(csv)
    if xlsx:
        compared.to_xlsx(xlsx)
    if pdf:
        compared.to_pdf(pdf, jobs=jobs)
        messages.warn(compared.pdf_warnings)
        if volumes := compared.volumes:
            names = ", ".join(file.name for file in volumes)
            messages.aside(f"{pdf} is over max_file_size, so it is also in volumes: {names}.")
    if form is Form.text:
        report_diff(compared, everything)
    else:
        messages.write(compared.to_csv() if form is Form.csv else compared.to_json())
    raise typer.Exit(1 if compared.differs else 0)
