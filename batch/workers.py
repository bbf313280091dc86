"""Sharing tasks out: over threads, over processes or over a cluster. The results are the same."""

import os
import queue
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor
from itertools import islice
from typing import Any, Protocol, Self

from ..data import InputError
from ..model.metrics import Outcome
from .tasks import Task

type Finished = Callable[[int, Outcome], None]
"""Hears the position of a task and its outcome."""
type Tick = Callable[[float], None]
"""Hears, several times a second, how many runs' worth of work is done in tasks that have not finished."""

MAX_JOBS = 1024
TICK_SECONDS = 0.1
BUNDLE_SECONDS = 0.05
"""Short tasks travel in bundles of about this much work, since every hand-over has its price."""


class Pool(Protocol):
    size: int

    def submit(self, bundle: Sequence[Task]) -> Any:
        """A future for the bundle's outcomes."""

    def under_way(self) -> float:
        """The work done so far in unfinished bundles, in runs, if it is known. Raises if the pool is lost."""

    def close(self) -> None:
        """Stop at once, whatever is running."""


class Workers:
    """Where tasks run. Pass one as `jobs=` to keep its processes, or its cluster, from batch to batch.

    with Workers(4) as workers:
        results = run(preset="dynamic", jobs=workers)
    """

    def __init__(self, jobs: int | None = None, scheduler: str | None = None) -> None:
        if jobs is not None and not (isinstance(jobs, int) and 1 <= jobs <= MAX_JOBS):
            raise InputError(
                f"jobs (--jobs) cannot be {jobs}. Give 1 to {MAX_JOBS}, or leave it out to use every core."
            )
        self.jobs, self.scheduler = jobs or cores(), scheduler
        self._pools: dict[str, Pool] = {}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def close(self) -> None:
        while self._pools:
            self._pools.popitem()[1].close()

    def perform(self, tasks: Sequence[Task], finished: Finished, tick: Tick) -> None:
        """Both callbacks are called in the caller's thread, and may raise to stop all work."""
        pool = self._pool_for(tasks)
        if pool is None:
            for position, task in enumerate(tasks):
                finished(position, task.perform(tick))
                tick(0.0)
            return
        try:
            _share_out(pool, tasks, finished, tick)
        except BaseException:
            self.close()
            raise

    def _pool_for(self, tasks: Sequence[Task]) -> Pool | None:
        """None if the caller had best do the work itself."""
        if self.scheduler and tasks:
            raise InputError("--scheduler is not available yet.")
        if self.jobs == 1 or len(tasks) < 2 or any(task.engine == "agents" for task in tasks):
            return None
        return self._pools.setdefault("threads", Threads(self.jobs))


class Threads:
    """The fast engine lets go of the interpreter's lock, so threads run it side by side and start at once."""

    def __init__(self, size: int) -> None:
        self.size = size
        self._executor = ThreadPoolExecutor(size, "ambusim")
        self._closed = False
        self._done: dict[int, float] = {}

    def submit(self, bundle: Sequence[Task]) -> Future[list[Outcome]]:
        return self._executor.submit(self._perform, bundle)

    def under_way(self) -> float:
        return sum(list(self._done.values()))

    def close(self) -> None:
        self._closed = True
        self._executor.shutdown(cancel_futures=True)

    def _perform(self, bundle: Sequence[Task]) -> list[Outcome]:
        outcomes: list[Outcome] = []

        def report(share: float) -> None:
            if self._closed:
                raise CancelledError
            self._done[threading.get_ident()] = len(outcomes) + share

        for task in bundle:
            report(0.0)
            outcomes.append(task.perform(report))
        del self._done[threading.get_ident()]
        return outcomes


def cores() -> int:
    """The cores that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _share_out(pool: Pool, tasks: Sequence[Task], finished: Finished, tick: Tick) -> None:
    bundles = _bundles(tasks, pool.size)
    running: dict[Any, range] = {}
    done: queue.SimpleQueue[Any] = queue.SimpleQueue()
    while True:
        for bundle in islice(bundles, max(0, 3 * pool.size - len(running))):
            future = pool.submit(tasks[bundle.start : bundle.stop])
            running[future] = bundle
            future.add_done_callback(done.put)
        if not running:
            return
        try:
            future = done.get(timeout=TICK_SECONDS)
        except queue.Empty:
            pass
        else:
            for position, outcome in zip(running.pop(future), future.result(), strict=True):
                finished(position, outcome)
        tick(pool.under_way())


def _bundles(tasks: Sequence[Task], workers: int) -> Iterator[range]:
    """Stretches of tasks, which shrink toward the end so that all workers finish together."""
    left = sum(task.rough_seconds for task in tasks)
    start, seconds = 0, 0.0
    for stop, task in enumerate(tasks, 1):
        seconds += task.rough_seconds
        if seconds >= min(BUNDLE_SECONDS, left / (4 * workers)) or stop == len(tasks):
            yield range(start, stop)
            start, seconds, left = stop, 0.0, left - seconds
