"""Typesets batches on all cores, unless the cache has them."""

import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import BrokenExecutor, Future, as_completed
from contextlib import contextmanager
from typing import Any, Self

from reportgen.garbage import collector_paused, keep_for_good
from reportgen.problems import InputError
from reportgen.render.typesetting.batch import Batch, TypesetBatch
from reportgen.render.typesetting.cache import Cache
from reportgen.render.typesetting.watchdog import within_limits

# Told the number of batches done, and the number to do.
Progress = Callable[[int, int], None]

_IDLE_SECONDS = 120  # after which a worker whose parent was killed goes too
_EMPTY_CHART = b'<svg xmlns="http://www.w3.org/2000/svg" width="%f" height="%f"/>'


def _typeset(batch: Batch, drawn: Mapping[str, bytes]) -> TypesetBatch:
    from reportgen.render.typesetting import layout

    return within_limits(lambda: layout.typeset(batch, drawn), batch.own_templates)


def _warm_up() -> None:
    if hasattr(os, "nice"):
        os.nice(5)  # the process that feeds the workers comes first
    with collector_paused():
        from reportgen.render.typesetting import layout  # noqa: F401

        keep_for_good()


@contextmanager
def _watching_workers() -> Iterator[None]:
    try:
        yield
    except BrokenExecutor:
        cause = "a worker was stopped, perhaps for memory. Try --jobs 1."
        raise InputError.at("jobs", cause) from None


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def usual_jobs() -> int:
    """How many processes work at once, unless --jobs says."""
    return min(cores(), 8)


class Typesetter:
    """Typesets batches of sheets in `jobs` worker processes, or takes them from the cache.

    Workers are fresh processes on every system, and never import the caller's script.
    """

    def __init__(
        self, cache: Cache, jobs: int | None = None, progress: Progress | None = None
    ) -> None:
        self.cache, self._progress = cache, progress
        self._jobs = usual_jobs() if jobs is None else jobs
        if self._jobs < 1:
            raise InputError.at("jobs", f"{jobs} must be 1 or more.")
        self._pool: Any = None
        self._started: dict[str, Future[TypesetBatch]] = {}

    def __enter__(self) -> Self:
        if self._jobs > 1:
            from loky import ProcessPoolExecutor

            # Started now, workers import WeasyPrint while this process calculates.
            self._pool = ProcessPoolExecutor(self._jobs, timeout=_IDLE_SECONDS)
            for _ in range(self._jobs):
                self._pool.submit(_warm_up)
        return self

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> None:
        if self._pool:
            self._pool.shutdown(wait=True, kill_workers=kind is not None)

    def start(self, batch: Batch) -> None:
        """Begin on a batch that `run` will soon ask for."""
        if self._pool and not self.cache.batch(key := self.cache.key(batch)):
            with _watching_workers():
                self._submit(key, batch)

    def _drawn(self, batch: Batch) -> dict[str, bytes]:
        """The SVG of a batch's charts."""
        from reportgen.render.charts.drawing import draw  # late, so that no worker imports it

        if batch.counting:
            return {name: _EMPTY_CHART % (*chart["size"],) for name, chart in batch.charts.items()}
        return {name: draw(chart) for name, chart in batch.charts.items()}

    def _submit(self, key: str, batch: Batch) -> Future[TypesetBatch]:
        if key not in self._started:
            self._started[key] = self._pool.submit(_typeset, batch, self._drawn(batch))
        return self._started[key]

    def _outcomes(self, work: Mapping[str, Batch]) -> Iterator[tuple[str, TypesetBatch]]:
        if not self._pool:
            return ((key, _typeset(batch, self._drawn(batch))) for key, batch in work.items())
        order = sorted(work, key=lambda key: -len(work[key].html))  # the longest first
        futures = {self._submit(key, work[key]): key for key in order}
        return ((futures[future], future.result()) for future in as_completed(futures))

    def run(
        self, batches: Sequence[Batch], meanwhile: Callable[[], object] = lambda: None
    ) -> list[TypesetBatch]:
        keys = [self.cache.key(batch) for batch in batches]
        done = {key: found for key in keys if (found := self.cache.batch(key))}
        work = {key: batch for key, batch in zip(keys, batches, strict=True) if key not in done}
        with _watching_workers():
            outcomes = self._outcomes(work)
            meanwhile()
            for count, (key, typeset) in enumerate(outcomes, 1):
                done[key] = typeset
                self.cache.keep_batch(key, typeset)
                if self._progress:
                    self._progress(count, len(work))
        return [done[key] for key in keys]
