"""Hop counts in the recovered edges of one cluster."""

import numpy as np

from byway.graph.arrays import Bools, Ints, Longs
from byway.kernels.jit import kernel
from byway.methods._clusters.subgraph import Subgraph


def outliers(graph: Subgraph, wanted: Bools, hops: int) -> Bools:
    """The wanted nodes that are over half of `hops` from the node of most edges. The others are close."""
    return wanted & (depths(graph.first, graph.heads, int(graph.degrees.argmax())) > hops // 2)


@kernel
def depths(first: Longs, heads: Ints, root: int) -> Ints:
    """The hops from the root to each node, and a number above any stretch where there is no path."""
    unreached = np.iinfo(np.int32).max
    found = np.full(len(first) - 1, unreached, np.int32)
    queue = np.empty(len(found), np.int32)
    found[root], queue[0], start, stop = 0, root, 0, 1
    while start < stop < len(found):
        node = queue[start]
        start += 1
        for head in heads[first[node] : first[node + 1]]:
            if found[head] == unreached:
                found[head], queue[stop] = found[node] + 1, head
                stop += 1
    return found


@kernel
def all_within(first: Longs, heads: Ints, sources: Longs, wanted: Bools, hops: int) -> bool:
    """Whether every wanted node is within `hops` of every source. It searches from 64 of them at once."""
    for start in range(0, len(sources), 64):
        seen, everyone = np.zeros(len(wanted), np.int64), 0
        for bit in range(min(64, len(sources) - start)):
            seen[sources[start + bit]] |= 1 << bit
            everyone |= 1 << bit
        done, moved, hop = False, True, 0
        while moved and hop < hops and not done:
            before, done, moved, hop = seen.copy(), True, False, hop + 1
            for node in range(len(seen)):
                if before[node] != everyone:
                    bits = before[node]
                    for head in heads[first[node] : first[node + 1]]:
                        bits |= before[np.uint32(head)]
                    seen[node] = bits
                    moved |= bits != before[node]
                    done &= bits == everyone or not wanted[node]
        if not done:
            return False
    return True
