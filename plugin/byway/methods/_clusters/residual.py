"""What is left of the clusters: how far each member is from its hub, or else its decoded edges."""

from typing import NamedTuple

import numpy as np

from byway.errors import BywayError, Code
from byway.graph.arrays import Array, Bools, Ints
from byway.kernels.jit import kernel
from byway.kernels.power_sums import add, prime_for, recover
from byway.methods._clusters.failures import Removals, row_numbers, weights_needed
from byway.methods._clusters.tables import Clusters, Slots
from byway.methods.lookup import UnknownEdgeError

DETACHED = -1  # A slot of a failed node, or in a star whose root has lost too much.
DECODED = -2  # A slot with so few neighbours left that they are read from its sketch.


class Residual(NamedTuple):
    """Two slots of a cluster whose `hops` are not negative are within the mean of those of each other.

    The decoded edges at node v are a list from `first_arc[v] - 1` along `next_arc`, that ends at -1.
    """

    hops: Array
    first_arc: Ints
    next_arc: Ints
    arc_heads: Ints
    arc_clusters: Ints


def residual_of(slots: Slots, clusters: Clusters, removals: Removals, down: Bools) -> Residual:
    """Raises `BywayError` if a sketch shows that a failed edge never existed, or cannot be decoded."""
    hops, left = _grade(slots, clusters, removals, down)
    residual, stuck = _decode(slots, clusters, removals, down, hops, left)
    if stuck >= 0:
        raise _undecodable(slots, clusters, removals, stuck, int(left[stuck]))
    return residual


def _undecodable(slots: Slots, clusters: Clusters, removals: Removals, slot: int, left: int) -> BywayError:
    ends = np.flatnonzero(removals.slots == slot)
    sure = removals.sure[ends // 2]
    sketch = slots.words[slots.first_word[slot] : slots.first_word[slot + 1]].astype(np.int64)
    if left >= len(sketch):
        if sure.all():
            reason = "These failed nodes are more than the index's sketches have room for."
            return BywayError(reason, code=Code.TOO_MANY_FAILURES)
        return weights_needed(removals.rows[ends[~sure] // 2])
    cluster = slots.clusters[slot]
    size = int(clusters.first[cluster + 1] - clusters.first[cluster])
    rows, named = removals.rows[ends[sure] // 2], slots.numbers[removals.slots[ends[sure] ^ 1]].tolist()
    for number in named:
        add(sketch, number, -1, prime_for(size))
    # If one row alone is wrong, the sketch decodes once that row is put back.
    for row, number in zip(rows.tolist(), named, strict=True) if 0 <= left + 1 < len(sketch) else ():
        trial, found = sketch.copy(), np.empty(left + 1, np.int64)
        add(trial, number, 1, prime_for(size))
        if recover(trial, left + 1, size, found) and not np.isin(found, named).any():
            return UnknownEdgeError(row)
    return BywayError(
        f"At least one of the failed edges {row_numbers(rows)} is not in the graph.", code=Code.UNKNOWN_LINK
    )


@kernel
def _grade(slots: Slots, clusters: Clusters, removals: Removals, down: Bools) -> tuple[Array, Ints]:
    """Each slot's `Residual.hops`, and its degree less its sure removals."""
    left, doubts = slots.degrees.copy(), np.zeros(len(slots.degrees), np.int32)
    cut_from_root = np.zeros(len(left), np.bool_)
    for end in range(len(removals.slots)):
        slot = removals.slots[end]
        left[slot] -= removals.sure[end // 2]
        doubts[slot] += not removals.sure[end // 2]
        if slots.nodes[removals.slots[end ^ 1]] == clusters.roots[slots.clusters[slot]]:
            cut_from_root[slot] = True
    hops = np.empty(len(left), np.int8)
    for cluster in range(len(clusters.roots)):
        members = clusters.slots[clusters.first[cluster] : clusters.first[cluster + 1]]
        root, gone, lost = clusters.roots[cluster], 0, 0
        for slot in members:
            failed = down[slots.nodes[slot]]
            gone += failed and slots.degrees[slot] > 0
            lost += cut_from_root[slot] or (failed and not slots.outer[slot])
        standing = root < 0 or not (down[root] or lost > clusters.tolerances[cluster])
        last_tier = clusters.first_tier[cluster + 1] - 1
        for slot in members:
            kept = left[slot] - doubts[slot] - gone  # No fewer neighbours than this are left.
            if not standing or down[slots.nodes[slot]]:
                hops[slot] = DETACHED
            elif root >= 0 and not (cut_from_root[slot] or slots.outer[slot]):
                hops[slot] = 0 if slots.nodes[slot] == root else 2
            elif kept <= clusters.tier_thresholds[last_tier]:
                hops[slot] = DECODED
            elif root < 0:
                tier = clusters.first_tier[cluster]
                while kept <= clusters.tier_thresholds[tier]:
                    tier += 1
                hops[slot] = clusters.tier_hops[tier]
            elif slots.outer[slot]:
                hops[slot] = 4 if kept > lost else 8
            else:
                hops[slot] = 4 if kept >= lost and not clusters.two_hop[cluster] else 6
    return hops, left


@kernel
def _decode(
    slots: Slots, clusters: Clusters, removals: Removals, down: Bools, hops: Array, left: Ints
) -> tuple[Residual, int]:
    """Also returns a slot that cannot be decoded, or -1.

    Failed nodes and unsure removals stay in a sketch, and are dropped from what it yields.
    """
    room = 0
    for slot in range(len(hops)):
        if hops[slot] == DECODED:
            room += 2 * max(left[slot], 0)
    first_arc = np.zeros(len(down), np.int32)
    residual = Residual(
        hops, first_arc, np.empty(room, np.int32), np.empty(room, np.int32), np.empty(room, np.int32)
    )
    arcs = 0
    for slot in range(len(hops)):
        if hops[slot] != DECODED:
            continue
        node, cluster, count = slots.nodes[slot], slots.clusters[slot], left[slot]
        size = clusters.first[cluster + 1] - clusters.first[cluster]
        sketch = np.empty(slots.first_word[slot + 1] - slots.first_word[slot], np.int64)
        if not 0 <= count < len(sketch):
            return residual, slot
        for word in range(len(sketch)):
            sketch[word] = slots.words[slots.first_word[slot] + word]
        named = np.zeros(size + 1, np.int8)  # 1 for an unsure removal, and 2 for what cannot be a neighbour.
        named[slots.numbers[slot]] = 2
        for end in range(len(removals.slots)):
            if removals.slots[end] == slot:
                number = int(slots.numbers[removals.slots[end ^ 1]])
                named[number] = 1 + removals.sure[end // 2]
                if removals.sure[end // 2]:
                    add(sketch, number, -1, prime_for(size))
        found = np.empty(count, np.int64)
        if not recover(sketch, int(count), size, found):
            return residual, slot
        for number in found:
            other = slots.nodes[clusters.slots[clusters.first[cluster] + number - 1]]
            if named[number] == 2:
                return residual, slot
            if not (named[number] or down[other]):
                for tail, head in (node, other), (other, node):
                    residual.next_arc[arcs] = first_arc[tail] - 1
                    residual.arc_heads[arcs], residual.arc_clusters[arcs] = head, cluster
                    arcs += 1
                    first_arc[tail] = arcs
    return residual, -1
