"""One command over many filings, on all cores. One filing's error stops no other."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import groupby
from pathlib import Path
from typing import TypeVar

from reportgen.built.fingerprint import earlier_paths
from reportgen.commands.folders import settings_of
from reportgen.garbage import collector_paused, free_all
from reportgen.problems import InputError
from reportgen.render.typesetting.typesetter import usual_jobs

Result = TypeVar("Result")


def each(
    command: Callable[[Path], Result],
    filings: Sequence[Path],
    jobs: int | None = None,
    alone: Callable[[Path], Result] | None = None,
) -> Iterator[tuple[Path, Result | InputError]]:
    """Each filing with its result or its error, in order.

    Filings are shared among workers if there are enough for all. Otherwise they take turns in this
    process, through `alone` if it is given. One with earlier filings waits for those before it.
    """
    workers = jobs or usual_jobs()
    for waits, found in groupby(filings, lambda f: len(filings) < 2 or _has_earlier_filings(f)):
        run = list(found)
        if waits or not 1 < workers <= len(run):
            yield from ((filing, _attempt(alone or command, filing)) for filing in run)
            continue
        from loky import ProcessPoolExecutor

        pool = ProcessPoolExecutor(workers)
        try:
            yield from zip(run, pool.map(partial(_attempt, command), run), strict=True)
        finally:
            pool.shutdown(kill_workers=True)


def _has_earlier_filings(filing: Path) -> bool:
    return any(map(earlier_paths, settings_of(filing)[:1]))


def _attempt(command: Callable[[Path], Result], filing: Path) -> Result | InputError:
    free_all()  # the filing before
    try:
        with collector_paused():
            return command(filing)
    except InputError as error:
        return error
