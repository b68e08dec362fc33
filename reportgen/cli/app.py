"""The commands and their flags."""

import sys
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

import reportgen
from reportgen.cli import comparing, messages, view_command
from reportgen.cli.options import FilingFolder, Jobs
from reportgen.garbage import free_all
from reportgen.problems import InputError
from reportgen.resources import DEFAULT_EXAMPLE

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    epilog="Exit status: 0 fine, 1 differences found, 2 bad input or usage.",
)

New = Annotated[Path, Argument(metavar="NEW", help="The folder to make.")]


def _print_version(asked: bool) -> None:
    if asked:
        print(f"reportgen {reportgen.__version__}")
        raise typer.Exit


@app.callback()
def options(
    version: Annotated[
        bool, Option("--version", callback=_print_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Workers' compensation rate filings from a folder of data and actuarial selections."""


@app.command()
def build(
    filings: Annotated[
        list[Path] | None, Argument(metavar="[FILING]...", help="By default, all in inputs/.")
    ] = None,
    output: Annotated[
        Path, Option("--output", "-o", help="Builds go in a folder each, in here.")
    ] = Path("output"),
    workbook: Annotated[
        bool, Option("--workbook", help="Also write workbook.xlsx, with live formulas.")
    ] = False,
    html: Annotated[
        bool, Option("--html", help="Also write review.html, where any figure can be clicked.")
    ] = False,
    final: Annotated[
        bool, Option("--final", help="Refuse what is unfinished, and never lose this build.")
    ] = False,
    only: Annotated[
        str | None, Option(metavar="EXHIBIT", help="Render one exhibit, by id or number.")
    ] = None,
    watch: Annotated[
        bool, Option("--watch", help="Build again at every save, until Ctrl+C.")
    ] = False,
    jobs: Jobs = None,
) -> None:
    """Build filings into PDFs."""
    from reportgen.commands import folders

    filings = filings or folders.filings_in(Path("inputs"))
    folders.require_distinct(filings)
    build_one = partial(reportgen.build, workbook=workbook, html=html, final=final, only=only)

    def build_each(chosen: list[Path]) -> bool:
        failed = False
        for filing in chosen:
            free_all()  # the build before
            try:
                with messages.progress_bar(filing.name) as progress:
                    built = build_one(filing, output, jobs=jobs, progress=progress)
            except InputError as error:
                messages.report_error(error, f"{filing} was not built.")
                failed = True
            else:
                messages.report_build(built)
        return failed

    if not watch:
        raise typer.Exit(2 if build_each(filings) else 0)
    from reportgen.commands.watching import saved

    with suppress(KeyboardInterrupt):
        for changed in saved(filings, output):
            build_each(changed)
            messages.aside("Watching for changes. Ctrl+C stops.")


@app.command()
def check(filing: FilingFolder) -> None:
    """Validate a filing and tie it out, or verify a built folder."""
    checked = reportgen.check(filing)
    messages.report_check(filing, checked)
    raise typer.Exit(0 if checked.ok else 1)


@app.command()
def explain(
    filing: FilingFolder,
    figure: Annotated[
        list[str], Argument(metavar="FIGURE...", help="An id, or a page and line: 12.1 8")
    ],
    depth: Annotated[int | None, Option(min=0, help="Stop after this many steps back.")] = None,
    to: Annotated[
        str, Option(metavar="TEXT", help="Only branches that end at an id or file with this text.")
    ] = "",
) -> None:
    """Show a figure's formula and values, down to file, row and column."""
    from reportgen.cli.explain_report import report_explanation

    steps = reportgen.explain(filing, " ".join(figure), depth=depth, to=to)
    report_explanation(steps, screenful=sys.stdout.isatty() and depth is None and not to)


app.command()(view_command.view)
app.command()(comparing.diff)
app.command()(comparing.what_if)


@app.command()
def amend(
    filed: Annotated[Path, Argument(metavar="FILED", help="The built folder that was filed.")],
    filing: Annotated[Path, Argument(metavar="FILING", help="The corrected inputs.")],
    reason: Annotated[str, Option(help="Why the filing is amended. It prints in the cover note.")],
    date: Annotated[str | None, Option(help="The date of the revision. [default: today]")] = None,
    output: Annotated[
        Path, Option("--output", "-o", help="The amendment's folder goes in here.")
    ] = Path("output"),
    jobs: Jobs = None,
) -> None:
    """Make the replacement package after a correction."""
    amendment = reportgen.amend(filed, filing, output, reason=reason, date=date, jobs=jobs)
    messages.report_amendment(amendment)


@app.command()
def roll(filing: FilingFolder, new: New) -> None:
    """Start next year's folder from this year's."""
    from reportgen.commands.rolling import roll_with_warnings

    messages.warn(roll_with_warnings(filing, new))
    print(f"Made {new}. `reportgen check {new}` lists what to fill in and review.")


def _print_examples(asked: bool) -> None:
    if asked:
        from reportgen.commands.init import examples

        found = examples()
        for name, about in found.items():
            print(f"{name:{max(map(len, found))}}  {about}")
        raise typer.Exit


@app.command()
def init(
    new: New,
    example: Annotated[str, Option(help="The shipped example to start from.")] = DEFAULT_EXAMPLE,
    xlsx: Annotated[
        bool, Option("--xlsx", help="Put the tables in one workbook, not in CSV files.")
    ] = False,
    listed: Annotated[
        bool, Option("--list", callback=_print_examples, is_eager=True, help="List the examples.")
    ] = False,
) -> None:
    """Start a folder from a shipped example."""
    folder = reportgen.init(new, example, xlsx=xlsx)
    advice = f"Edit its filing.toml, then run `reportgen build {folder}`."
    print(f"Made {folder} from {example}. {advice}")
