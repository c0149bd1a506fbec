"""What a spanner sketch keeps of each cluster, from a whole graph or from a stream."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from byway.graph import EdgeList
from byway.graph.arrays import Bools, Longs, narrowest
from byway.methods._backbone import decoded, pair_codes
from byway.methods._clusters.building import compress
from byway.methods._clusters.certificate import Tier
from byway.methods._clusters.cluster import EDGE_BYTES, Cluster, needs_sketch
from byway.methods._clusters.packing import pack
from byway.methods._clusters.subgraph import Subgraph
from byway.methods._streams.holding import Holding
from byway.methods._streams.tally import Certified, Tally
from byway.methods.contents import Contents
from byway.methods.spanner_sketch.sample import SAMPLE_DEGREE, sample_edges
from byway.methods.spanner_sketch.samplers import SHAPE_ARRAYS, Shape

# All of a member's levels are too full or empty with a chance of about 2^-capacity.
_LEAST_CAPACITY = 20
_BUFFERED_EDGE_BYTES = 8


class SpannerSketcher:
    def __init__(self, faults: int, hops: int, seed: int) -> None:
        self.faults = faults
        self.hops = hops
        # Samplers cost a member as much as some 80 edges, and `_exposed` says who needs them.
        self.least_degree = max(2 * SAMPLE_DEGREE, min(4 * faults, 80))
        self._seed = seed

    def start(self, base: Certified, graph: Subgraph, last: bool) -> tuple[Tally, Longs] | None:
        size, least = len(base.members), int(base.degrees.min())
        # At most 2f/D members lose all their edges, so more neighbours than that include one that has some.
        capacity = min(max(_LEAST_CAPACITY, 2 * self.faults // least + 1), size)
        exposed = base.degrees[self._exposed(base)]
        word_count = len(exposed) * _levels_for(int(exposed.max(initial=0)), capacity) * (capacity + 2)
        spare = int(base.degrees.sum()) // 2 - 2 * word_count // (
            EDGE_BYTES if last else _BUFFERED_EDGE_BYTES
        )
        if spare <= size * SAMPLE_DEGREE // 2:
            return None
        rng = np.random.default_rng([self._seed, size, int(base.members.sum())])
        sample = sample_edges(graph.induced(np.isin(graph.nodes, base.members)), self.hops, rng)
        if sample is None or len(sample) >= spare:
            return None
        return Tally(base, _levels_for(size, _LEAST_CAPACITY), capacity, int(rng.integers(2**31))), sample

    def pack(self, tallies: Sequence[Tally], explicit: EdgeList, edge_count: int, faults: int) -> Contents:
        finished = [self.finish(tally, faults) for tally in tallies]
        contents = pack([cluster for cluster, _ in finished], explicit, edge_count, faults)
        return _with_shapes(contents, [shape for _, shape in finished])

    def finish(self, tally: Tally, faults: int) -> tuple[Cluster, Shape]:
        """Keeps the members and the levels that `faults` more failures can call for.

        The cluster's one tier has the hops that a lookup checks, and a threshold that picks those members.
        """
        degrees = tally.degrees
        threshold = max(int(degrees[self._exposed(tally.base)].max(initial=0)) - faults, 0)
        sketched = degrees[needs_sketch(degrees, threshold, faults)]
        fewest = max(int(degrees[degrees > 0].min(initial=degrees.max())) - faults, 1)
        capacity = tally.capacity if fewest < 4 * tally.capacity else _LEAST_CAPACITY
        levels = min(_levels_for(int(sketched.max(initial=0)), capacity), tally.rows.shape[1])
        lowest = min(max(math.floor(math.log2(fewest / (2 * capacity))), 0), levels - 1)
        rows = tally.rows[:, lowest:levels, : capacity + 2].copy()
        rows[:, -1] = tally.rows[:, levels - 1 :, : capacity + 2].sum(axis=1, dtype=np.int64) % tally.prime
        cluster = Cluster(
            tally.base.members, degrees, rows.reshape(len(rows), -1), (Tier(threshold, self.hops),)
        )
        return cluster, Shape(lowest, levels, capacity, tally.seed)

    def _exposed(self, base: Certified) -> Bools:
        """The members that can lose over a quarter of the edges that the sample was drawn from."""
        return base.degrees < 4 * self.faults


def build(edges: EdgeList, sketcher: SpannerSketcher) -> Contents:
    """A sketch yields no weights, so each class of `compress` has a single one."""
    shapes: list[Shape] = []

    def find(graph: Subgraph, faults: int, hops: int) -> tuple[list[Cluster], Subgraph]:
        if graph.degrees.max() < sketcher.least_degree:
            return [], graph
        holding = Holding(edges.node_count, sketcher)
        holding.add(pair_codes(*graph.pairs()))
        holding.compact(last=True)
        finished = [sketcher.finish(tally, faults) for tally in holding.tallies]
        shapes.extend(shape for _, shape in finished)
        return [cluster for cluster, _ in finished], Subgraph.of(
            edges.node_count, *decoded(holding.explicit())
        )

    contents = compress(edges, sketcher.faults, sketcher.hops, find, [sketcher.hops], routes=True)
    return _with_shapes(contents, shapes)


def _levels_for(degree: int, capacity: int) -> int:
    """Enough that the last one is at most half full on average."""
    return 1 if degree <= capacity else math.ceil(math.log2(4 * degree / capacity))


def _with_shapes(contents: Contents, shapes: list[Shape]) -> Contents:
    if not contents.node_columns:
        return contents
    arrays = {name: narrowest(values) for name, values in zip(SHAPE_ARRAYS, np.array(shapes).T, strict=True)}
    return replace(contents, arrays={**contents.arrays, **arrays})
