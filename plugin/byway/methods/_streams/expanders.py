"""The expander method in a stream (the paper's algorithm 8). Its index is an ordinary one."""

import math
from collections.abc import Sequence

from byway.errors import BywayError
from byway.graph import EdgeList
from byway.graph.arrays import Longs
from byway.methods._clusters.cluster import Cluster
from byway.methods._clusters.decomposition import LEAST_DEGREE
from byway.methods._clusters.packing import pack
from byway.methods._clusters.subgraph import Subgraph
from byway.methods._streams.accumulator import ClusterStream
from byway.methods._streams.holding import NO_EDGES
from byway.methods._streams.tally import Certified, Tally
from byway.methods.contents import Contents
from byway.methods.method import StreamOptions


def stream_expanders(node_count: int, faults: int, stretch: float, options: StreamOptions) -> ClusterStream:
    if not options.ledger:
        raise BywayError(
            "method='expander' trusts its degrees, so it needs the ledger to tell repeated edges. "
            "Leave out ledger=False, or use method='spanner-sketch'."
        )
    return ClusterStream(node_count, _ExpanderSketcher(faults, math.floor(stretch)), options)


class _ExpanderSketcher:
    least_degree = LEAST_DEGREE

    def __init__(self, faults: int, hops: int) -> None:
        self.faults = faults
        self.hops = hops

    def start(self, base: Certified, graph: Subgraph, last: bool) -> tuple[Tally, Longs]:
        # A failed node stays in its neighbours' sketches. A deletion can make two nodes cheaper to fail.
        failed_nodes = 2 * self.faults // int(base.degrees.min())
        return Tally(base, 1, min(base.tiers[-1].threshold + failed_nodes, len(base.members))), NO_EDGES

    def pack(self, tallies: Sequence[Tally], explicit: EdgeList, edge_count: int, faults: int) -> Contents:
        clusters = []
        for tally in tallies:
            members, _, tiers = tally.base
            capacity = tiers[-1].threshold + faults // max(int(tally.degrees.min()), 1)
            clusters.append(Cluster(members, tally.degrees, tally.rows[:, 0, 1 : capacity + 2], tiers))
        return pack(clusters, explicit, edge_count, faults)
