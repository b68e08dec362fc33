"""Stops a layout that a filing's own templates or styles have made endless.

It uses no signal, so it works in any thread and on any system.
"""

import ctypes
import sys
import threading
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any, TypeVar

from reportgen import limits
from reportgen.problems import InputError, listing
from reportgen.render import pango

_T = TypeVar("_T")
_SECONDS_BETWEEN_LOOKS = 0.25
_watching = threading.local()


class _Stop(BaseException):
    """Ends a layout. Not an Exception, which WeasyPrint would log and pass over."""


@cache
def _count_pages() -> None:
    """Gives WeasyPrint a limit on pages. It has none, nor a call for each one."""
    module = pango.import_weasyprint().layout.page
    make_page = module.remake_page

    def counted(index: int, *args: Any) -> Any:
        if index >= limits.LAYOUT_PAGES and getattr(_watching, "on", False):
            raise _Stop(f"makes more than {limits.LAYOUT_PAGES:,} pages")
        return make_page(index, *args)

    module.remake_page = counted


class _Watchdog(threading.Thread):
    """Raises `_Stop` in the thread that made it."""

    def __init__(self) -> None:
        super().__init__(daemon=True)
        self.cause, self.done = "", threading.Event()
        self._watched = ctypes.c_ulong(threading.get_ident())
        self._objects = sys.getallocatedblocks()

    def run(self) -> None:
        seconds = 0.0  # added up, so that a sleeping laptop's time does not count
        while not self.done.wait(_SECONDS_BETWEEN_LOOKS):
            seconds += _SECONDS_BETWEEN_LOOKS
            if sys.getallocatedblocks() - self._objects > limits.LAYOUT_OBJECTS:
                self.cause = f"fills memory with more than {limits.LAYOUT_OBJECTS:,} objects"
            elif seconds > limits.LAYOUT_SECONDS:
                self.cause = f"takes more than {limits.LAYOUT_SECONDS} s"
            if self.cause:
                ctypes.pythonapi.PyThreadState_SetAsyncExc(self._watched, ctypes.py_object(_Stop))


def within_limits(lay_out: Callable[[], _T], own_templates: Sequence[str]) -> _T:
    """Runs a layout. If the filing's own templates make it run away, InputError names them."""
    if not own_templates:
        return lay_out()
    _count_pages()
    watchdog = _Watchdog()
    try:
        try:
            _watching.on = True
            watchdog.start()
            result = lay_out()
        finally:
            watchdog.done.set()
            _watching.on = False
            watchdog.join()
        if watchdog.cause:  # WeasyPrint passed over it, and left something out
            raise _Stop
        return result
    except _Stop as stop:
        watchdog.done.set()  # in case it was stopped on its way to the lines above
        _watching.on = False
        cause = f"{watchdog.cause or stop}, which is the limit"
    except (RecursionError, MemoryError):
        cause = "nests too deep or fills memory"
    cure = "Look for a size, a page break or a repetition that runs away."
    raise InputError.at(listing(own_templates), f"laying out a sheet {cause}. {cure}")
