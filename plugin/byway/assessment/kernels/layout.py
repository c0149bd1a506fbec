"""The arrays that the kernels share."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from byway.assessment.kernels.queue import Queue
from byway.graph.arrays import Array, Bools, Floats, Ints, Longs


class Arcs(NamedTuple):
    """The arcs from node v lie at `first[v]` up to `first[v + 1]`, and `entering` lists them by head."""

    first: Longs
    tails: Ints
    heads: Ints
    weights: Floats
    first_entering: Longs
    entering: Ints
    flat: Bools  # too light to lengthen a path, so that hops must decide
    terminal: Bools  # by node


class Tree(NamedTuple):
    """A root's tree, with the nodes renumbered in preorder: the subtree of v is v up to `end[v]`.

    An *entry* is an arc that can be taken. Those into v lie at `first[v]` up to `first[v + 1]`, and
    `slack` and `slack_hops` say by how much an entry is longer than the tree's own way to its head.
    The entries that are no part of the tree stand again by tail, from `first_out[v]` on.
    """

    number_of: Ints  # by ordinal, or -1 for a node out of reach
    ordinal_of: Ints
    end: Ints
    parent_entry: Ints
    volume: Floats  # the demand between a node and the root
    wanted: Ints  # how many nodes before this one have any
    first: Ints
    tails: Ints
    heads: Ints
    slack: Floats
    slack_hops: Ints
    arc_of: Ints
    entry_of: Ints  # by arc, or -1
    first_out: Ints
    out_heads: Ints
    out_slack: Floats
    out_entries: Ints

    @classmethod
    def sized(cls, node_count: int, arc_count: int) -> "Tree":
        by_node = {"number_of", "ordinal_of", "end", "parent_entry", "volume", "wanted", "first", "first_out"}
        floats = {"volume", "slack", "out_slack"}
        arrays = (
            np.zeros(node_count + 2 if name in by_node else arc_count, float if name in floats else np.int32)
            for name in cls._fields
        )
        return cls._make(arrays)


class Workspace(NamedTuple):
    """Between scenarios nothing is dead or pending, and no node has a detour."""

    queue: Queue
    dead: Bools  # by entry
    pending: Bools
    detour: Floats
    detour_hops: Longs
    region: Ints  # the nodes below a failed arc of the tree
    settled: Ints

    @classmethod
    def sized(cls, node_count: int, arc_count: int) -> "Workspace":
        return cls(
            Queue(np.zeros(arc_count + 2), np.zeros(arc_count + 2, np.int64)),
            np.zeros(arc_count, np.bool_),
            np.zeros(node_count, np.bool_),
            np.zeros(node_count),
            np.zeros(node_count, np.int64),
            np.zeros(node_count, np.int32),
            np.zeros(node_count, np.int32),
        )


class Flows(NamedTuple):
    """Traffic in whole units, so that what a reroute takes away cancels exactly what was there."""

    through: Longs  # by node, with nothing down
    carried: Longs  # by entry, with nothing down
    gained: Longs  # by node, during a reroute
    listed: Bools
    nodes: Ints  # those whose flow may change
    waiting: Ints  # how many of a node's feeders have yet to pass their flow on
    next_hops: Ints  # entries: those of v are `hop_count[v]` from `first_hop[v]` on
    first_hop: Ints
    hop_count: Ints
    ready: Ints

    @classmethod
    def sized(cls, node_count: int, arc_count: int) -> "Flows":
        kinds = {"through": np.int64, "carried": np.int64, "gained": np.int64, "listed": np.bool_}
        arrays: Iterable[Array] = (
            np.zeros(arc_count if name in ("carried", "next_hops") else node_count, kinds.get(name, np.int32))
            for name in cls._fields
        )
        return cls._make(arrays)


class Scenarios(NamedTuple):
    """Scenario i fails `arcs[first[i]]` up to `arcs[first[i + 1]]`."""

    first: Longs
    arcs: Ints


class Tally(NamedTuple):
    """Sums over the roots, with a row for each scenario. A table that is not wanted has no rows."""

    harm: Floats  # the volume that is lost, the volume that is delayed, and the extra cost
    load_changes: Longs  # by arc
    lost_at: Floats  # by ordinal: the lost volume that starts or ends there
