"""The detours of the nodes below the failed arcs of a tree.

This is Dijkstra's search over slack, from the border of those subtrees. An arc of the tree has no slack,
so a node that is settled takes its whole subtree with it, and few nodes ever pass through the queue.
"""

import numpy as np

from byway.assessment.kernels.layout import Tree, Workspace
from byway.assessment.kernels.queue import pop, push
from byway.graph.arrays import Floats, Ints
from byway.kernels.jit import lean_part

_at = np.uint32  # An unsigned index spares hot loops the test for a negative one.


@lean_part
def mark_region(tree: Tree, work: Workspace, failed: Ints) -> int:
    """Kills the failed arcs' entries, and lists the nodes below them as pending. Returns their number."""
    size = 0
    for arc in failed:
        entry = tree.entry_of[arc]
        if entry < 0:
            continue
        work.dead[entry] = True
        node = tree.heads[entry]
        stop = tree.end[node] if tree.parent_entry[node] == entry else node
        while node < stop:
            if work.pending[_at(node)]:
                node = tree.end[node]
                continue
            work.pending[_at(node)], work.detour[_at(node)], work.region[_at(size)] = True, np.inf, node
            node, size = node + 1, size + 1
    return size


@lean_part
def _offer(tree: Tree, work: Workspace, queued: int, entry: int, detour: float, hops: int) -> int:
    head, hops = tree.heads[entry], hops + tree.slack_hops[entry]
    if work.dead[entry] or (detour == work.detour[head] and hops >= work.detour_hops[head]):
        return queued
    work.detour[head], work.detour_hops[head] = detour, hops
    return push(work.queue, queued, detour, hops, head)


@lean_part
def _queue_border(tree: Tree, work: Workspace, region: Ints) -> int:
    queued = 0
    for node in region:
        for entry in range(tree.first[_at(node)], tree.first[_at(node + 1)]):
            if not work.pending[_at(tree.tails[_at(entry)])] and tree.slack[entry] <= work.detour[node]:
                queued = _offer(tree, work, queued, entry, tree.slack[entry], 0)
    return queued


@lean_part
def _settle_subtree(tree: Tree, work: Workspace, top: int) -> int:
    """Gives the top's detour to the pending nodes that still hang from it, and lists them in `settled`."""
    detour, hops = work.detour[top], work.detour_hops[top]
    node, stop, count = top, tree.end[top], 0
    while node < stop:
        if not work.pending[_at(node)] or (work.dead[_at(tree.parent_entry[_at(node)])] and node != top):
            node = tree.end[node]
            continue
        work.pending[_at(node)], work.detour[_at(node)], work.detour_hops[_at(node)] = False, detour, hops
        work.settled[_at(count)] = node
        node, count = node + 1, count + 1
    return count


@lean_part
def repair(tree: Tree, work: Workspace, region: Ints, harm: Floats) -> None:
    """Adds the delayed volume and its extra cost to `harm`.

    It stops once it has every node that demand can use. The others stay pending, with no detour.
    """
    missing = 0
    for node in region:
        missing += tree.volume[_at(node)] > 0
    queued, detour = _queue_border(tree, work, region), 0.0
    while queued and (missing or work.queue.keys[0] <= detour):
        top = pop(work.queue, queued)
        queued -= 1
        if not work.pending[top]:
            continue
        detour, hops, volume = work.detour[top], work.detour_hops[top], 0.0
        for node in work.settled[: _settle_subtree(tree, work, top)]:
            volume += tree.volume[_at(node)]
            missing -= tree.volume[_at(node)] > 0
            for place in range(tree.first_out[_at(node)], tree.first_out[_at(node + 1)]):
                head = _at(tree.out_heads[_at(place)])
                if work.pending[head] and detour + tree.out_slack[place] <= work.detour[head]:
                    entry = tree.out_entries[place]
                    queued = _offer(tree, work, queued, entry, detour + tree.out_slack[place], hops)
        if detour > 0:
            harm[1] += volume
            harm[2] += volume * detour
