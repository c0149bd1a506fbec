import gzip
import os
import threading
import tracemalloc

import numpy as np
import pytest

from byway import BywayError, Graph
from byway.files import edge_batches
from byway.files.tables.text import MAX_BYTES
from tests.support.networks import real, real_path


def test_a_huge_file_is_refused_by_its_size(saved):
    path = saved("from,to\nA,B\n")
    os.truncate(path, MAX_BYTES + 1)  # Sparse, so it takes no room.
    with pytest.raises(BywayError, match=r"more than 1,073,741,824 bytes.*--max-bytes"):
        Graph.from_file(path)


def test_the_limit_counts_unpacked_text(read):
    packed = gzip.compress(b"1,2\n" * 1000)
    with pytest.raises(BywayError, match="more than 3,999 bytes"):
        read(packed, max_bytes=3999)
    assert len(read(packed, max_bytes=4000)) == 1000


def test_a_file_that_expands_without_reason_is_refused(read):
    with pytest.raises(BywayError, match="expands to over 200 times"):
        read(gzip.compress(b"1,2\n" + b"\n" * 12_000_000))


def test_an_endless_line_is_refused(read):
    with pytest.raises(BywayError, match="line 3: A line may have"):
        read("from,to\nA,B\n" + "x" * 1_000_000)


@pytest.mark.parametrize(
    ("path", "message"), [("absent.csv", "No such file"), (".", "directory"), (7, "path")]
)
def test_what_is_no_file(path, message):
    with pytest.raises(BywayError, match=message):
        Graph.from_file(path)


def test_a_pipe_is_read(tmp_path, edges_of):
    os.mkfifo(pipe := tmp_path / "pipe")
    threading.Thread(target=pipe.write_text, args=["from,to\nA,B\n"], daemon=True).start()
    assert edges_of(Graph.from_file(pipe)) == [("A", "B", None)]


@pytest.mark.parametrize("last", ["", "007 1\n"])
def test_batches_have_the_keys_of_the_whole_file(saved, edges_of, last):
    path = saved("".join(f"{n} {n % 7}\n" for n in range(50_000)) + last)
    batches, graph = edge_batches(path), Graph.from_file(path)
    parts = list(batches)
    assert len(parts) > 1
    assert [(u, v, None) for tails, heads, _ in parts for u, v in zip(tails, heads, strict=True)] == edges_of(
        graph
    )
    assert batches.nodes.tolist() == graph._network.keys.values.tolist()
    assert (batches.edge_count, batches.weighted) == (graph.edge_count, False)


def test_batches_of_dimacs(saved):
    batches = edge_batches(saved("p sp 3 1\na 2 1 5\n"))
    assert [[part.tolist() for part in batch] for batch in batches] == [[[2], [1], [5]]]
    assert (batches.nodes.tolist(), batches.edge_count, batches.directed) == ([1, 2, 3], 1, True)


def test_batches_notice_a_changed_file(saved):
    batches = edge_batches(saved("1 2\n2 3\n"))
    saved("1 2\n")
    with pytest.raises(BywayError, match="changed while"):
        list(batches)


def test_the_memory_of_batches_does_not_grow_with_the_edges(saved, monkeypatch):
    monkeypatch.setattr("byway.files.tables.text._BLOCK", 4096)
    peaks = []
    for count in (5_000, 40_000):
        path = saved("100 200\n" * count)
        tracemalloc.start()
        seen = sum(len(sources) for sources, _, _ in edge_batches(path))
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
        assert seen == count
    assert peaks[1] < 1.2 * peaks[0]


@pytest.mark.parametrize("name", ["power-france-rte", "openflights-km"])
def test_real_files_match_numpy(name):
    graph, network = Graph.from_file(real_path(name), pair_mirrors=False), real(name)
    assert np.array_equal(graph._network.links.sources, network.sources)
    assert np.array_equal(graph._network.links.targets, network.targets)
    assert np.array_equal(graph._network.links.weights, network.weights)
