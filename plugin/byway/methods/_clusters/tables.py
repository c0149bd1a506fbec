"""Stored clusters, opened into the arrays that lookups read."""

from typing import NamedTuple

import numpy as np

from byway.graph.arrays import Array, Bools, Floats, Ints, Longs, offsets_of
from byway.methods._clusters.cluster import needs_sketch
from byway.methods.contents import Column, Contents


class Slots(NamedTuple):
    """A slot is one node in one cluster. Node v has those from `first[v]` up to `first[v + 1]`."""

    first: Longs
    nodes: Ints
    clusters: Ints  # Ascending within a node.
    numbers: Ints  # What stands for the node in its cluster's sketches.
    degrees: Ints
    outer: Bools  # In the second layer of a star.
    first_word: Longs  # The sketch of slot s is `words[first_word[s]:first_word[s + 1]]`. It may be empty.
    words: Ints


class Clusters(NamedTuple):
    """Cluster c has the slots `slots[first[c]:first[c + 1]]`, in the order of their numbers."""

    first: Longs
    slots: Ints
    lightest: Floats
    heaviest: Floats
    first_tier: Longs
    tier_thresholds: Ints
    tier_hops: Ints
    roots: Ints  # -1 for an expander.
    tolerances: Ints
    two_hop: Bools
    joint: Bools  # As in `Star`.


def open_tables(contents: Contents) -> tuple[Slots, Clusters]:
    """Reads what `pack` wrote for at least one cluster."""
    arrays, columns = contents.arrays, contents.node_columns
    count = len(arrays["cluster_classes"])
    owners = _ints(np.repeat(np.arange(contents.node_count), columns["clusters"].lengths))
    homes, degrees = _ints(columns["clusters"].values), _ints(columns["degrees"].values)
    outer = columns["layers"].values == 2 if "layers" in columns else np.zeros(len(homes), np.bool_)

    first = offsets_of(np.bincount(homes, minlength=count))
    members = _ints(np.argsort(homes, kind="stable"))
    numbers = np.empty(len(homes), np.int32)
    numbers[members] = np.arange(len(homes)) - first[homes[members]] + 1

    first_tier, thresholds = offsets_of(arrays["cluster_tiers"]), _ints(arrays["tier_thresholds"])
    sketched = needs_sketch(degrees, thresholds[first_tier[1:] - 1][homes], contents.faults or 0)
    first_word = offsets_of(sketched * (_ints(arrays["cluster_capacities"]) + 1)[homes])
    words = _ints(columns.get("sketches", Column(np.empty(0), np.empty(0))).values)

    slots = Slots(columns["clusters"].offsets, owners, homes, numbers, degrees, outer, first_word, words)
    return slots, Clusters(
        first,
        members,
        arrays["class_lightest"].astype(np.float64)[arrays["cluster_classes"]],
        arrays["class_heaviest"].astype(np.float64)[arrays["cluster_classes"]],
        first_tier,
        thresholds,
        _ints(arrays["tier_hops"]),
        _ints(arrays.get("star_roots", np.full(count, -1))),
        _ints(arrays.get("star_tolerances", np.zeros(count))),
        np.bincount(homes[outer], minlength=count) > 0,
        arrays.get("star_joint", np.zeros(count)) > 0,
    )


def _ints(values: Array) -> Ints:
    return values.astype(np.int32)
