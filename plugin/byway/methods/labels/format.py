"""What a label holds, and the layout of its bytes. docs/methods/labels.md describes it, and Java reads it."""

import struct
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from byway.errors import DamagedIndexError
from byway.graph.arrays import Bools, Floats, Longs

VERSION = 2
HEAD = struct.Struct("<BB8s")  # The version, the flags, and the identity of the build.
CHECKSUM_BYTES = 4
EDGE_FLAG, HIERARCHY_FLAG = 1, 4

# The columns of each table: a number (n), an ascending number that is stored as gaps (g), or a length (l).
BUILD = "nnnn"
NODE_NAME, EDGE_NAME = "n", "nnnl"
BUNCH, BRANCHES = "gnl", "gnnln"
NODES, EDGES = "g", "gnnl"
LAYERS, CLUSTERS, SUBTREES = "nl", "ggnnln", "gnnnn"
NODE_MEMBERS, EDGE_MEMBERS = "nnl", "nn"

_PIVOTS_PER_LEVEL = 8
_CANCELLATION = 2.0**-30


class Build(NamedTuple):
    """What every label of one build begins with."""

    version: int
    identity: bytes
    faults: int
    stretch: int
    hub_levels: int  # 0 in the one-stage scheme.
    unit: int  # Lengths are whole multiples of 1 / unit, or, for 0, floats as they are.

    @property
    def tolerance(self) -> float:
        """A difference of two float depths is trusted only to this share of them."""
        return 0.0 if self.unit else _CANCELLATION


class Bunch(NamedTuple):
    """A node's place in each hub tree that holds it. In version 2, tree t is of level t % `hub_levels`."""

    trees: Longs
    positions: Longs
    depths: Floats


class Branches(NamedTuple):
    """The hub trees that hold an edge: the subtree under it, and the depth of its upper end."""

    trees: Longs
    positions: Longs
    spans: Longs
    depths: Floats
    source_is_lower: Bools
    upper_depths: Floats


class Edges(NamedTuple):
    """A copy tells apart the edges of one pair."""

    sources: Longs
    targets: Longs
    copies: Longs
    lengths: Floats


class Layers(NamedTuple):
    thresholds: Longs
    lengths: Floats


class Clusters(NamedTuple):
    """`weights` are under the cluster's own layer, and `upper_weights` under the next one."""

    ids: Longs
    layers: Longs
    weights: Longs
    upper_weights: Longs
    radii: Floats


class Members(NamedTuple):
    """Where nodes stand in the tours of clusters, and at most how far from the roots."""

    clusters: Longs
    nodes: Longs
    positions: Longs
    depths: Floats


class Subtrees(NamedTuple):
    """What an edge's failure cuts off from each cluster whose tree holds it."""

    clusters: Longs
    positions: Longs
    spans: Longs
    weights: Longs
    upper_weights: Longs


class Fingerprints(NamedTuple):
    """What a label reveals of the hierarchy."""

    layers: Layers
    clusters: Clusters
    members: Members
    subtrees: Subtrees


@dataclass(frozen=True)
class NodeLabel:
    build: Build
    node: int
    bunch: Bunch
    fingerprints: Fingerprints | None

    @cached_property
    def places(self) -> dict[int, tuple[int, float]]:
        """The position and the depth, by tree."""
        trees, positions, depths = (column.tolist() for column in self.bunch)
        return dict(zip(trees, zip(positions, depths, strict=True), strict=True))

    @cached_property
    def pivots(self) -> list[int]:
        """The trees of the nearest hubs of each level. The proof needs one, and a few give closer answers."""
        trees, _, depths = self.bunch
        levels = trees % self.build.hub_levels
        order = np.lexsort((trees, depths, levels))
        ranks = np.arange(len(order)) - np.searchsorted(levels[order], levels[order])
        return list(trees[order[ranks < _PIVOTS_PER_LEVEL]].tolist())


class EdgeLabel(NamedTuple):
    build: Build
    source: int
    target: int
    copy: int
    branches: Branches
    edges: Edges
    fingerprints: Fingerprints | None

    @property
    def name(self) -> tuple[int, int, int]:
        return self.source, self.target, self.copy


def columns_of(kind: str, table: str) -> int:
    """A bit for each of a table's columns that is of this kind."""
    return sum(1 << column for column, letter in enumerate(table) if letter == kind)


def damaged() -> DamagedIndexError:
    return DamagedIndexError("A label is damaged, or is no Byway label. Build the labels again.")
