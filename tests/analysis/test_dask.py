import os
import signal

import numpy as np
import pytest

import byway
from byway.cli import main
from tests.support.networks import multigraph

distributed = pytest.importorskip("distributed")


@pytest.fixture(scope="module")
def client():
    local = {"host": "127.0.0.1", "dashboard_address": None, "scheduler_kwargs": {"dashboard": False}}
    with (
        distributed.LocalCluster(n_workers=2, threads_per_worker=1, **local) as cluster,
        distributed.Client(cluster, set_as_default=False) as client,
    ):
        yield client


def plugins(client):
    held = client.run(lambda dask_worker: list(dask_worker.plugins))
    return [name for names in held.values() for name in names if name.startswith("byway")]


def test_a_worker_killed_midway_changes_nothing(client, monkeypatch):
    network = multigraph(40, 70, seed=3)
    index = byway.build(network.graph())
    scenarios = [network.triples([edge]) for edge in range(network.edge_count)]
    pairs = [(u, v) for u in range(40) for v in range(u % 5, 40, 5)]
    sources, targets = np.array(pairs).T
    truth = [network.distances(range(40), [edge])[sources, targets] for edge in range(network.edge_count)]
    victim = min(client.run(os.getpid).values())
    killed_at, packed = [], []
    pack = byway.Index.__reduce__
    monkeypatch.setattr(byway.Index, "__reduce__", lambda self: packed.append(1) or pack(self))

    def progress(done, total):
        if done >= total // 2 and not killed_at:
            killed_at.append(done)
            os.kill(victim, signal.SIGKILL)

    result = byway.sweep(index, scenarios, pairs, client, progress=progress)
    assert killed_at[0] < len(scenarios) - 20
    np.testing.assert_allclose(result.distances, truth, rtol=1e-12)
    assert np.array_equal(result.distances, byway.sweep(index, scenarios, pairs).distances)
    assert len(packed) <= 2  # Dask may pickle a plugin twice, to check it. There are dozens of batches.
    client.wait_for_workers(2)
    assert victim not in client.run(os.getpid).values()
    assert plugins(client) == []


def test_an_interrupted_sweep_leaves_nothing_on_the_cluster(client):
    index = byway.build(multigraph(20, 40).graph())
    held = []

    def interrupt(done, total):
        held.extend(plugins(client))
        if held:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        byway.sweep(index, byway.n_minus_1(index), [(0, n) for n in range(20)], client, progress=interrupt)
    assert len(held) == 2
    assert plugins(client) == []


def test_the_command_takes_a_schedulers_address(client, tmp_path, capsys):
    byway.build(multigraph(20, 40).graph()).save(tmp_path / "net.byway")
    printed = []
    for where in ([], ["--dask", client.scheduler.address]):
        with pytest.raises(SystemExit, match="0"):
            main(["sweep", str(tmp_path / "net.byway"), "--all-pairs", *where])
        printed.append(capsys.readouterr().out)
    assert printed[0] == printed[1]
    assert "total detour" in printed[0]
