"""The command line: arguments, progress and messages. The work is in `reportgen.commands`."""

from reportgen.cli.running import main

__all__ = ["main"]
