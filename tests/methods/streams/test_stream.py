"""`byway.Stream`: answers in any order of arrival, deletions, repeats, and what it refuses."""

import errno
import tempfile

import numpy as np
import pytest

import byway
from byway import BywayError
from byway.methods._streams import holding, ledger
from byway.methods._streams.tally import Certified, Tally
from byway.methods.spanner_sketch.samplers import WHOLE, Shape, open_samplers
from tests.methods.streams.cases import (
    METHODS,
    ORDERS,
    attacks,
    check_outage,
    incident,
    ordered,
    streamed,
    towns,
)
from tests.support.networks import gnp, multigraph
from tests.support.reference import Network

TOWNS = towns((260, 400, 700))
TOWN = gnp(330, 0.8)


def delete(stream, network, edges):
    stream.delete(network.targets[edges], network.sources[edges])


@pytest.fixture
def small_runs(monkeypatch):
    """Makes the ledger spill to its file many times."""
    monkeypatch.setattr(ledger, "RUN", 5000)


@pytest.mark.parametrize("order", ORDERS)
@pytest.mark.parametrize("method", METHODS)
def test_answers_hold_in_any_order(method, order):
    """Deletions come amid the insertions, and strip a node of the edges that it was certified with."""
    rng, positions = np.random.default_rng(1), ordered(TOWNS, order)
    early, late = np.array_split(positions, 2)
    node = np.bincount(TOWNS.sources[early]).argmax()
    gone = np.union1d(early[np.isin(early, incident(TOWNS, node))][:150], rng.choice(early, 30))
    stream = streamed(TOWNS, early, method=method, faults=400 + len(gone), buffer=3000)
    delete(stream, TOWNS, gone)
    stream.insert(TOWNS.sources[late], TOWNS.targets[late])
    index = stream.index()
    assert index.summary["compactions"] > 1
    assert index.summary["buffer"] < TOWNS.edge_count
    assert index.explicit_edges < TOWNS.edge_count / 2
    assert (index.faults, index.edge_count) == (400, TOWNS.edge_count - len(gone))
    assert 1 < index.stretch <= 7
    rest = np.setdiff1d(incident(TOWNS, node), gone)
    for source, failed, nodes in (node, rest[2:], []), (node, rest[50:], []), *attacks(TOWNS, 400, rng, gone):
        check_outage(TOWNS, index, int(source), failed, nodes, gone)


@pytest.mark.parametrize("method", METHODS)
def test_a_sorted_stream_is_compacted_long_before_it_ends(method):
    network = gnp(1500, 0.5)
    index = streamed(network, method=method, faults=300, buffer=200_000).index()
    assert (index.summary["buffer"], index.summary["clusters"]) == (200_000, 1)
    assert index.nbytes < 2 * network.edge_count
    failed = incident(network, 1400)[:300]
    check_outage(network, index, 1400, failed, step=101)


@pytest.mark.usefixtures("small_runs")
@pytest.mark.parametrize("method", METHODS)
def test_a_repeat_is_a_parallel_edge(method):
    """Node 7 gets most of its edges twice, long after they were forgotten, and one of them 40 times."""
    own = incident(TOWN, 7)
    again = np.r_[own[20:], np.full(38, own[-1]), 5000, 5001]
    both = Network(330, np.r_[TOWN.sources, TOWN.targets[again]], np.r_[TOWN.targets, TOWN.sources[again]])
    positions = np.r_[ordered(TOWN, "shuffled"), np.arange(TOWN.edge_count, both.edge_count)]
    index = streamed(both, positions, method=method, faults=300, buffer=25_000).index()
    assert index.summary["compactions"] == 1
    assert (index.edge_count, index.summary["repeated_pairs"]) == (both.edge_count, len(own) - 18)
    assert index.describe(7)["degree"] == len(incident(both, 7))
    assert not index.distance(7, 300, [edge[:2] for edge in TOWN.triples(own)]).reachable
    assert check_outage(both, index, 7, own).distance(7, 300).reachable


@pytest.mark.parametrize("method", METHODS)
def test_edges_listed_in_both_directions_are_all_kept_with_a_note(method):
    both = Network(330, np.r_[TOWN.sources, TOWN.targets], np.r_[TOWN.targets, TOWN.sources])
    index = streamed(both, ordered(both, "shuffled"), method=method, faults=20, buffer=30_000).index()
    assert (index.summary["compactions"], index.stretch, index.explicit_edges) == (1, 1, both.edge_count)
    assert "both directions" in index.summary["note"]
    check_outage(both, index, 0, range(20))


@pytest.mark.usefixtures("small_runs")
@pytest.mark.parametrize("ledger_kept", [True, False])
def test_an_edge_can_be_deleted_and_inserted_again(ledger_kept):
    own, method = incident(TOWN, 7), "expander" if ledger_kept else "spanner-sketch"
    options = {"method": method, "faults": 300, "buffer": 25_000, "ledger": ledger_kept}
    stream = streamed(TOWN, ordered(TOWN, "shuffled"), **options)
    delete(stream, TOWN, own)
    before = stream.index()
    stream.insert(TOWN.sources[own[:3]], TOWN.targets[own[:3]])
    delete(stream, TOWN, own[:1])
    after = stream.index()
    assert before.summary["compactions"] == 1
    assert not before.distance(7, 300).reachable
    assert after.faults == 300 - len(own) - 1
    assert check_outage(TOWN, after, 7, gone=np.r_[own[0], own[3:]]).distance(7, 300).reachable
    assert not after.distance(7, 300, TOWN.triples(own[1:3])).reachable


@pytest.mark.usefixtures("small_runs")
@pytest.mark.parametrize("method", METHODS)
def test_deleting_an_absent_edge_is_refused_and_changes_nothing(method):
    stream = streamed(TOWN, ordered(TOWN, "shuffled"), method=method, faults=300, buffer=25_000)
    neighbours = TOWN.targets[TOWN.sources == 0]
    present, absent = int(neighbours[0]), int(np.setdiff1d(np.arange(1, 330), neighbours)[0])
    for targets in [present, absent], [present, present], [present, 0]:
        with pytest.raises(BywayError, match=f"between 0 and {targets[1]} would be deleted more often"):
            stream.delete([0, 0], targets)
    stream.delete([0], [present])
    with pytest.raises(BywayError, match="deleted more often"):
        stream.delete([present], [0])
    index = stream.index()
    assert (index.faults, index.summary["compactions"]) == (299, 1)
    check_outage(TOWN, index, 0, incident(TOWN, 0)[2:], gone=[0])


@pytest.mark.parametrize("method", METHODS)
def test_a_deletion_past_the_budget_is_refused_and_the_stream_goes_on(method):
    early, late = np.split(ordered(TOWN, "shuffled"), [35_000])
    stream = streamed(TOWN, early, method=method, faults=10, buffer=10_000)
    delete(stream, TOWN, early[:8])
    with pytest.raises(BywayError, match="takes 10, and these would make 11"):
        delete(stream, TOWN, early[8:11])
    assert stream.index().faults == 2
    stream.insert(TOWN.sources[late], TOWN.targets[late])
    delete(stream, TOWN, late[:2])
    with pytest.raises(BywayError, match="Too many deletions"):
        delete(stream, TOWN, late[2:3])
    index = stream.index()
    assert (index.faults, index.edge_count, index.summary["compactions"]) == (0, TOWN.edge_count - 10, 1)
    check_outage(TOWN, index, int(TOWN.sources[early[0]]), gone=np.r_[early[:8], late[:2]])
    with pytest.raises(BywayError, match="tolerates 0 failed edges"):
        index.distance(0, 1, TOWN.triples(late[2:3]))


@pytest.mark.parametrize("seed", range(6))
def test_a_sparse_multigraph_stays_whole_and_exact(seed, monkeypatch):
    """The buffer must grow. Edges come one at a time, with loops and twins, and some go at once."""
    monkeypatch.setattr(ledger, "RUN", 16)
    network, gone = multigraph(60, 130, seed, weights=None), list(range(seed, 130, 9))
    stream = byway.Stream(60, method=METHODS[seed % 2], faults=25, buffer=8, ledger=seed != 5)
    for edge in range(130):
        stream.insert(network.sources[[edge]], network.targets[[edge]])
        if edge in gone:
            delete(stream, network, [edge])
    index = stream.index()
    assert (index.stretch, index.explicit_edges) == (1, 130 - len(gone))
    for source in range(0, 60, 7):
        check_outage(network, index, source, [edge + 1 for edge in gone[:4]], gone=gone, step=5)


@pytest.mark.parametrize("method", METHODS)
def test_the_index_does_not_depend_on_batches_or_on_earlier_calls(method, tmp_path):
    options = {"method": method, "faults": 50, "buffer": 20_000}
    streamed(TOWN, pieces=1, **options).index().save(tmp_path / "once")
    stream = streamed(TOWN, np.arange(15_000), pieces=40, **options)
    stream.index()
    stream.insert(TOWN.sources[15_000:].tolist(), iter(TOWN.targets[15_000:].astype(np.uint16)))
    stream.index().save(tmp_path / "pieces")
    assert (tmp_path / "once").read_bytes() == (tmp_path / "pieces").read_bytes()
    check_outage(TOWN, byway.load(tmp_path / "once"), 3, incident(TOWN, 3)[:50])


@pytest.mark.parametrize("buffer", [1, 10_000])
def test_a_buffer_with_one_place_left_still_takes_edges_in_batches(buffer, monkeypatch):
    batches, add = [], holding.Holding.add
    monkeypatch.setattr(holding.Holding, "add", lambda *arguments: batches.append(add(*arguments)))
    first, rest = np.split(ordered(TOWN, "shuffled"), [buffer])
    path = np.arange(buffer - 1) + TOWN.node_count
    stream = byway.Stream(TOWN.node_count + buffer, faults=5, buffer=buffer)
    stream.insert(TOWN.sources[first], TOWN.targets[first])
    stream.insert(path, path + 1)
    stream.insert(TOWN.sources[rest], TOWN.targets[rest])
    index = stream.index()
    assert len(batches) < TOWN.edge_count / 100
    assert index.edge_count == TOWN.edge_count + len(path)
    assert index.summary["compactions"] > 0


def test_keys_may_be_strings_and_many():
    stream = byway.Stream(["b", "a", 5, "lonely"], faults=1)
    assert not stream.index().distance("a", "b").reachable
    stream.insert(["a", "b"], ["b", 5])
    assert stream.index().distance("a", 5).distance == 2
    wide = byway.Stream(100_000, faults=1)
    wide.insert([99_999, 70_000, 0], [70_000, 99_999, 99_999])
    wide.delete([70_000], [99_999])
    assert wide.index().distance(0, 70_000).distance == 2


@pytest.mark.parametrize(
    ("nodes", "options", "message"),
    [
        (0, {}, "from 1 to"),
        (True, {}, "from 1 to"),
        ([], {}, "no nodes"),
        (2.5, {}, "Expected a list"),
        (5, {"method": "exact"}, "needs the whole graph"),
        (5, {"faults": -1}, "faults=-1"),
        (5, {"buffer": 0}, "buffer=0"),
        (5, {"strech": 3}, "Did you mean 'stretch'"),
        (5, {"ledger": False}, "needs the ledger"),
    ],
)
def test_bad_options_are_refused(nodes, options, message):
    with pytest.raises(BywayError, match=message):
        byway.Stream(nodes, **{"faults": 1, **options})


@pytest.mark.parametrize(
    ("sources", "targets", "message"),
    [
        ([0, 1], [1], "2 sources but 1 targets"),
        ([0, 1], np.array([1, 5]), "no node 5"),
        (np.array([0, -1]), [1, 2], "no node -1"),
        ([0], [1.5], "must be a string or a 64-bit integer"),
        (0, 1, "Expected a list"),
    ],
)
def test_a_bad_batch_changes_nothing(sources, targets, message):
    stream = byway.Stream(5, faults=2)
    stream.insert([0], [1])
    for call in stream.insert, stream.delete:
        with pytest.raises(BywayError, match=message):
            call(sources, targets)
    assert (stream.index().edge_count, stream.index().faults) == (1, 2)


@pytest.mark.usefixtures("small_runs")
def test_a_stream_that_lost_edges_to_a_full_disk_gives_no_index(monkeypatch):
    def full(**_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(tempfile, "TemporaryFile", full)
    stream = byway.Stream(330, faults=1)
    with pytest.raises(BywayError, match=r"No space left on device.*TMPDIR"):
        stream.insert(TOWN.sources, TOWN.targets)
    with pytest.raises(BywayError, match="interrupted"):
        stream.index()


@pytest.mark.parametrize("size", [65_520, 65_521])
def test_a_tally_gives_back_what_is_left_in_either_field(size):
    tally = Tally(Certified(np.arange(size, dtype=np.int32), np.ones(size, np.int64), ()), 6, 20, seed=3)
    others = np.random.default_rng(0).choice(size - 1, 500, replace=False).astype(np.int32)
    tally.add(np.full(500, size - 1, np.int32), others, 1)
    tally.add(others[30:], np.full(470, size - 1, np.int32), -1)
    words = tally.rows[-1].ravel().astype(np.int32)
    found, state = open_samplers(words, Shape(0, 6, 20, 3), size, size, others[18:30] + 1)
    assert (sorted(found - 1), state, tally.degrees[-1]) == (sorted(others[:18]), WHOLE, 30)


@pytest.mark.parametrize("node_count", [65_536, 65_537])
def test_the_ledger_counts_as_numpy_does(node_count, monkeypatch):
    monkeypatch.setattr(ledger, "RUN", 4096)
    ends = np.sort(node_count - 1 - np.random.default_rng(0).integers(400, size=(2, 30_000)), axis=0)
    codes, kept = ends[0] << 32 | ends[1], ledger.Ledger(node_count)
    for piece in np.array_split(codes, 11):
        kept.add(piece)
    distinct, counts = np.unique(codes, return_counts=True)
    assert kept.copies(np.r_[distinct[::-1], 1]).tolist() == [*counts[::-1], 0]
    assert kept.repeated().tolist() == distinct[counts > 1].tolist()
