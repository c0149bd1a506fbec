"""From clusters and explicit edges to what an index stores. `tables` reads it back."""

from collections.abc import Sequence

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from byway.graph import EdgeList
from byway.graph.arrays import Array, narrowest, offsets_of
from byway.methods._clusters.cluster import Cluster, needs_sketch
from byway.methods._clusters.spectrum import error_probability
from byway.methods._search import narrowest_weights, table_arrays
from byway.methods.contents import Column, Contents, Fact

FORGOTTEN = "forgotten_counts"
"""The coded array of each node's forgotten edges, where its degrees in clusters do not tell."""


def pack(clusters: Sequence[Cluster], explicit: EdgeList, edge_count: int, faults: int) -> Contents:
    """An index of `edge_count` edges, for lookups with up to `faults` failures.

    Clusters of one weight class keep their order, and classes must not overlap. The tiers must hold
    for `faults` on top of any edges that were taken out since they were certified.
    """
    clusters = sorted(clusters, key=lambda cluster: cluster.lightest)
    arrays, columns = table_arrays(explicit), {}
    facts: dict[str, Fact] = {"clusters": len(clusters)}
    if clusters:
        arrays |= _cluster_arrays(clusters)
        columns = _node_columns(clusters, explicit.node_count, faults)
        facts["clustered_nodes"] = int(np.count_nonzero(columns["clusters"].lengths))
        facts["sketches"] = sum(int(needs_sketch(c.degrees, c.threshold, faults).sum()) for c in clusters)
        facts["error_probability"] = sum(
            0.0 if c.star else error_probability(len(c.members)) for c in clusters
        )
    else:
        facts["note"] = (
            f"This graph is too sparse to compress for faults={faults} at this stretch, so the index "
            "keeps every edge and its answers are exact. method='exact' covers any number of failures."
        )
    return Contents(
        node_count=explicit.node_count,
        edge_count=edge_count,
        directed=False,
        stretch=max((cluster.stretch for cluster in clusters), default=1.0),
        faults=faults,
        explicit_edges=len(explicit),
        arrays=arrays,
        node_columns=columns,
        facts=facts,
    )


def _cluster_arrays(clusters: Sequence[Cluster]) -> dict[str, Array]:
    ranges, classes = np.unique([(c.lightest, c.heaviest) for c in clusters], axis=0, return_inverse=True)
    lists = {
        "cluster_classes": classes.ravel().tolist(),
        "cluster_capacities": [cluster.capacity for cluster in clusters],
        "cluster_tiers": [len(cluster.tiers) for cluster in clusters],
        "tier_thresholds": [tier.threshold for cluster in clusters for tier in cluster.tiers],
        "tier_hops": [tier.hops for cluster in clusters for tier in cluster.tiers],
    }
    if stars := [cluster.star for cluster in clusters if cluster.star]:
        lists["star_roots"] = [star.root for star in stars]
        lists["star_tolerances"] = [star.tolerance for star in stars]
        if any(star.joint for star in stars):
            lists["star_joint"] = [star.joint for star in stars]
    return {
        "class_lightest": narrowest_weights(ranges[:, 0].copy()),
        "class_heaviest": narrowest_weights(ranges[:, 1].copy()),
        **{name: narrowest(np.array(values)) for name, values in lists.items()},
    }


def _node_columns(clusters: Sequence[Cluster], node_count: int, faults: int) -> dict[str, Column]:
    owners = np.concatenate([cluster.members for cluster in clusters])
    order = np.argsort(owners, kind="stable")
    counts = narrowest(np.bincount(owners, minlength=node_count))

    def per_membership(values: list[Array]) -> Column:
        return Column(counts, narrowest(np.concatenate(values)[order]), coded=True)

    columns = {
        "clusters": per_membership([np.full(len(c.members), number) for number, c in enumerate(clusters)]),
        "degrees": per_membership([cluster.degrees for cluster in clusters]),
    }
    outer = [cluster.star.outer for cluster in clusters if cluster.star]
    if any(layer.any() for layer in outer):
        columns["layers"] = per_membership([layer + 1 for layer in outer])

    sketched = [needs_sketch(cluster.degrees, cluster.threshold, faults) for cluster in clusters]
    words = [narrowest(c.sketches[rows].ravel()) for c, rows in zip(clusters, sketched, strict=True)]
    lengths = np.concatenate([rows * (c.capacity + 1) for c, rows in zip(clusters, sketched, strict=True)])
    if lengths.any():
        # Whole rows go to their places, since sorting word by word would take many times their memory.
        starts = np.empty(len(order), np.int64)
        starts[order] = offsets_of(lengths[order])[:-1]
        values = np.empty(int(lengths.sum()), np.result_type(*{part.dtype for part in words}))
        by_cluster = np.split(starts, np.cumsum([len(rows) for rows in sketched])[:-1])
        for cluster, rows, part, places in zip(clusters, sketched, words, by_cluster, strict=True):
            if rows.any():
                windows = sliding_window_view(values, cluster.capacity + 1, writeable=True)
                windows[places[rows]] = part.reshape(-1, cluster.capacity + 1)
        totals = np.bincount(owners, lengths, node_count).astype(np.int64)
        columns["sketches"] = Column(narrowest(totals), values)
    return columns
