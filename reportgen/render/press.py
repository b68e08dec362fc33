"""Typesets parts on all cores, unless the cache has them."""

import os
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import BrokenExecutor, as_completed
from types import TracebackType
from typing import Any, Self

from reportgen.problems import InputError
from reportgen.render.cache import Cache
from reportgen.render.part import Part, Typeset

# Told the number of parts done, and the number to do.
Progress = Callable[[int, int], None]

_IDLE_SECONDS = 120  # after which a worker whose parent was killed goes too


def _typeset(part: Part, drawn: Mapping[str, bytes]) -> tuple[Typeset, dict[str, bytes]]:
    from reportgen.render import typesetting

    return typesetting.typeset(part, drawn)


def _warm_up() -> None:
    from reportgen.render import typesetting  # noqa: F401


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Press:
    """Workers are fresh processes on every system, and never import the caller's script."""

    def __init__(
        self, cache: Cache, jobs: int | None = None, progress: Progress | None = None
    ) -> None:
        self.cache, self._progress = cache, progress
        self._jobs = min(cores(), 8) if jobs is None else jobs
        if self._jobs < 1:
            raise InputError(f"jobs: {jobs} must be 1 or more.")
        self._pool: Any = None

    def __enter__(self) -> Self:
        if self._jobs > 1:
            from loky import ProcessPoolExecutor

            # Started now, workers import WeasyPrint while this process calculates.
            self._pool = ProcessPoolExecutor(self._jobs, timeout=_IDLE_SECONDS)
            for _ in range(self._jobs):
                self._pool.submit(_warm_up)
        return self

    def __exit__(
        self,
        kind: type[BaseException] | None,
        error: BaseException | None,
        trace: TracebackType | None,
    ) -> None:
        if self._pool:
            self._pool.shutdown(wait=True, kill_workers=kind is not None)

    def run(
        self, parts: Sequence[Part], meanwhile: Callable[[], object] = lambda: None
    ) -> list[Typeset]:
        keys = [self.cache.key(part) for part in parts]
        done = {key: found for key in keys if (found := self.cache.part(key))}
        drawn = {n: svg for part in parts for n in part.charts if (svg := self.cache.chart(n))}
        work = {
            key: (part, {name: drawn[name] for name in part.charts if name in drawn})
            for key, part in zip(keys, parts, strict=True)
            if key not in done
        }
        if self._pool:
            # The longest first, so that no worker is left with one at the end.
            order = sorted(
                work, key=lambda key: (-len(work[key][0].charts), -len(work[key][0].html))
            )
            futures = {self._pool.submit(_typeset, *work[key]): key for key in order}
            results = ((futures[future], future.result()) for future in as_completed(futures))
        else:
            results = ((key, _typeset(*job)) for key, job in work.items())
        meanwhile()
        try:
            for count, (key, (typeset, charts)) in enumerate(results, 1):
                done[key] = typeset
                self.cache.keep_part(key, typeset)
                for name, svg in charts.items():
                    self.cache.keep_chart(name, svg)
                if self._progress:
                    self._progress(count, len(work))
        except BrokenExecutor:
            raise InputError(
                "jobs: a worker was stopped, perhaps for memory. Try --jobs 1."
            ) from None
        return [done[key] for key in keys]
