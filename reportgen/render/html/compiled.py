"""Our own templates are compiled once, and kept where Python keeps the package's compiled code."""

import sys
from collections.abc import Callable
from contextlib import suppress
from importlib.util import cache_from_source
from pathlib import Path
from types import CodeType

import jinja2

from reportgen.render import toolchain

FOLDER = Path(cache_from_source(__file__)).parent
_IN_PROCESS: dict[tuple[str, str], CodeType] = {}


def compiled(
    environment: jinja2.Environment, file: str, source: str, compile: Callable[[], CodeType]
) -> CodeType:
    if (file, source) not in _IN_PROCESS:
        store = jinja2.FileSystemBytecodeCache(str(FOLDER), "template-%s.jinja")
        # The code also depends on the filters and settings that the program gives Jinja.
        whole = f"{jinja2.__version__} {toolchain.program()} {source}"
        kept = None
        with suppress(Exception):  # a damaged file is a miss
            kept = store.get_bucket(environment, file, None, whole).code
        _IN_PROCESS[file, source] = kept or compile()
        if not (kept or sys.dont_write_bytecode):
            key, checksum = store.get_cache_key(file), store.get_source_checksum(whole)
            bucket = jinja2.bccache.Bucket(environment, key, checksum)
            bucket.code = _IN_PROCESS[file, source]
            with suppress(OSError):  # the package may be read-only
                store.set_bucket(bucket)
    return _IN_PROCESS[file, source]
