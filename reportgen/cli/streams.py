"""Standard output and error, watched for a closed pipe or a full disk."""

import errno
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any, TextIO


class OutputError(Exception):
    """Not an OSError, which Typer would turn into a silent exit status of 1."""


class _Watched:
    def __init__(self, stream: TextIO, name: str) -> None:
        self._stream, self._name = stream, name

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def write(self, text: str) -> int:
        with self._reporting():
            if self._stream is None:
                raise OSError(errno.EBADF, "it is closed")
            return self._stream.write(text)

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
    """A failed write ends the command with one line and exit status 2."""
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
