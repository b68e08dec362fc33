"""The commands and their flags."""

import sys
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

import reportgen
from reportgen.cli import comparing, messages, summary_command, view_command
from reportgen.cli.options import FilingFolder, Filings, Jobs
from reportgen.problems import InputError
from reportgen.resources import DEFAULT_EXAMPLE

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    epilog="Exit status: 0 fine, 1 differences found, 2 bad input or usage.",
)

Filed = Annotated[Path, Argument(metavar="FILED", help="The built folder that was filed.")]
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
    from reportgen.commands.building import Build
    from reportgen.commands.many import each

    filings = messages.without_methods(filings or folders.filings_in(Path("inputs")))
    folders.require_distinct(filings)
    filings = list({folders.folder_name(filing): filing for filing in filings}.values())
    build_one = partial(
        reportgen.build, output=output, workbook=workbook, html=html, final=final, only=only
    )

    def build_alone(filing: Path) -> Build:
        with messages.progress_bar(filing.name) as progress:
            return build_one(filing, jobs=jobs, progress=progress)

    def build_each(chosen: list[Path]) -> bool:
        failed = False
        for filing, built in each(partial(build_one, jobs=1), chosen, jobs, build_alone):
            if isinstance(built, InputError):
                messages.report_error(built, f"{filing} was not built.")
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
def check(filings: Filings, jobs: Jobs = None) -> None:
    """Validate filings and tie them out, or verify built folders."""
    from reportgen.commands.many import each

    filings = messages.without_methods(filings)
    status, several = 0, len(filings) > 1
    for filing, checked in each(reportgen.check, filings, jobs):
        if isinstance(checked, InputError):
            messages.report_error(checked, f"{filing} is not valid." * several)
        else:
            messages.report_check(filing, checked)
        status = max(status, 2 if isinstance(checked, InputError) else int(not checked.ok))
    raise typer.Exit(status)


app.command()(summary_command.summary)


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


@app.command()
def by_policy(
    filing: FilingFolder,
    file: Annotated[Path, Argument(metavar="FILE", help="The CSV file to make.")],
    exhibit: Annotated[
        str | None, Option(metavar="EXHIBIT", help="Its id, if there are several books.")
    ] = None,
) -> None:
    """Write each policy's premium at every step, with its id."""
    from reportgen.commands.policies import write_by_policy

    count = write_by_policy(filing, file, exhibit)
    print(f"Wrote {file}, with the ids of {count:,} policies. It is no part of the filing.")


app.command()(view_command.view)
app.command()(comparing.diff)
app.command()(comparing.what_if)


@app.command()
def amend(
    filed: Filed,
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
def approve(
    filed: Filed,
    date: Annotated[str, Option(help="The date of the approval.")],
    changes: comparing.Sets = None,
    effective: Annotated[
        str | None, Option(metavar="DATE", help="When the rates take effect. [default: as filed]")
    ] = None,
    output: Annotated[
        Path, Option("--output", "-o", help="The approved folder goes in here.")
    ] = Path("output"),
    jobs: Jobs = None,
) -> None:
    """Issue the manual's pages, as filed or with the changes ordered."""
    from reportgen.commands.approving import approve_with

    pairs = [comparing.name_and_value(change) for change in changes or ()]
    messages.report_approval(approve_with(filed, output, date, pairs, effective, jobs))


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
    example: Annotated[
        str | None, Option(help=f"The shipped example to start from. [default: {DEFAULT_EXAMPLE}]")
    ] = None,
    method: Annotated[
        str | None, Option(help="Start blank on a method: insurer-1, bureau-1 or a folder.")
    ] = None,
    copy_method: Annotated[
        str | None, Option(metavar="METHOD", help="Copy a shipped method, to make it your own.")
    ] = None,
    xlsx: Annotated[
        bool, Option("--xlsx", help="Put the tables in one workbook, not in CSV files.")
    ] = False,
    listed: Annotated[
        bool, Option("--list", callback=_print_examples, is_eager=True, help="List the examples.")
    ] = False,
) -> None:
    """Start a folder on a method, or from a shipped example."""
    if len(list(filter(None, (example, method, copy_method)))) > 1:
        raise InputError.at("--example, --method and --copy-method", "give only one of these.")
    if copy_method:
        from reportgen.commands.init import copy_method as copy

        copy(new, copy_method)
        print(f"Made {new}. `reportgen init NEW --method {new}` starts a filing on it.")
    elif method:
        reportgen.init(new, xlsx=xlsx, method=method)
        print(f"Made {new} on {method}. `reportgen check {new}` lists what to fill in.")
    else:
        example = example or DEFAULT_EXAMPLE
        reportgen.init(new, example, xlsx=xlsx)
        print(f"Made {new} from {example}. Edit its filing.toml, then run `reportgen build {new}`.")
