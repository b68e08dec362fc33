"""The `view` command and its flags."""

from contextlib import suppress
from pathlib import Path
from typing import Annotated

from typer import Option

from reportgen.cli import messages
from reportgen.cli.options import FilingFolder
from reportgen.cli.streams import one_line
from reportgen.garbage import free_all
from reportgen.problems import InputError


def view(
    filing: FilingFolder,
    output: Annotated[
        Path, Option("--output", "-o", help="The folder for the page, or its name, ending .html.")
    ] = Path("output"),
    watch: Annotated[
        bool, Option("--watch", help="The page follows every save, until Ctrl+C.")
    ] = False,
    no_open: Annotated[bool, Option("--no-open", help="Do not open a browser.")] = False,
) -> None:
    """Show a filing in the browser, where any figure can be clicked."""
    from reportgen.commands import viewing

    target = viewing.page_path(filing, output)
    if watch:
        with suppress(KeyboardInterrupt):
            _watch(filing, target, no_open)
        return
    messages.warn(viewing.write_page(filing, target)[1])
    print(one_line(str(target)), flush=True)
    if not no_open and not viewing.open_in_browser(target.resolve().as_uri()):
        messages.aside("No browser could be started. Open the file in one.")


def _watch(filing: Path, target: Path, no_open: bool) -> None:
    from reportgen.commands import viewing
    from reportgen.commands.folders import folder_name
    from reportgen.commands.watching import saved
    from reportgen.review.serving import serving

    with serving(folder_name(filing)) as live:
        for count, _ in enumerate(saved([filing])):
            free_all()  # the filing before
            try:
                review, warnings = viewing.write_page(filing, target)
            except InputError as error:
                live.report(error.problems)
                messages.report_error(error, f"{target} was not written.")
            else:
                live.show(review)
                messages.warn(warnings)
                print(one_line(str(target)), flush=True)
            if not count:
                print(f"The page that follows each save is at {live.address}", flush=True)
                if not no_open:
                    viewing.open_in_browser(live.address)
            messages.aside("Watching for changes. Ctrl+C stops.")
