"""Batches on a Dask cluster."""

import pickle
import uuid
from collections.abc import Callable, Generator, Sequence
from typing import Any

from distributed import Client, WorkerPlugin, as_completed, get_worker

_IN_FLIGHT = 4  # Batches for each worker thread. Submitting all at once would swamp the scheduler.


class _Delivery(WorkerPlugin):
    """Brings what the batches share to each worker once, and to any that joins later.

    Scattered data would be lost with the workers that hold it. The scheduler keeps a plugin.
    """

    def __init__(self, work: Callable[[Any, Any], Any], shared: Any) -> None:
        self.work = work
        self.shared = shared


def run_on_cluster(
    work: Callable[[Any, Any], Any], shared: Any, batches: Sequence[Any], client: Client
) -> Generator[tuple[int, Any], None, None]:
    name = f"byway-sweep-{uuid.uuid4().hex}"
    waiting = enumerate(batches)
    running: dict[Any, int] = {}
    finished = as_completed(loop=client.loop)

    def submit() -> None:
        room = _IN_FLIGHT * max(1, sum(client.nthreads().values())) - len(running)
        for _, (position, batch) in zip(range(room), waiting, strict=False):
            # As bytes, since Dask would search every tuple and list of a batch for its own keys.
            future = client.submit(_answer, name, pickle.dumps(batch), key=f"{name}-{position}")
            running[future] = position
            finished.add(future)

    try:
        client.register_plugin(_Delivery(work, shared), name=name)
        submit()
        for future in finished:
            yield running.pop(future), future.result()
            submit()
    finally:
        if client.status == "running":
            client.cancel(list(running))
            client.unregister_worker_plugin(name)


def _answer(name: str, batch: bytes) -> Any:
    delivery: Any = get_worker().plugins[name]
    return delivery.work(delivery.shared, pickle.loads(batch))
