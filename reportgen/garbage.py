"""The one place that sets Python's garbage collector.

Figures live as long as their filing, so to look among them for garbage is time lost. The collector
is therefore paused during the work, and run by hand where much has just been let go.
"""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def collector_paused() -> Iterator[None]:
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


@contextmanager
def collector_off_for_good() -> Iterator[None]:
    """For a process that ends afterwards. It is also spared the collection at exit."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()


def keep_for_good() -> None:
    """No later collection, not even that at exit, looks through what exists now."""
    gc.freeze()


def free_recent() -> None:
    """Free what was made and let go since the last collection, such as a page's boxes."""
    gc.collect(0)


def free_all() -> None:
    gc.collect()
