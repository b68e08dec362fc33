"""Runs a command as a process: its streams, and its exit status."""

import io
import os
import sys

from reportgen.cli import streams
from reportgen.cli.app import app
from reportgen.cli.messages import report_error
from reportgen.garbage import collector_off_for_good
from reportgen.problems import InputError


def main() -> None:
    # NumPy's threads would spin on the workers' cores, and nothing here needs them.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # A pipe on Windows, or the C locale, has no × or →; a file should keep them.
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="replace")
    with streams.watched(), collector_off_for_good():
        try:
            app(prog_name="reportgen")
        except InputError as error:
            report_error(error)
            sys.exit(2)
