"""The commands that report a comparison, and the flags that they share."""

from __future__ import annotations

import re
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, NoReturn

import typer
from typer import Argument, Option

import reportgen
from reportgen.cli import messages
from reportgen.cli.options import FilingFolder, Jobs
from reportgen.problems import InputError, listing

if TYPE_CHECKING:
    from reportgen.commands.diffing import Diff


class Form(StrEnum):
    text = "text"
    csv = "csv"
    json = "json"


_SET = "An input figure's id or a setting's path, and its value. May be repeated."
Sets = Annotated[list[str] | None, Option("--set", metavar="NAME=VALUE", help=_SET)]
Why = Annotated[
    str | None, Option(metavar="FIGURE", help="Follow this figure, and not the headline.")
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
HtmlFile = Annotated[
    Path | None, Option(metavar="FILE", help="Also write a page for the browser, old beside new.")
]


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
    html: HtmlFile = None,
    jobs: Jobs = None,
) -> None:
    """Show what changed between two filings, and why."""
    compared = reportgen.diff(old, new, why=why, exhibits=exhibit or (), threshold=threshold)
    _report(compared, everything, form, csv, xlsx, pdf, html, jobs)


def what_if(
    filing: FilingFolder,
    changes: Sets = None,
    solve: Annotated[
        str | None, Option(metavar="NAME", help="Find the value of this input that meets --target.")
    ] = None,
    target: Annotated[
        str | None, Option(metavar="FIGURE=VALUE", help="What --solve is to reach.")
    ] = None,
    decimals: Annotated[
        int | None, Option(help="The most decimals that --solve may give. [default: 6]")
    ] = None,
    why: Why = None,
    exhibit: Exhibits = None,
    threshold: Threshold = None,
    everything: Everything = False,
    form: Format = Form.text,
    csv: CsvFile = None,
    xlsx: XlsxFile = None,
    pdf: PdfFile = None,
    html: HtmlFile = None,
    jobs: Jobs = None,
) -> None:
    """Show what other inputs would give, changing no file.

    With no --set, try each trend fit and development average that the pages show.
    """
    from reportgen.commands.what_if import compare_with, solve_with

    pairs: list[tuple[str, object]] = [name_and_value(change) for change in changes or ()]
    if solve and target:
        solved = solve_with(filing, solve, *name_and_value(target, "--target"), decimals, pairs)
        (print if form is Form.text else messages.aside)(f"{solved.said}\n")
        pairs.append((solve, solved.value))
    elif solve or target or decimals is not None:
        raise InputError.at("--solve and --target", "solving needs both of these.")
    if not pairs:
        values = exhibit, threshold, everything or None, pdf, html, jobs
        flags = zip(("exhibit", "threshold", "all", "pdf", "html", "jobs"), values, strict=True)
        if given := [f"--{flag}" for flag, value in flags if value is not None]:
            raise InputError.at(
                listing(given),
                "this needs a --set. The list of alternatives takes --why, "
                "--format, --csv and --xlsx. To print it, add an exhibit of type alternatives.",
            )
        _list_alternatives(filing, why, form, csv, xlsx)
        return
    compared = compare_with(filing, pairs, why, exhibit or (), threshold)
    messages.warn(compared.warnings)
    _report(compared, everything, form, csv, xlsx, pdf, html, jobs)


def _list_alternatives(
    filing: Path, why: str | None, form: Form, csv: Path | None, xlsx: Path | None
) -> None:
    from reportgen.cli.alternatives_report import report_alternatives
    from reportgen.commands.what_if import try_each, write_outcomes
    from reportgen.compare.packages.alternatives import NONE

    outcomes = try_each(filing, why)
    write_outcomes(outcomes, filing, csv, xlsx)
    if not outcomes.tried:
        (print if form is Form.text else messages.aside)(f"{NONE} Try a value with --set.")
    if form is Form.csv:
        messages.write(outcomes.as_csv_file().decode("utf-8-sig"))
    elif form is Form.json:
        messages.write(outcomes.as_json())
    elif outcomes.tried:
        report_alternatives(outcomes, outcomes.tried)


def name_and_value(change: str, flag: str = "--set") -> tuple[str, str]:
    """The two sides of a --set. An = within brackets or quotation marks is part of the name."""
    if not (match := re.fullmatch(r'((?:\[[^\]]*\]|"[^"]*"|[^=])++)=(.*)', change, re.DOTALL)):
        cure = "write NAME=VALUE, all within one pair of quotation marks."
        raise InputError.at(f"{flag} {change}", cure)
    return match[1], match[2]


def _report(
    compared: Diff,
    everything: bool,
    form: Form,
    csv: Path | None,
    xlsx: Path | None,
    pdf: Path | None,
    html: Path | None,
    jobs: int | None,
) -> NoReturn:
    from reportgen.cli.diff_report import report_diff

    if csv:
        compared.to_csv(csv)
    if xlsx:
        compared.to_xlsx(xlsx)
    if html:
        compared.to_html(html, jobs=jobs)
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
