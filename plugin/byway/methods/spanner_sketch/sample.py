"""The edges of a cluster that stay explicit. Failures that ignore the seed leave most of them standing."""

import numpy as np

from byway.graph.arrays import Bools, Ints, Longs
from byway.kernels.jit import kernel
from byway.methods._backbone import decoded, edge_codes
from byway.methods._clusters.subgraph import Subgraph
from byway.methods.spanner_sketch.reach import all_within, depths, outliers

SAMPLE_DEGREE = 16
_TREES = 2


def sample_edges(graph: Subgraph, hops: int, rng: np.random.Generator) -> Longs | None:
    """Random edges that join all members within `hops - 2`, or None if that takes over half of them.

    The two spare hops are for the ends of a path, which may each have to step to a member that is intact.
    Shortest-path trees from random roots come on top, so that one search from a root reaches most.
    """
    everyone = np.ones(graph.size, np.bool_)
    degree = SAMPLE_DEGREE
    while degree * graph.size <= graph.edge_count:
        codes = _draw(graph.first, graph.heads, degree, rng)
        drawn = Subgraph.of(graph.size, *decoded(codes))
        far = np.flatnonzero(outliers(drawn, everyone, hops - 2))
        if all_within(drawn.first, drawn.heads, far, everyone, hops - 2):
            trees = [_tree(graph, int(root), rng) for root in rng.integers(graph.size, size=_TREES)]
            tails, heads = decoded(np.unique(np.concatenate([codes, *trees])))
            return edge_codes(graph.nodes[tails], graph.nodes[heads])
        degree += degree // 2
    return None


def _tree(graph: Subgraph, root: int, rng: np.random.Generator) -> Longs:
    parents = _parents(graph.first, graph.heads, depths(graph.first, graph.heads, root), rng)
    children: Bools = parents >= 0
    return edge_codes(np.flatnonzero(children), parents[children])


@kernel
def _draw(first: Longs, heads: Ints, degree: int, rng: np.random.Generator) -> Longs:
    """Each edge with the chance that gives its poorer end `degree` of them, as codes of local nodes."""
    codes = []
    for node in range(len(first) - 1):
        for head in heads[first[node] : first[node + 1]]:
            poorer = min(first[node + 1] - first[node], first[head + 1] - first[head])
            if node < head and rng.random() * poorer < degree:
                codes.append(node << 32 | head)
    return np.array(codes, np.int64)


@kernel
def _parents(first: Longs, heads: Ints, levels: Ints, rng: np.random.Generator) -> Longs:
    """A random neighbour of each node among those that are nearer to the root, or -1."""
    parents = np.full(len(levels), -1, np.int64)
    for node in range(len(levels)):
        choices = 0
        for head in heads[first[node] : first[node + 1]]:
            if levels[head] < levels[node]:
                choices += 1
                if rng.random() * choices < 1:
                    parents[node] = head
    return parents
