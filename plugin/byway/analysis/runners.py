"""Where the batches of an analysis run: on threads, on a caller's executor, or on a Dask cluster."""

import os
import sys
import threading
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import CancelledError, Executor, ThreadPoolExecutor, as_completed
from contextlib import contextmanager
from typing import Any, TypeVar

from byway.errors import BywayError

T = TypeVar("T")

Progress = Callable[[int, int], object]

_thread = threading.local()


def check_arguments(executor: Any, progress: Any) -> None:
    if not (executor is None or isinstance(executor, Executor) or _is_dask(executor)):
        raise BywayError(
            f"executor must be a Dask Client or a concurrent.futures.Executor, not {type(executor).__name__}."
        )
    if not (isinstance(progress, bool) or callable(progress)):
        raise BywayError(f"progress must be True, False or a function of (done, total), not {progress!r}.")


def run(
    work: Callable[[Any, Any], T], shared: Any, batches: Sequence[Any], executor: Any
) -> Generator[tuple[int, T], None, None]:
    """Each batch's position and `work(shared, batch)`, as it finishes. Closing this cancels the rest."""
    if _is_dask(executor):
        from byway.analysis.cluster import run_on_cluster

        yield from run_on_cluster(work, shared, batches, executor)
    elif executor is not None:
        yield from _run_on(work, shared, batches, executor)
    else:
        # The kernels release the GIL, so threads use every core and share the one index.
        over = threading.Event()
        with ThreadPoolExecutor(usable_cores(), "byway", lambda: setattr(_thread, "over", over)) as threads:
            try:
                yield from _run_on(work, shared, batches, threads)
            finally:
                over.set()


def stop_if_cancelled() -> None:
    """A long batch calls this now and then, so that Ctrl-C need not wait for it."""
    if hasattr(_thread, "over") and _thread.over.is_set():
        raise CancelledError


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def reporter(progress: Progress | bool, title: str) -> Iterator[Progress]:
    """The caller's own function, or for True one that draws a bar on standard error."""
    if progress is not True:
        yield progress or (lambda done, total: None)
        return
    from rich import progress as bars
    from rich.console import Console

    columns = *bars.Progress.get_default_columns(), bars.MofNCompleteColumn()
    with bars.Progress(*columns, console=Console(stderr=True)) as bar:
        task = bar.add_task(title)
        yield lambda done, total: bar.update(task, completed=done, total=total)


def _run_on(
    work: Callable[[Any, Any], T], shared: Any, batches: Sequence[Any], executor: Executor
) -> Iterator[tuple[int, T]]:
    positions = {executor.submit(work, shared, batch): position for position, batch in enumerate(batches)}
    try:
        for future in as_completed(positions):
            yield positions.pop(future), future.result()
    finally:
        for future in positions:
            future.cancel()


def _is_dask(executor: Any) -> bool:
    distributed = sys.modules.get("distributed")  # Whoever holds a client has imported it.
    return distributed is not None and isinstance(executor, distributed.Client)
