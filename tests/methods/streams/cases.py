"""Dense graphs, the orders in which they arrive, and the failures that strain an index of them."""

import numpy as np

import byway
from tests.support.networks import gnp
from tests.support.reference import Network, check_answer

METHODS = ("expander", "spanner-sketch")
ORDERS = ("sorted", "shuffled", "sparse-first", "two-sided-first", "interleaved-halves")


def towns(sizes, density=0.7, seed=0, tail=6):
    """Dense towns in a row, with three roads between neighbours and a path that leaves the last."""
    rng, starts, parts = np.random.default_rng(seed), np.cumsum([0, *sizes]), []
    for number, size in enumerate(sizes):
        town = gnp(size, density, seed + number)
        parts.append(np.array([town.sources, town.targets]) + starts[number])
        if number:
            ends = [rng.choice(sizes[side], 3, replace=False) + starts[side] for side in (number - 1, number)]
            parts.append(np.array(ends))
    parts.append(np.array([np.arange(tail) - 1, np.arange(tail)]) + starts[-1])
    return Network(int(starts[-1]) + tail, *np.concatenate(parts, axis=1))


def ordered(network, order, seed=0):
    """Edge positions. The last three orders hide the clusters from the buffer for as long as they can."""
    sources, targets = network.sources, network.targets
    noise = np.random.default_rng(seed).random(network.edge_count)
    keys = {
        "sorted": (targets, sources),
        "shuffled": (noise,),
        "sparse-first": (noise, targets - sources),
        "two-sided-first": (noise, sources % 2 == targets % 2),
        "interleaved-halves": (noise, sources % 2 != targets % 2),
    }
    return np.lexsort(keys[order])


def streamed(network, positions=None, pieces=7, **options):
    stream = byway.Stream(network.node_count, **options)
    for piece in np.array_split(np.arange(network.edge_count) if positions is None else positions, pieces):
        stream.insert(network.sources[piece], network.targets[piece])
    return stream


def incident(network, node):
    return np.flatnonzero((network.sources == node) | (network.targets == node))


def attacks(network, budget, rng, gone=()):
    """(A node to ask about, failed edges, failed nodes), within the budget and among what is not `gone`.

    They depend on the graph alone, and on no index.
    """
    present = np.setdiff1d(np.arange(network.edge_count), gone)
    degrees = np.bincount(np.r_[network.sources[present], network.targets[present]])
    yield 0, [], []
    yield 1, rng.choice(present, budget, replace=False).tolist(), []
    for left in 0, 1, 5, 15, 30, 60:
        node = int(rng.choice(np.flatnonzero(degrees > 60)))
        yield (
            node,
            rng.permutation(np.intersect1d(incident(network, node), present))[left:][:budget].tolist(),
            [],
        )
    # Two neighbours keep their own edge, and the second keeps one more.
    edge = int(rng.choice(present))
    first, second = int(network.sources[edge]), int(network.targets[edge])
    near, far = (
        np.setdiff1d(np.intersect1d(incident(network, end), present), edge) for end in (first, second)
    )
    yield first, np.union1d(near, far[1:])[:budget].tolist(), []
    if degrees[second] <= budget:
        yield first, near[3:][: budget - degrees[second]].tolist(), [second]


def check_outage(network, index, source, failed=(), failed_nodes=(), gone=(), step=23):
    """Holds the index's answers from a node against the network less the failures and what is `gone`."""
    outage, lost = index.without(network.triples(failed), failed_nodes), [*failed, *gone]
    truths = network.distances([source], lost, failed_nodes)[0]
    targets = np.arange(network.node_count)
    for target in targets[::-step].tolist():
        check_answer(outage.distance(source, target), truths[target], index.stretch)
    row = outage.matrix([source], targets)[0]
    assert ((truths <= row) & (row <= index.stretch * truths)).all()
    return outage


def check_spanner(network, outage, stretch, failed=(), failed_nodes=()):
    """Asserts that the edges of an outage survive, and that they join the ends of every edge that does."""
    size, alive = network.node_count, network.alive(failed, failed_nodes)
    tails, heads = network.sources[alive], network.targets[alive]
    surviving = np.full((size, size), np.inf)  # The lightest edge of each pair.
    np.minimum.at(surviving, (np.minimum(tails, heads), np.maximum(tails, heads)), network.costs[alive])
    spanner = Network.of(outage.edges(), size)
    assert (surviving[spanner.sources, spanner.targets] == spanner.costs).all()
    assert (spanner.distances(range(size)) <= stretch * surviving).all()
    return spanner
