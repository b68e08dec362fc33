"""The `summary` command, and its table on the terminal."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from typer import Option

import reportgen
from reportgen.cli import messages
from reportgen.cli.comparing import Form, Format
from reportgen.cli.options import Filings, Jobs
from reportgen.cli.streams import one_line

if TYPE_CHECKING:
    import pandas as pd


def summary(
    filings: Filings,
    output: Annotated[
        Path, Option("--output", "-o", help="Where the builds of input folders are.")
    ] = Path("output"),
    form: Format = Form.text,
    csv: Annotated[
        Path | None, Option(metavar="FILE", help="Also write the rows as a CSV file for Excel.")
    ] = None,
    xlsx: Annotated[
        Path | None, Option(metavar="FILE", help="Also write the rows as a workbook.")
    ] = None,
    jobs: Jobs = None,
) -> None:
    """List filings with their headlines, and say which are out of date."""
    from reportgen.commands import summarizing
    from reportgen.compare.packages.exports import write_json

    rows = reportgen.summary(messages.without_methods(filings), output, jobs=jobs)
    summarizing.write_summary(rows, csv, xlsx)
    if form is Form.csv:
        messages.write(summarizing.as_csv_file(rows).decode("utf-8-sig"))
    elif form is Form.json:
        messages.write(write_json({"filings": rows.to_dict("records")}))
    else:
        _report(rows)
    statuses = set(rows["status"])
    stale = int(summarizing.OUT_OF_DATE in statuses)
    raise typer.Exit(2 if summarizing.IN_ERROR in statuses else stale)


def _report(rows: pd.DataFrame) -> None:
    shown = rows.drop(columns="note")
    table = [[*map(one_line, row)] for row in (list(shown.columns), *shown.to_numpy())]
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    first_headline = list(rows).index("note")
    for row in table:
        cells = enumerate(zip(row, widths, strict=True))
        lined = (c.ljust(w) if at < first_headline else c.rjust(w) for at, (c, w) in cells)
        print("  ".join(lined).rstrip())
    if notes := [
        f"{filing}: {note}" for filing, note in rows[["filing", "note"]].to_numpy() if note
    ]:
        print("", *map(one_line, notes), sep="\n")
