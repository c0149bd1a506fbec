"""Where a sweep's batches run: on threads, on a caller's executor, or on a Dask cluster."""

import os
import sys
from collections.abc import Generator
from concurrent.futures import Executor, ThreadPoolExecutor, as_completed
from typing import Any

from byway.analysis.work import Question, answer
from byway.errors import BywayError
from byway.graph.arrays import Floats
from byway.index import Index

Finished = Generator[tuple[int, Floats], None, None]
"""Each batch's position and answers, as it finishes. Closing it cancels the rest."""


def check_executor(executor: Any) -> None:
    if not (executor is None or isinstance(executor, Executor) or _is_dask(executor)):
        raise BywayError(
            f"executor must be a Dask Client or a concurrent.futures.Executor, not {type(executor).__name__}."
        )


def run(index: Index, batches: list[list[Question]], executor: Any) -> Finished:
    if _is_dask(executor):
        from byway.analysis.cluster import run_on_cluster

        yield from run_on_cluster(index, batches, executor)
    elif executor is not None:
        yield from _run_on(index, batches, executor)
    else:
        # The kernels release the GIL, so threads use every core and share the one index.
        with ThreadPoolExecutor(usable_cores(), thread_name_prefix="byway-sweep") as threads:
            yield from _run_on(index, batches, threads)


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _run_on(index: Index, batches: list[list[Question]], executor: Executor) -> Finished:
    positions = {executor.submit(answer, index, batch): position for position, batch in enumerate(batches)}
    try:
        for future in as_completed(positions):
            yield positions.pop(future), future.result()
    finally:
        for future in positions:
            future.cancel()


def _is_dask(executor: Any) -> bool:
    distributed = sys.modules.get("distributed")  # Whoever holds a client has imported it.
    return distributed is not None and isinstance(executor, distributed.Client)
