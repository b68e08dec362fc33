"""Standard output and error, kept free of control characters and watched for a failed write."""

import errno
import os
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any, TextIO

# What a terminal would obey, and the marks that reverse the order of a line.
_CONTROL = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]|\r(?!\n)")


def visible(text: str) -> str:
    """With control characters spelt out, in the form that TOML and JSON both read."""
    return _CONTROL.sub(lambda found: f"\\u{ord(found[0]):04x}", text)


def one_line(text: str) -> str:
    """`visible`, with line breaks too: in a user's name, one could pass for another message."""
    return visible(text).replace("\r", r"\r").replace("\n", r"\n")


def terminal() -> TextIO:
    """Standard error as it is, for the progress bar, which must move the cursor."""
    return getattr(sys.stderr, "_stream", sys.stderr)


class OutputError(Exception):
    """A failed write. Not an OSError, which Typer would turn into a silent exit status of 1."""


class _Watched:
    """A stream that spells out control characters, and raises OutputError if a write fails."""

    def __init__(self, stream: TextIO, name: str) -> None:
        self._stream, self._name = stream, name

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def write(self, text: str) -> int:
        with self._reporting():
            if self._stream is None:
                raise OSError(errno.EBADF, "it is closed")
            self._stream.write(visible(text))
            return len(text)

    def flush(self) -> None:
        with self._reporting():
            if self._stream is not None:
                self._stream.flush()

    @contextmanager
    def _reporting(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            # Python flushes the stream once more as it exits, and would complain again.
            with suppress(OSError, AttributeError), open(os.devnull, "wb") as nowhere:
                os.dup2(nowhere.fileno(), self._stream.fileno())
            cause = error.strerror or error
            raise OutputError(f"{self._name}: this cannot be written ({cause}).") from None


@contextmanager
def watched() -> Iterator[None]:
    """Watches both streams, so that a failed write ends the command with one line and status 2."""
    out, err = sys.stdout, sys.stderr
    sys.stdout = _Watched(out, "standard output")
    sys.stderr = err and _Watched(err, "standard error")
    try:
        try:
            yield
        finally:
            sys.stdout.flush()
    except OutputError as error:
        with suppress(OutputError):
            print(error, file=sys.stderr, flush=True)
        sys.exit(2)
    finally:
        sys.stdout, sys.stderr = out, err
