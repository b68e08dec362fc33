"""The `view` command and its flags."""

from pathlib import Path
from typing import Annotated

from typer import Option

from reportgen.cli import messages
from reportgen.cli.options import FilingFolder
from reportgen.cli.streams import one_line


def view(
    filing: FilingFolder,
    output: Annotated[
        Path, Option("--output", "-o", help="The folder for the page, or its name, ending .html.")
    ] = Path("output"),
    no_open: Annotated[bool, Option("--no-open", help="Do not open a browser.")] = False,
) -> None:
    """Show a filing in the browser, where any figure can be clicked."""
    from reportgen.commands import viewing

    target = viewing.page_path(filing, output)
    messages.warn(viewing.write_page(filing, target)[1])
    print(one_line(str(target)), flush=True)
    if not no_open and not viewing.open_in_browser(target.resolve().as_uri()):
        messages.aside("No browser could be started. Open the file in one.")
