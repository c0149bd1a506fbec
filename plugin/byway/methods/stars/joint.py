"""Chooses stars together, for budgets that no single star can stand, such as one failure for each node.

Stars that are taken one by one find ever fewer open edges, and give out before any edge has all its
covers. Here each 1-hop star holds every edge between its members, covered or not, so that all have high
degrees and small sketches. They share one tolerance, which is chosen with their number on a sample of edges.
"""

from dataclasses import dataclass, field

import numpy as np

from byway.graph.arrays import Ints, Longs
from byway.methods._clusters.certificate import Tier
from byway.methods._clusters.cluster import EDGE_BYTES, Cluster, Star, stored_bytes
from byway.methods._clusters.decomposition import cores
from byway.methods._clusters.subgraph import Subgraph
from byway.methods.stars.certificate import NEAR_HOPS, certify_one_hop, covers_needed, tolerance_for

_COVERS = range(2, 17)
_MOST_STARS = 128
_SAMPLE = 20_000
_LEAST_COVERED = 0.9
_LEAST_DENSITY = 0.25  # A star holds about the square of the density, as a share of the edges.


@dataclass
class JointCover:
    """The stars of one tolerance, root by root."""

    graph: Subgraph
    faults: int
    tolerance: int
    sample_covers: Longs
    stars: list[tuple[int, Ints, Tier]] = field(default_factory=list)  # Local root, local members, tier.
    star_bytes: int = 0
    least_bytes: float = (
        np.inf
    )  # With a byte for each explicit edge. It is reached by the first `count` stars.
    count: int = 0
    saving: float = 0  # Of those, as `cover` reckons it.

    @property
    def covers(self) -> int:
        return covers_needed(self.tolerance, self.faults)

    def add(self, root: int, star: Subgraph, hops: int, sample: Longs) -> None:
        tier = certify_one_hop(np.sort(star.degrees[star.nodes != root]), self.tolerance, self.faults, hops)
        self.stars.append((root, star.nodes, tier))
        self.star_bytes += stored_bytes(
            star.degrees, tier.threshold, self.faults, self.graph.degrees[star.nodes]
        )
        self.sample_covers += np.isin(sample, star.nodes).all(axis=0)
        covered = float(np.mean(self.sample_covers >= self.covers))
        total = self.star_bytes + (1 - covered) * self.graph.edge_count
        if covered >= _LEAST_COVERED and total < self.least_bytes:
            self.least_bytes, self.count = total, len(self.stars)
            self.saving = EDGE_BYTES * covered * self.graph.edge_count - self.star_bytes

    def clusters(self) -> tuple[list[Cluster], Subgraph]:
        """The stars, and the edges that lie in too few of them."""
        graph, clusters = self.graph, []
        memberships = np.zeros((_MOST_STARS // 64, graph.size), np.uint64)
        for number, (root, members, tier) in enumerate(self.stars[: self.count]):
            memberships[number // 64, members] |= np.uint64(1 << number % 64)
            star = Star(int(graph.nodes[root]), self.tolerance, np.zeros(len(members), np.bool_), joint=True)
            held = graph.on(members.astype(np.int64))
            clusters.append(Cluster.of(held, (tier,), self.faults, graph.degrees[members], star=star))
        shared = np.zeros(len(graph.heads), np.uint8)
        for bits in memberships[memberships.any(axis=1)]:
            shared += np.bitwise_count(np.repeat(bits, graph.degrees) & bits[graph.heads])
        return clusters, graph.keeping(shared < self.covers)


def joint_cover(graph: Subgraph, faults: int, hops: int) -> JointCover | None:
    """The smallest that covers nine edges in ten, if there is one."""
    if hops < NEAR_HOPS or not _is_dense(graph):
        return None
    local = graph._replace(nodes=np.arange(graph.size, dtype=np.int32))
    entries = np.linspace(0, len(graph.heads) - 1, min(_SAMPLE, len(graph.heads))).astype(np.int64)
    sample = np.array([np.searchsorted(graph.first, entries, side="right") - 1, graph.heads[entries]])
    tolerances = sorted({tolerance_for(covers, faults) for covers in _COVERS})
    attempts = [JointCover(graph, faults, each, np.zeros(len(entries), np.int64)) for each in tolerances]
    for root in np.argsort(-graph.degrees, kind="stable")[:_MOST_STARS].tolist():
        least = min(attempt.least_bytes for attempt in attempts)
        hopeful = [attempt for attempt in attempts if attempt.star_bytes < least]
        star = local.on(np.sort(np.r_[root, graph.heads[graph.first[root] : graph.first[root + 1]]]))
        for attempt in hopeful:
            # The root is joined to all, so it is the last to be peeled, and keeps more than it tolerates.
            if (star := star.core(attempt.tolerance * 5 // 4 + 1)).size:
                attempt.add(root, star, hops, sample)
    best = min(attempts, key=lambda attempt: attempt.least_bytes)
    return best if best.saving > 0 else None


def _is_dense(graph: Subgraph) -> bool:
    for _, core in cores(graph):
        if core.edge_count < _LEAST_COVERED * graph.edge_count:
            break
        if 2 * core.edge_count >= _LEAST_DENSITY * core.size**2:
            return True
    return False
