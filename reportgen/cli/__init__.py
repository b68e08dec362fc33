"""The command line: arguments, progress and messages. The work is in `reportgen.commands`."""

import gc
import io
import sys

from reportgen.cli import streams
from reportgen.cli.app import app
from reportgen.cli.messages import report_error
from reportgen.problems import InputError


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # A pipe on Windows, or the C locale, has no × or →; a file should keep them.
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="replace")
    # Figures live as long as a command does, so to look among them for garbage is time lost.
    gc.disable()
    with streams.watched():
        try:
            app(prog_name="reportgen")
        except InputError as error:
            report_error(error)
            sys.exit(2)
        finally:
            gc.freeze()
